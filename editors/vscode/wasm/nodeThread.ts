import { Worker } from "node:worker_threads";
import type { Spawn } from "./messages.ts";

/** `script` is the path of `nodeWorker.ts`, or of its bundle. */
export function nodeThread(script: string): Spawn {
  return (receive) => {
    const worker = new Worker(script, { resourceLimits: { stackSizeMb: 256 } });
    worker.on("message", receive);
    worker.on("error", (error) => {
      receive({ kind: "crashed", reason: String(error) });
    });
    return {
      post(message) {
        worker.postMessage(message);
      },
      terminate: () => void worker.terminate(),
    };
  };
}
