// Runs cargo for another platform than this one, and builds the server as WebAssembly.
//
//   node rust.mjs                    prints the path of the module
//   node rust.mjs TARGET ARGUMENT…   runs cargo with those arguments for that target

import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const self = fileURLToPath(import.meta.url);
export const root = path.resolve(self, "../../../..");
const wasm = "wasm32-unknown-unknown";
/** The first release that the workspace accepts and for which conda-forge has all our targets. */
const condaRust = "1.96.0";

/** A path from the environment. npm changes folder, and INIT_CWD is where the command was typed. @param {string} name */
export function givenPath(name) {
  const value = process.env[name];
  return value ? path.resolve(process.env.INIT_CWD ?? ".", value) : undefined;
}

export const targetFolder = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

/** @param {string} rustc @param {string} target */
function hasTarget(rustc, target) {
  const { status, stdout } = spawnSync(rustc, ["--print", "target-libdir", "--target", target], { encoding: "utf8" });
  return status === 0 && fs.existsSync(stdout.trim());
}

/** The environment of a Rust that has the target: the user's own if rustup can add it, or else conda-forge's. @param {string} target */
function toolchain(target) {
  if (hasTarget("rustc", target)) return process.env;
  const prefix = path.join(givenPath("PARIKH_TOOLS") ?? path.join(root, ".tools"), `rust-${condaRust}`);
  const rustc = path.join(prefix, "bin/rustc");
  if (!hasTarget(rustc, target)) {
    console.error(`== Installing Rust's library for ${target}`);
    if (spawnSync("rustup", ["target", "add", target], { cwd: root }).status === 0) return process.env;
    const host = /^host: (.*)/m.exec(execFileSync("rustc", ["-vV"], { encoding: "utf8" }))?.[1] ?? "";
    const packages = ["rust", `rust-std-${host}`, `rust-std-${target}`].map((name) => `${name}=${condaRust}`);
    // Without its dependencies, Rust uses this machine's C compiler.
    const options = ["--quiet", "--yes", "--no-deps", "--override-channels", "--channel", "conda-forge", "--prefix", prefix];
    spawnSync("micromamba", [fs.existsSync(rustc) ? "install" : "create", ...options, ...packages], { stdio: [0, 2, 2] });
    if (!hasTarget(rustc, target)) {
      console.error(`error: \`rustup target add ${target}\` failed, and so did micromamba. One of the two is needed.`);
      process.exit(2);
    }
  }
  return { ...process.env, PATH: `${path.dirname(rustc)}${path.delimiter}${process.env.PATH ?? ""}` };
}

/** The folder is one of its own, since two compilers would undo each other's work. @param {string} target @param {string[]} args */
function cargo(target, [command = "", ...args]) {
  const common = ["--locked", "--target", target, "--target-dir", path.join(targetFolder, "cross")];
  const { status } = spawnSync("cargo", [command, ...common, ...args], { cwd: root, env: toolchain(target), stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 2);
}

/** The path of the server as WebAssembly. PARIKH_WASM names one that is built already. */
export function webAssembly() {
  const given = givenPath("PARIKH_WASM");
  if (given) return given;
  cargo(wasm, ["build", "--profile", "wasm", "--package", "parikh-wasm"]);
  return path.join(targetFolder, "cross", wasm, "wasm/parikh_wasm.wasm");
}

if (fs.realpathSync(process.argv[1] ?? ".") === self) {
  const [target, ...args] = process.argv.slice(2);
  if (target) cargo(target, args);
  else console.log(webAssembly());
}
