//! Who runs next, and on which thread.
//!
//! Tasks wait in rounds, each with four times the allowance of the one before. An earlier round goes
//! first, and within a round the file that was edited last. A free worker takes the first task and
//! sets it no allowance, so nothing is begun anew while there are threads enough. When there are
//! not, a run that has had many times a waiting task's allowance lends that one its thread, from
//! within a poll, and then goes on. So every task gets its cheap steps before any gets dear ones.
//!
//! A host with just one thread has no workers, and runs the tasks itself. If it can see to its other
//! duties from within a poll, it is their *attendant*, and its runs need no allowance either.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use parikh_core::Budget;
use parikh_core::efforts::{FIRST_ROUND, PATIENCE};

use super::{Limits, lock};

/// Runs nest, one for each round at most, and some searches recurse.
const STACK_BYTES: usize = 16 << 20;

/// Whether a run must yield before it is done.
pub(super) struct Terms {
    /// It must after so many steps.
    pub(super) allowance: u64,
    /// It must as soon as this holds.
    pub(super) is_recalled: Rc<dyn Fn() -> bool>,
    /// The budget of the work that waits for it on this thread, if any does.
    pub(super) payer: Option<Budget>,
}

/// A task, whatever its result is.
pub(super) trait Job: Send + Sync {
    /// One run, unless it has ended or is running elsewhere.
    fn run(self: Arc<Self>, terms: Terms);

    /// Makes it wait for its next run.
    fn enqueue(self: Arc<Self>);
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    round: u32,
    edit: Reverse<u64>,
    arrival: u64,
}

#[derive(Default)]
struct Queue {
    waiting: BTreeMap<Place, Arc<dyn Job>>,
    arrivals: u64,
    workers: usize,
    /// The workers that have not taken their first task yet.
    starting: usize,
}

/// The queue of all tasks, and the threads that work on it.
pub struct Scheduler {
    /// The most workers.
    jobs: usize,
    queue: Mutex<Queue>,
    /// A run that has taken so many steps lends its thread. It spares each poll the lock.
    lends_after: AtomicU64,
    edits: AtomicU64,
    attendant: OnceLock<fn()>,
}

static SHARED: OnceLock<Arc<Scheduler>> = OnceLock::new();

fn allowance(round: u32) -> u64 {
    FIRST_ROUND.saturating_mul(4_u64.saturating_pow(round))
}

impl Scheduler {
    /// One with at most so many workers. With none, its owner runs the tasks, by
    /// [`Scheduler::step`] or [`Task::finish_here`](super::Task::finish_here).
    pub fn new(jobs: usize) -> Arc<Self> {
        let (queue, edits, attendant) = Default::default();
        Arc::new(Self { jobs, queue, lends_after: AtomicU64::new(u64::MAX), edits, attendant })
    }

