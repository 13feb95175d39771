// Measures the built playground in Chromium, and prints the rows of docs/performance.md.
//
//   PARIKH_BIN=target/release/parikh node tests/editors/web/bench.ts

import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { environment } from "../wait.ts";
import { hardGrammar, linkTo, Playground, root, startSite } from "./site.ts";

interface Times {
  /** The last key, the last text that went to the worker, and the first verdicts on that. */
  key: number;
  sent: number;
  decided: number;
}

declare global {
  interface Window {
    times: Times;
  }
}

/** Runs in the page. A verdict counts once the page has dealt with it. */
function keepTimes(): void {
  window.times = { key: 0, sent: 0, decided: 0 };
  const opened = new Set<string>();
  let latest = { uri: "", version: -1 };
  addEventListener("keydown", ({ timeStamp }) => Object.assign(window.times, { key: timeStamp, decided: 0 }), true);
  const parse = (body = "{}") =>
    JSON.parse(body) as { method?: string; params: typeof latest & { decided: boolean; textDocument: typeof latest } };
  window.Worker = class extends Worker {
    constructor(script: string | URL) {
      super(script);
      this.addEventListener("message", ({ data }: MessageEvent<{ body?: string }>) => {
        const { method, params } = parse(data.body);
        if (method !== "parikh/status" || !params.decided) return;
        setTimeout(() => {
          if (params.uri === latest.uri && params.version === latest.version) window.times.decided ||= performance.now();
        });
      });
    }

    override postMessage(message: { body?: string }): void {
      const { method = "", params } = parse(message.body);
      // A worker that replaces another is sent each file again, which starts no new measurement.
      if (method.endsWith("didChange") || (method.endsWith("didOpen") && !opened.has(params.textDocument.uri))) {
        opened.add(params.textDocument.uri);
        latest = params.textDocument;
        Object.assign(window.times, { sent: performance.now(), decided: 0 });
      }
      super.postMessage(message);
    }
  };
}

const site = await startSite();
const sorted = (values: number[]) => values.toSorted((a, b) => a - b);
const median = (values: number[]) => sorted(values)[values.length >> 1] ?? NaN;
const row = (work: string, result: string) => process.stdout.write(`| ${work} | ${result} |\n`);
const ms = (time: number) => `${time.toFixed(0)} ms`;

async function blank(worker = ""): Promise<Playground> {
  const own = await Playground.blank(site);
  await own.page.addInitScript(keepTimes);
  await own.page.addInitScript(() => {
    localStorage.setItem("parikh.timeout", "60");
  });
  if (worker) await own.prepareWorker(worker);
  return own;
}

async function verdict({ page }: Playground): Promise<Times> {
  await page.waitForFunction(() => window.times.decided, null, { polling: 50 });
  return page.evaluate(() => window.times);
}

async function firstVerdict(megabits?: number): Promise<number> {
  const own = await blank();
  const tools = await own.page.context().newCDPSession(own.page);
  const speed = megabits ? megabits * 125_000 : -1;
  await tools.send("Network.enable");
  await tools.send("Network.emulateNetworkConditions", { offline: false, latency: megabits ? 20 : 0, downloadThroughput: speed, uploadThroughput: speed });
  site.served = 0;
  await own.page.goto(site.url);
  const { decided } = await verdict(own);
  await own.page.context().close();
  return decided;
}

async function repeated(count: number, measure: () => Promise<number>): Promise<number[]> {
  const times = [];
  while (times.length < count) times.push(await measure());
  return times;
}

/** A rule stands twice, and the second is made a comment and a rule in turn, so that each key saturates anew. */
async function keyToVerdict(own: Playground, file: string): Promise<number> {
  const text = fs.readFileSync(file, "utf8");
  const rule = text.split("\n").find((line) => line.includes("->") && !line.startsWith("//")) ?? "";
  await own.page.goto(site.url + linkTo(path.basename(file), `${text}\n${rule}`));
  await own.tabs.filter({ hasText: path.basename(file) }).waitFor();
  await own.editor.focus();
  await own.press("Control+End", "Home");
  let turn = 0;
  const times = await repeated(11, async () => {
    await sleep(60);
    await own.press(turn++ % 2 ? "Backspace" : "%");
    const { key, decided } = await verdict(own);
    return decided - key;
  });
  return median(times);
}

