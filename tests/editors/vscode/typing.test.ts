// Whole files, typed key by key with the suggestions showing.

import assert from "node:assert/strict";
import { after, afterEach, test } from "node:test";
import { startHost } from "./host.ts";
import { counts, eventually, shows, textOf } from "../wait.ts";
import { Window } from "./window.ts";

const host = await startHost({ "editor.insertSpaces": false });
after(() => host.stop());
afterEach(() => Promise.all(host.browser.contexts().map((context) => context.close())));

/** Lines end in a letter that is also a nonterminal, a keyword's start, or an open bracket. */
const files = {
  "typed.ixg": `S -> A B C | ( S
A -> a
B -> b\t// a tab
C -> c | S[f] | C
S[f] -> s
counter n {
start p
final p
p -> p on a add 1
}
assert |w|_a = |w|_b
`,
  "typed.weq": "alphabet a b x\nXx = xX\nY = a\nZ = Ya\nX in (x)*\nassert |Z|_a = 2\n",
  "typed.hrs": "%BEGING\nS -> F\nc.\nF cell -> br\ncell (F cell).\n%ENDG\n/* assert |w|_c = 1 */\n",
};

test("typed text stays as it was typed", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.status, "violated");
  for (const [file, text] of Object.entries(files)) {
    await window.create(file);
    await window.type(text);
    await eventually(async () => {
      await window.page.keyboard.press("Control+S");
      // The editor indents the lines of a counter.
      assert.equal(window.saved().replaceAll(/^\s+/gm, ""), text);
    });
  }
});

test("a snippet is offered only where a statement can begin, and Tab takes it", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.status, "violated");
  await window.create("snippets.ixg");
  await window.type("S -> p");
  const inRule = await window.suggestions();
  await shows(inRule, "p");
  assert.doesNotMatch(await textOf(inRule), /push|pop|positions/);

  await window.type("\npus");
  await window.page.keyboard.press("Escape");
  const first = await window.suggestions();
  await shows(first, "a rule that pushes");
  await counts(first, 1);
  await window.page.keyboard.press("Tab");
  await window.hasText("S -> p\nS -> T[f]");
});

test("a doubt has no verdict until a reading is chosen", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.status, "violated");
  for (const [fix, verdict] of Object.entries({ "Read the rules as EBNF": "violated", "Keep this reading": "holds" })) {
    await window.create(`${verdict}.ixg`);
    await window.type("S -> a* b\nassert |w|_a = 1\n");
    await shows(window.status, "error");
    await shows(window.lines, "not checked");
    await window.goTo(1, 7);
    await shows(await window.hover(), "could be a letter, or an operator");
    await window.codeAction(fix);
    await shows(window.status, verdict);
    await shows(window.lines, verdict);
  }
});
