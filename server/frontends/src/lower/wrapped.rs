//! An assertion in a comment ends with its line. A next line that goes on with it would be lost
//! without a word, so it is in doubt. Prose is not.

use parikh_syntax::{Kind, Node, Span, parse_assertions};

use super::runs::Piece;
use super::{KEEP, Lowering};
use crate::{Code, Edit, Fix};

/// The bytes after a statement in which its next line is looked for.
const FARTHEST: usize = 2_000;

/// What starts a comment that ends with its line.
const LINE_MARKS: [&str; 4] = ["//", "//!", "#", ";"];

const CONNECTIVES: [&str; 9] = ["and", "or", "implies", "iff", "∧", "∨", "⇒", "⇔", "↔"];
/// A claim has none of these, but one that is cut off before them says more than was meant.
const CONDITIONS: [&str; 7] = ["&&", "||", "if", "when", "whenever", "unless", "provided"];
const RELATION_SIGNS: &str = "=<>≠≤≥⩽⩾≡≢∈∉";

impl Lowering<'_> {
    /// The letters must be known by now. No comment goes past `end`.
    pub(super) fn doubt_wrapped_lines(&mut self, end: usize) {
        for statement in self.sound(Kind::Assertion).chain(self.sound(Kind::Positions)) {
            if statement.span().end > end {
                continue;
            }
            let Some(line) = next_line(&self.text[..end], statement.span()) else { continue };
            // With `WORD in L` on it, both lines would parse as one longer word.
            if !parikh_formats::assertions(self.text, &[line]).0.is_empty() {
                continue;
            }
            let rest = line.of(self.text);
            // The star that seems to frame the comment may be that of a product.
            let has_star = self.text[..line.start].trim_end().ends_with('*');
            if starts_like_claim(rest)
                || self.continues(statement, rest)
                || has_star && self.continues(statement, &format!("* {rest}"))
            {
                let what =
                    if statement.kind() == Kind::Assertion { "assertion" } else { "counter" };
                let message = format!(
                    "this could be a remark, or more of the {what} above, which ends with its line"
                );
                // Two whole comparisons would join into a chain with a product.
                let is_whole = parse_assertions(&format!("assert {rest}")).errors.is_empty();
                let joint = if is_whole { " and" } else { "" };
                let more = Edit::new(Span::at(statement.span().end), format!("{joint} {rest}"));
                let error = self.report(Code::Ambiguous, line, message);
                error.fixes.push(Fix::new("Join the two lines", [more, Edit::new(line, "")]));
                error.fix(KEEP, Edit::new(Span::at(line.start), "Remark: "));
            }
        }
    }

    /// Whether the statement would be sound with `rest` at its end.
    fn continues(&self, statement: Node, rest: &str) -> bool {
        let mut joined = String::new();
        statement.walk(&mut |_, token| joined += token.text);
        let own = joined.len();
        joined += &format!(" {rest}");
        let tree = parse_assertions(&joined);
        // Any prose parses as more of a regular expression, but its words are no terminals.
        let mut is_sound = tree.errors.is_empty();
        tree.root().walk(&mut |parent, token| {
            if token.span.start > own && token.kind.is_atom() && parent.kind() == Kind::Sequence {
                let name = Piece::whole(token).name;
                is_sound &= token.kind == Kind::Quoted
                    || self.spellings.contains_key(token.text)
                    || crate::name::is_empty_word(&name)
                    || self.is_run_of_letters(&name);
            }
        });
        is_sound
    }
}

/// The next line of a comment that says something, without the marks around it.
fn next_line(text: &str, statement: Span) -> Option<Span> {
    let before = text[..statement.start]
        .trim_end_matches(|c: char| c.is_alphabetic() || " \t@-:".contains(c));
    let mut is_in_block = !LINE_MARKS.iter().any(|mark| before.ends_with(mark));
    let after = &text[statement.end..text.floor_char_boundary(statement.end + FARTHEST)];
    let mut next = statement.end;
    for (number, line) in after.split(['\n', '\r']).enumerate() {
        let end = next + line.len();
        next = end + 1;
        let line = line.trim_start();
        let opened = ["/*", "(*", "<!--"].iter().find_map(|mark| line.strip_prefix(mark));
        let opens_block = opened.is_some();
        let is_marked = opens_block || LINE_MARKS.iter().any(|mark| line.starts_with(mark));
        if number > 0 && !line.is_empty() && !is_in_block && !is_marked {
            return None;
        }
        let inside = opened.unwrap_or(line);
        let (said, is_closed) = up_to_closing(inside);
        is_in_block = (is_in_block || opens_block) && !is_closed;
        let rest = said.trim_start_matches(|c: char| c.is_whitespace() || "*/#;".contains(c));
        let rest = rest.strip_prefix("! ").unwrap_or(rest);
        // A row of dashes says nothing.
        if number > 0 && rest.contains(|c: char| c.is_alphanumeric() || "'\"".contains(c)) {
            let start = end - inside.len() + said.len() - rest.len();
            return Some(Span::new(start, start + rest.trim_end().len()));
        }
    }
    None
}

/// The line up to the end of its comment, and whether that is on it.
fn up_to_closing(line: &str) -> (&str, bool) {
    if let Some((said, _)) = line.split_once("*/").or(line.split_once("-->")) {
        return (said, true);
    }
    // The `*)` of `(ab*)` closes a group.
    match line.rsplit_once("*)") {
        Some((said, _)) if said.matches('(').count() <= said.matches(')').count() => (said, true),
        _ => (line, false),
    }
}

/// Whether a line starts as more of a claim would, even if it has a slip or is wrapped in its turn.
fn starts_like_claim(line: &str) -> bool {
    let line = line.to_lowercase();
    let words: Vec<&str> = line.trim_start_matches('(').split_whitespace().collect();
    let is_part = |word: &str| ["prefix", "suffix", "factor"].iter().any(|it| word.starts_with(it));
    let is_relation = |c: char| RELATION_SIGNS.contains(c);
    let has_count = line.contains("|w|") || line.contains("(w)");
    match words[..] {
        ["for"] | ["for", "every"] => true,
        ["for" | "in" | "on" | "at", "every" | "each" | "all" | "any", part, ..] => is_part(part),
        ["for", part] => is_part(part),
        ["modulo", number] => number.starts_with(|c: char| c.is_ascii_digit()),
        [first] if CONNECTIVES.contains(&first) => true,
        [first, ref later @ ..] if CONNECTIVES.contains(&first) || CONDITIONS.contains(&first) => {
            let mut fact = later.iter().map(|word| word.trim_start_matches(['(', '¬']));
            match fact.find(|word| !matches!(*word, "" | "not")) {
                Some("w") => fact.next().is_some_and(|next| {
                    matches!(next, "in" | "not" | "!=") || next.starts_with(is_relation)
                }),
                Some(start) => {
                    starts_sum(start)
                        && has_count
                        && (later.len() == 1 || line.contains(is_relation))
                }
                None => true,
            }
        }
        _ => {
            let sum = line.trim_start_matches(|c| is_relation(c) || "!+".contains(c));
            sum.len() < line.len() && starts_sum(sum.trim_start()) && has_count
        }
    }
}

fn starts_sum(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || "|(-".contains(c))
        || text.split(' ').next().is_some_and(|word| word.contains("(w)"))
}
