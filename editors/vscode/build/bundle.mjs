// What the builds of the extension and of the playground share.

import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** @param {string} folder */
export function installDependencies(folder) {
  const installed = fs.statSync(path.join(folder, "node_modules/.package-lock.json"), { throwIfNoEntry: false });
  if (!installed || installed.mtimeMs < fs.statSync(path.join(folder, "package-lock.json")).mtimeMs) {
    execSync("npm ci --ignore-scripts --no-audit --no-fund", { cwd: folder, stdio: "inherit" });
  }
}

/** The licences of the packages that a bundle holds. @param {string} base @param {string[]} inputs */
export function notices(base, inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const licence = fs.readdirSync(path.join(base, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${folder.split("node_modules/").at(-1) ?? ""}\n\n${fs.readFileSync(path.join(base, folder, licence), "utf8")}`;
  });
  return texts.join("\n\n");
}
