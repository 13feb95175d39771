//! Sums of integer unknowns.

use std::ops::{Add, Sub};

use parikh_core::{Int, Vector};

/// `form · unknowns + constant`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub(crate) form: Vector,
    pub(crate) constant: Int,
}

impl Linear {
    pub(crate) const ZERO: Self = Self { form: Vector::ZERO, constant: Int::ZERO };

    pub(crate) fn number(constant: impl Into<Int>) -> Self {
        Self { form: Vector::ZERO, constant: constant.into() }
    }

    pub(crate) fn unknown(unknown: usize) -> Self {
        Self { form: Vector::unit(unknown), constant: Int::ZERO }
    }

    pub(crate) fn sum(summands: &[Self]) -> Self {
        let entries = summands.iter().flat_map(|summand| summand.form.iter());
        Self {
            form: entries.map(|(unknown, factor)| (unknown, factor.clone())).collect(),
            constant: summands.iter().map(|summand| summand.constant.clone()).sum(),
        }
    }

    pub(crate) fn unknowns(&self) -> impl Iterator<Item = usize> {
        self.form.iter().map(|(unknown, _)| unknown)
    }

    /// Its value, if that is a natural number whatever the unknowns are.
    pub(crate) fn as_natural(&self) -> Option<usize> {
        self.constant.to_usize().filter(|_| self.form.is_zero())
    }

    pub(crate) fn plus(&self, number: impl Into<Int>) -> Self {
        Self { form: self.form.clone(), constant: &self.constant + &number.into() }
    }

    pub(crate) fn times(&self, factor: &Int) -> Self {
        Self { form: self.form.times(factor), constant: &self.constant * factor }
    }

    /// The sum that is at most 0 exactly where this one is not.
    pub(crate) fn opposite(&self) -> Self {
        &Self::number(1) - self
    }

    pub(crate) fn at(&self, value: impl Fn(usize) -> Int) -> Int {
        let products = self.form.iter().map(|(unknown, factor)| factor * &value(unknown));
        &products.sum::<Int>() + &self.constant
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: &Linear) -> Linear {
        Linear { form: &self.form + &other.form, constant: &self.constant + &other.constant }
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: &Linear) -> Linear {
        Linear { form: &self.form - &other.form, constant: &self.constant - &other.constant }
    }
}
