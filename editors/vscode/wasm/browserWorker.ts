// The script of a worker in a browser.

import { serve } from "./engine.ts";
import type { ToWorker } from "./messages.ts";

serve({
  post(message) {
    self.postMessage(message);
  },
  listen(receive) {
    self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
      receive(data);
    };
  },
});
