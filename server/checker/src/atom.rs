//! Facts about the vector of a word.

use parikh_core::{Int, Polynomial, Vector};

use crate::{Fault, Locate, Site, Tested, item, require};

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

impl Test {
    /// Whether a number passes it.
    pub fn allows(&self, value: &Int) -> bool {
        match self {
            Self::Zero(None) => value.is_zero(),
            Self::Zero(Some(modulus)) => value.modulo(modulus).is_zero(),
            Self::NotZero(None) => !value.is_zero(),
            Self::NotZero(Some(modulus)) => !value.modulo(modulus).is_zero(),
            Self::NotNegative => !value.is_negative(),
        }
    }

    /// Whether this multiple of a number that passes it is never negative.
    pub fn allows_multiplier(&self, multiplier: &Int) -> bool {
        *self == Self::Zero(None) || *self == Self::NotNegative && multiplier.is_positive()
    }
}

/// A test of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PolynomialAtom {
    /// What is tested.
    pub polynomial: Polynomial,
    /// What is asked of its value.
    pub test: Test,
}

impl PolynomialAtom {
    /// Whether it holds at `point`.
    pub fn holds_at(&self, point: &Vector) -> bool {
        self.test.allows(&self.polynomial.value(point))
    }

    /// The atom that holds just where this one fails.
    pub fn negated(&self) -> Self {
        let polynomial = self.polynomial.clone();
        match &self.test {
            Test::Zero(modulus) => Self { polynomial, test: Test::NotZero(modulus.clone()) },
            Test::NotZero(modulus) => Self { polynomial, test: Test::Zero(modulus.clone()) },
            Test::NotNegative => {
                Self { polynomial: polynomial.negated().less_one(), test: Test::NotNegative }
            }
        }
    }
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
        self.test.allows(&(value + &self.constant))
    }

    /// The inequality that follows from adding up multiples of `atoms`.
    pub fn sum(atoms: &[Atom], multipliers: &Vector) -> Tested<Atom> {
        let mut sum = Atom { form: Vector::ZERO, constant: Int::ZERO, test: Test::NotNegative };
        for (number, times) in multipliers.iter() {
            let atom = item(atoms, number).at(Site::Atom(number))?;
            require(atom.test.allows_multiplier(times), Fault::BadSum).at(Site::Atom(number))?;
            sum.form = sum.form.plus_times(times, &atom.form);
            sum.constant += &(times * &atom.constant);
        }
        Ok(sum)
    }

    /// If it limits a sum of counts: the sign that makes its form that sum, and the limit.
    pub fn limit(&self) -> Option<(Int, Int)> {
        let has_sign =
            |sign: &Int| self.form.iter().all(|(_, factor)| (factor * sign).is_positive());
        let sign = [-1, 1]
            .map(Int::from)
            .into_iter()
            .find(|sign| has_sign(sign) && self.test.allows_multiplier(&-sign))?;
        let most = -(&sign * &self.constant);
        Some((sign, most))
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
