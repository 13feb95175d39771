// From a violation to its suspect, its repair and the proof.

import { after, test } from "node:test";
import { startHost } from "./host.ts";
import { counts, shows } from "../wait.ts";
import { Window } from "./window.ts";

const host = await startHost();
after(() => host.stop());

const blocks = `// As many a, b and c, in three blocks.
S    -> S[f] | A B C
A[f] -> a A
B[f] -> b B
C[f] -> c C
A[]  -> ε
B[]  -> ε
C[]  -> ε

assert |w|_a = |w|_c
assert |w|_a = |w|_b
`;

test("a slip is marked at its rule, mended with one key, and the proof is explained", async () => {
  const window = await Window.open(host, "copy.ixg");
  const { page, panel } = window;
  await window.create("blocks.ixg", blocks);
  await shows(window.status, "holds");
  await window.command("Parikh: Open Panel");
  await counts(panel.locator("#proofs article"), 2);

  await window.switchTo("blocks.ixg");
  await window.goTo(4, 9);
  await window.type("b ");
  await shows(window.status, "violated");
  await counts(page.locator(".squiggly-warning"), 1);
  await shows(panel.locator(".suspects"), "Line 4: B[f] -> b b B writes one b too many");
  await shows(await window.hover(), "writes one `b` too many");
  await page.keyboard.press("Escape");
  await window.goTo(11, 10);
  await page.keyboard.press("Control+.");
  await shows(page.locator(".action-widget"), "Delete one `b`");
  // This is the picture in the README.
  if (process.env.PARIKH_PICTURE) await page.screenshot({ path: process.env.PARIKH_PICTURE });

  await page.keyboard.press("Enter");
  await shows(window.status, "holds");
  await window.hasText(blocks);
  const line = "B[f] -> b B";
  await shows(panel.locator("#line-10 .table").last(), line);
  await window.goTo(11, 10);
  await shows(await window.hover(), line);
});
