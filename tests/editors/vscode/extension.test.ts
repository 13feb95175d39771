import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, afterEach, test } from "node:test";
import { startHost } from "./host.ts";
import { counts, environment, eventually, shows, textOf } from "../wait.ts";
import { Window } from "./window.ts";

const host = await startHost();
after(() => host.stop());
afterEach(() => Promise.all(host.browser.contexts().map((context) => context.close())));

test("a grammar: violation, hover, rename, code action, violation gone", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.status, "violated");
  await counts(window.squiggles, 1);
  await shows(await window.problems(), "L violates |w|_a = |w|_b: ");

  await window.goTo(2, 1);
  await shows(await window.hover(), "|w|_a = 0 mod 2");

  await window.goTo(3, 1);
  await window.rename("V");
  await window.hasText("S    -> S[f] | S[g] | V V\nV[f] -> V a\nV[g] -> V b\nV[]  -> ε");
  await shows(window.status, "violated");

  await window.goTo(8, 10);
  await window.codeAction("Replace with ");
  await shows(window.status, "holds");
  await counts(window.squiggles, 0);
});

test("an equation: violation, hover, rename, code action, violation gone", async () => {
  const window = await Window.open(host, "conjugate.weq");
  await shows(window.status, "violated");
  await counts(window.squiggles, 1);
  const problems = await window.problems();
  await shows(problems, "a solution violates |X|_a = |X|_b: X = a");

  await window.goTo(2, 3);
  await shows(await window.hover(), "|X|_a = |X|_b + 1");

  await window.rename("Y");
  await window.hasText("abY = Yba\n\nassert |Y|_a = |Y|_b");
  await shows(problems, "Y = a");

  await window.goTo(4, 10);
  await window.codeAction("Replace with ");
  await window.hasText("assert |Y|_a = |Y|_b + 1");
  await shows(window.status, "holds");
  await counts(window.squiggles, 0);
});

test("the grammar of the solutions keeps its edits over a restart and a reload", async () => {
  const window = await Window.open(host, "conjugate.weq");
  await shows(window.status, "violated");
  await window.goTo(2, 3);
  await window.codeAction("Open the indexed grammar");
  await shows(window.status, "ready");
  const untitled = window.page.locator('.editor-instance .monaco-editor[data-uri^="untitled:"] .view-line');
  await shows(untitled, "start Solutions");
  await window.page.keyboard.press("Control+End");
  await window.type("assert |w|_a = |w|_b + 1");
  await shows(window.status, "holds");

  await window.command("Parikh: Restart Server");
  await window.reload();
  await shows(untitled, "assert |w|_a = |w|_b + 1");
  await shows(window.status, "holds");
});

test("a yacc file with an assertion gets its verdict, and is left alone once that is gone", async () => {
  const window = await Window.open(host, "blocks.y");
  await shows(window.status, "violated");
  await counts(window.squiggles, 1);
  await shows(await window.problems(), "L violates |w|_BEGIN = |w|_NAME: BEGIN END has");

  await window.goTo(3, 1);
  await shows(await window.hover(), "|w|_BEGIN = |w|_END");

  await window.goTo(5, 1);
  await window.page.keyboard.press("Shift+End");
  await window.page.keyboard.press("Delete");
  await counts(window.squiggles, 0);
  await window.status.waitFor({ state: "hidden" });
});

test("a GBNF file gets its verdict once a claim is typed, and a quick fix mends its rule", async () => {
  const window = await Window.open(host, "copy.ixg");
  await window.create("calls.gbnf", 'root ::= [a-c]+ | "(" root ")" ")"\n');
  await window.goTo(2, 1);
  await window.type('# assert |w|_"(" = |w|_")"');
  await shows(window.status, "violated");
  await window.codeAction('Delete one `")"`');
  await shows(window.status, "holds");
  await window.hasText('root ::= [a-c]+ | "(" root ")"\n');
});

test("a scheme: violation, hover with a type, rename, and its calls in the panel", async () => {
  const window = await Window.open(host, "leak.hrs");
  await shows(window.status, "violated");
  await window.goTo(3, 1);
  await shows(await window.hover(), "Use : (o -> o) -> o -> o");
  await window.rename("Borrow");
  await window.hasText("S -> Borrow Skip done.");
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("#hull li"), "|w|_done = |w|_open = 1");
  await shows(window.panel.locator(".node"), "Borrow Skip done");
});

test("the panel lists a polynomial equation, and names its curve", async () => {
  const window = await Window.open(host, "squares.ixg");
  await shows(window.status, "ready");
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("#polynomials li"), "|w|_b = |w|_a^2");
  await shows(window.panel.locator("#plot svg"), "|w|_b = |w|_a^2");
});

test("the panel has the families of an equation, lists more solutions, and draws their graph", async () => {
  const window = await Window.open(host, "conjugate.weq");
  await shows(window.status, "violated");
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("#solutions pre"), "X = (ab)^n a");
  await shows(window.panel.locator("#graph svg"), "X ↦ aX");
  for (const count of [10, 20]) {
    await window.panel.locator("#more-solutions").click();
    assert.equal(await window.panel.locator("#solution-list li").count(), count);
  }
});

