//! A place in a text, with the scanning that the formats share: comments, strings, and code in
//! some programming language.

use parikh_syntax::Span;

use crate::reading::{Outcome, malformed};
use crate::terminals::printable;

/// The most bytes of a character constant in code. A longer one is no constant, but an apostrophe
/// or a lifetime.
const LONGEST_CHARACTER: usize = 12;

pub(crate) struct Cursor<'a> {
    pub(crate) text: &'a str,
    pub(crate) at: usize,
    /// The insides of the comments that have been passed.
    pub(crate) comments: Vec<Span>,
    /// Whether code may have whole strings in single quotes, and a backslash escapes any sign in it.
    pub(crate) is_antlr: bool,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, at: 0, comments: Vec::new(), is_antlr: false }
    }

    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(crate) fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.at += next.len_utf8();
        Some(next)
    }

    pub(crate) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    pub(crate) fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub(crate) fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    pub(crate) fn skip_spaces(&mut self) {
        self.take_while(|c| c.is_whitespace() || c == '\u{feff}');
    }

    /// Takes the rest of the line as a comment.
    pub(crate) fn line_comment(&mut self) {
        let start = self.at;
        self.take_while(|c| !matches!(c, '\n' | '\r'));
        self.comments.push(self.since(start));
    }

    /// Passes a comment of C, if one is next.
    pub(crate) fn comment(&mut self) -> Outcome<bool> {
        let start = self.at;
        if self.eat("//") {
            self.line_comment();
            return Ok(true);
        }
        if !self.eat("/*") {
            return Ok(false);
        }
        let Some(length) = self.rest().find("*/") else {
            return malformed(self.since(start), "this comment is never closed");
        };
        self.comments.push(Span::new(self.at, self.at + length));
        self.at += length + 2;
        Ok(true)
    }

    pub(crate) fn skip_trivia(&mut self) -> Outcome {
        self.skip_spaces();
        while self.comment()? {
            self.skip_spaces();
        }
        Ok(())
    }

    /// The string that the next character opens, with the escapes of C and Java.
    pub(crate) fn string(&mut self) -> Outcome<String> {
        let start = self.at;
        let quote = self.bump();
        let mut string = String::new();
        loop {
            match self.bump() {
                None | Some('\n' | '\r') => {
                    return malformed(Span::new(start, start + 1), "this string is never closed");
                }
                Some('\\') => string.push(self.escape()?),
                next if next == quote => return Ok(string),
                Some(c) => string.push(c),
            }
        }
    }

    /// The character that the backslash just passed introduces.
    pub(crate) fn escape(&mut self) -> Outcome<char> {
        let start = self.at - 1;
        let code = if self.peek().is_some_and(|c| c.is_digit(8)) {
            self.digits(8, 3)
        } else if self.eat("u{") {
            self.digits(16, 6).filter(|_| self.eat("}"))
        } else {
            match self.bump() {
                Some('x') => self.digits(16, 8),
                Some('u') => self.digits(16, 4),
                Some('U') => self.digits(16, 8),
                Some('a') => Some(7),
                Some('b') => Some(8),
                Some('t') => Some(9),
                Some('n') => Some(10),
                Some('v') => Some(11),
                Some('f') => Some(12),
                Some('r') => Some(13),
                Some(c) if c.is_ascii_punctuation() || c == ' ' => Some(c.into()),
                _ => None,
            }
        };
        match code.and_then(char::from_u32) {
            Some(c) => Ok(c),
            None => malformed(self.since(start), "this escape stands for no character"),
        }
    }

    /// A code of just so many digits.
    pub(crate) fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let start = self.at;
        self.digits(16, length).filter(|_| self.at == start + length)
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        self.at += length;
        u32::from_str_radix(&rest[..length], radix).ok()
    }

    /// Passes the code that the next character opens, up to the bracket that matches it.
    pub(crate) fn code(&mut self, opening: char, closing: char) -> Outcome {
        let start = self.at;
        let mut depth = 0;
        loop {
            match self.code_character()? {
                Some(c) if c == opening => depth += 1,
                Some(c) if c == closing && depth == 1 => return Ok(()),
                Some(c) if c == closing => depth -= 1,
                Some(_) => {}
                None => {
                    let span = Span::new(start, start + 1);
                    return malformed(span, format!("this `{opening}` is never closed"));
                }
            }
        }
    }

    /// Takes a character of code. A whole comment or string counts as a space.
    pub(crate) fn code_character(&mut self) -> Outcome<Option<char>> {
        if self.comment()? {
            return Ok(Some(' '));
        }
        let next = self.bump();
        let length = match next {
            Some('\\') => {
                self.peek().filter(|c| self.is_antlr || "'\"".contains(*c)).map(char::len_utf8)
            }
            Some('"') => quoted_length(self.rest(), b'"'),
            Some('`') => quoted_length(self.rest(), b'`'),
            Some('\'') if self.is_antlr => quoted_length(self.rest(), b'\''),
            Some('\'') => character_length(self.rest()),
            _ => None,
        };
        self.at += length.unwrap_or(0);
        Ok(if length.is_some() { Some(' ') } else { next })
    }

    /// Fails at the next character.
    pub(crate) fn expected<T>(&self, what: &str) -> Outcome<T> {
        let Some(next) = self.peek() else {
            let end = Span::at(self.text.trim_end().len());
            return malformed(end, format!("expected {what} before the end of the file"));
        };
        let word = self.rest().chars().take(30).take_while(|c| c.is_alphanumeric() || *c == '_');
        let length = word.map(char::len_utf8).sum::<usize>().max(next.len_utf8());
        let span = Span::new(self.at, self.at + length);
        malformed(span, format!("expected {what}, found `{}`", printable(span.of(self.text))))
    }
}

/// The length up to and with the closing quote, if the line has one.
fn quoted_length(rest: &str, quote: u8) -> Option<usize> {
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().enumerate() {
        if !is_escaped && byte == quote {
            return Some(at + 1);
        }
        if !is_escaped && matches!(byte, b'\n' | b'\r') {
            return None;
        }
        // An escaped CRLF is one line end.
        is_escaped = if is_escaped { byte == b'\r' } else { byte == b'\\' };
    }
    None
}

/// The length of a character constant after its opening quote, if that is what follows.
fn character_length(rest: &str) -> Option<usize> {
    let length = quoted_length(&rest[..rest.floor_char_boundary(LONGEST_CHARACTER)], b'\'')?;
    let inside = &rest[..length - 1];
    (inside.starts_with('\\') || inside.chars().count() == 1).then_some(length)
}
