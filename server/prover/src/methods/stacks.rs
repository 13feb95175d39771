//! The values that each nonterminal has, stack by stack.

use std::sync::Arc;

use parikh_checker::{Atom, Limited};
use parikh_core::{Budget, Exhausted, Int};
use parikh_grammar::Sought;
use parikh_kernel::Evidence;

use super::sums;
use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

/// Keeps just the greatest value of one inequality, or of the sum of two.
pub(super) fn best_values(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    let sums = sums::multipliers(atoms);
    for (tried, sum) in sums.iter().enumerate() {
        let atom = Atom::sum(atoms, sum)?;
        let share = budget.share((100 / (sums.len() - tried)).max(1) as u32);
        let most = -&atom.constant - Int::ONE;
        match question.setting.space()?.system.seek_above(&atom.form, &most, &share) {
            Ok(Sought::Excluded(nodes)) => {
                let (sum, contexts) = (sum.clone(), question.setting.contexts()?);
                let evidence = Evidence::Bounds { sum, contexts, nodes: Arc::new(nodes) };
                return question.proved(Proof::BestValues, evidence, budget);
            }
            Ok(Sought::Met(witness)) if question.conditions.hold_at(witness.counts()) => {
                return question.met_by(&witness);
            }
            Ok(Sought::Met(_)) | Err(Exhausted::Steps | Exhausted::Magnitude) => budget.check()?,
            Err(reason) => return Err(reason.into()),
        }
    }
    Ok(Answer::Open)
}

/// Keeps all values within a limit. It always answers if that leaves finitely many, and if the
/// conditions are linear.
pub(super) fn within_limit(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let atoms = &question.conditions.atoms;
    let limits = atoms.iter().enumerate().filter_map(|(at, atom)| Some((atom.limit()?.1, at)));
    let Some((_, limit)) = limits.min() else { return Ok(Answer::Open) };
    let (monoid, system) = (Limited::new(atoms, limit)?, &question.setting.space()?.system);
    match system.seek_value(&monoid, |value| monoid.is_met(value), budget)? {
        Sought::Met(witness) => question.met_by(&witness),
        Sought::Excluded(tables) => {
            let (contexts, tables) = (question.setting.contexts()?, Arc::new(tables));
            question.proved(
                Proof::StackValues,
                Evidence::Tables { limit, contexts, tables },
                budget,
            )
        }
    }
}

/// Without stacks, the methods on the Parikh image are sure to answer, and these would delay them.
fn has_stacks(question: &Question) -> Result<bool, Reason> {
    Ok(question.setting.contexts()?.live.iter().any(|node| node.context.is_some()))
}

pub(super) fn best_values_at_length(
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Reason> {
    if has_stacks(question)? { best_values(question, budget) } else { Ok(Answer::Open) }
}

pub(super) fn within_limit_at_length(
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Reason> {
    if has_stacks(question)? { within_limit(question, budget) } else { Ok(Answer::Open) }
}
