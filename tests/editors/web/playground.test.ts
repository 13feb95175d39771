// The playground in Chromium, by the keyboard alone.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, afterEach, test } from "node:test";
import { counts, shows, textOf } from "../wait.ts";
import { hardGrammar, linkTo, Playground, root, startSite } from "./site.ts";

const site = await startSite();
after(() => site.stop());
afterEach(() => Promise.all(site.browser.contexts().map((context) => context.close())));

const balanced = "S -> a S b | ε\nassert |w|_a = |w|_b\n";
const welcome = fs.readFileSync(path.join(root, "editors/web/welcome.ixg"), "utf8");

async function opened(hash: string, state: string): Promise<Playground> {
  const own = await Playground.open(site, hash);
  await shows(own.state, state);
  return own;
}

test("a newcomer sees a proof, a counterexample and its repair, and can undo that", async () => {
  const own = await opened("", "violated");
  await shows(own.page.locator(".hint"), "✓ holds\n✗ violated by abcc");
  await counts(own.page.locator(".cm-lintRange-error").first(), 1);
  await shows(own.panel.locator(".suspects"), "writes one c too many");
  await shows(own.panel.locator("#proofs"), "By induction");
  await shows(own.panel.locator("#plot svg"), "|w|_a");

  await own.press("Control+.");
  await own.choose("Delete one c");
  await own.hasText(welcome.replace("c c C", "c C"));
  await shows(own.state, "holds");
  await counts(own.page.locator(".cm-lintRange"), 0);
  await own.press("Control+z");
  await shows(own.state, "violated");

  await own.panel.locator(".node", { hasText: "B[f] -> b B" }).press("Enter");
  await shows(own.page.locator(".cm-focused .cm-activeLine"), "B[f] -> b B");
  assert.deepEqual(own.faults, []);
});

test("typed text stays as typed, with completion, hover, renaming and formatting", async () => {
  const own = await opened("", "violated");
  await own.use("new");
  await own.type("mine\n");
  await shows(own.tabs, "mine.ixg");
  const typed = "Start -> a Start[f] | Rest\nRest[f] -> Rest b\nRest[] -> eps\nassert |w|_a = |w|_b\n";
  await own.type(typed);
  await own.hasText(typed);
  await shows(own.state, "holds");

  await own.type("Rest[f] -> Re");
  await shows(own.page.locator(".cm-tooltip-autocomplete"), "Rest");
  // The list takes no key in its first moments.
  await own.page.waitForTimeout(300);
  await own.press("ArrowDown", "Enter");
  await own.hasText(`${typed}Rest[f] -> Rest`);
  await shows(own.panel.locator(".word"), "a");
  await own.type(" ]");
  await shows(own.panel.locator(".errors"), "Line 5");
  await own.press("Shift+Home", "Delete", "Control+Home", "F1");
  await shows(own.page.locator(".cm-tooltip-hover"), "|w|_a = |w|_b");
  await own.press("Escape");
  await counts(own.page.locator(".cm-tooltip-hover"), 0);

  await own.press("F2");
  await own.type("S\n");
  await own.hasText(typed.replaceAll("Start", "S"));
  await own.press("Shift+Alt+F");
  await shows(own.editor, "Rest[]  ->");
  assert.deepEqual(own.faults, []);
});

test("the menu has the examples, and one that was not edited gives way to the next", async () => {
  const own = await opened("", "violated");
  await own.use("examples");
  await own.choose("locks.hrs");
  await shows(own.panel.locator("h1"), "locks.hrs");
  await own.type("/* mine */");
  await own.use("examples");
  await own.choose("commuting.weq");
  await shows(own.panel.locator("#hull"), "|X|_a = |X|_b");
  assert.equal(await textOf(own.tabs), "locks.hrs\ncommuting.weq");

  await own.press("ArrowDown", "Control+.");
  await own.choose("Open the indexed grammar");
  await shows(own.tabs, "commuting.solutions.ixg");
  await shows(own.state, "ready");
  assert.deepEqual(own.faults, []);
});

