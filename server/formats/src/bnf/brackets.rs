//! How to tell a class of characters from other brackets.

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
