//! The words and signs that join facts and formulas.

/// From loosest to tightest.
pub(super) const CONNECTIVES: [&[&str]; 4] =
    [&["iff", "↔", "⇔"], &["implies", "⇒"], &["or", "∨"], &["and", "∧"]];

pub(super) const NEGATIONS: &[&str] = &["not", "¬"];
pub(super) const MEMBERSHIPS: &[&str] = &["in", "∈", "∉"];

pub(super) fn is_among(token: &str, words: &[&str]) -> bool {
    words.iter().any(|word| token.eq_ignore_ascii_case(word))
}

pub(super) fn joins_facts(token: &str) -> bool {
    CONNECTIVES.iter().any(|level| is_among(token, level))
}

/// Whether `name` is a keyword where it stands alone in a claim, so that a letter needs quotes.
pub fn is_claim_keyword(name: &str) -> bool {
    joins_facts(name)
        || is_among(name, NEGATIONS)
        || is_among(name, MEMBERSHIPS)
        || is_among(name, &["assert"])
}
