//! Unicode, in classes of characters that a script cannot tell apart.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The last code point of SMT-LIB's alphabet.
pub(crate) const LAST_POINT: u32 = 0x2ffff;

/// A character as it is written in a string literal.
pub(crate) fn escaped(point: u32) -> String {
    match char::from_u32(point) {
        Some('"') => "\"\"".into(),
        Some(c @ ' '..='~') if c != '\\' => c.into(),
        _ => format!("\\u{{{point:x}}}"),
    }
}

/// Each character that is mentioned is a class. The others form one more, or with ranges one for
/// each gap.
#[derive(Default)]
pub(crate) struct Alphabet {
    mentioned: Vec<u32>,
    gaps: Vec<Vec<RangeInclusive<u32>>>,
}

impl Alphabet {
    pub(crate) fn new(mentioned: BTreeSet<u32>, has_ranges: bool) -> Self {
        let mut gaps = Vec::new();
        let mut start = 0;
        for &end in mentioned.iter().chain(&[LAST_POINT + 1]) {
            if start < end {
                gaps.push(start..=end - 1);
            }
            start = end + 1;
        }
        let gaps = match has_ranges || gaps.is_empty() {
            true => gaps.into_iter().map(|gap| vec![gap]).collect(),
            false => vec![gaps],
        };
        Self { mentioned: mentioned.into_iter().collect(), gaps }
    }

    pub(crate) fn classes(&self) -> usize {
        self.mentioned.len() + self.gaps.len()
    }

    pub(crate) fn class(&self, point: u32) -> usize {
        let gap = || {
            self.gaps
                .iter()
                .position(|ranges| ranges.iter().any(|range| range.contains(&point)))
                .unwrap_or(0)
        };
        self.mentioned.binary_search(&point).unwrap_or_else(|_| self.mentioned.len() + gap())
    }

    /// The class of each character.
    pub(crate) fn spell(&self, text: &[u32]) -> Vec<usize> {
        text.iter().map(|&point| self.class(point)).collect()
    }

    /// A character that reads well and, if there is one, is not mentioned.
    pub(crate) fn filler(&self) -> u32 {
        let is_unmentioned = |point: &u32| self.mentioned.binary_search(point).is_err();
        (0x61..=0x7a).chain(0x41..=0x5a).chain(0x21..=LAST_POINT).find(is_unmentioned).unwrap_or(0)
    }

    /// The code points of a class.
    pub(crate) fn ranges(&self, class: usize) -> Vec<RangeInclusive<u32>> {
        match self.mentioned.get(class) {
            Some(&point) => vec![point..=point],
            None => self.gaps[class - self.mentioned.len()].clone(),
        }
    }

    /// The classes within a range, both of whose ends are mentioned.
    pub(crate) fn within(&self, range: RangeInclusive<u32>) -> Vec<usize> {
        (0..self.classes())
            .filter(|&class| self.members(class).next().is_some_and(|point| range.contains(&point)))
            .collect()
    }

    /// The characters of a class, those that read well first.
    pub(crate) fn members(&self, class: usize) -> impl Iterator<Item = u32> {
        let ranges = class.checked_sub(self.mentioned.len()).map_or(&[][..], |gap| &self.gaps[gap]);
        let from = move |low: u32, high: u32| {
            ranges.iter().flat_map(move |range| low.max(*range.start())..=high.min(*range.end()))
        };
        self.mentioned
            .get(class)
            .copied()
            .into_iter()
            .chain(from(0x61, 0x7e))
            .chain(from(0x20, 0x60))
            .chain(from(0x7f, LAST_POINT))
            .chain(from(0, 0x1f))
    }

    pub(crate) fn name(&self, class: usize) -> String {
        if let Some(&point) = self.mentioned.get(class) {
            return match char::from_u32(point) {
                Some(character) if !character.is_control() => character.into(),
                _ => escaped(point),
            };
        }
        match &self.gaps[class - self.mentioned.len()][..] {
            [range] if self.gaps.len() > 1 => {
                format!("[{}-{}]", escaped(*range.start()), escaped(*range.end()))
            }
            _ => "other".into(),
        }
    }
}
