// Builds dist/parikh.vsix, which runs on every platform: it has the server as WebAssembly, and native servers for some.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installDependencies, notices } from "./bundle.mjs";
import { givenPath, root, targetFolder, webAssembly } from "./rust.mjs";

const here = path.join(root, "editors/vscode");
const out = path.join(here, "out");

/** @param {string} platform as in "linux-x64" */
function executable(platform) {
  return platform.startsWith("win32") ? "parikh.exe" : "parikh";
}

/** @returns {[platform: string, binary: string][]} */
function nativeServers() {
  const folder = givenPath("PARIKH_SERVERS");
  if (folder) return fs.readdirSync(folder).map((platform) => [platform, path.join(folder, platform, executable(platform))]);
  const platform = `${process.platform}-${process.arch}`;
  const given = givenPath("PARIKH_BIN");
  if (given) return [[platform, given]];
  execFileSync("cargo", ["build", "--release", "--locked", "--target-dir", targetFolder], { cwd: root, stdio: "inherit" });
  return [[platform, path.join(targetFolder, "release", executable(platform))]];
}

async function bundle() {
  const { build } = await import("esbuild");
  const common = { absWorkingDir: here, outdir: out, bundle: true, minify: true, target: "es2022" };
  const entryPoints = { panel: "webview/main.ts", style: "webview/style.css", browserWorker: "wasm/browserWorker.ts" };
  await build({ ...common, entryPoints });
  const extension = { ...common, external: ["vscode"], format: /** @type {const} */ ("cjs"), metafile: /** @type {const} */ (true) };
  const results = [
    await build({ ...extension, entryPoints: { node: "src/node.ts", nodeWorker: "wasm/nodeWorker.ts" }, platform: "node" }),
    await build({ ...extension, entryPoints: { browser: "src/browser.ts" }, platform: "browser" }),
  ];
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  fs.writeFileSync(path.join(out, "third-party-notices.txt"), notices(here, inputs));
}

const servers = nativeServers().map(([platform, from]) => ({ from, to: path.join(out, platform, executable(platform)) }));
servers.push({ from: webAssembly(), to: path.join(out, "parikh.wasm") });
for (const { from } of servers) {
  if (!fs.statSync(from, { throwIfNoEntry: false })?.isFile()) {
    console.error(`error: there is no server at ${from}`);
    process.exit(2);
  }
}
installDependencies(here);
fs.rmSync(out, { recursive: true, force: true });
await bundle();
for (const { from, to } of servers) {
  fs.cpSync(from, to, { dereference: true });
  // A binary that has come through a workflow's artifact has lost its mode.
  fs.chmodSync(to, 0o755);
}
fs.copyFileSync(path.join(root, "LICENSE"), path.join(here, "LICENSE"));
fs.mkdirSync(path.join(root, "dist"), { recursive: true });

const { createVSIX } = await import("@vscode/vsce");
await createVSIX({ cwd: here, packagePath: path.join(root, "dist/parikh.vsix"), dependencies: false, allowMissingRepository: true });
