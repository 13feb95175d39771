//! The search through the Boolean structure. A case is split only where a model of its atoms gets
//! something wrong, and a hard case waits until the others have had as much time.

use std::collections::VecDeque;
use std::rc::Rc;

use parikh_sets::{Budget, Exhausted};

use crate::conjunction::{Conjunction, Narrowing};
use crate::formula::{Assertion, Formulas, Model};

/// What a case may cost at first. More decides hard cases with fewer restarts, and less reaches an
/// easy case behind them sooner.
const FIRST_STEPS: u64 = 2_000_000;
/// The factor by which a case's allowance grows at each restart. More repeats less work, and less
/// shares the time more evenly.
const GROWTH: u64 = 4;
/// What copying a case costs for each formula in it. It only sets how often the clock is read.
const COPY_STEPS: usize = 100;

/// A case that waits for its turn.
struct Pending<'a> {
    parent: Rc<Conjunction<'a>>,
    /// Without one, the case is `parent` itself.
    narrowing: Option<Narrowing>,
    allowance: u64,
}

/// What solving the atoms of a case shows.
enum Finding {
    Impossible,
    /// A model of the atoms, and the truth of each formula in it.
    Candidate {
        model: Model,
        truths: Vec<bool>,
    },
}

/// A model that satisfies all assertions, or `None` if it is proved that there is none.
pub(crate) fn satisfy(
    formulas: &Formulas,
    assertions: &[Assertion],
    budget: &Budget,
) -> Result<Option<Model>, Exhausted> {
    let mut root = Conjunction::new(formulas);
    for assertion in assertions {
        root.assume(assertion.formula, true);
    }
    let mut queue = VecDeque::from([Pending {
        parent: Rc::new(root),
        narrowing: None,
        allowance: FIRST_STEPS,
    }]);
    let mut given_up = None;
    while let Some(Pending { parent, narrowing, mut allowance }) = queue.pop_front() {
        let case = match narrowing {
            Some(narrowing) => Rc::new(parent.narrowed(narrowing)),
            None => parent,
        };
        budget.spend(COPY_STEPS * case.size() + formulas.all.len())?;
        let unguided_split = case.split(None);
        if queue.is_empty() && unguided_split.is_none() {
            allowance = u64::MAX;
        }
        let attempt = budget.attempt(allowance, |budget| {
            let Some(model) = case.solve(budget)? else { return Ok(Finding::Impossible) };
            let truths = model.evaluate(formulas, assertions, budget)?;
            Ok(Finding::Candidate { model, truths })
        });
        let narrowings = match attempt {
            Ok(Some(Finding::Impossible)) => continue,
            Ok(Some(Finding::Candidate { model, truths })) => {
                if assertions.iter().all(|assertion| truths[assertion.formula]) {
                    return Ok(Some(model));
                }
                case.split(Some(&truths))
                    .expect("a model of the atoms can only get an open choice wrong")
            }
            // The allowance has run out.
            Ok(None) => match unguided_split {
                Some(narrowings) => narrowings,
                None => {
                    let allowance = allowance.saturating_mul(GROWTH);
                    queue.push_back(Pending { parent: case, narrowing: None, allowance });
                    continue;
                }
            },
            Err(reason) => {
                given_up = Some(reason);
                continue;
            }
        };
        for narrowing in narrowings.into_iter().rev() {
            queue.push_front(Pending {
                parent: case.clone(),
                narrowing: Some(narrowing),
                allowance: FIRST_STEPS,
            });
        }
    }
    match given_up {
        Some(reason) => Err(reason),
        None => Ok(None),
    }
}
