//! The words that come nearest to meeting the atoms.

use std::sync::Arc;

use parikh_checker::{Atom, Test};
use parikh_grammar::Extremum;
use parikh_sets::Budget;

use crate::certificate::Evidence;
use crate::question::{Answer, Question};
use crate::{Proof, Reason};

/// Always answers if each atom bounds a sum of counts from above.
pub(super) fn least_words(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let is_upper_bound = |atom: &Atom| {
        atom.test == Test::NotNegative && atom.form.iter().all(|(_, factor)| factor.is_negative())
    };
    if !question.atoms.iter().all(is_upper_bound) {
        return Ok(Answer::Open);
    }
    decide(question, Proof::LeastWords, budget)
}

/// Answers if it ends.
pub(super) fn decide(question: &Question, proof: Proof, budget: &Budget) -> Result<Answer, Reason> {
    let space = question.setting.space()?;
    let extremes = match space.language.extremes(&space.system, &question.atoms, budget)? {
        Extremum::Met(witness) => return question.met_by(&witness),
        Extremum::Excluded(extremes) => extremes,
    };
    let Some(audit) = space.audit() else { return question.excluded(proof, None) };
    let contexts = space.system.contexts();
    audit.language.excludes(&question.atoms, &contexts, &extremes, budget)?;
    question.excluded(
        proof,
        Some(Evidence::Extremes { contexts: Arc::new(contexts), extremes: Arc::new(extremes) }),
    )
}
