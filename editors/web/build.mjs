// Builds the playground in dist/web. With --serve it then serves that on this machine, at the port in PORT.

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { installDependencies, notices } from "../vscode/build/bundle.mjs";
import { root, webAssembly } from "../vscode/build/rust.mjs";

const here = path.join(root, "editors/web");
const out = path.join(root, "dist/web");

function examples() {
  const folder = path.join(root, "grammar-spec/examples");
  // A script is for `parikh solve`, and not for the language server.
  const names = fs.readdirSync(folder).filter((name) => !name.endsWith(".smt2"));
  const files = [path.join(here, "welcome.ixg"), ...names.sort().map((name) => path.join(folder, name))];
  return files.map((file) => ({ name: path.basename(file), text: fs.readFileSync(file, "utf8") }));
}

/** Writes a file under a name that changes with it, so that no cache mixes two releases. @param {string} name @param {Uint8Array} bytes */
function publish(name, bytes) {
  const stamped = name.replace(".", `-${createHash("sha256").update(bytes).digest("hex").slice(0, 10)}.`);
  fs.writeFileSync(path.join(out, stamped), bytes);
  return stamped;
}

const module = fs.readFileSync(webAssembly());
installDependencies(here);
const esbuild = await import("esbuild");
fs.rmSync(out, { recursive: true, force: true });
fs.mkdirSync(out, { recursive: true });

/** The published name of each file. It is packed here, since not every host compresses. @type {Record<string, string>} */
const assets = { "server.bin": publish("server.bin", gzipSync(module, { level: 9 })) };
/** @type {string[]} */
const inputs = [];
const bundles = {
  "worker.js": "../vscode/wasm/browserWorker.ts",
  "panel.js": "src/frame.ts",
  "panel.css": "static/frame.css",
  "page.css": "static/page.css",
  "page.js": "src/main.ts",
};
for (const [name, entry] of Object.entries(bundles)) {
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: here,
    entryPoints: [entry],
    define: { ASSETS: JSON.stringify(assets), EXAMPLES: JSON.stringify(examples()) },
    bundle: true,
    minify: true,
    target: "es2022",
    metafile: true,
    write: false,
  });
  for (const { contents } of outputFiles) assets[name] = publish(name, contents);
  inputs.push(...Object.keys(metafile.inputs));
}
for (const name of ["index.html", "panel.html", "icon.svg"]) {
  const text = fs.readFileSync(path.join(here, "static", name), "utf8");
  const filled = text.replaceAll(/\{\{(.*?)\}\}/g, (_, /** @type {string} */ asset) => assets[asset] ?? asset);
  fs.writeFileSync(path.join(out, name), filled);
}
const licence = fs.readFileSync(path.join(root, "LICENSE"), "utf8");
fs.writeFileSync(path.join(out, "licences.txt"), `Parikh\n\n${licence}\n\n${notices(here, inputs)}`);

if (process.argv.includes("--serve")) {
  const port = process.env.PORT ? Number(process.env.PORT) : undefined;
  const server = await (await esbuild.context({})).serve({ servedir: out, host: "127.0.0.1", port });
  console.log(`The playground is at http://127.0.0.1:${server.port}/`);
} else {
  console.log(`The playground is in ${out}`);
}
