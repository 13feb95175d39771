//! The ways to write one name, and the way that it is written back.

use std::borrow::Cow;

use parikh_syntax::{Span, is_mark, is_name, is_prime, is_subscript};
use unicode_normalization::UnicodeNormalization;

/// A character with its combining marks, or a subscript however it is written.
pub(crate) struct Unit<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) span: Span,
    /// Whether it cannot begin a symbol: a prime, or digits that are set as a subscript.
    pub(crate) clings: bool,
}

impl Unit<'_> {
    pub(crate) fn is_digit(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

pub(crate) fn units(text: &str, offset: usize) -> Vec<Unit<'_>> {
    let (mut units, mut at) = (Vec::with_capacity(text.len()), 0);
    let span_of =
        |text: &str, test: fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let opening = if rest.starts_with("_{") { 2 } else { usize::from(first == '_') };
        let digits = span_of(&rest[opening..], |c| c.is_ascii_digit());
        let (length, unit, clings) = if opening > 0 && digits > 0 {
            (
                (2 * opening - 1 + digits).min(rest.len()),
                Cow::Borrowed(&rest[opening..opening + digits]),
                true,
            )
        } else if is_subscript(first) {
            let length = span_of(rest, is_subscript);
            (length, rest[..length].nfkc().collect(), true)
        } else if is_prime(first) {
            (first.len_utf8(), Cow::Borrowed("'"), true)
        } else {
            let length = first.len_utf8() + span_of(&rest[first.len_utf8()..], is_mark);
            (
                length,
                if length == 1 {
                    Cow::Borrowed(&rest[..1])
                } else {
                    rest[..length].nfc().collect()
                },
                false,
            )
        };
        units.push(Unit { text: unit, span: Span::new(offset + at, offset + at + length), clings });
        at += length;
    }
    units
}

/// The one form of a name: `X1` for `X_1` and `X₁`.
pub fn canonical(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && byte != b'_') {
        Cow::Borrowed(text)
    } else {
        units(text, 0).iter().map(|unit| &*unit.text).collect()
    }
}

/// Whether it is one of the names of the empty word.
pub fn is_empty_word(name: &str) -> bool {
    matches!(name, "ε" | "ϵ" | "ǫ" | "λ")
        || ["eps", "epsilon"].iter().any(|word| name.eq_ignore_ascii_case(word))
}

/// A letter as it must be written to stand for itself.
pub fn quoted(name: &str) -> String {
    if is_name(name) && !is_empty_word(name) && canonical(name) == name {
        name.into()
    } else {
        in_quotes(name)
    }
}

/// As a string, with its escapes.
pub fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Sorts `X2` before `X10`.
pub(crate) fn natural_order(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.into(), name.len(), name.into())
}
