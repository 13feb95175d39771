//! What a method is asked, and what it may answer.

use parikh_checker::Literal;
use parikh_core::Budget;
use parikh_grammar::Witness;

use crate::certificate::{Backing, Evidence};
use crate::conditions::Conditions;
use crate::setting::Setting;
use crate::{Claim, Example, Proof, Reason};

/// Is there a word of the setting that meets all the conditions? It would be a counterexample.
pub(crate) struct Question<'a> {
    pub(crate) setting: &'a Setting<'a>,
    pub(crate) claim: &'a Claim,
    /// The arithmetic literals that the setting does not see to.
    pub(crate) literals: Vec<Literal>,
    /// What those say of the vectors.
    pub(crate) conditions: Conditions,
}

pub(crate) enum Answer {
    /// There is none. A backing that comes with this has been accepted by the checker.
    Excluded(Proof, Option<Backing>),
    /// Here is one.
    Met(Example),
    /// This method cannot tell.
    Open,
}

impl<'a> Question<'a> {
    pub(crate) fn new(setting: &'a Setting<'a>, claim: &'a Claim, literals: &[Literal]) -> Self {
        let mut literals = literals.to_vec();
        literals.retain(|own| {
            claim.facts[own.fact].is_arithmetic() && !setting.tracked.contains(&own.fact)
        });
        Self {
            setting,
            claim,
            conditions: Conditions::of(claim, &literals, setting.layout),
            literals,
        }
    }

    /// The answer that a word of the setting's language is one, if it meets all the conditions.
    pub(crate) fn met_by(&self, witness: &Witness) -> Result<Answer, Reason> {
        if !self.conditions.hold_at(witness.counts()) {
            return Ok(Answer::Open);
        }
        Ok(Answer::Met(self.setting.space()?.example(witness)))
    }

    /// The answer that the setting's language has none, once the checker has accepted the evidence.
    pub(crate) fn proved(
        &self,
        proof: Proof,
        evidence: Evidence,
        budget: &Budget,
    ) -> Result<Answer, Reason> {
        let _phase = tracing::info_span!("check proof").entered();
        evidence.check(&self.setting.space()?.audit.language, &self.conditions, budget)?;
        self.excluded(proof, Some(evidence))
    }

    /// The answer that the setting's language has none, which counts only if it lacks no word.
    pub(crate) fn excluded(
        &self,
        proof: Proof,
        evidence: Option<Evidence>,
    ) -> Result<Answer, Reason> {
        let space = self.setting.space()?;
        if let Some(reason) = space.incomplete {
            return Err(reason.into());
        }
        // For equations, the checker has only seen the grammar that was made of their graph.
        let backing = evidence.filter(|_| space.encoding.is_none()).map(|evidence| Backing {
            tracked: self.setting.tracked.clone(),
            symbols: space.audit.symbols.clone(),
            evidence,
        });
        Ok(Answer::Excluded(proof, backing))
    }
}
