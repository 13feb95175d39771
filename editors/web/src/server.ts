// The language client, with the server in a worker behind it.

import { LSPClient } from "@codemirror/lsp-client";
import type { PublishDiagnosticsParams } from "vscode-languageserver-protocol";
import type { Status } from "../../vscode/src/protocol";
import { browserThread } from "../../vscode/wasm/browserThread";
import { Supervisor, type Message, type Options } from "../../vscode/wasm/supervisor";

export interface Listener extends Pick<Options, "readFile" | "onCrash" | "onEnd"> {
  onStatus(status: Status): void;
  onDiagnostics(params: PublishDiagnosticsParams): void;
}

const clientCapabilities = {
  textDocument: {
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } }, isPreferredSupport: true },
    inlayHint: {},
  },
  experimental: { parikhStatus: true },
};

async function download(): Promise<WebAssembly.Module> {
  const { ok, status, body } = await fetch(ASSETS["server.bin"]);
  if (!ok || !body) throw new Error(`its download failed with status ${status}`);
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(body.pipeThrough(new DecompressionStream("gzip")), { headers }));
}

export function connect(listener: Listener, timeout: number): LSPClient {
  const handlers = new Set<(body: string) => void>();
  const server = new Supervisor({
    ...listener,
    module: download(),
    spawn: browserThread(ASSETS["worker.js"]),
    receive(message) {
      for (const handler of handlers) handler(JSON.stringify(message));
    },
  });
  const client = new LSPClient({
    initializationOptions: { timeout },
    // The server keeps to its own limits, and a download may be slow.
    timeout: 2 ** 31 - 1,
    extensions: [{ clientCapabilities }],
    unhandledNotification(_, method, params) {
      if (method === "parikh/status") listener.onStatus(params as Status);
      if (method === "textDocument/publishDiagnostics") listener.onDiagnostics(params as PublishDiagnosticsParams);
    },
  });
  return client.connect({
    send(body) {
      server.send(JSON.parse(body) as Message);
    },
    subscribe: (handler) => handlers.add(handler),
    unsubscribe: (handler) => handlers.delete(handler),
  });
}
