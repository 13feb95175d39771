// The life of the language client, and what it knows about each document.

import * as vscode from "vscode";
import { State, type BaseLanguageClient, type ExecuteCommandSignature } from "vscode-languageclient";
import { selector } from "./languages";
import { pathSetting, type Platform } from "./platform";
import type { Axes, Report, Status } from "./protocol";

function settings() {
  const section = vscode.workspace.getConfiguration("parikh");
  return {
    timeout: section.get<number>("timeout"),
    degree: section.get<number>("degree"),
    inlayHints: section.get<boolean>("inlayHints"),
    codeLens: section.get<boolean>("codeLens"),
    log: section.get<boolean>("log"),
  };
}

export class Server {
  readonly log = vscode.window.createOutputChannel("Parikh", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly derivationAsked = new vscode.EventEmitter<{ uri: vscode.Uri; line: number }>();
  /** Fires when a status arrives, and when the server starts or stops. */
  readonly onDidChange = this.changed.event;
  /** Fires in place of the server's own commands, which would open a derivation or a proof as text. */
  readonly onDidAskDerivation = this.derivationAsked.event;

  /** Whether anything has asked for the server so far. */
  wanted = false;

  private readonly statuses = new Map<string, Status>();
  private client: BaseLanguageClient | undefined;
  private restarts = Promise.resolve();
  private pendingStarts = 0;

  constructor(
    context: vscode.ExtensionContext,
    private readonly platform: Platform,
  ) {
    context.subscriptions.push(
      this.log,
      this.changed,
      this.derivationAsked,
      vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
      vscode.workspace.onDidGrantWorkspaceTrust(() => (this.wanted && this.stopped ? this.restart() : undefined)),
      vscode.workspace.onDidChangeConfiguration(async (event) => {
        if (this.wanted && event.affectsConfiguration(pathSetting)) {
          await this.restart();
        } else if (event.affectsConfiguration("parikh") && !this.stopped) {
          await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: { parikh: settings() } });
        }
      }),
    );
  }

  get stopped(): boolean {
    const state = this.client?.state;
    return this.pendingStarts === 0 && state !== State.Running && state !== State.Starting;
  }

  status(document: vscode.TextDocument): Status | undefined {
    return this.statuses.get(document.uri.toString());
  }

  async report(document: vscode.TextDocument, axes: Axes | undefined): Promise<Report | null> {
    if (!this.client?.isRunning()) return null;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return this.client.sendRequest<Report | null>("parikh/report", { textDocument, axes });
  }

  /** Restarts wait for one another, so that two servers never run at once. */
  restart(): Promise<void> {
    this.wanted = true;
    this.pendingStarts += 1;
    this.restarts = this.restarts.then(async () => {
      try {
        await this.stop();
        await this.start();
      } catch (error) {
        void this.explain(error instanceof Error ? error.message : String(error));
      }
      this.pendingStarts -= 1;
      this.changed.fire();
    });
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop cleanly: ${String(error)}`);
    }
  }

  private async start(): Promise<void> {
    const client = await this.platform.client(
      {
        documentSelector: selector,
        outputChannel: this.log,
        initializationOptions: settings,
        middleware: {
          executeCommand: (name, args, next) => this.execute(name, args, next),
        },
      },
      this.log,
    );
    client.onNotification("parikh/status", (status: Status) => {
      // Parsing makes the server's escaping of the URI agree with VS Code's.
      this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
      this.changed.fire();
    });
    client.onDidChangeState(({ newState }) => {
      if (newState !== State.Running) this.statuses.clear();
      this.changed.fire();
    });
    this.client = client;
    await client.start();
  }

  private async execute(name: string, args: unknown[], next: ExecuteCommandSignature): Promise<unknown> {
    if (name === "parikh.showDerivation" || name === "parikh.explain") {
      const [uri, line] = args as [string, number];
      this.derivationAsked.fire({ uri: vscode.Uri.parse(uri), line });
    } else if (name === "parikh.showGrammar") {
      // An untitled document is the user's to edit and save, and VS Code keeps it over a restart.
      const content: unknown = await next(name, [args[0], { show: false }]);
      if (typeof content !== "string") return undefined;
      const document = await vscode.workspace.openTextDocument({ language: "parikh-grammar", content });
      await vscode.window.showTextDocument(document, { preview: false });
    } else {
      return next(name, args);
    }
    return undefined;
  }

  private async explain(problem: string): Promise<void> {
    this.log.error(problem);
    // A notification would turn `[text](command:…)` in a path into a link.
    const choice = await vscode.window.showErrorMessage(problem.replaceAll("](", "] ("), "Open Settings");
    if (choice) await vscode.commands.executeCommand("workbench.action.openSettings", pathSetting);
  }
}
