//! Real words and solutions.

use std::sync::{Arc, OnceLock};

use parikh_core::{Vector, Word};
use parikh_equations::Solution;
use parikh_grammar::Witness;

use crate::Subject;
use crate::space::Audit;

/// A real word or solution.
#[derive(Clone)]
pub struct Example {
    /// Its letter counts.
    pub counts: Vector,
    /// Those and its counters.
    pub(crate) vector: Vector,
    /// For a word: its derivation, and the language that can replay it.
    pub(crate) derivation: Option<(Witness, Arc<Audit>)>,
    words: OnceLock<Vec<Word>>,
}

impl Example {
    pub(crate) fn word(witness: &Witness, terminals: usize, audit: &Arc<Audit>) -> Self {
        Self {
            counts: witness.counts().filter(|coordinate| coordinate < terminals),
            vector: witness.counts().clone(),
            derivation: Some((witness.clone(), audit.clone())),
            words: OnceLock::new(),
        }
    }

    pub(crate) fn solution(solution: Solution, vector: Vector) -> Self {
        Self { counts: solution.counts, vector, derivation: None, words: solution.values.into() }
    }

    /// Without the variables that a case has added to the subject.
    pub(crate) fn within(mut self, subject: &Subject) -> Self {
        if let (Subject::Equations(problem), Some(words)) = (subject, self.words.get_mut()) {
            words.truncate(problem.variables());
            self.counts = self.counts.filter(|at| at < problem.dimension());
        }
        self
    }

    /// The word, or the value of each variable.
    pub fn words(&self) -> &[Word] {
        self.words
            .get_or_init(|| self.derivation.iter().map(|(witness, _)| witness.word(Some)).collect())
    }
}
