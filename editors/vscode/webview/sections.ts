// The parts of the panel below its heading.

import type { Evidence, Explanation, Progress, Range, Report } from "../src/protocol";
import { blocks, element } from "./dom";
import { send } from "./host";
import { plot } from "./plot";
import { graph, listing } from "./solutions";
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

function list(relations: string[]): Element[] {
  if (relations.length === 0) return [];
  return [element("ul", "relations", ...relations.map((relation) => element("li", "", relation)))];
}

function relations({ relations, text: description }: Report["hull"]): Element[] {
  return relations.length === 0 ? text(description) : list(relations);
}

function polynomials(found: Report["polynomials"]): HTMLElement[] {
  if (!found.text) return [];
  return section("polynomials", "Polynomial equations", found.status, relations(found));
}

function link(label: string, noun: string, range: Range): HTMLElement {
  const button = element("button", "link", label);
  button.title = `Go to the ${noun} on line ${range.start.line + 1}`;
  button.addEventListener("click", () => {
    send({ kind: "reveal", range });
  });
  return button;
}

export function errors(report: Report): HTMLElement[] {
  return report.errors.map(({ message, range }) =>
    element("li", "", link(`Line ${range.start.line + 1}`, "error", range), `: ${message}`),
  );
}

/** In a message, backticks enclose the user's text. */
function quoting(message: string): (HTMLElement | string)[] {
  return message.split("`").map((part, at) => (at % 2 === 0 ? part : element("code", "", part)));
}

function suspect({ message, range, repairs }: Evidence["suspects"][number]): HTMLElement {
  const item = element("li", "", link(`Line ${range.start.line + 1}`, "rule", range), ": ", ...quoting(message));
  item.append(...repairs.map((title) => element("div", "note", "Quick fix: ", ...quoting(title))));
  return item;
}

function solutions(found: Report["solutions"]): HTMLElement[] {
  if (!found) return [];
  return [
    ...section("solutions", "Solutions", found.status, [...blocks(found.text), ...listing(found)]),
    ...section("graph", "Solution graph", undefined, graph(found)),
  ];
}

function explanation({ assertion, line, text: proof }: Explanation): HTMLElement {
  const start = { line, character: 0 };
  const article = element("article", "", element("p", "", link(assertion, "assertion", { start, end: start }), " holds."));
  article.id = `line-${line}`;
  article.append(...blocks(proof.slice(proof.indexOf("\n") + 1)));
  return article;
}

function evidence(found: Evidence, verb: string): HTMLElement {
  const { assertion, line, word, within, steps, complete, suspects, note } = found;
  const start = { line, character: 0 };
  const sentence = element("p", "", link(assertion, "assertion", { start, end: start }), verb, element("span", "word", word));
  if (within) sentence.append(", a part of ", element("span", "word", within));
  const article = element("article", "", sentence);
  article.id = `line-${line}`;
  if (note) article.append(element("p", "note", note));
  if (suspects.length > 0) article.append(element("ul", "suspects", ...suspects.map(suspect)));
  if (steps.length > 0) article.append(tree(steps));
  if (!complete) article.append(element("p", "note", "The derivation is too large to show in full."));
  return article;
}

export function sections(report: Report): HTMLElement[] {
  const counterexamples = report.counterexamples.map((found) => evidence(found, " fails for "));
  const derived = report.derivations;
  const derivations = derived.map((found) => evidence(found, " holds, by this derivation of "));
  const words = [
    ...section("counterexamples", "Counterexamples", undefined, counterexamples),
    ...section("derivations", "Derivations", undefined, derivations),
    ...section("proofs", "Proofs", undefined, report.explanations.map(explanation)),
  ];
  // A scheme whose paths never end has no letter counts, and may still have a counterexample.
  if (report.hull.status === "empty") return [...words, ...section("hull", "Relations", undefined, text(report.hull.text))];
  return [
    ...words,
    ...solutions(report.solutions),
    ...section("plot", "Plot", undefined, plot(report)),
    ...section("hull", "Relations", report.hull.status, relations(report.hull)),
    ...polynomials(report.polynomials),
    ...section("inequalities", "Inequalities", undefined, list(report.inequalities ?? [])),
    ...section("closure", "Slice closure", report.closure.status, text(report.closure.text)),
  ];
}
