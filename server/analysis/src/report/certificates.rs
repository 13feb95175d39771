//! The certificates of a file's assertions.

use std::sync::Arc;

use parikh_checker::Tested;
use parikh_core::{Budget, Int};
use parikh_frontends::show;
use parikh_kernel::{Certificate, Checked, Kernel, Origin, Refusal, Rejection, Trust};
use parikh_prover::{Outcome, Reason};
use parikh_sets::Relation;
use parikh_syntax::Topic;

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

    /// The proofs that have been found and checked so far. For equations, it waits for those of the
    /// hull and of the families.
    pub fn certificate(&self) -> Certificate {
        let mut certificate = Certificate::default();
        for at in 0..self.verdicts.len() {
            if let Some(verdict) = self.verdict(at) {
                verdict.certify(self.certified_name(at), &mut certificate);
            }
        }
        if self.topic() == Topic::Equations && !self.has_faults() {
            let (summary, solutions) = (self.saturation.summary(), self.saturation.solutions());
            solutions.start();
            certificate.relations = summary.finish(None).value().and_then(|own| own.proof.clone());
            certificate.solutions =
                solutions.finish(None).value().and_then(|own| own.proof.clone());
        }
        certificate
    }

    /// Under the key `relations`, what every solution obeys by `certificate`, or why that is
    /// rejected. Likewise for the `solutions`, as families. Either may be missing.
    pub fn verify_sets(
        &self,
        certificate: &Certificate,
    ) -> Vec<(&'static str, Result<Vec<String>, String>)> {
        let (kernel, budget) =
            (Kernel::new(self.lowered.subject.clone(), Origin::Written), self.limits.budget());
        let mut results = Vec::new();
        if let Some(proof) = &certificate.relations {
            let shown = |_| {
                let relations = proof.relations.iter().cloned();
                let relations = relations.map(|own| Relation {
                    form: own.form,
                    value: own.value,
                    modulus: own.modulus,
                });
                match Vec::from_iter(relations) {
                    all if all.iter().any(|own| {
                        own.form.is_zero() && own.modulus.is_none() && !own.value.is_zero()
                    }) =>
                    {
                        vec!["there is no solution".into()]
                    }
                    mut all => {
                        all.retain(|own| !own.form.is_zero());
                        show::relations(&all, &self.lowered.names.coordinates(), Int::to_string)
                    }
                }
            };
            results.push(("relations", self.accepted(kernel.obeys(proof, &budget)).map(shown)));
        }
        if let Some(proof) = &certificate.solutions {
            let shown = |(_, all): (_, Vec<_>)| {
                all.iter().filter_map(|own| Some(self.family(own)?.line())).collect()
            };
            results.push(("solutions", self.accepted(kernel.families(proof, &budget)).map(shown)));
        }
        results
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
        let claim = self.lowered.certified_claim(&self.lowered.assertions[at]);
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
        self.accepted(checked)
    }

    fn accepted<T>(&self, checked: Tested<T>) -> Result<T, String> {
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
