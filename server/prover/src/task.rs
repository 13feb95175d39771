//! Long computations, on threads of their own.
//!
//! An editor asks for results many times while they are in the making, and stops wanting them at
//! any keystroke. A [`Task`] runs once, can be looked at without waiting, and can be cancelled.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use parikh_core::{Budget, Exhausted, Monitor};

/// The most verdicts of one file that are worked on at once.
const WORKERS: usize = 12;
/// How often a task that waits for another looks whether it has been cancelled.
const POLL: Duration = Duration::from_millis(10);

/// What the work on a file may spend.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The time for each computation.
    pub timeout: Duration,
    /// When all of them must end.
    pub deadline: Option<Instant>,
    /// A function that reports the bytes in use, and the most that it may report.
    pub memory: Option<(fn() -> usize, usize)>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(10), deadline: None, memory: None }
    }
}

impl Limits {
    /// A budget that starts now.
    pub fn budget(&self) -> Budget {
        let left = self.deadline.map_or(self.timeout, |end| {
            self.timeout.min(end.saturating_duration_since(Instant::now()))
        });
        let budget = Budget::unlimited().with_time(left);
        self.memory.map_or(budget.clone(), |(gauge, bytes)| budget.with_memory(gauge, bytes))
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

type Job = Box<dyn FnOnce() + Send>;

/// Where the tasks of one file run.
pub struct Runner {
    limits: Limits,
    steps: u64,
    notify: Arc<dyn Fn() + Send + Sync>,
    /// The jobs that wait for a worker, and the number of workers.
    queue: Mutex<(VecDeque<Job>, usize)>,
}

impl Runner {
    /// `notify` is called, from any thread, whenever a task has something new.
    pub fn new(limits: Limits, notify: Arc<dyn Fn() + Send + Sync>) -> Arc<Self> {
        Arc::new(Self { limits, steps: u64::MAX, notify, queue: Mutex::default() })
    }

    /// Gives each task so many steps and no deadline, so that every machine gets the same results.
    pub fn reproducible(steps: u64) -> Arc<Self> {
        let limits = Limits { timeout: Duration::MAX, ..Limits::default() };
        Arc::new(Self { limits, steps, notify: Arc::new(|| {}), queue: Mutex::default() })
    }

    /// What each of its tasks may spend.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    fn enqueue(self: &Arc<Self>, job: Job) {
        let mut queue = lock(&self.queue);
        queue.0.push_back(job);
        if queue.1 < WORKERS {
            queue.1 += 1;
            drop(queue);
            let runner = self.clone();
            spawn(Box::new(move || {
                while let Some(job) = runner.next_job() {
                    job();
                }
            }));
        }
    }

    fn next_job(&self) -> Option<Job> {
        let mut queue = lock(&self.queue);
        let job = queue.0.pop_front();
        queue.1 -= usize::from(job.is_none());
        job
    }
}

/// Frees a large value on another thread, so that no result waits for that.
pub(crate) fn discard(value: impl Send + 'static) {
    spawn(Box::new(move || drop(value)));
}

/// Runs a job on a new thread, or on this one if the system has none to spare.
fn spawn(job: Job) {
    let job = Arc::new(Mutex::new(Some(job)));
    let run = |job: &Mutex<Option<Job>>| {
        let job = lock(job).take();
        job.into_iter().for_each(|job| job());
    };
    let theirs = job.clone();
    if std::thread::Builder::new().name("parikh-task".into()).spawn(move || run(&theirs)).is_err() {
        run(&job);
    }
}

/// What a task has come to so far.
pub enum Progress<T> {
    /// It goes on, perhaps with an interim result.
    Running(Option<Arc<T>>),
    /// It has ended.
    Done(Arc<T>),
    /// It panicked, with this message.
    Failed(String),
}

impl<T> Clone for Progress<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Running(interim) => Self::Running(interim.clone()),
            Self::Done(value) => Self::Done(value.clone()),
            Self::Failed(message) => Self::Failed(message.clone()),
        }
    }
}

impl<T> Progress<T> {
    /// Whether it goes on.
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    /// The latest result.
    pub fn value(self) -> Option<Arc<T>> {
        match self {
            Self::Running(interim) => interim,
            Self::Done(value) => Some(value),
            Self::Failed(_) => None,
        }
    }
}

/// What the work of a task is given.
pub(crate) struct Context<'a, T> {
    pub(crate) budget: Budget,
    shared: &'a Shared<T>,
}

impl<T> Context<'_, T> {
    /// Makes an interim result known.
    pub(crate) fn publish(&self, value: T) {
        self.shared.set(Progress::Running(Some(Arc::new(value))));
    }
}

type Work<T> = Box<dyn FnOnce(&Context<T>) -> Option<T> + Send>;

struct Shared<T> {
    runner: Arc<Runner>,
    monitor: Monitor,
    work: Mutex<Option<Work<T>>>,
    progress: Mutex<Progress<T>>,
    changed: Condvar,
    started: OnceLock<Instant>,
    /// Whether its latest result came after it was cancelled.
    is_cut_short: AtomicBool,
}

impl<T> Shared<T> {
    fn set(&self, progress: Progress<T>) {
        self.is_cut_short.store(self.monitor.is_cancelled(), Ordering::SeqCst);
        let _old = std::mem::replace(&mut *lock(&self.progress), progress);
        self.changed.notify_all();
        if !self.monitor.is_cancelled() {
            (self.runner.notify)();
        }
    }
}

/// A computation that starts when it is first wanted. Two are equal if they are the same one.
pub struct Task<T>(Arc<Shared<T>>);

