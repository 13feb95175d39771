//! The value of a term in a model, straight from the definitions of SMT-LIB. Every `sat` rests on
//! this alone.

pub(crate) mod language;
mod matching;

use std::ops::Range;

use language::Languages;
use parikh_core::{Budget, Exhausted, Int, deep};
use parikh_equations::Problem;
use rustc_hash::FxHashMap;

use crate::alphabet::LAST_POINT;
use crate::term::{Op, Sort, Term, Terms, Text};

/// A regular expression, without choices and with the values of its strings.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Word(Text),
    /// One character from the first to the second.
    Range(u32, u32),
    AnyCharacter,
    Sequence(Vec<Pattern>),
    Union(Vec<Pattern>),
    Intersection(Vec<Pattern>),
    Complement(Box<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Datum {
    Bool(bool),
    Int(Int),
    String(Text),
    RegLan(std::sync::Arc<Pattern>),
}

/// The values of variables. Any other is false, 0 or empty.
pub(crate) type Model = FxHashMap<Term, Datum>;

/// The longest value of a string constant.
pub(crate) const LONGEST_VALUE: usize = 1_000_000;

pub(crate) struct Evaluator<'a> {
    terms: &'a Terms,
    model: &'a Model,
    budget: &'a Budget,
    known: FxHashMap<Term, Datum>,
    /// The characters of the strings in `known`.
    spelled: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(terms: &'a Terms, model: &'a Model, budget: &'a Budget) -> Self {
        Self { terms, model, budget, known: FxHashMap::default(), spelled: 0 }
    }

    pub(crate) fn all_hold(&mut self, formulas: &[Term]) -> Result<bool, Exhausted> {
        for &formula in formulas {
            if !self.truth(formula)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(crate) fn truth(&mut self, term: Term) -> Result<bool, Exhausted> {
        Ok(self.value(term)? == Datum::Bool(true))
    }

    pub(crate) fn number(&mut self, term: Term) -> Result<Int, Exhausted> {
        let Datum::Int(number) = self.value(term)? else { unreachable!("sorts are checked") };
        Ok(number)
    }

    pub(crate) fn text(&mut self, term: Term) -> Result<Text, Exhausted> {
        let Datum::String(text) = self.value(term)? else { unreachable!("sorts are checked") };
        Ok(text)
    }

    pub(crate) fn value(&mut self, term: Term) -> Result<Datum, Exhausted> {
        if let Some(value) = self.known.get(&term).or_else(|| self.model.get(&term)) {
            return Ok(value.clone());
        }
        let (op, of) = (self.terms.op(term), self.terms.arguments(term));
        self.budget.spend(20 + 4 * of.len())?;
        let value = deep(|| -> Result<Datum, Exhausted> {
            Ok(match (op, self.terms.sort(term)) {
                (Op::Ite, _) => {
                    let chosen = if self.truth(of[0])? { of[1] } else { of[2] };
                    self.value(chosen)?
                }
                (_, Sort::Bool) => Datum::Bool(self.predicate(op, of)?),
                (_, Sort::Int) => Datum::Int(self.arithmetic(op, of)?),
                (_, Sort::String) => Datum::String(self.string(op, of)?),
                (_, Sort::RegLan) => Datum::RegLan(self.pattern(term)?.into()),
            })
        })?;
        self.known.insert(term, value.clone());
        Ok(value)
    }

    fn predicate(&mut self, op: &Op, of: &[Term]) -> Result<bool, Exhausted> {
        Ok(match op {
            Op::Not => !self.truth(of[0])?,
            Op::And | Op::Exists => self.all_hold(of)?,
            Op::Equal => match (self.value(of[0])?, self.value(of[1])?) {
                (Datum::RegLan(left), Datum::RegLan(right)) => {
                    Languages::are_equal(&left, &right, self.budget)?
                }
                (left, right) => left == right,
            },
            Op::AtMost => self.number(of[0])? <= self.number(of[1])?,
            Op::Contains => find(&self.text(of[0])?, &self.text(of[1])?, 0, self.budget)?.is_some(),
            Op::PrefixOf => self.text(of[1])?.starts_with(&self.text(of[0])?),
            Op::SuffixOf => self.text(of[1])?.ends_with(&self.text(of[0])?),
            Op::Member => self.pattern(of[1])?.matches(&self.text(of[0])?, self.budget)?,
            Op::Precedes => self.text(of[0])? < self.text(of[1])?,
            _ => false,
        })
    }

    fn arithmetic(&mut self, op: &Op, of: &[Term]) -> Result<Int, Exhausted> {
        Ok(match op {
            Op::Number(number) => number.clone(),
            Op::Add | Op::Times => {
                let mut total = if *op == Op::Add { Int::ZERO } else { Int::ONE };
                for &term in of {
                    let next = self.number(term)?;
                    total = if *op == Op::Add { total + next } else { total * next };
                    self.budget.spend(total.excess_bits())?;
                    if total.excess_bits() > Budget::MAX_BITS {
                        return Err(Exhausted::Magnitude);
                    }
                }
                total
            }
            Op::Div | Op::Mod => {
                let (dividend, divisor) = (self.number(of[0])?, self.number(of[1])?);
                match op {
                    // A script that divides by 0 is refused.
                    _ if divisor.is_zero() => Int::ZERO,
                    Op::Mod => dividend.modulo(&divisor.abs()),
                    _ if divisor.is_negative() => -dividend.div_floor(&divisor.abs()),
                    _ => dividend.div_floor(&divisor),
                }
            }
            Op::Length => self.text(of[0])?.len().into(),
            Op::IndexOf => {
                let (text, pattern) = (self.text(of[0])?, self.text(of[1])?);
                let from = self.number(of[2])?.to_usize().unwrap_or(usize::MAX);
                find(&text, &pattern, from, self.budget)?.map_or(Int::from(-1), Int::from)
            }
            Op::Count(pattern) => {
                occurrences(&self.text(of[0])?, pattern, self.budget)?.len().into()
            }
            Op::ToInt => decimal(&self.text(of[0])?, self.budget)?,
            Op::ToCode => match self.text(of[0])?[..] {
                [point] => point.into(),
                _ => Int::from(-1),
            },
            _ => Int::ZERO,
        })
    }

    fn string(&mut self, op: &Op, of: &[Term]) -> Result<Text, Exhausted> {
        let mut points = Vec::new();
        match op {
            Op::Text(text) => return Ok(text.clone()),
            Op::Concat => {
                for &part in of {
                    let part = self.text(part)?;
                    self.write(&mut points, &part)?;
                }
            }
            Op::Substring => {
                let (text, start, length) =
                    (self.text(of[0])?, self.number(of[1])?, self.number(of[2])?);
                if let Some(rest) = start.to_usize().and_then(|start| text.get(start..)) {
                    let length = length.clamp(Int::ZERO, rest.len().into());
                    self.write(&mut points, &rest[..length.to_usize().unwrap_or(0)])?;
                }
            }
            Op::Replace | Op::ReplaceAll | Op::ReplaceMatch { .. } => {
                let (text, new) = (self.text(of[0])?, self.text(of[2])?);
                let mut done = 0;
                for part in self.replaced_parts(op, &text, of[1])? {
                    self.write(&mut points, &text[done..part.start])?;
                    self.write(&mut points, &new)?;
                    done = part.end;
                }
                self.write(&mut points, &text[done..])?;
            }
            Op::FromInt => {
                let number = self.number(of[0])?;
                if !number.is_negative() {
                    let digits: Vec<u32> = number.to_string().chars().map(u32::from).collect();
                    self.write(&mut points, &digits)?;
                }
            }
            Op::FromCode => {
                let code = self.number(of[0])?.to_usize().and_then(|code| code.try_into().ok());
                points.extend(code.filter(|&code: &u32| code <= LAST_POINT));
            }
            _ => {}
        }
        Ok(points.into())
    }

    /// The parts of `text` that a replacement of `old` takes out.
    fn replaced_parts(
        &mut self,
        op: &Op,
        text: &[u32],
        old: Term,
    ) -> Result<Vec<Range<usize>>, Exhausted> {
        if let Op::ReplaceMatch { everywhere } = *op {
            let Datum::RegLan(old) = self.value(old)? else { unreachable!("sorts are checked") };
            return old.shortest_matches(text, everywhere, self.budget);
        }
        let old = self.text(old)?;
        let starts = match op {
            Op::Replace => Vec::from_iter(find(text, &old, 0, self.budget)?),
            _ => occurrences(text, &old, self.budget)?,
        };
        Ok(starts.into_iter().map(|start| start..start + old.len()).collect())
    }

    fn write(&mut self, points: &mut Vec<u32>, more: &[u32]) -> Result<(), Exhausted> {
        self.spelled += more.len();
        if self.spelled > Problem::MAX_CHECKED {
            return Err(Exhausted::Size);
        }
        self.budget.spend(1 + more.len())?;
        points.extend(more);
        Ok(())
    }

    pub(crate) fn pattern(&mut self, term: Term) -> Result<Pattern, Exhausted> {
        self.budget.spend(20)?;
        let (op, of) = (self.terms.op(term), self.terms.arguments(term));
        let mut parts = || of.iter().map(|&part| deep(|| self.pattern(part))).collect();
        let mut parts = || -> Result<Vec<Pattern>, Exhausted> { parts() };
        Ok(match op {
            Op::Sequence => Pattern::Sequence(parts()?),
            Op::Union => Pattern::Union(parts()?),
            Op::Intersection => Pattern::Intersection(parts()?),
            Op::Complement => Pattern::Complement(parts()?.remove(0).into()),
            Op::Repeat(least, most) => Pattern::Repeat(parts()?.remove(0).into(), *least, *most),
            Op::AnyCharacter => Pattern::AnyCharacter,
            Op::Word => Pattern::Word(self.text(of[0])?),
            Op::Range => match (&self.text(of[0])?[..], &self.text(of[1])?[..]) {
                (&[low], &[high]) if low <= high => Pattern::Range(low, high),
                _ => Pattern::Union(Vec::new()),
            },
            Op::Ite => {
                let chosen = if self.truth(of[0])? { of[1] } else { of[2] };
                deep(|| self.pattern(chosen))?
            }
            _ => match self.model.get(&term) {
                Some(Datum::RegLan(pattern)) => Pattern::clone(pattern),
                _ => Pattern::Union(Vec::new()),
            },
        })
    }
}

/// The number that `text` spells in decimal digits, or -1.
pub(crate) fn decimal(text: &[u32], budget: &Budget) -> Result<Int, Exhausted> {
    budget.spend(4 * text.len())?;
    let digit = |&point: &u32| char::from_u32(point).filter(char::is_ascii_digit);
    let digits: Option<String> = text.iter().map(digit).collect();
    if digits.as_ref().is_some_and(|own| 3 * own.trim_start_matches('0').len() > Budget::MAX_BITS) {
        return Err(Exhausted::Magnitude);
    }
    Ok(digits.and_then(|digits| digits.parse().ok()).unwrap_or(Int::from(-1)))
}

/// The first place at or after `from` where `text` has `pattern`, by Knuth, Morris and Pratt.
pub(crate) fn find(
    text: &[u32],
    pattern: &[u32],
    from: usize,
    budget: &Budget,
) -> Result<Option<usize>, Exhausted> {
    if text.len().checked_sub(from).is_none_or(|left| left < pattern.len()) {
        return Ok(None);
    }
    // For each length of a prefix of the pattern, that of its longest proper border.
    let mut borders = vec![0; pattern.len() + 1];
    let extended = |borders: &[usize], mut agreeing: usize, next: u32| {
        while agreeing > 0 && pattern[agreeing] != next {
            agreeing = borders[agreeing];
        }
        agreeing + usize::from(pattern[agreeing] == next)
    };
    for at in 1..pattern.len() {
        borders[at + 1] = extended(&borders, borders[at], pattern[at]);
    }
    let (mut end, mut agreeing) = (from, 0);
    while agreeing < pattern.len() && end < text.len() {
        (end, agreeing) = (end + 1, extended(&borders, agreeing, text[end]));
    }
    budget.spend(2 * (end - from + pattern.len()))?;
    Ok((agreeing == pattern.len()).then(|| end - agreeing))
}

/// The places that `str.replace_all` replaces: each is the first after the end of the last.
pub(crate) fn occurrences(
    text: &[u32],
    pattern: &[u32],
    budget: &Budget,
) -> Result<Vec<usize>, Exhausted> {
    let (mut places, mut from) = (Vec::new(), 0);
    while !pattern.is_empty()
        && let Some(place) = find(text, pattern, from, budget)?
    {
        places.push(place);
        from = place + pattern.len();
    }
    Ok(places)
}
