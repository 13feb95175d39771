// Keeps the panel supplied with the report of the active file.

import type { FromWebview, ToWebview } from "../../vscode/src/messages";
import type { Axes, Range, Report } from "../../vscode/src/protocol";
import type { Editor } from "./editor";
import { oneAtATime } from "./turns";

/** A report takes longer than a verdict, to make and to draw. So it waits for so many milliseconds without a key. */
const pause = 200;

export class Panel {
  private lastEdit = -pause;
  /** The chosen axes of each file, by name: an edit can renumber the coordinates. */
  private readonly axes = new Map<string, string[]>();
  private coordinates: string[] = [];
  private content: Document | undefined;
  private last: ToWebview = { kind: "notice", text: "Loading the prover…" };

  constructor(
    private readonly frame: HTMLIFrameElement,
    private readonly editor: Editor,
    reveal: (range: Range) => void,
    private readonly onLoad: (content: Document) => void,
  ) {
    window.addEventListener("message", ({ data, source }: MessageEvent<FromWebview>) => {
      if (source !== frame.contentWindow) return;
      if (data.kind === "ready") this.adopt();
      if (data.kind === "reveal") reveal(data.range);
      if (data.kind === "axes") {
        this.axes.set(editor.uri, data.axes.flatMap((at) => this.coordinates[at] ?? []));
        this.refresh();
      }
    });
    // The frame may have been quicker than this script.
    if (frame.contentDocument?.querySelector("main")) this.adopt();
  }

  private adopt(): void {
    const content = this.frame.contentDocument;
    if (!content || content === this.content) return;
    this.content = content;
    // A narrow page shows all of it, so that only one thing scrolls.
    new ResizeObserver(() => {
      this.frame.style.setProperty("--content", `${content.documentElement.offsetHeight + 1}px`);
    }).observe(content.documentElement);
    this.onLoad(content);
    this.show(this.last);
  }

  readonly refresh = oneAtATime(async () => {
    while (performance.now() < this.lastEdit + pause) await new Promise((resolve) => setTimeout(resolve, pause / 4));
    const { uri, name } = this.editor;
    let report = await this.report(this.chosenAxes(this.coordinates));
    const axes = report && this.chosenAxes(report.coordinates);
    if (axes && String(axes) !== String(report?.axes)) report = await this.report(axes);
    if (uri !== this.editor.uri) return;
    if (!report) {
      this.notice(`There are no results for ${name}. The next edit tries again.`);
      return;
    }
    this.coordinates = report.coordinates;
    this.show({ kind: "report", uri, name, report });
  });

  noteEdit(): void {
    this.lastEdit = performance.now();
  }

  notice(text: string): void {
    this.show({ kind: "notice", text });
  }

  /** Shows the derivation or the proof of the assertion on a line. */
  focus(line: number): void {
    this.post({ kind: "focus", line });
  }

  private report(axes: Axes | undefined): Promise<Report | null> {
    return this.editor.ask<Report>("parikh/report", { axes });
  }

  private chosenAxes(coordinates: string[]): Axes | undefined {
    const [x = -1, y = -1] = this.axes.get(this.editor.uri)?.map((name) => coordinates.indexOf(name)) ?? [];
    return x >= 0 && y >= 0 ? [x, y] : undefined;
  }

  private show(message: ToWebview): void {
    this.last = message;
    this.post(message);
  }

  private post(message: ToWebview): void {
    this.frame.contentWindow?.postMessage(message, location.origin);
  }
}
