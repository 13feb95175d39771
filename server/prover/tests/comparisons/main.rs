//! Comparisons of grammars, and their parts, held against the definitions.

mod grammars;
mod parts;
mod verdicts;

/// So many seeded cases, unless `PARIKH_CASES` asks for another number.
fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PARIKH_CASES").map_or(usual, |count| count.parse().unwrap())
}
