// What the extension and the panel's webview say to each other.

import type { Axes, Range, Report } from "./protocol";

export type ToWebview =
  | { kind: "report"; uri: string; name: string; report: Report }
  | { kind: "notice"; text: string }
  | { kind: "focus"; line: number };

export type FromWebview = { kind: "ready" } | { kind: "axes"; axes: Axes } | { kind: "reveal"; range: Range };
