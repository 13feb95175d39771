//! Learns the rules that a slice still lacks.
//!
//! What the rules reach is a slice exactly when every two members `x < y` have a rule at or below `(x, y − x)`. A pair
//! without one gives a new rule, which lies above no earlier rule, so by Dickson's lemma the completion stops.
//!
//! The proper members `x` of a region are mostly few, and for one `x` the least `y` are easy to find. Where they are
//! infinitely many, finitely many stand for all against a *full* region: one that holds all that its lattice allows.
//! Only the pairs of regions that remain need a Hilbert basis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::pair::Pair;
use crate::region::{Region, regions};
use crate::sweep::sweep;
use crate::{Budget, Coset, Exhausted, Lattice, LinearSet, Slice, Vector};

/// The allowance for one shortcut.
const SHORTCUT: u64 = 3_000_000;

/// Learns rules until what they reach is a slice, and returns that without redundancy.
pub(crate) fn complete(slice: &mut Slice, dimension: usize, budget: &Budget) -> Result<Vec<LinearSet>, Exhausted> {
    let mut completion =
        Completion { slice, dimension, budget, least: FxHashMap::default(), tried: FxHashSet::default() };
    loop {
        budget.attempt(10 * SHORTCUT, |budget| sweep(completion.slice, budget))?;
        let regions = regions(completion.slice, budget)?;
        let sets = LinearSet::tidy(regions.iter().map(|region| region.set.clone()).collect(), budget)?;
        if !completion.learn(&regions, &sets)? {
            return Ok(sets);
        }
    }
}

/// How far the members that were tried one by one stand for their region.
#[derive(Clone, Copy, PartialEq)]
enum Tried {
    All,
    /// All, up to entries above every guard and base.
    AllKinds,
    Some,
}

struct Completion<'a> {
    slice: &'a mut Slice,
    dimension: usize,
    budget: &'a Budget,
    /// For a coset, its least vectors of natural numbers other than 0, where they were quick to find.
    least: FxHashMap<(Vector, Lattice), Option<Vec<Vector>>>,
    /// Members that were compared in vain with a linear set.
    tried: FxHashSet<(Vector, LinearSet)>,
}

impl Completion<'_> {
    /// Tells whether a rule was missing.
    fn learn(&mut self, regions: &[Region], sets: &[LinearSet]) -> Result<bool, Exhausted> {
        let Some(first) = sets.first() else { return Ok(false) };
        let corners = regions.iter().flat_map(|region| region.ahead.iter().chain([&region.set.base]));
        let ceiling = corners.fold(Vector::ZERO, |top, corner| &top + &(corner - &top).positive_part());
        let differences = sets.iter().flat_map(|set| set.periods.iter().cloned().chain([&set.base - &first.base]));
        let whole = Lattice::spanned_by(differences, self.budget)?;
        let mut open = Vec::new();
        for lower in regions {
            if !self.has_rules(lower, Vector::ZERO, &whole)? {
                let Some(tried) = self.try_members(lower, sets, &ceiling)? else { return Ok(true) };
                open.extend((tried != Tried::All).then_some((lower, tried)));
            }
        }
        for upper in regions.iter().filter(|_| !open.is_empty()) {
            let lattice = Lattice::spanned_by(upper.set.periods.iter().cloned(), self.budget)?;
            let full = self.has_rules(upper, Vector::ZERO, &lattice)?;
            for (lower, _) in open.iter().filter(|(_, tried)| !(full && *tried == Tried::AllKinds)) {
                self.budget.spend(self.slice.rules.len())?;
                // Above a member, all its rules stay enabled.
                let lost = |guard: &Vector| guard.is_below(&lower.set.base) && !guard.is_below(&upper.set.base);
                if !self.slice.rules.iter().any(|rule| lost(&rule.guard))
                    && !self.has_rules(lower, &upper.set.base - &lower.set.base, &lattice)?
                    && self.relate(Pair { lower, upper, dimension: self.dimension }.critical(self.budget)?)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn relate(&mut self, mut pairs: Vec<(Vector, Vector)>) -> Result<bool, Exhausted> {
        pairs.sort_by_cached_key(|(_, y)| y.total());
        pairs.iter().try_fold(false, |learnt, (x, y)| Ok(self.slice.relate(x, y, self.budget)? | learnt))
    }

    /// Compares proper members of `lower`, smallest first, with all above them. `None` means that a rule was missing.
    fn try_members(
        &mut self,
        lower: &Region,
        uppers: &[LinearSet],
        ceiling: &Vector,
    ) -> Result<Option<Tried>, Exhausted> {
        if !ceiling.is_small() {
            return Ok(Some(Tried::Some));
        }
        let mut tried = Tried::All;
        let (mut seen, mut kinds) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = BinaryHeap::from([Reverse((lower.set.base.total(), lower.set.base.clone()))]);
        while let Some(Reverse((_, x))) = pending.pop() {
            if !seen.insert(x.clone()) {
                continue;
            }
            if !kinds.insert((ceiling - &x).positive_part()) {
                tried = Tried::AllKinds;
                continue;
            }
            // A point below another makes it needless, unless it may lead to `x` itself.
            let least =
                &|lower: &Vector, point: &Vector| lower.is_below(point) && (lower == point || !lower.is_below(&x));
            let mut learnt = false;
            for upper in uppers {
                let key = (x.clone(), upper.clone());
                if self.tried.contains(&key) {
                    continue;
                }
                let above = self.budget.attempt(SHORTCUT, |budget| upper.reaching(&x, least, budget))?;
                let Some(mut above) = above else { return Ok((!learnt).then_some(Tried::Some)) };
                if above.contains(&x) {
                    above.extend(upper.periods.iter().map(|period| &x + period));
                }
                learnt |= self.relate(above.into_iter().map(|y| (x.clone(), y)).collect())?;
                self.tried.insert(key);
            }
            if learnt {
                return Ok(None);
            }
            self.budget.spend(lower.set.periods.len() * (x.cost() + lower.ahead.len()))?;
            let next = lower.set.periods.iter().map(|period| &x + period).filter(|next| lower.is_proper(next));
            pending.extend(next.map(|next| Reverse((next.total(), next))));
        }
        Ok(Some(tried))
    }

    /// Whether every difference in `offset + lattice` has a rule at the base of `lower`.
    fn has_rules(&mut self, lower: &Region, offset: Vector, lattice: &Lattice) -> Result<bool, Exhausted> {
        if !lattice.basis().iter().all(Vector::is_small) {
            return Ok(false);
        }
        let key = (lattice.remainder(offset, self.budget)?, lattice.clone());
        if !self.least.contains_key(&key) {
            let coset = Coset { base: key.0.clone(), lattice: key.1.clone() };
            let parts = self.budget.attempt(10 * SHORTCUT, |budget| coset.natural_part(self.dimension, budget))?;
            let least = |part: LinearSet| if part.base.is_zero() { part.periods } else { vec![part.base] };
            self.least.insert(key.clone(), parts.map(|parts| parts.into_iter().flat_map(least).collect()));
        }
        let has_rule = |difference: &Vector| lower.set.periods.iter().any(|step| step.is_below(difference));
        Ok(self.least[&key].as_ref().is_some_and(|least| least.iter().all(has_rule)))
    }
}
