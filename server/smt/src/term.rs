//! Terms, in one table in which equal ones are the same.

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_core::{Int, id};
use rustc_hash::{FxBuildHasher, FxHashSet};

id! {
    /// The place of a term in its [`Terms`]. Its arguments have earlier ones.
    Term
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
    String,
    RegLan,
}

impl Sort {
    pub(crate) const ALL: [Self; 4] = [Self::Bool, Self::Int, Self::String, Self::RegLan];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bool => "Bool",
            Self::Int => "Int",
            Self::String => "String",
            Self::RegLan => "RegLan",
        }
    }
}

/// Code points.
pub(crate) type Text = Arc<[u32]>;

/// What all operators of a script are written in. Each means what its namesake in SMT-LIB does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// A constant that a model gives a value. The number only tells it from the others.
    Variable(Sort, usize),
    Number(Int),
    Text(Text),

    Not,
    /// With no argument, `true`.
    And,
    Ite,
    Equal,
    /// Its variables have been made constants, which is right only where it is not negated.
    Exists,

    AtMost,
    Add,
    Times,
    Div,
    Mod,

    Concat,
    Length,
    Substring,
    IndexOf,
    Contains,
    PrefixOf,
    SuffixOf,
    Replace,
    ReplaceAll,
    /// How often `str.replace_all` would replace this pattern, which is not empty.
    Count(Text),
    Member,
    /// `str.<`.
    Precedes,
    ToInt,
    FromInt,
    ToCode,
    FromCode,
    /// Replaces the leftmost shortest match that is not empty, and if so told each later one.
    ReplaceMatch {
        everywhere: bool,
    },

    /// `str.to_re`.
    Word,
    Range,
    AnyCharacter,
    Sequence,
    Union,
    Intersection,
    Complement,
    Repeat(usize, Option<usize>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) arguments: Arc<[Term]>,
}

#[derive(Clone, Copy)]
struct Facts {
    sort: Sort,
    is_ground: bool,
    size: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    facts: Vec<Facts>,
}

impl Terms {
    pub(crate) fn len(&self) -> usize {
        self.facts.len()
    }

    pub(crate) fn node(&self, term: Term) -> Node {
        self.nodes[term.index()].clone()
    }

    pub(crate) fn op(&self, term: Term) -> &Op {
        &self.nodes[term.index()].op
    }

    pub(crate) fn arguments(&self, term: Term) -> &[Term] {
        &self.nodes[term.index()].arguments
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.facts[term].sort
    }

    /// Whether it has no variable.
    pub(crate) fn is_ground(&self, term: Term) -> bool {
        self.facts[term].is_ground
    }

    /// With shared parts written out: the symbols of a concatenation, the operators and letters of
    /// a regular expression, or about the binary digits of a large number.
    pub(crate) fn size(&self, term: Term) -> usize {
        self.facts[term].size
    }

    pub(crate) fn as_text(&self, term: Term) -> Option<Text> {
        if let Op::Text(text) = self.op(term) { Some(text.clone()) } else { None }
    }

    pub(crate) fn as_number(&self, term: Term) -> Option<Int> {
        if let Op::Number(number) = self.op(term) { Some(number.clone()) } else { None }
    }

    pub(crate) fn as_truth(&self, term: Term) -> Option<bool> {
        match (self.op(term), self.arguments(term)) {
            (Op::And, []) => Some(true),
            (Op::Not, &[inner]) if *self.op(inner) == Op::And => {
                self.arguments(inner).is_empty().then_some(false)
            }
            _ => None,
        }
    }

    /// For a `str.replace_all` of a literal that is not empty by another: the string and those two.
    pub(crate) fn as_replacement(&self, term: Term) -> Option<(Term, Text, Text)> {
        let (Op::ReplaceAll, &[word, old, new]) = (self.op(term), self.arguments(term)) else {
            return None;
        };
        Some((word, self.as_text(old).filter(|old| !old.is_empty())?, self.as_text(new)?))
    }

    /// The term, if the table has it.
    pub(crate) fn find(&self, op: Op, arguments: &[Term]) -> Option<Term> {
        self.nodes.get_index_of(&Node { op, arguments: arguments.into() }).map(Term::new)
    }

    /// The caller answers for the sorts of the arguments.
    pub(crate) fn apply(&mut self, op: Op, arguments: &[Term]) -> Term {
        let facts = Facts {
            sort: self.sort_of(&op, arguments),
            is_ground: !matches!(op, Op::Variable(..))
                && arguments.iter().all(|&argument| self.is_ground(argument)),
            size: self.size_of(&op, arguments),
        };
        let (index, is_new) = self.nodes.insert_full(Node { op, arguments: arguments.into() });
        if is_new {
            self.facts.push(facts);
        }
        Term::new(index)
    }

    fn sort_of(&self, op: &Op, arguments: &[Term]) -> Sort {
        use Op::*;
        match op {
            Variable(sort, _) => *sort,
            Ite => self.sort(arguments[1]),
            Not | And | Equal | Exists | AtMost => Sort::Bool,
            Contains | PrefixOf | SuffixOf | Member | Precedes => Sort::Bool,
            Number(_) | Add | Times | Div | Mod => Sort::Int,
            Length | IndexOf | Count(_) | ToInt | ToCode => Sort::Int,
            Text(_) | Concat | Substring | FromInt | FromCode => Sort::String,
            Replace | ReplaceAll | ReplaceMatch { .. } => Sort::String,
            Word | Range | AnyCharacter | Sequence | Union | Intersection | Complement
            | Repeat(..) => Sort::RegLan,
        }
    }

