//! How names are spelled, and how a run such as `aSb` falls into them.

use std::borrow::Cow;

use parikh_syntax::{Kind, Span, Token, is_name, is_prime, is_subscript, unquote};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// One symbol of a token.
#[derive(Clone, Debug)]
pub(super) struct Piece<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) span: Span,
    pub(super) is_quoted: bool,
}

impl<'a> Piece<'a> {
    pub(super) fn whole(token: Token<'a>) -> Self {
        Self { name: name_of(token), span: token.span, is_quoted: token.kind == Kind::Quoted }
    }
}

/// A character with its combining marks, or a subscript however it is written.
pub(super) struct Unit<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
    /// Whether it cannot begin a symbol: a prime, or digits that are set as a subscript.
    pub(super) clings: bool,
}

impl Unit<'_> {
    pub(super) fn is_digit(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

pub(super) fn units(text: &str, offset: usize) -> Vec<Unit<'_>> {
    let (mut units, mut at) = (Vec::with_capacity(text.len()), 0);
    let span_of = |text: &str, test: fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let opening = if rest.starts_with("_{") { 2 } else { usize::from(first == '_') };
        let digits = span_of(&rest[opening..], |c| c.is_ascii_digit());
        let (length, unit, clings) = if opening > 0 && digits > 0 {
            ((2 * opening - 1 + digits).min(rest.len()), Cow::Borrowed(&rest[opening..opening + digits]), true)
        } else if is_subscript(first) {
            let length = span_of(rest, is_subscript);
            (length, rest[..length].nfkc().collect(), true)
        } else if is_prime(first) {
            (first.len_utf8(), Cow::Borrowed("'"), true)
        } else {
            let length = first.len_utf8() + span_of(&rest[first.len_utf8()..], is_combining_mark);
            (length, if length == 1 { Cow::Borrowed(&rest[..1]) } else { rest[..length].nfc().collect() }, false)
        };
        units.push(Unit { text: unit, span: Span::new(offset + at, offset + at + length), clings });
        at += length;
    }
    units
}

pub(super) fn join<'a>(units: &[Unit<'a>]) -> Piece<'a> {
    let name = if let [only] = units { only.text.clone() } else { units.iter().map(|unit| &*unit.text).collect() };
    Piece { name, span: units[0].span.to(units[units.len() - 1].span), is_quoted: false }
}

/// The one spelling of a name: `X1` for `X_1` and `X₁`.
pub(crate) fn canonical(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && byte != b'_') {
        Cow::Borrowed(text)
    } else {
        join(&units(text, 0)).name
    }
}

pub(super) fn name_of<'a>(token: Token<'a>) -> Cow<'a, str> {
    if token.kind == Kind::Quoted {
        unquote(token.text).into_iter().map(|found| found.0).nfc().collect()
    } else {
        canonical(token.text)
    }
}

pub(crate) fn is_empty_word(name: &str) -> bool {
    matches!(name, "ε" | "ϵ" | "ǫ" | "λ") || ["eps", "epsilon"].iter().any(|word| name.eq_ignore_ascii_case(word))
}

/// A letter as it must be written to stand for itself.
pub(crate) fn quoted(name: &str) -> String {
    if is_name(name) && !is_empty_word(name) && canonical(name) == name {
        name.into()
    } else {
        format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

/// Sorts `X2` before `X10`.
pub(super) fn natural_order(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.into(), name.len(), name.into())
}

/// The names that runs are split into.
#[derive(Default)]
pub(super) struct Speller {
    /// Whether runs are split at all.
    pub(super) splits: bool,
    /// The digits that may be letters. Any other digit belongs to the capital before it.
    pub(super) digits: Option<FxHashSet<String>>,
    known: FxHashSet<String>,
    /// The most units in a known name.
    longest: usize,
}

impl Speller {
    pub(super) fn learn(&mut self, name: &str) {
        if !self.knows(name) {
            self.longest = self.longest.max(name.chars().count());
            self.known.insert(name.into());
        }
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        self.known.contains(name)
    }

    pub(super) fn knows_any(&self) -> bool {
        self.longest > 0
    }

    pub(super) fn split<'a>(&self, token: Token<'a>) -> Vec<Piece<'a>> {
        let whole = Piece::whole(token);
        if !self.splits || token.text.len() == 1 || self.knows(&whole.name) || is_empty_word(&whole.name) {
            return vec![whole];
        }
        let units = units(token.text, token.span.start);
        let (mut pieces, mut rest) = (Vec::new(), &units[..]);
        while !rest.is_empty() {
            let (first, later) = rest.split_at(self.first_length(rest));
            pieces.push(join(first));
            rest = later;
        }
        pieces
    }

    /// How many units the first symbol takes: the longest known name, or else a character with what clings to it.
    pub(super) fn first_length(&self, units: &[Unit]) -> usize {
        let capital = units[0].text.starts_with(char::is_uppercase);
        let stray = |unit: &Unit| {
            capital && unit.is_digit() && self.digits.as_ref().is_some_and(|digits| !digits.contains(&*unit.text))
        };
        let ends = |length: usize| units.get(length).is_none_or(|next| !next.clings && !stray(next));
        let known = (1..=self.longest.min(units.len()))
            .rev()
            .find(|&length| ends(length) && self.knows(&join(&units[..length]).name));
        known.unwrap_or_else(|| {
            1 + units[1..].iter().take_while(|unit| unit.clings || capital && unit.is_digit()).count()
        })
    }
}
