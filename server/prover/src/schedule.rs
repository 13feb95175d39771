//! Long computations, and how they share a few threads.
//!
//! An editor asks for results many times while they are in the making, and stops wanting them at
//! any keystroke. A [`Task`] can be looked at without waiting, and can be cancelled.
//!
//! The work of a task is a function of its budget, so it can be broken off at any poll and begun
//! anew. No thread ever waits for another. A run of the work ends in one of three ways:
//!
//! - It is *done*.
//! - It *needs* a task that has no result yet, and runs again when that has one.
//! - It *yields*, since its allowance of steps is used up, and gets more in the next round.
//!
//! What a run gives in the last two cases is thrown away, so the result is that of one whole run,
//! however the runs were interleaved.

mod clock;
mod limits;
mod memory;
mod scheduler;
mod task;
mod turn;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use clock::{Instant, system_clock};
pub use limits::Limits;
pub use memory::Memory;
pub use scheduler::{Runner, Scheduler};
pub(crate) use task::discard;
pub use task::{Context, Progress, Task};

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests;
