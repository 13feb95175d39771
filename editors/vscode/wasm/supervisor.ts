// A language server that outlives its workers. It notes what the client has said, and when a worker
// crashes it tells a new one all that again. The client sees one conversation.

import { changed, type Change, type Item } from "./documents.ts";
import type { FromWorker, Spawn, Thread } from "./messages.ts";

type Id = number | string;

export interface Message {
  jsonrpc: string;
  id?: Id | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

/** The parameters that are looked at here. Each is read only for a method that has it. */
interface Params {
  textDocument: Item;
  contentChanges: Change[];
  uri: string;
  version?: number;
  diagnostics: unknown[];
  token: Id;
  value: { kind: string };
}

export interface Options {
  module: Promise<WebAssembly.Module>;
  spawn: Spawn;
  /** For each computation, in place of its time. */
  steps?: number;
  /** A file that a grammar names, such as its lexer. */
  readFile(uri: string): Promise<string | undefined>;
  /** Takes each message for the client. */
  receive(message: Message): void;
  /** A worker has crashed, and another takes over. */
  onCrash(reason: string): void;
  /** No more messages will come. There is a reason unless the client has said `exit`. */
  onEnd(reason?: string): void;
}

interface Open {
  item: Item;
  /** Those of this version. */
  diagnostics: unknown[];
  /** It crashes the server, which is told of it again after its next edit. */
  isSetAside: boolean;
}

/** A worker that cannot pause is replaced if it takes so many milliseconds to hear an edit. */
const patience = 250;
const replayed = "replayed";
const [contentModified, requestFailed] = [-32801, -32803];

export class Supervisor {
  private readonly options: Options;
  /** From the one that was edited longest ago. */
  private readonly documents = new Map<string, Open>();
  /** The handshake and the latest settings, by method. */
  private readonly preamble = new Map<string, Message>();
  private readonly unanswered = new Set<Id>();
  /** The worker's own ids of its requests, by those that the client knows. */
  private readonly asked = new Map<Id, Id>();
  private readonly spinners = new Set<Id>();
  private requests = 0;
  private thread: Thread | undefined;
  private canPause = true;
  private crashesSinceEdit = 0;
  private isInitialized = false;
  private sent = 0;
  private lastEdit = 0;
  private watchdog: ReturnType<typeof setTimeout> | undefined;

  constructor(options: Options) {
    this.options = options;
    this.start();
  }

  /** Takes a message from the client. */
  send(message: Message): void {
    const { id, method } = message;
    if (method === undefined) {
      const own = this.asked.get(id ?? "");
      if (this.asked.delete(id ?? "")) this.post({ ...message, id: own });
    } else if (/^textDocument\/did(Open|Change|Close)$/.test(method)) {
      this.edit(message);
    } else {
      if (id != null) this.unanswered.add(id);
      if (method === "initialize") this.preamble.set(method, { ...message, id: replayed });
      if (method === "initialized" || method === "workspace/didChangeConfiguration") this.preamble.set(method, message);
      this.post(message);
    }
  }

  stop(): void {
    this.thread?.terminate();
    this.thread = undefined;
    this.watch(false);
  }

  private edit(message: Message): void {
    const { textDocument, contentChanges } = message.params as Params;
    const { uri, version } = textDocument;
    const old = this.documents.get(uri);
    this.documents.delete(uri);
    if (message.method === "textDocument/didOpen") {
      this.documents.set(uri, { item: textDocument, diagnostics: [], isSetAside: false });
    } else if (message.method === "textDocument/didChange" && old) {
      const item = { ...old.item, version, text: contentChanges.reduce(changed, old.item.text) };
      this.documents.set(uri, { item, diagnostics: [], isSetAside: false });
      if (old.isSetAside) message = opening(item);
    } else if (old?.isSetAside) {
      this.notify("textDocument/publishDiagnostics", { uri, diagnostics: [] });
    }
    this.crashesSinceEdit = 0;
    this.post(message);
    this.lastEdit = this.sent;
    if (!this.canPause && this.watchdog === undefined) this.watch(true);
  }

  private watch(isWaiting: boolean): void {
    clearTimeout(this.watchdog);
    const giveUp = () => {
      this.replace(contentModified, "the text has changed");
    };
    this.watchdog = isWaiting ? setTimeout(giveUp, patience) : undefined;
  }

