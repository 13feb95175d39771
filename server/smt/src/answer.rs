//! The answer to a check, and the values of terms after it.

use parikh_sets::Budget;

use crate::evaluate::{Datum, Evaluator, Model};
use crate::front::Check;
use crate::reply::Reply;
use crate::search::satisfy;
use crate::term::{Term, Terms};

pub(crate) enum Answer {
    Sat(Model),
    Unsat,
    Unknown(String),
}

impl Answer {
    pub(crate) fn to(check: &Check, terms: &Terms, budget: &Budget) -> Self {
        if check.is_misread {
            return Self::Unknown("a string may have been meant for another version".into());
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
            Ok(None) => Self::Unsat,
            Ok(Some(_)) if check.lacks_assertion => {
                Self::Unknown("a command has failed, and what it asserts is missing".into())
            }
            Ok(Some(model)) => Self::Sat(model),
            Err(reason) => Self::Unknown(reason.to_string()),
        }
    }

    pub(crate) fn reply(&self) -> Reply {
        match self {
            Self::Sat(_) => Reply::Sat,
            Self::Unsat => Reply::Unsat,
            Self::Unknown(reason) => Reply::Unknown(reason.clone()),
        }
    }

    /// The value of each named term, or why there are none.
    pub(crate) fn values(
        &self,
        named: &[(String, Term)],
        terms: &Terms,
        budget: &Budget,
    ) -> Result<Vec<(String, Datum)>, String> {
        let Self::Sat(model) = self else { return Err(NO_MODEL.into()) };
        // A model that was found in time is shown.
        let budget = budget.overtime();
        let mut evaluator = Evaluator::new(terms, model, &budget);
        let values = named.iter().map(|(name, term)| Ok((name.clone(), evaluator.value(*term)?)));
        values
            .collect::<Result<_, _>>()
            .map_err(|reason: parikh_sets::Exhausted| reason.to_string())
    }
}

pub(crate) const NO_MODEL: &str = "there is no model";
