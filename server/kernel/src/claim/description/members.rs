//! The words of a description, by trying all values of its variables.
//!
//! The *size* of a variable is its value if it is a number, and its length if it is a word.

use std::ops::ControlFlow;

use parikh_core::{Budget, Exhausted, Letter};

use super::{Description, Exponent, Piece, exponents};
use crate::claim::{Claim, Scope};

/// Where a letter of a value comes from.
#[derive(Clone, Copy)]
enum Cell {
    Letter(Letter),
    /// A variable, and a place in its word.
    Of(usize, usize),
}

/// `None` if an exponent is negative.
fn length(pieces: &[Piece], sizes: &[usize]) -> Option<usize> {
    let mut total: usize = 0;
    for piece in pieces {
        total = total.saturating_add(match piece {
            Piece::Letter(_) => 1,
            Piece::Word(variable) => sizes[*variable],
            Piece::Reversed(inner) => length(inner, sizes)?,
            Piece::Power(inner, times) => length(inner, sizes)?.saturating_mul(times.value(sizes)?),
        });
    }
    Some(total)
}

/// The value must be short, and no exponent negative.
fn cells(pieces: &[Piece], sizes: &[usize]) -> Vec<Cell> {
    let mut all = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Letter(letter) => all.push(Cell::Letter(*letter)),
            &Piece::Word(variable) => {
                all.extend((0..sizes[variable]).map(|at| Cell::Of(variable, at)))
            }
            Piece::Reversed(inner) => all.extend(cells(inner, sizes).into_iter().rev()),
            Piece::Power(inner, times) => {
                if let Some(times @ 1..) = times.value(sizes) {
                    all.extend(cells(inner, sizes).repeat(times));
                }
            }
        }
    }
    all
}

/// Whether each value is at least as long as this variable is large, less a `slack` that it adds to.
fn limits(pieces: &[Piece], variable: usize, slack: &mut usize) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Letter(_) => false,
        Piece::Word(own) => *own == variable,
        Piece::Reversed(inner) => limits(inner, variable, slack),
        Piece::Power(inner, _) if !inner.iter().any(|it| matches!(it, Piece::Letter(_))) => false,
        Piece::Power(_, Exponent::Exponential(base, own)) => *own == variable && *base > 1,
        Piece::Power(_, exponent @ Exponent::Polynomial(polynomial)) => {
            let is_own = |monomial: &[usize]| {
                !monomial.is_empty() && monomial.iter().all(|&it| it == variable)
            };
            let constant = polynomial.value(&parikh_core::Vector::ZERO);
            let lack = if constant.is_negative() { constant.abs().to_usize() } else { Some(0) };
            *slack = lack.unwrap_or(0).max(*slack);
            lack.is_some() && exponent.is_rising() && polynomial.terms().any(|it| is_own(it.0))
        }
    })
}

struct Search<'a> {
    description: &'a Description,
    length: usize,
    /// The word that is asked for, if not all of that length.
    wanted: Option<&'a [Letter]>,
    /// The largest size that is tried.
    largest: usize,
    is_rising: bool,
    found: &'a mut dyn FnMut(Vec<Letter>) -> ControlFlow<()>,
    budget: &'a Budget,
}

impl Description {
    /// If the length of a value limits each variable: by how much one may pass that length.
    fn slack(&self) -> Option<usize> {
        let mut slack = 0;
        let is_limited = |variable| limits(&self.pattern, variable, &mut slack);
        (0..self.is_number.len()).all(is_limited).then_some(slack)
    }

    /// Whether [`Self::words`] leaves none out, and [`Self::contains`] always answers.
    pub fn is_searchable(&self) -> bool {
        self.slack().is_some()
    }

    /// Words of one length, some perhaps twice.
    pub fn words(&self, length: usize, budget: &Budget) -> Result<Vec<Vec<Letter>>, Exhausted> {
        let mut words = Vec::new();
        let mut add = |word| {
            words.push(word);
            ControlFlow::Continue(())
        };
        let _ = self.search(length, None, &mut add, budget)?;
        Ok(words)
    }

    /// Whether it has a word. `None` if that would take values of any size.
    pub fn contains(&self, word: &[Letter], budget: &Budget) -> Result<Option<bool>, Exhausted> {
        let flow = self.search(word.len(), Some(word), &mut |_| ControlFlow::Break(()), budget)?;
        Ok(Some(flow.is_break()).filter(|&is_found| is_found || self.is_searchable()))
    }

