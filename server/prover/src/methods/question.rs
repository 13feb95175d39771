//! What a method is asked, and what it may answer.

use parikh_checker::Literal;
use parikh_core::Budget;
use parikh_grammar::Witness;
use parikh_kernel::{Conditions, Evidence};

use crate::known::setting::Setting;
use crate::space::backing::Backing;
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
    /// There is none. Whoever relies on that must take its backing to the kernel.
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

    /// The answer that the setting's language has none, with the evidence.
    pub(crate) fn proved(
        &self,
        proof: Proof,
        evidence: Evidence,
        budget: &Budget,
    ) -> Result<Answer, Reason> {
        let (space, unbacked) = (self.setting.space()?, self.excluded(proof)?);
        if space.encoding.is_none() {
            let backing = Backing { language: space.audited.clone(), evidence };
            return Ok(Answer::Excluded(proof, Some(backing)));
        }
        // The kernel cannot tell that this grammar has all solutions, but the checker can test the rest.
        let _phase = tracing::info_span!("check proof").entered();
        space.audit().excludes(&self.conditions, &evidence, budget)?;
        Ok(unbacked)
    }

    /// The same without evidence. Either counts only if the language lacks no word.
    pub(crate) fn excluded(&self, proof: Proof) -> Result<Answer, Reason> {
        match self.setting.space()?.incomplete {
            Some(reason) => Err(reason.into()),
            None => Ok(Answer::Excluded(proof, None)),
        }
    }
}
