//! Integer lattices in Hermite normal form, and their cosets.
//!
//! The rows have rising pivots, each pivot is positive, and the entries above a pivot lie in
//! `0..pivot`. That form is unique, so equal lattices compare equal. A vector from outside raises
//! the rank or at least halves the product of the pivots, so every chain of lattices is finite.

pub(crate) mod relation;
mod shelf;

use parikh_core::{Budget, Exhausted, Int, Vector};

use self::shelf::Shelf;
use crate::Relation;

/// All integer combinations of some vectors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lattice {
    rows: Shelf<Vector>,
    /// The coordinate of each row's pivot, kept together for quick look-up.
    pivots: Shelf<u32>,
}

pub(crate) fn pivot(row: &Vector) -> (usize, &Int) {
    row.leading().expect("a lattice has no row of zeros")
}

impl Lattice {
    /// The lattice that `vectors` generate.
    pub(crate) fn spanned_by(
        vectors: impl IntoIterator<Item = Vector>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut lattice = Self::default();
        for vector in vectors {
            lattice.insert(vector, budget)?;
        }
        Ok(lattice)
    }

    /// The rows must be in Hermite normal form.
    fn with_basis(rows: Shelf<Vector>) -> Self {
        Self { pivots: rows.iter().map(|row| pivot(row).0 as u32).collect(), rows }
    }

    /// The basis in Hermite normal form.
    pub fn basis(&self) -> &[Vector] {
        &self.rows
    }

    fn row_at(&self, coordinate: usize) -> Result<usize, usize> {
        self.pivots.binary_search(&(coordinate as u32))
    }

    /// Brings the entries from coordinate `from` on into `0..pivot` wherever there is a pivot.
    fn reduce(
        &self,
        mut vector: Vector,
        mut from: usize,
        budget: &Budget,
    ) -> Result<Vector, Exhausted> {
        loop {
            budget.spend(vector.cost())?;
            let Some((factor, row)) = self.first_reduction(&vector, from) else {
                return Ok(vector);
            };
            vector = vector.plus_times(&factor, row);
            from = pivot(row).0 + 1;
        }
    }

    /// The multiple of a row to add for the first entry from `from` on that is out of range.
    fn first_reduction(&self, vector: &Vector, from: usize) -> Option<(Int, &Vector)> {
        for (coordinate, value) in vector.iter().skip_while(|&(coordinate, _)| coordinate < from) {
            let Ok(at) = self.row_at(coordinate) else { continue };
            let row = &self.rows[at];
            let quotient = value.div_floor(pivot(row).1);
            if !quotient.is_zero() {
                return Some((-quotient, row));
            }
        }
        None
    }

    /// The one vector that stands for all of `vector + self`. It is 0 exactly for members.
    pub(crate) fn remainder(&self, vector: Vector, budget: &Budget) -> Result<Vector, Exhausted> {
        self.reduce(self.clear_unit_pivots(&vector, budget)?, 0, budget)
    }

    /// Whether `vector` is a member.
    pub fn contains(&self, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        // No row is left to clear a first entry that has no pivot.
        if vector.leading().is_some_and(|(coordinate, _)| self.row_at(coordinate).is_err()) {
            return budget.spend(2).map(|()| false);
        }
        Ok(self.reduce(self.clear_unit_pivots(vector, budget)?, 0, budget)?.is_zero())
    }

    /// Subtracts rows until the entries at pivots of 1 are 0. No other row has an entry there, so
    /// one pass does it.
    fn clear_unit_pivots(&self, vector: &Vector, budget: &Budget) -> Result<Vector, Exhausted> {
        let (mut rest, mut steps) = (Vector::ZERO, vector.cost());
        for (coordinate, value) in vector.iter() {
            match self.row_at(coordinate).map(|at| &self.rows[at]) {
                Ok(row) if pivot(row).1.is_one() => {
                    steps += row.support();
                    for (other, entry) in row.iter().skip(1) {
                        rest.add_at(other, -(entry * value));
                    }
                }
                _ => rest.add_at(coordinate, value.clone()),
            }
        }
        budget.spend(steps).map(|()| rest)
    }

    /// Adds a generator, and tells whether the lattice grew. After an error the lattice is
    /// unspecified.
    pub fn insert(&mut self, vector: Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let mut vector = self.remainder(vector, budget)?;
        if vector.is_zero() {
            return Ok(false);
        }
        let mut changed = Vec::new();
        while let Some((coordinate, value)) = vector.leading() {
            changed.push(coordinate);
            match self.row_at(coordinate) {
                Err(at) => {
                    self.pivots.insert(at, coordinate as u32);
                    self.rows.insert(
                        at,
                        if value.is_negative() { &Vector::ZERO - &vector } else { vector },
                    );
                    break;
                }
                Ok(at) => {
                    let row = &self.rows[at];
                    let (divisor, s, t) = pivot(row).1.bezout(value);
                    let rest = vector.times(&pivot(row).1.div_floor(&divisor));
                    let rest = rest.plus_times(&-value.div_floor(&divisor), row);
                    self.rows[at] = row.times(&s).plus_times(&t, &vector);
                    vector = self.remainder(rest, budget)?;
                }
            }
        }
        // Later rows have no entry at a changed pivot.
        let last = changed.last().map_or(0, |&coordinate| coordinate as u32);
        for at in (0..self.pivots.partition_point(|&pivot| pivot <= last)).rev() {
            budget.spend(changed.len())?;
            let row = &self.rows[at];
            if changed.iter().any(|&coordinate| !row.get(coordinate).is_zero()) {
                self.rows[at] = self.reduce(row.clone(), pivot(row).0 + 1, budget)?;
            }
        }
        Ok(true)
    }
}

