// A small language client of the server as WebAssembly, in a worker of Node.

import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Report, Status } from "../../../editors/vscode/src/protocol.ts";
import { decode } from "../../../editors/vscode/wasm/bytes.ts";
import type { Spawn } from "../../../editors/vscode/wasm/messages.ts";
import { nodeThread } from "../../../editors/vscode/wasm/nodeThread.ts";
import { Supervisor, type Message } from "../../../editors/vscode/wasm/supervisor.ts";
import { environment, patience } from "../wait.ts";

export const spawnWorker = nodeThread(path.join(import.meta.dirname, "../../../editors/vscode/wasm/nodeWorker.ts"));
const module = WebAssembly.compile(fs.readFileSync(environment("PARIKH_WASM")));

export interface Diagnostic {
  code: string;
  message: string;
  range: { start: { line: number } };
}

export class Conversation {
  readonly crashes: string[] = [];
  readonly log: string[] = [];
  readonly diagnostics = new Map<string, Diagnostic[]>();
  readonly server: Supervisor;
  private readonly statuses = new Map<string, Status & { decided: boolean; settled: boolean }>();
  private readonly versions = new Map<string, number>();
  private readonly replies = new Map<unknown, Message>();
  private end: string | undefined;
  private requests = 0;
  private news = Promise.withResolvers<undefined>();

  constructor({ steps = 0, settings = {}, spawn = spawnWorker }: { steps?: number; settings?: object; spawn?: Spawn } = {}) {
    this.server = new Supervisor({
      module,
      spawn,
      steps,
      readFile: async (uri) => decode(await fs.promises.readFile(fileURLToPath(uri))),
      receive: this.receive.bind(this),
      onCrash: (reason) => this.crashes.push(reason),
      onEnd: (reason) => (this.end = reason ?? "exit"),
    });
    const params = { capabilities: { experimental: { parikhStatus: true } }, initializationOptions: settings };
    this.server.send({ jsonrpc: "2.0", id: 0, method: "initialize", params });
    this.notify("initialized", {});
  }

  [Symbol.dispose](): void {
    this.server.stop();
  }

  private receive(message: Message): void {
    const params = message.params as Status & { decided: boolean; settled: boolean; diagnostics: Diagnostic[] };
    if (message.method === undefined) this.replies.set(message.id, message);
    if (message.method === "parikh/status") this.statuses.set(params.uri, params);
    if (message.method === "window/logMessage") this.log.push(params.message);
    if (message.method === "textDocument/publishDiagnostics") this.diagnostics.set(params.uri, params.diagnostics);
    this.news.resolve(undefined);
    this.news = Promise.withResolvers();
  }

  /** Looks again after each message. */
  async until<Value>(look: () => Value | undefined | false): Promise<Value> {
    for (;;) {
      const found = look();
      if (found) return found;
      if (this.end) throw new Error(`the server has ended: ${this.end}`);
      const { promise, reject } = this.news;
      const timer = setTimeout(reject, patience, new Error(`the server is silent; crashes: ${this.crashes.join("; ")}`));
      await promise;
      clearTimeout(timer);
    }
  }

  notify(method: string, params: object): void {
    this.server.send({ jsonrpc: "2.0", method, params });
  }

  async request<Result>(method: string, params: object): Promise<Result> {
    const id = ++this.requests;
    this.server.send({ jsonrpc: "2.0", id, method, params });
    const { result, error } = await this.until(() => this.replies.get(id));
    if (error) throw new Error(error.message);
    return result as Result;
  }

  open(uri: string, text: string): void {
    this.statuses.delete(uri);
    this.versions.set(uri, 0);
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "", version: 0, text } });
  }

  change(uri: string, ...contentChanges: object[]): void {
    const version = (this.versions.get(uri) ?? 0) + 1;
    this.versions.set(uri, version);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
  }

  close(uri: string): void {
    this.notify("textDocument/didClose", { textDocument: { uri } });
  }

  /** The first status of the latest text that has come so far. */
  status(uri: string, stage: "decided" | "settled" | "message" = "settled"): Promise<Status> {
    return this.until(() => {
      const status = this.statuses.get(uri);
      return status && status.version === this.versions.get(uri) && status[stage] !== false && status;
    });
  }

  /** The report, once it has all that `isWhole` asks for. */
  async report(uri: string, isWhole: (report: Report) => boolean = () => true): Promise<Report> {
    for (;;) {
      const before = this.statuses.get(uri);
      const report = await this.request<Report>("parikh/report", { textDocument: { uri }, plot: false });
      if (isWhole(report)) return report;
      await this.until(() => this.statuses.get(uri) !== before);
    }
  }
}
