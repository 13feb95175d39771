import * as vscode from "vscode";
import { Panel } from "./panel";
import { Server } from "./server";
import { statusBar } from "./statusBar";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  const panel = new Panel(context, server);
  running = server;
  void server.restart();
  context.subscriptions.push(
    statusBar(server),
    vscode.commands.registerCommand("parikh.restartServer", () => server.restart()),
    vscode.commands.registerCommand("parikh.openPanel", () => {
      panel.open();
    }),
    vscode.commands.registerCommand("parikh.showLog", () => {
      server.log.show(true);
    }),
  );
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
