//! What a claim means in terms of vectors: the automaton that reads each word, and the linear form
//! of each term. Proofs and their checks both start from here, so this module is trusted.

use parikh_automata::{Dfa, Weighted};
use parikh_checker::{Atom, Automaton, Literal, Transition};
use parikh_equations::Reader;
use parikh_sets::{Budget, Int, Vector};

use crate::{Claim, Fact, Reason, Term};

/// How the terms of a claim are read off a word or a solution.
#[derive(Default)]
pub(crate) struct Reading {
    /// The counter of each term that is not a letter count.
    pub(crate) readers: Vec<Reader>,
}

impl Reading {
    pub(crate) fn of(claim: &Claim) -> Self {
        let mut readers = Vec::new();
        for term in &claim.terms {
            if let Term::Read(function, variables) = term {
                readers
                    .push(Reader { variables: variables.clone(), function: (**function).clone() });
            }
        }
        Self { readers }
    }

    /// Whether the letter counts say all.
    pub(crate) fn is_plain(&self) -> bool {
        self.readers.is_empty()
    }

    /// What reads the words of a grammar with this restriction, unless nothing needs to.
    pub(crate) fn automaton(
        &self,
        restriction: Option<&Dfa>,
        budget: &Budget,
    ) -> Result<Option<Weighted>, Reason> {
        let mut automaton = restriction.map(Weighted::accepting);
        for (counter, reader) in self.readers.iter().enumerate() {
            let function = reader.function.shifted(counter);
            automaton = Some(match automaton {
                Some(automaton) => automaton.product(&function, budget)?,
                None => function,
            });
        }
        Ok(automaton)
    }
}

/// Where the vectors of a language keep what.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The size of the alphabet.
    pub(crate) letters: usize,
    /// The first coordinate of the counters. Each has two: what was added, and what was subtracted.
    pub(crate) counters_from: usize,
}

impl Layout {
    /// The linear form of each term.
    pub(crate) fn forms(self, claim: &Claim) -> Vec<Vector> {
        let mut forms = Vec::new();
        let mut counter = self.counters_from;
        for term in &claim.terms {
            forms.push(match term {
                Term::Count(variable, letter) => Vector::unit(variable * self.letters + letter),
                Term::Length(variable) => {
                    Vector::dense(vec![1; self.letters]).shifted(variable * self.letters)
                }
                Term::Read(..) => {
                    counter += 2;
                    Vector::dense([1, -1]).shifted(counter - 2)
                }
            });
        }
        forms
    }

    /// The linear ones among `literals`, as atoms over the vectors.
    pub(crate) fn atoms(self, claim: &Claim, literals: &[Literal]) -> Vec<Atom> {
        let forms = self.forms(claim);
        let mut atoms = Vec::new();
        for literal in literals {
            let Fact::Linear(atom) = &claim.facts[literal.fact] else { continue };
            let mut form = Vector::ZERO;
            for (term, factor) in atom.form.iter() {
                form = form.plus_times(factor, &forms[term]);
            }
            let atom = Atom { form, ..atom.clone() };
            atoms.push(if literal.holds { atom } else { atom.negated() });
        }
        atoms
    }
}

/// The same automaton as the checker takes it, for words over so many terminals.
pub(crate) fn for_checker(automaton: &Weighted, terminals: usize, counters: usize) -> Automaton {
    let split = |weight: &Vector| -> Vector {
        let place = |(counter, value): (usize, &Int)| {
            (terminals + 2 * counter + usize::from(value.is_negative()), value.abs())
        };
        weight.iter().map(place).collect()
    };
    let mut converted = Automaton {
        dimension: terminals + 2 * counters,
        initial: automaton.initial.iter().map(|&state| state as u32).collect(),
        transitions: Default::default(),
        accepting: Default::default(),
    };
    for (from, (edges, last)) in (0..).zip(automaton.edges.iter().zip(&automaton.last)) {
        for edge in edges {
            let transition = Transition { weight: split(&edge.weight), to: edge.to as u32 };
            converted.transitions.entry((from, edge.letter)).or_default().push(transition);
        }
        if let Some(weight) = last {
            converted.accepting.insert(from, split(weight));
        }
    }
    converted
}
