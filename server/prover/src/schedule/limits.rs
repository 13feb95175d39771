//! What the work on a file may spend.

use std::rc::Rc;
use std::time::Duration;

use parikh_core::{Budget, Clock};

use super::clock::system_clock;
use super::memory::{Account, Memory};

/// The limits, with the host's means to measure them.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The time for each computation.
    pub timeout: Duration,
    /// What the clock shows when all of them must end.
    pub deadline: Option<Duration>,
    /// The steps for each computation, in place of any limit on time. The clock is then never read,
    /// and the results are the same on every machine.
    pub steps: Option<u64>,
    /// The time.
    pub clock: Clock,
    /// The limit on the heap.
    pub memory: Option<Memory>,
}

impl Default for Limits {
    fn default() -> Self {
        let timeout = Duration::from_secs(10);
        Self { timeout, deadline: None, steps: None, clock: system_clock, memory: None }
    }
}

impl Limits {
    /// Just so many steps for each computation.
    pub fn of_steps(steps: u64) -> Self {
        Self { steps: Some(steps), ..Self::default() }
    }

    /// A budget that starts now, for work outside any task.
    pub fn budget(&self) -> Budget {
        let account = Account::open(self.memory);
        self.budget_from(self.now()).supervised(Rc::new(move |_| account.check()))
    }

    /// The time, unless it plays no part.
    pub(super) fn now(&self) -> Option<Duration> {
        self.steps.is_none().then(self.clock)
    }

    /// When the time ends for a computation that started at `start`.
    pub(super) fn end(&self, start: Option<Duration>) -> Option<Duration> {
        start?.checked_add(self.timeout).into_iter().chain(self.deadline).min()
    }

    pub(super) fn budget_from(&self, start: Option<Duration>) -> Budget {
        let budget = Budget::unlimited().with_steps(self.steps.unwrap_or(u64::MAX));
        self.end(start).map_or(budget.clone(), |end| budget.until(self.clock, end))
    }
}
