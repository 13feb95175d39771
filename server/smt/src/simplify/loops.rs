//! Loops that are too long for an automaton, said with the length of the word.

use parikh_core::{Exhausted, Int, deep};

use super::Simplifier;
use crate::term::{Op, Term, Terms};

/// The least bound for which a loop is long.
const LONG: usize = 256;

/// What the shape of a regular expression tells of its words.
#[derive(Clone)]
struct Widths {
    least: Int,
    most: Option<Int>,
}

impl Widths {
    fn exactly(length: usize) -> Self {
        Self { least: length.into(), most: Some(length.into()) }
    }

    fn is_fixed(&self) -> bool {
        self.most.as_ref() == Some(&self.least)
    }

    fn of(terms: &Terms, regex: Term) -> Self {
        let of = terms.arguments(regex);
        let parts = || of.iter().map(|&part| deep(|| Self::of(terms, part)));
        let any = Self { least: Int::ZERO, most: None };
        match *terms.op(regex) {
            Op::Word => terms.as_text(of[0]).map_or(any, |text| Self::exactly(text.len())),
            Op::Range | Op::AnyCharacter => Self::exactly(1),
            Op::Sequence => parts().fold(Self::exactly(0), |sum, next| Self {
                least: sum.least + next.least,
                most: sum.most.zip(next.most).map(|(a, b)| a + b),
            }),
            Op::Union => {
                let widest = parts().reduce(|one, other| Self {
                    least: one.least.min(other.least),
                    most: one.most.zip(other.most).map(|(a, b)| a.max(b)),
                });
                widest.unwrap_or(any)
            }
            Op::Intersection => parts().fold(any, |one, other| Self {
                least: one.least.max(other.least),
                most: one.most.into_iter().chain(other.most).min(),
            }),
            Op::Repeat(least, most) => {
                let each = deep(|| Self::of(terms, of[0]));
                let most = each.most.zip(most).map(|(each, times)| each * Int::from(times));
                Self { least: each.least * Int::from(least), most }
            }
            _ => any,
        }
    }
}

fn is_long_loop(terms: &Terms, regex: Term) -> bool {
    matches!(*terms.op(regex), Op::Repeat(least, most) if least.max(most.unwrap_or(0)) >= LONG)
}

impl Simplifier<'_> {
    /// For a regular expression without variables. `None` if the membership must stay.
    pub(super) fn in_long_loop(
        &mut self,
        word: Term,
        regex: Term,
    ) -> Result<Option<Term>, Exhausted> {
        self.budget.spend(10 * self.terms.size(regex))?;
        if !self.terms.parts_of(&[regex]).into_iter().any(|own| is_long_loop(&self.terms, own)) {
            return Ok(None);
        }
        if matches!(self.terms.op(regex), Op::Union | Op::Intersection | Op::Complement) {
            return self.member(word, regex);
        }
        let fits = self.has_width(word, Widths::of(&self.terms, regex))?;
        if let Some(starred) = self.with_star(regex)? {
            let matches = self.make(Op::Member, &[word, starred])?;
            return Ok(Some(self.and(&[matches, fits])));
        }
        let stays = self.terms.apply(Op::Member, &[word, regex]);
        let cases = [self.terms.not(stays), fits];
        let hint = self.or(&cases);
        self.hints.push(hint);
        Ok(None)
    }

    fn has_width(&mut self, word: Term, widths: Widths) -> Result<Term, Exhausted> {
        let (length, least) = (self.make(Op::Length, &[word])?, self.terms.number(widths.least));
        let mut bounds = vec![self.make(Op::AtMost, &[least, length])?];
        if let Some(most) = widths.most {
            let most = self.terms.number(most);
            bounds.push(self.make(Op::AtMost, &[length, most])?);
        }
        Ok(self.and(&bounds))
    }

    /// `regex` with a star for its long loop, if the length of a word tells the number of rounds:
    /// each round, and everything beside the loop, has one length.
    fn with_star(&mut self, regex: Term) -> Result<Option<Term>, Exhausted> {
        let mut factors = self.factors(regex)?;
        let terms = &mut self.terms;
        let Some(at) = factors.iter().position(|&own| is_long_loop(terms, own)) else {
            return Ok(None);
        };
        factors[at] = terms.arguments(factors[at])[0];
        let is_rigid = factors.iter().all(|&factor| Widths::of(terms, factor).is_fixed());
        if !is_rigid || Widths::of(terms, factors[at]).least.is_zero() {
            return Ok(None);
        }
        factors[at] = terms.apply(Op::Repeat(0, None), &[factors[at]]);
        Ok(Some(terms.apply(Op::Sequence, &factors)))
    }
}
