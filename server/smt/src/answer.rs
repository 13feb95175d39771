//! The answer to a check, and the values of terms after it.

use std::cell::Cell;

use parikh_core::Budget;
use parikh_core::efforts::smt_search::FIRST_STEPS;
use parikh_prover::{Reason, refutation};

use crate::conjunction::system;
use crate::evaluate::{Evaluator, Model};
use crate::front::{Assertion, Check, Label};
use crate::reply::{Reply, Value};
use crate::search::satisfy;
use crate::term::{Term, Terms};

/// How often a model is still asked for values after the time has run out. Each takes a moment.
const MOST_LATE_REQUESTS: usize = 4;

pub(crate) enum Answer {
    Sat {
        model: Model,
        late_requests: Cell<usize>,
    },
    /// With the assertions, and the steps that it took to refute them.
    Unsat(Vec<Assertion>, u64),
    Unknown(String),
}

impl Answer {
    pub(crate) fn to(check: &Check, terms: &Terms, budget: &Budget) -> Self {
        if let Some(doubt) = check.doubt {
            return Self::Unknown(doubt.into());
        }
        let phase = tracing::info_span!(
            "check-sat",
            assertions = check.assertions.len(),
            steps = tracing::field::Empty
        )
        .entered();
        let formulas: Vec<Term> = check.assertions.iter().map(|own| own.formula).collect();
        let before = budget.spent();
        let found =
            budget.check().map_err(Into::into).and_then(|()| satisfy(terms, &formulas, budget));
        phase.record("steps", budget.spent() - before);
        match found {
            Ok(None) => Self::Unsat(check.assertions.clone(), budget.spent() - before),
            Ok(Some(_)) if check.lacks_assertion => {
                Self::Unknown("a command has failed, and what it asserts is missing".into())
            }
            Ok(Some(model)) => Self::Sat { model, late_requests: Cell::new(0) },
            Err(reason) => Self::Unknown(reason.to_string()),
        }
    }

    /// Whether it is a model, or an `unsat` with a certificate. Only a conjunction of equations and
    /// memberships can have one. If the kernel refuses that, the answer is withdrawn.
    pub(crate) fn check(&mut self, check: &Check, terms: &Terms, budget: &Budget) -> bool {
        let Self::Unsat(..) = self else { return matches!(self, Self::Sat { .. }) };
        let effort = budget.spent();
        let Ok(system) = system(terms, &check.assertions, &[], budget) else { return false };
        let refuted = refutation(system.problem, effort, budget).map_err(Reason::from);
        if let Err(bug @ Reason::Rejected(_)) = refuted {
            *self = Self::Unknown(bug.to_string());
        }
        refuted.is_ok()
    }

    pub(crate) fn reply(&self) -> Reply {
        match self {
            Self::Sat { .. } => Reply::Sat,
            Self::Unsat(..) => Reply::Unsat,
            Self::Unknown(reason) => Reply::Unknown(reason.clone()),
        }
    }

    /// Formulas with a `label` that have no model together with all the others. One is left out
    /// only if what remains has been refuted.
    pub(crate) fn core(&self, label: Label, terms: &Terms, budget: &Budget) -> Option<Vec<&str>> {
        let Self::Unsat(assertions, effort) = self else { return None };
        let (mut core, mut fixed) = (Vec::new(), Vec::new());
        for assertion in assertions {
            match &assertion.label {
                Some((own, text)) if *own == label => core.push((&text[..], assertion.formula)),
                _ => fixed.push(assertion.formula),
            }
        }
        // Whole runs are dropped first, since most cores are small.
        let mut run = core.len();
        while run > 0 {
            let mut at = 0;
            while at < core.len() && budget.check().is_ok() {
                let dropped = at..core.len().min(at + run);
                let kept = core[..at].iter().chain(&core[dropped.end..]).map(|own| own.1);
                let formulas: Vec<Term> = fixed.iter().copied().chain(kept).collect();
                match satisfy(terms, &formulas, &budget.with_steps(FIRST_STEPS + 4 * effort)) {
                    Ok(None) => drop(core.drain(dropped)),
                    _ => at = dropped.end,
                }
            }
            run /= 2;
        }
        Some(core.into_iter().map(|own| own.0).collect())
    }

    /// The value of each named term, or why there are none.
    pub(crate) fn values(
        &self,
        named: &[(String, Term)],
        terms: &Terms,
        budget: &Budget,
    ) -> Result<Vec<(String, Value)>, String> {
        let Self::Sat { model, late_requests } = self else { return Err(NO_MODEL.into()) };
        // A model that was found in time is shown.
        if let Err(reason) = budget.check() {
            late_requests.set(late_requests.get() + 1);
            if late_requests.get() > MOST_LATE_REQUESTS {
                return Err(reason.to_string());
            }
        }
        let budget = budget.overtime();
        let mut evaluator = Evaluator::new(terms, model, &budget);
        let values = named
            .iter()
            .map(|(name, term)| Ok((name.clone(), Value::of(&evaluator.value(*term)?))));
        values
            .collect::<Result<_, _>>()
            .map_err(|reason: parikh_core::Exhausted| reason.to_string())
    }
}

pub(crate) const NO_MODEL: &str = "there is no model";