async function inBrowser(name: string, text: string, worker: string): Promise<number> {
  const own = await blank(worker);
  await own.page.goto(site.url);
  await verdict(own);
  await own.upload("open", name, Buffer.from(text));
  await own.tabs.filter({ hasText: name }).waitFor();
  const { sent, decided } = await verdict(own);
  await own.page.context().close();
  return decided - sent;
}

/** The same span of time, in the native server. */
async function natively(name: string, text: string): Promise<number> {
  const server = spawn(environment("PARIKH_BIN"), ["lsp", "--timeout", "60"]);
  const send = (message: object) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  send({ id: 1, method: "initialize", params: { capabilities: { experimental: { parikhStatus: true } } } });
  await sleep(100);
  const start = performance.now();
  send({ method: "textDocument/didOpen", params: { textDocument: { uri: `file:///${name}`, languageId: "", version: 0, text } } });
  for await (const chunk of server.stdout) if (String(chunk).includes('"decided":true')) break;
  server.kill();
  return performance.now() - start;
}

function family(name: string, size: number): string {
  const program = `import inputs; print(inputs.family("${name}", ${size}), end="")`;
  return execFileSync("python3", ["-c", program], { cwd: path.join(root, "tests/bench"), encoding: "utf8", maxBuffer: 1 << 26 });
}

const noPause = "delete WebAssembly.Suspending; delete WebAssembly.promising";
const parts: Record<string, () => Promise<void>> = {
  async opening() {
    row("Opening the page to the first verdict, with an empty cache, median of 5", ms(median(await repeated(5, firstVerdict))));
    row("… at 25 Mbit/s, with 20 ms of latency", ms(median(await repeated(5, () => firstVerdict(25)))));
    row("The download, from a host that compresses nothing", `${(site.served / 1e6).toFixed(2)} MB`);
  },
  async editing() {
    const own = await blank();
    const times: { time: number; name: string }[] = [];
    for (const file of fs.globSync(path.join(root, "tests/cases/grammars/*.ixg")).filter((name) => !name.includes("program_10"))) {
      times.push({ time: await keyToVerdict(own, file), name: path.parse(file).name });
    }
    const slowest = times.reduce((one, other) => (one.time > other.time ? one : other));
    row("Key to verdict, median on the slowest textbook grammar", `${ms(slowest.time)} (\`${slowest.name}\`)`);
    row(`… and on the middle one of the ${times.length}`, ms(median(times.map(({ time }) => time))));
    await own.page.context().close();
  },
  async interrupting() {
    for (const worker of ["", noPause]) {
      const own = await blank(worker);
      await own.page.goto(site.url + linkTo("hard.ixg", hardGrammar()));
      await own.press("Control+End");
      const times = await repeated(5, async () => {
        await sleep(2000);
        await own.press("]");
        const { key, decided } = await verdict(own);
        await own.press("Backspace");
        return decided - key;
      });
      row(worker ? "… in a browser that cannot pause" : "Key to syntax error, 2 s into a hard saturation, worst of 5", ms(Math.max(...times)));
      await own.page.context().close();
    }
  },
  async heavy() {
    for (const [name, size] of [["program", 100], ["leak", 200], ["primes", 6], ["needle", 20000], ["context-free", 30000]] as const) {
      const text = family(name, size);
      const best = async (measure: () => Promise<number>) => Math.min(...(await repeated(3, measure)));
      const native = await best(() => natively("heavy.ixg", text));
      const own = await best(() => inBrowser("heavy.ixg", text, ""));
      const factor = (time: number) => `${(time / native).toFixed(1)} times`;
      const isDeep = name === "primes" || name === "needle";
      const slow = isDeep ? "too deep" : factor(await best(() => inBrowser("heavy.ixg", text, noPause)));
      row(`Verdict on \`${name} ${size}\`, best of 3`, `${ms(own)}, ${factor(own)} the native ${ms(native)}; without pauses ${slow}`);
    }
  },
};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]?.();
await site.stop();
