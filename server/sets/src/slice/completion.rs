//! Learns the rules that a slice still lacks.
//!
//! What the rules reach is a slice exactly when every two members `x < y` have a rule at or below
//! `(x, y − x)`. A pair without one gives a new rule, which lies above no earlier rule, so by
//! Dickson's lemma the completion stops.
//!
//! The proper members `x` of a region are mostly few, and for one `x` the least `y` are easy to
//! find. Where they are infinitely many, finitely many stand for all against a *full* region: one
//! that holds all that its lattice allows. Only the pairs of regions that remain need a Hilbert
//! basis.

use parikh_core::efforts::slices::{PER_MEMBER, SHORTCUT};
use parikh_core::{Budget, Exhausted, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clipped::ClippedMembers;
use super::pair::Pair;
use super::region::{Kinds, Region, regions};
use super::sweep::sweep;
use crate::packed::COORDINATES;
use crate::{Coset, Lattice, LinearSet, Slice};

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
    // The sweep only sees members that have no entry past the first few coordinates.
    let sweep_steps = if dimension <= COORDINATES { 10 * SHORTCUT } else { SHORTCUT / 10 };
    loop {
        budget.attempt(sweep_steps, |budget| sweep(completion.slice, budget))?;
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

/// A region whose members may still lack a rule.
struct Open<'a> {
    region: &'a Region,
    tried: Tried,
}

/// A proper member of the open region of this number.
struct Member {
    point: Vector,
    open: usize,
}

struct Completion<'a> {
    slice: &'a mut Slice,
    dimension: usize,
    budget: &'a Budget,
    /// For a coset, its least vectors of natural numbers other than 0, where they were quick to
    /// find.
    least: FxHashMap<(Vector, Lattice), Option<Vec<Vector>>>,
    /// Members that were compared in vain with a linear set.
    tried: FxHashSet<(Vector, LinearSet)>,
}

impl Completion<'_> {
    /// Tells whether a rule was missing.
    fn learn(&mut self, regions: &[Region], sets: &[LinearSet]) -> Result<bool, Exhausted> {
        let Some(first) = sets.first() else { return Ok(false) };
        let differences = sets
            .iter()
            .flat_map(|set| set.periods.iter().cloned().chain([&set.base - &first.base]));
        let whole = Lattice::spanned_by(differences, self.budget)?;
        let cap = highest(
            regions.iter().flat_map(|region| region.ahead.iter().chain([&region.set.base])),
        );
        let (mut open, mut members) = (Vec::new(), Vec::new());
        for region in regions {
            if self.has_rules(region, Vector::ZERO, &whole)? {
                continue;
            }
            let mut tried = Tried::Some;
            if let Some(kinds) = self.kinds(region, &cap)? {
                tried = if kinds.are_all { Tried::All } else { Tried::AllKinds };
                members.extend(
                    kinds.members.into_iter().map(|point| Member { point, open: open.len() }),
                );
            }
            open.push(Open { region, tried });
        }
        members.sort_by_cached_key(|member| member.point.total());
        if self.try_members(&members, &mut open, sets)? {
            return Ok(true);
        }
        open.retain(|open| open.tried != Tried::All);
        Ok(!open.is_empty() && self.try_pairs(&open, regions)?)
    }

    /// The kinds of members of a region, if they are quick to find.
    fn kinds(&self, region: &Region, cap: &Vector) -> Result<Option<Kinds>, Exhausted> {
        if !cap.is_small() {
            return Ok(None);
        }
        self.budget.attempt(SHORTCUT, |budget| region.kinds(cap, budget))
    }

    /// Compares each open region with each region. Tells whether a rule was missing.
    fn try_pairs(&mut self, open: &[Open], regions: &[Region]) -> Result<bool, Exhausted> {
        for upper in regions {
            let lattice = Lattice::spanned_by(upper.set.periods.iter().cloned(), self.budget)?;
            let is_full = self.has_rules(upper, Vector::ZERO, &lattice)?;
            for &Open { region: lower, tried } in open {
                if is_full && tried == Tried::AllKinds {
                    continue;
                }
                self.budget.spend(lower.set.periods.len() * upper.set.periods.len())?;
                // Above a member, all its steps stay enabled.
                let stays = |step: &Vector| upper.set.periods.iter().any(|own| own.is_below(step));
                if !lower.set.periods.iter().all(stays)
                    || self.has_rules(lower, &upper.set.base - &lower.set.base, &lattice)?
                {
                    continue;
                }
                let pair = Pair { lower, upper, dimension: self.dimension };
                if self.relate(pair.critical(self.budget)?)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Learns from pairs of members `x ≤ y`, and tells whether a rule was missing.
    fn relate(&mut self, mut pairs: Vec<(Vector, Vector)>) -> Result<bool, Exhausted> {
        pairs.sort_by_cached_key(|(_, y)| y.total());
        let mut learnt = false;
        for (x, y) in &pairs {
            learnt |= self.slice.relate(x, y, self.budget)?;
        }
        Ok(learnt)
    }

    /// Compares members with all above them. Tells whether a rule was missing.
    fn try_members(
        &mut self,
        members: &[Member],
        open: &mut [Open],
        sets: &[LinearSet],
    ) -> Result<bool, Exhausted> {
        let clipped = self.clipped(members, open)?;
        let mut learnt = false;
        for Member { point: x, open: at } in members {
            let Open { region, tried } = &mut open[*at];
            let above = match &clipped {
                Some(clipped) => Some(clipped.unexplained(x, &region.set.periods, self.budget)?),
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

    /// All members, clipped above each of `members` and its steps, if that is quick.
    fn clipped(
        &self,
        members: &[Member],
        open: &[Open],
    ) -> Result<Option<ClippedMembers>, Exhausted> {
        let ones = Vector::dense(vec![1; self.dimension]);
        let reach: Vec<Vector> =
            open.iter().map(|open| highest(&open.region.set.periods).join(&ones)).collect();
        self.budget.spend(members.len() * self.dimension)?;
        let mut cap = Vector::ZERO;
        for member in members {
            cap = cap.join(&(&member.point + &reach[member.open]));
        }
        let allowance = SHORTCUT.saturating_add(PER_MEMBER * members.len() as u64);
        let clip = |budget: &Budget| ClippedMembers::new(self.slice, &cap, budget);
        Ok(self.budget.attempt(allowance, clip)?.flatten())
    }

    /// Members above `x` such that one lies below every other such member, unless it is known to
    /// have a rule.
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

/// The largest entry in each coordinate.
fn highest<'a>(vectors: impl IntoIterator<Item = &'a Vector>) -> Vector {
    vectors.into_iter().fold(Vector::ZERO, |top, vector| top.join(vector))
}
