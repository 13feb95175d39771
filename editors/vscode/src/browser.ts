// The extension in VS Code for the web, where the server is always WebAssembly.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/browser";
import { browserThread } from "../wasm/browserThread";
import { forParikh } from "./client";
import { activateOn } from "./extension";
import { connect } from "./webAssembly";

export { deactivate } from "./extension";

const Client = forParikh(LanguageClient);

export function activate(context: vscode.ExtensionContext): void {
  const asset = (name: string) => vscode.Uri.joinPath(context.extensionUri, "out", name);
  activateOn(context, {
    async client(options, log) {
      log.info("Starting the server as WebAssembly, in the browser");
      // The extension's files may have a scheme that only VS Code can read.
      const script = (await vscode.workspace.fs.readFile(asset("browserWorker.js"))) as BlobPart;
      const spawn = browserThread(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
      const server = () => Promise.resolve(connect(vscode.workspace.fs.readFile(asset("parikh.wasm")), spawn, log));
      return new Client("parikh", "Parikh", server, options);
    },
    committed: () => Promise.reject(new Error("There is no Git in a browser. Try “Parikh: Compare with File…”.")),
  });
}
