// The side panel: keeps its webview supplied with the report of the file last active.

import * as vscode from "vscode";
import { activeDocument, extensions, fileName, isParikh } from "./languages";
import type { FromWebview, ToWebview } from "./messages";
import type { Axes, Range } from "./protocol";
import type { Server } from "./server";

const viewType = "parikh.panel";

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${asset("style.css")}">
    <title>Parikh</title>
  </head>
  <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}

function visibleDocument(): vscode.TextDocument | undefined {
  return vscode.window.visibleTextEditors.map((editor) => editor.document).find(isParikh);
}

function axesKey(document: vscode.TextDocument): string {
  return `axes ${document.uri.toString()}`;
}

export class Panel {
  private readonly assets: vscode.Uri;
  /** Has the chosen axes of each file, by name: an edit can renumber the coordinates. */
  private readonly memory: vscode.Memento;
  private panel: vscode.WebviewPanel | undefined;
  private document = activeDocument() ?? visibleDocument();
  private coordinates: string[] = [];
  private listening = false;
  private lineToFocus: number | undefined;
  private refreshes = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, "out");
    this.memory = context.workspaceState;
    context.subscriptions.push(
      server.onDidChange(() => {
        // An edit can give another tool's file its first assertion.
        this.document = activeDocument() ?? this.document;
        return this.refresh();
      }),
      server.onDidAskDerivation(async ({ uri, line }) => {
        this.document = await vscode.workspace.openTextDocument(uri);
        this.lineToFocus = line;
        this.open();
      }),
      vscode.window.onDidChangeActiveTextEditor(() => this.follow(activeDocument() ?? this.document)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.follow(this.document ?? visibleDocument())),
      // A change of language closes and reopens the document.
      vscode.workspace.onDidOpenTextDocument(() => this.follow(activeDocument() ?? this.document)),
      vscode.workspace.onDidCloseTextDocument((closed) => (closed === this.document ? this.follow(undefined) : null)),
      vscode.window.registerWebviewPanelSerializer(viewType, {
        deserializeWebviewPanel: (panel) => {
          this.adopt(panel);
          return Promise.resolve();
        },
      }),
    );
  }

  open(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
      void this.refresh();
    } else {
      const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.adopt(vscode.window.createWebviewPanel(viewType, "Parikh", beside));
    }
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel?.dispose();
    this.panel = panel;
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.listening = false;
    });
    // A hidden webview is torn down, and says "ready" again when it comes back.
    panel.onDidChangeViewState(() => (this.listening &&= panel.visible));
    panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message));
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.assets] };
    panel.webview.html = page(panel.webview, this.assets);
  }

  private async follow(document: vscode.TextDocument | undefined): Promise<void> {
    if (document === this.document) return;
    this.document = document;
    await this.refresh();
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.listening = true;
        return this.refresh();
      case "axes":
        if (!this.document) return;
        await this.memory.update(axesKey(this.document), message.axes.flatMap((i) => this.coordinates[i] ?? []));
        return this.refresh();
      case "reveal":
        return this.reveal(message.range);
    }
  }

  private async reveal({ start, end }: Range): Promise<void> {
    const document = this.document;
    if (!document) return;
    const groups = vscode.window.tabGroups.all;
    const holder = groups.find((group) =>
      group.tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === document.uri.toString()),
    );
    await vscode.window.showTextDocument(document, {
      viewColumn: holder?.viewColumn ?? vscode.ViewColumn.One,
      selection: new vscode.Range(start.line, start.character, end.line, end.character),
    });
  }

  private async refresh(): Promise<void> {
    if (!this.listening) return;
    const turn = ++this.refreshes;
    const message = await this.content().catch((error: unknown): ToWebview => {
      this.server.log.warn(`No report for the panel: ${String(error)}`);
      return { kind: "notice", text: "The server gave no report. “Parikh: Show Log” says why." };
    });
    if (turn !== this.refreshes) return;
    this.post(message);
    if (message.kind !== "report") return;
    this.coordinates = message.report.coordinates;
    if (this.lineToFocus !== undefined) this.post({ kind: "focus", line: this.lineToFocus });
    this.lineToFocus = undefined;
  }

  private async content(): Promise<ToWebview> {
    const document = this.document;
    if (!document) return { kind: "notice", text: `Open a file that Parikh reads: ${extensions}.` };
    if (this.server.stopped) return { kind: "notice", text: "The server is not running. Try “Parikh: Restart Server”." };
    const name = fileName(document);
    if (this.server.status(document)?.idle) return { kind: "notice", text: `${name} has no assertion in a comment.` };
    let report = await this.server.report(document, this.chosenAxes(document, this.coordinates));
    const axes = report && this.chosenAxes(document, report.coordinates);
    if (axes && String(axes) !== String(report?.axes)) report = await this.server.report(document, axes);
    if (!report) return { kind: "notice", text: "Waiting for the server…" };
    return { kind: "report", uri: document.uri.toString(), name, report };
  }

  private chosenAxes(document: vscode.TextDocument, coordinates: string[]): Axes | undefined {
    const [x = -1, y = -1] = this.memory.get<string[]>(axesKey(document))?.map((name) => coordinates.indexOf(name)) ?? [];
    return x >= 0 && y >= 0 ? [x, y] : undefined;
  }

  private post(message: ToWebview): void {
    void this.panel?.webview.postMessage(message);
  }
}
