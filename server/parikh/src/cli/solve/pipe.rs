//! `parikh solve -`, which answers each command as it arrives.

use std::io::{self, BufRead, Read, Write};

use parikh_analysis::Limits;
use parikh_analysis::smt::{self, Session};
use parikh_frontends::Diagnostic;
use parikh_syntax::MAX_FILE_SIZE;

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

/// The next text, as much as is there. `None` at the end. `cut` holds the start of a character whose
/// rest has not come yet.
fn receive(is_first: bool, cut: &mut Vec<u8>) -> io::Result<Option<String>> {
    let mut input = io::stdin().lock();
    let count = input.fill_buf().inspect(|new| cut.extend(*new))?.len();
    input.consume(count);
    let mut bytes = std::mem::take(cut);
    if is_first && matches!(bytes.first(), Some(0xfe | 0xff)) {
        // No tool talks in UTF-16, so this is a file.
        input.take(2 * MAX_FILE_SIZE as u64 + 8).read_to_end(&mut bytes)?;
        let (text, fault) = smt::decode(&bytes);
        return fault.map_or(Ok(Some(text)), |fault| Err(io::Error::other(fault.message)));
    }
    let Some(last) = bytes.utf8_chunks().last().map(|own| own.invalid()) else { return Ok(None) };
    if count > 0 && std::str::from_utf8(last).is_err_and(|error| error.error_len().is_none()) {
        *cut = last.into();
    }
    let text = smt::lossy_text(&bytes[..bytes.len() - cut.len()]);
    Ok(Some(text.strip_prefix('\u{feff}').filter(|_| is_first).unwrap_or(&text).into()))
}

pub(super) fn converse(options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    // Each check has the whole time, however long the tool has taken to ask.
    let limits = Limits { deadline: None, ..limits(options) };
    let (mut session, mut received) = (Session::interactive(), Received::default());
    let (mut printer, mut cut) = (Printer::new(out), Vec::new());
    while !session.has_ended() {
        match receive(received.length == 0, &mut cut) {
            Ok(Some(text)) => {
                received.add(&text);
                session.feed(&text);
            }
            Ok(None) => session.close(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Ok(refuse(format!("cannot read -: {error}"))),
        }
        printer.drain(&mut session, &received, limits)?;
    }
    Ok(printer.outcome)
}
