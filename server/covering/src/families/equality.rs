//! Decides whether two values are equal for all choices of their parameters.
//!
//! A word parameter is treated as a new letter, since equal words stay equal when a letter is
//! replaced. For an exponent `n` that is in no power and occurs `k` times in all, it is enough to
//! try `0, …, k`. For fix all else, and read each side as a number, with a digit other than 0 for
//! each letter. It is then a sum of multiples of `λⁿ`, where `λ` is 1 or one further constant for each
//! occurrence. The difference of the sides has at most `k + 1` different `λ`, so if it is 0 at `k + 1`
//! neighbouring values, all its coefficients are 0, by Vandermonde's determinant.

use std::collections::BTreeMap;

use parikh_core::{Budget, Exhausted, deep};

use crate::{Instance, Item};

/// It says no where each exponent is inside some power, such as itself.
pub(super) fn are_equal(
    mut left: &[Item],
    mut right: &[Item],
    budget: &Budget,
) -> Result<bool, Exhausted> {
    budget.spend(4 * (Item::size(left)? + Item::size(right)?))?;
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right)
        && a == b
    {
        (left, right) = (after_a, after_b);
    }
    while let ([before_a @ .., a], [before_b @ .., b]) = (left, right)
        && a == b
    {
        (left, right) = (before_a, before_b);
    }
    // How often each exponent occurs, unless it does so inside a power.
    let mut occurrences: BTreeMap<u16, Option<usize>> = BTreeMap::new();
    for side in [left, right] {
        Item::walk(side, &mut |item, depth| {
            if let Item::Power(_, exponent) = item {
                let count = occurrences.entry(*exponent).or_insert(Some(0));
                *count = count.filter(|_| depth == 0).map(|count| count + 1);
            }
        });
    }
    let outermost = occurrences.into_iter().find_map(|(exponent, count)| Some((exponent, count?)));
    let Some((exponent, count)) = outermost else { return Ok(left == right) };
    for value in 0..=count {
        let exponents = [(exponent, vec![Vec::new(); value])].into();
        let instance = Instance { exponents, ..Instance::default() };
        let sides = (instance.of(left, budget)?, instance.of(right, budget)?);
        if !deep(|| are_equal(&sides.0, &sides.1, budget))? {
            return Ok(false);
        }
    }
    Ok(true)
}
