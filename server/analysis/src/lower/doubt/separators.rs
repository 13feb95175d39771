//! Other ways to separate alternatives: `/`, `+`, `∪`, the word `or`, and bars that are not `|`.

use std::ops::Range;

use super::survey::{Role, Survey, Symbol, spans};
use super::{Site, Sites};

const BARS: [&str; 5] = ["∣", "│", "｜", "¦", "ǀ"];

pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    let is_arithmetical = survey.is_arithmetical();
    for symbols in survey.alternatives() {
        let mut add = |letters: &[Symbol]| {
            let advice = "alternatives are separated by `|`";
            sites
                .add(Site::of_word(survey.text, &spans(letters), advice).or_else("Write `|`", "|"));
        };
        for bar in symbols.chunks(1).filter(|bar| bar[0].is_any(&BARS)) {
            add(bar);
        }
        for separator in ["/", "or", "+", "∪"] {
            let places = places(survey, symbols, separator);
            if separates(survey, symbols, separator, &places, is_arithmetical) {
                places.into_iter().for_each(|place| add(&symbols[place]));
            }
        }
    }
}

/// Where the separator stands between two other symbols.
fn places(survey: &Survey, symbols: &[Symbol], separator: &str) -> Vec<Range<usize>> {
    let width = separator.chars().count();
    let is_here = |&at: &usize| {
        symbols[at..at + width].iter().all(|symbol| symbol.role == Role::Bare)
            && symbols[at].token.of(survey.text) == separator
            && symbols[at].token == symbols[at].span.to(symbols[at + width - 1].span)
    };
    (1..symbols.len().saturating_sub(width)).filter(is_here).map(|at| at..at + width).collect()
}

/// An operator of the language, as in `T -> T / F`, has one symbol on each side.
fn separates(
    survey: &Survey,
    symbols: &[Symbol],
    separator: &str,
    places: &[Range<usize>],
    is_arithmetical: bool,
) -> bool {
    let (Some(first), Some(last)) = (places.first(), places.last()) else { return false };
    let beside = |place: &Range<usize>| [&symbols[place.start - 1], &symbols[place.end]];
    let mut neighbours = places.iter().flat_map(beside);
    if neighbours.clone().any(|symbol| symbol.role == Role::EmptyWord) {
        return true;
    }
    let (left, right) = (&symbols[..first.start], &symbols[last.end..]);
    let is_enclosed =
        left[0].is("(") && right[right.len() - 1].is(")") && left.len() == 2 && right.len() == 2;
    if is_enclosed || neighbours.any(|symbol| symbol.is_any(&["<", ">"])) {
        return false;
    }
    if let ([left], [right], 1) = (left, right, places.len()) {
        let is_operator =
            left.role == Role::Head || right.role == Role::Head || left.text == right.text;
        return !is_operator
            && !is_arithmetical
            && !survey.has_bars
            && matches!(separator, "/" | "or");
    }
    let is_spaced = !symbols[first.start - 1].touches(&symbols[first.start]);
    // A run such as `aSb` is a whole right side.
    let has_run = symbols.windows(2).any(|pair| {
        pair[0].token == pair[1].token && pair[0].is_nonterminal() != pair[1].is_nonterminal()
    });
    match separator {
        "/" | "or" if survey.has_bars => has_run && !is_arithmetical,
        "/" | "or" => true,
        _ => has_run && is_spaced && !survey.has_bars && !is_arithmetical,
    }
}
