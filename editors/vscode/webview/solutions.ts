// The solutions of equations: their closed form, a list that grows on request, and their graph.

import type { Solutions } from "../src/protocol";
import { element } from "./dom";
import { picture } from "./plot";

const STEP = 10;
/** Outlives a redraw, so that a new result does not shorten the list. */
let wanted = 0;

export function listing({ first }: Solutions): Element[] {
  if (first.length === 0) return [];
  const list = element("ul", "relations");
  list.id = "solution-list";
  const button = element("button", "link");
  button.id = "more-solutions";
  const fill = () => {
    list.replaceChildren(...first.slice(0, wanted).map((solution) => element("li", "", solution)));
    button.textContent = wanted === 0 ? "List solutions" : "List more solutions";
    button.hidden = wanted >= first.length;
  };
  button.addEventListener("click", () => {
    wanted += STEP;
    fill();
  });
  fill();
  return [list, element("p", "", button)];
}

export function graph({ graph: svg }: Solutions): Element[] {
  return svg === null ? [] : [picture(svg, "graph")];
}
