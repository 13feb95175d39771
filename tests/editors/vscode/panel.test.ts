// The panel, where it has to follow the file and the window.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, afterEach, test } from "node:test";
import { startHost } from "./host.ts";
import { counts, eventually, shows, textOf } from "../wait.ts";
import { Window } from "./window.ts";

const host = await startHost();
after(() => host.stop());
afterEach(() => Promise.all(host.browser.contexts().map((context) => context.close())));

test("it takes up a yacc file that gets its first assertion, and says when that is gone", async () => {
  const window = await Window.open(host, "copy.ixg");
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("h1"), "copy.ixg");
  await window.create("plain.y");
  await window.page.keyboard.insertText("%token A\n%%\nlist: A | list A;\n");
  await window.type("// assert |w|_A = 1");
  await shows(window.panel.locator("h1"), "plain.y");
  await shows(window.panel.locator(".word"), "AA");

  await window.page.keyboard.press("Shift+Home");
  await window.page.keyboard.press("Delete");
  await shows(window.panel.locator("header"), "plain.y has no assertion");
});

test("it keeps its axes over a reload, and names each error", async () => {
  const window = await Window.open(host, "copy.ixg");
  const { panel } = window;
  await window.command("Parikh: Open Panel");
  await panel.locator("#axis-0").selectOption("|w|_b");
  await shows(panel.locator("#plot title"), "|w|_a against |w|_b");
  await window.reload();
  await shows(panel.locator("#plot title"), "|w|_a against |w|_b");

  await window.switchTo("copy.ixg");
  await window.goTo(3, 12);
  await window.type(" Q");
  await shows(panel.locator(".errors"), "Line 3: `Q`");
  await window.goTo(1, 1);
  await panel.locator(".errors .link").click();
  await window.cursorIsOn(3);
});

test("it decides the points of the plot without being asked again", async () => {
  const window = await Window.open(host, "squares.ixg");
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("#closure .progress"), "exact");
  await shows(window.panel.locator("#plot svg"), "real words");
  await counts(window.panel.locator("#plot text", { hasText: "?" }), 0);
});

test("every node of a wide tree stays in sight, however narrow the panel is", async () => {
  const window = await Window.open(host, "copy.ixg");
  await window.create("wide.ixg", "S -> T T T\nT -> U U U\nU -> a\nassert |w| = 0\n");
  await window.command("Parikh: Open Panel");
  await counts(window.panel.locator(".node"), 13);
  for (const [width, lists] of [[700, 1], [2400, 0], [900, 1]] as const) {
    await window.page.setViewportSize({ width, height: 800 });
    await counts(window.panel.locator(".tree.list"), lists);
    const hidden = await window.panel.locator(".node").evaluateAll((nodes) =>
      nodes.map((node) => node.getBoundingClientRect()).filter(({ left, right }) => left < 0 || right > innerWidth),
    );
    assert.deepEqual(hidden, []);
  }
});

test("a scheme without leaves has its counterexample first, and no empty plot", async () => {
  const window = await Window.open(host, "copy.ixg");
  const example = path.join(import.meta.dirname, "../../../grammar-spec/examples/locks.hrs");
  await window.create("locks.hrs", fs.readFileSync(example, "utf8"));
  await window.command("Parikh: Open Panel");
  await shows(window.panel.locator("details").first(), "Counterexamples");
  await eventually(async () => {
    assert.match(await textOf(window.panel.locator("#hull")), /No path ends in a leaf/);
  });
  assert.doesNotMatch(await textOf(window.panel.locator("body")), /no word|Plot/);
});
