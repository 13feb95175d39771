//! The next token of a text. What punctuation means depends on the statement, so that is left to
//! the parser.

use unicode_normalization::char::is_combining_mark;

use crate::tree::composed;
use crate::{Kind, LOST, MAX_TOKEN_SIZE};

const ARROWS: [&str; 6] = ["->", "→", "::=", "⟶", "–>", "−>"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The most bytes of a name in angle brackets.
const LONGEST_ANGLE: usize = 200;

/// The tokens that only some files have.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lexis {
    /// `'+'` is a string.
    pub(crate) single_quotes: bool,
    /// `<two words>` is a name.
    pub(crate) angles: bool,
}

/// Whether `c` is a prime, however it was typed.
pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’')
}

/// Whether `c` belongs to the character before it: an accent, or a later part of a Hangul syllable.
pub fn is_mark(c: char) -> bool {
    !c.is_ascii() && (is_combining_mark(c) || ('\u{1160}'..='\u{11ff}').contains(&c))
}

/// Whether `c` is a subscript digit.
pub fn is_subscript(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

pub(crate) fn is_superscript(c: char) -> bool {
    !c.is_ascii() && SUPERSCRIPTS.contains(c)
}

fn starts_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || !c.is_ascii() && c.is_alphanumeric() && !is_superscript(c)
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\n' | '\r') || c == '\u{feff}'
}

fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | LOST)
}

/// Whether `text` is one name, and so needs no quotes.
pub fn is_name(text: &str) -> bool {
    next(text) == Some((Kind::Name, text.len()))
}

/// The characters of a quoted string, each with the range of bytes that spells it.
pub fn unquote(token: &str) -> Vec<(char, usize, usize)> {
    let mut inner =
        token.char_indices().skip(1).take(token.chars().count().saturating_sub(2)).peekable();
    let mut characters = Vec::new();
    let is_escapable = |c| matches!(c, '"' | '\\' | '”') || c == '\'' && token.starts_with(c);
    while let Some((start, c)) = inner.next() {
        let (at, c) = inner.next_if(|next| c == '\\' && is_escapable(next.1)).unwrap_or((start, c));
        characters.push((c, start, at + c.len_utf8()));
    }
    characters
}

pub(crate) fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

pub(crate) fn line_length(text: &str) -> usize {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

/// The kind and length of the first token. [`Kind::Unparsed`] is an open string, an invisible
/// character, or too long.
pub(crate) fn next(text: &str) -> Option<(Kind, usize)> {
    next_in(text, Lexis::default())
}

pub(crate) fn next_in(text: &str, lexis: Lexis) -> Option<(Kind, usize)> {
    let first = text.chars().next()?;
    let (kind, length) = match first {
        '\r' if text.starts_with("\r\n") => (Kind::Newline, 2),
        '\n' | '\r' => (Kind::Newline, 1),
        '/' if text.starts_with("//") => (Kind::Comment, line_length(text)),
        '"' | '“' | '„' => string(text, first),
        '\'' | '‘' if lexis.single_quotes => string(text, first),
        '<' if lexis.angles
            && let Some(length) = angle_length(text) =>
        {
            (Kind::Name, length)
        }
        _ if starts_name(first) => (Kind::Name, name_length(text)),
        _ if is_space(first) => (Kind::Space, length_while(text, is_space)),
        _ if is_invisible(first) => (Kind::Unparsed, first.len_utf8()),
        _ => match ARROWS.iter().find(|arrow| text.starts_with(*arrow)) {
            Some(arrow) if !text[arrow.len()..].starts_with(is_mark) => (Kind::Arrow, arrow.len()),
            _ => {
                (Kind::Symbol, first.len_utf8() + length_while(&text[first.len_utf8()..], is_mark))
            }
        },
    };
    Some((if kind.is_atom() && length > MAX_TOKEN_SIZE { Kind::Unparsed } else { kind }, length))
}

fn angle_length(text: &str) -> Option<usize> {
    let near = &text[1..text.floor_char_boundary(LONGEST_ANGLE)];
    let is_inside = |c| starts_name(c) || is_prime(c) || matches!(c, ' ' | '-' | '_');
    let (name, rest) = near.split_at(length_while(near, is_inside));
    let is_name = name.starts_with(char::is_alphabetic) && !name.ends_with([' ', '-']);
    (is_name && rest.starts_with('>')).then_some(name.len() + 2)
}

pub(crate) fn name_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += length_while(&text[length..], |c| {
            starts_name(c) || c == '_' || is_prime(c) || is_mark(c)
        });
        // `X_{12}`, as LaTeX has it.
        let digits = text[length..].strip_prefix('{').filter(|_| text[..length].ends_with('_'));
        match digits.map(|rest| rest.split_at(length_while(rest, |c| c.is_ascii_digit()))) {
            Some((digits, rest)) if !digits.is_empty() && rest.starts_with('}') => {
                length += digits.len() + 2
            }
            _ => return length,
        }
    }
}

fn string(text: &str, opening: char) -> (Kind, usize) {
    let closings = match opening {
        '"' => "\"",
        '\'' => "'",
        '‘' => "’",
        _ => "\"”“",
    };
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            _ if c.is_control() && c != '\t' || c == LOST => return (Kind::Unparsed, at),
            _ if !escaped && closings.contains(c) => return (Kind::Quoted, at + c.len_utf8()),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    (Kind::Unparsed, text.len())
}

/// The tokens of the first line of `text`, without trivia.
pub(crate) fn line(text: &str) -> impl Iterator<Item = (Kind, &str)> + Clone {
    line_in(text, Lexis::default())
}

pub(crate) fn line_in(mut text: &str, lexis: Lexis) -> impl Iterator<Item = (Kind, &str)> + Clone {
    let tokens = std::iter::from_fn(move || {
        let (kind, length) = next_in(text, lexis)
            .filter(|token| !matches!(token.0, Kind::Newline | Kind::Comment))?;
        let (token, rest) = text.split_at(length);
        text = rest;
        Some((kind, composed(token)))
    });
    tokens.filter(|token| token.0 != Kind::Space)
}
