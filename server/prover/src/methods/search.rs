//! The values of the atoms' forms, word by word, shortest first.

use parikh_core::efforts::word_search::{AT_LENGTH, BRIEF, FURTHER};
use parikh_core::{Budget, Exhausted};

use super::extremes;
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

pub(super) fn briefly(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    search(question, BRIEF, budget)
}

pub(super) fn further(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    search(question, FURTHER, budget)
}

pub(super) fn at_length(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    search(question, AT_LENGTH, budget)
}

fn search(question: &Question, steps: u64, budget: &Budget) -> Result<Answer, Reason> {
    let language = &question.setting.space()?.language;
    let forms = question.conditions.told_apart();
    let found = language.search(&forms, None, &budget.with_steps(steps), |word| {
        question.conditions.hold_at(word.counts())
    })?;
    if let Some(witness) = found {
        return question.met_by(&witness);
    }
    // The search has run out of values, which proves it. A certificate takes a saturation that may
    // not end.
    if question.conditions.polynomials.is_empty() {
        match extremes::decide(question, Proof::AllValues, &budget.with_steps(4 * steps)) {
            Ok(Answer::Met(_)) => return Err(Reason::mismatch("the search has missed a word")),
            Err(Reason::Exhausted(Exhausted::Steps | Exhausted::Magnitude)) => {}
            certified => return certified,
        }
    }
    question.excluded(Proof::AllValues)
}
