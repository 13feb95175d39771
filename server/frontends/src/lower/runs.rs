//! How a run such as `aSb` falls into names.

use std::borrow::Cow;

use parikh_syntax::{Kind, Span, Token, is_mark, unquote};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use crate::name::{Unit, canonical, is_empty_word, units};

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

    pub(super) fn is_capitalised(&self) -> bool {
        !self.is_quoted && self.name.starts_with(char::is_uppercase)
    }
}

/// A piece for each character of a string.
pub(super) fn characters(string: Token) -> Vec<Piece> {
    let place = |(character, start, end)| {
        (character, Span::new(string.span.start + start, string.span.start + end))
    };
    composed(&Vec::from_iter(unquote(string.text).into_iter().map(place)), true)
}

/// A piece for each character of a name.
pub(super) fn letters(name: Token) -> Vec<Piece> {
    let place = |(at, character): (usize, char)| {
        let start = name.span.start + at;
        (character, Span::new(start, start + character.len_utf8()))
    };
    composed(&Vec::from_iter(name.text.char_indices().map(place)), false)
}

/// A piece for each character with its marks.
fn composed<'a>(characters: &[(char, Span)], is_quoted: bool) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    for parts in characters.chunk_by(|_, next| is_mark(next.0)) {
        let name = parts.iter().map(|part| part.0).nfc().collect();
        pieces.push(Piece { name, span: parts[0].1.to(parts[parts.len() - 1].1), is_quoted });
    }
    pieces
}

/// Whether a token that has these pieces ends in a spelled empty word, which leaves no piece.
pub(super) fn ends_in_empty_word(token: Token, pieces: &[Piece]) -> bool {
    pieces.last().is_none_or(|last| last.span.end < token.span.end)
}

pub(super) fn join<'a>(units: &[Unit<'a>]) -> Piece<'a> {
    let name = if let [only] = units {
        only.text.clone()
    } else {
        units.iter().map(|unit| &*unit.text).collect()
    };
    Piece { name, span: units[0].span.to(units[units.len() - 1].span), is_quoted: false }
}

pub(super) fn name_of<'a>(token: Token<'a>) -> Cow<'a, str> {
    if token.kind == Kind::Quoted {
        unquote(token.text).into_iter().map(|found| found.0).nfc().collect()
    } else {
        canonical(token.text)
    }
}

/// The names that runs are split into.
#[derive(Default)]
pub(super) struct Splitter {
    /// Whether runs are split at all.
    pub(super) splits: bool,
    /// The digits that may be letters. Any other digit belongs to the capital before it.
    pub(super) digits: Option<FxHashSet<String>>,
    known: FxHashSet<String>,
    /// The most units in a known name.
    longest: usize,
}

impl Splitter {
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
        if !self.splits
            || token.text.len() == 1
            || self.knows(&whole.name)
            || is_empty_word(&whole.name)
        {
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

    /// How many units the first symbol takes: the longest known name, or else a character with what
    /// clings to it.
    pub(super) fn first_length(&self, units: &[Unit]) -> usize {
        let capital = units[0].text.starts_with(char::is_uppercase);
        let stray = |unit: &Unit| {
            capital
                && unit.is_digit()
                && self.digits.as_ref().is_some_and(|digits| !digits.contains(&*unit.text))
        };
        let ends =
            |length: usize| units.get(length).is_none_or(|next| !next.clings && !stray(next));
        for length in (1..=self.longest.min(units.len())).rev() {
            if ends(length) && self.knows(&join(&units[..length]).name) {
                return length;
            }
        }
        // The `0` of `X_{1}0` is no part of the subscript.
        let goes_on = |pair: &&[Unit]| {
            let ends_subscript = pair[0].clings && pair[0].is_digit();
            pair[1].clings || capital && pair[1].is_digit() && !ends_subscript
        };
        1 + units.windows(2).take_while(goes_on).count()
    }
}
