//! Equations in one variable.
//!
//! Once equal ends are cancelled, one side begins with `X` and the other with letters `u`, so `X` is a prefix of `uuu…`
//! and its length decides it. If one side has more occurrences of `X`, only one length is possible. Otherwise the `i`-th
//! occurrences on the two sides overlap in all but at most `N` letters, the number written in the equation. A stretch of
//! `|u|` letters can be doubled or dropped in all these overlaps at once, so beyond `N + |u|` only the length modulo
//! `|u|` matters.

use parikh_automata::{Dfa, MAX_STATES};
use parikh_sets::{Budget, Exhausted};

use crate::{Equation, Symbol};

/// The values of the variable.
pub(crate) enum Values {
    None,
    One(Vec<Symbol>),
    Many(Dfa),
    /// Their automaton would pass the limit on states.
    TooLong,
}

/// Solves an equation whose ends are cancelled and do not clash, and whose lengths can agree.
pub(crate) fn solve(
    equation: &Equation,
    letters: usize,
    budget: &Budget,
) -> Result<Values, Exhausted> {
    let starts = equation
        .0
        .iter()
        .map(|side| side.split(|symbol| symbol.variable().is_some()).next().unwrap_or_default());
    let period = starts.max_by_key(|start| start.len()).unwrap_or_default();
    let prefix = |length: usize| period.iter().copied().cycle().take(length);
    let solves = |length: usize| -> Result<bool, Exhausted> {
        let [left, right] = equation.0.each_ref().map(|side| {
            side.iter().flat_map(move |symbol| {
                symbol
                    .letter()
                    .map(Symbol::Letter)
                    .into_iter()
                    .chain(prefix(symbol.variable().map_or(0, |_| length)))
            })
        });
        let mut compared = 0;
        let equal = left.inspect(|_| compared += 1).eq(right);
        budget.spend(2 * compared + 1).map(|()| equal)
    };
    let (surplus, lacking) = equation.balance();
    let repeats_from = equation.symbols().filter_map(Symbol::letter).count() + period.len();
    let lengths = match surplus.leading() {
        Some((_, times)) => lacking
            .total()
            .abs()
            .div_floor(&times.abs())
            .to_usize()
            .map_or(0..0, |length| length..length + 1),
        None if repeats_from + period.len() >= MAX_STATES => return Ok(Values::TooLong),
        None => 0..repeats_from + period.len(),
    };
    let mut good = Vec::new();
    for length in lengths.clone() {
        good.extend(solves(length)?.then_some(length));
    }
    Ok(match good[..] {
        [] => Values::None,
        [length] if lengths.len() == 1 || length < repeats_from => {
            Values::One(prefix(length).collect())
        }
        _ => {
            let step = |length: &Option<usize>, letter: usize| {
                let length = length.filter(|length| {
                    period[length % period.len()] == Symbol::Letter(letter as u16)
                })?;
                Some(if length + 1 == lengths.end { repeats_from } else { length + 1 })
            };
            let accepts = |length: &Option<usize>| {
                length.is_some_and(|length| good.binary_search(&length).is_ok())
            };
            Values::Many(Dfa::explore(letters, Some(0), step, accepts, budget)?)
        }
    })
}
