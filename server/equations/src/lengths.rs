//! Linear constraints on the lengths of variables.

use indexmap::IndexSet;
use parikh_automata::{Dfa, Letter, MAX_STATES};
use parikh_sets::{Budget, Exhausted, Int, Polyhedron, Vector};
use rustc_hash::FxBuildHasher;

use crate::Symbol;

/// Inequalities over natural unknowns: first the lengths of the variables, then `extra` others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arithmetic {
    /// The number of unknowns that are not lengths.
    pub extra: usize,
    /// Each `(form, bound)` demands `form · unknowns ≥ bound`.
    pub bounds: Vec<(Vector, Int)>,
}

impl Arithmetic {
    /// The same demands after a variable has been replaced.
    pub(crate) fn substitute(&mut self, variable: u16, image: &[Symbol]) {
        let variables =
            image.iter().filter_map(|symbol| Some((usize::from(symbol.variable()?), Int::ONE)));
        let change: Vector = variables.chain([(variable.into(), Int::from(-1))]).collect();
        let letters = Int::from(image.iter().filter_map(|symbol| symbol.letter()).count());
        for (form, bound) in &mut self.bounds {
            let factor = form.get(variable.into());
            *form = form.plus_times(&factor, &change);
            *bound -= &(&factor * &letters);
        }
        self.bounds.retain(|(form, bound)| {
            bound.is_positive() || form.iter().any(|(_, factor)| factor.is_negative())
        });
    }

    /// Adds the demands to a polyhedron, in which unknown `i` is `constant + form · x` for `(form, constant) = place(i)`.
    pub(crate) fn impose(
        &self,
        polyhedron: &mut Polyhedron,
        place: impl Fn(usize) -> (Vector, Int),
    ) {
        for (form, bound) in &self.bounds {
            let (form, bound) =
                form.iter().fold((Vector::ZERO, bound.clone()), |(sum, bound), (i, factor)| {
                    let (form, constant) = place(i);
                    (sum.plus_times(factor, &form), bound - factor * &constant)
                });
            polyhedron.at_least(&form, &bound);
        }
    }
}

/// The lengths of the words of an automaton, which repeat from some point on.
pub(crate) struct Lengths {
    dfa: Dfa,
    /// For each length, the states from which a word of that length is accepted.
    layers: IndexSet<Vec<bool>, FxBuildHasher>,
    repeats_from: usize,
}

impl Lengths {
    pub(crate) fn of(dfa: Dfa, budget: &Budget) -> Result<Self, Exhausted> {
        let mut layers = IndexSet::default();
        let mut layer: Vec<bool> = (0..dfa.states()).map(|state| dfa.is_accepting(state)).collect();
        loop {
            budget.spend(dfa.states() * dfa.letters())?;
            let next = (0..dfa.states())
                .map(|state| (0..dfa.letters()).any(|letter| layer[dfa.step(state, letter)]))
                .collect();
            match layers.insert_full(std::mem::replace(&mut layer, next)) {
                (repeats_from, false) => return Ok(Self { dfa, layers, repeats_from }),
                (length, true) if length > 2 * MAX_STATES => return Err(Exhausted::Size),
                _ => {}
            }
        }
    }

    fn period(&self) -> usize {
        self.layers.len() - self.repeats_from
    }

    fn layer(&self, length: usize) -> &[bool] {
        &self.layers[length
            .checked_sub(self.repeats_from)
            .map_or(length, |beyond| self.repeats_from + beyond % self.period())]
    }

    /// Pairs `(first, step)` whose progressions are the lengths; a step of 0 means just `first`.
    pub(crate) fn progressions(&self) -> Vec<(usize, usize)> {
        let mut all: Vec<(usize, usize)> = Vec::new();
        for mut first in
            (self.repeats_from..self.layers.len()).filter(|&length| self.layer(length)[0])
        {
            while first >= self.period() && self.layer(first - self.period())[0] {
                first -= self.period();
            }
            all.push((first, self.period()));
        }
        let is_new = |&length: &usize| {
            self.layer(length)[0]
                && !all.iter().any(|&(first, step)| first <= length && (length - first) % step == 0)
        };
        let single: Vec<_> =
            (0..self.repeats_from).filter(is_new).map(|length| (length, 0)).collect();
        [single, all].concat()
    }

    /// The first word of a length that there is a word of.
    pub(crate) fn word(&self, length: usize) -> Vec<Letter> {
        let mut state = 0;
        let letter = |rest: usize| {
            let letter = (0..self.dfa.letters())
                .find(|&letter| self.layer(rest)[self.dfa.step(state, letter)])
                .expect("the length is possible");
            state = self.dfa.step(state, letter);
            letter
        };
        (0..length).rev().map(letter).collect()
    }
}
