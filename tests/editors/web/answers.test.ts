// Under a limit on steps, the server as WebAssembly gives the answers of the native command line.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { decode } from "../../../editors/vscode/wasm/bytes.ts";
import { environment, eventually } from "../wait.ts";
import { Conversation } from "./conversation.ts";
import { root } from "./site.ts";

const isInput = (file: string) => /(?<!\.json|\.smt2)$|grammar\.json$/.test(file);
const files = fs.globSync(["tests/cases/*/*.*", "grammar-spec/examples/*"], { cwd: root }).filter(isInput).sort();

interface Native {
  status: string;
  relations?: string[];
  diagnostics: { code: string; line: number; message: string; notes: string[] }[];
  assertions: { verdict: string }[];
}

function native(command: string, file: string, steps: number): Promise<Native> {
  return new Promise((resolve) => {
    const options = [command, "--json", "--steps", String(steps), file];
    execFile(environment("PARIKH_BIN"), options, { maxBuffer: 1 << 28 }, (_, stdout) => {
      resolve(JSON.parse(stdout) as Native);
    });
  });
}

/** Tells whether the steps have run out. */
async function compare(server: Conversation, file: string, steps: number): Promise<boolean> {
  const [uri, text] = [pathToFileURL(file).href, decode(fs.readFileSync(file))];
  server.open(uri, text);
  const [checked, hull] = await Promise.all([native("check", file, steps), native("hull", file, steps)]);
  // Each violation has its word in its message, and each `unknown` its reason.
  const expected = checked.diagnostics.map(({ code, line, message, notes }) => `${line} ${code}: ${[message, ...notes].join("\n")}`);
  const found = () => server.diagnostics.get(uri)?.filter(({ code }) => code !== "suspect") ?? [];
  const check = () => {
    assert.deepEqual(found().map(({ code, range, message }) => `${range.start.line + 1} ${code}: ${message}`).sort(), expected.sort());
  };
  const status = await server.status(uri);
  // The files that it names come a moment later.
  if (file.endsWith(".g4")) await eventually(check);
  else if (!status.idle) check();
  if (!status.idle && hull.relations) {
    const report = await server.report(uri, (own) => own.hull.status !== "working");
    assert.deepEqual([report.hull.status, report.hull.relations], [hull.status, hull.relations]);
  }
  server.close(uri);
  return hull.status === "partial" || checked.assertions.some(({ verdict }) => verdict === "unknown");
}

// So few steps that many runs end halfway, and enough for nearly all.
for (const [steps, fewest, most] of [[2000, 20, Infinity], [20_000_000, 0, 5]] as const) {
  test(`the verdicts, counterexamples, errors and hulls of all cases, with ${steps} steps`, async () => {
    using server = new Conversation({ steps });
    const differences: string[] = [];
    let unfinished = 0;
    for (const file of files) {
      try {
        unfinished += Number(await compare(server, path.join(root, file), steps));
      } catch (error) {
        differences.push(`${file}: ${String(error)}`);
      }
    }
    assert.equal(differences.join("\n\n"), "");
    assert.deepEqual(server.crashes, []);
    assert.ok(files.length > 100 && fewest <= unfinished && unfinished <= most, `${unfinished} of ${files.length} are unfinished`);
  });
}