test("ranges are right after ε, → and an emoji", async () => {
  const window = await Window.open(host, "unicode.ixg");
  await shows(window.status, "violated");
  await window.goTo(2, 14);
  await window.rename("R");
  await window.hasText('S → ε | "😀" R\nR → a');

  await window.page.keyboard.press("End");
  await window.page.keyboard.insertText(" Q");
  await shows(await window.problems(), "[Ln 2, Col 16]");
});

test("the panel plots, follows the active file, and leads from a node to its rule", async () => {
  const window = await Window.open(host, "copy.ixg");
  const { panel } = window;
  await shows(window.status, "violated");
  await window.command("Parikh: Open Panel");
  await shows(panel.locator("#hull li"), "|w|_a = 0 mod 2");
  await shows(panel.locator("#closure .progress"), "exact");

  const plot = panel.locator("#plot svg").first();
  const before = await plot.innerHTML();
  await panel.locator("#axis-0").selectOption("|w|_b");
  await eventually(async () => {
    assert.equal(await panel.locator("#axis-1").inputValue(), "|w|_a");
    assert.notEqual(await plot.innerHTML(), before);
  });

  // The two copies stand side by side, under the one node that makes them.
  const leaves = panel.locator(".node", { hasText: "-> ε" });
  await counts(leaves, 2);
  const [left, right] = await Promise.all([leaves.first().boundingBox(), leaves.last().boundingBox()]);
  assert.ok(left && right && left.y === right.y && left.x + left.width < right.x);
  await leaves.last().click();
  await window.cursorIsOn(5);

  // A syntax error keeps the last result, marked as stale.
  await window.page.keyboard.press("End");
  await window.page.keyboard.insertText(" ]");
  await shows(panel.locator(".state"), "error");
  await shows(panel.locator("main.stale #hull"), "|w|_a = 0 mod 2");
  await window.page.keyboard.press("Backspace");
  await counts(panel.locator("main.stale"), 0);

  await window.switchTo("conjugate.weq");
  await shows(panel.locator("h1"), "conjugate.weq");
  await shows(panel.locator("#hull li"), "|X|_a = |X|_b + 1");
  await shows(panel.locator(".word"), "X = a");

  // Names that look like markup stay text.
  await window.switchTo("markup.ixg");
  for (const part of ["#plot svg", "#hull", ".word", ".node", "select"]) await shows(panel.locator(part), "<img src=x>");
  assert.equal(await panel.locator("img, b").count(), 0);
});

test("the action that shows a derivation opens the panel, where no inline script runs", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.status, "violated");
  await window.goTo(8, 10);
  await window.codeAction("derivation");
  await shows(window.panel.locator("#line-7 .node"), "U[");

  const ran = await window.panel.locator("body").evaluate((body) => {
    const script = document.createElement("script");
    script.textContent = "document.body.dataset.ran = 'yes'";
    body.append(script);
    return body.dataset.ran;
  });
  assert.equal(ran, undefined);
});

test("settings apply without a restart, and the server restarts on command", async () => {
  const window = await Window.open(host, "copy.ixg");
  const lenses = window.editor.locator(".codelens-decoration");
  await shows(window.lines, "violated");
  await lenses.first().waitFor();

  window.configure({ "parikh.inlayHints": false, "parikh.codeLens": false });
  await counts(window.lines.filter({ hasText: "violated" }), 0);
  await counts(lenses, 0);

  await window.command("Parikh: Restart Server");
  await eventually(() => {
    assert.equal(window.log().match(/Starting/g)?.length, 2);
  });
  await window.switchTo("conjugate.weq");
  await shows(window.status, "violated");
  assert.doesNotMatch(await textOf(window.lines), /violated/);
});

test("the log has the phases once its setting is on", async () => {
  const window = await Window.open(host, "copy.ixg");
  await shows(window.lines, "violated");
  window.configure({ "parikh.log": true, "parikh.inlayHints": false });
  await counts(window.lines.filter({ hasText: "violated" }), 0);
  await window.switchTo("conjugate.weq");
  await shows(window.status, "violated");
  await eventually(async () => {
    await window.command("Parikh: Show Log");
    await window.page.locator(".output-view").waitFor({ timeout: 5000 });
  });
  await eventually(() => {
    assert.match(window.log(), /conjugate\.weq > /);
  });
});

test("only a trusted workspace chooses the binary, and a missing one is explained", async () => {
  const marker = path.join(host.scratch, "wrapper-ran");
  const wrapper = path.join(host.scratch, "wrapper");
  const script = `#!/bin/sh\ntouch "$HOME/wrapper-ran"\nexec "$HOME/other-parikh" "$@"\n`;
  fs.writeFileSync(wrapper, script, { mode: 0o755 });
  fs.symlinkSync(environment("PARIKH_BIN"), path.join(host.scratch, "other-parikh"));

  const window = await Window.open(host, "copy.ixg", { "parikh.server.path": wrapper });
  await shows(window.status, "violated");
  assert.ok(!fs.existsSync(marker), "the untrusted workspace's binary ran");

  await window.trust();
  await eventually(() => {
    assert.ok(fs.existsSync(marker), "the trusted workspace's binary did not run");
  });
  await shows(window.status, "violated");

  window.configure({ "parikh.server.path": "/no/such/parikh" });
  await shows(window.status, "stopped");
  await shows(window.page.locator(".notifications-toasts"), "/no/such/parikh was not found. Correct parikh.server.path");

  window.configure({});
  await shows(window.status, "violated");
});
