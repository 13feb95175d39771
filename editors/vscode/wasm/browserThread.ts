import type { FromWorker, Spawn } from "./messages.ts";

/** `script` is the address of the bundle of `browserWorker.ts`. */
export function browserThread(script: string): Spawn {
  return (receive) => {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      receive(data);
    };
    worker.onerror = ({ message }) => {
      receive({ kind: "crashed", reason: message || "its script did not load" });
    };
    return {
      post(message) {
        worker.postMessage(message);
      },
      terminate() {
        worker.terminate();
      },
    };
  };
}
