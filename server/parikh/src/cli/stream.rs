//! Writes a JSON object piece by piece, so that a large one is never held in memory.
//!
//! Once the time is up, each long list ends at its next item. That is why `status` comes last.

use std::io::{self, BufWriter, Write};
use std::time::Instant;

use parikh_analysis::Status;
use serde::Serialize;
use tracing::span::EnteredSpan;

use super::clock::Late;
use super::{Options, Outcome};

/// A list of up to so many bytes is printed whole, however late. With more, a timeout is overrun
/// by longer.
const SMALL: usize = 1 << 20;
const BUFFER_BYTES: usize = 1 << 16;

/// Counts bytes, and stops the clock while it waits: a pager must not cost the user a result.
struct Metered<'a> {
    out: &'a mut dyn Write,
    bytes: usize,
    deadline: Option<Instant>,
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let start = Instant::now();
        self.out.write_all(bytes)?;
        self.bytes += bytes.len();
        self.deadline = self.deadline.and_then(|end| end.checked_add(start.elapsed()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The object for one file, while it is being written.
pub(super) struct Stream<'a> {
    out: BufWriter<Metered<'a>>,
    options: Options,
    is_cut: bool,
    phase: EnteredSpan,
}

impl<'a> Stream<'a> {
    pub(super) fn begin(file: &str, options: Options, out: &'a mut dyn Write) -> io::Result<Self> {
        let phase = tracing::info_span!("printing", bytes = tracing::field::Empty).entered();
        let metered = Metered { out, bytes: 0, deadline: options.deadline };
        let out = BufWriter::with_capacity(BUFFER_BYTES, metered);
        let mut stream = Self { out, options, is_cut: false, phase };
        stream.raw("{\"file\":")?;
        stream.value(&file)?;
        Ok(stream)
    }

    /// Writes JSON text as it is.
    pub(super) fn raw(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }

    pub(super) fn value(&mut self, value: &impl Serialize) -> io::Result<()> {
        Ok(serde_json::to_writer(&mut self.out, value)?)
    }

    /// Writes a key that is not the first of its object, and needs no escapes.
    pub(super) fn key(&mut self, key: &str) -> io::Result<()> {
        write!(self.out, ",\"{key}\":")
    }

    pub(super) fn field(&mut self, key: &str, value: &impl Serialize) -> io::Result<()> {
        self.key(key)?;
        self.value(value)
    }

    /// Writes a field with as many of `items` as there is time for. Any first part of them must
    /// make a true partial result.
    pub(super) fn list<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.key(key)?;
        self.raw("[")?;
        let start = self.bytes();
        for (at, item) in items.into_iter().enumerate() {
            if self.bytes() - start > SMALL && self.is_late() {
                self.is_cut = true;
                break;
            }
            if at > 0 {
                self.raw(",")?;
            }
            write(self, item)?;
        }
        self.raw("]")
    }

    /// Ends the object with the status of the result, or with `partial` if a list was cut.
    pub(super) fn end(mut self, status: Status, reason: Option<String>) -> io::Result<Outcome> {
        let (status, reason) = if self.is_cut {
            let late = Late::in_output(self.options).to_string();
            let reason = reason.map_or(late.clone(), |reason| format!("{reason}; {late}"));
            (Status::Partial, Some(reason))
        } else {
            (status, reason)
        };
        self.field("status", &status.name())?;
        if let Some(reason) = reason {
            self.field("reason", &reason)?;
        }
        self.raw("}\n")?;
        self.out.flush()?;
        self.phase.record("bytes", self.bytes());
        Ok(status.into())
    }

    fn bytes(&self) -> usize {
        self.out.get_ref().bytes + self.out.buffer().len()
    }

    fn is_late(&self) -> bool {
        self.out.get_ref().deadline.is_some_and(|end| Instant::now() >= end)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use serde_json::{Value, json};

    use super::*;

    /// An exact result with a list of so many kilobytes, and then a short one.
    fn printed(kilobytes: usize, deadline: Option<Instant>) -> (Value, Outcome) {
        let options = Options {
            json: true,
            timeout: Duration::from_secs(2),
            deadline,
            start: None,
            jobs: None,
            steps: None,
        };
        let (mut out, item) = (Vec::new(), "x".repeat(1000));
        let mut stream = Stream::begin("f", options, &mut out).unwrap();
        stream.list("long", 0..kilobytes, |stream, _| stream.value(&item)).unwrap();
        stream.list("short", 0..2, |stream, number| stream.value(&number)).unwrap();
        let outcome = stream.end(Status::Exact, None).unwrap();
        (serde_json::from_slice(&out).unwrap(), outcome)
    }

    #[test]
    fn a_small_result_is_whole_however_late_and_a_large_one_in_time() {
        for (kilobytes, deadline) in [(1000, Some(Instant::now())), (3000, None)] {
            let (object, outcome) = printed(kilobytes, deadline);
            assert_eq!(object["long"].as_array().unwrap().len(), kilobytes);
            assert_eq!((&object["status"], outcome), (&json!("exact"), Outcome::Fine));
        }
    }

    #[test]
    fn a_large_result_that_is_late_ends_as_a_partial_one() {
        let (object, outcome) = printed(3000, Some(Instant::now()));
        assert!((1000..1100).contains(&object["long"].as_array().unwrap().len()));
        assert_eq!(object["short"], json!([0, 1]));
        assert_eq!((&object["status"], outcome), (&json!("partial"), Outcome::Unknown));
        assert_eq!(object["reason"], "the time budget of 2 s ran out while preparing the output");
    }
}
