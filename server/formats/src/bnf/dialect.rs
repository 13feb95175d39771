//! The dialects, and the line of a comment that names one.

use parikh_syntax::Span;

use crate::comments;
use crate::reading::{Outcome, malformed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// `<list> ::= <item> | <item> , <list>`, or with an arrow and without the angle brackets.
    Bnf,
    /// `list ::= item (',' item)* [.;]`
    W3c,
    /// `list = item { "," item } [ ";" ].`
    Wirth,
    /// `item list = item, { ",", item };`
    Iso,
    /// `List -> Item | Item ',' List`
    Nltk,
}

/// Of those that agree, the first lends its name and its comments.
pub(super) const DIALECTS: [Dialect; 5] =
    [Dialect::Bnf, Dialect::W3c, Dialect::Wirth, Dialect::Iso, Dialect::Nltk];

impl Dialect {
    fn row(self) -> (&'static str, &'static str, [&'static str; 2]) {
        match self {
            Self::Bnf => ("bnf", "plain BNF", ["# ", ""]),
            Self::W3c => ("w3c", "the W3C's EBNF", ["/* ", " */"]),
            Self::Wirth => ("wirth", "Wirth's EBNF", ["(* ", " *)"]),
            Self::Iso => ("iso", "ISO EBNF", ["(* ", " *)"]),
            Self::Nltk => ("nltk", "NLTK", ["# ", ""]),
        }
    }

    pub(super) fn name(self) -> &'static str {
        self.row().0
    }

    pub(super) fn title(self) -> &'static str {
        self.row().1
    }

    pub(super) fn comment_marks(self) -> [&'static str; 2] {
        self.row().2
    }
}

/// The dialect that a line names. Where comments are depends on the dialect, so this goes by what
/// stands before the keywords.
pub(super) fn declared(text: &str) -> Outcome<Option<Dialect>> {
    let mut lines: Vec<Span> = Vec::new();
    for (start, _) in text.to_ascii_lowercase().match_indices("parikh") {
        let before = text[..start].trim_end_matches([' ', '\t']);
        let is_new = lines.last().is_none_or(|last| last.end <= start);
        if is_new && before.ends_with(['\n', '\r', '#', '/', '*', ';']) {
            let length = text[start..].find(['\n', '\r', '*']).unwrap_or(text.len() - start);
            lines.push(Span::new(start, start + length));
        }
    }
    let Some(name) = comments::directive(text, &lines, "dialect")? else { return Ok(None) };
    match DIALECTS.into_iter().find(|it| it.name().eq_ignore_ascii_case(name.of(text))) {
        Some(dialect) => Ok(Some(dialect)),
        None => malformed(name, "the dialects are `bnf`, `iso`, `wirth`, `w3c` and `nltk`"),
    }
}

pub(super) const FEATURES: &str = "this is a feature grammar, which is not context-free as it \
                                   stands; write a nonterminal for each value of a feature";

/// Whether what follows a name in NLTK gives it features, as in `NP[NUM=sg]` and `S/?x`.
pub(super) fn starts_features(name: &str, rest: &str) -> bool {
    rest.starts_with('[') && probability_length(rest).is_none()
        || rest.starts_with("/?")
        || name.ends_with('/') && rest.starts_with('?')
}

pub(super) fn probability_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let length = inside.find(|c: char| !c.is_ascii_digit() && c != '.')?;
    (inside[length..].starts_with(']') && inside[..length].parse::<f64>().is_ok())
        .then_some(length + 2)
}
