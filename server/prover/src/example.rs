//! Real words and solutions.

use std::sync::OnceLock;

use parikh_equations::Solution;
use parikh_grammar::{Witness, Word};
use parikh_sets::Vector;

/// A real word or solution.
#[derive(Clone)]
pub struct Example {
    /// Its letter counts.
    pub counts: Vector,
    /// Those and its counters.
    pub(crate) vector: Vector,
    /// For a word: its derivation.
    pub(crate) witness: Option<Witness>,
    words: OnceLock<Vec<Word>>,
}

impl Example {
    pub(crate) fn word(witness: &Witness, terminals: usize) -> Self {
        Self {
            counts: witness.counts().filter(|coordinate| coordinate < terminals),
            vector: witness.counts().clone(),
            witness: Some(witness.clone()),
            words: OnceLock::new(),
        }
    }

    pub(crate) fn solution(solution: Solution, vector: Vector) -> Self {
        Self { counts: solution.counts, vector, witness: None, words: solution.values.into() }
    }

    /// The word, or the value of each variable.
    pub fn words(&self) -> &[Word] {
        self.words.get_or_init(|| self.witness.iter().map(|witness| witness.word(Some)).collect())
    }
}
