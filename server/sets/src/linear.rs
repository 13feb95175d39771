//! Linear sets, and unions of them without redundancy.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::monoid::Monoid;
use crate::{Budget, Exhausted, Int, Vector};

/// How many periods deep one set is followed into the others before it is taken to be needed.
const COVER_DEPTH: usize = 6;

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
        Ok(self.leads(&self.base, point)
            || self.base.is_below(point)
                && Monoid::new(&self.periods).contains(&(point - &self.base), budget)?)
    }

    /// Members at or above `guard` such that every member there is one of them plus periods, or is `outdone` by one.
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
                let needs = period.iter().map(|(i, value)| (i, lack.get(i).div_ceil(value)));
                let most = needs.clone().map(|need| need.1).max().unwrap_or_default();
                let least = needs
                    .filter(|need| !helped_later(need.0))
                    .map(|need| need.1)
                    .max()
                    .unwrap_or_default();
                let mut times = least.max(Int::ONE);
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
        from.is_below(to) && {
            let step = |room: Vector, period: &Vector| match period.is_below(&room) {
                true => room.plus_times(&-period.fits(&room), period),
                false => room,
            };
            self.periods.iter().rev().fold(to - from, step).is_zero()
        }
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
                sets.push((Monoid::new(&set.periods), set));
            }
        }
        for at in (0..sets.len()).rev() {
            let own = sets.remove(at);
            if !is_covered(&own.1, &sets, budget)? {
                sets.insert(at, own);
            }
        }
        Ok(sets.into_iter().map(|(_, set)| set).collect())
    }
}

/// Small vectors first; among equals, those that lean on early coordinates.
fn reading_order(vector: &Vector) -> (Int, Vector) {
    (vector.total(), &Vector::ZERO - vector)
}

/// Whether `set` is seen to lie in the union of `others`.
fn is_covered(
    set: &LinearSet,
    others: &[(Monoid, LinearSet)],
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let (lacking, proved) = (vec![None; others.len()], FxHashSet::default());
    Cover { periods: &set.periods, others, lacking, proved, budget }
        .holds_at(&set.base, COVER_DEPTH)
}

struct Cover<'a> {
    periods: &'a [Vector],
    others: &'a [(Monoid, LinearSet)],
    /// For each of the others, once it is asked: the periods that it does not generate.
    lacking: Vec<Option<Vec<&'a Vector>>>,
    proved: FxHashSet<Vector>,
    budget: &'a Budget,
}

impl Cover<'_> {
    /// A set that holds `base` covers all of `base + ⟨periods⟩` but what uses a period that it lacks, and that part is
    /// again a linear set for each such period.
    fn holds_at(&mut self, base: &Vector, depth: usize) -> Result<bool, Exhausted> {
        if self.proved.contains(base) {
            return Ok(true);
        }
        let mut fewest: Option<Vec<&Vector>> = None;
        self.budget.spend(self.others.len())?;
        for ((sums, other), lacking) in self.others.iter().zip(&mut self.lacking).rev() {
            let is_no_better = |lacking: &Option<Vec<_>>| {
                lacking
                    .as_ref()
                    .zip(fewest.as_ref())
                    .is_some_and(|(own, best)| own.len() >= best.len())
            };
            if !other.base.is_below(base)
                || is_no_better(lacking)
                || !sums.contains(&(base - &other.base), self.budget)?
            {
                continue;
            }
            if lacking.is_none() {
                let missing = |period| {
                    sums.contains(period, self.budget)
                        .map(|has| (!has).then_some(period))
                        .transpose()
                };
                *lacking = Some(self.periods.iter().filter_map(missing).collect::<Result<_, _>>()?);
            }
            if !is_no_better(lacking) {
                fewest.clone_from(lacking);
            }
        }
        let Some(lacking) = fewest else { return Ok(false) };
        for period in lacking {
            if depth == 0 || !self.holds_at(&(base + period), depth - 1)? {
                return Ok(false);
            }
        }
        self.proved.insert(base.clone());
        Ok(true)
    }
}
