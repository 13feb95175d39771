import * as vscode from "vscode";
import { contributes } from "../package.json";

/** The manifest's list is the table of languages. */
const languages = contributes.languages;

/** As in ".ixg, .weq". */
export const extensions = languages.flatMap((language) => language.extensions).join(", ");

/** The documents that the server sees. Other schemes, such as the old side of a diff, would repeat diagnostics. */
export const selector = languages.flatMap(({ id }) =>
  ["file", "untitled"].map((scheme) => ({ language: id, scheme })),
);

export function isParikh(document: vscode.TextDocument): boolean {
  return vscode.languages.match(selector, document) > 0;
}

/** The document of the active editor, if the server sees it. */
export function activeDocument(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isParikh(document) ? document : undefined;
}
