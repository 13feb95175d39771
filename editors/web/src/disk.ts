// Files on the user's disk.

import { element } from "../../vscode/webview/dom";
import { decode, mostBytes } from "../../vscode/wasm/bytes";
import type { File as Kept } from "./files";

export interface Named {
  name: string;
  text: string;
}

/** None if the user cancels. */
export function pick(input: HTMLInputElement, multiple: boolean): Promise<File[]> {
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => {
      resolve(Array.from(input.files ?? []));
    };
    Object.assign(input, { value: "", multiple }).click();
  });
}

/** As the command line reads a file: UTF-8, or UTF-16 after a byte-order mark. */
export async function read(file: File): Promise<Named> {
  const { name, size } = file;
  if (size > mostBytes) throw new Error(`${name} is larger than the limit of 16 MiB.`);
  if (/\.smt2?$/i.test(name)) throw new Error(`${name} is an SMT-LIB script. Those need the command line: parikh solve.`);
  return { name, text: decode(new Uint8Array(await file.arrayBuffer())) };
}

export function save({ name, text, lineEnd }: Kept): void {
  // With a type for text, some browsers would add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text.replaceAll("\n", lineEnd)], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
