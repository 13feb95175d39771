//! The exact Parikh image, which is known wherever forms hold few exits.

use std::sync::Arc;

use parikh_checker::Atom;
use parikh_core::Budget;
use parikh_grammar::Extremum;
use parikh_kernel::Evidence;

use super::sums;
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

/// Always answers for one inequality.
pub(super) fn best_derivations(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    for multipliers in sums::multipliers(atoms) {
        let Some(image) = question.setting.image(budget)? else { break };
        match image.extremum(&Atom::sum(atoms, &multipliers)?, budget)? {
            Extremum::Met(witness) => {
                if let met @ Answer::Met(_) = question.met_by(&witness)? {
                    return Ok(met);
                }
            }
            Extremum::Excluded(extremes) => {
                let (contexts, extremes) = (question.setting.contexts()?, Arc::new(extremes));
                let evidence = Evidence::Extremes { sum: Some(multipliers), contexts, extremes };
                return question.proved(Proof::BestDerivations, evidence, budget);
            }
        }
    }
    Ok(Answer::Open)
}

/// Always answers for linear atoms.
pub(super) fn integer_program(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    if atoms.is_empty() {
        return Ok(Answer::Open);
    }
    let Some(image) = question.setting.image(budget)? else { return Ok(Answer::Open) };
    match image.word_meeting(atoms, budget)? {
        Some(witness) => question.met_by(&witness),
        None => question.excluded(Proof::ParikhImage),
    }
}
