//! Evidence on its way to the kernel.

use std::sync::Arc;

use parikh_checker::{Literal, Rejection, Tested};
use parikh_core::{Budget, Exhausted};
use parikh_kernel::{Audit, Case, Evidence};

/// The kernel's version of a language. While it is held, the kernel need not make it again.
#[derive(Clone)]
pub(crate) struct Audited {
    pub(crate) audit: Arc<Audit>,
    /// The facts that its automaton keeps track of, in this order.
    pub(crate) tracked: Vec<usize>,
}

/// Evidence that nobody has checked yet, and the language that it is about.
pub(crate) struct Backing {
    pub(crate) language: Audited,
    pub(crate) evidence: Evidence,
}

impl Backing {
    pub(crate) fn case(&self, literals: &[Literal]) -> Case {
        Case {
            literals: literals.to_vec(),
            tracked: self.language.tracked.clone(),
            symbols: self.language.audit.symbols().clone(),
            evidence: self.evidence.clone(),
        }
    }
}

/// What has been found is worth a check even if the budget has run out.
pub(crate) fn even_late<T>(budget: &Budget, check: impl Fn(&Budget) -> Tested<T>) -> Tested<T> {
    match check(budget) {
        Err(Rejection::Exhausted(Exhausted::Time | Exhausted::Steps | Exhausted::Memory)) => {
            check(&budget.overtime())
        }
        result => result,
    }
}
