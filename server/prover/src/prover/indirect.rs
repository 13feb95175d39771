//! A subject that is only reached by way of other subjects.

use std::sync::Arc;

use parikh_core::Budget;
use parikh_sets::LinearSet;

use crate::schedule::Context;
use crate::{Claim, Closure, Inequality, Invariants, Prover, Reason, Summary, Verdict};

/// The work of a [`Prover`], done by asking others. Each result is `None` if the work is cancelled.
pub(crate) trait Indirect: Send + Sync {
    /// One whose subject has all the words or solutions, and perhaps more.
    fn upper(&self) -> &Prover;

    /// See [`Prover::counting`].
    fn counting(&self, coordinates: &[usize]) -> Arc<dyn Indirect>;

    fn summary(&self, context: &Context<Summary>) -> Option<Arc<Summary>>;

    /// `own` is what [`Self::summary`] has given.
    fn closure(&self, own: &Summary, budget: &Budget) -> Option<Arc<Closure>>;

    /// Likewise.
    fn invariants(&self, own: &Summary, degree: usize, budget: &Budget) -> Option<Arc<Invariants>>;

    fn inequalities(&self, budget: &Budget) -> Option<Arc<Vec<Inequality>>> {
        self.upper().inequalities().needed(budget, |_| false)
    }

    /// One that works on just this subject itself, if there is such a one.
    fn direct(&self, _: &Budget) -> Option<Prover> {
        None
    }

    /// See [`Prover::image`].
    fn image(&self, _: &Budget) -> Result<Vec<LinearSet>, Reason> {
        Err(Reason::NoImage)
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict>;

    fn cancel(&self);
}
