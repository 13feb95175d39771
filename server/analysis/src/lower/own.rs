//! Files that have another tool's extension, but are in Parikh's own notation.

use parikh_formats::Format;
use parikh_syntax::{FileKind, Kind, Node};

use crate::{Diagnostic, Notation};

/// The bytes at the start of a file that are tried first as Parikh's own notation.
const SAMPLE: usize = 4_000;

/// Whether a file with another tool's extension is written in one of Parikh's own notations. Any
/// name is fine for those, so such a file must keep that meaning.
pub(crate) fn is_own(text: &str, format: Format) -> bool {
    // The first lines of most such files show that they are not, and the rest may be long.
    let start = &text[..text.floor_char_boundary(SAMPLE)];
    let start = &start[..start.rfind('\n').unwrap_or(0)];
    let has_junk = |kind| {
        let parsed = parikh_syntax::parse(start, kind);
        let is_junk =
            |line: Node| line.is_broken() && matches!(line.kind(), Kind::Junk | Kind::Equation);
        parsed.root().nodes().any(is_junk)
    };
    if has_junk(FileKind::Grammar) && has_junk(FileKind::Equations) {
        return false;
    }
    let lowered = Notation::own_of_text(text).read_afresh(text);
    let Some(tree) = lowered.tree.as_ref().filter(|_| !lowered.has_faults()) else { return false };
    let is_rule = |line: Node| matches!(line.kind(), Kind::Rules | Kind::Equation);
    if format != Format::Bnf || !tree.root().nodes().all(is_rule) {
        return true;
    }
    // Bare rules fit both readings, so any trait of BNF decides.
    let mut has_strings = false;
    tree.root().walk(&mut |_, token| has_strings |= token.kind == Kind::Quoted);
    let has_operators = text.contains("::=") && text.contains(['(', '[', '{', '*', '+', '?']);
    !(has_strings
        || has_operators
        || text.lines().any(quotes_slashes)
        || text.contains("%start")
        || format.has_assertion(text)
        || lowered.diagnostics.iter().any(Diagnostic::is_doubt))
}

/// Whether what would start a comment stands in single quotes, as in `'http://'`.
fn quotes_slashes(line: &str) -> bool {
    line.split_once("//").is_some_and(|(before, after)| {
        before.rsplit(' ').next().is_some_and(|word| word.starts_with('\''))
            && after.split(' ').next().is_some_and(|word| word.ends_with('\''))
    })
}
