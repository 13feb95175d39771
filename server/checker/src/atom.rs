//! Linear facts about the vector of a word.

use parikh_core::{Int, Vector};

/// What is asked of a number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// It is 0, or a multiple of this positive modulus.
    Zero(Option<Int>),
    /// The opposite.
    NotZero(Option<Int>),
    /// It is at least 0.
    NotNegative,
}

/// A test of `form · x + constant`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    /// The coefficients.
    pub form: Vector,
    /// What is added.
    pub constant: Int,
    /// What is asked of the sum.
    pub test: Test,
}

impl Atom {
    /// Whether it holds at `point`.
    pub fn holds_at(&self, point: &Vector) -> bool {
        self.allows(&self.form.dot(point))
    }

    /// Whether it holds where the form has this value.
    pub fn allows(&self, value: &Int) -> bool {
        let value = value + &self.constant;
        match &self.test {
            Test::Zero(None) => value.is_zero(),
            Test::Zero(Some(modulus)) => value.modulo(modulus).is_zero(),
            Test::NotZero(None) => !value.is_zero(),
            Test::NotZero(Some(modulus)) => !value.modulo(modulus).is_zero(),
            Test::NotNegative => !value.is_negative(),
        }
    }

    /// The atom that holds just where this one fails.
    pub fn negated(&self) -> Atom {
        match &self.test {
            Test::Zero(modulus) => Atom { test: Test::NotZero(modulus.clone()), ..self.clone() },
            Test::NotZero(modulus) => Atom { test: Test::Zero(modulus.clone()), ..self.clone() },
            Test::NotNegative => Atom {
                form: &Vector::ZERO - &self.form,
                constant: -&self.constant - Int::ONE,
                test: Test::NotNegative,
            },
        }
    }

    /// Whether it fails wherever the form is `value` plus a multiple of `step`.
    pub fn fails_on_progression(&self, value: &Int, step: &Int) -> bool {
        if step.is_zero() {
            return !self.allows(value);
        }
        let value = value + &self.constant;
        match &self.test {
            Test::Zero(None) => !value.modulo(step).is_zero(),
            Test::Zero(Some(modulus)) => !value.modulo(&step.gcd(modulus)).is_zero(),
            Test::NotZero(Some(modulus)) => value.gcd(step).modulo(modulus).is_zero(),
            Test::NotZero(None) | Test::NotNegative => false,
        }
    }
}
