// What build.mjs fills in.

/** The published name of each file. */
declare const ASSETS: Record<"server.bin" | "worker.js", string>;

/** The first is what a newcomer sees. */
declare const EXAMPLES: [{ name: string; text: string }, ...{ name: string; text: string }[]];
