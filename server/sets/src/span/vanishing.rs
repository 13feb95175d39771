//! A few polynomials that vanish on some points, from which all others up to a degree follow.

use parikh_core::{Budget, Exhausted, Int, Monomial, Polynomial, Vector};
use rustc_hash::FxHashMap;

use super::eliminate;
use crate::Span;

/// The monomials up to a degree, by degree, and with the earlier variables first.
pub fn monomials(variables: &[usize], degree: usize) -> Result<Vec<Monomial>, Exhausted> {
    Span::monomials(variables.len(), degree)?;
    let mut variables = variables.to_vec();
    variables.sort_unstable();
    let mut all = vec![Monomial::new()];
    let mut next = 0;
    while let Some(shorter) = all.get(next).filter(|own| own.len() < degree).cloned() {
        for &variable in
            variables.iter().filter(|&own| shorter.last().is_none_or(|last| last <= own))
        {
            all.push([&shorter[..], &[variable]].concat());
        }
        next += 1;
    }
    Ok(all)
}

/// Polynomials in `variables` that vanish on the points, by rising degree. Each one up to `degree`
/// that does is a sum of multiples of these up to that degree, and none of these is a sum of such
/// multiples of the earlier ones.
///
/// ```
/// use parikh_core::{Budget, Vector};
/// use parikh_sets::vanishing_polynomials;
///
/// let parabola: Vec<Vector> = (0..9).map(|n| Vector::dense([n, n * n])).collect();
/// let found = vanishing_polynomials(&parabola, &[0, 1], 3, &Budget::unlimited())?;
/// assert_eq!((found.len(), found[0].degree()), (1, 2));
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
pub fn vanishing_polynomials(
    points: &[Vector],
    variables: &[usize],
    degree: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial>, Exhausted> {
    let all = monomials(variables, degree)?;
    let numbers: FxHashMap<&Monomial, usize> = all.iter().zip(0..).collect();
    // The highest monomial leads, so most multiples are in echelon form as they come.
    let coefficients = |polynomial: &Polynomial| -> Vector {
        polynomial
            .terms()
            .map(|(monomial, own)| (all.len() - numbers[monomial], own.clone()))
            .collect()
    };
    let (mut columns, mut consequences, mut found) =
        (Echelon::default(), Echelon::default(), Vec::new());
    for (number, monomial) in all.iter().enumerate() {
        budget.spend(8 * points.len() * (1 + monomial.len()))?;
        // The values at the points, and then how they are made of the monomials.
        let values = Vector::dense(points.iter().map(|point| single(monomial).value(point)));
        let column = columns.remainder(&values + &Vector::unit(points.len() + number), budget)?;
        if column.leading().is_some_and(|first| first.0 < points.len()) {
            columns.add(column);
            continue;
        }
        let sign = Int::from(if column.get(points.len() + number).is_positive() { 1 } else { -1 });
        let polynomial: Polynomial =
            column.iter().map(|(at, own)| (all[at - points.len()].clone(), own * &sign)).collect();
        if consequences.remainder(coefficients(&polynomial), budget)?.is_zero() {
            continue;
        }
        for factor in all.iter().take_while(|factor| factor.len() + monomial.len() <= degree) {
            budget.spend(32 * polynomial.terms().len())?;
            consequences.add(
                consequences.remainder(coefficients(&polynomial.times(&single(factor))), budget)?,
            );
        }
        found.push(polynomial);
    }
    Ok(found)
}

fn single(monomial: &Monomial) -> Polynomial {
    [(monomial.clone(), Int::ONE)].into_iter().collect()
}

/// Vectors by their first coordinate.
#[derive(Default)]
struct Echelon(FxHashMap<usize, Vector>);

impl Echelon {
    fn remainder(&self, mut vector: Vector, budget: &Budget) -> Result<Vector, Exhausted> {
        while let Some((at, row)) =
            vector.leading().and_then(|first| self.0.get_key_value(&first.0))
        {
            eliminate(&mut vector, *at, row, budget)?;
        }
        Ok(vector)
    }

    fn add(&mut self, remainder: Vector) {
        if let Some((at, _)) = remainder.leading() {
            self.0.insert(at, remainder);
        }
    }
}
