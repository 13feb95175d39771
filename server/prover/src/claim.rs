//! What is claimed of every word or solution.

use std::sync::Arc;

use parikh_automata::{Letter, Weighted};
use parikh_checker::{Atom, Formula};

/// A number that a word or a solution has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// How often a variable holds a letter.
    Count(usize, Letter),
    /// The length of a variable.
    Length(usize),
    /// A counter or a factor, and the variables that it reads.
    Read(Arc<Weighted>, Vec<usize>),
}

/// Something that is true or false of a word or a solution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// An atom over the values of the terms.
    Linear(Atom),
}

/// A Boolean combination of facts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Claim {
    /// What the linear facts are about.
    pub terms: Vec<Term>,
    /// What the formula refers to.
    pub facts: Vec<Fact>,
    /// What is claimed.
    pub formula: Formula,
}

impl Claim {
    /// The claim that all of `atoms` hold of the values of `terms`.
    pub fn all_of(terms: Vec<Term>, atoms: Vec<Atom>) -> Self {
        let formula = Formula::And((0..atoms.len()).map(Formula::Fact).collect());
        Self { terms, facts: atoms.into_iter().map(Fact::Linear).collect(), formula }
    }
}
