//! Polynomials with integer coefficients.

use std::collections::BTreeMap;

use crate::{Int, Vector};

/// The variables of a product, in rising order, each as often as it is a factor.
pub type Monomial = Vec<usize>;

/// A polynomial in numbered variables.
///
/// ```
/// use parikh_core::{Polynomial, Vector};
///
/// let successor = Polynomial::linear(&Vector::unit(0), 1.into());
/// assert_eq!(successor.times(&successor).value(&Vector::dense([4])), 25.into());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Int>);

impl Polynomial {
    /// `form · x + constant`.
    pub fn linear(form: &Vector, constant: Int) -> Self {
        let terms = form.iter().map(|(variable, factor)| (vec![variable], factor.clone()));
        terms.chain([(Vec::new(), constant)]).collect()
    }

    /// The polynomial without variables.
    pub fn constant(value: Int) -> Self {
        Self::linear(&Vector::ZERO, value)
    }

    /// Its monomials, each with a coefficient that is not 0.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Int)> {
        self.0.iter()
    }

    /// The most factors in a monomial.
    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// The variables that occur, in rising order.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables: Vec<usize> = self.0.keys().flatten().copied().collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// This plus `factor` times `other`.
    pub fn plus_times(&self, factor: &Int, other: &Self) -> Self {
        let own = self.terms().map(|(monomial, own)| (monomial.clone(), own.clone()));
        own.chain(other.terms().map(|(monomial, own)| (monomial.clone(), own * factor))).collect()
    }

    /// Its negative.
    pub fn negated(&self) -> Self {
        Self::default().plus_times(&Int::from(-1), self)
    }

    /// This minus 1.
    pub fn less_one(&self) -> Self {
        self.plus_times(&Int::from(-1), &Self::constant(Int::ONE))
    }

    /// Its form and its constant, if it is linear.
    pub fn as_linear(&self) -> Option<(Vector, Int)> {
        let form = self.terms().filter_map(|(it, factor)| Some((*it.first()?, factor.clone())));
        (self.degree() <= 1).then(|| (form.collect(), self.value(&Vector::ZERO)))
    }

    /// The product. Its work is the product of the numbers of terms.
    pub fn times(&self, other: &Self) -> Self {
        let mut terms = Vec::new();
        for (first, a) in self.terms() {
            for (second, b) in other.terms() {
                terms.push(([&first[..], second].concat(), a * b));
            }
        }
        terms.into_iter().collect()
    }

    /// Its value where each variable has its entry of `point`.
    pub fn value(&self, point: &Vector) -> Int {
        let mut sum = Int::ZERO;
        for (monomial, coefficient) in self.terms() {
            sum +=
                &monomial.iter().fold(coefficient.clone(), |product, &at| product * point.get(at));
        }
        sum
    }
}

/// Adds up the terms. The factors of a monomial may come in any order.
impl FromIterator<(Monomial, Int)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, Int)>>(terms: I) -> Self {
        let mut sums: BTreeMap<Monomial, Int> = BTreeMap::new();
        for (mut monomial, coefficient) in terms {
            monomial.sort_unstable();
            *sums.entry(monomial).or_default() += &coefficient;
        }
        sums.retain(|_, coefficient| !coefficient.is_zero());
        Self(sums)
    }
}
