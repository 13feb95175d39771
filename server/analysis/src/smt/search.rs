//! The search through the Boolean structure. A case is split only where a model of its atoms gets something wrong, and
//! a hard case waits until the others have had as much time.

use std::collections::VecDeque;
use std::rc::Rc;

use parikh_sets::{Budget, Exhausted};
use parikh_syntax::Span;

use super::conjunction::Conjunction;
use super::formula::{Formulas, Model};

/// What a case may cost at first.
const FIRST_STEPS: u64 = 2_000_000;

/// A model that satisfies all assertions, or `None` if it is proved that there is none.
pub(super) fn satisfy(
    formulas: &Formulas,
    assertions: &[(usize, Span)],
    budget: &Budget,
) -> Result<Option<Model>, Exhausted> {
    let mut root = Conjunction::new(formulas);
    assertions.iter().for_each(|&(formula, _)| root.assume(formula, true));
    let (mut pending, mut given_up) = (VecDeque::from([(Rc::new(root), None, FIRST_STEPS)]), None);
    while let Some((parent, narrowing, allowance)) = pending.pop_front() {
        let case = narrowing.map_or(parent.clone(), |narrowing| Rc::new(parent.narrowed(narrowing)));
        budget.spend(100 * case.size() + formulas.all.len())?;
        let unguided = case.split(None);
        let allowance = if pending.is_empty() && unguided.is_none() { u64::MAX } else { allowance };
        let evaluated = |model: Model| {
            let truths = model.evaluate(formulas, assertions.iter().map(|assertion| assertion.0), budget)?;
            Ok((model, truths))
        };
        let cases = match budget.attempt(allowance, |budget| case.solve(budget)?.map(evaluated).transpose()) {
            Ok(Some(None)) => Vec::new(),
            Ok(Some(Some((model, truths)))) => {
                if assertions.iter().all(|&(formula, _)| truths[formula]) {
                    return Ok(Some(model));
                }
                case.split(Some(&truths)).expect("a model of the atoms can only get an open choice wrong")
            }
            Ok(None) if unguided.is_none() => {
                pending.push_back((case, None, allowance.saturating_mul(4)));
                continue;
            }
            Ok(None) => unguided.unwrap_or_default(),
            Err(reason) => {
                given_up = Some(reason);
                continue;
            }
        };
        cases.into_iter().rev().for_each(|narrowing| pending.push_front((case.clone(), Some(narrowing), FIRST_STEPS)));
    }
    given_up.map_or(Ok(None), Err)
}
