//! What a case of a claim means in terms of vectors: the automaton that reads each word, and the
//! linear form of each term. Proofs and their checks both start from here.

use parikh_automata::{Dfa, Edge, Letter, Reader, Weighted};
use parikh_checker::{Automaton, Literal, Transition};
use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::{Claim, Fact, Scope, Term};

/// How the terms of a claim are read off a word or a solution.
#[derive(Default)]
pub struct Reading {
    /// The counter of each term that is not a letter count.
    pub readers: Vec<Reader>,
    /// The languages that the word, or its part, lies in.
    languages: Vec<Dfa>,
    scope: Scope,
}

impl Reading {
    /// For the words that meet the memberships among `literals`.
    pub fn of(claim: &Claim, literals: &[Literal]) -> Self {
        let mut reading = Self { scope: claim.scope.clone(), ..Self::default() };
        for term in &claim.terms {
            if let Term::Read(function, variables) = term {
                reading
                    .readers
                    .push(Reader { variables: variables.clone(), function: (**function).clone() });
            }
        }
        for literal in literals {
            if let Fact::Member(_, language) = &claim.facts[literal.fact] {
                reading.languages.push(if literal.holds {
                    (**language).clone()
                } else {
                    language.complement()
                });
            }
        }
        reading
    }

    /// Whether the letter counts say all.
    pub fn is_plain(&self) -> bool {
        self.readers.is_empty() && self.languages.is_empty() && self.scope == Scope::Whole
    }

    /// The readers come first. A part of a word then has a counter for each letter, and one for the
    /// letters before it.
    pub fn counters(&self, letters: usize) -> usize {
        self.readers.len() + if self.scope == Scope::Whole { 0 } else { letters + 1 }
    }

    /// What reads the words of a grammar with this restriction, unless nothing needs to.
    pub fn automaton(
        &self,
        restriction: Option<&Dfa>,
        letters: usize,
        budget: &Budget,
    ) -> Result<Option<Weighted>, Exhausted> {
        let mut factors: Vec<Weighted> = self.languages.iter().map(Weighted::accepting).collect();
        for (counter, reader) in self.readers.iter().enumerate() {
            factors.push(reader.function.shifted(counter));
        }
        if self.scope != Scope::Whole {
            let of_part = product(factors, budget)?.unwrap_or_else(|| every_word(letters));
            factors = vec![self.choosing_a_part(of_part, letters)];
        }
        factors.extend(restriction.map(Weighted::accepting));
        product(factors, budget)
    }

    /// Has a run for each part that the scope ranges over and `automaton` accepts.
    fn choosing_a_part(&self, mut automaton: Weighted, letters: usize) -> Weighted {
        let counter = |letter: Letter| Vector::unit(self.readers.len() + letter);
        for edge in automaton.edges.iter_mut().flatten() {
            edge.weight = &edge.weight + &counter(edge.letter);
        }
        let any_letter = |weight: Vector, to| {
            (0..letters).map(move |letter| Edge { letter, weight: weight.clone(), to })
        };
        if matches!(self.scope, Scope::Prefixes | Scope::Factors) {
            let after = automaton.last.len();
            automaton.edges.push(Vec::new());
            automaton.last.push(Some(Vector::ZERO));
            for (edges, last) in automaton.edges.iter_mut().zip(&automaton.last) {
                if let Some(weight) = last {
                    edges.extend(any_letter(weight.clone(), after));
                }
            }
        }
        if matches!(self.scope, Scope::Suffixes | Scope::Factors) {
            automaton.initial.push(automaton.last.len());
            let skips = automaton.initial.iter().flat_map(|&to| any_letter(counter(letters), to));
            automaton.edges.push(skips.collect());
            automaton.last.push(None);
        }
        automaton
    }
}

/// Accepts every word, and counts nothing.
pub fn every_word(letters: usize) -> Weighted {
    Weighted::accepting(&Dfa::universal(letters))
}

fn product(factors: Vec<Weighted>, budget: &Budget) -> Result<Option<Weighted>, Exhausted> {
    let mut factors = factors.into_iter();
    let Some(mut all) = factors.next() else { return Ok(None) };
    for factor in factors {
        all = all.product(&factor, budget)?;
    }
    Ok(Some(all))
}

/// Where the vectors of a language keep what.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The size of the alphabet.
    pub letters: usize,
    /// The first coordinate of the counters. Each has two: what was added, and what was subtracted.
    pub counters_from: usize,
}

impl Layout {
    /// The linear form of each term.
    pub fn forms(self, claim: &Claim) -> Vec<Vector> {
        let mut forms = Vec::new();
        let (mut counter, part) = (self.counters_from, self.part(claim));
        let count = |variable: usize, letter: Letter| match part {
            Some(first) => (first + 2 * letter, Int::ONE),
            None => (variable * self.letters + letter, Int::ONE),
        };
        for term in &claim.terms {
            forms.push(match term {
                Term::Count(variable, letter) => [count(*variable, *letter)].into_iter().collect(),
                Term::Length(variable) => {
                    (0..self.letters).map(|letter| count(*variable, letter)).collect()
                }
                Term::Read(..) => {
                    counter += 2;
                    Vector::dense([1, -1]).shifted(counter - 2)
                }
            });
        }
        forms
    }

    /// The first coordinate of the counters of a part, if the claim is about parts.
    pub fn part(self, claim: &Claim) -> Option<usize> {
        let readers = claim.terms.iter().filter(|term| matches!(term, Term::Read(..))).count();
        claim.scope.is_of_parts().then_some(self.counters_from + 2 * readers)
    }

    /// What the weight of an automaton adds to a vector.
    pub fn added_by(counters_from: usize, weight: &Vector) -> Vector {
        let place = |(counter, value): (usize, &Int)| {
            (counters_from + 2 * counter + usize::from(value.is_negative()), value.abs())
        };
        weight.iter().map(place).collect()
    }
}

/// The same automaton as the checker takes it, for words over so many terminals.
pub(crate) fn for_checker(automaton: &Weighted, terminals: usize, counters: usize) -> Automaton {
    let mut converted = Automaton {
        dimension: terminals + 2 * counters,
        initial: automaton.initial.iter().map(|&state| state as u32).collect(),
        transitions: Default::default(),
        accepting: Default::default(),
    };
    for (from, (edges, last)) in (0..).zip(automaton.edges.iter().zip(&automaton.last)) {
        for edge in edges {
            let transition = Transition {
                weight: Layout::added_by(terminals, &edge.weight),
                to: edge.to as u32,
            };
            converted.transitions.entry((from, edge.letter)).or_default().push(transition);
        }
        if let Some(weight) = last {
            converted.accepting.insert(from, Layout::added_by(terminals, weight));
        }
    }
    converted
}
