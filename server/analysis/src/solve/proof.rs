//! Whether an atom holds on all of a set that is known to hold the language.

use parikh_sets::{Budget, Coset, Exhausted, Feasibility, Int, LinearSet, Polyhedron, Vector};

use crate::model::{Atom, Test};

/// How often a polyhedron is split before the proof is given up.
const BRANCHES: usize = 100;

impl Atom {
    /// For an equation or a congruence, `false` means that a member of the coset fails.
    pub(super) fn holds_on_coset(&self, coset: &Coset, dimension: usize, budget: &Budget) -> Result<bool, Exhausted> {
        let (value, step) = coset.values(&self.form);
        let value = &value + &self.constant;
        Ok(match &self.test {
            Test::Zero(None) => value.is_zero() && step.is_zero(),
            Test::Zero(Some(modulus)) => value.gcd(&step).modulo(modulus).is_zero(),
            Test::NotZero(Some(modulus)) => !value.modulo(&step.gcd(modulus)).is_zero(),
            _ if step.is_zero() => self.holds_at(&coset.base),
            Test::NotZero(None) if !value.modulo(&step).is_zero() => true,
            _ => {
                self.never_fails_in(Polyhedron::within(coset, dimension, budget)?, &self.form, &self.constant, budget)?
            }
        })
    }

    /// Whether an inequality holds on a linear set.
    pub(super) fn holds_on_set(&self, set: &LinearSet, budget: &Budget) -> Result<bool, Exhausted> {
        let value = &self.form.dot(&set.base) + &self.constant;
        let rates = Vector::dense(set.periods.iter().map(|period| self.form.dot(period)));
        match &self.test {
            Test::NotZero(Some(modulus)) => Ok(!value.modulo(&rates.content().gcd(modulus)).is_zero()),
            Test::NotZero(None) => self.never_fails_in(Polyhedron::new(set.periods.len()), &rates, &value, budget),
            _ => {
                Ok(set.corners().all(|corner| self.holds_at(&corner))
                    && rates.iter().all(|(_, rate)| rate.is_positive()))
            }
        }
    }

    /// Whether `!=` or `>=` holds of `form · x + constant` at every integer point.
    fn never_fails_in(
        &self,
        mut points: Polyhedron,
        form: &Vector,
        constant: &Int,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        match self.test {
            Test::NotNegative => points.at_most(form, &(-constant - Int::ONE)),
            _ => points.equal(form, &-constant),
        }
        Ok(points.integer_point(BRANCHES, budget)? == Feasibility::Empty)
    }

    /// Whether this says that a sum of counts is at least some number. Such a set is closed upwards, so a slice.
    pub(super) fn is_lower_bound(&self) -> bool {
        self.test == Test::NotNegative && self.form.iter().all(|(_, factor)| factor.is_positive())
    }
}
