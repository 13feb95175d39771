//! Taking turns with allowances that grow.

use crate::{Budget, Exhausted};

/// Round after round, the turn of one method among several that may answer first.
///
/// Each turn is longer than the last by a factor. So a method that has to start again each time
/// loses only a constant factor, and none keeps the others waiting for much longer than they have
/// worked themselves.
///
/// ```
/// use parikh_core::{Budget, Rounds};
///
/// let (mut rounds, budget) = (Rounds::new(10, 4), Budget::unlimited());
/// assert_eq!(rounds.take(&budget, |turn| turn.spend(30)), Ok(None));
/// assert_eq!(rounds.take(&budget, |turn| turn.spend(30)), Ok(Some(())));
/// assert_eq!(rounds.begin(), 160);
/// ```
#[derive(Debug)]
pub struct Rounds {
    allowance: u64,
    growth: u64,
}

impl Rounds {
    /// The first turn has so many steps, and each other `growth` times as many as the one before.
    pub fn new(first: u64, growth: u64) -> Self {
        Self { allowance: first, growth }
    }

    /// Starts a turn, and gives its steps.
    pub fn begin(&mut self) -> u64 {
        let allowance = self.allowance;
        self.allowance = allowance.saturating_mul(self.growth);
        allowance
    }

    /// Spends a whole turn on one piece of work. `None` means that only the turn was too short.
    pub fn take<T>(
        &mut self,
        budget: &Budget,
        work: impl FnOnce(&Budget) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        budget.attempt(self.begin(), work)
    }
}
