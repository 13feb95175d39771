//! Limits on time, memory and work, which every long loop polls.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::time::Duration;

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
    /// Nobody wants the result of this run any more.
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

/// The time since some fixed moment. The host supplies it.
pub type Clock = fn() -> Duration;

/// Is told at each poll how many steps there were since the last, and says whether the work is
/// cancelled or out of memory. It may run other work first.
pub type Supervisor = Rc<dyn Fn(u64) -> Result<(), Exhausted>>;

#[derive(Debug, Default)]
struct Meter {
    steps: Cell<u64>,
    next_poll: Cell<u64>,
    /// The steps that the supervisor has been told of.
    reported: Cell<u64>,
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
#[derive(Clone)]
pub struct Budget {
    meter: Rc<Meter>,
    last_step: u64,
    deadline: Option<(Clock, Duration)>,
    supervisor: Option<Supervisor>,
    minds_memory: bool,
}

impl Budget {
    /// The size of the largest count that is worked with, since one multiplication cannot be
    /// interrupted.
    pub const MAX_BITS: usize = 3_400_000;

    /// A budget that never runs out.
    pub fn unlimited() -> Self {
        let meter = Rc::default();
        Self { meter, last_step: u64::MAX, deadline: None, supervisor: None, minds_memory: true }
    }

    /// This budget, ending when `clock` shows `end` at the latest.
    pub fn until(&self, clock: Clock, end: Duration) -> Self {
        let end = self.deadline.map_or(end, |(_, own)| own.min(end));
        self.meter.next_poll.set(0);
        Self { deadline: Some((clock, end)), ..self.clone() }
    }

    /// This budget, ending after `steps` more steps at the latest. Unlike time, steps are
    /// reproducible.
    pub fn with_steps(&self, steps: u64) -> Self {
        Self { last_step: self.last_step.min(self.spent().saturating_add(steps)), ..self.clone() }
    }

    /// This budget, ending when `supervisor` says so.
    pub fn supervised(&self, supervisor: Supervisor) -> Self {
        Self { supervisor: Some(supervisor), ..self.clone() }
    }

    /// A percentage of the time and the steps that are left, so that a later stage still has some.
    pub fn share(&self, percent: u32) -> Self {
        let part =
            self.with_steps(self.last_step.saturating_sub(self.spent()) / 100 * u64::from(percent));
        let Some((clock, end)) = self.deadline else { return part };
        let now = clock();
        part.until(clock, now + end.saturating_sub(now) / 100 * percent)
    }

    /// A few more steps, for turning what is known into an answer even if this budget has run out.
    /// They end when this one is cancelled.
    pub fn overtime(&self) -> Self {
        self.until_cancelled().with_steps(OVERTIME_STEPS)
    }

    /// A separate account that ends only when this budget is cancelled, for short work that would
    /// lose what is known if it stopped halfway.
    pub fn until_cancelled(&self) -> Self {
        Self { supervisor: self.supervisor.clone(), minds_memory: false, ..Self::unlimited() }
    }

    /// A separate account with the same deadline and memory, for work that counts its own steps so
    /// as to come out the same under every limit.
    pub fn apart(&self) -> Self {
        Self { meter: Rc::default(), last_step: u64::MAX, ..self.clone() }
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
        let steps = self.spent() - self.meter.reported.replace(self.spent());
        let stop = self.supervisor.as_ref().and_then(|supervisor| supervisor(steps).err());
        let reason = if stop == Some(Exhausted::Cancelled) {
            Exhausted::Cancelled
        } else if self.deadline.is_some_and(|(clock, end)| clock() >= end) {
            Exhausted::Time
        } else if let Some(reason) = stop.filter(|_| self.minds_memory) {
            reason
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
