//! Linear sets, and unions of them without redundancy.

use parikh_core::efforts::sets::COVER_DEPTH;
use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::monoid::{Monoid, comparisons};

/// `base` plus any sum of `periods`, all of them vectors of natural numbers and no period 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LinearSet {
    /// The least member.
    pub base: Vector,
    /// What may be added, any number of times.
    pub periods: Vec<Vector>,
}

impl LinearSet {
    /// The base and its sum with each period. A slice that holds these holds the whole set.
    pub fn corners(&self) -> impl Iterator<Item = Vector> {
        std::iter::once(self.base.clone())
            .chain(self.periods.iter().map(|period| &self.base + period))
    }

    /// Whether `point` is a member.
    pub fn contains(&self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(1)?;
        if point.iter().any(|(_, entry)| entry.is_negative()) {
            return Ok(false);
        }
        Ok(self.leads(&self.base, point)
            || self.base.is_below(point)
                && Monoid::new(&self.periods).contains(&(point - &self.base), budget)?)
    }

    /// Members at or above `guard` such that every member there is one of them plus periods, or is
    /// `outdone` by one.
    pub(crate) fn reaching(
        &self,
        guard: &Vector,
        outdone: &dyn Fn(&Vector, &Vector) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Vector>, Exhausted> {
        let lack = (guard - &self.base).positive_part();
        let mut periods: Vec<&Vector> =
            self.periods.iter().filter(|period| !period.dot(&lack).is_zero()).collect();
        periods.sort_by_cached_key(|period| std::cmp::Reverse(period.total()));
        // Points by what they still lack. Each round decides how often one period is used.
        let mut frontier = FxHashMap::from_iter([(lack, vec![self.base.clone()])]);
        for (at, period) in periods.iter().enumerate() {
            let helped_later =
                |i: usize| periods[at + 1..].iter().any(|later| !later.get(i).is_zero());
            let mut grown = Vec::new();
            for (lack, points) in &frontier {
                // More than the most does not help, and fewer than the least is never made up for.
                let (mut times, mut most) = (Int::ONE, Int::ZERO);
                for (coordinate, value) in period.iter() {
                    let needed = lack.get(coordinate).div_ceil(value);
                    if !helped_later(coordinate) {
                        times = times.max(needed.clone());
                    }
                    most = most.max(needed);
                }
                while times <= most {
                    budget.spend(8 * period.cost() * points.len())?;
                    grown.extend(points.iter().map(|point| point.plus_times(&times, period)));
                    times += &Int::ONE;
                }
            }
            for point in grown {
                let rivals = frontier.entry((guard - &point).positive_part()).or_default();
                budget.spend(rivals.len() * point.cost())?;
                if !rivals.iter().any(|rival| outdone(rival, &point)) {
                    rivals.retain(|rival| !outdone(&point, rival));
                    rivals.push(point);
                }
            }
            frontier.retain(|lack, _| lack.iter().all(|(i, _)| helped_later(i)));
        }
        Ok(frontier.remove(&Vector::ZERO).unwrap_or_default())
    }

    /// Whether adding periods greedily gets from one point to the other. `false` proves nothing.
    pub(crate) fn leads(&self, from: &Vector, to: &Vector) -> bool {
        if !from.is_below(to) {
            return false;
        }
        let mut room = to - from;
        for period in self.periods.iter().rev() {
            if period.is_below(&room) {
                room = room.plus_times(&-period.fits(&room), period);
            }
        }
        room.is_zero()
    }

    /// Drops the periods that are sums of the others, and sorts the rest.
    pub(crate) fn drop_redundant_periods(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let mut periods = std::mem::take(&mut self.periods);
        periods.sort_by_cached_key(reading_order);
        periods.dedup();
        let mut sums = Monoid::new(&[]);
        for period in periods {
            if !sums.contains(&period, budget)? {
                sums.push_largest(period.clone());
                self.periods.push(period);
            }
        }
        Ok(())
    }

    /// The same union without redundant sets or periods, in a fixed order.
    pub fn tidy(mut all: Vec<LinearSet>, budget: &Budget) -> Result<Vec<LinearSet>, Exhausted> {
        all.sort_by_cached_key(|set| reading_order(&set.base));
        let mut sets = Vec::new();
        for mut set in all {
            if !is_covered(&set, &sets, budget)? {
                set.drop_redundant_periods(budget)?;
                sets.push(Tidied { sums: Monoid::new(&set.periods), set });
            }
        }
        for at in (0..sets.len()).rev() {
            let own = sets.remove(at);
            if !is_covered(&own.set, &sets, budget)? {
                sets.insert(at, own);
            }
        }
        Ok(sets.into_iter().map(|own| own.set).collect())
    }
}

/// Small vectors first; among equals, those that lean on early coordinates.
fn reading_order(vector: &Vector) -> (Int, Vector) {
    (vector.total(), &Vector::ZERO - vector)
}

/// A linear set without redundant periods, and their sums.
struct Tidied {
    set: LinearSet,
    sums: Monoid,
}

/// Whether `set` is seen to lie in the union of `others`.
fn is_covered(set: &LinearSet, others: &[Tidied], budget: &Budget) -> Result<bool, Exhausted> {
    let (lacking, proved) = (vec![None; others.len()], FxHashSet::default());
    Cover { periods: &set.periods, others, lacking, proved, budget }
        .holds_at(&set.base, COVER_DEPTH)
}

struct Cover<'a> {
    periods: &'a [Vector],
    others: &'a [Tidied],
    /// For each of the others, once it is asked: the periods that it does not generate.
    lacking: Vec<Option<Vec<&'a Vector>>>,
    proved: FxHashSet<Vector>,
    budget: &'a Budget,
}

impl<'a> Cover<'a> {
    /// A set that holds `base` covers all of `base + ⟨periods⟩` but what uses a period that it
    /// lacks, and that part is again a linear set for each such period.
    fn holds_at(&mut self, base: &Vector, depth: usize) -> Result<bool, Exhausted> {
        if self.proved.contains(base) {
            return Ok(true);
        }
        let Some(lacking) = self.fewest_lacking(base)? else { return Ok(false) };
        for period in lacking {
            if depth == 0 || !self.holds_at(&(base + period), depth - 1)? {
                return Ok(false);
            }
        }
        self.proved.insert(base.clone());
        Ok(true)
    }

    /// Among the sets that hold `base`, the periods that the best one lacks.
    fn fewest_lacking(&mut self, base: &Vector) -> Result<Option<Vec<&'a Vector>>, Exhausted> {
        self.budget.spend(comparisons(self.others.len(), base))?;
        let mut fewest: Option<Vec<&Vector>> = None;
        for (Tidied { set, sums }, lacking) in self.others.iter().zip(&mut self.lacking).rev() {
            let to_beat = fewest.as_ref().map_or(usize::MAX, Vec::len);
            if !set.base.is_below(base)
                || lacking.as_ref().is_some_and(|own| own.len() >= to_beat)
                || !sums.contains(&(base - &set.base), self.budget)?
            {
                continue;
            }
            let own = match lacking {
                Some(own) => own,
                None => lacking.insert(not_generated(self.periods, sums, self.budget)?),
            };
            if own.len() < to_beat {
                fewest = Some(own.clone());
            }
        }
        Ok(fewest)
    }
}

fn not_generated<'a>(
    periods: &'a [Vector],
    sums: &Monoid,
    budget: &Budget,
) -> Result<Vec<&'a Vector>, Exhausted> {
    let mut lacking = Vec::new();
    for period in periods {
        if !sums.contains(period, budget)? {
            lacking.push(period);
        }
    }
    Ok(lacking)
}
