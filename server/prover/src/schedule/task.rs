//! A computation with its latest result.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use parikh_core::{Budget, Exhausted};

use super::scheduler::{Job, Terms};
use super::turn::{Break, Turn};
use super::{Instant, Runner, lock};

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
pub struct Context<'a, T> {
    /// What this run may spend.
    pub budget: Budget,
    shared: &'a Shared<T>,
    turn: &'a Turn,
    /// How many interim results this run has had.
    interims: Cell<usize>,
}

impl<T> Context<'_, T> {
    /// Makes an interim result known, unless an earlier run has got as far.
    pub fn publish(&self, value: T) {
        let number = self.interims.replace(self.interims.get() + 1);
        let is_new = number >= lock(&self.shared.news).count;
        if is_new && self.shared.runner.has_interim_results() && !self.turn.is_over() {
            self.shared.set(Progress::Running(Some(Arc::new(value))));
        }
    }
}

type Work<T> = Box<dyn FnMut(&Context<T>) -> Option<Arc<T>> + Send>;

struct News<T> {
    progress: Progress<T>,
    /// How often it has changed.
    count: usize,
    /// The tasks that need the next change.
    subscribers: Vec<Arc<dyn Job>>,
}

/// What is fixed when a task is first wanted.
struct Start {
    time: Option<Duration>,
    /// The log then shows whose work it is.
    caller: tracing::Span,
}

struct Shared<T> {
    runner: Arc<Runner>,
    start: OnceLock<Start>,
    round: AtomicU32,
    /// A run takes it out, and puts it back unless it is done.
    work: Mutex<Option<Work<T>>>,
    news: Mutex<News<T>>,
    changed: Condvar,
    is_cancelled: Arc<AtomicBool>,
    /// Whether its latest result came after it was cancelled.
    is_cut_short: AtomicBool,
}

impl<T> Shared<T> {
    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::SeqCst)
    }

    fn set(&self, progress: Progress<T>) {
        self.is_cut_short.store(self.is_cancelled(), Ordering::SeqCst);
        let mut news = lock(&self.news);
        let _old = std::mem::replace(&mut news.progress, progress);
        news.count += 1;
        let subscribers = std::mem::take(&mut news.subscribers);
        drop(news);
        subscribers.into_iter().for_each(Job::enqueue);
        self.changed.notify_all();
        if !self.is_cancelled() {
            (self.runner.notify)();
        }
    }
}

