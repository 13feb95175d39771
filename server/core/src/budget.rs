//! Limits on time, memory and work, which every long loop polls.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Reading the clock costs about as much as a few steps, so it is read once in this many. With
/// more, a deadline or a cancellation is noticed later.
const STEPS_PER_POLL: u64 = 512;

/// With more, larger partial results can be shown, and a timeout is overrun by longer.
const OVERTIME_STEPS: u64 = 50_000_000;

/// Why a computation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exhausted {
    /// The deadline passed.
    Time,
    /// It held more memory than allowed.
    Memory,
    /// It used up an allowance from [`Budget::with_steps`].
    Steps,
    /// A count grew past [`Budget::MAX_BITS`].
    Magnitude,
    /// Something that was needed on the way passed a fixed limit on its size.
    Size,
    /// Nobody wants the result any more.
    Cancelled,
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time budget ran out",
            Self::Memory => "the memory budget ran out",
            Self::Steps => "the search reached its limit",
            Self::Magnitude => "a count grew past a million digits",
            Self::Size => "an automaton, a system or a word passed its limit on size",
            Self::Cancelled => "the work was cancelled",
        })
    }
}

impl std::error::Error for Exhausted {}

/// Lets another thread cancel a computation.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<AtomicBool>);

impl Monitor {
    /// Makes every budget that watches this monitor run out.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Monitor::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Debug, Default)]
struct Meter {
    steps: Cell<u64>,
    next_poll: Cell<u64>,
}

/// What a computation may spend. A clone draws on the same account.
///
/// ```
/// use parikh_core::{Budget, Exhausted};
///
/// let budget = Budget::unlimited();
/// assert_eq!(budget.with_steps(10).spend(11), Err(Exhausted::Steps));
/// assert_eq!(budget.spend(11), Ok(()));
/// ```
#[derive(Clone, Debug)]
pub struct Budget {
    meter: Rc<Meter>,
    last_step: u64,
    deadline: Option<Instant>,
    memory: Option<(fn() -> usize, usize)>,
    monitor: Monitor,
}

impl Budget {
    /// The size of the largest count that is worked with, since one multiplication cannot be
    /// interrupted.
    pub const MAX_BITS: usize = 3_400_000;

    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        Self {
            meter: Rc::default(),
            last_step: u64::MAX,
            deadline: None,
            memory: None,
            monitor: Monitor::default(),
        }
    }

    /// This budget, ending after `time` at the latest.
    pub fn with_time(&self, time: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        self.meter.next_poll.set(0);
        Self { deadline, ..self.clone() }
    }

    /// This budget, ending after `steps` more steps at the latest. Unlike time, steps are
    /// reproducible.
    pub fn with_steps(&self, steps: u64) -> Self {
        Self { last_step: self.last_step.min(self.spent().saturating_add(steps)), ..self.clone() }
    }

    /// This budget, ending once `gauge`, which reports bytes in use, passes `bytes`.
    pub fn with_memory(&self, gauge: fn() -> usize, bytes: usize) -> Self {
        Self { memory: Some((gauge, bytes)), ..self.clone() }
    }

    /// This budget, ending when `monitor` is cancelled.
    pub fn with_monitor(&self, monitor: Monitor) -> Self {
        Self { monitor, ..self.clone() }
    }

    /// A percentage of the time and the steps that are left, so that a later stage still has some.
    pub fn share(&self, percent: u32) -> Self {
        let part =
            self.with_steps(self.last_step.saturating_sub(self.spent()) / 100 * u64::from(percent));
        match self.deadline {
            Some(end) => {
                part.with_time(end.saturating_duration_since(Instant::now()) / 100 * percent)
            }
            None => part,
        }
    }

    /// A few more steps, for turning what is known into an answer even if this budget has run out.
    /// They end when this one is cancelled.
    pub fn overtime(&self) -> Self {
        self.until_cancelled().with_steps(OVERTIME_STEPS)
    }

    /// A separate account that ends only when this budget is cancelled, for short work that would
    /// lose what is known if it stopped halfway.
    pub fn until_cancelled(&self) -> Self {
        let (meter, monitor) = (Rc::default(), self.monitor.clone());
        Self { meter, last_step: u64::MAX, deadline: None, memory: None, monitor }
    }

    /// The steps taken so far.
    pub fn spent(&self) -> u64 {
        self.meter.steps.get()
    }

    /// Accounts for work. A step is a few machine operations, such as one entry of a vector sum.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        let spent = self.spent().saturating_add(steps as u64);
        self.meter.steps.set(spent);
        if spent < self.meter.next_poll.get() && spent <= self.last_step {
            Ok(())
        } else {
            self.check()
        }
    }

    /// Whether anything is left, looked up now.
    #[cold]
    pub fn check(&self) -> Result<(), Exhausted> {
        let reason = if self.monitor.is_cancelled() {
            Exhausted::Cancelled
        } else if self.deadline.is_some_and(|end| Instant::now() >= end) {
            Exhausted::Time
        } else if self.memory.is_some_and(|(gauge, most)| gauge() > most) {
            Exhausted::Memory
        } else if self.spent() > self.last_step {
            Exhausted::Steps
        } else {
            self.meter.next_poll.set(self.spent().saturating_add(STEPS_PER_POLL));
            return Ok(());
        };
        self.meter.next_poll.set(0);
        Err(reason)
    }

    /// Runs optional work on an allowance of steps. `None` means that only the allowance ran out.
    pub fn attempt<T>(
        &self,
        steps: u64,
        work: impl FnOnce(&Budget) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        match work(&self.with_steps(steps)) {
            Ok(value) => Ok(Some(value)),
            Err(Exhausted::Steps) => self.check().map(|()| None),
            Err(reason) => Err(reason),
        }
    }
}
