// Takes a screenshot of each state of the playground, at both widths and in both themes.
//
//   node tests/editors/web/pictures.ts FOLDER

import path from "node:path";
import { shows } from "../wait.ts";
import { hardGrammar, linkTo, Playground, startSite } from "./site.ts";

const site = await startSite(["--js-flags=--wasm-max-mem-pages=3000"]);
const screens = {
  wide: { viewport: { width: 1280, height: 720 } },
  phone: { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true },
};

for (const [screen, options] of Object.entries(screens)) {
  for (const colorScheme of ["light", "dark"] as const) {
    const own = await Playground.blank(site, { ...options, colorScheme });
    const { page } = own;
    let count = 0;
    const take = async (state: string) => {
      await page.waitForTimeout(500);
      const name = `${String(++count).padStart(2, "0")}-${state}-${screen}-${colorScheme}.png`;
      await page.screenshot({ path: path.join(process.argv[2] ?? ".", name) });
    };
    const press = async (id: string, state: string) => {
      await page.locator(`#${id}`).click();
      await take(state);
    };
    const show = async (hash: string, state: string, picture = state) => {
      await page.goto(site.url + hash);
      await shows(own.state, state);
      await take(picture);
    };

    const download = Promise.withResolvers<undefined>();
    await page.route("**/server-*", (route) => download.promise.then(() => route.continue()));
    await page.goto(site.url, { waitUntil: "domcontentloaded" });
    await take("loading");
    download.resolve(undefined);
    await shows(own.panel.locator(".suspects"), "Quick fix");
    await take("violated");
    await press("fix", "repairs");
    await own.press("Enter");
    await shows(own.state, "holds");
    await take("holds");
    await own.press("Control+Home", "ArrowDown", "ArrowDown", "ArrowDown");
    await page.locator(".name-type").first().click();
    await press("details", "hover");
    await own.press("Control+End");
    await own.type("assert |w|_");
    await take("completion");
    await own.press("Escape");
    await page.locator(".name-type").first().click();
    await own.press("F2");
    await take("error");
    await own.press("Escape");
    for (const id of ["examples", "new", "share", "help", "close"]) {
      await press(id, id);
      await own.press("Escape");
    }
    await show("#example=conjugates.weq", "violated", "equations");
    await show("#example=handles.hrs", "violated", "scheme");
    await show("#example=squares.ixg", "holds", "plot");
    await own.panel.locator("#proofs summary").click();
    await own.panel.locator("#plot svg").first().scrollIntoViewIfNeeded();
    await take("panel");
    await press("compare", "compare");
    await own.choose("three_blocks");
    await shows(own.dialog, "the model is");
    await take("comparison");
    await own.press("Escape");
    await show(linkTo("hard.ixg", hardGrammar()), "working");
    await shows(own.state, "unknown");
    await take("out-of-memory");
    await page.context().close();
  }
}
await site.stop();
