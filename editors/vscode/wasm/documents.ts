// The open documents, as the client has told them, so that a new server can be told again.

interface Position {
  line: number;
  character: number;
}

export interface Change {
  range?: { start: Position; end: Position };
  text: string;
}

export interface Item {
  uri: string;
  languageId: string;
  version: number;
  text: string;
}

/** A position out of range means the nearest place that exists, as in the server. */
function offset(text: string, { line, character }: Position): number {
  const lineEnd = /\r\n?|\n/g;
  let start = 0;
  for (let passed = 0; passed < line; passed++) {
    if (!lineEnd.test(text)) return text.length;
    start = lineEnd.lastIndex;
  }
  return Math.min(start + character, lineEnd.exec(text)?.index ?? text.length);
}

export function changed(text: string, { range, text: inserted }: Change): string {
  if (!range) return inserted;
  const ends = [offset(text, range.start), offset(text, range.end)];
  return text.slice(0, Math.min(...ends)) + inserted + text.slice(Math.max(...ends));
}