/// A point plus a lattice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coset {
    /// One member.
    pub base: Vector,
    /// The differences between members.
    pub lattice: Lattice,
}

impl Coset {
    /// Whether `point` is a member.
    pub fn contains(&self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        self.lattice.contains(&(point - &self.base), budget)
    }

    /// The base and its sum with each basis vector: points whose hull this coset is.
    pub fn points(&self) -> impl Iterator<Item = Vector> {
        std::iter::once(self.base.clone())
            .chain(self.lattice.basis().iter().map(|row| &self.base + row))
    }

    /// The values of a linear form, as `(value, step)`: `value` plus all multiples of `step`, which
    /// may be 0.
    pub fn values(&self, form: &Vector) -> (Int, Int) {
        (
            form.dot(&self.base),
            self.lattice.basis().iter().fold(Int::ZERO, |step, row| step.gcd(&form.dot(row))),
        )
    }
}

/// The smallest coset around some points: what all their linear equations and congruences allow.
///
/// ```
/// use parikh_core::{Budget, Vector};
/// use parikh_sets::Hull;
///
/// let budget = Budget::unlimited();
/// let mut hull = Hull::of([Vector::dense([1, 0]), Vector::dense([3, 2])], &budget)?;
/// assert!(!hull.insert(&Vector::dense([7, 6]), &budget)?);
/// assert!(hull.insert(&Vector::dense([2, 1]), &budget)?);
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hull(Option<Coset>);

impl From<Coset> for Hull {
    fn from(coset: Coset) -> Self {
        Self(Some(coset))
    }
}

impl Hull {
    /// The hull of `points`.
    pub fn of(
        points: impl IntoIterator<Item = Vector>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut hull = Self::default();
        for point in points {
            hull.insert(&point, budget)?;
        }
        Ok(hull)
    }

    /// The integer solutions of `form · x = value` for all `(form, value)`, in `dimension`
    /// unknowns.
    ///
    /// # Panics
    /// If a form has an entry beyond those.
    pub fn solving(
        equations: &[(Vector, Int)],
        dimension: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        // Rows (A·eᵢ | eᵢ): those whose left part eliminates to 0 are the kernel.
        let split = equations.len();
        let mut columns: Vec<Vec<(usize, Int)>> =
            (0..dimension).map(|i| vec![(split + i, Int::ONE)]).collect();
        for (row, (form, _)) in equations.iter().enumerate() {
            for (unknown, value) in form.iter() {
                columns[unknown].push((row, value.clone()));
            }
        }
        let joint = Lattice::spanned_by(columns.into_iter().rev().map(Vector::from_iter), budget)?;
        let rest =
            joint.remainder(Vector::dense(equations.iter().map(|(_, value)| -value)), budget)?;
        let right = |row: &Vector| match row.leading() {
            Some((coordinate, _)) if coordinate < split => None,
            _ => Some(row.iter().map(|(i, value)| (i - split, value.clone())).collect()),
        };
        let lattice = Lattice::with_basis(joint.rows.iter().filter_map(right).collect());
        Ok(Self(right(&rest).map(|base| Coset { base, lattice })))
    }

    /// The sums of one point of each factor. No two may have entries in the same coordinate.
    pub fn product(factors: Vec<Hull>) -> Self {
        let (mut base, mut rows) = (Vec::new(), Vec::new());
        for factor in factors {
            let Some(coset) = factor.0 else { return Self(None) };
            base.extend(coset.base.iter().map(|(at, entry)| (at, entry.clone())));
            rows.extend_from_slice(coset.lattice.basis());
        }
        rows.sort_by_key(|row| pivot(row).0);
        let lattice = Lattice::with_basis(rows.into_iter().collect());
        Self(Some(Coset { base: base.into_iter().collect(), lattice }))
    }

    /// The coset, unless there is no point.
    pub fn coset(&self) -> Option<&Coset> {
        self.0.as_ref()
    }

    /// Adds a point, and tells whether the hull grew. After an error the hull is unspecified.
    pub fn insert(&mut self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        match &mut self.0 {
            Some(coset) => coset.lattice.insert(point - &coset.base, budget),
            None => {
                self.0 = Some(Coset { base: point.clone(), lattice: Lattice::default() });
                Ok(true)
            }
        }
    }

    /// The points of both, among vectors of `dimension` entries.
    ///
    /// # Panics
    /// If a point has an entry beyond those.
    pub fn intersection(
        &self,
        other: &Hull,
        dimension: usize,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let (Some(a), Some(b)) = (&self.0, &other.0) else { return Ok(Hull::default()) };
        let relations = [a.relations(dimension, budget)?, b.relations(dimension, budget)?].concat();
        let (equations, unknowns) = Relation::equations(&relations, dimension);
        Hull::solving(&equations, unknowns, budget)?
            .image(|point| point.filter(|i| i < dimension), budget)
    }

    /// The image under an affine map.
    pub fn image(
        &self,
        map: impl Fn(&Vector) -> Vector,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let Some(coset) = &self.0 else { return Ok(Hull::default()) };
        let origin = map(&Vector::ZERO);
        // From the last on, so that few rows lie above a new one.
        let rows = coset.lattice.basis().iter().rev().map(|row| &map(row) - &origin);
        Ok(Coset { base: map(&coset.base), lattice: Lattice::spanned_by(rows, budget)? }.into())
    }

    /// Whether both are the same set.
    pub fn same_as(&self, other: &Hull, budget: &Budget) -> Result<bool, Exhausted> {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Ok(a.lattice == b.lattice && a.contains(&b.base, budget)?),
            (a, b) => Ok(a.is_none() && b.is_none()),
        }
    }
}