impl<T: Send + Sync + 'static> Job for Shared<T> {
    fn run(self: Arc<Self>, terms: Terms) {
        let (Some(start), Some(mut work)) = (self.start.get(), lock(&self.work).take()) else {
            return;
        };
        let limits = &self.runner.limits;
        let turn = Turn::new(&self.runner, terms, &self.is_cancelled, limits.end(start.time));
        let supervisor = turn.clone();
        let budget =
            limits.budget_from(start.time).supervised(Rc::new(move |steps| supervisor.poll(steps)));
        let context = Context { budget, shared: &self, turn: &turn, interims: 0.into() };
        let (result, broken_off) = turn
            .take(|| start.caller.in_scope(|| catch_unwind(AssertUnwindSafe(|| work(&context)))));
        let Some(cause) = broken_off.filter(|_| result.is_ok() && !self.is_cancelled()) else {
            return self.set(match result {
                Ok(Some(value)) => Progress::Done(value),
                Ok(None) => Progress::Failed("the work was cancelled".into()),
                Err(panic) => Progress::Failed(panic_message(&*panic)),
            });
        };
        *lock(&self.work) = Some(work);
        self.round.fetch_add(u32::from(matches!(cause, Break::Yields)), Ordering::Relaxed);
        match cause {
            // A cancellation that came while the work was out has found nothing to run.
            Break::Needs(subscribe) if !self.is_cancelled() => subscribe(self.clone()),
            _ => self.clone().enqueue(),
        }
    }

    fn enqueue(self: Arc<Self>) {
        let round = if self.is_cancelled() { 0 } else { self.round.load(Ordering::Relaxed) };
        self.runner.clone().enqueue(self, round);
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
    /// `work` may be run many times. It returns `None` only if its budget says that it is cancelled.
    pub fn new<R: Into<Arc<T>>>(
        runner: &Arc<Runner>,
        mut work: impl FnMut(&Context<T>) -> Option<R> + Send + 'static,
    ) -> Self {
        let work: Work<T> = Box::new(move |context| work(context).map(R::into));
        let news = News { progress: Progress::Running(None), count: 0, subscribers: Vec::new() };
        let (start, round, changed, is_cancelled, is_cut_short) = Default::default();
        let (runner, work, news) = (runner.clone(), Mutex::new(Some(work)), Mutex::new(news));
        Self(Arc::new(Shared {
            runner,
            start,
            round,
            work,
            news,
            changed,
            is_cancelled,
            is_cut_short,
        }))
    }

    /// The same, for work that has no interim results.
    pub fn of(runner: &Arc<Runner>, work: impl Fn(&Budget) -> Option<T> + Send + 'static) -> Self {
        Self::new(runner, move |context| work(&context.budget))
    }

    /// Lets it wait behind all tasks that have not had a run yet.
    pub fn unhurried(self) -> Self {
        self.0.round.store(1, Ordering::Relaxed);
        self
    }

    /// Marks it as wanted. Tells whether it was not yet.
    fn want(&self) -> bool {
        let start = || Start { time: self.0.runner.limits.now(), caller: tracing::Span::current() };
        self.0.start.get().is_none() && self.0.start.set(start()).is_ok()
    }

    /// Starts it, unless it has started.
    pub fn start(&self) {
        if self.want() {
            self.0.clone().enqueue();
        }
    }

    /// Makes its budget run out.
    pub fn cancel(&self) {
        let is_new = !self.0.is_cancelled.swap(true, Ordering::SeqCst);
        // One that waits for its round or for another task ends with a last run.
        if is_new && self.0.start.get().is_some() && lock(&self.0.work).is_some() {
            self.0.clone().enqueue();
        }
    }

    /// What it has come to, without starting it. Work that was cancelled halfway has not ended in
    /// this sense, so an older version of a file never reports a failure that is none.
    pub fn peek(&self) -> Progress<T> {
        let progress = lock(&self.0.news).progress.clone();
        if self.0.is_cut_short.load(Ordering::SeqCst) { Progress::Running(None) } else { progress }
    }

    /// How many results it has had, interim ones too.
    pub fn results(&self) -> usize {
        lock(&self.0.news).count
    }

    /// Starts it, and waits for its end, for an interim result that is `enough`, or for `deadline`.
    /// No task may call this.
    pub fn wait(&self, deadline: Option<Instant>, enough: impl Fn(&Arc<T>) -> bool) -> Progress<T> {
        self.start();
        let is_awaited = |news: &mut News<T>| match &news.progress {
            Progress::Running(interim) => !interim.as_ref().is_some_and(&enough),
            _ => false,
        };
        let left = || {
            deadline.map_or(Duration::from_secs(u32::MAX.into()), |end| {
                end.saturating_duration_since(Instant::now())
            })
        };
        let scheduler = &self.0.runner.scheduler;
        let task = self.clone();
        let is_over = Rc::new(move || {
            !lock(&task.0.news).progress.is_running()
                || deadline.is_some_and(|end| Instant::now() >= end)
        });
        while !scheduler.has_workers()
            && is_awaited(&mut lock(&self.0.news))
            && !is_over()
            && scheduler.step_until(is_over.clone())
        {}
        // There is no other thread that could bring news.
        if cfg!(target_family = "wasm") {
            return lock(&self.0.news).progress.clone();
        }
        let waited = self.0.changed.wait_timeout_while(lock(&self.0.news), left(), is_awaited);
        waited.unwrap_or_else(PoisonError::into_inner).0.progress.clone()
    }

    /// Starts it, and waits for its end or for `deadline`.
    pub fn finish(&self, deadline: Option<Instant>) -> Progress<T> {
        self.wait(deadline, |_| false)
    }

    /// Starts it, and waits until it has had `grace` to end. A task that is known to be slow is not
    /// waited for.
    pub fn soon(&self, grace: Duration) -> Progress<T> {
        self.start();
        let started = self.0.start.get().and_then(|start| start.time);
        let age = started.map_or(Duration::ZERO, |started| {
            (self.0.runner.limits.clock)().saturating_sub(started)
        });
        self.finish(Some(Instant::now() + grace.saturating_sub(age)));
        self.peek()
    }

    /// Runs the tasks of a scheduler without workers until this one ends, or `budget` does, which
    /// pays for their steps.
    pub fn finish_here(&self, budget: &Budget) -> Result<Progress<T>, Exhausted> {
        self.start();
        let (task, outer) = (self.clone(), budget.clone());
        let is_recalled = Rc::new(move || !task.peek().is_running() || outer.check().is_err());
        while !is_recalled()
            && let Some(job) = self.0.runner.scheduler.next()
        {
            let (is_recalled, payer) = (is_recalled.clone(), Some(budget.clone()));
            job.run(Terms { allowance: u64::MAX, is_recalled, payer });
        }
        match self.peek() {
            Progress::Running(_) => Err(budget.check().err().unwrap_or(Exhausted::Cancelled)),
            ended => Ok(ended),
        }
    }

    /// Gives the cancelled tasks of such a scheduler their last runs, which frees them.
    pub fn wind_up(&self) {
        while self.0.runner.scheduler.step() {}
    }

    /// For the work of another task: a result of this one that is `enough`, or its last. If there is
    /// none yet, `budget` says from now on that the work is cancelled, and it runs again later.
    ///
    /// # Panics
    /// If this task has, so that one fault is reported once for all that depend on it.
    pub fn needed(
        &self,
        budget: &Budget,
        mut enough: impl FnMut(&Arc<T>) -> bool,
    ) -> Option<Arc<T>> {
        let turn = Turn::current().expect("only a task needs another");
        let is_new = self.want();
        if budget.check() != Err(Exhausted::Cancelled) {
            turn.help(self.0.clone());
        }
        let (progress, seen) = {
            let news = lock(&self.0.news);
            (news.progress.clone(), news.count)
        };
        if is_new && progress.is_running() {
            self.0.clone().enqueue();
        }
        match progress {
            _ if turn.is_over() => return None,
            Progress::Done(value) => return Some(value),
            Progress::Failed(message) => std::panic::resume_unwind(Box::new(message)),
            Progress::Running(Some(value)) if enough(&value) => return Some(value),
            Progress::Running(_) => {}
        }
        let shared = self.0.clone();
        turn.break_off(Break::Needs(Box::new(move |subscriber| {
            let mut news = lock(&shared.news);
            if news.count == seen {
                return news.subscribers.push(subscriber);
            }
            drop(news);
            subscriber.enqueue();
        })));
        None
    }
}

impl Runner {
    /// Frees a large value in a task of its own, so that no result waits for that.
    pub fn discard(self: &Arc<Self>, value: impl Send + 'static) {
        let mut value = Some(value);
        Task::<()>::new(self, move |_| value.take().map(drop).or(Some(()))).start();
    }
}

/// The same from within a task.
pub(crate) fn discard(value: impl Send + 'static) {
    if let Some(turn) = Turn::current() {
        turn.runner().discard(value);
    }
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().map(|text| text.to_string());
    panic.downcast_ref::<String>().cloned().or(text).unwrap_or_default()
}