  private post(message: Message): void {
    this.sent += 1;
    this.thread?.post({ kind: "protocol", body: JSON.stringify(message) });
  }

  private notify(method: string, params: unknown): void {
    this.options.receive({ jsonrpc: "2.0", method, params });
  }

  private start(): void {
    // A worker that has been replaced may still have messages on their way.
    const thread: Thread = this.options.spawn((message) => {
      if (this.thread === thread) this.hear(message, thread);
    });
    this.thread = thread;
    this.canPause = true;
    this.sent = this.lastEdit = 0;
    this.options.module
      .then((module) => {
        thread.post({ kind: "start", module, steps: this.options.steps ?? 0 });
      })
      .catch((error: unknown) => {
        if (this.thread === thread) this.end(error instanceof Error ? error.message : String(error));
      });
  }

  private hear(message: FromWorker, thread: Thread): void {
    switch (message.kind) {
      case "started":
        this.canPause = message.canPause;
        break;
      case "heard":
        this.watch(!this.canPause && message.count < this.lastEdit);
        break;
      case "protocol":
        this.pass(JSON.parse(message.body) as Message);
        break;
      case "wants":
        void this.options
          .readFile(message.uri)
          .catch(() => undefined)
          .then((text) => {
            thread.post({ kind: "file", uri: message.uri, text: text ?? null });
          });
        break;
      case "crashed":
        this.recover(message.reason);
        break;
      case "ended":
        this.end();
        break;
    }
  }

  /** Passes a message from the server on. */
  private pass(message: Message): void {
    const { id, method } = message;
    const params = message.params as Params;
    if (id === replayed) return;
    if (id != null && method === undefined) {
      this.isInitialized = true;
      this.unanswered.delete(id);
    } else if (id != null) {
      // Each worker counts its requests from 0, and must not get the replies to another's.
      this.asked.set(++this.requests, id);
      message.id = this.requests;
    } else if (method === "$/progress") {
      this.spinners[params.value.kind === "end" ? "delete" : "add"](params.token);
    } else if (method === "textDocument/publishDiagnostics") {
      const open = this.documents.get(params.uri);
      if (open && open.item.version === params.version) open.diagnostics = params.diagnostics;
    }
    this.options.receive(message);
  }

  /** One crash may be due to all that went before. After a second, the text is to blame. */
  private recover(reason: string): void {
    const suspect = [...this.documents.values()].findLast((open) => !open.isSetAside);
    const isRepeated = ++this.crashesSinceEdit > 1;
    if (!this.isInitialized || (isRepeated && !suspect)) {
      this.end(reason);
      return;
    }
    if (isRepeated && suspect) suspect.isSetAside = true;
    this.replace(requestFailed, `the server had to start again: ${reason}`);
    this.options.onCrash(reason);
    if (suspect?.isSetAside) this.apologise(suspect, reason);
  }

  private apologise({ item: { uri, version }, diagnostics }: Open, reason: string): void {
    const message = `the server stops on this text, and the next edit tries again: ${reason}`;
    const start = { line: 0, character: 0 };
    const own = { range: { start, end: start }, severity: 2, code: "unknown", source: "parikh", message };
    this.notify("textDocument/publishDiagnostics", { uri, version, diagnostics: [...diagnostics, own] });
    this.notify("parikh/status", { uri, version, state: "unknown", message, decided: true, settled: true, idle: false });
  }

  private replace(code: number, why: string): void {
    this.stop();
    this.start();
    for (const message of this.preamble.values()) this.post(message);
    for (const { item, isSetAside } of this.documents.values()) if (!isSetAside) this.post(opening(item));
    this.abandon(code, why);
  }

  private end(reason?: string): void {
    this.stop();
    this.abandon(requestFailed, reason ?? "the server has ended");
    this.options.onEnd(reason);
  }

  /** Closes what the last worker has left open. The client may answer that with new requests. */
  private abandon(code: number, message: string): void {
    const [unanswered, spinners] = [[...this.unanswered], [...this.spinners]];
    for (const list of [this.unanswered, this.spinners, this.asked]) list.clear();
    for (const id of unanswered) this.options.receive({ jsonrpc: "2.0", id, error: { code, message } });
    for (const token of spinners) this.notify("$/progress", { token, value: { kind: "end" } });
  }
}

function opening(textDocument: Item): Message {
  return { jsonrpc: "2.0", method: "textDocument/didOpen", params: { textDocument } };
}
