//! Linear constraints on the lengths of variables.

use indexmap::IndexSet;
use parikh_automata::{Dfa, Letter, MAX_STATES};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::Polyhedron;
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

/// `constant + form · x`, for the unknowns `x` of a polyhedron.
pub(crate) struct Affine {
    pub(crate) form: Vector,
    pub(crate) constant: Int,
}

impl Affine {
    pub(crate) fn unknown(unknown: usize) -> Self {
        Self { form: Vector::unit(unknown), constant: Int::ZERO }
    }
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

    /// Whether a demand is about the length of `variable`.
    pub(crate) fn mentions(&self, variable: u16) -> bool {
        self.bounds.iter().any(|(form, _)| !form.get(variable.into()).is_zero())
    }

    /// Adds the demands to a polyhedron, in which unknown `i` is `place(i)`.
    pub(crate) fn impose(&self, polyhedron: &mut Polyhedron, place: impl Fn(usize) -> Affine) {
        for (form, bound) in &self.bounds {
            let (mut sum, mut rest) = (Vector::ZERO, bound.clone());
            for (unknown, factor) in form.iter() {
                let own = place(unknown);
                sum = sum.plus_times(factor, &own.form);
                rest -= &(factor * &own.constant);
            }
            polyhedron.at_least(&sum, &rest);
        }
    }
}

/// The numbers `first + n · step`. The step may be 0.
#[derive(Clone, Copy)]
pub(crate) struct Progression {
    pub(crate) first: usize,
    pub(crate) step: usize,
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
        match length.checked_sub(self.repeats_from) {
            Some(beyond) => &self.layers[self.repeats_from + beyond % self.period()],
            None => &self.layers[length],
        }
    }

    fn has(&self, length: usize) -> bool {
        self.layer(length)[0]
    }

    /// Progressions whose union is the lengths.
    pub(crate) fn progressions(&self) -> Vec<Progression> {
        let step = self.period();
        let mut endless = Vec::new();
        for mut first in (self.repeats_from..self.layers.len()).filter(|&length| self.has(length)) {
            while first >= step && self.has(first - step) {
                first -= step;
            }
            endless.push(Progression { first, step });
        }
        let mut all = Vec::new();
        for length in (0..self.repeats_from).filter(|&length| self.has(length)) {
            if !endless.iter().any(|own| own.first <= length && (length - own.first) % step == 0) {
                all.push(Progression { first: length, step: 0 });
            }
        }
        all.extend(endless);
        all
    }

    /// The first word of a length that there is a word of.
    pub(crate) fn word(&self, length: usize) -> Vec<Letter> {
        let (mut word, mut state) = (Vec::with_capacity(length), 0);
        for rest in (0..length).rev() {
            let can_finish = |&letter: &Letter| self.layer(rest)[self.dfa.step(state, letter)];
            let letter = (0..self.dfa.letters()).find(can_finish).expect("the length is possible");
            state = self.dfa.step(state, letter);
            word.push(letter);
        }
        word
    }
}