test("a file is opened in its encoding, saved with its line ends, and compared with others", async () => {
  const own = await opened("", "violated");
  const original = balanced.replaceAll("\n", "\r\n");
  await own.upload("open", "Übung 1.ixg", Buffer.from(`\ufeff${original}`, "utf16le"));
  await own.hasText(balanced);
  await shows(own.state, "holds");
  await own.type("// é\n");
  await counts(own.page.locator(".unsaved"), 1);
  const [download] = await Promise.all([own.page.waitForEvent("download"), own.press("Control+s")]);
  assert.match(download.suggestedFilename(), /\.ixg$|^download$/);
  assert.equal(fs.readFileSync(await download.path(), "utf8"), `// é\r\n${original}`);
  await counts(own.page.locator(".unsaved"), 0);

  await own.use("compare");
  await own.choose("prefixes.ixg");
  await shows(own.dialog, "misses the word abab");
  await own.press("Escape");
  await own.use("compare");
  const chooser = own.page.waitForEvent("filechooser");
  await own.choose("A file on this computer");
  await (await chooser).setFiles({ name: "model.bnf", mimeType: "", buffer: Buffer.from('<s> ::= "a" <s> "b" | ""\n') });
  await shows(own.dialog, "Holds. L = the model");
  await own.press("Escape");

  await own.upload("open", "script.smt2", Buffer.from("(check-sat)"));
  await shows(own.notices, "parikh solve");
  await counts(own.tabs, 2);
  assert.deepEqual(own.faults, []);
});

test("the work outlasts a reload, a link to the same name, a second window and a slip on Close", async () => {
  const own = await opened(linkTo("a.ixg", balanced), "holds");
  await own.type("// first\n");
  await own.page.reload();
  await own.hasText(`// first\n${balanced}`);
  await counts(own.tabs, 1);

  await own.page.goto(site.url + linkTo("a.ixg", "S -> a\n"));
  await own.hasText("S -> a\n");
  const second = new Playground(site, await own.page.context().newPage());
  await second.page.goto(site.url + linkTo("a.ixg", "S -> b\n"));
  await second.hasText("S -> b\n");
  await second.tabs.first().press("Enter");
  await second.type("// second\n");
  await shows(own.tabs, "a.ixg\na-2.ixg\na-3.ixg");
  await own.hasText("S -> a\n");
  await own.tabs.first().press("Enter");
  await own.hasText(`// second\n// first\n${balanced}`);

  await own.use("close");
  await shows(own.dialog, "not saved");
  await own.press("Enter");
  await counts(own.dialog, 0);
  await counts(own.tabs, 3);
  await own.press("Enter", "Shift+Tab", "Enter");
  await counts(own.tabs, 2);
  assert.deepEqual([...own.faults, ...second.faults], []);
});

test("a window that has missed another's edit does not write over it", async () => {
  const own = await opened(linkTo("a.ixg", balanced), "holds");
  // A window gets no event for its own writes, just as if it had been asleep.
  await own.page.evaluate(() => {
    for (const key of Object.keys(localStorage)) localStorage.setItem(key, localStorage.getItem(key)?.replace("a S b", "missed") ?? "");
  });
  await own.type("// mine\n");
  await own.hasText(`// mine\n${balanced}`);
  await own.page.reload();
  await own.tabs.filter({ hasText: "a-2.ixg" }).press("Enter");
  await own.hasText(balanced.replace("a S b", "missed"));
});

test("a link holds the whole text, and one that is cut short opens nothing", async () => {
  const text = `// +&#%25 😀 \t\n${balanced}`;
  const own = await opened(linkTo("a+b c.ixg", text), "holds");
  await own.use("share");
  const link = await own.dialog.locator("input").inputValue();

  const reader = await opened(new URL(link).hash, "holds");
  await reader.hasText(text);
  assert.equal(await textOf(reader.tabs), "a+b c.ixg");
  const unlucky = await opened(new URL(link).hash.slice(0, -3), "violated");
  await shows(unlucky.notices, "cut short");
  await unlucky.hasText(welcome);
});

test("a full storage is told, and the text can still be saved", async () => {
  const own = await opened(linkTo("a.ixg", balanced), "holds");
  await own.page.evaluate(() => {
    for (let size = 1 << 23; size > 0; size >>= 1) {
      try {
        localStorage.setItem(String(size), "x".repeat(size));
      } catch {
        // A smaller one may fit.
      }
    }
  });
  await own.type("// a comment that is too much\n");
  await shows(own.notices, "a reload would lose your edits to a.ixg");
  const [download] = await Promise.all([own.page.waitForEvent("download"), own.press("Control+s")]);
  assert.match(fs.readFileSync(await download.path(), "utf8"), /^\/\/ a comment that is too much\n/);
});

