//! Words such as `if` and `then`, which a compact file splits into letters.

use parikh_syntax::Kind;
use rustc_hash::FxHashSet;

use super::survey::{Role, Survey, Symbol, spans};
use super::{Site, Sites};
use crate::name::in_quotes;

const ADVICE: &str = "a terminal of several letters is quoted or declared";

/// It takes one word that spaces set off from other symbols. `F -> (E) | id` alone is quiet.
pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    if !survey.is_compact {
        return;
    }
    let mut runs = Vec::new();
    // The letters that stand alone or in a run such as `aSb`, and so are meant one by one.
    let mut letters = FxHashSet::default();
    for symbols in survey.alternatives() {
        for run in symbols.chunk_by(|left, right| left.token == right.token) {
            if run.len() > 1 && run.iter().all(is_small_letter) {
                runs.push((run, run.len() < symbols.len()));
            } else {
                letters.extend(run.iter().map(|symbol| symbol.text));
            }
        }
    }
    runs.retain(|(run, _)| {
        !sites.covers(run[0].token)
            && is_word(run[0].token.of(survey.text))
            && !run.iter().all(|letter| letters.contains(letter.text))
    });
    if !runs.iter().any(|&(run, has_company)| has_company && is_spaced(survey, &run[0])) {
        return;
    }
    // `|w|_if` has an error of its own, whose fix declares the terminals.
    let counted = counted_names(survey);
    if runs.iter().any(|(run, _)| counted.contains(run[0].token.of(survey.text))) {
        return;
    }
    for (run, _) in runs {
        let word = in_quotes(run[0].token.of(survey.text));
        let site = Site::of_word(survey.text, &spans(run), ADVICE);
        sites.add(site.or_else("Make each word one terminal", word));
    }
}

fn counted_names<'a>(survey: &Survey<'_, 'a>) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for assertion in survey.lowering.sound(Kind::Assertion) {
        assertion.walk(&mut |parent, token| {
            if parent.kind() == Kind::Count {
                names.insert(token.text);
            }
        });
    }
    names
}

fn is_small_letter(symbol: &Symbol) -> bool {
    symbol.role == Role::Bare && matches!(symbol.text.as_bytes(), [b'a'..=b'z'])
}

/// Textbooks take their letters from the ends of the alphabet or in its order: `abba`, `xy`, `efg`.
fn is_word(run: &str) -> bool {
    let is_from_ends = run.bytes().all(|letter| matches!(letter, b'a'..=b'e' | b'u'..=b'z'));
    let is_in_order = run.as_bytes().windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1);
    run.contains(['a', 'e', 'i', 'o', 'u', 'y']) && !is_from_ends && !is_in_order
}

fn is_spaced(survey: &Survey, symbol: &Symbol) -> bool {
    let (before, after) = (&survey.text[..symbol.token.start], &survey.text[symbol.token.end..]);
    let is_gap = |c: char| c.is_whitespace() || c == '|';
    before.ends_with(is_gap) && after.chars().next().is_none_or(is_gap)
}
