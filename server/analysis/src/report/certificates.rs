//! The certificates of a file's assertions.

use parikh_prover::{Certificate, Reason};

use crate::Snapshot;

impl Snapshot {
    /// Whether the checker has accepted the proof of assertion number `at`, or its counterexample
    /// has been replayed.
    pub fn is_checked(&self, at: usize) -> bool {
        at < self.verdicts.len() && self.verdict(at).is_some_and(|verdict| verdict.is_checked())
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

    /// For each assertion, whether `certificate` proves it, or why not. This starts no search.
    pub fn verify(&self, certificate: &Certificate) -> Vec<Result<(), String>> {
        let budget = self.limits.budget();
        let verify = |at: usize| {
            if self.has_faults() {
                return Err("the file has errors".into());
            }
            let assertion = &self.lowered.assertions[at];
            let (subject, claim) =
                (self.lowered.subject_of(assertion), self.lowered.claim_of(assertion));
            match certificate.verify(self.certified_name(at), subject, &claim, &budget) {
                Some(Ok(())) => Ok(()),
                Some(Err(Reason::Rejected(fault))) => {
                    Err(format!("its certificate is rejected: {fault}"))
                }
                Some(Err(reason)) => Err(self.reason(reason)),
                None => Err("there is no certificate for it".into()),
            }
        };
        (0..self.lowered.assertions.len()).map(verify).collect()
    }

    /// A proof goes by the text of its assertion, so that lines may move.
    fn certified_name(&self, at: usize) -> &str {
        self.lowered.assertions[at].span.of(&self.text)
    }
}
