//! The assertions of a script, and their truth in a model.

use parikh_automata::Dfa;
use parikh_equations::Problem;
use parikh_sets::{Budget, Exhausted, Int, Vector};
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use crate::alphabet::Alphabet;
use crate::reply::Value;

/// A declared constant, by its sort and its number within that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    String(usize),
    Int(usize),
    Bool(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Character(u32),
    Variable(usize),
}

/// The characters of a word, if it has no variable.
pub(crate) fn characters(word: &[Part]) -> Option<Vec<u32>> {
    let mut points = Vec::new();
    for part in word {
        let Part::Character(point) = part else { return None };
        points.push(*point);
    }
    Some(points)
}

/// A coordinate of a linear form. The two sorts alternate, since either may still be declared.
#[derive(Clone, Copy)]
pub(crate) enum Unknown {
    /// The length of the string with this number.
    Length(usize),
    Integer(usize),
}

impl Unknown {
    pub(crate) fn at(coordinate: usize) -> Self {
        if coordinate.is_multiple_of(2) {
            Self::Length(coordinate / 2)
        } else {
            Self::Integer(coordinate / 2)
        }
    }

    pub(crate) fn coordinate(self) -> usize {
        match self {
            Self::Length(string) => 2 * string,
            Self::Integer(integer) => 2 * integer + 1,
        }
    }
}

/// An `assert` command.
#[derive(Clone, Copy)]
pub(crate) struct Assertion {
    pub(crate) formula: usize,
    pub(crate) span: Span,
}

/// A formula refers to earlier ones by number, so that `let` can share them.
pub(crate) enum Formula {
    Variable(usize),
    Not(usize),
    /// With no part, `true`.
    And(Vec<usize>),
    Equal(Vec<Part>, Vec<Part>),
    /// The automaton reads classes of characters.
    Member(Vec<Part>, Dfa),
    /// `form · x + constant ≥ 0`, with the coordinates of [`Unknown`].
    NotNegative(Vector, Int),
    /// The variables have been made constants, which is right only where the formula is not
    /// negated.
    Exists(usize, Span),
}

#[derive(Default)]
pub(crate) struct Formulas {
    pub(crate) alphabet: Alphabet,
    pub(crate) all: Vec<Formula>,
    pub(crate) strings: usize,
    pub(crate) integers: usize,
    pub(crate) booleans: usize,
}

impl Formulas {
    pub(crate) fn add(&mut self, formula: Formula) -> usize {
        self.all.push(formula);
        self.all.len() - 1
    }

    pub(crate) fn not(&mut self, formula: usize) -> usize {
        self.add(Formula::Not(formula))
    }

    pub(crate) fn and(&mut self, parts: Vec<usize>) -> usize {
        self.add(Formula::And(parts))
    }

    pub(crate) fn or(&mut self, parts: &[usize]) -> usize {
        let negated = parts.iter().map(|&part| self.not(part)).collect();
        let none = self.and(negated);
        self.not(none)
    }

    pub(crate) fn if_then_else(
        &mut self,
        condition: usize,
        then: usize,
        otherwise: usize,
    ) -> usize {
        let negated = self.not(condition);
        let cases = [self.and(vec![condition, then]), self.and(vec![negated, otherwise])];
        self.or(&cases)
    }

    /// For each formula, whether it is a part of one of the assertions.
    fn parts_of(&self, assertions: &[Assertion]) -> Vec<bool> {
        let mut is_part = vec![false; self.all.len()];
        let mut pending: Vec<usize> =
            assertions.iter().map(|assertion| assertion.formula).collect();
        while let Some(formula) = pending.pop() {
            if is_part[formula] {
                continue;
            }
            is_part[formula] = true;
            match &self.all[formula] {
                Formula::Not(inner) | Formula::Exists(inner, _) => pending.push(*inner),
                Formula::And(parts) => pending.extend(parts),
                _ => {}
            }
        }
        is_part
    }
}

pub(crate) struct Model {
    pub(crate) strings: Vec<Vec<u32>>,
    pub(crate) integers: Vec<Int>,
    pub(crate) booleans: FxHashMap<usize, bool>,
}

impl Model {
    pub(crate) fn value(&self, constant: Constant) -> Value {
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
        budget.spend(length)?;
        Ok(word.iter().flat_map(points).copied())
    }

    fn sum(&self, form: &Vector, constant: &Int) -> Int {
        let mut sum = constant.clone();
        for (coordinate, factor) in form.iter() {
            let value = match Unknown::at(coordinate) {
                Unknown::Length(string) => self.strings[string].len().into(),
                Unknown::Integer(integer) => self.integers[integer].clone(),
            };
            sum = sum + factor * &value;
        }
        sum
    }

    /// The truth of each formula that the assertions are made of, straight from its definition.
    pub(crate) fn evaluate(
        &self,
        formulas: &Formulas,
        assertions: &[Assertion],
        budget: &Budget,
    ) -> Result<Vec<bool>, Exhausted> {
        let mut truths: Vec<bool> = Vec::new();
        for (formula, is_needed) in formulas.all.iter().zip(formulas.parts_of(assertions)) {
            truths.push(match formula {
                _ if !is_needed => false,
                Formula::Variable(number) => {
                    self.value(Constant::Bool(*number)) == Value::Bool(true)
                }
                Formula::Not(inner) => !truths[*inner],
                Formula::Exists(inner, _) => truths[*inner],
                Formula::And(parts) => parts.iter().all(|&part| truths[part]),
                Formula::Equal(left, right) => {
                    self.spell(left, budget)?.eq(self.spell(right, budget)?)
                }
                Formula::Member(word, dfa) => {
                    let mut state = 0;
                    for point in self.spell(word, budget)? {
                        state = dfa.step(state, formulas.alphabet.class(point));
                    }
                    dfa.is_accepting(state)
                }
                Formula::NotNegative(form, constant) => !self.sum(form, constant).is_negative(),
            });
        }
        Ok(truths)
    }
}
