//! What claims are about.

use parikh_automata::{Dfa, Problem};
use parikh_core::Grammar;

/// A language, or a set of solutions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A grammar, and a regular language that it is restricted to. Its one variable is the word.
    Grammar(Grammar, Option<Dfa>),
    /// Word equations.
    Equations(Problem),
}

impl Subject {
    /// The size of the alphabet.
    pub fn letters(&self) -> usize {
        match self {
            Self::Grammar(grammar, _) => grammar.terminals,
            Self::Equations(problem) => problem.letters,
        }
    }

    /// The regular language that a grammar is restricted to.
    pub fn restriction(&self) -> Option<&Dfa> {
        match self {
            Self::Grammar(_, restriction) => restriction.as_ref(),
            Self::Equations(_) => None,
        }
    }

    /// The number of letter counts: for each variable in turn, each letter.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Grammar(grammar, _) => grammar.terminals,
            Self::Equations(problem) => problem.dimension(),
        }
    }
}
