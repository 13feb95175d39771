// Draws a derivation tree on one flat grid, so that a deep tree does not nest the DOM.

import type { Step } from "../src/protocol";
import { element } from "./dom";
import { send } from "./host";

interface Cell {
  step: Step;
  parent: Cell | undefined;
  children: Cell[];
  row: number;
  /** The node lies over the leaves `from` up to, but not including, `to`. */
  from: number;
  to: number;
}

function layOut(steps: Step[]): Cell[] {
  const cells: Cell[] = [];
  let column = 0;
  for (const step of steps) {
    const parent = step.parent === null ? undefined : cells[step.parent];
    // In preorder, every node but a first child begins a new column.
    if (parent?.children.length !== 0) column += 1;
    const cell = { step, parent, children: [], row: (parent?.row ?? 0) + 1, from: column, to: column + 1 };
    parent?.children.push(cell);
    cells.push(cell);
  }
  for (const { parent, to } of cells.toReversed()) {
    if (parent) parent.to = Math.max(parent.to, to);
  }
  return cells;
}

function draw(cell: Cell): HTMLElement {
  const { label, rule, range } = cell.step;
  const node = element("button", "node", element("span", "label", label), element("span", "rule", rule));
  node.title = `Go to the rule on line ${range.start.line + 1}`;
  node.addEventListener("click", () => {
    send({ kind: "reveal", range });
  });
  const box = element("div", "cell", node);
  const siblings = cell.parent?.children ?? [cell];
  box.classList.toggle("has-parent", cell.parent !== undefined);
  box.classList.toggle("has-children", cell.children.length > 0);
  box.classList.toggle("first", siblings[0] === cell);
  box.classList.toggle("last", siblings.at(-1) === cell);
  box.style.gridRow = String(cell.row);
  box.style.gridColumn = `${cell.from} / ${cell.to}`;
  return box;
}

export function tree(steps: Step[]): HTMLElement {
  const grid = element("div", "tree", ...layOut(steps).map(draw));
  // The root is in the middle, which in a wide tree is out of sight. The width is known only once laid out.
  const observer = new ResizeObserver(() => {
    if (grid.clientWidth === 0) return;
    grid.scrollLeft = (grid.scrollWidth - grid.clientWidth) / 2;
    observer.disconnect();
  });
  observer.observe(grid);
  return grid;
}
