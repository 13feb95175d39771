//! Whether a string matches a regular expression, without the automata that the search uses.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, deep};

use super::Pattern;

type Positions = BTreeSet<usize>;

struct Matcher<'a> {
    text: &'a [u32],
    budget: &'a Budget,
}

impl Pattern {
    pub(crate) fn matches(&self, text: &[u32], budget: &Budget) -> Result<bool, Exhausted> {
        Ok(Matcher { text, budget }.ends(self, &[0].into())?.contains(&text.len()))
    }
}

impl Matcher<'_> {
    /// Where a match of `pattern` can end that begins at one of `starts`.
    fn ends(&self, pattern: &Pattern, starts: &Positions) -> Result<Positions, Exhausted> {
        self.budget.spend(10 + 10 * starts.len())?;
        let after = |length: usize, fits: &dyn Fn(&[u32]) -> bool| {
            let fitting = starts.iter().filter(|&&start| fits(&self.text[start..]));
            fitting.map(|start| start + length).collect()
        };
        deep(|| match pattern {
            _ if starts.is_empty() => Ok(Positions::new()),
            Pattern::Word(word) => {
                self.budget.spend(starts.len() * word.len() / 4)?;
                Ok(after(word.len(), &|rest| rest.starts_with(word)))
            }
            Pattern::Range(low, high) => {
                Ok(after(1, &|rest| rest.first().is_some_and(|c| low <= c && c <= high)))
            }
            Pattern::AnyCharacter => Ok(after(1, &|rest| !rest.is_empty())),
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(starts.clone(), |reached, part| self.ends(part, &reached))
            }
            Pattern::Union(parts) => self.over(parts, |part| self.ends(part, starts)),
            Pattern::Intersection(parts) => self.over(starts, |&start| self.common(parts, start)),
            Pattern::Complement(inner) => self.over(starts, |&start| {
                Ok(&self.common(&[], start)? - &self.ends(inner, &[start].into())?)
            }),
            Pattern::Repeat(inner, least, most) => self.repeat(inner, *least, *most, starts),
        })
    }

    /// The union of what each item gives.
    fn over<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        ends: impl Fn(T) -> Result<Positions, Exhausted>,
    ) -> Result<Positions, Exhausted> {
        let mut all = Positions::new();
        for item in items {
            all.extend(ends(item)?);
        }
        Ok(all)
    }

    /// Where matches of all `parts` from `start` end.
    fn common(&self, parts: &[Pattern], start: usize) -> Result<Positions, Exhausted> {
        let Some((first, others)) = parts.split_first() else {
            self.budget.spend(10 * (self.text.len() - start))?;
            return Ok((start..=self.text.len()).collect());
        };
        let mut common = self.ends(first, &[start].into())?;
        for part in others {
            common = &common & &self.ends(part, &[start].into())?;
        }
        Ok(common)
    }

    fn repeat(
        &self,
        inner: &Pattern,
        least: usize,
        most: Option<usize>,
        starts: &Positions,
    ) -> Result<Positions, Exhausted> {
        let Some(optional) = most.unwrap_or(usize::MAX).checked_sub(least) else {
            return Ok(Positions::new());
        };
        let mut latest = starts.clone();
        for _ in 0..least {
            latest = self.ends(inner, &latest)?;
        }
        // A position that is reached again, after more rounds, leads to nothing new.
        let mut all = latest.clone();
        for _ in 0..optional {
            latest = self.ends(inner, &latest)?;
            latest.retain(|&end| all.insert(end));
            if latest.is_empty() {
                break;
            }
        }
        Ok(all)
    }
}
