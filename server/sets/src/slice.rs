//! The slice closure of points that arrive one at a time.
//!
//! A slice holds `u + v + w` whenever it holds `u`, `u + v` and `u + w`. So two members
//! `guard ≤ guard + step` make a *rule*: `step` may be added to every member at or above `guard`. A
//! point that the known rules reach is redundant. Otherwise it is a new base, or the walk towards
//! it sticks and the gap is a new rule. No base lies below a later base and no rule below a later
//! rule, so by Dickson's lemma only finitely many points are ever new.

mod clipped;
mod completion;
mod pair;
mod region;
mod sweep;

use parikh_core::efforts::slices::{AT_BASES, QUICK_SWEEP, WALKS};
use parikh_core::{Budget, Exhausted, Vector};
use region::{regions, set_at};

use crate::monoid::comparisons;
use crate::{Coset, LinearSet, Relation, natural_solutions};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) guard: Vector,
    pub(crate) step: Vector,
}

/// The smallest slice around some vectors of natural numbers.
///
/// ```
/// use parikh_core::{Budget, Vector};
/// use parikh_sets::Slice;
///
/// let budget = Budget::unlimited();
/// let mut slice = Slice::of([0, 3, 5].map(|n| Vector::dense([n])), &budget)?;
/// let sets = slice.linear_sets(1, &budget)?;
/// let member = |n| sets.iter().any(|set| set.contains(&Vector::dense([n]), &budget).unwrap());
/// assert_eq!((0..9).filter(|&n| member(n)).collect::<Vec<_>>(), [0, 3, 5, 6, 7, 8]);
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Slice {
    pub(crate) bases: Vec<Vector>,
    pub(crate) rules: Vec<Rule>,
}

impl Slice {
    /// The closure of `points`.
    ///
    /// # Panics
    /// If a point has a negative entry.
    pub fn of(
        points: impl IntoIterator<Item = Vector>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut points: Vec<Vector> = points.into_iter().collect();
        points.sort_by_cached_key(Vector::total);
        let mut slice = Self::default();
        for point in &points {
            slice.insert(point, budget)?;
        }
        Ok(slice)
    }

    /// Adds a point. `false` means that it was a member already; `true` that it was not known to be
    /// one.
    ///
    /// # Panics
    /// If it has a negative entry.
    pub fn insert(&mut self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        assert!(point.iter().all(|(_, entry)| entry.is_positive()), "a point has a negative entry");
        match self.approach(point, budget)? {
            None => self.bases.push(point.clone()),
            Some(reached) if reached == *point => return Ok(false),
            Some(reached) => self.add_rule(Rule { step: point - &reached, guard: reached }),
        }
        Ok(true)
    }

    /// A member below `point` from which no rule leads closer, unless no base lies below it.
    fn approach(&self, point: &Vector, budget: &Budget) -> Result<Option<Vector>, Exhausted> {
        budget.spend(comparisons(self.bases.len(), point) + point.cost())?;
        let mut stuck = None;
        for base in self.bases.iter().filter(|base| base.is_below(point)).take(WALKS) {
            let reached = self.walk(base.clone(), point, budget)?;
            if reached == *point {
                return Ok(Some(reached));
            }
            stuck.get_or_insert(reached);
        }
        Ok(stuck)
    }

    fn walk(
        &self,
        mut here: Vector,
        target: &Vector,
        budget: &Budget,
    ) -> Result<Vector, Exhausted> {
        let mut room = target - &here;
        loop {
            budget.spend(comparisons(self.rules.len(), &here) + room.cost())?;
            let fitting = self
                .rules
                .iter()
                .find(|rule| rule.step.is_below(&room) && rule.guard.is_below(&here));
            let Some(rule) = fitting else { return Ok(here) };
            here = here.plus_times(&rule.step.fits(&room), &rule.step);
            room = target - &here;
        }
    }

    fn add_rule(&mut self, rule: Rule) {
        self.rules.retain(|old| !(rule.step == old.step && rule.guard.is_below(&old.guard)));
        self.rules.push(rule);
    }

