//! Reads a class of characters, such as `[a-z]`.

use parikh_syntax::Span;

use super::dialect::Dialect;
use super::lexer::Token;
use super::trial::Trial;
use crate::characters::{Characters, END};
use crate::reading::{Outcome, malformed};

impl Characters {
    /// Reads `#x20`, `[a-z#x41]` or `[^"]`. The standard has no escapes, but `\n` is always meant.
    pub(super) fn read(trial: &mut Trial, token: &Token) -> Outcome<Self> {
        let parse = |escapes| Self::parse(token.text, token.span, escapes);
        if trial.is_declared && trial.dialect == Dialect::W3c || !token.text.contains('\\') {
            return parse(Escapes::None);
        }
        let (plain, escaped) = (parse(Escapes::Spaces), parse(Escapes::All));
        if let (Ok(plain), Ok(escaped)) = (&plain, &escaped)
            && plain != escaped
        {
            let message = "in a class, a backslash may start an escape, or be a character";
            let answers = [
                ("Write out what the escape means", token.span, escaped.spelled()),
                ("Keep the backslash as a character", token.span, plain.spelled()),
            ];
            trial.ask(token.span, message, &answers);
        }
        plain.or(escaped)
    }

    fn parse(text: &str, span: Span, escapes: Escapes) -> Outcome<Self> {
        let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
        let is_negated = inside.len() > 1 && inside.starts_with('^');
        let mut rest = inside[usize::from(is_negated)..].to_string();
        if escapes == Escapes::All {
            let shorthands = [("\\\\", "\\u005C"), ("\\d", "0-9"), ("\\w", "0-9A-Z_a-z")];
            for (short, long) in shorthands.into_iter().chain([("\\s", " \\t\\n\\r\\f\\v")]) {
                rest = rest.replace(short, long);
            }
        }
        let mut rest = rest.as_str();
        let mut ranges = Vec::new();
        while let Some(first) = character(&mut rest, escapes) {
            let mut last = first;
            if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                rest = after;
                last = character(&mut rest, escapes).unwrap_or(first);
            }
            if first > last || last >= END {
                return malformed(span, "this is no range of characters");
            }
            ranges.push((first, last + 1));
        }
        let listed = Self::new(ranges);
        Ok(if is_negated { listed.complement() } else { listed })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Escapes {
    None,
    /// `\t`, `\n`, `\r` and `\\`.
    Spaces,
    /// Those of regular expressions.
    All,
}

/// Takes the first character of a class. An escape that is unknown gives a code that is none.
fn character(rest: &mut &str, escapes: Escapes) -> Option<u32> {
    let prefixes = [("#x", usize::MAX), ("\\x", 2), ("\\u", 4), ("\\U", 8)];
    for (prefix, most) in prefixes.into_iter().take(if escapes == Escapes::All { 4 } else { 1 }) {
        let Some(code) = rest.strip_prefix(prefix) else { continue };
        let length = code.chars().take(most).take_while(char::is_ascii_hexdigit).count();
        if length > 0 {
            *rest = &code[length..];
            return Some(u32::from_str_radix(&code[..length], 16).unwrap_or(END));
        }
    }
    let mut characters = rest.chars();
    let first = characters.next()?;
    let after = characters.as_str();
    let escaped = match characters.next().filter(|_| first == '\\' && escapes != Escapes::None) {
        Some('t') => Some('\t'),
        Some('n') => Some('\n'),
        Some('r') => Some('\r'),
        Some('\\') => Some('\\'),
        _ if escapes != Escapes::All => None,
        Some('f') => Some('\x0C'),
        Some('v') => Some('\x0B'),
        Some('b') => Some('\x08'),
        other => other,
    };
    *rest = if escaped.is_some() { characters.as_str() } else { after };
    Some(escaped.unwrap_or(first).into())
}
