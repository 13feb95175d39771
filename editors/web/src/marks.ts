// What the server adds to the text: hints at the ends of lines, and the colours of names.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, type DecorationSet } from "@codemirror/view";
import type { InlayHint, Position } from "vscode-languageserver-protocol";
import { element } from "../../vscode/webview/dom";

/** A position out of range means the nearest place that exists. */
export function offset(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

/** Decorations that move with the text until new ones replace them. */
function layer() {
  const set = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) => effects.find((effect) => effect.is(set))?.value ?? marks.map(changes),
    provide: (own) => EditorView.decorations.from(own),
  });
  return { set, field };
}

const [hints, names] = [layer(), layer()];
export const marks = [hints.field, names.field];

class Hint extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    const state = this.label.startsWith("✓") ? "holds" : this.label.startsWith("✗") ? "violated" : "";
    return element("span", `hint ${state}`, this.label);
  }

  /** A click on it puts the cursor there. */
  override ignoreEvent(): boolean {
    return false;
  }
}

export function setHints(doc: Text, found: InlayHint[]): StateEffect<DecorationSet> {
  const widgets = found.map(({ position, label }) => {
    const widget = new Hint(typeof label === "string" ? label.trim() : "");
    return Decoration.widget({ widget, side: 1 }).range(offset(doc, position));
  });
  return hints.set.of(Decoration.set(widgets, true));
}

/** `data` has five numbers for each token, with its place relative to the one before. */
export function setNames(doc: Text, data: number[], types: string[]): StateEffect<DecorationSet> {
  const kinds = types.map((type) => Decoration.mark({ class: `name-${type}` }));
  const tokens = [];
  let [line, character] = [0, 0];
  for (let at = 0; at < data.length; at += 5) {
    const [down = 0, right = 0, length = 0, type = 0] = data.slice(at, at + 4);
    [line, character] = [line + down, down > 0 ? right : character + right];
    const from = offset(doc, { line, character });
    const kind = kinds[type];
    if (kind && length > 0) tokens.push(kind.range(from, from + length));
  }
  return names.set.of(Decoration.set(tokens, true));
}
