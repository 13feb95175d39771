// Parikh's additions to LSP. The webview imports these types too, so nothing here may need Node.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export type State = "working" | "holds" | "violated" | "unknown" | "vacuous" | "error" | "ready";

/** The parameters of `parikh/status`. */
export interface Status {
  uri: string;
  version: number;
  state: State;
  message: string;
  /** Whether it is another tool's file, without an assertion. */
  idle?: boolean;
}

export type Axes = [number, number];

export type Progress = "exact" | "empty" | "partial" | "working" | "error";

/** A node of a derivation tree. Steps come in preorder. */
export interface Step {
  label: string;
  rule: string;
  parent: number | null;
  range: Range;
}

/** A word that refutes an assertion, or that proves `WORD in L`. */
export interface Evidence {
  assertion: string;
  line: number;
  word: string;
  /** The whole word, if `word` is a prefix, suffix or factor. */
  within: string | null;
  text: string;
  complete: boolean;
  steps: Step[];
  /** The rules at fault, likeliest first, each with the titles of its repairs. */
  suspects: { message: string; range: Range; repairs: string[] }[];
  /** Says that no single rule is at fault, if so. */
  note: string | null;
}

/** Why an assertion holds, as `parikh explain` prints it. */
export interface Explanation {
  assertion: string;
  line: number;
  text: string;
}

/** The solutions of equations. */
export interface Solutions {
  status: Progress;
  /** As `parikh solutions` prints them. */
  text: string;
  /** The shortest ones. */
  first: string[];
  /** The solution graph, as SVG. */
  graph: string | null;
}

/** The answer to `parikh/report`. */
export interface Report {
  version: number;
  state: State;
  message: string;
  /** The first errors in the input. */
  errors: { message: string; range: Range }[];
  coordinates: string[];
  axes: Axes;
  hull: { status: Progress; relations: string[]; text: string };
  /** The equations of degree 2 or more. */
  polynomials: { degree: number; status: Progress; relations: string[]; text: string };
  /** `null` while they are being computed. */
  inequalities: string[] | null;
  closure: { status: Progress; text: string };
  plot: string | null;
  counterexamples: Evidence[];
  derivations: Evidence[];
  explanations: Explanation[];
  /** `null` for a grammar. */
  solutions: Solutions | null;
}
