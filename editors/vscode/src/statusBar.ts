import * as vscode from "vscode";
import { activeDocument } from "./languages";
import type { State } from "./protocol";
import type { Server } from "./server";

const looks: Record<State | "stopped", { icon: string; background?: "error" | "warning" }> = {
  working: { icon: "sync~spin" },
  holds: { icon: "pass" },
  violated: { icon: "error", background: "error" },
  unknown: { icon: "question", background: "warning" },
  vacuous: { icon: "circle-slash", background: "warning" },
  error: { icon: "warning", background: "warning" },
  ready: { icon: "circle-large-outline" },
  stopped: { icon: "debug-disconnect", background: "error" },
};

/** Shows the state of the active file. */
export function statusBar(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "Parikh";

  function update(): void {
    const document = activeDocument();
    const status = document && server.status(document);
    if (!document || status?.idle) {
      item.hide();
      return;
    }
    const state = server.stopped ? "stopped" : (status?.state ?? "working");
    const { icon, background } = looks[state];
    item.text = `$(${icon}) Parikh: ${state}`;
    item.backgroundColor = background && new vscode.ThemeColor(`statusBarItem.${background}Background`);
    item.tooltip = server.stopped ? "Click to restart the server" : status?.message;
    item.command = server.stopped ? "parikh.restartServer" : "parikh.openPanel";
    item.show();
  }

  update();
  return vscode.Disposable.from(item, server.onDidChange(update), vscode.window.onDidChangeActiveTextEditor(update));
}
