//! The words that come nearest to meeting the linear atoms.

use std::sync::Arc;

use parikh_checker::{Atom, Test};
use parikh_core::Budget;
use parikh_grammar::Extremum;
use parikh_kernel::Evidence;

use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

/// Always answers if each condition bounds a sum of counts from above.
pub(super) fn least_words(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    let is_upper_bound = |atom: &Atom| atom.test == Test::NotNegative && atom.limit().is_some();
    if atoms.is_empty() || !atoms.iter().all(is_upper_bound) {
        return Ok(Answer::Open);
    }
    decide(question, Proof::LeastWords, budget)
}

/// Goes through the forms that keep a limit on a sum of counts, which are often few.
pub(super) fn within_limit(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    if !question.conditions.atoms.iter().any(|atom| atom.limit().is_some()) {
        return Ok(Answer::Open);
    }
    decide(question, Proof::WithinLimit, budget)
}

/// For linear atoms, it answers if it ends.
pub(super) fn decide(question: &Question, proof: Proof, budget: &Budget) -> Result<Answer, Reason> {
    let space = question.setting.space()?;
    match space.language.extremes(&space.system, &question.conditions.atoms, budget)? {
        Extremum::Met(witness) => question.met_by(&witness),
        Extremum::Excluded(extremes) => {
            let (contexts, extremes) = (question.setting.contexts()?, Arc::new(extremes));
            question.proved(proof, Evidence::Extremes { sum: None, contexts, extremes }, budget)
        }
    }
}
