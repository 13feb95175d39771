//! The slice closure, and the words that generate it.

use parikh_checker::Atom;
use parikh_core::efforts::methods::GENERATOR_STEPS;
use parikh_core::{Budget, Vector};
use parikh_sets::{Hull, LinearSet, refute};

use super::hull::BRANCHES;
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

pub(super) fn generators(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let generators =
        question.setting.space()?.system.slice(&budget.with_steps(GENERATOR_STEPS)).witnesses;
    match generators.iter().find(|witness| question.conditions.hold_at(witness.counts())) {
        Some(witness) => question.met_by(witness),
        None => Ok(Answer::Open),
    }
}

pub(super) fn closure(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    if question.conditions.atoms.is_empty() {
        return Ok(Answer::Open);
    }
    for set in &question.setting.closure()?.sets {
        if !is_excluded(set, &question.conditions.atoms, budget)? {
            return Ok(Answer::Open);
        }
    }
    Ok(Answer::Excluded(Proof::Closure, None))
}

/// Whether it is proved that no number of each period makes a member that meets the atoms.
fn is_excluded(set: &LinearSet, atoms: &[Atom], budget: &Budget) -> Result<bool, Reason> {
    let over_periods = |atom: &Atom| Atom {
        form: Vector::dense(set.periods.iter().map(|period| atom.form.dot(period))),
        constant: &atom.form.dot(&set.base) + &atom.constant,
        test: atom.test.clone(),
    };
    let atoms: Vec<Atom> = atoms.iter().map(over_periods).collect();
    let units = (0..set.periods.len()).map(Vector::unit);
    let everything = Hull::of([Vector::ZERO].into_iter().chain(units), budget)?;
    let coset = everything.coset().expect("it has a point");
    Ok(refute(coset, set.periods.len(), &atoms, BRANCHES, budget)?.is_some())
}
