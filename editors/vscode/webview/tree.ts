// Draws a derivation tree on one flat grid, so that a deep tree does not nest the DOM. Where
// the tree is too wide, the same nodes stand below each other as an indented list.

import type { Step } from "../src/protocol";
import { element } from "./dom";
import { send } from "./host";

interface Cell {
  step: Step;
  parent: Cell | undefined;
  children: Cell[];
  row: number;
  /** How many of its ancestors have several children. */
  forks: number;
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
    const cell = { step, parent, children: [], row: (parent?.row ?? 0) + 1, forks: 0, from: column, to: column + 1 };
    parent?.children.push(cell);
    cells.push(cell);
  }
  for (const { parent, to } of cells.toReversed()) {
    if (parent) parent.to = Math.max(parent.to, to);
  }
  for (const cell of cells) {
    if (cell.parent) cell.forks = cell.parent.forks + Number(cell.parent.children.length > 1);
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
  box.style.setProperty("--forks", String(cell.forks));
  return box;
}

export function tree(steps: Step[]): HTMLElement {
  const grid = element("div", "tree", ...layOut(steps).map(draw));
  const frame = element("div", "", grid);
  let width = 0;
  new ResizeObserver(() => {
    if (frame.clientWidth === width) return;
    width = frame.clientWidth;
    grid.classList.remove("list");
    grid.classList.toggle("list", grid.scrollWidth > grid.clientWidth);
  }).observe(frame);
  return frame;
}