    /// Learns what two members `lower ≤ upper` teach, and tells whether that was new.
    pub(crate) fn relate(
        &mut self,
        lower: &Vector,
        upper: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let step = upper - lower;
        budget.spend(comparisons(self.rules.len(), lower) + step.cost())?;
        let known = step.is_zero()
            || self.rules.iter().any(|r| r.step.is_below(&step) && r.guard.is_below(lower));
        if known {
            return Ok(false);
        }
        // A rule above the new one goes, and the rest of its step is learnt instead.
        let above = |old: &mut Rule| step.is_below(&old.step) && lower.is_below(&old.guard);
        let replaced: Vec<Rule> = self.rules.extract_if(.., above).collect();
        self.rules.push(Rule { guard: lower.clone(), step });
        let uninterrupted = budget.until_cancelled();
        if let Err(cancelled) =
            replaced.iter().try_for_each(|old| self.relearn(old, &uninterrupted))
        {
            // Without them, members would be lost.
            self.rules.extend(replaced);
            return Err(cancelled);
        }
        Ok(true)
    }

    /// Learns the part of a rule's step that the others do not make up.
    fn relearn(&mut self, rule: &Rule, budget: &Budget) -> Result<(), Exhausted> {
        let end = &rule.guard + &rule.step;
        let reached = self.walk(rule.guard.clone(), &end, budget)?;
        parikh_core::deep(|| self.relate(&reached, &end, budget))?;
        Ok(())
    }

    /// Learns rules that are quick to find, so that [`Slice::reaches`] sees more.
    pub fn learn_small_rules(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        budget.attempt(QUICK_SWEEP, |budget| sweep::sweep(self, budget)).map(drop)
    }

    /// The closure as a union of linear sets, none of them and no period redundant. An error leaves
    /// the slice valid.
    pub fn linear_sets(
        &mut self,
        dimension: usize,
        budget: &Budget,
    ) -> Result<Vec<LinearSet>, Exhausted> {
        completion::complete(self, dimension, budget)
    }

    /// Linear sets inside the closure, found with little work. They hold every base.
    pub fn known_part(&self, budget: &Budget) -> Vec<LinearSet> {
        let overtime = budget.overtime().with_steps(AT_BASES);
        let at_base = |base: &Vector| match overtime.spend(comparisons(self.rules.len(), base)) {
            Ok(()) => set_at(self, base.clone()),
            Err(_) => LinearSet { base: base.clone(), periods: Vec::new() },
        };
        let at_bases = || self.bases.iter().map(at_base).collect::<Vec<_>>();
        let sets = match regions(self, &budget.share(50)) {
            Ok(regions) => regions.into_iter().map(|region| region.set).collect(),
            Err(_) => at_bases(),
        };
        LinearSet::tidy(sets, budget).unwrap_or_else(|_| at_bases())
    }

    /// Whether the rules known so far show that the closure holds all of `sets`.
    pub fn is_seen_to_hold(&self, sets: &[LinearSet], budget: &Budget) -> Result<bool, Exhausted> {
        for corner in sets.iter().flat_map(LinearSet::corners) {
            if !self.reaches(&corner, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the rules known so far reach `point`.
    pub fn reaches(&self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        Ok(self.approach(point, budget)?.as_ref() == Some(point))
    }
}

impl Coset {
    /// The members without negative entries, which form a slice: a linear set for each minimal one.
    pub fn natural_part(
        &self,
        dimension: usize,
        budget: &Budget,
    ) -> Result<Vec<LinearSet>, Exhausted> {
        let (equations, unknowns) =
            Relation::equations(&self.relations(dimension, budget)?, dimension);
        let found = natural_solutions(&equations, unknowns, budget)?;
        let visible = |vector: &Vector| vector.filter(|coordinate| coordinate < dimension);
        let periods: Vec<Vector> = found.basis.iter().map(visible).collect();
        Ok(found
            .least
            .iter()
            .map(|base| LinearSet { base: visible(base), periods: periods.clone() })
            .collect())
    }
}
