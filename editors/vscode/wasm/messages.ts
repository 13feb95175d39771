// What the supervisor and its worker say to each other.

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module; steps: number }
  | { kind: "protocol"; body: string }
  | { kind: "file"; uri: string; text: string | null };

export type FromWorker =
  /** A worker that can pause takes messages in the middle of long work. */
  | { kind: "started"; canPause: boolean }
  /** From one that cannot: how many messages of the protocol it has taken. */
  | { kind: "heard"; count: number }
  | { kind: "protocol"; body: string }
  | { kind: "wants"; uri: string }
  | { kind: "crashed"; reason: string }
  | { kind: "ended" };

/** A worker, as its supervisor sees it. */
export interface Thread {
  post(message: ToWorker): void;
  terminate(): void;
}

export type Spawn = (receive: (message: FromWorker) => void) => Thread;
