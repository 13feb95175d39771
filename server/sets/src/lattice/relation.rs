//! The equations and congruences that define a coset, in the form that a person would choose.
//!
//! The pivot coordinates of the lattice serve as parameters. Every other coordinate is an affine
//! function of them, which gives the equations. The parameters themselves range over a lattice of
//! full rank, and each column of the inverse of its basis gives one congruence.

use std::collections::BTreeMap;

use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

use super::pivot;
use crate::{Coset, Hull, components};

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
        let columns = Columns::of(rows, budget)?;
        let (mut relations, mut restricting) = (Vec::new(), Vec::new());
        for coordinate in
            (0..dimension).filter(|c| rows.binary_search_by_key(c, |row| pivot(row).0).is_err())
        {
            let (form, _) = columns.orthogonal(coordinate, Int::ONE, budget)?;
            let sign = Int::from(if pivot(&form).1.is_negative() { -1 } else { 1 });
            let form = form.div_floor(&form.content()).times(&sign);
            // No other relation has this coordinate, so with a factor of ±1 it is just defined.
            if !form.get(coordinate).abs().is_one() {
                restricting.push(relations.len());
            }
            relations.push(Relation { value: form.dot(&self.base), form, modulus: None });
        }
        // No other row has an entry at a pivot of 1, so that gives no congruence.
        for (coordinate, lead) in rows.iter().map(pivot).filter(|(_, lead)| !lead.is_one()) {
            let (form, modulus) = columns.orthogonal(coordinate, lead.clone(), budget)?;
            if let Some(congruence) = self.congruence(&form, &modulus) {
                restricting.push(relations.len());
                relations.push(congruence);
            }
        }
        without_consequences(relations, &restricting, budget)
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

/// The entries of a basis by coordinate, so that a relation costs only the rows that it touches.
struct Columns<'a> {
    rows: &'a [Vector],
    /// Each entry that is no pivot, with the number of its row.
    entries: FxHashMap<usize, Vec<(usize, &'a Int)>>,
}

impl<'a> Columns<'a> {
    fn of(rows: &'a [Vector], budget: &Budget) -> Result<Self, Exhausted> {
        let mut entries: FxHashMap<usize, Vec<_>> = FxHashMap::default();
        for (at, row) in rows.iter().enumerate() {
            budget.spend(2 * row.support())?;
            for (coordinate, entry) in row.iter().skip(1) {
                entries.entry(coordinate).or_default().push((at, entry));
            }
        }
        Ok(Self { rows, entries })
    }

    /// Extends the fraction `1 / denominator` at `coordinate` on earlier pivots, until the rows of
    /// those give it 0. Returns the numerators and their denominator.
    fn orthogonal(
        &self,
        mut coordinate: usize,
        mut denominator: Int,
        budget: &Budget,
    ) -> Result<(Vector, Int), Exhausted> {
        let (mut form, mut factor) = (Vec::new(), Int::ONE);
        // What the form so far gives each row that is still to come.
        let mut excesses: BTreeMap<usize, Int> = BTreeMap::new();
        loop {
            for &(at, entry) in self.entries.get(&coordinate).into_iter().flatten() {
                budget.spend(8 + factor.excess_bits() / 64)?;
                *excesses.entry(at).or_default() += &(entry * &factor);
            }
            budget.spend(16)?;
            form.push((coordinate, factor));
            let mut unmet = std::iter::from_fn(|| excesses.pop_last());
            let Some((at, excess)) = unmet.find(|(_, excess)| !excess.is_zero()) else {
                return Ok((form.into_iter().collect(), denominator));
            };
            let (next, lead) = pivot(&self.rows[at]);
            let common = excess.gcd(lead);
            let scale = lead.div_floor(&common);
            if !scale.is_one() {
                let numbers =
                    form.iter_mut().map(|(_, factor)| factor).chain(excesses.values_mut());
                for number in numbers.chain([&mut denominator]) {
                    budget.spend(2 + number.excess_bits() / 64)?;
                    *number = &*number * &scale;
                }
            }
            (coordinate, factor) = (next, -excess.div_floor(&common));
        }
    }
}

/// Drops each congruence that follows from the other relations, the last first. All have a common
/// solution, so only those matter that are `restricting` and linked to it by shared coordinates.
fn without_consequences(
    relations: Vec<Relation>,
    restricting: &[usize],
    budget: &Budget,
) -> Result<Vec<Relation>, Exhausted> {
    let coordinates = |&at: &usize| relations[at].form.iter().map(|entry| entry.0).collect();
    let keys: Vec<Vec<usize>> = restricting.iter().map(coordinates).collect();
    let mut is_kept = vec![true; relations.len()];
    for group in components(&keys).into_iter().filter(|group| group.len() > 1) {
        let mut used: Vec<usize> = group.iter().flat_map(|&item| &keys[item]).copied().collect();
        used.sort_unstable();
        used.dedup();
        let packed = |&item: &usize| {
            let own = &relations[restricting[item]];
            let place = |at| used.partition_point(|&other| other < at);
            let form = own.form.iter().map(|(at, factor)| (place(at), factor.clone())).collect();
            Relation { form, value: own.value.clone(), modulus: own.modulus.clone() }
        };
        let mut others: Vec<Relation> = group.iter().map(packed).collect();
        for at in (0..others.len()).rev() {
            if others[at].modulus.is_none() {
                break;
            }
            let congruence = others.remove(at);
            let (system, unknowns) = Relation::equations(&others, used.len());
            let follows = Hull::solving(&system, unknowns, budget)?.coset().is_some_and(|coset| {
                let (value, step) = coset.values(&congruence.form);
                let divides =
                    |own: &Int| congruence.modulus.iter().all(|m| own.modulo(m).is_zero());
                divides(&step) && divides(&(&value - &congruence.value))
            });
            if follows {
                is_kept[restricting[group[at]]] = false;
            } else {
                others.insert(at, congruence);
            }
        }
    }
    Ok(relations.into_iter().zip(is_kept).filter(|own| own.1).map(|own| own.0).collect())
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
