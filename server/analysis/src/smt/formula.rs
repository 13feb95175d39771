//! The assertions of a script, and their truth in a model.

use parikh_automata::Dfa;
use parikh_sets::{Int, Vector};
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::Value;
use super::alphabet::Alphabet;

/// A declared constant, by its sort and its number within that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    String(usize),
    Int(usize),
    Bool(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Character(u32),
    Variable(usize),
}

/// A formula refers to earlier ones by number, so that `let` can share them.
pub(super) enum Formula {
    Variable(usize),
    Not(usize),
    /// With no part, `true`.
    And(Vec<usize>),
    Equal(Vec<Part>, Vec<Part>),
    /// The automaton reads classes of characters.
    Member(Vec<Part>, Dfa),
    /// `form · x + constant ≥ 0`, where coordinate `2s` is the length of string `s` and `2i + 1` is integer `i`.
    NotNegative(Vector, Int),
    /// The variables have been made constants, which is right only where the formula is not negated.
    Exists(usize, Span),
}

#[derive(Default)]
pub(super) struct Formulas {
    pub(super) alphabet: Alphabet,
    pub(super) all: Vec<Formula>,
    pub(super) strings: usize,
    pub(super) integers: usize,
    pub(super) booleans: usize,
}

pub(super) struct Model {
    pub(super) strings: Vec<Vec<u32>>,
    pub(super) integers: Vec<Int>,
    pub(super) booleans: FxHashMap<usize, bool>,
}

impl Model {
    pub(super) fn value(&self, constant: Constant) -> Value {
        match constant {
            Constant::String(number) => Value::String(self.strings[number].clone()),
            Constant::Int(number) => Value::Int(self.integers[number].clone()),
            Constant::Bool(number) => Value::Bool(self.booleans.get(&number) == Some(&true)),
        }
    }

    fn spell<'a>(&'a self, word: &'a [Part]) -> impl Iterator<Item = u32> {
        let points = |part: &'a Part| match part {
            Part::Character(point) => std::slice::from_ref(point),
            Part::Variable(variable) => &self.strings[*variable],
        };
        word.iter().flat_map(points).copied()
    }

    /// The truth of every formula, straight from its definition.
    pub(super) fn evaluate(&self, formulas: &Formulas) -> Vec<bool> {
        let mut truths: Vec<bool> = Vec::new();
        for formula in &formulas.all {
            truths.push(match formula {
                Formula::Variable(number) => self.value(Constant::Bool(*number)) == Value::Bool(true),
                Formula::Not(inner) => !truths[*inner],
                Formula::Exists(inner, _) => truths[*inner],
                Formula::And(parts) => parts.iter().all(|&part| truths[part]),
                Formula::Equal(left, right) => self.spell(left).eq(self.spell(right)),
                Formula::Member(word, dfa) => {
                    dfa.accepts(&self.spell(word).map(|point| formulas.alphabet.class(point)).collect::<Vec<_>>())
                }
                Formula::NotNegative(form, constant) => {
                    let unknown = |i: usize| {
                        if i.is_multiple_of(2) {
                            self.strings[i / 2].len().into()
                        } else {
                            self.integers[i / 2].clone()
                        }
                    };
                    !(form.iter().map(|(i, factor)| factor * &unknown(i)).sum::<Int>() + constant.clone()).is_negative()
                }
            });
        }
        truths
    }
}
