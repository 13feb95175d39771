// A VS Code server with the built .vsix installed, and a browser to see it with.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium, type Browser } from "playwright-core";
import { environment, eventually } from "../wait.ts";

const quietSettings = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.editor.useModal": "off",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export interface Host {
  url: URL;
  browser: Browser;
  scratch: string;
  stop(): Promise<void>;
}

export async function startHost(settings: object = {}): Promise<Host> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "vscode-"));
  fs.mkdirSync(path.join(scratch, "data/User"), { recursive: true });
  fs.writeFileSync(path.join(scratch, "data/User/settings.json"), JSON.stringify({ ...quietSettings, ...settings }));
  fs.writeFileSync(path.join(scratch, "config.yaml"), "auth: none\n");

  const options = { cwd: scratch, env: { PATH: process.env.PATH, HOME: scratch, EXTENSIONS_GALLERY: "{}" } };
  const command = [
    path.join(environment("CODE_SERVER"), "out/node/entry.js"),
    `--config=${scratch}/config.yaml`,
    `--user-data-dir=${scratch}/data`,
    `--extensions-dir=${scratch}/extensions`,
  ];
  execFileSync(process.execPath, [...command, "--install-extension", environment("PARIKH_VSIX")], options);

  const disabled = ["telemetry", "update-check", "getting-started-override", "proxy"].map((x) => `--disable-${x}`);
  // A process group of its own lets its extension hosts be stopped with it.
  const server = spawn(process.execPath, [...command, "--bind-addr=127.0.0.1:0", ...disabled], {
    ...options,
    detached: true,
  });
  const exited = once(server, "exit");
  const kill = () => {
    if (server.pid && server.exitCode === null && !server.killed) {
      process.kill(-server.pid, "SIGKILL");
      server.kill();
    }
  };
  process.once("exit", kill);
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk: Buffer) => (output += String(chunk)));

  try {
    let address = "";
    await eventually(() => {
      address = /listening on (http:\S+)/.exec(output)?.[1] ?? "";
      if (!address) throw new Error(`VS Code did not start:\n${output}`);
    });
    const browser = await chromium.launch({
      executablePath: "/usr/bin/chromium",
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
    const stop = async () => {
      await browser.close();
      kill();
      await exited;
    };
    return { url: new URL(address), browser, scratch, stop };
  } catch (error) {
    kill();
    throw error;
  }
}
