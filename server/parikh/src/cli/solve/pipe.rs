//! `parikh solve -`, which answers each command as it arrives.

use std::io::{self, BufRead, Write};

use encoding_rs::{Decoder, UTF_8};
use parikh_analysis::Limits;
use parikh_analysis::smt::Session;
use parikh_frontends::Diagnostic;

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

/// The text that has come since the last call, and whether the input has ended. `decoder` keeps the
/// start of a character whose rest has not come yet.
fn receive(decoder: &mut Decoder) -> io::Result<(String, bool)> {
    let mut input = io::stdin().lock();
    let bytes = input.fill_buf()?;
    let room = decoder.max_utf8_buffer_length(bytes.len()).expect("the buffer is small");
    let (mut text, has_ended) = (String::with_capacity(room), bytes.is_empty());
    let (_, count, _) = decoder.decode_to_string(bytes, &mut text, has_ended);
    input.consume(count);
    Ok((text, has_ended))
}

pub(super) fn converse(options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    // Each check has the whole time, however long the tool has taken to ask.
    let limits = Limits { deadline: None, ..limits(options) };
    let (mut session, mut received) = (Session::interactive(), Received::default());
    let (mut printer, mut decoder) = (Printer::new(out), UTF_8.new_decoder());
    while !session.has_ended() {
        match receive(&mut decoder) {
            Ok((text, has_ended)) => {
                received.add(&text);
                session.feed(&text);
                if has_ended {
                    session.close();
                }
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Ok(refuse(format!("cannot read -: {error}"))),
        }
        printer.drain(&mut session, &received, limits)?;
    }
    Ok(printer.outcome)
}
