// The parts of the panel below its heading.

import type { Counterexample, Progress, Report } from "../src/protocol";
import { element } from "./dom";
import { send } from "./host";
import { plot } from "./plot";
import { tree } from "./tree";

/** Outlives a redraw, so that typing does not reopen what the user folded. */
const folded = new Set<string>();

function section(id: string, title: string, progress: Progress | undefined, content: Element[]): HTMLElement[] {
  if (content.length === 0 && progress === undefined) return [];
  const heading = element("summary", "", title);
  if (progress) heading.append(element("span", "progress", progress));
  const details = element("details", "", heading, ...content);
  details.id = id;
  details.open = !folded.has(id);
  details.addEventListener("toggle", () => (details.open ? folded.delete(id) : folded.add(id)));
  return [details];
}

function text(content: string): Element[] {
  return content ? [element("pre", "", content)] : [];
}

function relations({ relations, text: description }: Report["hull"]): Element[] {
  if (relations.length === 0) return text(description);
  return [element("ul", "relations", ...relations.map((relation) => element("li", "", relation)))];
}

function counterexample({ assertion, line, word, steps, complete }: Counterexample): HTMLElement {
  const link = element("button", "link", assertion);
  link.title = `Go to the assertion on line ${line + 1}`;
  link.addEventListener("click", () => {
    const start = { line, character: 0 };
    send({ kind: "reveal", range: { start, end: start } });
  });
  const article = element("article", "", element("p", "", link, " fails for ", element("span", "word", word)));
  article.id = `line-${line}`;
  if (steps.length > 0) article.append(tree(steps));
  if (!complete) article.append(element("p", "note", "The derivation is too large to show in full."));
  return article;
}

export function sections(report: Report): HTMLElement[] {
  return [
    ...section("plot", "Plot", undefined, plot(report)),
    ...section("hull", "Relations", report.hull.status, relations(report.hull)),
    ...section("counterexamples", "Counterexamples", undefined, report.counterexamples.map(counterexample)),
    ...section("closure", "Slice closure", report.closure.status, text(report.closure.text)),
  ];
}
