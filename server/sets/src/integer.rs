//! Decides whether a polyhedron has an integer point, also where branching alone would not end.
//!
//! Some of its inequalities have a left side that is bounded on it. Along one direction these stay
//! the same and all others grow. So it has an integer point exactly when the bounded ones can take
//! integer values that some integer vector gives them, and there are finitely many to try.

use parikh_core::efforts::sets::BRANCHES;
use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::{Feasibility, Hull, Polyhedron};

impl Polyhedron {
    /// An integer point, or `None` if there is none.
    ///
    /// ```
    /// use parikh_core::{Budget, Int, Vector};
    /// use parikh_sets::Polyhedron;
    ///
    /// let mut strip = Polyhedron::new(2);
    /// strip.equal(&Vector::dense([7, -11]), &Int::ONE);
    /// let point = strip.find_integer_point(&Budget::unlimited())?.unwrap();
    /// assert_eq!(point.dot(&Vector::dense([7, -11])), Int::ONE);
    /// # Ok::<(), parikh_core::Exhausted>(())
    /// ```
    pub fn find_integer_point(&self, budget: &Budget) -> Result<Option<Vector>, Exhausted> {
        match self.integer_point(BRANCHES, budget)? {
            Feasibility::Point(point) => Ok(Some(point)),
            Feasibility::Empty => Ok(None),
            Feasibility::Undecided => self.by_bounded_sides(budget),
        }
    }

    fn by_bounded_sides(&self, budget: &Budget) -> Result<Option<Vector>, Exhausted> {
        let inequalities = self.inequalities();
        let direction = self.widest_direction(&inequalities, budget)?;
        let sides = inequalities.iter().map(|inequality| &inequality.0);
        let bounded: Vec<&Vector> = sides.filter(|form| form.dot(&direction).is_zero()).collect();
        // Each part, with the values of the first few bounded sides.
        let mut pending: Vec<(Polyhedron, Vec<(Vector, Int)>)> = vec![(self.clone(), Vec::new())];
        while let Some((mut part, mut fixed)) = pending.pop() {
            budget.spend(24 * (inequalities.len() + fixed.len()))?;
            let Some((corner, denominator)) = part.rational_point(budget)? else { continue };
            let Some(&form) = bounded.get(fixed.len()) else {
                match Hull::solving(&fixed, self.unknowns(), budget)?.coset() {
                    Some(coset) => {
                        return Ok(Some(moved_inside(&coset.base, &direction, &inequalities)));
                    }
                    None => continue,
                }
            };
            let value = form.dot(&corner).div_floor(&denominator);
            let (mut below, mut above) = (part.clone(), part.clone());
            below.at_most(form, &(&value - &Int::ONE));
            above.at_least(form, &(&value + &Int::ONE));
            pending.extend([(above, fixed.clone()), (below, fixed.clone())]);
            part.equal(form, &value);
            fixed.push((form.clone(), value));
            pending.push((part, fixed));
        }
        Ok(None)
    }

    /// A direction in which no left side falls, and every one grows that can.
    fn widest_direction(
        &self,
        inequalities: &[(Vector, Int)],
        budget: &Budget,
    ) -> Result<Vector, Exhausted> {
        let mut directions = Polyhedron::new(self.unknowns());
        for (form, _) in inequalities {
            directions.at_least(form, &Int::ZERO);
        }
        let mut widest = Vector::ZERO;
        loop {
            let mut still = Vector::ZERO;
            for (form, _) in inequalities.iter().filter(|(form, _)| form.dot(&widest).is_zero()) {
                still = &still + form;
            }
            let mut wider = directions.clone();
            wider.at_least(&still, &Int::ONE);
            let Some((direction, _)) = wider.rational_point(budget)? else { return Ok(widest) };
            widest = &widest + &direction;
        }
    }
}

/// The first point from `start` along `direction` that meets the inequalities that grow along it.
fn moved_inside(start: &Vector, direction: &Vector, inequalities: &[(Vector, Int)]) -> Vector {
    let mut steps = Int::ZERO;
    for (form, bound) in inequalities {
        let rate = form.dot(direction);
        if rate.is_positive() {
            steps = steps.max((bound - &form.dot(start)).div_ceil(&rate));
        }
    }
    start.plus_times(&steps, direction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounded_sides_decide_as_a_search_does() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
        let (mut found, mut only_rational) = (0, 0);
        for _ in 0..600 {
            let mut polyhedron = Polyhedron::new(3);
            for _ in 0..2 {
                let (form, least) = (Vector::dense([0; 3].map(|_| rng.i32(-5..6))), rng.i32(-6..7));
                polyhedron.at_least(&form, &least.into());
                polyhedron.at_most(&form, &(least + rng.i32(0..2)).into());
            }
            let is_inside = |point: &Vector| {
                polyhedron.inequalities().iter().all(|(form, bound)| form.dot(point) >= *bound)
            };
            let mut cube = (0..512usize).map(|n| Vector::dense([n % 8, n / 8 % 8, n / 64]));
            match polyhedron.by_bounded_sides(&budget).unwrap() {
                Some(point) => {
                    assert!(is_inside(&point));
                    found += 1;
                }
                None => {
                    assert!(!cube.any(|point| is_inside(&point)), "{polyhedron:?}");
                    only_rational +=
                        usize::from(polyhedron.clone().has_rational_point(&budget).unwrap());
                }
            }
        }
        assert!(found > 100 && only_rational > 20, "{found} {only_rational}");
    }
}
