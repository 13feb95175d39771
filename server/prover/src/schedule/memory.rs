//! One limit for the heap of the process. When it is passed, only the computation that holds the
//! most fails.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};
use std::sync::{Arc, Mutex, Weak};

use parikh_core::Exhausted;

use super::lock;

/// A computation that holds less than this part of the limit is never the one that fails, so small
/// work goes on even if finished results fill the heap.
const SMALL: usize = 64;

/// How the host measures the heap.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// The bytes that are in use.
    pub in_use: fn() -> usize,
    /// The bytes that the calling thread has taken, less those that it has freed.
    pub taken_by_thread: fn() -> isize,
    /// The most that may be in use.
    pub most: usize,
}

/// What each computation that is not small holds.
static LARGE: Mutex<Vec<Weak<AtomicIsize>>> = Mutex::new(Vec::new());

/// The bytes that one computation holds, on the thread that it runs on.
pub(super) struct Account {
    memory: Option<Memory>,
    /// What the thread has taken for others.
    foreign: Cell<isize>,
    held: Arc<AtomicIsize>,
}

impl Account {
    pub(super) fn open(memory: Option<Memory>) -> Self {
        let account = Self { memory, foreign: Cell::new(0), held: Arc::default() };
        account.foreign.set(account.held_now());
        account
    }

    fn held_now(&self) -> isize {
        self.memory.map_or(0, |memory| (memory.taken_by_thread)()) - self.foreign.get()
    }

    /// Runs work that is another computation's.
    pub(super) fn excluding(&self, work: impl FnOnce()) {
        let before = self.held_now();
        work();
        self.foreign.set(self.foreign.get() + self.held_now() - before);
    }

    pub(super) fn check(&self) -> Result<(), Exhausted> {
        let Some(memory) = self.memory else { return Ok(()) };
        let held = self.held_now();
        self.held.store(held, Ordering::Relaxed);
        if held <= (memory.most / SMALL).cast_signed() {
            return Ok(());
        }
        if Arc::weak_count(&self.held) == 0 {
            let mut large = lock(&LARGE);
            large.retain(|other| other.strong_count() > 0);
            large.push(Arc::downgrade(&self.held));
        }
        let holds_more = |other: Arc<AtomicIsize>| other.load(Ordering::Relaxed) > held;
        if (memory.in_use)() > memory.most
            && !lock(&LARGE).iter().filter_map(Weak::upgrade).any(holds_more)
        {
            return Err(Exhausted::Memory);
        }
        Ok(())
    }
}
