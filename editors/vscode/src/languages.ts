import * as vscode from "vscode";
import { contributes } from "../package.json";

/** The manifest's list is the table of languages. */
const languages = contributes.languages;

/** As in ".ixg, .weq". */
export const extensions = languages.flatMap((language) => language.extensions).join(", ");

/** Where files live. In VS Code for the web, a folder has a scheme of its own. */
const folders = vscode.workspace.workspaceFolders ?? [];
const schemes = [...new Set(["file", "vscode-vfs", "vscode-remote", ...folders.map(({ uri }) => uri.scheme)])];

/** Parikh's own documents. Other schemes, such as the old side of a diff, would repeat diagnostics. */
export const ownSelector = languages.flatMap(({ id }) =>
  [...schemes, "untitled"].map((scheme) => ({ language: id, scheme })),
);

/** Other tools' grammars go by their names, so that they keep the language that another extension gives them. */
const foreignSelector = [
  "**/*.{y,yy,g4,bnf,ebnf,cfg,abnf,gbnf,lark,jff}",
  "**/grammar.json",
  "**/*.grammar.json",
].flatMap((pattern) => schemes.map((scheme) => ({ scheme, pattern })));

/** The documents that the server sees. */
export const selector = [...ownSelector, ...foreignSelector];

/** A comment that starts with a claim. The server looks more closely. */
const assertion = /(?:^|[/*#;!]|<!--)[ \t]*assert\b(?:[ \t]*[|\d]|.{0,1000}?(?:\b[wL]\b|\|_))/im;

/** Whether it is one of Parikh's own documents, or another tool's grammar with an assertion. */
export function isParikh(document: vscode.TextDocument): boolean {
  if (vscode.languages.match(ownSelector, document) > 0) return true;
  return vscode.languages.match(foreignSelector, document) > 0 && assertion.test(document.getText());
}

export function fileName({ uri }: vscode.TextDocument): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** The document of the active editor, if it is one for Parikh. */
export function activeDocument(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isParikh(document) ? document : undefined;
}
