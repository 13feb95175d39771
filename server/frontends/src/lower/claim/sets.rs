//! Claims about a whole language: comparisons of sets, and nesting.

mod conditions;
mod doubts;
mod patterns;

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_automata::Regex;
use parikh_kernel::{Brackets, Comparison, Description, Direction, Scope, Set};
use parikh_syntax::{Kind, Node, Span};

use crate::lower::runs::Piece;
use crate::lower::{Lowering, every};
use crate::model::{Assertion, Claim, Subject};
use crate::{Code, Edit, Sort};

/// The most letters in `WORD in L` about a grammar with stacks, and in `WORD not in L`. The work
/// grows with the cube of the length, or faster.
pub(super) const LONGEST_PRODUCT: usize = 1_000;

/// The names within the braces of one set.
#[derive(Default)]
pub(crate) struct Variables {
    /// Each with whether it is a number.
    names: IndexMap<String, bool>,
    /// Where the set starts.
    start: usize,
    /// While the condition of `n, m >= 0` is read for `n`: the numbers of `m` and of `n`.
    stand_in: Option<[usize; 2]>,
}

fn empty_group(node: Node) -> Option<Span> {
    let is_empty = node.kind() == Kind::Group
        && node.nodes().next().is_some_and(|it| it.span().start == it.span().end);
    is_empty.then(|| node.span()).or_else(|| node.nodes().find_map(empty_group))
}

impl<'a> Lowering<'a> {
    pub(super) fn compared_sets(&mut self, sets: Node<'a>) -> Option<Claim> {
        let directions = match sets.token(Kind::Relation)?.text {
            "=" | "==" => vec![Direction::NoExtra, Direction::NoMissing],
            ">=" | "≥" | "⩾" | "⊇" => vec![Direction::NoMissing],
            _ => vec![Direction::NoExtra],
        };
        if let Some(group) = empty_group(sets).filter(|_| self.find(Sort::Letter, "(").is_some()) {
            let error = self.report(
                Code::Ambiguous,
                group,
                "this could be an empty group, or two terminals",
            );
            error.fix("Make them terminals", Edit::new(group, "(\"(\" \")\")"));
            return None;
        }
        let sets = every(sets.nodes().map(|side| self.set(side)))?.try_into().ok()?;
        Some(Claim::compared(Comparison { sets, directions }))
    }

    fn set(&mut self, node: Node<'a>) -> Option<Set> {
        match (node.kind(), node.node(Kind::Group)) {
            (Kind::Language, None) => Some(Set::Language),
            (Kind::Language, Some(name)) => self.named_nonterminal(name).map(Set::Derived),
            (Kind::Description, _) => {
                let description = self.description(node);
                self.variables = None;
                description.map(|own| Set::Described(Arc::new(own)))
            }
            _ => {
                self.strings.allows_choice = true;
                let is_empty =
                    node.span().of(self.text) == "∅" && self.find(Sort::Letter, "∅").is_none();
                let regex =
                    if is_empty { Some(Regex::Letters(Vec::new())) } else { self.regex(node) };
                self.strings.allows_choice = false;
                Some(Set::Regular(Arc::new(self.automaton(regex?, node.span())?)))
            }
        }
    }

    /// The one that the last name of a node is.
    pub(super) fn named_nonterminal(&mut self, node: Node<'a>) -> Option<usize> {
        let token = node.tokens().filter(|token| token.kind == Kind::Name).last()?;
        // Another tool's names are known as they are spelled.
        // A claim has no hyphens in its names, and writes `_` for them.
        let spellings = [token.text.to_string(), token.text.replace('_', "-")];
        let known = spellings.into_iter().find(|it| self.find(Sort::Nonterminal, it).is_some());
        let piece = Piece::whole(token);
        self.nonterminal(&Piece { name: known.map_or(piece.name, Into::into), ..piece })
    }

    fn description(&mut self, node: Node<'a>) -> Option<Description> {
        let pattern = self.pattern_of(node);
        let conditions = self.conditions(node);
        self.doubt_description(node)?;
        let is_number = self.variables.take()?.names.into_values().collect();
        Some(Description {
            letters: self.letters(),
            is_number,
            pattern: pattern?,
            conditions: conditions?,
        })
    }

    /// A pattern may name terminals that no rule writes. They must be known before anything counts
    /// the terminals, so the patterns are read twice.
    pub(crate) fn add_terminals_of_patterns(&mut self) {
        let (diagnostics, occurrences) = (self.diagnostics.len(), self.occurrences.len());
        for sets in self.sound(Kind::Assertion).filter_map(|line| line.node(Kind::Sets)) {
            sets.node(Kind::Description).and_then(|description| self.pattern_of(description));
        }
        self.variables = None;
        self.diagnostics.truncate(diagnostics);
        self.occurrences.truncate(occurrences);
    }

    pub(super) fn nesting(&mut self, node: Node<'a>) -> Option<Claim> {
        let mut letters = Vec::new();
        for token in node.tokens().filter(|token| token.kind.is_atom()) {
            let letter = self.letter(&Piece::whole(token));
            if letter.is_some() && letters.contains(&letter) {
                return self.reject(
                    Code::Syntax,
                    token.span,
                    "a terminal can open or close just one pair",
                );
            }
            letters.push(letter);
        }
        let letters = every(letters.into_iter())?;
        let sets = [Set::Language, Set::Nested(Brackets(letters.as_chunks().0.to_vec()))];
        Some(Claim::compared(Comparison { sets, directions: vec![Direction::NoExtra] }))
    }

    /// Whether an assertion can be asked of this subject. If not, that is reported.
    pub(crate) fn admits(&mut self, assertion: &Assertion, subject: &Subject) -> bool {
        let is_context_free = || {
            !self.is_scheme
                && matches!(subject, Subject::Grammar(own, None) if own.is_context_free())
        };
        let (code, message) = match &assertion.claim.scope {
            Scope::Compared(_) | Scope::Yields(_) if self.is_scheme => (
                Code::Syntax,
                "this is only for grammars, and `parikh convert` makes one of a scheme".into(),
            ),
            Scope::Yields(_) if subject.restriction().is_some() => (
                Code::Syntax,
                "`for every word of` is only for grammars without a line `w in …`".into(),
            ),
            Scope::Runs if subject.restriction().is_some() => (
                Code::Syntax,
                "`for every run` is only for grammars without a line `w in …`, which speaks of \
                 finished words"
                    .into(),
            ),
            Scope::Compared(compared)
                if self.is_system
                    && compared.sets.iter().any(|it| matches!(it, Set::Derived(_))) =>
            {
                (
                    Code::Syntax,
                    "`L(…)` is only for grammars: an L-system starts from its axiom".into(),
                )
            }
            Scope::Derivable(word) if word.len() > LONGEST_PRODUCT && !is_context_free() => {
                let message = format!(
                    "this word passes the limit of {LONGEST_PRODUCT} letters, for a grammar with stacks or a restriction"
                );
                (Code::Limit, message)
            }
            _ => return true,
        };
        self.report(code, assertion.span, message);
        false
    }
}
