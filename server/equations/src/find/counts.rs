//! Linear constraints on letter counts, as the best-first search carries them along.
//!
//! The counts are the extra unknowns of an [`Arithmetic`], in the order of a solution's vector.

use parikh_automata::Dfa;
use parikh_core::{Int, Vector};
use parikh_sets::Polyhedron;

use crate::system::state::State;
use crate::{Arithmetic, Symbol};

/// Where the counts are among the unknowns.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) variables: usize,
    pub(crate) letters: usize,
}

impl Counts {
    fn unknown(self, variable: usize, letter: usize) -> usize {
        self.variables + variable * self.letters + letter
    }

    /// The same demands after a variable has been replaced.
    pub(crate) fn substitute(self, arithmetic: &mut Arithmetic, variable: u16, image: &[Symbol]) {
        for (form, bound) in &mut arithmetic.bounds {
            for letter in 0..self.letters {
                let factor = form.get(self.unknown(variable.into(), letter));
                form.add_at(self.unknown(variable.into(), letter), -&factor);
                for &symbol in image {
                    match symbol {
                        Symbol::Variable(other) => {
                            form.add_at(self.unknown(other.into(), letter), factor.clone())
                        }
                        Symbol::Letter(own) if usize::from(own) == letter => *bound -= &factor,
                        Symbol::Letter(_) => {}
                    }
                }
            }
        }
    }

    /// Whether a demand is about a count of `variable`.
    pub(crate) fn are_mentioned(self, arithmetic: &Arithmetic, variable: u16) -> bool {
        let own = self.unknown(variable.into(), 0)..self.unknown(variable.into(), self.letters);
        arithmetic.bounds.iter().any(|(form, _)| form.iter().any(|(at, _)| own.contains(&at)))
    }

    /// A length is the sum of its counts, and both sides of an equation have each letter equally often.
    pub(crate) fn impose(self, state: &State, polyhedron: &mut Polyhedron) {
        for variable in 0..self.variables {
            let mut difference = Vector::unit(variable);
            for letter in 0..self.letters {
                difference.add_at(self.unknown(variable, letter), Int::from(-1));
            }
            polyhedron.equal(&difference, &Int::ZERO);
        }
        for balance in state.equations.iter().map(|equation| equation.balance()) {
            for letter in 0..self.letters {
                let entries = balance.surplus.iter();
                let form = entries.map(|(x, times)| (self.unknown(x, letter), times.clone()));
                polyhedron.equal(&form.collect(), &balance.letters.get(letter));
            }
        }
    }

    /// Rules out that a variable has a letter.
    pub(crate) fn forbid(
        self,
        variable: u16,
        allows: impl Fn(u16) -> bool,
        within: &mut Polyhedron,
    ) {
        for letter in (0..self.letters).filter(|&letter| !allows(letter as u16)) {
            within.equal(&Vector::unit(self.unknown(variable.into(), letter)), &Int::ZERO);
        }
    }

    /// The unknowns that [`Self::follow`] takes.
    pub(crate) fn unknowns_to_follow(dfa: &Dfa) -> usize {
        dfa.live_transitions().len() + dfa.states()
    }

    /// The counts of a variable are those of a run of `dfa`, which leaves each state as often as it
    /// enters it. The unknowns from `first` on say how often it takes each transition, and ends where.
    pub(crate) fn follow(self, variable: u16, dfa: &Dfa, first: usize, within: &mut Polyhedron) {
        let transitions = dfa.live_transitions();
        let mut surplus = vec![Vector::ZERO; dfa.states()];
        let own = |letter| Vector::unit(self.unknown(variable.into(), letter));
        let mut unread: Vec<Vector> = (0..self.letters).map(own).collect();
        for (uses, &(from, letter, to)) in (first..).zip(&transitions) {
            surplus[from].add_at(uses, Int::ONE);
            surplus[to].add_at(uses, Int::from(-1));
            unread[letter].add_at(uses, Int::from(-1));
        }
        for (state, surplus) in surplus.iter_mut().enumerate() {
            if dfa.is_accepting(state) {
                surplus.add_at(first + transitions.len() + state, Int::ONE);
            }
            within.equal(surplus, &Int::from(usize::from(state == 0)));
        }
        for form in &unread {
            within.equal(form, &Int::ZERO);
        }
    }

    /// The first word with the counts that `point` gives a variable. They must be small.
    pub(crate) fn word(self, variable: u16, point: &Vector) -> Vec<usize> {
        let mut word = Vec::new();
        for letter in 0..self.letters {
            let count = point.get(self.unknown(variable.into(), letter));
            word.extend(vec![letter; count.to_usize().expect("it is at most the length")]);
        }
        word
    }
}
