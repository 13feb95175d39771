import type { ToWebview } from "../src/messages";
import type { Report } from "../src/protocol";
import { element } from "./dom";
import { send } from "./host";
import { errors, sections } from "./sections";

const header = element("header", "");
const main = element("main", "");
/** What `main` shows. */
let shown: { uri: string; content: string } | undefined;

function showReport(uri: string, name: string, report: Report): void {
  const { state, message, hull } = report;
  // With no hull yet, the file's last result stays, marked as stale.
  const pending = hull.status === "working" || hull.status === "error";
  const stale = pending && shown?.uri === uri;
  header.replaceChildren(
    element("h1", "", name),
    element("span", `state ${state}`, state),
    element("p", "", message, stale ? element("span", "note", " (below: the last result, now stale)") : ""),
    element("ul", "errors", ...errors(report)),
  );
  main.classList.toggle("stale", stale);
  // The positions in a stale tree may no longer be those of its rules.
  main.inert = stale;
  if (stale) return;
  if (pending) {
    clear();
    return;
  }
  // Redrawing the same content would close an open list and lose a selection.
  const content = JSON.stringify({ ...report, version: 0, state: "", message: "" });
  if (shown?.uri === uri && shown.content === content) return;
  const focused = document.hasFocus() ? document.activeElement?.id : undefined;
  main.replaceChildren(...sections(report));
  if (focused) document.getElementById(focused)?.focus();
  shown = { uri, content };
}

function clear(): void {
  main.replaceChildren();
  shown = undefined;
}

function focus(line: number): void {
  const article = document.getElementById(`line-${line}`);
  article?.closest("details")?.setAttribute("open", "");
  article?.scrollIntoView({ block: "nearest" });
}

window.addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  switch (data.kind) {
    case "report":
      showReport(data.uri, data.name, data.report);
      break;
    case "notice":
      header.replaceChildren(element("p", "note", data.text));
      clear();
      break;
    case "focus":
      focus(data.line);
      break;
  }
});

header.setAttribute("role", "status");
document.body.append(header, main);
send({ kind: "ready" });
