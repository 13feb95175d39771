// The extension where VS Code has Node: a native server if one runs here, and else WebAssembly.

import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient, type ServerOptions } from "vscode-languageclient/node";
import { mostBytes } from "../wasm/bytes";
import { nodeThread } from "../wasm/nodeThread";
import { findBinary } from "./binary";
import { forParikh } from "./client";
import { activateOn } from "./extension";
import { connect } from "./webAssembly";

export { deactivate } from "./extension";

const Client = forParikh(LanguageClient);

async function server(out: string, log: vscode.LogOutputChannel): Promise<ServerOptions> {
  const command = await findBinary(out, log);
  log.info(`Starting ${command ?? "the server as WebAssembly"}`);
  // Windows looks for a bare command in the working folder, so that must not be the workspace.
  if (command) return { command, args: ["lsp"], options: { cwd: os.homedir() } };
  const spawn = nodeThread(path.join(out, "nodeWorker.js"));
  return () => Promise.resolve(connect(readFile(path.join(out, "parikh.wasm")), spawn, log));
}

async function committed(file: vscode.Uri): Promise<string> {
  if (!vscode.workspace.isTrusted) throw new Error("Git only runs in a trusted workspace.");
  const { dir, base } = path.parse(file.fsPath);
  const options = { cwd: os.homedir(), maxBuffer: mostBytes };
  return (await promisify(execFile)("git", ["-C", dir, "cat-file", "blob", `HEAD:./${base}`], options)).stdout;
}

export function activate(context: vscode.ExtensionContext): void {
  const out = path.join(context.extensionPath, "out");
  activateOn(context, {
    client: async (options, log) => new Client("parikh", "Parikh", await server(out, log), options),
    committed,
  });
}
