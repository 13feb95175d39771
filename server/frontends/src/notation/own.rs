//! Files that have another tool's extension, but are in Parikh's own notation.

use std::collections::BTreeSet;

use parikh_formats::{Format, Reading, RemarkKind, Surroundings, Symbol};
use parikh_syntax::{Kind, Node, Topic};

use crate::model::Lowered;
use crate::{Diagnostic, Notation, Sort};

/// The bytes at the start of a file that are tried first as Parikh's own notation.
const SAMPLE: usize = 4_000;

/// Whether a file with another tool's extension is written in one of Parikh's own notations. Any
/// name is fine for those, so such a file must keep that meaning.
pub(crate) fn is_own(text: &str, format: Format) -> bool {
    // A sound file of these formats may look like equations or rules, and means something else.
    if matches!(format, Format::Abnf | Format::Gbnf | Format::Lark | Format::Jflap)
        && !(text.contains("->") && format.read(text, Surroundings::NONE).rules.is_empty())
    {
        return false;
    }
    // The first lines of most such files show that they are not, and the rest may be long.
    let start = &text[..text.floor_char_boundary(SAMPLE)];
    let start = &start[..start.rfind('\n').unwrap_or(0)];
    let has_junk = |kind| {
        let parsed = parikh_syntax::parse(start, kind);
        let is_junk =
            |line: Node| line.is_broken() && matches!(line.kind(), Kind::Junk | Kind::Equation);
        parsed.root().nodes().any(is_junk)
    };
    if has_junk(Topic::Grammar) && has_junk(Topic::Equations) {
        return false;
    }
    let own = Notation::own_of_text(text).read_afresh(text);
    let is_mistake = |found: &Diagnostic| found.is_fault() && !found.is_doubt();
    let Some(tree) = &own.tree else { return false };
    if own.diagnostics.iter().any(is_mistake) || text.to_lowercase().contains("parikh dialect") {
        return false;
    }
    let is_rule = |line: Node| matches!(line.kind(), Kind::Rules | Kind::Equation);
    if format != Format::Bnf || !tree.root().nodes().all(is_rule) {
        return true;
    }
    // Bare rules fit both. The extension says BNF, so only the text can speak against that.
    let reading = format.read(text, Surroundings::NONE);
    let mut has_strings = false;
    tree.root().walk(&mut |_, token| has_strings |= token.kind == Kind::Quoted);
    if own.has_faults() || has_strings || text.contains("%start") || !reading.assertions.is_empty()
    {
        return false;
    }
    let has = |kind| reading.remarks.iter().any(|remark| remark.kind == kind);
    if has(RemarkKind::Malformed) {
        !(text.contains("::=") && text.contains(['(', '[', '{', '*', '+', '?']))
    } else if !own.equations.is_empty() {
        own.equations.iter().all(|equation| is_rearrangement(equation.of(text)))
    } else if has(RemarkKind::Doubt) {
        has_compact_words(&own, text)
    } else {
        has_same_symbols(&own, &reading)
    }
}

/// `XY = YX` and `XaY = YbX`, which as rules would give a name a jumble of itself.
fn is_rearrangement(equation: &str) -> bool {
    let letters = |side: &str| BTreeSet::from_iter(side.chars().filter(|c| c.is_alphanumeric()));
    let capitals = |side| Vec::from_iter(letters(side).into_iter().filter(|c| c.is_uppercase()));
    equation.split_once('=').is_some_and(|(left, right)| {
        letters(left) == letters(right)
            || capitals(left).len() > 1 && capitals(left) == capitals(right)
    })
}

/// Whether a nonterminal is part of a word, as in `aSb`, or has a stack.
fn has_compact_words(own: &Lowered, text: &str) -> bool {
    let nonterminals = own.occurrences.iter().filter(|it| it.entity.sort == Sort::Nonterminal);
    nonterminals.map(|found| found.span).any(|span| {
        text[..span.start].ends_with(char::is_alphanumeric)
            || text[span.end..].starts_with(|c: char| c.is_alphanumeric() || c == '[')
    })
}

/// Whether both find the same symbols at the same places, and so the same rules.
fn has_same_symbols(own: &Lowered, reading: &Reading) -> bool {
    let mut symbols = Vec::new();
    for rule in &reading.rules {
        symbols.push((rule.head_span, true));
        for alternative in &rule.alternatives {
            alternative.each_symbol(&mut |symbol, span| {
                symbols.push((span, matches!(symbol, Symbol::Nonterminal(_))));
            });
        }
    }
    let names = own.occurrences.iter().filter(|it| it.entity.sort != Sort::Notation);
    names.map(|it| (it.span, it.entity.sort == Sort::Nonterminal)).eq(symbols)
}
