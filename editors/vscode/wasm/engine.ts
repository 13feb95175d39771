// Runs the module inside a worker. `server/wasm` is the other side.

import type { FromWorker, ToWorker } from "./messages.ts";

/** The worker's line to its supervisor. */
export interface Port {
  post(message: FromWorker): void;
  listen(receive: (message: ToWorker) => void): void;
  /** Takes a message without a return to the event loop, where that can be done. */
  poll?: () => ToWorker | undefined;
}

interface Exports {
  memory: WebAssembly.Memory;
  __wasm_call_ctors: () => void;
  start: (canPause: boolean, steps: bigint) => void;
  turn: () => number;
  resume: (work: number) => number;
}

/** With these, a call into the module has a stack of its own, and can wait for a promise. Not every browser has them. */
interface Promises {
  Suspending?: new (wait: (argument: number) => Promise<unknown>) => () => void;
  promising?: (call: (argument: number) => number) => (argument?: number) => Promise<number>;
}

const channels = { protocol: 0, file: 1, panic: 2 };
/** A longer timer would go off at once. */
const longestWait = 2 ** 31 - 1;

export function serve(port: Port): void {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const inbox: Uint8Array[][] = [[], []];
  // Node needs none of that, since it can poll and has a large stack.
  const { Suspending, promising } = (port.poll ? {} : WebAssembly) as Promises;
  const canPause = port.poll !== undefined || Suspending !== undefined;
  let heard = 0;
  let panic: string | undefined;
  let wake: (() => void) | undefined;

  function receive(message: ToWorker): void {
    if (message.kind === "start") {
      run(message.module, message.steps).then(
        () => {
          port.post({ kind: "ended" });
        },
        (error: unknown) => {
          port.post({ kind: "crashed", reason: panic ?? explain(error) });
        },
      );
      return;
    }
    inbox[channels[message.kind]]?.push(encoder.encode(message.kind === "file" ? JSON.stringify(message) : message.body));
    if (message.kind === "protocol" && !canPause) port.post({ kind: "heard", count: ++heard });
    wake?.();
  }

  // Unlike a timer, this returns at once when no message waits.
  const detour = new MessageChannel();
  const letMessagesIn = () =>
    new Promise<void>((resolve) => {
      detour.port1.onmessage = () => {
        resolve();
      };
      detour.port2.postMessage(null);
    });

  function drain(): void {
    for (let message = port.poll?.(); message; message = port.poll?.()) receive(message);
  }

  async function rest(milliseconds: number): Promise<void> {
    if (milliseconds === 0 || inbox.some((queue) => queue.length > 0)) return letMessagesIn();
    let timer;
    await new Promise<void>((resolve) => {
      wake = resolve;
      timer = setTimeout(resolve, Math.min(Math.ceil(milliseconds), longestWait));
    });
    clearTimeout(timer);
  }

  async function run(module: WebAssembly.Module, steps: number): Promise<void> {
    // Addresses from 2 GiB on arrive as negative numbers.
    const bytes = (address: number, length: number) => new Uint8Array(server.memory.buffer, address >>> 0, length >>> 0);
    // The caller is suspended first, so that nothing piles up on the worker's own stack.
    const resumeApart = (work: number) => Promise.resolve().then(() => resume(work));
    const worker = {
      now: performance.now.bind(performance),
      pause: Suspending ? new Suspending(letMessagesIn) : drain,
      switch_stack: Suspending ? new Suspending(resumeApart) : (work: number) => server.resume(work),
      waiting: (channel: number) => inbox[channel]?.[0]?.length ?? -1,
      take(channel: number, address: number) {
        const text = inbox[channel]?.shift();
        if (text) bytes(address, text.length).set(text);
      },
      send(channel: number, address: number, length: number) {
        const text = decoder.decode(bytes(address, length));
        if (channel === channels.panic) panic = text;
        else port.post(channel === channels.file ? { kind: "wants", uri: text } : { kind: "protocol", body: text });
      },
    };
    const server = (await WebAssembly.instantiate(module, { worker })).exports as unknown as Exports;
    const turn = promising?.(server.turn) ?? server.turn;
    const resume = promising?.(server.resume) ?? server.resume;
    server.__wasm_call_ctors();
    server.start(canPause, BigInt(steps));
    port.post({ kind: "started", canPause });
    for (let wait = await turn(); wait >= 0; wait = await turn()) await rest(wait);
  }

  port.listen(receive);
}

/** Rust says why it panics. It traps without a word only when it gets no more memory. */
function explain(error: unknown): string {
  const isSilent = error instanceof WebAssembly.RuntimeError && error.message.toLowerCase().includes("unreachable");
  if (isSilent) return "it ran out of memory";
  return /call stack|too much recursion/i.test(String(error)) ? "the work is nested too deeply for this browser" : String(error);
}