test("names that look like markup or links stay text", async () => {
  const letters = ["<img src=x>", "[a](http://example.invalid)", "`<b>`", "www.example.invalid"];
  const text = `S -> ${letters.map((letter) => `"${letter}"`).join(" ")}\nassert |w| = 0\n`;
  const own = await opened(linkTo("<img src=y>.ixg", text), "violated");
  const isText = async () => {
    assert.equal((await own.page.locator(":is(main, dialog) :is(a, b, img[src])").count()) + (await own.panel.locator("a, b, img").count()), 0);
  };
  await shows(own.panel.locator("#hull"), "<img src=x>");
  await shows(own.tabs, "<img src=y>");
  await own.press("F1");
  for (const letter of letters) await shows(own.page.locator(".cm-tooltip-hover"), letter);
  await isText();
  await own.press("Escape", "Control+.");
  await own.dialog.waitFor();
  await isText();
  assert.deepEqual(own.faults, []);
});

test("a phone shows all of it without scrolling sideways, and both themes apply", async () => {
  const own = await Playground.open(site, "#example=handles.hrs", { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
  await shows(own.panel.locator(".node"), "WithFile");
  const roots = [own.page.locator("html"), own.panel.locator("html")];
  const paper = () => Promise.all(roots.map((html) => html.evaluate((it) => getComputedStyle(it).backgroundColor)));
  for (const html of roots) assert.ok(await html.evaluate((it) => it.scrollWidth <= it.clientWidth));
  assert.deepEqual(await paper(), ["rgb(27, 29, 33)", "rgb(27, 29, 33)"]);
  await own.use("help");
  await own.dialog.getByLabel("Theme").selectOption("Light");
  await own.page.reload();
  await shows(own.panel.locator("h1"), "handles.hrs");
  assert.deepEqual(await paper(), ["rgb(255, 255, 255)", "rgb(255, 255, 255)"]);
});

for (const canPause of [true, false]) {
  test(`typing ends hard work, in a browser that ${canPause ? "can" : "cannot"} pause it`, async () => {
    const own = await Playground.blank(site);
    if (!canPause) await own.prepareWorker("delete WebAssembly.Suspending; delete WebAssembly.promising");
    await own.page.addInitScript(() => {
      localStorage.setItem("parikh.timeout", "600");
    });
    await own.page.goto(site.url + linkTo("hard.ixg", hardGrammar()));
    await shows(own.state, "working");
    await own.page.waitForTimeout(2000);
    await own.press("Control+a");
    await own.type(balanced);
    await own.hasText(balanced);
    await shows(own.state, "holds");
    assert.deepEqual([await textOf(own.notices), own.faults], ["", []]);
  });
}

test("a derivation that is deeper than the browser's stack gets its verdict", async () => {
  const own = await opened(linkTo("deep.ixg", hardGrammar(6)), "holds");
  assert.equal(await textOf(own.notices), "");
});

test("a worker that runs out of memory starts again, and no text is lost", async () => {
  const small = await startSite(["--js-flags=--wasm-max-mem-pages=1500"]);
  try {
    const own = await Playground.open(small, linkTo("hard.ixg", hardGrammar()));
    await shows(own.notices, "start again: it ran out of memory");
    await shows(own.page.locator("#message"), "stops on this text");
    await own.press("Control+End");
    await shows(own.editor, "Mod47r0[] -> ε");
    await own.press("Control+a");
    await own.type(balanced);
    await shows(own.state, "holds");
  } finally {
    await small.stop();
  }
});

test("without its server the page says so, and still edits", async () => {
  const own = await Playground.blank(site);
  await own.page.route("**/server-*", (route) => route.fulfill({ status: 404 }));
  await own.page.goto(site.url);
  await shows(own.notices, "cannot run: its download failed");
  await own.type("// still here\n");
  await own.page.reload();
  await own.hasText(`// still here\n${welcome}`);
});
