// One VS Code window on its own copy of the fixtures, and the moves that a user makes in it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";
import type { Host } from "./host.ts";
import { eventually, patience, shows, textOf } from "../wait.ts";

export class Window {
  readonly page: Page;
  readonly folder: string;
  readonly status: Locator;
  readonly squiggles: Locator;
  readonly panel: FrameLocator;
  private file = "";
  private readonly host: Host;
  private readonly earlierLogs: string[];

  private constructor(host: Host, page: Page, folder: string) {
    this.host = host;
    this.earlierLogs = this.logFiles();
    this.page = page;
    this.folder = folder;
    this.status = page.locator('.statusbar-item[id="parikh.parikh.status"]');
    this.squiggles = page.locator(".squiggly-error");
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** The folder is new, so it is not trusted. */
  static async open(host: Host, file: string, workspaceSettings: object = {}): Promise<Window> {
    const folder = path.join(fs.mkdtempSync(path.join(host.scratch, "window-")), "examples");
    fs.cpSync(path.join(import.meta.dirname, "../fixtures"), folder, { recursive: true });
    const page = await host.browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(patience);
    const window = new Window(host, page, folder);
    window.configure(workspaceSettings);

    const url = new URL(host.url);
    url.searchParams.set("folder", folder);
    url.searchParams.set("payload", JSON.stringify([["openFile", `vscode-remote://${url.host}${folder}/${file}`]]));
    await page.goto(url.href);
    window.file = file;
    await window.status.waitFor();
    return window;
  }

  get editor(): Locator {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri$="/${this.file}"]`);
  }

  get lines(): Locator {
    return this.editor.locator(".view-line");
  }

  private logFiles(): string[] {
    return fs.globSync(path.join(this.host.scratch, "data/logs/**/Parikh.log"));
  }

  /** The log as VS Code has stored it. On a busy machine, its view of that can stay blank. */
  log(): string {
    const own = this.logFiles().filter((file) => !this.earlierLogs.includes(file));
    return own.map((file) => fs.readFileSync(file, "utf8")).join("");
  }

  configure(workspaceSettings: object): void {
    fs.mkdirSync(path.join(this.folder, ".vscode"), { recursive: true });
    fs.writeFileSync(path.join(this.folder, ".vscode/settings.json"), JSON.stringify(workspaceSettings));
  }

  /** Types into the quick input, and accepts the first entry once it reads `entry`. */
  private async pick(typed: string, entry: string): Promise<void> {
    const input = this.page.locator(".quick-input-widget input");
    const first = this.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: entry });
    // The list is fixed when it opens, and VS Code registers some commands late, so a miss opens it again.
    await eventually(async () => {
      if (await input.isVisible()) await input.press("Escape");
      // A click, because a focused webview passes keys on late.
      await this.page.locator(".command-center-center").click();
      await input.fill(typed, { timeout: 3000 });
      await first.waitFor({ timeout: 3000 });
    });
    await input.press("Enter");
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async switchTo(file: string): Promise<void> {
    await this.pick(file, file);
    this.file = file;
    await this.editor.waitFor();
  }

  /** Both numbers count from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.cursorIsOn(line);
  }

  async cursorIsOn(line: number): Promise<void> {
    await shows(this.page.locator('[id="status.editor.selection"]'), `Ln ${line},`);
  }

  /** Types key by key. Before a key that could accept a suggestion, it lets the suggestions come. */
  async type(text: string): Promise<void> {
    const keys: Record<string, string> = { "\n": "Enter", "\t": "Tab" };
    for (const key of text) {
      const named = keys[key];
      await sleep(named ? 500 : 30);
      await (named ? this.page.keyboard.press(named) : this.page.keyboard.type(key));
    }
  }

  /** The suggestions at the cursor, once asked for. */
  async suggestions(): Promise<Locator> {
    await this.page.keyboard.press("Control+Space");
    return this.editor.locator(".suggest-widget.visible .monaco-list-row");
  }

  async reload(): Promise<void> {
    // VS Code backs up unsaved text a second after its last change, and shows no sign of that.
    await this.page.waitForTimeout(4000);
    // With a file to open in its address, VS Code would not restore the editors.
    const url = new URL(this.page.url());
    url.searchParams.delete("payload");
    await this.page.evaluate((address) => {
      history.replaceState(null, "", address);
    }, url.href);
    await Promise.all([this.page.waitForEvent("load"), this.command("Developer: Reload Window")]);
  }

  async hover(): Promise<Locator> {
    await this.page.keyboard.press("Control+K");
    await this.page.keyboard.press("Control+I");
    return this.editor.locator(".monaco-hover:visible");
  }

  async rename(name: string): Promise<void> {
    await this.page.keyboard.press("F2");
    const input = this.page.locator(".rename-box input:focus");
    await input.fill(name);
    await input.press("Enter");
  }

  async codeAction(title: string): Promise<void> {
    const rows = this.page.locator(".action-widget .monaco-list-row");
    // Straight after an edit the verdict may still be pending, and with it the action.
    await eventually(async () => {
      if (await rows.first().isVisible()) await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+.");
      await rows.filter({ hasText: title }).first().waitFor({ timeout: 3000 });
    });
    // A layer over the list blocks the pointer until it moves, so the keys do the choosing.
    const focused = this.page.locator(".action-widget .monaco-list-row.focused");
    await eventually(async () => {
      const found = (await textOf(focused)).includes(title);
      if (!found) await this.page.keyboard.press("ArrowDown");
      assert.ok(found);
    });
    await this.page.keyboard.press("Enter");
  }

  /** The file on disk. */
  saved(): string {
    return fs.readFileSync(path.join(this.folder, this.file), "utf8");
  }

  /** Makes a file, and opens it. */
  async create(file: string, text = ""): Promise<void> {
    fs.writeFileSync(path.join(this.folder, file), text);
    await this.switchTo(file);
  }

  /** Saves until the file on disk holds `part`; on screen, hints are mixed into the text. */
  async hasText(part: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Control+S");
      const text = this.saved();
      assert.ok(text.includes(part), `expected “${part}” in:\n${text}`);
    });
  }

  async problems(): Promise<Locator> {
    await this.command("View: Focus Problems (Errors, Warnings, Infos)");
    return this.page.locator(".markers-panel .monaco-list-row");
  }

  async trust(): Promise<void> {
    await this.command("Workspaces: Manage Workspace Trust");
    await this.page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust$/ }).click();
    await this.page.locator('[id^="status.workspaceTrust"]').waitFor({ state: "hidden" });
    await this.switchTo(this.file);
  }
}
