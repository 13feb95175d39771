// Colours for what needs no analysis: comments, strings, numbers and keywords. The server colours the names.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";

const statement = /^(?:assert|counter|terminals|indices|start|linear|alphabet|variables|final|axiom|table|control|constants)\b/i;
const connective = /^(?:not|and|or|implies|iff|in|mod|for every(?: (?:prefix|suffix|factor|run))?|positions|where|exists|forall)\b/i;
const sign = /^(?:->|→|↦|::=|%(?:BEGIN|END)[A-Z]+)/;

/** `hasBlocks` says that comments stand between slashes and stars, as in a scheme or another tool's file. */
function language(hasBlocks: boolean): StreamLanguage<unknown> {
  return StreamLanguage.define({
    startState: () => ({ isInComment: false, isInClaim: false }),
    languageData: { commentTokens: hasBlocks ? { block: { open: "/*", close: "*/" } } : { line: "//" } },
    token(stream, state) {
      if (stream.sol()) state.isInClaim = false;
      if (state.isInComment || (hasBlocks && stream.match("/*"))) {
        state.isInComment = !stream.match(/^.*?\*\//);
        if (state.isInComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.eatSpace()) return null;
      const isFirst = stream.string.search(/\S/) === stream.pos;
      if (stream.match(/^\/\/.*/) || (isFirst && stream.match(hasBlocks ? /^#.*/ : /^[#%].*/))) return "comment";
      if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
      if (isFirst && !hasBlocks && !/->|→|::=/.test(stream.string) && stream.match(statement)) {
        state.isInClaim = true;
        return "keyword";
      }
      if (stream.match(sign) || (state.isInClaim && stream.match(connective))) return "keyword";
      if (state.isInClaim && stream.match(/^\d+/)) return "number";
      if (!stream.match(/^[\p{L}\p{N}_]+/u)) stream.next();
      return null;
    },
  });
}

const [withLines, withBlocks] = [language(false), language(true)];

export function syntax(name: string): Extension {
  return [/\.(hrs|yy?|g4|json)$/i.test(name) ? withBlocks : withLines, syntaxHighlighting(classHighlighter)];
}
