//! The words that span the hull, and the natural points of the hull.
//!
//! An equation or a congruence that holds on those words holds on the hull, so for its negation
//! this method always answers.

use parikh_checker::certificate::Argument;
use parikh_core::Budget;
use parikh_core::efforts::methods::STEPS;
use parikh_kernel::Evidence;
use parikh_sets::refute;

use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

/// How often a polyhedron is split. With more, fewer cases go on to the slower methods, and those
/// that do go on later.
pub(super) const BRANCHES: usize = 100;

pub(super) fn decide(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let summary = &question.setting.summary;
    let meeting =
        summary.examples.iter().filter(|example| question.conditions.hold_at(&example.vector));
    if let Some(example) = meeting.min_by_key(|example| example.counts.total()) {
        return Ok(Answer::Met(example.clone()));
    }
    let Some(upper) = &summary.upper else {
        return summary.unfinished.map_or(Ok(Answer::Open), Err);
    };
    // What is known when the time runs out may well be enough.
    let budget = budget.overtime();
    let argument = match upper.coset() {
        Some(coset) => refute(
            coset,
            summary.dimension,
            &question.conditions.atoms,
            BRANCHES,
            &budget.with_steps(STEPS),
        )?,
        None => Some(Argument::Residue),
    };
    let Some(argument) = argument else { return Ok(Answer::Open) };
    let Some(hulls) = summary.hulls.clone() else { return Ok(Answer::Excluded(Proof::Hull, None)) };
    question.proved(Proof::Hull, Evidence::Hull { hulls, argument }, &budget)
}
