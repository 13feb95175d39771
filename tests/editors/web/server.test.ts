// The server as WebAssembly, and the supervisor that starts it again.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { changed } from "../../../editors/vscode/wasm/documents.ts";
import type { FromWorker, Spawn } from "../../../editors/vscode/wasm/messages.ts";
import { Conversation, spawnWorker } from "./conversation.ts";
import { hardGrammar, root } from "./site.ts";

const [uri, other] = ["file:///one.ixg", "file:///other.ixg"];
const balanced = "S -> a S b | ε\nassert |w|_a = |w|_b\n";
/** So that no work ends by itself. */
const settings = { timeout: 3600 };

function at(line: number, from: number, to: number, text: string) {
  return { range: { start: { line, character: from }, end: { line, character: to } }, text };
}

/** Real workers, each of which is reported as crashed once it is sent a message with `poison`. */
function fragile(poison: string): Spawn {
  return (receive: (message: FromWorker) => void) => {
    const thread = spawnWorker(receive);
    return {
      terminate: thread.terminate.bind(thread),
      post(message) {
        if (message.kind === "protocol" && message.body.includes(poison)) setImmediate(receive, { kind: "crashed", reason: "poison" });
        else thread.post(message);
      },
    };
  };
}

test("during hard work, requests, other files, a comparison and an edit all get their answers", async () => {
  using server = new Conversation({ settings });
  server.open(uri, hardGrammar());
  assert.equal((await server.status(uri, "message")).state, "working");
  const hover = await server.request("textDocument/hover", { textDocument: { uri }, position: { line: 0, character: 1 } });
  assert.match(JSON.stringify(hover), /Start/);

  server.open(other, balanced);
  assert.equal((await server.status(other)).state, "holds");
  const texts = [balanced, "S -> a S b | a b\n"].map((text, label) => ({ uri: other, text, label: String(label) }));
  const command = { command: "parikh.compare", arguments: [other, ...texts, { show: false }] };
  assert.match(await server.request("workspace/executeCommand", command), /ε/);

  assert.equal((await server.status(uri, "message")).state, "working");
  server.change(uri, { text: balanced.replace("a S", "a a S") });
  assert.equal((await server.status(uri)).state, "violated");
  assert.deepEqual(server.crashes, []);
});

test("edits and requests that break into the work on each example never crash the server", async () => {
  using server = new Conversation({ settings: { timeout: 2 } });
  let seed = 1;
  const below = (count: number) => (seed = (seed * 48271) % 2147483647) % count;
  const examples = fs.globSync(path.join(root, "grammar-spec/examples/*.{ixg,weq,hrs}"));
  let answers = 0;
  for (const file of examples) {
    const [textDocument, text] = [{ uri: pathToFileURL(file).href }, fs.readFileSync(file, "utf8")];
    const lines = text.split("\n");
    server.open(textDocument.uri, text);
    for (let turn = 0; turn < 6; turn++) {
      const position = { line: below(lines.length), character: below(2) * 9 };
      const range = { start: position, end: position };
      const requests = ["parikh/report", "textDocument/hover", "textDocument/codeAction", "textDocument/inlayHint"];
      const asked = requests.map((method) => server.request(method, { textDocument, position, range, context: { diagnostics: [] } }));
      await sleep(below(20));
      if (below(3) === 0) server.change(textDocument.uri, { text: lines.toSpliced(below(lines.length), 1).join("\n") });
      answers += (await Promise.all(asked)).filter((answer) => answer !== null).length;
    }
    server.close(textDocument.uri);
  }
  assert.deepEqual(server.crashes, []);
  assert.ok(examples.length > 20 && answers > 18 * examples.length, `${answers} answers`);
});

test("the time limit ends hard work, and the log has its phases", async () => {
  using server = new Conversation({ settings: { timeout: 0.3, log: true } });
  server.open(uri, hardGrammar());
  assert.equal((await server.status(uri)).state, "unknown");
  assert.match(server.diagnostics.get(uri)?.[0]?.message ?? "", /time/);
  assert.equal(server.log.filter((line) => /\] one\.ixg \(.*\) took/.test(line)).length, 1, server.log.join("\n"));
});

test("a grammar gets its lexer from the client, and follows a change to it", async () => {
  using folder = fs.mkdtempDisposableSync(path.join(os.tmpdir(), "parikh "));
  const lexer = (letter: string) => {
    fs.writeFileSync(path.join(folder.path, "Words.g4"), `lexer grammar Words;\nOPEN: '${letter}';\nCLOSE: 'b';\n`);
  };
  const grammar = pathToFileURL(path.join(folder.path, "Pairs.g4")).href;
  using server = new Conversation();
  const hasProblems = () => server.diagnostics.get(grammar)?.length !== 0;
  lexer("a");
  server.open(grammar, "parser grammar Pairs;\noptions { tokenVocab = Words; }\ns: 'a' s 'b' | ;\n// assert |w|_OPEN = |w|_CLOSE\n");
  await server.until(() => !hasProblems());
  assert.equal((await server.report(grammar, ({ state }) => state !== "working")).state, "holds");
  lexer("c");
  await server.until(hasProblems);
});

test("after a crash the request fails, and the new server has every edit and setting", async () => {
  using server = new Conversation({ spawn: fragile("textDocument/hover") });
  server.open(uri, `// 😀\r\n${balanced}`);
  server.change(uri, at(1, 5, 6, "c"), at(2, 11, 12, "c"), at(0, 3, 5, "x\ry"), at(1, 0, 0, "// "));
  server.notify("workspace/didChangeConfiguration", { settings: { degree: 3 } });
  assert.equal((await server.status(uri)).state, "holds");
  await assert.rejects(server.request("textDocument/hover", {}), /had to start again: poison/);
  server.change(uri, at(2, 9, 10, "b b"));
  assert.equal((await server.status(uri)).state, "violated");
  const report = await server.report(uri);
  assert.deepEqual([report.counterexamples[0]?.word, report.polynomials.degree, server.crashes], ["cbb", 3, ["poison"]]);
});

test("a text that always crashes is set aside until its next edit, and the others go on", async () => {
  using server = new Conversation({ spawn: fragile("poison") });
  server.open(other, balanced);
  await server.status(other);
  server.open(uri, `// poison\n${balanced}`);
  assert.match((await server.status(uri)).message, /stops on this text/);
  assert.equal((await server.report(other, ({ state }) => state !== "working")).state, "holds");
  server.change(uri, at(0, 3, 9, ""));
  assert.equal((await server.status(uri)).state, "holds");
  assert.equal(server.crashes.length, 2);
});

test("a position out of range means the nearest place", () => {
  assert.equal(changed("ab\r\ncd", at(0, 1, 9, "x")), "ax\r\ncd");
  assert.equal(changed("ab\rcd", at(7, 0, 1, "x")), "ab\rcdx");
  assert.equal(changed("ab\ncd", at(1, 2, 0, "x")), "ab\nx");
});
