//! Cyrillic and Greek letters that look like a Latin terminal of the same file.

use super::survey::{Role, Survey};
use super::{Site, Sites};
use crate::Sort;
use crate::name::canonical;

/// Each looks like the letter at its place in [`LATIN`]. `α` is well known beside `a`.
const FOREIGN: &str = "\u{430}\u{441}\u{501}\u{435}\u{4bb}\u{456}\u{458}\u{43a}\u{4cf}\u{43e}\
                       \u{440}\u{51b}\u{455}\u{51d}\u{445}\u{443}\
                       \u{3f2}\u{3b9}\u{3f3}\u{3ba}\u{3bf}\u{3c1}\u{3c5}\u{3bd}\u{3c7}";
const LATIN: &str = "acdehijklo\
                     pqswxy\
                     cijkopuvx";

pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    for symbol in survey.symbols().filter(|it| it.role == Role::Bare && !it.text.is_ascii()) {
        let Some(foreign) = symbol.text.chars().find(|&c| latin(c).is_some()) else { continue };
        let twin: String = symbol.text.chars().map(|c| latin(c).unwrap_or(c)).collect();
        if survey.lowering.find(Sort::Letter, &canonical(&twin)).is_none() {
            continue;
        }
        let script = if foreign < '\u{400}' { "Greek" } else { "Cyrillic" };
        let reading = format!(
            "`{}` has the {script} letter U+{:04X}, so it is not the terminal `{twin}`",
            symbol.text,
            u32::from(foreign)
        );
        let advice = "letters of different scripts are different terminals";
        let site = Site { reading, ..Site::of_letters(survey.text, &[symbol.span], advice) };
        sites.add(site.or_else("Write the Latin letter", twin));
    }
}

fn latin(letter: char) -> Option<char> {
    FOREIGN.chars().zip(LATIN.chars()).find(|pair| pair.0 == letter).map(|pair| pair.1)
}
