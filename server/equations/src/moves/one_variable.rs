//! Equations in one variable.
//!
//! Once equal ends are cancelled, one side begins with `X` and the other with letters `u`, so `X`
//! is a prefix of `uuu…` and its length decides it. If one side has more occurrences of `X`, only
//! one length is possible. Otherwise the `i`-th occurrences on the two sides overlap in all but at
//! most `N` letters, the number written in the equation. A stretch of `|u|` letters can be doubled
//! or dropped in all these overlaps at once, so beyond `N + |u|` only the length modulo `|u|`
//! matters.

use parikh_automata::{Balance, Dfa, MAX_STATES};
use parikh_core::{Budget, Exhausted};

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
    let [left, right] = equation.0.each_ref().map(|side| letters_at_start(side));
    let period = if left.len() > right.len() { left } else { right };
    let repeats_from = equation.symbols().filter_map(Symbol::letter).count() + period.len();
    let Balance { surplus, letters: lacking } = equation.balance();
    let lengths = match surplus.leading() {
        Some((_, times)) => match lacking.total().abs().div_floor(&times.abs()).to_usize() {
            Some(length) => length..length + 1,
            None => return Ok(Values::None),
        },
        None if repeats_from + period.len() >= MAX_STATES => return Ok(Values::TooLong),
        None => 0..repeats_from + period.len(),
    };
    let mut good = Vec::new();
    for length in lengths.clone() {
        if solves(equation, period, length, budget)? {
            good.push(length);
        }
    }
    match good[..] {
        [] => return Ok(Values::None),
        [length] if lengths.len() == 1 || length < repeats_from => {
            return Ok(Values::One(prefix(period, length).collect()));
        }
        _ => {}
    }
    // A state is the length read, as long as that is a prefix.
    let step = |state: &Option<usize>, letter: usize| {
        let length = (*state)?;
        if period[length % period.len()] != Symbol::Letter(letter as u16) {
            return None;
        }
        Some(if length + 1 == lengths.end { repeats_from } else { length + 1 })
    };
    let accepts =
        |state: &Option<usize>| state.is_some_and(|length| good.binary_search(&length).is_ok());
    Ok(Values::Many(Dfa::explore(letters, Some(0), step, accepts, budget)?))
}

fn letters_at_start(side: &[Symbol]) -> &[Symbol] {
    side.split(|symbol| symbol.variable().is_some()).next().unwrap_or_default()
}

/// The first `length` letters of `period` written again and again.
fn prefix(period: &[Symbol], length: usize) -> impl Iterator<Item = Symbol> {
    period.iter().copied().cycle().take(length)
}

/// Whether that prefix is a solution.
fn solves(
    equation: &Equation,
    period: &[Symbol],
    length: usize,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let [left, right] = equation.0.each_ref().map(|side| {
        side.iter().flat_map(move |symbol| match symbol {
            Symbol::Letter(_) => prefix(std::slice::from_ref(symbol), 1),
            Symbol::Variable(_) => prefix(period, length),
        })
    });
    let mut compared = 0;
    let equal = left.inspect(|_| compared += 1).eq(right);
    budget.spend(2 * compared + 1)?;
    Ok(equal)
}
