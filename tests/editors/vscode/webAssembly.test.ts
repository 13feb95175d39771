// The extension with no native server: where VS Code has Node, and in the browser alone.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { counts, eventually, shows } from "../wait.ts";
import { startHost } from "./host.ts";
import { Window } from "./window.ts";

for (const kind of ["workspace", "web"]) {
  test(`as a ${kind} extension: verdict, hover, panel, repair, typing, comparison and restart`, async (context) => {
    const host = await startHost({ "remote.extensionKind": { "parikh.parikh": [kind] } });
    context.after(() => host.stop());
    const binaries = fs.globSync(path.join(host.scratch, "extensions/parikh.*/out/*/parikh"));
    assert.equal(binaries.length, 1);
    for (const binary of binaries) fs.rmSync(binary);

    const window = await Window.open(host, "copy.ixg");
    const { page } = window;
    await shows(window.status, "violated");
    await counts(window.squiggles, 1);
    await window.goTo(2, 1);
    await shows(await window.hover(), "|w|_a = 0 mod 2");
    await window.goTo(8, 10);
    await window.codeAction("Replace with ");
    await shows(window.status, "holds");
    await page.keyboard.press("Control+End");
    await window.type("assert |w| = 2\n");
    await shows(window.status, "violated");

    await window.command("Parikh: Restart Server");
    await window.command("Parikh: Open Panel");
    await shows(window.panel.locator("#counterexamples"), "|w| = 2 fails for ε");

    await window.switchTo("copy.ixg");
    await window.command("Parikh: Compare with File");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: "squares.ixg" }).click();
    await shows(page.locator(".editor-instance .view-lines"), "the model is squares.ixg");

    // Only an extension that runs beside the files has its log there.
    if (kind === "web") {
      await window.command("Parikh: Show Log");
      await shows(page.locator(".output-view"), "in the browser");
    } else {
      await eventually(() => {
        assert.equal(window.log().match(/Starting the server as WebAssembly/g)?.length, 2);
      });
    }
  });
}
