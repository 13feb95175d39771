//! The complete method for integers, for where branching does not end.

use batsat::Lit;
use indexmap::IndexSet;
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::{Polyhedron, components};

use super::Linear;
use super::simplex::Conflict;

/// Sums that must be at most 0, each with the literal that says so.
pub(super) struct Program(pub(super) Vec<(Lit, Linear)>);

impl Program {
    /// Changes `values` until they meet all inequalities, or finds some that no integers meet.
    /// Making those fewer may take a part of so many `steps`.
    pub(super) fn repair(
        &self,
        values: &mut [Int],
        steps: u64,
        budget: &Budget,
    ) -> Result<Result<(), Conflict>, Exhausted> {
        let unknowns: Vec<Vec<usize>> =
            self.0.iter().map(|(_, sum)| sum.unknowns().collect()).collect();
        for part in components(&unknowns) {
            let is_met = |&at: &usize| !self.0[at].1.at(|own| values[own].clone()).is_positive();
            if part.iter().all(is_met) {
                continue;
            }
            let Some(point) = self.point(&part, budget)? else {
                return Ok(Err(self.core(part, &budget.with_steps(steps / 2))));
            };
            for (unknown, value) in point {
                values[unknown] = value;
            }
        }
        Ok(Ok(()))
    }

    /// Drops inequalities as long as the others are seen to have no solution.
    fn core(&self, mut part: Vec<usize>, budget: &Budget) -> Conflict {
        for at in (0..part.len()).rev() {
            let dropped = part.remove(at);
            if budget.check().is_err() || self.point(&part, budget) != Ok(None) {
                part.insert(at, dropped);
            }
        }
        part.into_iter().map(|at| self.0[at].0).collect()
    }

    fn point(
        &self,
        part: &[usize],
        budget: &Budget,
    ) -> Result<Option<Vec<(usize, Int)>>, Exhausted> {
        let unknowns: IndexSet<usize> =
            part.iter().flat_map(|&at| self.0[at].1.unknowns()).collect();
        // A polyhedron has natural unknowns, so each integer is the difference of two.
        let difference = |place: usize| Vector::dense([1, -1]).shifted(2 * place);
        let mut polyhedron = Polyhedron::new(2 * unknowns.len());
        for (_, sum) in part.iter().map(|&at| &self.0[at]) {
            budget.spend(40 * sum.form.cost())?;
            let mut form = Vector::ZERO;
            for (unknown, factor) in sum.form.iter() {
                let place = unknowns.get_index_of(&unknown).expect("it has been collected");
                form = form.plus_times(factor, &difference(place));
            }
            polyhedron.at_most(&form, &-&sum.constant);
        }
        let Some(point) = polyhedron.find_integer_point(budget)? else { return Ok(None) };
        let value = |(place, &unknown)| (unknown, point.dot(&difference(place)));
        Ok(Some(unknowns.iter().enumerate().map(value).collect()))
    }
}
