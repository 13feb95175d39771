// What is known about a place, under the pointer or at the cursor.

import { LSPPlugin } from "@codemirror/lsp-client";
import { activateHover, EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import purify from "dompurify";
import type { Hover, MarkupContent } from "vscode-languageserver-protocol";
import { element } from "../../vscode/webview/dom";
import { offset } from "./marks";

function tooltip(pos: number, end: number, content: Node): Tooltip {
  return { pos, end, above: true, create: () => ({ dom: element("div", "cm-lsp-documentation", content) }) };
}

async function ask(view: EditorView, at: number): Promise<Tooltip | null> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return null;
  const { doc } = view.state;
  const params = { textDocument: { uri: plugin.uri }, position: plugin.toPosition(at) };
  const found = await plugin.client.request<object, Hover | null>("textDocument/hover", params).catch(() => null);
  if (!found?.range) return null;
  // The server escapes a user's text. This also takes out the links that Markdown makes of addresses.
  const content = purify.sanitize(plugin.docToHTML(found.contents as MarkupContent), {
    ALLOWED_TAGS: ["p", "br", "pre", "code", "strong"],
    ALLOWED_ATTR: [],
    RETURN_DOM_FRAGMENT: true,
  });
  return content && tooltip(offset(doc, found.range.start), offset(doc, found.range.end), content);
}

/** The editor forgets a hover that is still being fetched when any other result comes in. So for a key, it is fetched first. */
let fetched: Tooltip | undefined;

export const hover = hoverTooltip((view, at) => fetched ?? ask(view, at), { hideOnChange: true });

export async function hoverAtCursor(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const found = await ask(view, head);
  if (view.state.doc !== doc || view.state.selection.main.head !== head) return;
  fetched = found ?? tooltip(head, head, element("p", "", "For details, put the cursor on a name or an assertion."));
  activateHover(view, head, head === doc.lineAt(head).to ? -1 : 1, { until: (tr) => tr.docChanged || !!tr.selection });
  fetched = undefined;
  view.dispatch({ effects: EditorView.announce.of(view.dom.querySelector(".cm-tooltip-hover")?.textContent ?? "") });
}