    /// The value for these numbers, if all variables are numbers and it has at most so many letters.
    pub fn value(&self, numbers: &[usize], longest: usize) -> Option<Vec<Letter>> {
        length(&self.pattern, numbers).filter(|&length| length <= longest)?;
        let letter = |cell| if let Cell::Letter(letter) = cell { Some(letter) } else { None };
        cells(&self.pattern, numbers).into_iter().map(letter).collect()
    }

    fn search(
        &self,
        length: usize,
        wanted: Option<&[Letter]>,
        found: &mut dyn FnMut(Vec<Letter>) -> ControlFlow<()>,
        budget: &Budget,
    ) -> Result<ControlFlow<()>, Exhausted> {
        let largest = length.saturating_add(self.slack().unwrap_or(2));
        let is_rising = exponents(&self.pattern).into_iter().all(Exponent::is_rising);
        let mut search =
            Search { description: self, length, wanted, largest, is_rising, found, budget };
        search.sizes(&mut vec![0; self.is_number.len()], 0)
    }

    /// `values` has a word of the right length for each number too.
    fn meets(
        &self,
        condition: &Claim,
        values: &[&[Letter]],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let holds = |values: &[&[Letter]]| {
            let size: usize = values.iter().map(|value| value.len()).sum();
            budget.spend((16 + size / 4) * (1 + condition.terms.len() + condition.facts.len()))?;
            Ok(condition.holds_of(values, self.letters))
        };
        let is_word = |&variable: &usize| !self.is_number[variable];
        let ranging =
            condition.scope.is_of_parts().then(|| condition.variables().into_iter().find(is_word));
        let Some(Some(variable)) = ranging else { return holds(values) };
        let (word, mut values) = (values[variable], values.to_vec());
        let last_start = if condition.scope == Scope::Prefixes { 0 } else { word.len() };
        for start in 0..=last_start {
            let first_end = if condition.scope == Scope::Suffixes { word.len() } else { start };
            for end in first_end..=word.len() {
                values[variable] = &word[start..end];
                if !holds(&values)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl Search<'_> {
    /// Tries all sizes for the variables from `next` on, which are 0 before and after.
    fn sizes(&mut self, sizes: &mut [usize], next: usize) -> Result<ControlFlow<()>, Exhausted> {
        let pattern = &self.description.pattern;
        if next == sizes.len() {
            let fits = length(pattern, sizes) == Some(self.length);
            return if fits { self.letters(sizes) } else { Ok(ControlFlow::Continue(())) };
        }
        for size in 0..=self.largest {
            sizes[next] = size;
            self.budget.spend(32 * (pattern.len() + sizes.len()))?;
            if self.is_rising && length(pattern, sizes).is_some_and(|least| least > self.length) {
                break;
            }
            if self.sizes(sizes, next + 1)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        sizes[next] = 0;
        Ok(ControlFlow::Continue(()))
    }

    /// Tries all letters for words of these sizes.
    fn letters(&mut self, sizes: &[usize]) -> Result<ControlFlow<()>, Exhausted> {
        let Description { letters, is_number, pattern, conditions } = self.description;
        self.budget.spend(self.length + sizes.iter().sum::<usize>())?;
        let cells = cells(pattern, sizes);
        let mut known = Vec::from_iter(sizes.iter().map(|&size| vec![None; size]));
        for (&cell, &letter) in cells.iter().zip(self.wanted.unwrap_or_default()) {
            let own = match cell {
                Cell::Letter(own) => own,
                Cell::Of(variable, at) => *known[variable][at].get_or_insert(letter),
            };
            if own != letter {
                return Ok(ControlFlow::Continue(()));
            }
        }
        let (mut values, mut free) = (Vec::new(), Vec::new());
        for (variable, known) in known.iter().enumerate() {
            values.push(Vec::from_iter(known.iter().map(|letter| letter.unwrap_or(0))));
            let open = (0..known.len()).filter(|&at| !is_number[variable] && known[at].is_none());
            free.extend(open.map(|at| (variable, at)));
        }
        let mut is_left = free.is_empty() || *letters > 0;
        while is_left {
            self.budget.spend(32 + 4 * self.length)?;
            let (words, mut is_met) = (Vec::from_iter(values.iter().map(Vec::as_slice)), true);
            for condition in conditions {
                is_met = is_met && self.description.meets(condition, &words, self.budget)?;
            }
            let letter = |cell: &Cell| match *cell {
                Cell::Letter(letter) => letter,
                Cell::Of(variable, at) => values[variable][at],
            };
            if is_met && (self.found)(cells.iter().map(letter).collect()).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            // Counts on, with the free places as digits.
            is_left = free.iter().any(|&(variable, at)| {
                values[variable][at] = (values[variable][at] + 1) % letters;
                values[variable][at] > 0
            });
        }
        Ok(ControlFlow::Continue(()))
    }
}
