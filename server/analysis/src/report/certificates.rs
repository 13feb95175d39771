//! The certificates of a file's assertions.

use std::sync::Arc;

use parikh_core::Budget;
use parikh_kernel::{Certificate, Checked, Kernel, Origin, Refusal, Rejection, Trust};
use parikh_prover::{Outcome, Reason};

use crate::Snapshot;

impl Snapshot {
    /// If the kernel has accepted the proof or the counterexample of assertion number `at`, what
    /// that rests on.
    pub fn trusted(&self, at: usize) -> Option<Vec<Trust>> {
        self.verdicts.get(at)?;
        Some(self.verdict(at)?.checked()?.trusted().to_vec())
    }

    /// What must be said of a verdict that the kernel has not accepted.
    pub(crate) fn caveat(&self, at: usize) -> Option<&'static str> {
        let verdict = self.verdict(at).filter(|verdict| verdict.checked().is_none())?;
        match verdict.outcome {
            Outcome::Violated(_) | Outcome::Underivable(_) if verdict.compared.is_some() => None,
            Outcome::Holds(_) | Outcome::Underivable(_) => Some("the proof is not checked"),
            Outcome::Violated(_) | Outcome::Derived(_) => Some("it is too long to be checked"),
            Outcome::Unknown(_) => None,
        }
    }

    /// The proofs that have been found and checked so far.
    pub fn certificate(&self) -> Certificate {
        let mut certificate = Certificate::default();
        for at in 0..self.verdicts.len() {
            if let Some(verdict) = self.verdict(at) {
                verdict.certify(self.certified_name(at), &mut certificate);
            }
        }
        certificate
    }

    /// For each assertion, the proof that `certificate` has of it, or why it has none. This starts
    /// no search.
    pub fn verify(&self, certificate: &Certificate) -> Vec<Result<Checked, String>> {
        let (budget, mut kernels) = (self.limits.budget(), Vec::new());
        let verify = |at| self.verify_one(at, certificate, &mut kernels, &budget);
        (0..self.lowered.assertions.len()).map(verify).collect()
    }

    /// A scheme has several subjects, and each gets one of the `kernels`.
    fn verify_one(
        &self,
        at: usize,
        certificate: &Certificate,
        kernels: &mut Vec<Kernel>,
        budget: &Budget,
    ) -> Result<Checked, String> {
        if self.has_faults() {
            return Err("the file has errors".into());
        }
        let name = self.certified_name(at);
        let claim = self.lowered.claim_of(&self.lowered.assertions[at]);
        let language = self.translated.as_ref().map(|own| own.language(self.paths_of(at)));
        let language = language.transpose().map_err(|reason| self.reason(reason))?;
        let subject =
            language.as_ref().map_or(&self.lowered.subject, |own| own.bounds.for_proving(&claim));
        let known = kernels.iter().position(|kernel| Arc::ptr_eq(kernel.subject(), subject));
        let kernel = known.unwrap_or_else(|| {
            let origin =
                if self.lowered.scheme.is_some() { Origin::Translated } else { Origin::Written };
            kernels.push(Kernel::new(subject.clone(), origin));
            kernels.len() - 1
        });
        let checked = match (certificate.reasonings.get(name), certificate.cases(name)) {
            (Some(reasoning), _) => kernels[kernel].follow(&claim, reasoning.clone(), budget),
            (_, Some(cases)) => {
                cases.and_then(|cases| kernels[kernel].verify(&claim, cases, budget))
            }
            _ => return Err("there is no certificate for it".into()),
        };
        match checked {
            Ok(checked) => Ok(checked),
            Err(Rejection::Invalid(refusal)) => Err(self.refusal(refusal)),
            Err(Rejection::Exhausted(reason)) => Err(self.reason(Reason::Exhausted(reason))),
        }
    }

    fn refusal(&self, refusal: Refusal) -> String {
        let message = format!("its certificate is rejected: {refusal}");
        match refusal.rule.map(|rule| rule as usize) {
            Some(rule) if self.lowered.scheme.is_none() && rule < self.lowered.rules.len() => {
                format!("{message}: {}", self.rule_text(rule))
            }
            _ => message,
        }
    }

    /// A proof goes by the text of its assertion, so that lines may move.
    fn certified_name(&self, at: usize) -> &str {
        self.lowered.assertions[at].span.of(&self.text)
    }
}
