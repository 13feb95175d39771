//! The search for two members without a rule, one from each of two regions.

use crate::hilbert::{Demand, restrict};
use crate::region::Region;
use crate::{Budget, Exhausted, Feasibility, Int, LinearSet, Polyhedron, Vector};

/// The members `x ≤ y` of two regions, described by how often each period is used: first the lower's, then the upper's.
pub(crate) struct Pair<'a> {
    pub(crate) lower: &'a Region,
    pub(crate) upper: &'a Region,
    pub(crate) dimension: usize,
}

impl Pair<'_> {
    /// Members `x ≤ y`, of which some lack a rule if any proper ones do. The Hilbert basis always gets there, but it
    /// counts up to the entries; integer programming copes with huge entries, but may not get there.
    pub(crate) fn critical(&self, budget: &Budget) -> Result<Vec<(Vector, Vector)>, Exhausted> {
        let mut allowance = 50_000u64;
        loop {
            if let Some(pairs) =
                budget.attempt(allowance, |budget| self.least_by_hilbert_basis(budget))?
            {
                return Ok(pairs);
            }
            if let Some(pair) =
                budget.attempt(allowance / 4, |budget| self.missing_by_branching(budget))?
            {
                return Ok(Vec::from_iter(pair));
            }
            allowance = allowance.saturating_mul(4);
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
        let (lower, upper, seed) = (&self.lower.set, &self.upper.set, self.unknowns());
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
                pairs.push(
                    self.members(&start.iter().zip(extra).map(|(a, b)| a + b).collect::<Vec<_>>()),
                );
            }
        }
        Ok(pairs)
    }

    /// A proper pair `x < y` without a rule, if there is one. Whenever a pair that is found lies above a guard or a
    /// step, the search splits over the coordinate in which the next one stays below it.
    fn missing_by_branching(&self, budget: &Budget) -> Result<Option<(Vector, Vector)>, Exhausted> {
        let (lower, upper) = (&self.lower.set, &self.upper.set);
        let column = |set: &LinearSet, i: usize| {
            Vector::dense(set.periods.iter().map(|period| period.get(i)))
        };
        let x = |i: usize| (column(lower, i), lower.base.get(i));
        let y = |i: usize| (column(upper, i).shifted(lower.periods.len()), upper.base.get(i));
        let gap = |i: usize| (&y(i).0 - &x(i).0, y(i).1 - x(i).1);
        let mut all = Polyhedron::new(self.unknowns());
        (0..self.dimension).map(gap).for_each(|(form, constant)| all.at_least(&form, &-constant));
        let size = (0..self.dimension)
            .map(gap)
            .fold((Vector::ZERO, Int::ZERO), |a, b| (&a.0 + &b.0, a.1 + b.1));
        all.at_least(&size.0, &(Int::ONE - size.1));
        let mut pending = vec![all];
        while let Some(mut part) = pending.pop() {
            let times = match part.integer_point(200, budget)? {
                Feasibility::Point(times) => times.to_dense(self.unknowns()),
                Feasibility::Empty => continue,
                Feasibility::Undecided => return Err(Exhausted::Steps),
            };
            let (low, high) = self.members(&times);
            let difference = &high - &low;
            type Entry<'a> = &'a dyn Fn(usize) -> (Vector, Int);
            let bounds: [(&[Vector], &Vector, Entry); 3] = [
                (&lower.periods, &difference, &gap),
                (&self.lower.ahead, &low, &x),
                (&self.upper.ahead, &high, &y),
            ];
            let passed = bounds
                .iter()
                .find_map(|(all, at, entry)| Some((all.iter().find(|b| b.is_below(at))?, entry)));
            let Some((bound, entry)) = passed else { return Ok(Some((low, high))) };
            for (i, value) in bound.iter() {
                let (form, constant) = entry(i);
                let mut short = part.clone();
                short.at_most(&form, &(value - &constant - Int::ONE));
                pending.push(short);
                part.at_least(&form, &(value - &constant));
            }
        }
        Ok(None)
    }
}
