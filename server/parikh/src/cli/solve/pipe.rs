//! `parikh solve -`, which answers each command as it arrives.

use std::io::{self, BufRead, Read, Write};

use parikh_analysis::smt::Session;
use parikh_analysis::{Diagnostic, Limits, MAX_FILE_SIZE, decode};

use super::{Origin, Printer};
use crate::cli::input::limits;
use crate::cli::{Options, Outcome, refuse};

/// The text that has come so far. Only the starts of its lines are kept.
#[derive(Default)]
struct Received {
    length: usize,
    /// Of the second line and the later ones.
    line_starts: Vec<usize>,
    is_after_return: bool,
}

impl Received {
    fn add(&mut self, text: &str) {
        for byte in text.bytes() {
            self.length += 1;
            if byte == b'\n' && self.is_after_return {
                self.line_starts.pop();
            }
            if matches!(byte, b'\n' | b'\r') {
                self.line_starts.push(self.length);
            }
            self.is_after_return = byte == b'\r';
        }
    }
}

impl Origin for Received {
    fn name(&self) -> &str {
        "-"
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.line_starts.partition_point(|&start| start <= offset)
    }

    fn show(&self, _: Diagnostic) {}
}

/// The next text, as much as is there, and a fault after it. `None` at the end.
fn receive(is_first: bool) -> io::Result<Option<(String, Option<Diagnostic>)>> {
    let mut input = io::stdin().lock();
    let mut bytes = input.fill_buf()?.to_vec();
    input.consume(bytes.len());
    if is_first && matches!(bytes.first(), Some(0xfe | 0xff)) {
        // No tool talks in UTF-16, so this is a file.
        input.take(2 * MAX_FILE_SIZE as u64 + 8).read_to_end(&mut bytes)?;
        let (text, fault) = decode(&bytes);
        return Ok(Some((if fault.is_none() { text } else { String::new() }, fault)));
    }
    // The rest of a character that has been cut is on its way.
    while std::str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()) {
        if input.by_ref().take(1).read_to_end(&mut bytes)? == 0 {
            break;
        }
    }
    let Some(first) = bytes.utf8_chunks().next() else { return Ok(None) };
    let text = first.valid().strip_prefix('\u{feff}').filter(|_| is_first).unwrap_or(first.valid());
    // The space keeps the bad bytes from being taken for a byte order mark.
    let fault = decode(&[b" ", first.invalid()].concat()).1;
    Ok(Some((text.into(), fault)))
}

pub(super) fn converse(options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    // Each check has the whole time, however long the tool has taken to ask.
    let limits = Limits { deadline: None, ..limits(options) };
    let (mut session, mut received) = (Session::default(), Received::default());
    let mut printer = Printer::new(out);
    while !session.has_ended() {
        let mut fault = None;
        match receive(received.length == 0) {
            Ok(Some((text, own))) => {
                received.add(&text);
                session.feed(&text);
                fault = own;
            }
            Ok(None) => session.close(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Ok(refuse(format!("cannot read -: {error}"))),
        }
        printer.drain(&mut session, &received, limits)?;
        if let Some(mut fault) = fault.filter(|_| !session.has_ended()) {
            fault.span.start = received.length;
            printer.fault(&received, fault)?;
            break;
        }
    }
    Ok(printer.outcome)
}
