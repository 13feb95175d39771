//! Convex invariants, which can prove an inequality however many exits the forms hold.

use std::sync::Arc;

use parikh_checker::Atom;
use parikh_core::Budget;
use parikh_kernel::Evidence;

use super::sums;
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

pub(super) fn impatiently(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, &[3], budget)
}

pub(super) fn patiently(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, &[6, 12], budget)
}

/// A patience is how often a node may grow before it is widened. More loses less, and costs more.
fn decide(question: &Question, patiences: &[usize], budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    for &patience in patiences {
        for sum in sums::multipliers(atoms) {
            let atom = Atom::sum(atoms, &sum)?;
            let polyhedra =
                question.setting.space()?.system.polyhedra(&atom.form, patience, budget)?;
            if polyhedra.most().is_some_and(|most| !atom.allows(&most))
                && let Some(nodes) = polyhedra.bounds()?
            {
                let contexts = question.setting.contexts()?;
                let evidence = Evidence::Bounds { sum, contexts, nodes: Arc::new(nodes) };
                return question.proved(Proof::Polyhedra, evidence, budget);
            }
        }
    }
    Ok(Answer::Open)
}
