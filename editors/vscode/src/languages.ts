import * as vscode from "vscode";

/** The documents that the server sees. Other schemes, such as the old side of a diff, would repeat diagnostics. */
export const selector = ["parikh-grammar", "parikh-equations"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isParikh(document: vscode.TextDocument): boolean {
  return vscode.languages.match(selector, document) > 0;
}

/** The document of the active editor, if the server sees it. */
export function activeDocument(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isParikh(document) ? document : undefined;
}
