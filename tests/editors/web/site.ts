// The built playground on a port of its own, a browser, and the moves that a user makes there.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { chromium, type Browser, type BrowserContextOptions, type FrameLocator, type Locator, type Page } from "playwright-core";
import { eventually, patience, shows } from "../wait.ts";

export const root = path.resolve(import.meta.dirname, "../../..");
const types: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export interface Site {
  url: string;
  browser: Browser;
  /** The bytes that have been served. */
  served: number;
  stop(): Promise<void>;
}

/** As a plain static host does: below a folder, with no compression and no special headers. */
export async function startSite(flags: string[] = []): Promise<Site> {
  const server = http.createServer(({ url = "" }, response) => {
    const name = /^\/course\/parikh\/([\w.-]*)$/.exec(url)?.[1];
    const file = path.join(root, "dist/web", name === "" ? "index.html" : (name ?? "none"));
    if (!fs.existsSync(file)) return void response.writeHead(404).end();
    site.served += fs.statSync(file).size;
    response.writeHead(200, { "Content-Type": types[path.extname(file)] ?? "application/octet-stream" });
    fs.createReadStream(file).pipe(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", ...flags],
  });
  const site: Site = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/parikh/`,
    browser,
    served: 0,
    async stop() {
      await browser.close();
      server.close();
    },
  };
  return site;
}

export function linkTo(name: string, text: string): string {
  return `#name=${encodeURIComponent(name)}&text=${encodeURIComponent(text)}`;
}

export class Playground {
  readonly page: Page;
  readonly state: Locator;
  readonly editor: Locator;
  readonly tabs: Locator;
  readonly dialog: Locator;
  readonly notices: Locator;
  readonly panel: FrameLocator;
  /** Uncaught errors, breaches of the page's policy, and requests to another host. */
  readonly faults: string[] = [];

  constructor(site: Site, page: Page) {
    this.page = page;
    this.state = page.locator("#state");
    this.editor = page.locator(".cm-content");
    this.tabs = page.locator("#files button");
    this.dialog = page.locator("dialog[open]");
    this.notices = page.locator("#notices");
    this.panel = page.frameLocator("#panel");
    page.setDefaultTimeout(patience);
    page.on("pageerror", (error) => this.faults.push(String(error)));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(new URL(site.url).origin) || this.faults.push(request.url()));
  }

  /** In a browser profile of its own. Nothing is loaded yet. */
  static async blank(site: Site, options: BrowserContextOptions = {}): Promise<Playground> {
    const context = await site.browser.newContext({ viewport: { width: 1280, height: 760 }, ...options });
    return new Playground(site, await context.newPage());
  }

  static async open(site: Site, hash = "", options: BrowserContextOptions = {}): Promise<Playground> {
    const playground = await Playground.blank(site, options);
    await playground.page.goto(site.url + hash);
    return playground;
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: 15 });
  }

  /** Presses a button without the pointer. */
  async use(id: string): Promise<void> {
    const button = this.page.locator(`#${id}:focus`);
    for (let stops = 0; (await button.count()) === 0; stops++) {
      assert.ok(stops < 40, `Tab does not reach ${id}`);
      await this.press(["fix", "details"].includes(id) ? "Tab" : "Shift+Tab");
    }
    await this.press("Enter");
  }

  /** Picks from the open list, by the keys. */
  async choose(label: string): Promise<void> {
    await shows(this.dialog, label);
    const entries = await this.dialog.locator(".choice").allTextContents();
    await this.press(...Array<string>(entries.findIndex((entry) => entry.startsWith(label))).fill("ArrowDown"));
    await this.press("Enter");
  }

  /** What the editor shows, without the hints. */
  text(): Promise<string> {
    return this.editor.evaluate((content) => {
      const copy = content.cloneNode(true) as Element;
      for (const extra of copy.querySelectorAll(".hint, .cm-placeholder")) extra.remove();
      return Array.from(copy.querySelectorAll(".cm-line"), (line) => line.textContent).join("\n");
    });
  }

  async hasText(expected: string): Promise<void> {
    await eventually(async () => {
      assert.equal(await this.text(), expected);
    });
  }

  async upload(id: string, name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.use(id);
    await (await chooser).setFiles({ name, mimeType: "", buffer });
  }

  /** Runs a script in the worker before its own. */
  async prepareWorker(script: string): Promise<void> {
    await this.page.route("**/worker-*.js", async (route) => {
      const own = fs.readFileSync(path.join(root, "dist/web", path.basename(route.request().url())), "utf8");
      await route.fulfill({ contentType: "text/javascript", body: `${script};${own}` });
    });
  }
}

/** Its one word is found only after exponentially many contexts, which take more time and memory than there is. */
export function hardGrammar(count = 15): string {
  const primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47].slice(0, count);
  const cycle = (p: number) => Array.from({ length: p }, (_, r) => `Mod${p}r${r}[f] -> Mod${p}r${(r + 1) % p}\n`).join("");
  const rules = primes.map((p) => `${cycle(p)}Mod${p}r0[] -> ε\n`).join("");
  return `Start -> Grow[f]\nGrow -> Grow[f] | a ${primes.map((p) => `Mod${p}r0`).join(" ")}\n${rules}assert |w|_a = 1\n`;
}
