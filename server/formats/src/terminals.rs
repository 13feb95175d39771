//! The terminals of a file, and the names by which they are shown.

use std::hash::{BuildHasher, Hash};

use indexmap::IndexMap;
use parikh_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::{Remark, RemarkKind, Terminal, Texts};

/// How a terminal is written. A token `x` and a literal `'x'` are two terminals.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Writing {
    Token,
    Literal,
    /// Bison's `"x"`, which is not its `'x'`.
    String,
    /// One character by its code, which Unicode would normalise to something else.
    Code,
    /// The end of the input, which is in no word.
    End,
}

impl Writing {
    pub(crate) fn of_character(character: char) -> Self {
        if [character].into_iter().nfc().eq([character]) { Self::Literal } else { Self::Code }
    }
}

/// What a terminal matches, beside the texts that a claim knows it by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Matching {
    JustThose,
    ThoseInAnyCase,
    /// The texts only describe it, as an alias does.
    Others,
}

/// The [`Terminal::pattern`] of a text in any case, in all formats.
pub(crate) fn in_any_case(text: &str) -> String {
    format!("any case of {}", text.to_ascii_lowercase())
}

/// See [`Terminal::fingerprint`].
pub(crate) fn fingerprint(definition: impl Hash) -> u64 {
    FxBuildHasher.hash_one(definition)
}

pub(crate) struct Met {
    /// Where it is first met.
    pub(crate) span: Span,
    /// Nothing until something is said of them.
    pub(crate) texts: Option<Texts>,
    pub(crate) matching: Matching,
    /// All that is known before the names are given.
    pub(crate) terminal: Terminal,
}

pub(crate) type Terminals = IndexMap<(Writing, String), Met, FxBuildHasher>;

/// Tokens keep their names. A literal is called by its text, unless a claim would take that for
/// another terminal too. Then it gets single quotes around it, and a remark.
pub(crate) fn named(met: &Terminals, is_used: &[bool], remarks: &mut Vec<Remark>) -> Vec<Terminal> {
    let mut terminals = Vec::new();
    let mut answering: FxHashMap<String, usize> = FxHashMap::default();
    for (((writing, _), met), &is_used) in met.iter().zip(is_used) {
        let mut texts = met.texts.clone().unwrap_or_default();
        let mut terminal = Terminal { is_used, ..met.terminal.clone() };
        match (texts.listed.first().filter(|_| texts.is_one()), met.matching) {
            (None, _) | (_, Matching::Others) => {}
            (Some(text), Matching::ThoseInAnyCase)
                if text.to_lowercase() != text.to_uppercase() =>
            {
                terminal.pattern = Some(in_any_case(text));
            }
            (Some(text), _) => terminal.text = Some(text.clone()),
        }
        for text in &mut texts.listed {
            *text = name_of(*writing, text);
            *answering.entry(text.clone()).or_default() += usize::from(is_used);
        }
        terminals.push(Terminal { texts, ..terminal });
    }
    let mut order = Vec::from_iter(met.iter().enumerate());
    order.sort_by_key(|(at, ((writing, _), _))| (!is_used[*at], *writing));
    let mut taken = FxHashSet::default();
    for (at, ((writing, text), met)) in order.into_iter().filter(|it| it.1.0.0 != Writing::End) {
        let plain = match writing {
            Writing::Token => printable(text),
            _ => name_of(*writing, text),
        };
        let is_shared = *writing != Writing::Token && answering.get(&plain) > Some(&1);
        let mut name = if is_shared { format!("'{plain}'") } else { plain.clone() };
        while !taken.insert(name.clone()) {
            name = format!("'{name}'");
        }
        if name != plain && is_used[at] {
            let message = format!("another terminal answers to `{plain}`, so this is `{name}`");
            remarks.push(Remark::new(RemarkKind::Choice, met.span, message));
        }
        terminals[at].name = name;
    }
    terminals
}

/// The name of a text, which [`text_of`] reads back. Two texts share it only if Unicode calls them
/// equivalent.
fn name_of(writing: Writing, text: &str) -> String {
    if writing == Writing::Code {
        return text.escape_unicode().collect();
    }
    let (normal, mut name) = (String::from_iter(text.nfc()), String::new());
    for (at, c) in normal.char_indices() {
        let needs_code = match c {
            '\\' => escape(&normal[at..]).is_some(),
            _ => c.is_ascii_control() && starts_with_letter(&normal[at + 1..]),
        };
        name += &if needs_code { c.escape_unicode().collect() } else { printable(&c.to_string()) };
    }
    name
}

/// The name of the literal that a claim means, in whatever way it writes the escapes.
pub fn literal_name(written: &str) -> String {
    let text = text_of(written);
    name_of(text.parse().map_or(Writing::Literal, Writing::of_character), &text)
}

fn starts_with_letter(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
}

/// The character that an escape at the start stands for, and what follows. Before a letter, `\t` and
/// its like are none, so `\times` is just that.
fn escape(name: &str) -> Option<(char, &str)> {
    if let Some(inside) = name.strip_prefix("\\u{") {
        let rest = inside.trim_start_matches(|c: char| c.is_ascii_hexdigit());
        let code = u32::from_str_radix(&inside[..inside.len() - rest.len()], 16).ok()?;
        return char::from_u32(code).zip(rest.strip_prefix('}'));
    }
    let short = [("\\0", '\0'), ("\\t", '\t'), ("\\n", '\n'), ("\\r", '\r')];
    let found = short.iter().find_map(|&(written, c)| Some((c, name.strip_prefix(written)?)));
    found.filter(|(_, rest)| !starts_with_letter(rest))
}

/// The text that the name of a literal stands for.
pub fn text_of(mut name: &str) -> String {
    let mut text = String::new();
    while let Some(first) = name.chars().next() {
        let (c, rest) = escape(name).unwrap_or((first, &name[first.len_utf8()..]));
        text.push(c);
        name = rest;
    }
    text
}

/// The character that a terminal with this name is, if it is one.
pub(crate) fn character_of(name: &str) -> Option<char> {
    text_of(name).parse().ok()
}

/// A name that fits on a line and in a string of a claim.
pub(crate) fn printable(text: &str) -> String {
    let mut name = String::new();
    for c in text.nfc() {
        match c {
            '\0' => name += "\\0",
            '\u{fffd}' | '\u{feff}' | '\u{2028}' | '\u{2029}' => name.extend(c.escape_unicode()),
            _ if c.is_control() => name.extend(c.escape_default()),
            _ => name.push(c),
        }
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_short_text_is_read_back_from_its_name() {
        const PARTS: [&str; 10] = ["\\", "n", "t", "\n", "\0", "\u{1b}", "u{", "5c", "}", "é"];
        for number in 0..100_000 {
            let text = String::from_iter(
                number.to_string().bytes().map(|digit| PARTS[usize::from(digit - b'0')]),
            );
            assert_eq!(text_of(&name_of(Writing::Literal, &text)), text);
        }
    }
}
