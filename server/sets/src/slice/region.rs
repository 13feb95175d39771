//! What the rules of a slice reach, as linear sets.
//!
//! A *region* is a reached point with the steps that are enabled there. From each region the search
//! goes on at the least members that pass a further guard. More rules are enabled each time, so it
//! stops. Every reached point belongs *properly* to some region: to one whose steps generate all
//! those that the point enables.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use parikh_core::{Budget, Exhausted, Vector};
use rustc_hash::FxHashSet;

use crate::monoid::{Monoid, comparisons};
use crate::{LinearSet, Slice};

/// `base` with the steps that are enabled there.
pub(crate) fn set_at(slice: &Slice, base: Vector) -> LinearSet {
    let periods = slice
        .rules
        .iter()
        .filter(|rule| rule.guard.is_below(&base))
        .map(|rule| rule.step.clone())
        .collect();
    LinearSet { base, periods }
}

/// A linear set, and the least guards at which a step is enabled that its periods are not seen to
/// generate.
pub(crate) struct Region {
    pub(crate) set: LinearSet,
    pub(crate) ahead: Vec<Vector>,
    sums: Monoid,
}

/// A proper member of each *kind*.
pub(crate) struct Kinds {
    pub(crate) members: Vec<Vector>,
    /// Whether the region has no other proper members.
    pub(crate) are_all: bool,
}

impl Region {
    fn at(slice: &Slice, base: Vector, budget: &Budget) -> Result<Self, Exhausted> {
        budget.spend(comparisons(slice.rules.len(), &base))?;
        let mut set = set_at(slice, base);
        set.drop_redundant_periods(budget)?;
        let mut ahead: Vec<Vector> = Vec::new();
        for rule in slice.rules.iter().filter(|rule| !rule.guard.is_below(&set.base)) {
            budget.spend(comparisons(ahead.len() + set.periods.len() + 1, &rule.guard))?;
            if set.leads(&Vector::ZERO, &rule.step) {
                continue;
            }
            let joined = set.base.join(&rule.guard);
            if !ahead.iter().any(|old| old.is_below(&joined)) {
                ahead.retain(|old| !joined.is_below(old));
                ahead.push(joined);
            }
        }
        Ok(Self { sums: Monoid::new(&set.periods), set, ahead })
    }

    /// Whether `point`, at or above the base, enables no such step.
    pub(crate) fn is_proper(&self, point: &Vector) -> bool {
        !self.ahead.iter().any(|guard| guard.is_below(point))
    }

    /// Members are of one kind if they differ only in entries at or above `cap`.
    pub(crate) fn kinds(&self, cap: &Vector, budget: &Budget) -> Result<Kinds, Exhausted> {
        let (mut members, mut are_all) = (Vec::new(), true);
        let (mut seen, mut kinds) = (FxHashSet::default(), FxHashSet::default());
        let mut pending =
            BinaryHeap::from([Reverse((self.set.base.total(), self.set.base.clone()))]);
        while let Some(Reverse((_, x))) = pending.pop() {
            if !kinds.insert((cap - &x).positive_part()) {
                are_all = false;
                continue;
            }
            budget.spend(self.set.periods.len() * (4 * x.cost() + self.ahead.len()))?;
            for period in &self.set.periods {
                let next = &x + period;
                if self.is_proper(&next) && seen.insert(next.clone()) {
                    pending.push(Reverse((next.total(), next)));
                }
            }
            members.push(x);
        }
        Ok(Kinds { members, are_all })
    }
}

/// The regions, by rising base.
pub(crate) fn regions(slice: &Slice, budget: &Budget) -> Result<Vec<Region>, Exhausted> {
    let mut regions: Vec<Region> = Vec::new();
    let mut seen: FxHashSet<Vector> = slice.bases.iter().cloned().collect();
    let mut pending: BinaryHeap<_> =
        seen.iter().map(|base| Reverse((base.total(), base.clone()))).collect();
    'points: while let Some(Reverse((_, point))) = pending.pop() {
        budget.spend(comparisons(regions.len(), &point))?;
        for region in &regions {
            if region.set.base.is_below(&point)
                && region.is_proper(&point)
                && region.sums.contains(&(&point - &region.set.base), budget)?
            {
                continue 'points;
            }
        }
        let region = Region::at(slice, point, budget)?;
        for guard in &region.ahead {
            let least =
                region.set.reaching(guard, &|from, to| region.set.leads(from, to), budget)?;
            for point in least {
                if seen.insert(point.clone()) {
                    pending.push(Reverse((point.total(), point)));
                }
            }
        }
        regions.push(region);
    }
    Ok(regions)
}
