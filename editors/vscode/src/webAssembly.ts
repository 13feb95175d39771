// The server as WebAssembly, behind a language client's reader and writer.

import * as vscode from "vscode";
import { AbstractMessageReader, AbstractMessageWriter } from "vscode-languageclient";
import type { DataCallback, Disposable, Message, MessageTransports } from "vscode-languageclient";
import { decode, mostBytes } from "../wasm/bytes";
import type { Spawn } from "../wasm/messages";
import { Supervisor } from "../wasm/supervisor";

class Reader extends AbstractMessageReader {
  callback: DataCallback | undefined;

  listen(callback: DataCallback): Disposable {
    this.callback = callback;
    return { dispose: () => (this.callback = undefined) };
  }

  close(): void {
    this.fireClose();
  }
}

class Writer extends AbstractMessageWriter {
  constructor(private readonly server: Supervisor) {
    super();
  }

  write(message: Message): Promise<void> {
    this.server.send(message);
    return Promise.resolve();
  }

  end(): void {
    this.server.stop();
  }
}

async function readFile(address: string): Promise<string | undefined> {
  const uri = vscode.Uri.parse(address);
  const { type, size } = await vscode.workspace.fs.stat(uri);
  // A pipe or a device of that name could block the reader.
  if (!(type & vscode.FileType.File) || size > mostBytes) return undefined;
  return decode(await vscode.workspace.fs.readFile(uri));
}

export function connect(bytes: PromiseLike<Uint8Array>, spawn: Spawn, log: vscode.LogOutputChannel): MessageTransports {
  const reader = new Reader();
  const server = new Supervisor({
    module: Promise.resolve(bytes).then((code) => WebAssembly.compile(code as BufferSource)),
    spawn,
    readFile,
    receive: (message) => reader.callback?.(message),
    onCrash(reason) {
      log.warn(`The server starts again: ${reason}`);
    },
    onEnd(reason) {
      if (reason !== undefined) log.error(`The server cannot run: ${reason}`);
      reader.close();
    },
  });
  return { reader, writer: new Writer(server) };
}
