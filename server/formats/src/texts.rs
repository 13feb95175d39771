//! What is known of the texts that a token can have.

pub(crate) mod patterns;

use crate::{Expr, Repetition, Shape};

/// The most texts that are listed for a token. One with more is no spelling of any of them.
const MOST_LISTED: usize = 16;
/// The most bytes in the text of a token. A longer one is cut off just after that.
pub(crate) const LONGEST: usize = 1_000;

/// Texts that the definition of a token spells out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Texts {
    /// Each once.
    pub listed: Vec<String>,
    /// Whether it has no others.
    pub is_whole: bool,
}

impl Texts {
    pub(crate) fn just(text: &str) -> Self {
        Self::any_of([text.to_string()])
    }

    pub(crate) fn any_of(texts: impl IntoIterator<Item = String>) -> Self {
        let mut listed = Vec::new();
        for mut text in texts {
            if listed.len() > MOST_LISTED {
                return Self::default();
            }
            text.truncate(text.ceil_char_boundary(LONGEST + 1));
            if !listed.contains(&text) {
                listed.push(text);
            }
        }
        Self { listed, is_whole: true }
    }

    /// Whether the token is that one text.
    pub fn is_one(&self) -> bool {
        self.is_whole && self.listed.len() == 1
    }

    pub(crate) fn is_too_long(&self) -> bool {
        self.is_one() && self.listed[0].len() > LONGEST
    }

    pub(crate) fn or(self, other: Self) -> Self {
        let both = Self::any_of(self.listed.into_iter().chain(other.listed));
        Self { is_whole: both.is_whole && self.is_whole && other.is_whole, ..both }
    }

    pub(crate) fn then(self, next: Self) -> Self {
        let pairs = self.listed.iter().flat_map(|u| next.listed.iter().map(move |v| u.clone() + v));
        let joined = Self::any_of(pairs);
        Self { is_whole: joined.is_whole && self.is_whole && next.is_whole, ..joined }
    }

    /// No more than one round is listed.
    pub(crate) fn repeated(self, repetition: Repetition) -> Self {
        match repetition {
            Repetition::Optional => self.or(Self::just("")),
            Repetition::Star => self.or(Self::just("")).or(Self::default()),
            Repetition::Plus => self.or(Self::default()),
        }
    }

    pub(crate) fn of<S>(part: &Expr<S>, of_symbol: &mut impl FnMut(&S) -> Self) -> Self {
        match &part.shape {
            Shape::Symbol(symbol) => of_symbol(symbol),
            Shape::Sequence(parts) => {
                parts.iter().map(|part| Self::of(part, of_symbol)).fold(Self::just(""), Self::then)
            }
            Shape::Choice(parts) => {
                parts.iter().map(|part| Self::of(part, of_symbol)).fold(Self::any_of([]), Self::or)
            }
            Shape::Repeat(repetition, inner) => Self::of(inner, of_symbol).repeated(*repetition),
        }
    }
}
