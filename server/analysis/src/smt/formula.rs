//! The assertions of a script, and their truth in a model.

use parikh_automata::Dfa;
use parikh_equations::Problem;
use parikh_sets::{Budget, Exhausted, Int, Vector};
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

    fn spell<'a>(
        &'a self,
        word: &'a [Part],
        budget: &Budget,
    ) -> Result<impl Iterator<Item = u32> + use<'a>, Exhausted> {
        let points = move |part: &'a Part| match part {
            Part::Character(point) => std::slice::from_ref(point),
            Part::Variable(variable) => &self.strings[*variable],
        };
        let length = word.iter().map(|part| points(part).len()).sum();
        if length > Problem::MAX_CHECKED {
            return Err(Exhausted::Size);
        }
        budget.spend(length).map(|()| word.iter().flat_map(points).copied())
    }

    /// The truth of each formula that `roots` are made of, straight from its definition.
    pub(super) fn evaluate(
        &self,
        formulas: &Formulas,
        roots: impl Iterator<Item = usize>,
        budget: &Budget,
    ) -> Result<Vec<bool>, Exhausted> {
        let (mut needed, mut pending) = (vec![false; formulas.all.len()], Vec::from_iter(roots));
        while let Some(formula) = pending.pop() {
            match &formulas.all[formula] {
                _ if std::mem::replace(&mut needed[formula], true) => {}
                Formula::Not(inner) | Formula::Exists(inner, _) => pending.push(*inner),
                Formula::And(parts) => pending.extend(parts),
                _ => {}
            }
        }
        let mut truths: Vec<bool> = Vec::new();
        for (formula, needed) in formulas.all.iter().zip(needed) {
            truths.push(match formula {
                _ if !needed => false,
                Formula::Variable(number) => self.value(Constant::Bool(*number)) == Value::Bool(true),
                Formula::Not(inner) => !truths[*inner],
                Formula::Exists(inner, _) => truths[*inner],
                Formula::And(parts) => parts.iter().all(|&part| truths[part]),
                Formula::Equal(left, right) => self.spell(left, budget)?.eq(self.spell(right, budget)?),
                Formula::Member(word, dfa) => dfa.is_accepting(
                    self.spell(word, budget)?.fold(0, |state, point| dfa.step(state, formulas.alphabet.class(point))),
                ),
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
        Ok(truths)
    }
}
