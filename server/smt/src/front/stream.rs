//! Cuts text that arrives in pieces into commands, each as soon as it is complete.

use parikh_syntax::{MAX_FILE_SIZE, Span};

use super::error::{ErrorKind, Outcome, fail};

/// What the last character was a part of.
#[derive(Clone, Copy, Default, PartialEq)]
enum Within {
    #[default]
    Nothing,
    Comment,
    /// A doubled quote ends one string and starts another, which is all the same here.
    String,
    Bars,
    /// A word outside all lists.
    Word,
}

#[derive(Default)]
pub(crate) struct Stream {
    text: String,
    /// How many bytes have been dropped before `text`.
    dropped: usize,
    scanned: usize,
    /// Where the unfinished command starts.
    start: Option<usize>,
    depth: usize,
    within: Within,
    is_closed: bool,
    /// Whether a command was too long to be kept. Then nothing more is read.
    is_overrun: bool,
}

/// The text of one command, and its offset in the script.
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    pub(crate) offset: usize,
}

impl Stream {
    pub(crate) fn feed(&mut self, text: &str) {
        let used = self.start.unwrap_or(self.scanned);
        self.text.drain(..used);
        self.dropped += used;
        self.scanned -= used;
        self.start = self.start.map(|_| 0);
        self.text += text;
    }

    /// Says that no more text will come.
    pub(crate) fn close(&mut self) {
        self.is_closed = true;
    }

    /// Whether [`Stream::next`] will never give anything again.
    pub(crate) fn has_ended(&self) -> bool {
        self.is_overrun || self.is_closed && self.scanned == self.text.len() && self.start.is_none()
    }

    /// The next command, if all of it is there. At the end, whatever is left.
    pub(crate) fn next(&mut self) -> Option<Outcome<Piece<'_>>> {
        if self.is_overrun {
            return None;
        }
        let is_complete = self.scan();
        let start = self.start?;
        let offset = self.dropped + start;
        if self.scanned - start > MAX_FILE_SIZE {
            self.is_overrun = true;
            let message =
                format!("this command is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Some(fail(ErrorKind::Limit, Span::at(offset), message));
        }
        if !is_complete && !self.is_closed {
            return None;
        }
        self.start = None;
        Some(Ok(Piece { text: &self.text[start..self.scanned], offset }))
    }

    /// Goes on to the end of a command, and says whether it got there.
    fn scan(&mut self) -> bool {
        while let Some(next) = self.text[self.scanned..].chars().next() {
            if self.within == Within::Word && ends_word(next) {
                self.within = Within::Nothing;
                return true;
            }
            let at = self.scanned;
            self.scanned += next.len_utf8();
            match (self.within, next) {
                (Within::Comment, '\n' | '\r') | (Within::String, '"') | (Within::Bars, '|') => {
                    self.within = Within::Nothing;
                }
                (Within::Nothing, ';') => self.within = Within::Comment,
                (Within::Nothing, _) if !next.is_whitespace() => {
                    self.start.get_or_insert(at);
                    self.enter(next);
                }
                _ => {}
            }
            if self.start.is_some() && self.depth == 0 && self.within == Within::Nothing {
                return true;
            }
        }
        false
    }

    fn enter(&mut self, first: char) {
        match first {
            '(' => self.depth += 1,
            ')' => self.depth = self.depth.saturating_sub(1),
            '"' => self.within = Within::String,
            '|' => self.within = Within::Bars,
            _ if self.depth == 0 => self.within = Within::Word,
            _ => {}
        }
    }
}

pub(super) fn ends_word(next: char) -> bool {
    next.is_whitespace() || matches!(next, '(' | ')' | ';' | '|' | '"')
}
