// The server's plot, and the choice of its axes.

import type { Axes, Report } from "../src/protocol";
import { element } from "./dom";
import { send } from "./host";

/** The content security policy keeps scripts, styles and remote images in the picture from working. */
export function picture(svg: string, className: string): Element {
  const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
  if (parsed.querySelector("parsererror")) return element("p", "note", "The server's picture is not valid SVG.");
  return element("figure", className, document.importNode(parsed.documentElement, true));
}

function chooser({ coordinates, axes }: Report, axis: 0 | 1): HTMLElement {
  const select = element("select", "", ...coordinates.map((name) => element("option", "", name)));
  select.id = `axis-${axis}`;
  select.selectedIndex = axes[axis];
  select.addEventListener("change", () => {
    const chosen: Axes = [...axes];
    // Choosing the other axis's coordinate swaps the two.
    if (chosen[1 - axis] === select.selectedIndex) chosen.reverse();
    chosen[axis] = select.selectedIndex;
    send({ kind: "axes", axes: chosen });
  });
  return element("label", "", axis === 0 ? "Across" : "Up", select);
}

export function plot(report: Report): Element[] {
  if (report.plot === null) return [];
  const choosers = report.coordinates.length > 1 ? [element("div", "axes", chooser(report, 0), chooser(report, 1))] : [];
  return [...choosers, picture(report.plot, "plot")];
}
