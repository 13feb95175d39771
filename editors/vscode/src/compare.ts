// Compares the active grammar with another file, or with its last commit.

import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import type { Server } from "./server";

/** A text for the server, and where it is from. */
interface Given {
  uri: string;
  text: string;
  languageId: string;
  label: string;
}

/** The server reads no larger file. */
const mostBytes = 32 << 20;

function given(document: vscode.TextDocument): Given {
  const label = path.basename(document.fileName);
  return { uri: document.uri.toString(), text: document.getText(), languageId: document.languageId, label };
}

export async function anotherFile(own: vscode.TextDocument): Promise<Given | undefined> {
  const defaultUri = own.isUntitled ? undefined : vscode.Uri.joinPath(own.uri, "..");
  const picked = await vscode.window.showOpenDialog({ defaultUri, openLabel: "Compare", title: "The model" });
  return picked?.[0] && given(await vscode.workspace.openTextDocument(picked[0]));
}

export async function lastCommit(own: vscode.TextDocument): Promise<Given> {
  if (own.isUntitled) throw new Error("This document has no file, and so no commit.");
  if (!vscode.workspace.isTrusted) throw new Error("Git only runs in a trusted workspace.");
  const { dir, base } = path.parse(own.fileName);
  // Windows looks for a bare command in the working folder, so that must not be the workspace.
  const options = { cwd: os.homedir(), maxBuffer: mostBytes };
  const { stdout } = await promisify(execFile)("git", ["-C", dir, "cat-file", "blob", `HEAD:./${base}`], options);
  return { ...given(own), text: stdout, label: "its last commit" };
}

export async function compare(server: Server, pick: (own: vscode.TextDocument) => Promise<Given | undefined>): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  try {
    if (!document) throw new Error("Open a grammar first.");
    const model = await pick(document);
    if (!model) return;
    if (!server.wanted || server.stopped) await server.restart();
    const own = given(document);
    const options = { location: vscode.ProgressLocation.Window, title: "Comparing" };
    await vscode.window.withProgress(options, () => vscode.commands.executeCommand("parikh.compare", own.uri, own, model));
  } catch (error) {
    const problem = error instanceof Error ? error.message : String(error);
    // A notification would turn `[text](command:…)` in a name into a link.
    void vscode.window.showErrorMessage(problem.replaceAll("](", "] ("));
  }
}
