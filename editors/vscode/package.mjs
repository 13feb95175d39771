// Builds dist/parikh.vsix, for this platform, with the server inside.

import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const here = import.meta.dirname;
const root = path.resolve(here, "../..");
const out = path.join(here, "out");
const executable = process.platform === "win32" ? "parikh.exe" : "parikh";

function installDependencies() {
  const installed = fs.statSync(path.join(here, "node_modules/.package-lock.json"), { throwIfNoEntry: false });
  if (!installed || installed.mtimeMs < fs.statSync(path.join(here, "package-lock.json")).mtimeMs) {
    execSync("npm ci --ignore-scripts --no-audit --no-fund", { cwd: here, stdio: "inherit" });
  }
}

function serverBinary() {
  const { PARIKH_BIN, INIT_CWD, CARGO_TARGET_DIR } = process.env;
  if (PARIKH_BIN) {
    // npm changes folder; INIT_CWD is where the command was typed.
    return path.resolve(INIT_CWD ?? ".", PARIKH_BIN);
  }
  const target = path.resolve(root, CARGO_TARGET_DIR ?? "target");
  execFileSync("cargo", ["build", "--release", "--locked", "--target-dir", target], { cwd: root, stdio: "inherit" });
  return path.join(target, "release", executable);
}

/** The licences of the packages that the bundle holds. @param {string[]} inputs */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const licence = fs.readdirSync(path.join(here, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(here, folder, licence), "utf8")}`;
  });
  return texts.join("\n\n");
}

async function bundle() {
  const { build } = await import("esbuild");
  const common = { absWorkingDir: here, outdir: out, bundle: true, minify: true, target: "es2022" };
  await build({ ...common, entryPoints: { panel: "webview/main.ts", style: "webview/style.css" } });
  const { metafile } = await build({
    ...common,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    external: ["vscode"],
    metafile: true,
  });
  fs.writeFileSync(path.join(out, "third-party-notices.txt"), notices(Object.keys(metafile.inputs)));
}

const server = serverBinary();
if (!fs.statSync(server, { throwIfNoEntry: false })?.isFile()) {
  console.error(`error: there is no server binary at ${server}`);
  process.exit(2);
}
installDependencies();
fs.rmSync(out, { recursive: true, force: true });
await bundle();
fs.copyFileSync(server, path.join(out, executable));
fs.copyFileSync(path.join(root, "LICENSE"), path.join(here, "LICENSE"));
fs.mkdirSync(path.join(root, "dist"), { recursive: true });

const { createVSIX } = await import("@vscode/vsce");
await createVSIX({
  cwd: here,
  packagePath: path.join(root, "dist/parikh.vsix"),
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
