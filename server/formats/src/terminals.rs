//! The terminals of a file, and the names by which they are shown.

use indexmap::IndexMap;
use parikh_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::{Characters, Remark, RemarkKind, Terminal, Texts};

/// How a terminal is written. A token `x` and a literal `'x'` are two terminals.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Writing {
    Token,
    Literal,
    /// Bison's `"x"`, which is not its `'x'`.
    String,
    /// The end of the input, which is in no word.
    End,
}

pub(crate) struct Met {
    /// Where it is first met.
    pub(crate) span: Span,
    pub(crate) declaration: Option<Span>,
    /// Nothing until something is said of them.
    pub(crate) texts: Option<Texts>,
    pub(crate) pattern: Option<String>,
    pub(crate) characters: Option<Characters>,
    pub(crate) fingerprint: Option<u64>,
}

pub(crate) type Terminals = IndexMap<(Writing, String), Met, FxBuildHasher>;

/// Tokens keep their names. A literal is called by its text, unless a claim would take that for
/// another terminal too. Then it gets single quotes around it, and a remark.
pub(crate) fn named(met: &Terminals, is_used: &[bool], remarks: &mut Vec<Remark>) -> Vec<Terminal> {
    let mut terminals = Vec::new();
    let mut answering: FxHashMap<String, usize> = FxHashMap::default();
    for (((writing, _), met), &is_used) in met.iter().zip(is_used) {
        let mut texts = met.texts.clone().unwrap_or_default();
        for text in &mut texts.listed {
            *text = literal_name(text);
            *answering.entry(text.clone()).or_default() += usize::from(is_used);
        }
        let (is_token, declaration) = (*writing == Writing::Token, met.declaration);
        terminals.push(Terminal {
            name: String::new(),
            is_token,
            is_used,
            texts,
            declaration,
            pattern: met.pattern.clone(),
            characters: met.characters.clone(),
            fingerprint: met.fingerprint,
        });
    }
    let mut order = Vec::from_iter(met.iter().enumerate());
    order.sort_by_key(|(at, ((writing, _), _))| (!is_used[*at], *writing));
    let mut taken = FxHashSet::default();
    for (at, ((writing, text), met)) in order.into_iter().filter(|it| it.1.0.0 != Writing::End) {
        let is_text =
            *writing != Writing::Token && met.pattern.is_none() && met.characters.is_none();
        let plain = if is_text { literal_name(text) } else { printable(text) };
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

/// The name of a text. One that spells just escapes, such as a backslash and `n`, must not have the
/// name of what they stand for.
fn literal_name(text: &str) -> String {
    let is_escape = |rest: &str| {
        let escape = format!("\\{rest}");
        character_of(&escape).is_some_and(|c| c != '\\' && printable(&c.to_string()) == escape)
    };
    match text.strip_prefix('\\') {
        Some(rest) if rest.split('\\').all(is_escape) => text.replace('\\', "\\u{5c}"),
        _ => printable(text),
    }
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

/// The name of the terminal that is just this code. No other code has it, even if Unicode calls the
/// two equivalent.
pub(crate) fn character_name(character: char) -> String {
    let is_normal = std::iter::once(character).nfc().eq([character]);
    if is_normal { character.into() } else { character.escape_unicode().collect() }
}

/// The character that a terminal with this name is, if it is one.
pub fn character_of(name: &str) -> Option<char> {
    match name {
        "\\0" => Some('\0'),
        "\\t" => Some('\t'),
        "\\n" => Some('\n'),
        "\\r" => Some('\r'),
        _ => match name.strip_prefix("\\u{").and_then(|rest| rest.strip_suffix('}')) {
            Some(code) => char::from_u32(u32::from_str_radix(code, 16).ok()?),
            None => name.parse().ok(),
        },
    }
}