    fn size_of(&self, op: &Op, arguments: &[Term]) -> usize {
        let sizes = arguments.iter().map(|&argument| self.size(argument));
        let sum = sizes.clone().fold(0, usize::saturating_add);
        match op {
            Op::Text(text) => text.len(),
            Op::Number(number) => number.excess_bits(),
            Op::Add => sizes.max().unwrap_or(0),
            Op::Concat | Op::Times => sum,
            Op::Range => 1,
            _ if self.sort_of(op, arguments) == Sort::RegLan => sum.saturating_add(1),
            _ => 1,
        }
    }

    pub(crate) fn variable(&mut self, sort: Sort) -> Term {
        self.apply(Op::Variable(sort, self.len()), &[])
    }

    pub(crate) fn number(&mut self, number: impl Into<Int>) -> Term {
        self.apply(Op::Number(number.into()), &[])
    }

    pub(crate) fn text(&mut self, points: &[u32]) -> Term {
        self.apply(Op::Text(points.into()), &[])
    }

    pub(crate) fn truth(&mut self, truth: bool) -> Term {
        let yes = self.apply(Op::And, &[]);
        if truth { yes } else { self.not(yes) }
    }

    pub(crate) fn not(&mut self, formula: Term) -> Term {
        match self.op(formula) {
            Op::Not => self.arguments(formula)[0],
            _ => self.apply(Op::Not, &[formula]),
        }
    }

    pub(crate) fn or(&mut self, formulas: &[Term]) -> Term {
        let negated: Vec<Term> = formulas.iter().map(|&formula| self.not(formula)).collect();
        let none = self.apply(Op::And, &negated);
        self.not(none)
    }

    pub(crate) fn less(&mut self, left: Term, right: Term) -> Term {
        let opposite = self.apply(Op::AtMost, &[right, left]);
        self.not(opposite)
    }

    pub(crate) fn times(&mut self, factor: impl Into<Int>, term: Term) -> Term {
        let factor = self.number(factor);
        self.apply(Op::Times, &[factor, term])
    }

    pub(crate) fn length(&mut self, word: Term) -> Term {
        self.apply(Op::Length, &[word])
    }

    /// The part of `word` from `start` on.
    pub(crate) fn rest(&mut self, word: Term, start: Term) -> Term {
        let length = self.length(word);
        self.apply(Op::Substring, &[word, start, length])
    }

    /// The length of a `str.replace_all` with literals, by the number of replacements.
    pub(crate) fn replaced_length(&mut self, term: Term) -> Option<Term> {
        let (word, old, new) = self.as_replacement(term)?;
        let (base, gain) = (self.length(word), Int::from(new.len()) - Int::from(old.len()));
        if gain.is_zero() {
            return Some(base);
        }
        let count = self.apply(Op::Count(old), &[word]);
        let change = self.times(gain, count);
        Some(self.apply(Op::Add, &[base, change]))
    }

    /// `re.all`.
    pub(crate) fn all_words(&mut self) -> Term {
        let any = self.apply(Op::AnyCharacter, &[]);
        self.apply(Op::Repeat(0, None), &[any])
    }

    /// One character from `low` to `high`.
    pub(crate) fn range(&mut self, low: impl Into<u32>, high: impl Into<u32>) -> Term {
        let ends = [self.text(&[low.into()]), self.text(&[high.into()])];
        self.apply(Op::Range, &ends)
    }

    /// The words of `regex` that are not empty.
    pub(crate) fn proper_words(&mut self, regex: Term) -> Term {
        let any = self.apply(Op::AnyCharacter, &[]);
        let proper = self.apply(Op::Repeat(1, None), &[any]);
        self.apply(Op::Intersection, &[regex, proper])
    }

    /// Whether `word` has a factor in `regex` that is not empty.
    pub(crate) fn has_match(&mut self, word: Term, regex: Term) -> Term {
        let (all, proper) = (self.all_words(), self.proper_words(regex));
        let around = self.apply(Op::Sequence, &[all, proper, all]);
        self.apply(Op::Member, &[word, around])
    }

    /// The roots and all their parts, each after its own parts.
    pub(crate) fn parts_of(&self, roots: &[Term]) -> Vec<Term> {
        let (mut seen, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(self.arguments(term));
            }
        }
        let mut parts: Vec<Term> = seen.into_iter().collect();
        parts.sort_unstable();
        parts
    }

    /// The formulas, with each conjunction among them taken apart.
    pub(crate) fn conjuncts(&self, formulas: &[Term]) -> Vec<Term> {
        let (mut conjuncts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<Term> = formulas.iter().rev().copied().collect();
        while let Some(formula) = pending.pop() {
            match self.op(formula) {
                _ if !seen.insert(formula) => {}
                Op::And | Op::Exists => pending.extend(self.arguments(formula).iter().rev()),
                _ => conjuncts.push(formula),
            }
        }
        conjuncts
    }
}
