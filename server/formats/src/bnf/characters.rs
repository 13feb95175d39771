//! Sets of characters, and the classes that spell them.

use parikh_syntax::Span;

use super::dialect::Dialect;
use super::lexer::{Token, is_in_word};
use super::trial::Trial;
use crate::reading::{Outcome, malformed};

const END: u32 = char::MAX as u32 + 1;
const SURROGATES: (u32, u32) = (0xD800, 0xE000);

/// Ranges of codes, each without its end. They are in order, and do not touch.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Characters(pub(super) Vec<(u32, u32)>);

impl Characters {
    pub(super) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1;
            if touches {
                earlier.1 = earlier.1.max(later.1);
            }
            touches
        });
        Self(ranges)
    }

    pub(super) fn range(first: char, last: char) -> Self {
        Self(vec![(first.into(), u32::from(last) + 1)])
    }

    /// The other characters. It never has surrogates, which are none.
    pub(super) fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut next = 0;
        for (first, end) in Self::new([&self.0[..], &[SURROGATES, (END, END)]].concat()).0 {
            if next < first {
                gaps.push((next, first));
            }
            next = end;
        }
        Self(gaps)
    }

    pub(super) fn without(&self, ranges: &[(u32, u32)]) -> Self {
        Self::new([&self.complement().0, ranges].concat()).complement()
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|(first, end)| (end - first) as usize).sum()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(first, end)| first..end).filter_map(char::from_u32)
    }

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

    /// A class for them that has one reading.
    pub(super) fn spelled(&self) -> String {
        let is_negated = self.size() > END as usize / 2;
        let listed = if is_negated { &self.complement() } else { self };
        let spell = |&(first, end): &(u32, u32)| match end - 1 {
            last if last == first => format!("#x{first:X}"),
            last => format!("#x{first:X}-#x{last:X}"),
        };
        format!(
            "[{}{}]",
            if is_negated { "^" } else { "" },
            String::from_iter(listed.0.iter().map(spell))
        )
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

/// Whether the inside of brackets has ranges such as `a-z`, and no other letter. A string or a name
/// that has a hyphen is none.
pub(super) fn has_ranges(inside: &str) -> bool {
    let mut rest = inside.as_bytes();
    let mut has_range = false;
    while let [first, after @ ..] = rest {
        rest = match after {
            [b'-', last, after @ ..]
                if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() =>
            {
                has_range = true;
                after
            }
            _ if first.is_ascii_alphanumeric() => return false,
            _ => after,
        };
    }
    let is_spaced = inside.starts_with(' ') && inside.ends_with(' ');
    let is_enclosed = inside.starts_with(['"', '\'', '<']) && inside.ends_with(['"', '\'', '>']);
    has_range && !(is_spaced || is_enclosed || inside.starts_with('[') || inside.contains('|'))
}

/// Whether brackets in EBNF can only be a class. `after` is the rest of their line.
pub(super) fn cannot_be_option(inside: &str, after: &str) -> bool {
    let trimmed = inside.trim_start_matches([' ', '(', '[', '{']);
    if let Some(quote) = trimmed.chars().next().filter(|c| "\"'`".contains(*c)) {
        // The `]` may be in the string, but then the string soon ends.
        let soon = after.chars().take_while(|c| !c.is_whitespace()).take(3).any(|c| c == quote);
        return !trimmed[1..].contains(quote) && !soon;
    }
    let unquoted = inside.split(['"', '\'', '`', '?']).next().unwrap_or_default();
    inside.starts_with('^')
        || has_ranges(inside)
        || unquoted.contains('\\')
        || unquoted.contains("#x") && !inside.contains(' ')
        || !trimmed.is_empty() && !inside.contains(|c| is_in_word(c) || "“‘\"'".contains(c))
}

/// Whether a class names a character twice, as the brackets of `["a"]` and `[ x ]` would.
pub(super) fn repeats_a_character(class: &str) -> bool {
    let Some(inside) = class.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return false;
    };
    let mut characters = Vec::from_iter(inside.chars());
    characters.sort_unstable();
    characters.windows(2).any(|pair| pair[0] == pair[1] && pair[0] != '-')
        && !cannot_be_option(inside, "")
        && !inside.contains("#x")
}
