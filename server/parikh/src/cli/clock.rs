//! Holds reading and printing to the time for a file. The solvers between them poll a budget.

use std::fmt;
use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{Options, Outcome, json, terminal};

/// Reading and preparing the output each get this much even if the time is up, so that a small
/// result is always shown. With more, a timeout is overrun by longer.
const GRACE: Duration = Duration::from_secs(1);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The time ran out outside the solvers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Late {
    timeout: Duration,
    during: &'static str,
}

impl fmt::Display for Late {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.timeout.as_secs_f64();
        write!(f, "the time budget of {seconds} s ran out while {}", self.during)
    }
}

impl Late {
    pub(super) fn in_output(options: Options) -> Self {
        Self { timeout: options.timeout, during: "preparing the output" }
    }

    /// Says that there is no result. `keys` are those of the command's JSON, with empty values.
    pub(super) fn report(
        self,
        name: &str,
        keys: Value,
        options: Options,
        out: &mut dyn Write,
    ) -> io::Result<Outcome> {
        if !options.json {
            terminal::note(&format!("no result for {name}: {self}"));
            return Ok(Outcome::Unknown);
        }
        let mut object = json!({ "file": name, "status": "partial", "reason": self.to_string() });
        for (key, value) in keys.as_object().into_iter().flatten() {
            object[key] = value.clone();
        }
        json::print(out, &object)?;
        Ok(Outcome::Unknown)
    }
}

/// Runs `work`, which reads the input, unless the time runs out first.
pub(super) fn reading<T: Send + 'static>(
    options: Options,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Late> {
    within(options.deadline, work)
        .ok_or(Late { timeout: options.timeout, during: "reading the input" })
}

/// Runs `work`, which turns results into output, unless the time runs out first.
pub(super) fn preparing<T: Send + 'static>(
    options: Options,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Late> {
    let _phase = tracing::info_span!("preparing the output").entered();
    within(options.deadline, work).ok_or(Late::in_output(options))
}

/// A read cannot be interrupted, so `work` gets a thread, which is left behind if it is late.
fn within<T: Send + 'static, Work: FnOnce() -> T + Send + 'static>(
    deadline: Option<Instant>,
    work: Work,
) -> Option<T> {
    let Some(deadline) = deadline else { return Some(work()) };
    let (give, given) = mpsc::channel::<Work>();
    let (done, waiting) = mpsc::channel::<()>();
    let caller = tracing::Span::current();
    let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let (_done, _caller) = (done, caller.entered());
        given.recv().ok().map(|work| work())
    });
    // Without a thread to spare, a late answer is better than none.
    let Ok(thread) = spawned else { return Some(work()) };
    give.send(work).ok()?;
    let time = deadline.saturating_duration_since(Instant::now()).max(GRACE);
    if waiting.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
        return None;
    }
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_ends_is_left_behind() {
        let (_kept, never) = mpsc::channel::<()>();
        assert_eq!(within(Some(Instant::now()), move || never.recv()), None);
    }
}
