// Repairs and the other code actions.

import { forEachDiagnostic } from "@codemirror/lint";
import type { CodeAction, Command } from "vscode-languageserver-protocol";
import { choose, quoting, tell } from "./dialogs";
import type { Editor } from "./editor";

async function onLine(editor: Editor, offset: number): Promise<CodeAction[]> {
  const { number, length } = editor.view.state.doc.lineAt(offset);
  const range = { start: { line: number - 1, character: 0 }, end: { line: number - 1, character: length } };
  return (await editor.ask<CodeAction[]>("textDocument/codeAction", { range, context: { diagnostics: [] } })) ?? [];
}

/** Those on the cursor's line. If that has no problem, those of the first error come before them. */
async function offered(editor: Editor): Promise<CodeAction[]> {
  const { state } = editor.view;
  const line = state.doc.lineAt(state.selection.main.head);
  const problems: { from: number; isHere: boolean; isError: boolean }[] = [];
  forEachDiagnostic(state, ({ severity }, from, to) => {
    problems.push({ from, isHere: from <= line.to && to >= line.from, isError: severity === "error" });
  });
  const first = problems.some(({ isHere }) => isHere) ? undefined : problems.find(({ isError }) => isError);
  const actions = [...(first ? await onLine(editor, first.from) : []), ...(await onLine(editor, line.from))];
  const distinct = new Map(actions.map((action) => [JSON.stringify([action.title, action.edit, action.command]), action]));
  return [...distinct.values()].sort((a, b) => Number(b.isPreferred ?? false) - Number(a.isPreferred ?? false));
}

/** Lets the user pick an action, and makes its edit. Its command, if it has one, is left to the caller. */
export async function pickAction(editor: Editor): Promise<Command | undefined> {
  const { doc } = editor.view.state;
  const actions = await offered(editor);
  // An edit is right only for the text that it was made for.
  if (doc !== editor.view.state.doc) return undefined;
  if (actions.length === 0) {
    await tell("Nothing to fix here", "Parikh has no repair or other action for this line.");
    return undefined;
  }
  const choices = actions.map((action) => {
    const line = action.edit?.changes?.[editor.uri]?.[0]?.range.start.line;
    const isRepair = action.kind === "quickfix" && line !== undefined;
    return { label: quoting(action.title), note: isRepair ? `Line ${line + 1}` : undefined, value: action };
  });
  const action = await choose("Repairs and actions", choices);
  if (doc !== editor.view.state.doc) return undefined;
  const edits = action?.edit?.changes?.[editor.uri];
  if (edits) editor.apply(edits);
  return action?.command;
}
