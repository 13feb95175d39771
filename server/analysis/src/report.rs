//! Results, put into words and tied back to the text.

mod assertions;
mod certificates;
mod comparison;
mod derivation;
mod describe;
mod letters;
mod outcomes;
mod reading;
mod scheme;
mod sets;
mod status;
mod suspects;
mod vocabulary;
mod warnings;
mod words;

pub use assertions::AssertionReport;
pub use comparison::ComparisonReport;
pub use derivation::{DerivationStep, Tree};
use parikh_core::{Exhausted, Int, Vector, Word};
use parikh_prover::Reason;
pub use sets::{ClosureView, HullView, PolynomialView};
pub use status::Status;
pub use suspects::SuspectReport;
pub use vocabulary::Vocabulary;
pub use words::WordsReport;

use parikh_frontends::{Diagnostic, Sort};

use crate::Snapshot;

/// Past this many letters, a word is abbreviated even for programs.
const LONGEST_SPELLED: usize = 10_000;

/// A real word or solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Its letter counts, in the order of the coordinates.
    pub counts: Vec<Int>,
    /// It in full, or abbreviated past 10,000 letters.
    pub text: String,
    /// It for a message.
    pub brief: String,
    /// The letters of each variable, or of `w`, unless they are more than 10,000.
    pub values: Option<Vec<(String, Vec<String>)>>,
}

impl Snapshot {
    /// All diagnostics that are known now, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = self.lowered.diagnostics.clone();
        if !self.has_faults() {
            all.extend(self.remarks_on_translation());
            all.extend(self.warnings());
            all.extend((0..self.verdicts.len()).filter_map(|at| self.assertion_diagnostic(at)));
        }
        all.sort_by_key(|diagnostic| diagnostic.span);
        all
    }

    fn sample(&self, counts: &Vector, words: &[Word]) -> Sample {
        let names = &self.lowered.names;
        let short =
            words.iter().map(|word| word.length.clone()).sum::<Int>() <= LONGEST_SPELLED.into();
        let variables = names[Sort::Variable].iter().cloned().chain(["w".into()]);
        let spell = |(word, variable): (&Word, String)| {
            Some((
                variable,
                word.letters.as_ref()?.iter().map(|&a| names[Sort::Letter][a].clone()).collect(),
            ))
        };
        Sample {
            counts: self.entries(counts),
            text: names.example(
                words,
                if short { LONGEST_SPELLED } else { parikh_frontends::show::SHORT },
            ),
            brief: names.example(words, parikh_frontends::show::SHORT),
            values: short.then(|| words.iter().zip(variables).map(spell).collect()).flatten(),
        }
    }

    /// Why some work stopped.
    pub(crate) fn reason(&self, reason: impl Into<Reason>) -> String {
        match reason.into() {
            Reason::Exhausted(Exhausted::Time) => {
                format!("the time budget of {} s ran out", self.limits.timeout.as_secs_f64())
            }
            Reason::Exhausted(Exhausted::Steps) if let Some(steps) = self.limits.steps => {
                format!("the search reached its limit, with a budget of {steps} steps")
            }
            Reason::OnlyBounds => "only bounds on the paths of the scheme are known".into(),
            other => other.to_string(),
        }
    }
}

/// What is said when a task has panicked.
pub(crate) fn internal_error(message: &str) -> String {
    format!(
        "an internal error stopped the analysis ({}); please report this bug, with the file",
        parikh_frontends::show::clipped(message, 200)
    )
}
