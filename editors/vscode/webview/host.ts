import type { FromWebview } from "../src/messages";

const api = acquireVsCodeApi();

export function send(message: FromWebview): void {
  api.postMessage(message);
}
