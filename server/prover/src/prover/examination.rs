//! A prover for a grammar that a task has made for itself.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted};
use parikh_kernel::{Kernel, Origin};

use crate::known::setting::Wish;
use crate::{Claim, Progress, Prover, Runner, Subject, Summary, Task, Verdict};

/// A prover that works on this thread, and stops when this goes.
pub(crate) struct Examination(Prover);

impl Examination {
    /// Its tasks get so many steps each.
    pub(crate) fn of(subject: Arc<Subject>, steps: u64) -> Self {
        Self(Prover::new(subject, Arc::default(), &Runner::alone(steps)))
    }

    /// Likewise, for proofs that have a certificate.
    pub(crate) fn for_evidence(subject: Arc<Subject>, steps: u64) -> Self {
        let kernel = Kernel::new(subject, Origin::Written);
        Self(Prover::with(kernel, Arc::default(), Wish::OnlyCertificate, &Runner::alone(steps)))
    }

    pub(crate) fn verdict(&self, claim: Claim, budget: &Budget) -> Result<Arc<Verdict>, Exhausted> {
        let task = self.0.verdict(claim);
        let verdict = result(&task, budget);
        task.cancel();
        verdict
    }

    pub(crate) fn summary(&self, budget: &Budget) -> Result<Arc<Summary>, Exhausted> {
        result(self.0.summary(), budget)
    }
}

impl Drop for Examination {
    fn drop(&mut self) {
        self.0.cancel();
        self.0.summary().wind_up();
    }
}

fn result<T: Send + Sync + 'static>(task: &Task<T>, budget: &Budget) -> Result<Arc<T>, Exhausted> {
    match task.finish_here(budget)? {
        Progress::Failed(message) => std::panic::resume_unwind(Box::new(message)),
        progress => progress.value().ok_or(Exhausted::Cancelled),
    }
}
