//! Learns the rules that a slice still lacks.
//!
//! What the rules reach is a slice exactly when every two members `x < y` have a rule at or below `(x, y − x)`. A pair
//! without one gives a new rule, which lies above no earlier rule, so by Dickson's lemma the completion stops.
//!
//! The proper members `x` of a region are mostly few, and for one `x` the least `y` are easy to find. Where they are
//! infinitely many, finitely many stand for all against a *full* region: one that holds all that its lattice allows.
//! Only the pairs of regions that remain need a Hilbert basis.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::atlas::Atlas;
use crate::pair::Pair;
use crate::region::{Region, regions};
use crate::sweep::sweep;
use crate::{Budget, Coset, Exhausted, Lattice, LinearSet, Slice, Vector};

/// The allowance for one shortcut.
const SHORTCUT: u64 = 3_000_000;
/// What an atlas may cost for each member that it serves, which is about what the other way costs.
const PER_MEMBER: u64 = 100_000;

/// Learns rules until what they reach is a slice, and returns that without redundancy.
pub(crate) fn complete(
    slice: &mut Slice,
    dimension: usize,
    budget: &Budget,
) -> Result<Vec<LinearSet>, Exhausted> {
    let mut completion = Completion {
        slice,
        dimension,
        budget,
        least: FxHashMap::default(),
        tried: FxHashSet::default(),
    };
    loop {
        budget.attempt(10 * SHORTCUT, |budget| sweep(completion.slice, budget))?;
        let regions = regions(completion.slice, budget)?;
        let sets =
            LinearSet::tidy(regions.iter().map(|region| region.set.clone()).collect(), budget)?;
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
        let corners =
            regions.iter().flat_map(|region| region.ahead.iter().chain([&region.set.base]));
        let ceiling = corners.fold(Vector::ZERO, |top, corner| top.join(corner));
        let differences = sets
            .iter()
            .flat_map(|set| set.periods.iter().cloned().chain([&set.base - &first.base]));
        let whole = Lattice::spanned_by(differences, self.budget)?;
        let (mut open, mut members) = (Vec::new(), Vec::new());
        for lower in regions {
            if !self.has_rules(lower, Vector::ZERO, &whole)? {
                let kinds = |budget: &Budget| lower.kinds(&ceiling, budget);
                let kinds =
                    if ceiling.is_small() { self.budget.attempt(SHORTCUT, kinds)? } else { None };
                open.push((
                    lower,
                    kinds.as_ref().map_or(Tried::Some, |kinds| {
                        if kinds.1 { Tried::All } else { Tried::AllKinds }
                    }),
                ));
                members.extend(
                    kinds.into_iter().flat_map(|kinds| kinds.0).map(|x| (x, open.len() - 1)),
                );
            }
        }
        members.sort_by_cached_key(|member| member.0.total());
        if self.try_members(&members, &mut open, sets)? {
            return Ok(true);
        }
        open.retain(|(_, tried)| *tried != Tried::All);
        for upper in regions.iter().filter(|_| !open.is_empty()) {
            let lattice = Lattice::spanned_by(upper.set.periods.iter().cloned(), self.budget)?;
            let full = self.has_rules(upper, Vector::ZERO, &lattice)?;
            for (lower, _) in open.iter().filter(|(_, tried)| !(full && *tried == Tried::AllKinds))
            {
                self.budget.spend(lower.set.periods.len() * upper.set.periods.len())?;
                // Above a member, all its steps stay enabled.
                if lower
                    .set
                    .periods
                    .iter()
                    .all(|step| upper.set.periods.iter().any(|own| own.is_below(step)))
                    && !self.has_rules(lower, &upper.set.base - &lower.set.base, &lattice)?
                    && self.relate(
                        Pair { lower, upper, dimension: self.dimension }.critical(self.budget)?,
                    )?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn relate(&mut self, mut pairs: Vec<(Vector, Vector)>) -> Result<bool, Exhausted> {
        pairs.sort_by_cached_key(|(_, y)| y.total());
        pairs
            .iter()
            .try_fold(false, |learnt, (x, y)| Ok(self.slice.relate(x, y, self.budget)? | learnt))
    }

    /// Compares members, each of one of the `open` regions, with all above them. Tells whether a rule was missing.
    fn try_members(
        &mut self,
        members: &[(Vector, usize)],
        open: &mut [(&Region, Tried)],
        sets: &[LinearSet],
    ) -> Result<bool, Exhausted> {
        let highest =
            |vectors: &[Vector]| vectors.iter().fold(Vector::ZERO, |top, vector| top.join(vector));
        let ones = Vector::dense(vec![1; self.dimension]);
        let reach: Vec<Vector> =
            open.iter().map(|(lower, _)| highest(&lower.set.periods).join(&ones)).collect();
        self.budget.spend(members.len() * self.dimension)?;
        let ceiling =
            members.iter().fold(Vector::ZERO, |top, (x, region)| top.join(&(x + &reach[*region])));
        let atlas = self
            .budget
            .attempt(SHORTCUT.saturating_add(PER_MEMBER * members.len() as u64), |budget| {
                Atlas::new(self.slice, &ceiling, budget)
            })?
            .flatten();
        let mut learnt = false;
        for (x, region) in members {
            let (lower, tried) = &mut open[*region];
            let above = match &atlas {
                Some(atlas) => Some(atlas.unexplained(x, &lower.set.periods, self.budget)?),
                None if learnt => break,
                None if *tried == Tried::Some => None,
                None => self.least_above(x, sets)?,
            };
            match above {
                Some(above) => {
                    learnt |= self.relate(above.into_iter().map(|y| (x.clone(), y)).collect())?
                }
                None => *tried = Tried::Some,
            }
        }
        Ok(learnt)
    }

    /// Members above `x` such that one lies below every other such member, unless it is known to have a rule.
    fn least_above(
        &mut self,
        x: &Vector,
        sets: &[LinearSet],
    ) -> Result<Option<Vec<Vector>>, Exhausted> {
        // A point below another makes it needless, unless it may lead to `x` itself.
        let outdone = &|lower: &Vector, point: &Vector| {
            lower.is_below(point) && (lower == point || !lower.is_below(x))
        };
        let mut all = Vec::new();
        let keys = sets.iter().map(|upper| (x.clone(), upper.clone()));
        let keys: Vec<_> = keys.filter(|key| !self.tried.contains(key)).collect();
        for (_, upper) in &keys {
            let Some(above) =
                self.budget.attempt(SHORTCUT, |budget| upper.reaching(x, outdone, budget))?
            else {
                return Ok(None);
            };
            if above.contains(x) {
                all.extend(upper.periods.iter().map(|period| x + period));
            }
            all.extend(above);
        }
        self.tried.extend(keys);
        Ok(Some(all))
    }

    /// Whether every difference in `offset + lattice` has a rule at the base of `lower`.
    fn has_rules(
        &mut self,
        lower: &Region,
        offset: Vector,
        lattice: &Lattice,
    ) -> Result<bool, Exhausted> {
        if !lattice.basis().iter().all(Vector::is_small) {
            return Ok(false);
        }
        let key = (lattice.remainder(offset, self.budget)?, lattice.clone());
        if !self.least.contains_key(&key) {
            let coset = Coset { base: key.0.clone(), lattice: key.1.clone() };
            let parts = self
                .budget
                .attempt(10 * SHORTCUT, |budget| coset.natural_part(self.dimension, budget))?;
            let least =
                |part: LinearSet| if part.base.is_zero() { part.periods } else { vec![part.base] };
            self.least.insert(
                key.clone(),
                parts.map(|parts| parts.into_iter().flat_map(least).collect()),
            );
        }
        let has_rule =
            |difference: &Vector| lower.set.periods.iter().any(|step| step.is_below(difference));
        Ok(self.least[&key].as_ref().is_some_and(|least| least.iter().all(has_rule)))
    }
}
