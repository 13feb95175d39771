//! What a method is asked, and what it may answer.

use parikh_checker::Atom;
use parikh_grammar::Witness;
use parikh_sets::Vector;

use crate::certificate::Evidence;
use crate::setting::Setting;
use crate::{Example, Proof, Reason};

/// Is there a word of the setting that meets all the atoms? It would be a counterexample.
pub(crate) struct Question<'a> {
    pub(crate) setting: &'a Setting<'a>,
    pub(crate) atoms: Vec<Atom>,
}

pub(crate) enum Answer {
    /// There is none. Evidence that comes with this has been accepted by the checker.
    Excluded(Proof, Option<Evidence>),
    /// Here is one.
    Met(Example),
    /// This method cannot tell.
    Open,
}

impl Question<'_> {
    pub(crate) fn is_met_at(&self, vector: &Vector) -> bool {
        self.atoms.iter().all(|atom| atom.holds_at(vector))
    }

    /// The answer that a word of the setting's language is one.
    pub(crate) fn met_by(&self, witness: &Witness) -> Result<Answer, Reason> {
        Ok(Answer::Met(self.setting.space()?.example(witness)))
    }

    /// The answer that the setting's language has none, which counts only if it lacks no word.
    pub(crate) fn excluded(
        &self,
        proof: Proof,
        evidence: Option<Evidence>,
    ) -> Result<Answer, Reason> {
        match self.setting.space()?.incomplete {
            Some(reason) => Err(reason.into()),
            None => Ok(Answer::Excluded(proof, evidence)),
        }
    }
}
