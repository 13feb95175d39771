//! Sets that a textbook would read otherwise.

use std::collections::BTreeSet;

use parikh_syntax::{Element, Kind, Node, Span, Token};

use super::patterns::{WORDS, constrained_names};
use crate::lower::Lowering;
use crate::{Code, Sort};

fn tokens(node: Node) -> Vec<Token> {
    let mut all = Vec::new();
    node.walk(&mut |_, token| all.extend((!token.kind.is_trivia()).then_some(token)));
    all
}

/// `0 <= n, m <= 3` may give both bounds to both numbers.
fn shared_bounds(description: Node) -> Option<Span> {
    let conditions = Vec::from_iter(description.nodes().filter(|it| it.kind() == Kind::Condition));
    let is_less =
        |token: &Token| token.kind == Kind::Relation && token.text.starts_with(['<', '≤', '⩽']);
    let is_shared = |pair: &&[Node]| {
        let (first, second) = (tokens(pair[0]), tokens(pair[1]));
        let relation = second.iter().position(|it| it.kind != Kind::Name && !it.is(","));
        matches!(&first[..], [bound, less, name] if bound.kind == Kind::Number && is_less(less) && name.text != second[0].text)
            && relation.is_some_and(|at| at > 0 && is_less(&second[at]))
    };
    conditions.windows(2).find(is_shared).map(|pair| pair[0].span().to(pair[1].span()))
}

impl<'a> Lowering<'a> {
    /// `None` if it has two readings, which is then reported.
    pub(super) fn doubt_description(&mut self, description: Node<'a>) -> Option<()> {
        let bounds = shared_bounds(description).map(|span| {
            (span, "these bounds could be meant for each of the numbers; join them by `and`, or give each number its own".into())
        });
        let pattern = description.node(Kind::Sequence);
        let doubt = bounds
            .or_else(|| self.forgotten_terminal(description))
            .or_else(|| self.other_reversal(pattern?));
        doubt.map_or(Some(()), |(span, message)| self.reject(Code::Ambiguous, span, message))
    }

    /// Beside the terminal `x`, a `y` without a condition may be a terminal that the rules forget.
    fn forgotten_terminal(&self, description: Node<'a>) -> Option<(Span, String)> {
        let mut words = BTreeSet::new();
        constrained_names(description, &mut words);
        let start = self
            .occurrences
            .iter()
            .rposition(|it| it.span.start < description.span().start)
            .map_or(0, |at| at + 1);
        let own = self.occurrences[start..].iter().filter(|it| description.span().touches(it.span));
        let named = |sort: Sort, name: &str| {
            own.clone().find(|it| it.entity.sort == sort && it.span.of(self.text) == name)
        };
        for family in WORDS
            .chunks(3)
            .filter(|family| family.iter().any(|it| named(Sort::Letter, it).is_some()))
        {
            for &name in family.iter().filter(|it| !words.contains(**it)) {
                if let Some(word) = named(Sort::Position, name).filter(|_| self.is_word(name)) {
                    let message = format!(
                        "`{name}` could be any word, or a terminal that no rule writes; add the condition `{name} in .*`, or write \"{name}\""
                    );
                    return Some((word.span, message));
                }
            }
        }
        None
    }

    fn is_word(&self, name: &str) -> bool {
        self.variables.as_ref().is_some_and(|own| own.names.get(name) == Some(&false))
    }

    /// `w^r` and `rev(w)` are reversals elsewhere, and in `s^R` the `s` is meant to be a word.
    fn other_reversal(&self, pattern: Node<'a>) -> Option<(Span, String)> {
        let parts = Vec::from_iter(
            pattern
                .elements()
                .filter(|it| !matches!(it, Element::Token(token) if token.kind.is_trivia())),
        );
        let doubt = |pair: &[Element]| {
            let [Element::Token(name), Element::Node(next)] = *pair else { return None };
            let last = &name.text[name.text.floor_char_boundary(name.text.len() - 1)..];
            let exponent = next.span().of(self.text).trim_matches(['^', '{', '}', '(', ')']);
            let message = match (next.kind(), exponent) {
                (Kind::Power, "r" | "T" | "t" | "ʳ" | "ᵗ" | "rev") if self.is_word(last) => {
                    "this could be a power, or a reversal; that is written `^R` or `reverse(…)`"
                        .into()
                }
                (Kind::Power, "R" | "ᴿ") if !self.is_word(last) && !self.is_word(name.text) => {
                    format!(
                        "`{last}` is a terminal, so reversing it does nothing; the condition `{last} in .*` would make it a word"
                    )
                }
                (Kind::Group, _)
                    if ["rev", "mirror", "reversed", "Reverse"]
                        .iter()
                        .any(|it| name.text.ends_with(it)) =>
                {
                    "this could be terminals, or a reversal; that is written `reverse(…)`".into()
                }
                _ => return None,
            };
            Some((name.span.to(next.span()), message))
        };
        let mut inner = pattern.nodes().filter(|it| it.kind() != Kind::Power);
        parts.windows(2).find_map(doubt).or_else(|| inner.find_map(|it| self.other_reversal(it)))
    }
}
