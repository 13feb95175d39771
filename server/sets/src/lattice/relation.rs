//! The equations and congruences that define a coset, in the form that a person would choose.
//!
//! The pivot coordinates of the lattice serve as parameters. Every other coordinate is an affine
//! function of them, which gives the equations. The parameters themselves range over a lattice of
//! full rank, and each column of the inverse of its basis gives one congruence.

use parikh_core::{Budget, Exhausted, Int, Vector};

use super::pivot;
use crate::{Coset, Hull};

/// `form · x = value`, exactly or modulo a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The coefficients. The first is positive.
    pub form: Vector,
    /// The right side.
    pub value: Int,
    /// The modulus of a congruence, at least 2.
    pub modulus: Option<Int>,
}

impl Hull {
    /// The integer vectors of `dimension` entries that satisfy all the relations.
    pub fn obeying(
        relations: &[Relation],
        dimension: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (equations, unknowns) = Relation::equations(relations, dimension);
        Self::solving(&equations, unknowns, budget)?
            .image(|point| point.filter(|coordinate| coordinate < dimension), budget)
    }
}

impl Relation {
    /// Whether `point` satisfies this relation.
    pub fn holds_at(&self, point: &Vector) -> bool {
        let excess = &self.form.dot(point) - &self.value;
        self.modulus.as_ref().map_or(excess.is_zero(), |modulus| excess.modulo(modulus).is_zero())
    }

    /// The relations as plain equations, with a further unknown for each congruence, and the number
    /// of unknowns. Where the coordinates are natural numbers, so are the further unknowns.
    pub(crate) fn equations(
        relations: &[Relation],
        mut unknowns: usize,
    ) -> (Vec<(Vector, Int)>, usize) {
        let mut equations = Vec::new();
        for Relation { form, value, modulus } in relations {
            let mut form = form.clone();
            if let Some(modulus) = modulus {
                let residues = form.iter().map(|(i, coefficient)| (i, coefficient.modulo(modulus)));
                form = residues.chain([(unknowns, -modulus)]).collect();
                unknowns += 1;
            }
            equations.push((form, value.clone()));
        }
        (equations, unknowns)
    }
}

impl Coset {
    /// Relations that hold exactly on this coset, among vectors of `dimension` entries. None
    /// follows from the others.
    ///
    /// ```
    /// use parikh_core::{Budget, Int, Vector};
    /// use parikh_sets::Hull;
    ///
    /// let budget = Budget::unlimited();
    /// let hull = Hull::of([Vector::dense([0, 0]), Vector::dense([2, 2])], &budget)?;
    /// let relations = hull.coset().unwrap().relations(2, &budget)?;
    /// assert_eq!((&relations[0].form, &relations[0].modulus), (&Vector::dense([1, -1]), &None));
    /// assert_eq!(relations[1].form, Vector::dense([1, 0]));
    /// assert_eq!(relations[1].modulus, Some(Int::from(2)));
    /// # Ok::<(), parikh_core::Exhausted>(())
    /// ```
    pub fn relations(&self, dimension: usize, budget: &Budget) -> Result<Vec<Relation>, Exhausted> {
        let rows = self.lattice.basis();
        let mut relations = Vec::new();
        for coordinate in
            (0..dimension).filter(|c| rows.binary_search_by_key(c, |row| pivot(row).0).is_err())
        {
            let (form, _) =
                self.orthogonal(Vector::unit(coordinate), Int::ONE, rows.len(), budget)?;
            let sign = Int::from(if pivot(&form).1.is_negative() { -1 } else { 1 });
            let form = form.div_floor(&form.content()).times(&sign);
            relations.push(Relation { value: form.dot(&self.base), form, modulus: None });
        }
        let equations = relations.len();
        for (at, row) in
            rows.iter().enumerate().filter(|(_, row)| !pivot(row).1.is_one() || row.support() > 1)
        {
            let (form, modulus) =
                self.orthogonal(Vector::unit(pivot(row).0), pivot(row).1.clone(), at, budget)?;
            relations.extend(self.congruence(&form, &modulus));
        }
        for at in (equations..relations.len()).rev() {
            let congruence = relations.remove(at);
            let (system, unknowns) = Relation::equations(&relations, dimension);
            let allowed = Hull::solving(&system, unknowns, budget)?;
            if !allowed
                .coset()
                .is_some_and(|coset| coset.points().all(|point| congruence.holds_at(&point)))
            {
                relations.insert(at, congruence);
            }
        }
        Ok(relations)
    }

    /// Extends the fraction `form / denominator` on pivot coordinates until the first `rows` rows
    /// give it 0.
    fn orthogonal(
        &self,
        mut form: Vector,
        mut denominator: Int,
        rows: usize,
        budget: &Budget,
    ) -> Result<(Vector, Int), Exhausted> {
        for row in self.lattice.basis()[..rows].iter().rev() {
            budget.spend(form.cost())?;
            let (excess, (coordinate, lead)) = (form.dot(row), pivot(row));
            if !excess.is_zero() {
                let common = excess.gcd(lead);
                let scale = lead.div_floor(&common);
                form = form
                    .times(&scale)
                    .plus_times(&-excess.div_floor(&common), &Vector::unit(coordinate));
                denominator = denominator * scale;
            }
        }
        Ok((form, denominator))
    }

    /// The congruence with the smallest coefficients among a few multiples of `form`, unless it
    /// says nothing.
    fn congruence(&self, form: &Vector, modulus: &Int) -> Option<Relation> {
        let common = form.content().gcd(modulus);
        let (form, modulus) = (form.div_floor(&common), modulus.div_floor(&common));
        if modulus.is_one() {
            return None;
        }
        let inverses = form
            .iter()
            .take(8)
            .map(|(_, value)| value.bezout(&modulus))
            .filter(|found| found.0.is_one());
        let multiples = inverses
            .map(|found| found.1)
            .chain([Int::ONE])
            .map(|by| nearest(&form.times(&by), &modulus));
        let form =
            multiples.min_by_key(|form| form.iter().map(|(_, value)| value.abs()).sum::<Int>())?;
        Some(Relation {
            value: form.dot(&self.base).modulo(&modulus),
            form,
            modulus: Some(modulus),
        })
    }
}

/// Residues closest to 0, up to a common sign. Half the modulus is written positive first and
/// negative after that, which reads `a = b mod 2`.
fn nearest(form: &Vector, modulus: &Int) -> Vector {
    let residues: Vector = form.iter().map(|(i, value)| (i, value.modulo(modulus))).collect();
    let (first, lead) = pivot(&residues);
    let sign = Int::from(if lead + lead > *modulus { -1 } else { 1 });
    let centre = |(i, value): (usize, &Int)| {
        let value = (value * &sign).modulo(modulus);
        (i, if i != first && &value + &value >= *modulus { &value - modulus } else { value })
    };
    residues.iter().map(centre).collect()
}
