import * as vscode from "vscode";
import { anotherFile, Comparisons, lastCommit } from "./compare";
import { isParikh } from "./languages";
import { Panel } from "./panel";
import type { Platform } from "./platform";
import { Server } from "./server";
import { statusBar } from "./statusBar";

let running: Server | undefined;

export function activateOn(context: vscode.ExtensionContext, platform: Platform): void {
  const server = new Server(context, platform);
  const comparisons = new Comparisons(context, server);
  const panel = new Panel(context, server);
  running = server;
  // The extension is active in every window, but the server runs only once a file needs it.
  const startFor = (document: vscode.TextDocument) => {
    if (!server.wanted && isParikh(document)) void server.restart();
  };
  vscode.workspace.textDocuments.forEach(startFor);
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      startFor(document);
    }),
    statusBar(server),
    vscode.commands.registerCommand("parikh.restartServer", () => server.restart()),
    vscode.commands.registerCommand("parikh.openPanel", () => {
      panel.open();
    }),
    vscode.commands.registerCommand("parikh.compareWithFile", () => comparisons.compare(anotherFile)),
    vscode.commands.registerCommand("parikh.compareWithCommit", () => comparisons.compare(lastCommit(platform))),
    vscode.commands.registerCommand("parikh.showLog", () => {
      server.log.show(true);
    }),
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
