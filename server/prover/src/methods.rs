//! The methods, cheapest first. Each takes a question and a budget, and gives a proof, a real
//! counterexample, or nothing.

mod extremes;
mod hull;
mod search;
mod slice;

use parikh_sets::Budget;

use crate::Reason;
use crate::question::{Answer, Question};

pub(crate) struct Method {
    /// For the log.
    name: &'static str,
    run: fn(&Question, &Budget) -> Result<Answer, Reason>,
}

pub(crate) const METHODS: &[Method] = &[
    Method { name: "hull", run: hull::decide },
    Method { name: "short words", run: search::briefly },
    Method { name: "least words", run: extremes::least_words },
    // The closure may take all the time there is, so the words that cost least come first.
    Method { name: "generators of the closure", run: slice::generators },
    Method { name: "longer words", run: search::further },
    Method { name: "slice closure", run: slice::closure },
    Method { name: "long words", run: search::at_length },
];

/// The first method needs nothing but the summary, so it can be tried on an interim one.
pub(crate) const BY_SUMMARY: &[Method] = METHODS.split_at(1).0;

/// So many methods are tried on a case as soon as it turns up. The others wait until all cases are
/// known, so that a hard case does not hide an easy counterexample.
pub(crate) const QUICK: usize = 2;

impl Method {
    pub(crate) fn ask(&self, question: &Question, budget: &Budget) -> Result<Answer, Reason> {
        let (atoms, answer) = (question.atoms.len(), tracing::field::Empty);
        let phase = tracing::info_span!("method", name = self.name, atoms, answer).entered();
        let result = (self.run)(question, budget);
        match &result {
            Ok(Answer::Excluded(..)) => phase.record("answer", "proof"),
            Ok(Answer::Met(_)) => phase.record("answer", "counterexample"),
            Ok(Answer::Open) => phase.record("answer", "none"),
            Err(reason) => phase.record("answer", reason.to_string()),
        };
        result
    }
}
