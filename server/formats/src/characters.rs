//! Sets of characters.

pub(crate) const END: u32 = char::MAX as u32 + 1;
const SURROGATES: (u32, u32) = (0xD800, 0xE000);

/// A set of characters, as ranges of codes, each without its end. They are in order, and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Characters(pub(crate) Vec<(u32, u32)>);

impl Characters {
    pub(crate) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1;
            if touches {
                earlier.1 = earlier.1.max(later.1);
            }
            touches
        });
        Self(ranges)
    }

    /// Just this one.
    pub fn one(character: char) -> Self {
        Self::range(character, character)
    }

    pub(crate) fn range(first: char, last: char) -> Self {
        Self(vec![(first.into(), u32::from(last) + 1)])
    }

    /// The other characters. It never has surrogates, which are none.
    pub(crate) fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut next = 0;
        for (first, end) in Self::new([&self.0[..], &[SURROGATES, (END, END)]].concat()).0 {
            if next < first {
                gaps.push((next, first));
            }
            next = end;
        }
        Self(gaps)
    }

    pub(crate) fn without(&self, ranges: &[(u32, u32)]) -> Self {
        Self::new([&self.complement().0, ranges].concat()).complement()
    }

    pub(crate) fn contains(&self, character: char) -> bool {
        let code = u32::from(character);
        self.0.get(self.0.partition_point(|range| range.1 <= code)).is_some_and(|it| it.0 <= code)
    }

    pub(crate) fn size(&self) -> usize {
        self.0.iter().map(|(first, end)| (end - first) as usize).sum()
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(first, end)| first..end).filter_map(char::from_u32)
    }

    /// A class for them in the notation of the W3C, where it has one reading.
    pub(crate) fn spelled(&self) -> String {
        let is_negated = self.size() > END as usize / 2;
        let listed = if is_negated { &self.complement() } else { self };
        let spell = |&(first, end): &(u32, u32)| match end - 1 {
            last if last == first => format!("#x{first:X}"),
            last => format!("#x{first:X}-#x{last:X}"),
        };
        format!(
            "[{}{}]",
            if is_negated { "^" } else { "" },
            String::from_iter(listed.0.iter().map(spell))
        )
    }
}
