//! Hilbert bases by Pottier's completion, one constraint at a time.
//!
//! An element is a list of *natural* entries, which say how it was made, followed by *signed*
//! entries that are linear in them. To cut the monoid with `signed entry ≥ 0`, add up elements of
//! opposite sign, smallest sums first, and keep a sum unless a kept element lies below it with a
//! conforming sign. Every member is then a sum of kept elements without cancellation. No kept
//! element lies below a later one, so by Dickson's lemma the completion stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use parikh_core::{Budget, Exhausted, Int, Vector};

/// The natural entries, then the signed ones.
pub(crate) type Element = Vec<Int>;

/// What is demanded of the signed entries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    Zero,
    NotNegative,
}

/// Generators of the members of the monoid that meet `demand` and pass `wanted`. The generators
/// given must be the unit vectors in their natural entries, and `wanted` must hold for whatever has
/// fewer of each than something wanted.
pub(crate) fn restrict(
    mut generators: Vec<Element>,
    naturals: usize,
    demand: Demand,
    wanted: &dyn Fn(&[Int]) -> bool,
    budget: &Budget,
) -> Result<Vec<Element>, Exhausted> {
    let mut open: Vec<usize> = (naturals..generators.first().map_or(0, Vec::len)).collect();
    let mut ordered: Vec<usize> = (0..naturals).collect();
    generators.retain(|generator| wanted(generator));
    // The cheapest constraint goes first: it thins out the generators for the others.
    while let Some(next) = (0..open.len()).min_by_key(|&at| effort(&generators, open[at])) {
        let entry = open.swap_remove(next);
        generators = complete(generators, naturals, &ordered, entry, wanted, budget)?;
        generators.retain(|g| {
            g[entry].is_zero() || (demand == Demand::NotNegative && g[entry].is_positive())
        });
        if demand == Demand::NotNegative {
            ordered.push(entry);
        }
    }
    Ok(generators)
}

fn effort(generators: &[Element], entry: usize) -> Int {
    let mass = |sign: fn(&Int) -> bool| {
        generators.iter().map(|g| &g[entry]).filter(|v| sign(v)).map(Int::abs).sum::<Int>()
    };
    mass(Int::is_positive) * mass(Int::is_negative)
}

struct Kept {
    element: Element,
    degree: Int,
    /// A filter for comparisons: a bit for each ordered entry that is not 0.
    support: u64,
}

/// What an element in the queue is made of. Among equal degrees, the order is that of the fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    degree: Int,
    first: usize,
    /// Two kept elements, or just the generator `first` if this is [`GENERATOR`].
    second: usize,
}

const GENERATOR: usize = usize::MAX;

/// Elements of which each member of the monoid is a sum without cancellation in `entry`.
fn complete(
    generators: Vec<Element>,
    naturals: usize,
    ordered: &[usize],
    entry: usize,
    wanted: &dyn Fn(&[Int]) -> bool,
    budget: &Budget,
) -> Result<Vec<Element>, Exhausted> {
    let mut queue = BinaryHeap::new();
    for (first, generator) in generators.iter().enumerate() {
        let degree = generator[..naturals].iter().cloned().sum();
        queue.push(Reverse(Pending { degree, first, second: GENERATOR }));
    }
    let mut kept: Vec<Kept> = Vec::new();
    while let Some(Reverse(Pending { degree, first, second })) = queue.pop() {
        let element: Element = if second == GENERATOR {
            generators[first].clone()
        } else {
            kept[first].element.iter().zip(&kept[second].element).map(|(a, b)| a + b).collect()
        };
        budget.spend(element.len() + kept.len() / 4)?;
        let support = ordered
            .iter()
            .filter(|&&i| !element[i].is_zero())
            .fold(0, |bits, i| bits | 1 << (i % 64));
        let value = &element[entry];
        let range =
            if value.is_negative() { value.clone()..=Int::ZERO } else { Int::ZERO..=value.clone() };
        let reduces = |old: &Kept| {
            old.support & !support == 0
                && range.contains(&old.element[entry])
                && ordered.iter().all(|&i| old.element[i] <= element[i])
        };
        if !wanted(&element) || kept.iter().any(reduces) {
            continue;
        }
        for (first, old) in kept.iter().enumerate() {
            if (&old.element[entry] * value).is_negative() {
                let degree = &old.degree + &degree;
                queue.push(Reverse(Pending { degree, first, second: kept.len() }));
            }
        }
        budget.spend(kept.len())?;
        kept.push(Kept { element, degree, support });
    }
    Ok(kept.into_iter().map(|kept| kept.element).collect())
}

/// The solutions of linear equations in natural numbers: one of `least`, plus any sum of `basis`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NaturalSolutions {
    /// The minimal solutions.
    pub least: Vec<Vector>,
    /// The Hilbert basis: the minimal solutions other than 0 when every right side is 0.
    pub basis: Vec<Vector>,
}

/// Solves `form · x = value` for all `(form, value)`, in `unknowns` natural numbers. Any further
/// unknowns that a form has are taken to be 0.
///
/// ```
/// use parikh_core::{Budget, Int, Vector};
/// use parikh_sets::natural_solutions;
///
/// let found = natural_solutions(&[(Vector::dense([2, -3]), Int::ONE)], 2, &Budget::unlimited())?;
/// assert_eq!(found.least, [Vector::dense([2, 1])]);
/// assert_eq!(found.basis, [Vector::dense([3, 2])]);
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
pub fn natural_solutions(
    equations: &[(Vector, Int)],
    unknowns: usize,
    budget: &Budget,
) -> Result<NaturalSolutions, Exhausted> {
    budget.spend((unknowns + 1) * (unknowns + equations.len()))?;
    // A last unknown, used at most once, carries the right sides.
    let generator = |i: usize| {
        let column =
            equations.iter().map(|(form, value)| if i == unknowns { -value } else { form.get(i) });
        Vector::unit(i).to_dense(unknowns + 1).into_iter().chain(column).collect()
    };
    let once = |element: &[Int]| element[unknowns] <= Int::ONE;
    let mut solutions = NaturalSolutions::default();
    let generators = (0..=unknowns).map(generator).collect();
    for element in restrict(generators, unknowns + 1, Demand::Zero, &once, budget)? {
        let list =
            if element[unknowns].is_zero() { &mut solutions.basis } else { &mut solutions.least };
        list.push(Vector::dense(element.into_iter().take(unknowns)));
    }
    Ok(solutions)
}
