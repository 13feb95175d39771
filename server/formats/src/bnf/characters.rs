//! Sets of characters, and how to tell a class from other brackets.

pub(super) const END: u32 = char::MAX as u32 + 1;
const SURROGATES: (u32, u32) = (0xD800, 0xE000);

/// Ranges of codes, each without its end. They are in order, and do not touch.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Characters(pub(super) Vec<(u32, u32)>);

impl Characters {
    pub(super) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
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

    pub(super) fn range(first: char, last: char) -> Self {
        Self(vec![(first.into(), u32::from(last) + 1)])
    }

    /// The other characters. It never has surrogates, which are none.
    pub(super) fn complement(&self) -> Self {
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

    pub(super) fn without(&self, ranges: &[(u32, u32)]) -> Self {
        Self::new([&self.complement().0, ranges].concat()).complement()
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|(first, end)| (end - first) as usize).sum()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(first, end)| first..end).filter_map(char::from_u32)
    }
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether the inside of brackets has ranges such as `a-z`, and no other letter. A string or a name
/// that has a hyphen is none.
pub(super) fn has_ranges(inside: &str) -> bool {
    let mut rest = inside.as_bytes();
    let mut has_range = false;
    while let [first, after @ ..] = rest {
        rest = match after {
            [b'-', last, after @ ..]
                if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() =>
            {
                has_range = true;
                after
            }
            _ if first.is_ascii_alphanumeric() => return false,
            _ => after,
        };
    }
    let is_spaced = inside.starts_with(' ') && inside.ends_with(' ');
    let is_enclosed = inside.starts_with(['"', '\'', '<']) && inside.ends_with(['"', '\'', '>']);
    has_range && !(is_spaced || is_enclosed || inside.starts_with('[') || inside.contains('|'))
}

/// Whether brackets in EBNF can only be a class. `after` is the rest of their line.
pub(super) fn cannot_be_option(inside: &str, after: &str) -> bool {
    let trimmed = inside.trim_start_matches([' ', '(', '[', '{']);
    if let Some(quote) = trimmed.chars().next().filter(|c| "\"'`".contains(*c)) {
        // The `]` may be in the string, but then the string soon ends.
        let soon = after.chars().take_while(|c| !c.is_whitespace()).take(3).any(|c| c == quote);
        return !trimmed[1..].contains(quote) && !soon;
    }
    let unquoted = inside.split(['"', '\'', '`', '?']).next().unwrap_or_default();
    inside.starts_with('^')
        || has_ranges(inside)
        || unquoted.contains('\\')
        || unquoted.contains("#x") && !inside.contains(' ')
        || !trimmed.is_empty() && !inside.contains(|c| is_in_word(c) || "“‘\"'".contains(c))
}

/// Whether a class names a character twice, as the brackets of `["a"]` and `[ x ]` would.
pub(super) fn repeats_a_character(class: &str) -> bool {
    let Some(inside) = class.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return false;
    };
    let mut characters = Vec::from_iter(inside.chars());
    characters.sort_unstable();
    characters.windows(2).any(|pair| pair[0] == pair[1] && pair[0] != '-')
        && !cannot_be_option(inside, "")
        && !inside.contains("#x")
}