impl<T> Clone for Task<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Task<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Send + Sync + 'static> Task<T> {
    /// `work` returns `None` only when it has been cancelled.
    pub(crate) fn new(
        runner: &Arc<Runner>,
        work: impl FnOnce(&Context<T>) -> Option<T> + Send + 'static,
    ) -> Self {
        let (work, progress) =
            (Mutex::new(Some(Box::new(work) as Work<T>)), Mutex::new(Progress::Running(None)));
        Self(Arc::new(Shared {
            runner: runner.clone(),
            monitor: Monitor::default(),
            work,
            progress,
            changed: Condvar::new(),
            started: OnceLock::new(),
            is_cut_short: AtomicBool::new(false),
        }))
    }

    fn job(&self) -> Option<Job> {
        let (work, shared) = (lock(&self.0.work).take()?, self.0.clone());
        shared.started.get_or_init(Instant::now);
        // The log then shows whose work it is.
        let caller = tracing::Span::current();
        Some(Box::new(move || {
            let _caller = caller.entered();
            let context = Context {
                budget: shared
                    .runner
                    .limits
                    .budget()
                    .with_steps(shared.runner.steps)
                    .with_monitor(shared.monitor.clone()),
                shared: &shared,
            };
            shared.set(match catch_unwind(AssertUnwindSafe(|| work(&context))) {
                Ok(Some(value)) => Progress::Done(Arc::new(value)),
                Ok(None) => Progress::Failed("the work was cancelled".into()),
                Err(panic) => Progress::Failed(panic_message(&*panic)),
            });
        }))
    }

    /// Starts it on a thread of its own, unless it has started.
    pub fn start(&self) {
        self.job().into_iter().for_each(spawn);
    }

    /// Starts it when a worker is free. No other task may wait for it.
    pub fn enqueue(&self) {
        self.job().into_iter().for_each(|job| self.0.runner.enqueue(job));
    }

    /// Makes its budget run out.
    pub fn cancel(&self) {
        self.0.monitor.cancel();
    }

    /// What it has come to, without starting it. Work that was cancelled halfway has not ended in
    /// this sense, so an older version of a file never reports a failure that is none.
    pub fn peek(&self) -> Progress<T> {
        let progress = lock(&self.0.progress).clone();
        if self.0.is_cut_short.load(Ordering::SeqCst) { Progress::Running(None) } else { progress }
    }

    /// Starts it, and waits for its end, for an interim result that is `enough`, or for `deadline`.
    pub fn wait(&self, deadline: Option<Instant>, enough: impl Fn(&Arc<T>) -> bool) -> Progress<T> {
        self.start();
        let waiting = |progress: &mut Progress<T>| matches!(progress, Progress::Running(interim) if !interim.as_ref().is_some_and(&enough));
        let time = deadline.map_or(Duration::from_secs(u32::MAX.into()), |end| {
            end.saturating_duration_since(Instant::now())
        });
        self.0
            .changed
            .wait_timeout_while(lock(&self.0.progress), time, waiting)
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .clone()
    }

    /// Waits until it has a result that is `enough`, or its last. `None` if the budget of the one
    /// who waits is cancelled first.
    ///
    /// # Panics
    /// If this task has, so that one fault is reported once for all that depend on it.
    pub(crate) fn needed(
        &self,
        budget: &Budget,
        mut enough: impl FnMut(&Arc<T>) -> bool,
    ) -> Option<Arc<T>> {
        let mut seen: Option<Arc<T>> = None;
        while budget.check() != Err(Exhausted::Cancelled) {
            let is_new =
                |value: &Arc<T>| seen.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, value));
            match self.wait(Instant::now().checked_add(POLL), is_new) {
                Progress::Done(value) => return Some(value),
                Progress::Failed(message) => std::panic::resume_unwind(Box::new(message)),
                Progress::Running(Some(value)) if is_new(&value) && enough(&value) => {
                    return Some(value);
                }
                Progress::Running(value) => seen = value,
            }
        }
        None
    }

    /// Starts it, and waits until it has had `grace` to end. A task that is known to be slow is not waited for.
    pub fn soon(&self, grace: Duration) -> Progress<T> {
        self.finish(Some(*self.0.started.get_or_init(Instant::now) + grace));
        self.peek()
    }

    /// Starts it, and waits for its end or for `deadline`.
    pub fn finish(&self, deadline: Option<Instant>) -> Progress<T> {
        self.wait(deadline, |_| false)
    }
}

pub(crate) fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    panic
        .downcast_ref::<String>()
        .cloned()
        .or(panic.downcast_ref::<&str>().map(|text| text.to_string()))
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_spoils_only_the_tasks_that_need_it() {
        let runner = Runner::new(Limits::default(), Arc::new(|| {}));
        let faulty = Task::<u8>::new(&runner, |_| panic!("broken"));
        let dependent = Task::new(&runner, move |context| {
            faulty.needed(&context.budget, |_| true).map(|value| *value)
        });
        assert!(matches!(dependent.finish(None), Progress::Failed(message) if message == "broken"));
        assert_eq!(Task::new(&runner, |_| Some(7)).finish(None).value().as_deref(), Some(&7));
    }

    #[test]
    fn cancelling_ends_a_loop_that_polls() {
        let runner =
            Runner::new(Limits { timeout: Duration::MAX, ..Limits::default() }, Arc::new(|| {}));
        let endless = Task::new(&runner, |context| {
            std::iter::repeat_with(|| context.budget.spend(1)).find_map(Result::err)
        });
        endless.start();
        endless.cancel();
        assert_eq!(
            endless.finish(None).value().as_deref(),
            Some(&parikh_core::Exhausted::Cancelled)
        );
        assert!(endless.peek().is_running());
    }
}
