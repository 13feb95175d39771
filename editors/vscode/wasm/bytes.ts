// Reads a file as the native server does.

/** The server takes 16 MiB, which may be twice as many bytes in UTF-16. */
export const mostBytes = 32 << 20;

/** UTF-8, or UTF-16 after a byte-order mark. */
export function decode(bytes: Uint8Array): string {
  const mark = bytes.subarray(0, 2).join();
  return new TextDecoder(mark === "255,254" ? "utf-16le" : mark === "254,255" ? "utf-16be" : "utf-8").decode(bytes);
}
