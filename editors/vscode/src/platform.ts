// What differs between VS Code with Node and VS Code for the web.

import type * as vscode from "vscode";
import type { BaseLanguageClient, LanguageClientOptions } from "vscode-languageclient";

export const pathSetting = "parikh.server.path";

export interface Platform {
  /** A client that has not started yet. Throws an error for the user if no server can run. */
  client(options: LanguageClientOptions, log: vscode.LogOutputChannel): Promise<BaseLanguageClient>;
  /** The text of a file in its last commit. */
  committed(file: vscode.Uri): Promise<string>;
}