    /// The one of the process. The first call says how many workers it has: without a number, one
    /// for each core.
    pub fn shared(jobs: Option<usize>) -> &'static Arc<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        SHARED.get_or_init(|| Self::new(jobs.unwrap_or_else(cores)))
    }

    /// The most threads that work at once.
    pub fn jobs(&self) -> usize {
        self.jobs
    }

    /// Has `attendant` called at each poll of each run. It may start, cancel and look at tasks, but
    /// must not wait for one without a deadline: that may be the one which it has interrupted.
    pub fn set_attendant(&self, attendant: fn()) {
        self.attendant.get_or_init(|| attendant);
    }

    pub(super) fn attendant(&self) -> Option<fn()> {
        self.attendant.get().copied()
    }

    /// Gives the first task its round, on this thread. Tells whether there was one.
    pub fn step(&self) -> bool {
        self.step_until(Rc::new(|| false))
    }

    /// The same, but the run is broken off as soon as `is_recalled` holds.
    pub fn step_until(&self, is_recalled: Rc<dyn Fn() -> bool>) -> bool {
        let Some((round, job)) = self.take(|_, _| true) else { return false };
        let allowance = if self.attendant.get().is_some() { u64::MAX } else { round };
        job.run(Terms { allowance, is_recalled, payer: None });
        true
    }

    /// The first task with the allowance of its round, if `is_wanted` says so.
    fn take(&self, is_wanted: impl FnOnce(&mut Queue, u64) -> bool) -> Option<(u64, Arc<dyn Job>)> {
        let mut queue = lock(&self.queue);
        let steps = allowance(queue.waiting.first_key_value()?.0.round);
        if !is_wanted(&mut queue, steps) {
            return None;
        }
        Some((steps, self.pop(&mut queue)?))
    }

    fn pop(&self, queue: &mut Queue) -> Option<Arc<dyn Job>> {
        let first = queue.waiting.pop_first();
        self.announce(queue);
        first.map(|(_, job)| job)
    }

    fn announce(&self, queue: &Queue) {
        let first = queue.waiting.keys().next().map(|place| allowance(place.round));
        self.lends_after
            .store(first.map_or(u64::MAX, |it| it.saturating_mul(PATIENCE)), Ordering::Relaxed);
    }

    /// The first task, for a thread that has nothing else to do.
    pub(super) fn next(&self) -> Option<Arc<dyn Job>> {
        self.pop(&mut lock(&self.queue))
    }

    /// The task that a run of so many steps must lend its thread to, with its allowance.
    pub(super) fn borrower(&self, spent: u64) -> Option<(u64, Arc<dyn Job>)> {
        if spent < self.lends_after.load(Ordering::Relaxed) {
            return None;
        }
        self.take(|queue, allowance| queue.starting == 0 && spent / PATIENCE >= allowance)
    }

    pub(super) fn has_workers(&self) -> bool {
        lock(&self.queue).workers > 0
    }

    fn enqueue(self: &Arc<Self>, job: Arc<dyn Job>, round: u32, edit: u64) {
        let mut queue = lock(&self.queue);
        queue.arrivals += 1;
        let place = Place { round, edit: Reverse(edit), arrival: queue.arrivals };
        queue.waiting.insert(place, job);
        self.announce(&queue);
        if queue.workers < self.jobs {
            let scheduler = self.clone();
            let thread =
                std::thread::Builder::new().name("parikh-task".into()).stack_size(STACK_BYTES);
            // If the system has no thread to spare, whoever waits for the task runs it.
            let spawned = usize::from(thread.spawn(move || scheduler.work()).is_ok());
            queue.workers += spawned;
            queue.starting += spawned;
        }
    }

    fn work(&self) {
        let mut queue = lock(&self.queue);
        queue.starting -= 1;
        while let Some(job) = self.pop(&mut queue) {
            drop(queue);
            job.run(Terms { allowance: u64::MAX, is_recalled: Rc::new(|| false), payer: None });
            queue = lock(&self.queue);
        }
        queue.workers -= 1;
    }
}

/// What the tasks of one file have in common.
pub struct Runner {
    pub(super) scheduler: Arc<Scheduler>,
    pub(super) limits: Limits,
    pub(super) notify: Arc<dyn Fn() + Send + Sync>,
    /// The number of its last edit, among those of all files.
    edit: AtomicU64,
}

impl Runner {
    /// `notify` is called, from any thread, whenever a task has something new.
    pub fn new(
        scheduler: &Arc<Scheduler>,
        limits: Limits,
        notify: Arc<dyn Fn() + Send + Sync>,
    ) -> Arc<Self> {
        Arc::new(Self { scheduler: scheduler.clone(), limits, notify, edit: AtomicU64::new(0) })
    }

    /// One whose tasks run on the thread that waits for them, with so many steps each.
    pub fn alone(steps: u64) -> Arc<Self> {
        Self::new(&Scheduler::new(0), Limits::of_steps(steps), Arc::new(|| {}))
    }

    /// What each of its tasks may spend.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Lets its next tasks go before those of all other files.
    pub fn note_edit(&self) {
        let edit = 1 + self.scheduler.edits.fetch_add(1, Ordering::Relaxed);
        self.edit.store(edit, Ordering::Relaxed);
    }

    pub(super) fn enqueue(&self, job: Arc<dyn Job>, round: u32) {
        self.scheduler.enqueue(job, round, self.edit.load(Ordering::Relaxed));
    }

    /// Which interim results a task sees depends on the timing of the threads. So there are none
    /// where the results must not. Those of the process are the same however many workers it has.
    pub(super) fn has_interim_results(&self) -> bool {
        let is_shared = || SHARED.get().is_some_and(|shared| Arc::ptr_eq(shared, &self.scheduler));
        self.limits.steps.is_none() || self.scheduler.jobs == 0 && !is_shared()
    }
}
