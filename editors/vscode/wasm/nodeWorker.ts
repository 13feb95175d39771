// The script of a worker in Node.

import { parentPort as parent, receiveMessageOnPort } from "node:worker_threads";
import { serve } from "./engine.ts";
import type { ToWorker } from "./messages.ts";

if (parent) {
  const port = parent;
  serve({
    post(message) {
      port.postMessage(message);
    },
    listen: (receive) => port.on("message", receive),
    poll: () => receiveMessageOnPort(port)?.message as ToWorker | undefined,
  });
}
