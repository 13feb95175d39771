//! Real words and solutions.

use std::sync::OnceLock;

use parikh_core::{Int, Letter, Vector, Word};
use parikh_equations::{Sample, Solution, Values};
use parikh_grammar::Witness;

use crate::Subject;
use crate::space::backing::Audited;

/// A real word or solution.
#[derive(Clone)]
pub struct Example {
    /// Its letter counts.
    pub counts: Vector,
    /// Those and its counters.
    pub(crate) vector: Vector,
    /// For a word: its derivation, and the language that can replay it.
    pub(crate) derivation: Option<(Witness, Audited)>,
    /// For one of many solutions: its values, which are only written out on demand.
    values: Option<Values>,
    words: OnceLock<Vec<Word>>,
}

impl Example {
    pub(crate) fn word(witness: &Witness, terminals: usize, language: &Audited) -> Self {
        Self {
            counts: witness.counts().filter(|coordinate| coordinate < terminals),
            vector: witness.counts().clone(),
            derivation: Some((witness.clone(), language.clone())),
            values: None,
            words: OnceLock::new(),
        }
    }

    /// A word that has not come from a saturation.
    pub(crate) fn of_letters(word: &[Letter]) -> Self {
        let counts: Vector = word.iter().map(|&letter| (letter, Int::ONE)).collect();
        let (vector, words) = (counts.clone(), vec![Word::spelled(word)].into());
        Self { counts, vector, derivation: None, values: None, words }
    }

    pub(crate) fn solution(solution: Solution, vector: Vector) -> Self {
        let words = solution.values.into();
        Self { counts: solution.counts, vector, derivation: None, values: None, words }
    }

    pub(crate) fn sample(Sample { values, counts }: Sample) -> Self {
        let (vector, values) = (counts.clone(), Some(values));
        Self { counts, vector, derivation: None, values, words: OnceLock::new() }
    }

    /// The same word, as the kernel has spelled it.
    pub(crate) fn spelled(self, word: Word) -> Self {
        Self { words: vec![word].into(), ..self }
    }

    /// Without the variables that a case has added to the subject.
    pub(crate) fn within(mut self, subject: &Subject) -> Self {
        if let Some(values) = self.values.take() {
            self.words = values.to_vec().into();
        }
        if let (Subject::Equations(problem), Some(words)) = (subject, self.words.get_mut()) {
            words.truncate(problem.variables());
            self.counts = self.counts.filter(|at| at < problem.dimension());
        }
        self
    }

    /// The word, or the value of each variable.
    pub fn words(&self) -> &[Word] {
        self.words.get_or_init(|| match &self.values {
            Some(values) => values.to_vec(),
            None => self.derivation.iter().map(|(witness, _)| witness.word(Some)).collect(),
        })
    }
}
