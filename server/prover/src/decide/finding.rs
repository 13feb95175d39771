//! What work on a case comes to.

use parikh_checker::Literal;
use parikh_core::Budget;

use crate::decide::counterexample::violation;
use crate::known::setting::Setting;
use crate::methods::question::{Answer, Question};
use crate::methods::{Method, ask_all};
use crate::space::backing::Backing;
use crate::{Claim, Proof, Reason, Violation};

/// An [`Answer`] whose counterexample is fit to show.
pub(crate) enum Finding {
    Excluded(Proof, Option<Backing>),
    Refuted(Box<Violation>),
    Open,
}

/// What some methods find out about a case in one setting.
pub(crate) fn ask(
    setting: &Setting,
    claim: &Claim,
    literals: &[Literal],
    methods: &[Method],
    budget: &Budget,
) -> Result<Finding, Reason> {
    Ok(match ask_all(methods, &Question::new(setting, claim, literals), budget)? {
        Answer::Excluded(proof, backing) => Finding::Excluded(proof, backing),
        Answer::Met(example) => {
            Finding::Refuted(Box::new(violation(example, claim, literals, setting, budget)?))
        }
        Answer::Open => Finding::Open,
    })
}
