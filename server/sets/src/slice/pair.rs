//! The search for two members without a rule, one from each of two regions.

use parikh_core::efforts::slices::{BRANCHES, FIRST_TURN};
use parikh_core::{Budget, Exhausted, Int, Rounds, Vector};

use super::region::Region;
use crate::hilbert::{Demand, restrict};
use crate::{Feasibility, LinearSet, Polyhedron};

/// An entry of a vector, as `constant + form · how often each period is used`.
struct Entry {
    form: Vector,
    constant: Int,
}

/// The vectors that make up a pair.
#[derive(Clone, Copy)]
enum Of {
    Lower,
    Upper,
    Difference,
}

/// The members `x ≤ y` of two regions, described by how often each period is used: first the
/// lower's, then the upper's.
pub(crate) struct Pair<'a> {
    pub(crate) lower: &'a Region,
    pub(crate) upper: &'a Region,
    pub(crate) dimension: usize,
}

impl Pair<'_> {
    /// Members `x ≤ y`, of which some lack a rule if any proper ones do. The Hilbert basis always
    /// gets there, but it counts up to the entries; integer programming copes with huge entries,
    /// but may not get there.
    pub(crate) fn critical(&self, budget: &Budget) -> Result<Vec<(Vector, Vector)>, Exhausted> {
        let (mut by_basis, mut by_branching) =
            (Rounds::new(FIRST_TURN, 4), Rounds::new(FIRST_TURN / 4, 4));
        loop {
            if let Some(pairs) =
                by_basis.take(budget, |budget| self.least_by_hilbert_basis(budget))?
            {
                return Ok(pairs);
            }
            if let Some(pair) =
                by_branching.take(budget, |budget| self.missing_by_branching(budget))?
            {
                return Ok(Vec::from_iter(pair));
            }
        }
    }

    fn unknowns(&self) -> usize {
        self.lower.set.periods.len() + self.upper.set.periods.len()
    }

    fn members(&self, times: &[Int]) -> (Vector, Vector) {
        let member = |set: &LinearSet, times: &[Int]| {
            let used = set.periods.iter().zip(times).filter(|(_, times)| !times.is_zero());
            used.fold(set.base.clone(), |sum, (period, times)| sum.plus_times(times, period))
        };
        let (low, high) = times.split_at(self.lower.set.periods.len());
        (member(&self.lower.set, low), member(&self.upper.set, high))
    }

    /// Pairs such that one of them lies at or below every proper pair `x < y`.
    fn least_by_hilbert_basis(&self, budget: &Budget) -> Result<Vec<(Vector, Vector)>, Exhausted> {
        let (lower, upper) = (&self.lower.set, &self.upper.set);
        // A last unknown, used at most once, carries the bases.
        let seed = self.unknowns();
        let gaps = lower
            .periods
            .iter()
            .map(|period| &Vector::ZERO - period)
            .chain(upper.periods.iter().cloned());
        let gaps = gaps.chain([&upper.base - &lower.base]).enumerate();
        let element = |(at, gap): (usize, Vector)| {
            (&Vector::unit(at) + &gap.shifted(seed + 1)).to_dense(seed + 1 + self.dimension)
        };
        let wanted = |element: &[Int]| {
            element[seed] <= Int::ONE && {
                let (x, y) = self.members(element);
                self.lower.is_proper(&x) && self.upper.is_proper(&y)
            }
        };
        let found =
            restrict(gaps.map(element).collect(), seed + 1, Demand::NotNegative, &wanted, budget)?;
        let (loops, starts): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|element| element[seed].is_zero());
        let mut pairs = Vec::new();
        for start in &starts {
            let (x, y) = self.members(start);
            if x != y {
                pairs.push((x, y));
                continue;
            }
            for extra in &loops {
                budget.spend(extra.len())?;
                let times: Vec<Int> = start.iter().zip(extra).map(|(a, b)| a + b).collect();
                pairs.push(self.members(&times));
            }
        }
        Ok(pairs)
    }

    /// A proper pair `x < y` without a rule, if there is one. Whenever a pair that is found lies
    /// above a guard or a step, the search splits over the coordinate in which the next one stays
    /// below it.
    fn missing_by_branching(&self, budget: &Budget) -> Result<Option<(Vector, Vector)>, Exhausted> {
        let mut pending = vec![self.all_pairs()];
        while let Some(mut part) = pending.pop() {
            let times = match part.integer_point(BRANCHES, budget)? {
                Feasibility::Point(times) => times.to_dense(self.unknowns()),
                Feasibility::Empty => continue,
                Feasibility::Undecided => return Err(Exhausted::Steps),
            };
            let (x, y) = self.members(&times);
            let Some((of, bound)) = self.bound_passed(&x, &y) else { return Ok(Some((x, y))) };
            for (coordinate, value) in bound.iter() {
                let Entry { form, constant } = self.entry(of, coordinate);
                let mut short = part.clone();
                short.at_most(&form, &(value - &constant - Int::ONE));
                pending.push(short);
                part.at_least(&form, &(value - &constant));
            }
        }
        Ok(None)
    }

    /// The pairs `x < y`.
    fn all_pairs(&self) -> Polyhedron {
        let mut all = Polyhedron::new(self.unknowns());
        let mut size = Entry { form: Vector::ZERO, constant: Int::ZERO };
        for coordinate in 0..self.dimension {
            let Entry { form, constant } = self.entry(Of::Difference, coordinate);
            all.at_least(&form, &-&constant);
            size = Entry { form: &size.form + &form, constant: size.constant + constant };
        }
        all.at_least(&size.form, &(Int::ONE - size.constant));
        all
    }

    /// A step below the difference, which is a rule, or a guard below a member, which is then not
    /// proper.
    fn bound_passed(&self, x: &Vector, y: &Vector) -> Option<(Of, &Vector)> {
        let difference = y - x;
        for (of, vector, bounds) in [
            (Of::Difference, &difference, &self.lower.set.periods),
            (Of::Lower, x, &self.lower.ahead),
            (Of::Upper, y, &self.upper.ahead),
        ] {
            if let Some(bound) = bounds.iter().find(|bound| bound.is_below(vector)) {
                return Some((of, bound));
            }
        }
        None
    }

    fn entry(&self, of: Of, coordinate: usize) -> Entry {
        let entry = |set: &LinearSet, first_unknown: usize| Entry {
            form: Vector::dense(set.periods.iter().map(|period| period.get(coordinate)))
                .shifted(first_unknown),
            constant: set.base.get(coordinate),
        };
        let x = entry(&self.lower.set, 0);
        let y = entry(&self.upper.set, self.lower.set.periods.len());
        match of {
            Of::Lower => x,
            Of::Upper => y,
            Of::Difference => Entry { form: &y.form - &x.form, constant: y.constant - x.constant },
        }
    }
}
