// The editor. It shows one file at a time, and only that one is open in the server.

import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import * as lsp from "@codemirror/lsp-client";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, Transaction, type Extension } from "@codemirror/state";
import * as cm from "@codemirror/view";
import type { InlayHint, PublishDiagnosticsParams, Range, SemanticTokens, TextEdit } from "vscode-languageserver-protocol";
import type { File } from "./files";
import { hover, hoverAtCursor } from "./hover";
import { marks, offset, setHints, setNames } from "./marks";
import { syntax } from "./syntax";
import { oneAtATime } from "./turns";

export interface Listener {
  onEdit(text: string): void;
  /** The user asks for the repairs at the cursor. */
  onFix(): void;
}

/** From so many characters on, names get no colours: sending them after each key would slow the typing. */
const largeFile = 200_000;
const severities = ["error", "warning", "info", "hint"] as const;
/** Holds all that depends on a file's name. */
const naming = new Compartment();

export function uriOf(name: string): string {
  return `file:///playground/${encodeURIComponent(name)}`;
}

export class Editor {
  readonly view: cm.EditorView;
  name = "";
  private shown: File | undefined;
  /** The history and the cursor of each file that is not shown. */
  private readonly states = new WeakMap<File, EditorState>();
  private coloured: unknown;

  constructor(
    parent: HTMLElement,
    readonly client: lsp.LSPClient,
    private readonly listener: Listener,
  ) {
    this.view = new cm.EditorView({ parent });
  }

  get uri(): string {
    return uriOf(this.name);
  }

  /** Also takes over a name or a text that was changed elsewhere. */
  show(file: File): void {
    const { view } = this;
    if (file !== this.shown) {
      if (this.shown) this.states.set(this.shown, view.state);
      [this.shown, this.name, this.coloured] = [file, "", undefined];
      view.setState(this.states.get(file)?.update({ effects: naming.reconfigure([]) }).state ?? this.stateOf(file));
      view.dispatch({ scrollIntoView: true });
    }
    if (view.state.doc.toString() !== file.text) {
      const changes = { from: 0, to: view.state.doc.length, insert: file.text };
      view.dispatch({ changes, annotations: Transaction.remote.of(true) });
    }
    if (file.name !== this.name) {
      [this.name, this.coloured] = [file.name, undefined];
      const label = cm.EditorView.contentAttributes.of({ "aria-label": `Text of ${file.name}` });
      view.dispatch({ effects: naming.reconfigure([syntax(file.name), this.client.plugin(this.uri, "plaintext"), label]) });
    }
  }

  /** A request about the text as it is now. */
  ask<Result>(method: string, params: object = {}): Promise<Result | null> {
    this.client.sync();
    return this.client.request(method, { textDocument: { uri: this.uri }, ...params });
  }

  /** Whether the server speaks of the text as it is now. */
  isCurrent({ uri, version }: { uri: string; version?: number }): boolean {
    return uri === this.uri && version === this.client.workspace.getFile(uri)?.version;
  }

  showDiagnostics(params: PublishDiagnosticsParams): void {
    if (!this.isCurrent(params)) return;
    const fix = (view: cm.EditorView, anchor: number) => {
      view.dispatch({ selection: { anchor }, effects: cm.closeHoverTooltips });
      this.listener.onFix();
    };
    const diagnostics = params.diagnostics.map(({ range, severity = 1, message, code }): Diagnostic => ({
      ...this.span(range),
      severity: severities[severity - 1] ?? "error",
      message: typeof message === "string" ? message : "",
      actions: code === "stale" ? [] : [{ name: "Fix…", apply: fix }],
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Asks for the hints and the colours again. */
  readonly decorate = oneAtATime(async () => {
    const { doc } = this.view.state;
    const range = { start: { line: 0, character: 0 }, end: { line: doc.lines, character: 0 } };
    const wantsNames = this.coloured !== doc && doc.length < largeFile;
    const [hints, names] = await Promise.all([
      this.ask<InlayHint[]>("textDocument/inlayHint", { range }),
      wantsNames ? this.ask<SemanticTokens>("textDocument/semanticTokens/full") : null,
    ]);
    if (doc !== this.view.state.doc) return;
    const types = this.client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes ?? [];
    const effects = [setHints(doc, hints ?? [])];
    if (this.coloured !== doc) effects.push(setNames(doc, names?.data ?? [], types));
    this.coloured = doc;
    this.view.dispatch({ effects });
  });

  select(range: Range): void {
    const { from, to } = this.span(range);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  /** As one step that can be undone. */
  apply(edits: TextEdit[]): void {
    const changes = this.view.state.changes(edits.map(({ range, newText }) => ({ ...this.span(range), insert: newText })));
    let anchor = 0;
    changes.iterChangedRanges((_from, _to, _newFrom, newTo) => (anchor = newTo));
    this.view.dispatch({ changes, selection: { anchor }, scrollIntoView: true, annotations: isolateHistory.of("full") });
  }

  /** The hover, for those without a pointer. */
  showDetails(): void {
    this.view.focus();
    void hoverAtCursor(this.view);
  }

  private span({ start, end }: Range): { from: number; to: number } {
    return { from: offset(this.view.state.doc, start), to: offset(this.view.state.doc, end) };
  }

  private stateOf(file: File): EditorState {
    const onUpdate = ({ docChanged, state, transactions }: cm.ViewUpdate) => {
      if (!docChanged) return;
      this.client.sync();
      if (!transactions.some((tr) => tr.annotation(Transaction.remote))) this.listener.onEdit(state.doc.toString());
    };
    const extensions = [
      naming.of([]),
      marks,
      history(),
      cm.lineNumbers(),
      cm.highlightActiveLine(),
      cm.highlightSpecialChars(),
      cm.placeholder("S -> a S b | eps"),
      cm.EditorView.lineWrapping,
      cm.EditorView.updateListener.of(onUpdate),
      // A letter is a whole word here, so Enter takes a suggestion only after the user has picked it.
      autocompletion({ override: [lsp.serverCompletionSource], selectOnOpen: false, icons: false }),
      hover,
      this.keys(),
    ];
    return EditorState.create({ doc: file.text, extensions });
  }

  private keys(): Extension {
    const always = (act: () => void) => () => {
      act();
      return true;
    };
    const onHover = (act: (box: Element) => void) => () => {
      const box = this.view.dom.querySelector(".cm-tooltip-hover");
      if (box) act(box);
      return box !== null;
    };
    const scroll = (pages: number) =>
      onHover((box) => {
        box.scrollBy(0, pages * box.clientHeight);
      });
    const close = onHover(() => {
      this.view.dispatch({ effects: cm.closeHoverTooltips });
    });
    return cm.keymap.of([
      { key: "Mod-.", run: always(this.listener.onFix.bind(this.listener)) },
      ...["F1", "Mod-i"].map((key) => ({ key, run: always(this.showDetails.bind(this)) })),
      { key: "PageDown", run: scroll(0.8) },
      { key: "PageUp", run: scroll(-0.8) },
      { key: "Escape", run: close },
      { key: "Tab", run: acceptCompletion },
      ...[lsp.formatKeymap, lsp.renameKeymap, lsp.jumpToDefinitionKeymap, lsp.findReferencesKeymap].flat(),
      ...[defaultKeymap, historyKeymap, searchKeymap, lintKeymap].flat(),
    ]);
  }
}
