//! Characters beyond ASCII, in rules and in equations. A letter of any script is plain unless it is
//! a styled or raised form of another, or looks like one that means something else here. A sign is
//! plain only if it is listed.

use parikh_syntax::{Span, is_mark};
use unicode_normalization::is_nfkc;

use super::{BAR, Doubt, EMPTY_WORD, Other};
use crate::Sort;
use crate::lower::Lowering;
use crate::name::canonical;

/// The signs of arithmetic and logic, brackets and end markers, which no notation for grammars uses.
const PLAIN_SIGNS: &str = "×÷−±√∧∨¬⊕⊗⊥⊤∀∃□◇↔⇔⇒⊃≡≤≥≠∩⟨⟩⌈⌉⌊⌋⟦⟧⊢⊣▷◁¢£§♯↑↓♠♥♦♣";
const FIRST_EMOJI: char = '\u{1f300}';

const LIKE_EPSILON: &str = "𝜀𝜖𝛆𝜆ɛєЄƐ€∊";
const LIKE_BAR: &str = "∣│｜¦ǀ❘";

/// Cyrillic and Greek letters, each like the one at its place in [`LATIN`].
const LIKE_LATIN: &str = "\u{430}\u{441}\u{501}\u{435}\u{4bb}\u{456}\u{458}\u{43a}\u{4cf}\u{43e}\
                          \u{440}\u{51b}\u{455}\u{51d}\u{445}\u{443}\
                          \u{3f2}\u{3b9}\u{3f3}\u{3ba}\u{3bf}\u{3c1}\u{3c5}\u{3bd}\u{3c7}";
const LATIN: &str = "acdehijklo\
                     pqswxy\
                     cijkopuvx";

const OTHER_SCRIPT: Other =
    Other { meaning: "the Latin letter that looks the same", title: "Write the Latin letter" };
pub(super) const INVERSE: Other = Other::unread("an inverse, which Parikh does not read");
pub(super) const REVERSAL: Other = Other::unread("a reversal, which Parikh does not read");
pub(super) const UNKNOWN: Other = Other::unread("a sign of a notation that Parikh does not read");

/// The doubt about the bare letter at `span`, unless it is ASCII or plain.
pub(super) fn doubt(lowering: &Lowering, span: Span) -> Option<Doubt> {
    let name = canonical(span.of(lowering.text));
    if name.is_ascii() {
        return None;
    }
    let doubt = |other| Doubt::at(lowering.text, &[span], other);
    let twin: String = name.chars().map(latin).collect();
    let is_letter = |c: char| c.is_alphanumeric() || is_mark(c) || "_'".contains(c);
    Some(match &*name {
        _ if LIKE_EPSILON.contains(&*name) => doubt(EMPTY_WORD).written("ε"),
        _ if LIKE_BAR.contains(&*name) => doubt(BAR).written("|"),
        _ if twin != name && lowering.find(Sort::Letter, &twin).is_some() => {
            let foreign = name.chars().find(|&c| latin(c) != c).map_or(0, u32::from);
            let literally = format!("a letter with U+{foreign:04X}");
            Doubt { literally, ..doubt(OTHER_SCRIPT).written(twin) }
        }
        _ if name.chars().all(is_letter) && is_nfkc(&name) => return None,
        _ if PLAIN_SIGNS.contains(&*name)
            || name.starts_with(|c| c >= FIRST_EMOJI) && is_nfkc(&name) =>
        {
            return None;
        }
        "⁻" => doubt(INVERSE),
        _ if name.contains(['ᴿ', 'ʳ', 'ᵀ']) => doubt(REVERSAL),
        _ => doubt(UNKNOWN),
    })
}

fn latin(letter: char) -> char {
    LIKE_LATIN.chars().zip(LATIN.chars()).find(|pair| pair.0 == letter).map_or(letter, |it| it.1)
}

/// The letters from `low` to `high`, if those are the ends of a range of three or more.
pub(super) fn range(low: &str, high: &str) -> Option<Vec<String>> {
    let character = |end: &str| end.trim_matches(['"', '\'']).parse::<char>().ok();
    let all = character(low)?..=character(high)?;
    let is_range = all.clone().nth(2).is_some() && all.clone().all(|c| c.is_ascii_alphanumeric());
    is_range.then(|| all.map(String::from).collect())
}
