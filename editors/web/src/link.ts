// A link holds a file after its `#`, which a browser sends to no server.

import { mostBytes } from "../../vscode/wasm/bytes";
import type { Named } from "./disk";

export async function linkTo({ name, text }: Named): Promise<string> {
  const packed = await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const digits = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const z = digits.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#name=${encodeURIComponent(name)}&z=${z}`, location.href).href;
}

/** The format has a checksum, so a link that was cut short fails, and never gives a part of a grammar. */
async function unpack(z: string): Promise<string> {
  const packed = Uint8Array.from(atob(z.replaceAll("-", "+").replaceAll("_", "/")), (digit) => digit.charCodeAt(0));
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > mostBytes) output.error();
      else output.enqueue(chunk);
    },
  });
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  return new Response(bytes).text().catch(() => {
    throw size > mostBytes ? new RangeError() : new TypeError();
  });
}

/** The file that the part after `#` holds, if it is meant to hold one. */
export async function linked(hash: string): Promise<Named | undefined> {
  // In a link that is written by hand, a plus is a plus.
  const fields = new URLSearchParams(hash.slice(1).replaceAll("+", "%2B"));
  const [example, text, z] = ["example", "text", "z"].map((key) => fields.get(key));
  const name = fields.get("name") ?? "shared";
  if (example != null) {
    const found = EXAMPLES.find((own) => own.name === example);
    if (!found) throw new Error(`There is no example ${example}.`);
    return found;
  }
  if (text != null) return { name, text };
  if (z == null && !fields.has("name")) return undefined;
  try {
    return { name, text: await unpack(z ?? "") };
  } catch (cause) {
    const problem = cause instanceof RangeError ? "holds more than the limit of 16 MiB" : "is damaged, perhaps cut short";
    throw new Error(`The link ${problem}. Nothing was opened.`, { cause });
  }
}
