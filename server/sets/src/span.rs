//! The points at which every polynomial of a bounded degree vanishes that vanishes on some others.
//!
//! A point is one of them exactly when its vector of monomials is a rational combination of theirs.
//! The monomials are taken in coordinates of the affine hull, which are often few. A coordinate is
//! added when the hull grows. It is 0 on all earlier points, so nothing has to be worked out again.

pub(crate) mod vanishing;

use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

/// A set that is closed under what polynomials up to a degree can tell.
///
/// ```
/// use parikh_core::{Budget, Vector};
/// use parikh_sets::Span;
///
/// let (mut parabola, budget) = (Span::default(), Budget::unlimited());
/// for n in 0..5 {
///     parabola.insert(&Vector::dense([n, n * n]), 2, &budget)?;
/// }
/// assert!(parabola.contains(&Vector::dense([9, 81]), 2, &budget)?);
/// assert!(!parabola.contains(&Vector::dense([9, 80]), 2, &budget)?);
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
#[derive(Clone, Default)]
pub struct Span {
    origin: Option<Vector>,
    /// Differences to the origin, after Bareiss's elimination by the earlier ones.
    axes: Vec<Vector>,
    /// The monomials of the points in reduced echelon form, by their first entry.
    rows: FxHashMap<usize, Vector>,
    levels: Vec<usize>,
}

/// A point in the coordinates of the axes, and what they leave of it.
struct Located {
    coordinates: Vector,
    rest: Vector,
}

impl Span {
    /// The most monomials. Work grows with their cube, so a larger span would not be finished.
    pub const MOST_MONOMIALS: usize = 20_000;
    /// The highest degree.
    pub const HIGHEST_DEGREE: usize = 64;

    /// How many monomials so many variables have up to a degree, unless they pass a limit.
    pub fn monomials(variables: usize, degree: usize) -> Result<usize, Exhausted> {
        if degree > Self::HIGHEST_DEGREE {
            return Err(Exhausted::Size);
        }
        let mut count = 1;
        for factors in 1..=degree {
            count = count * (variables + factors) / factors;
            if count > Self::MOST_MONOMIALS {
                return Err(Exhausted::Size);
            }
        }
        Ok(count)
    }

    /// For each point that was added, the least degree that tells it from the earlier ones.
    pub fn levels(&self) -> &[usize] {
        &self.levels
    }

    /// Whether the point belongs to it. All calls on one span must give the same degree, from 1 on.
    pub fn contains(
        &self,
        point: &Vector,
        degree: usize,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let Some(origin) = &self.origin else { return Ok(false) };
        let Located { coordinates, rest } = self.locate(point - origin, budget)?;
        Ok(rest.is_zero() && self.remainder(&coordinates, degree, budget)?.is_zero())
    }

    /// Adds a point, and tells whether it is new. After an error, the span is of no further use.
    pub fn insert(
        &mut self,
        point: &Vector,
        degree: usize,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let difference = point - self.origin.get_or_insert_with(|| point.clone());
        let Located { mut coordinates, rest } = self.locate(difference, budget)?;
        if let Some((_, entry)) = rest.leading() {
            coordinates.add_at(self.axes.len(), entry.clone());
            // Later steps divide by the pivot, which must be positive.
            self.axes.push(if entry.is_negative() { rest.times(&Int::from(-1)) } else { rest });
        }
        let new = self.remainder(&coordinates, degree, budget)?;
        let Some((pivot, _)) = new.leading() else { return Ok(false) };
        budget.spend(self.rows.len())?;
        for row in self.rows.values_mut() {
            eliminate(row, pivot, &new, budget)?;
        }
        self.levels.push(pivot / Self::MOST_MONOMIALS);
        self.rows.insert(pivot, new);
        Ok(true)
    }

    fn locate(&self, mut rest: Vector, budget: &Budget) -> Result<Located, Exhausted> {
        let (mut coordinates, mut previous) = (Vec::new(), &Int::ONE);
        for axis in &self.axes {
            let (at, pivot) = axis.leading().expect("no axis is 0");
            let entry = rest.get(at);
            budget.spend(2)?;
            if !entry.is_zero() || pivot != previous {
                budget.spend(2 * (rest.cost() + axis.cost()))?;
                rest = rest.times(pivot).plus_times(&-&entry, axis).div_floor(previous);
            }
            coordinates.push(entry);
            previous = pivot;
        }
        Ok(Located { coordinates: Vector::dense(coordinates), rest })
    }

    /// What the rows leave of the monomials of a point.
    fn remainder(
        &self,
        coordinates: &Vector,
        degree: usize,
        budget: &Budget,
    ) -> Result<Vector, Exhausted> {
        if self.rows.len() == Self::monomials(self.axes.len(), degree)? {
            return Ok(Vector::ZERO);
        }
        let monomials = monomials_at(coordinates, degree, budget)?;
        let mut rest = monomials.clone();
        for (number, _) in monomials.iter() {
            if let Some(row) = self.rows.get(&number) {
                eliminate(&mut rest, number, row, budget)?;
            }
        }
        Ok(rest)
    }
}

/// Makes one entry of `target` 0 by a multiple of `row`, and keeps it in lowest terms.
pub(crate) fn eliminate(
    target: &mut Vector,
    at: usize,
    row: &Vector,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let entry = target.get(at);
    if !entry.is_zero() {
        let pivot = row.get(at);
        budget.spend(4 * (target.cost() + row.cost()) * (1 + pivot.excess_bits() / 256))?;
        let common = pivot.gcd(&entry);
        let rest =
            target.times(&pivot.div_floor(&common)).plus_times(&-entry.div_floor(&common), row);
        *target = rest.div_floor(&rest.content().max(Int::ONE));
    }
    Ok(())
}

/// A monomial whose factors come in rising order.
struct Product {
    /// Its place among those of its degree, in the combinatorial number system.
    place: usize,
    last_factor: usize,
    value: Int,
}

/// The monomials are numbered by degree first, so the first entry of a row has its lowest degree.
fn monomials_at(coordinates: &Vector, degree: usize, budget: &Budget) -> Result<Vector, Exhausted> {
    let mut entries = vec![(0, Int::ONE)];
    let mut products = vec![Product { place: 0, last_factor: 0, value: Int::ONE }];
    for factors in 1..=degree {
        let mut longer = Vec::new();
        for (factor, entry) in coordinates.iter() {
            // So many monomials of this degree have only earlier factors.
            let earlier = if factor == 0 { 0 } else { Span::monomials(factor - 1, factors)? };
            for shorter in products.iter().filter(|shorter| shorter.last_factor <= factor) {
                let value = &shorter.value * entry;
                budget.spend(8 + value.excess_bits() / 32)?;
                if value.excess_bits() > Budget::MAX_BITS {
                    return Err(Exhausted::Magnitude);
                }
                longer.push(Product { place: earlier + shorter.place, last_factor: factor, value });
            }
        }
        let first = factors * Span::MOST_MONOMIALS;
        entries.extend(longer.iter().map(|product| (first + product.place, product.value.clone())));
        products = longer;
    }
    Ok(entries.into_iter().collect())
}
