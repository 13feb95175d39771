//! Standard error, which messages and the log share with a spinner.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::inert;

/// Work that is quicker than this shows no spinner.
const PATIENCE: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// The spinner, while it is on the screen.
fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes whole lines, above the spinner. If that fails, there is nowhere left to say so.
pub(crate) fn write(lines: &str) {
    let write = || drop(anstream::stderr().write_all(lines.as_bytes()));
    match &*shown() {
        Some(spinner) => spinner.suspend(write),
        None => write(),
    }
}

/// Runs `work`, with a spinner if standard error is a terminal and the work takes a while.
pub(crate) fn with_progress<T>(message: String, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (done, waiting) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || spin(&message, &waiting));
        let _done = done;
        work()
    })
}

/// Spins until the sender of `waiting` is dropped.
fn spin(message: &str, waiting: &Receiver<()>) {
    let goes_on = |time| waiting.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let style = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style).with_message(inert::line(message));
    if !goes_on(PATIENCE) {
        return;
    }
    *shown() = Some(spinner.clone());
    spinner.tick();
    while goes_on(TICK) {
        spinner.tick();
    }
    spinner.finish_and_clear();
    *shown() = None;
}
