//! One run of a task: what happens at each poll of its budget.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parikh_core::Exhausted;
use parikh_core::efforts::FIRST_ROUND;

use super::Runner;
use super::memory::Account;
use super::scheduler::{Job, Terms};

/// Has a task run again once another has something new.
pub(super) type Subscription = Box<dyn FnOnce(Arc<dyn Job>)>;

/// Why a run was broken off.
pub(super) enum Break {
    /// Its allowance is used up.
    Yields,
    /// Whoever gave it the thread wants that back.
    Recalled,
    Needs(Subscription),
}

pub(super) struct Turn {
    runner: Arc<Runner>,
    terms: Terms,
    is_cancelled: Arc<AtomicBool>,
    /// When the time of its task ends.
    end: Option<Duration>,
    spent: Cell<u64>,
    account: Account,
    broken_off: RefCell<Option<Break>>,
}

thread_local! {
    static CURRENT: RefCell<Option<Rc<Turn>>> = const { RefCell::new(None) };
}

impl Turn {
    pub(super) fn new(
        runner: &Arc<Runner>,
        terms: Terms,
        is_cancelled: &Arc<AtomicBool>,
        end: Option<Duration>,
    ) -> Rc<Self> {
        let (runner, is_cancelled) = (runner.clone(), is_cancelled.clone());
        let account = Account::open(runner.limits.memory);
        let (spent, broken_off) = Default::default();
        Rc::new(Self { runner, terms, is_cancelled, end, spent, account, broken_off })
    }

    /// The innermost one of this thread.
    pub(super) fn current() -> Option<Rc<Self>> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Runs `work`, which must not panic. Tells why it was broken off, if it was.
    pub(super) fn take<T>(self: &Rc<Self>, work: impl FnOnce() -> T) -> (T, Option<Break>) {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = work();
        CURRENT.set(outer);
        (result, self.broken_off.take())
    }

    pub(super) fn runner(&self) -> &Arc<Runner> {
        &self.runner
    }

    /// From now on its budget says that it is cancelled.
    pub(super) fn break_off(&self, cause: Break) {
        self.broken_off.borrow_mut().get_or_insert(cause);
    }

    pub(super) fn is_over(&self) -> bool {
        if self.spent.get() > self.terms.allowance {
            self.break_off(Break::Yields);
        } else if (self.terms.is_recalled)() {
            self.break_off(Break::Recalled);
        }
        self.is_cancelled.load(Ordering::Relaxed) || self.broken_off.borrow().is_some()
    }

    /// Accounts for so many more steps, and lends the thread to the tasks that have waited long
    /// enough.
    pub(super) fn poll(self: &Rc<Self>, steps: u64) -> Result<(), Exhausted> {
        self.spent.set(self.spent.get().saturating_add(steps));
        if let Some(payer) = &self.terms.payer {
            // Once that has run out, this run is recalled.
            let _ = payer.spend(steps as usize);
        }
        self.attend();
        while !self.is_over() {
            self.account.check()?;
            let borrower = self.runner.scheduler.borrower(self.spent.get());
            let Some((allowance, job)) = borrower else { return Ok(()) };
            // If its time is up, it must end. If that was so before, it only writes down what it knows.
            let (lender, was_late) = (self.clone(), self.is_late());
            let is_recalled = Rc::new(move || lender.is_over() || !was_late && lender.is_late());
            let payer = self.terms.payer.clone();
            self.account.excluding(|| job.run(Terms { allowance, is_recalled, payer }));
            if self.is_late() {
                return Ok(());
            }
        }
        Err(Exhausted::Cancelled)
    }

    /// What the attendant does is no part of any run.
    fn attend(&self) {
        if let Some(attendant) = self.runner.scheduler.attendant() {
            let own = CURRENT.take();
            self.account.excluding(attendant);
            CURRENT.set(own);
        }
    }

    fn is_late(&self) -> bool {
        self.end.is_some_and(|end| (self.runner.limits.clock)() >= end)
    }

    /// Runs a task that this one needs, if beginning anew later would lose more than a first round.
    pub(super) fn help(self: &Rc<Self>, needed: Arc<dyn Job>) {
        if self.spent.get() > FIRST_ROUND {
            let (helper, allowance) =
                (self.clone(), self.terms.allowance.saturating_sub(self.spent.get()));
            let is_recalled = Rc::new(move || helper.is_over());
            let payer = self.terms.payer.clone();
            self.account.excluding(|| needed.run(Terms { allowance, is_recalled, payer }));
        }
    }
}
