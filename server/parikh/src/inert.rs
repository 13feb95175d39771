//! Keeps a user's text from steering the terminal.

use std::io::{self, Write};

/// Whether a terminal would obey the character, or reorder the line for it.
pub(crate) fn steers(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Writes each such character as JSON does, so that JSON keeps its meaning.
pub(crate) fn line(text: &str) -> String {
    escaped(text, |_| false)
}

/// Likewise, but tabs and line ends stay.
pub(crate) fn lines(text: &str) -> String {
    escaped(text, |rest| rest.starts_with(['\t', '\n']) || rest.starts_with("\r\n"))
}

fn escaped(text: &str, stays: impl Fn(&str) -> bool) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (at, character) in text.char_indices() {
        if steers(character) && !stays(&text[at..]) {
            result += &text[done..at];
            result += &format!("\\u{:04x}", u32::from(character));
            done = at + character.len_utf8();
        }
    }
    result + &text[done..]
}

/// Passes all that is written through [`lines`]. No write may end inside a character.
pub(crate) struct Inert<W>(pub(crate) W);

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(lines(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
