//! Lets the automaton see to congruences and to small counts, and asks about the rest anew.

use parikh_core::efforts::methods::FEW_STATES;
use parikh_core::{Budget, Int};
use parikh_kernel::{Conditions, Tracker, every_word};

use super::{DIRECT, METHODS, ask_all};
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

const MANY_STATES: usize = 1_000;

pub(super) fn with_few_states(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, FEW_STATES.into(), budget)
}

pub(super) fn with_many_states(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, MANY_STATES.into(), budget)
}

/// Always answers if all the conditions can be tracked.
fn decide(question: &Question, most_states: Int, budget: &Budget) -> Result<Answer, Reason> {
    let Question { setting, claim, .. } = *question;
    let space = setting.space()?;
    let terminals = space.counters_from;
    let mut automaton = space.audit().automaton().cloned().unwrap_or_else(|| every_word(terminals));
    let mut tracked = Vec::new();
    for &literal in &question.literals {
        let condition = Conditions::of(claim, &[literal], setting.layout);
        if let Some(tracker) = Tracker::of(&condition, &automaton, terminals)
            && *tracker.states() <= most_states
        {
            automaton = tracker.restrict(&automaton, budget)?;
            tracked.push(literal.fact);
        }
    }
    if tracked.is_empty() {
        return Ok(Answer::Open);
    }
    let setting = setting.tracking(tracked, automaton, budget)?;
    let rest = Question::new(&setting, claim, &question.literals);
    Ok(match ask_all(&METHODS[..DIRECT], &rest, budget)? {
        Answer::Excluded(proof, backing) => Answer::Excluded(proof.max(Proof::Automaton), backing),
        answer => answer,
    })
}
