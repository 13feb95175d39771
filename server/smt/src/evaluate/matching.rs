//! Whether a string matches a regular expression, without the automata that the search uses.

use std::ops::Range;

use parikh_core::{Budget, Exhausted, deep};
use rustc_hash::FxHashSet;

use super::Pattern;

/// Ascending, and each once.
type Positions = Vec<usize>;

struct Matcher<'a> {
    text: &'a [u32],
    budget: &'a Budget,
}

impl Pattern {
    pub(crate) fn matches(&self, text: &[u32], budget: &Budget) -> Result<bool, Exhausted> {
        Ok(Matcher { text, budget }.ends(self, &[0])?.last() == Some(&text.len()))
    }

    /// The leftmost shortest match that is not empty and, for `everywhere`, those of what follows.
    pub(crate) fn shortest_matches(
        &self,
        text: &[u32],
        everywhere: bool,
        budget: &Budget,
    ) -> Result<Vec<Range<usize>>, Exhausted> {
        let (matcher, mut parts, mut start) = (Matcher { text, budget }, Vec::new(), 0);
        while start < text.len() && (everywhere || parts.is_empty()) {
            let end = matcher.ends(self, &[start])?.into_iter().find(|&end| end > start);
            parts.extend(end.map(|end| start..end));
            start = end.unwrap_or(start + 1);
        }
        Ok(parts)
    }

    /// For a pattern that is one character: whether it may be this one.
    fn admits(&self, point: u32) -> bool {
        !matches!(*self, Self::Range(low, high) if point < low || high < point)
    }
}

impl Matcher<'_> {
    /// Where a match of `pattern` can end that begins at one of `starts`.
    fn ends(&self, pattern: &Pattern, starts: &[usize]) -> Result<Positions, Exhausted> {
        self.budget.spend(10 + starts.len())?;
        deep(|| match pattern {
            _ if starts.is_empty() => Ok(Positions::new()),
            Pattern::Word(word) => {
                self.budget.spend(starts.len() * word.len() / 4)?;
                let has_it = |start: usize| self.text[start..].iter().take(word.len()).eq(&**word);
                Ok(starts.iter().filter(|&&at| has_it(at)).map(|at| at + word.len()).collect())
            }
            Pattern::Range(..) | Pattern::AnyCharacter => {
                Ok(starts.iter().filter(|&&at| self.has(pattern, at)).map(|at| at + 1).collect())
            }
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(starts.to_vec(), |reached, part| self.ends(part, &reached))
            }
            Pattern::Union(parts) => self.over(parts, |part| self.ends(part, starts)),
            Pattern::Intersection(parts) => self.over(starts, |&start| self.common(parts, start)),
            Pattern::Complement(inner) => self.over(starts, |&start| {
                let (mut others, own) = (self.common(&[], start)?, self.ends(inner, &[start])?);
                others.retain(|end| own.binary_search(end).is_err());
                Ok(others)
            }),
            Pattern::Repeat(inner, least, most) => self.repeat(inner, *least, *most, starts),
        })
    }

    fn has(&self, character: &Pattern, at: usize) -> bool {
        self.text.get(at).is_some_and(|&point| character.admits(point))
    }

    /// The union of what each item gives.
    fn over<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        ends: impl Fn(T) -> Result<Positions, Exhausted>,
    ) -> Result<Positions, Exhausted> {
        let mut all = FxHashSet::default();
        for item in items {
            let own = ends(item)?;
            self.budget.spend(10 * own.len())?;
            all.extend(own);
        }
        Ok(ascending(all))
    }

    /// Where matches of all `parts` from `start` end.
    fn common(&self, parts: &[Pattern], start: usize) -> Result<Positions, Exhausted> {
        let Some((first, others)) = parts.split_first() else {
            self.budget.spend(10 * (self.text.len() - start))?;
            return Ok((start..=self.text.len()).collect());
        };
        let mut common = self.ends(first, &[start])?;
        for part in others {
            let own = self.ends(part, &[start])?;
            common.retain(|end| own.binary_search(end).is_ok());
        }
        Ok(common)
    }

    fn repeat(
        &self,
        inner: &Pattern,
        least: usize,
        most: Option<usize>,
        starts: &[usize],
    ) -> Result<Positions, Exhausted> {
        let Some(optional) = most.unwrap_or(usize::MAX).checked_sub(least) else {
            return Ok(Positions::new());
        };
        let mut latest = starts.to_vec();
        for _ in 0..least {
            let next = self.ends(inner, &latest)?;
            if next == latest {
                break;
            }
            latest = next;
        }
        if most.is_none() && matches!(inner, Pattern::Range(..) | Pattern::AnyCharacter) {
            return self.runs(inner, &latest);
        }
        // A position that is reached again, after more rounds, leads to nothing new.
        let mut all: FxHashSet<usize> = latest.iter().copied().collect();
        for _ in 0..optional {
            self.budget.spend(10 * latest.len())?;
            latest = self.ends(inner, &latest)?;
            latest.retain(|&end| all.insert(end));
            if latest.is_empty() {
                break;
            }
        }
        Ok(ascending(all))
    }

    /// Where any number of one `character` can end.
    fn runs(&self, character: &Pattern, starts: &[usize]) -> Result<Positions, Exhausted> {
        let mut ends = Positions::with_capacity(starts.len());
        for &start in starts {
            if ends.last().is_none_or(|&last| last < start) {
                let run = (start..).take_while(|&at| self.has(character, at)).count();
                ends.extend(start..=start + run);
            }
        }
        self.budget.spend(ends.len())?;
        Ok(ends)
    }
}

fn ascending(positions: FxHashSet<usize>) -> Positions {
    let mut positions = Vec::from_iter(positions);
    positions.sort_unstable();
    positions
}
