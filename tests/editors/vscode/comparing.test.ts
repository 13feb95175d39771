// Is it the language that was meant, and is it that of another file?

import { after, test } from "node:test";
import { startHost } from "./host.ts";
import { shows } from "../wait.ts";
import { Window } from "./window.ts";

const host = await startHost();
after(() => host.stop());

test("a set gets its missing word, and a grammar is compared with another file", async () => {
  const window = await Window.open(host, "copy.ixg");
  const { page } = window;
  await window.create("meant.ixg", "S -> a S b | a b\nassert L = { a^n b^n }\n");
  await shows(window.status, "violated");
  await window.goTo(2, 8);
  await shows(await window.hover(), "missing word");
  await page.keyboard.press("Escape");

  await window.command("Parikh: Compare with Last Commit");
  await shows(page.locator(".notifications-toasts"), "trusted workspace");

  await window.command("Parikh: Compare with File");
  await shows(page.locator(".quick-input-list"), "copy.ixg");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "copy.ixg" }).click();
  await shows(page.locator(".editor-instance .view-lines"), "the model is copy.ixg");
  await shows(page.locator(".editor-instance .view-lines"), "misses the word ε");
});
