//! Linear sets, and unions of them without redundancy.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, Exhausted, Int, Lattice, Vector, deep};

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

/// Whether `target` is a sum of `periods`.
fn generates(periods: &[Vector], target: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
    budget.spend(periods.len() + 1)?;
    if periods.contains(target) {
        return Ok(true);
    }
    let mut usable: Vec<&Vector> = periods.iter().filter(|period| period.is_below(target)).collect();
    // Large periods have few multiples to try, and the last one is settled by a division.
    usable.sort_by_cached_key(|period| period.total());
    search(&usable, target.clone(), &mut FxHashSet::default(), budget)
}

fn search(
    periods: &[&Vector],
    target: Vector,
    failed: &mut FxHashSet<(usize, Vector)>,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    budget.spend(periods.len() + target.cost())?;
    let Some(last) = periods.iter().rposition(|period| period.is_below(&target)) else { return Ok(target.is_zero()) };
    let (period, others) = (periods[last], &periods[..last]);
    let mut times = period.fits(&target);
    let alone = period.iter().any(|(i, _)| others.iter().all(|other| other.get(i).is_zero()));
    // Before a long loop it pays to ask whether even negative multiples would do.
    if !alone && times > Int::from(16) {
        let lattice = Lattice::spanned_by(periods[..=last].iter().copied().cloned(), budget)?;
        if !lattice.remainder(target.clone(), budget)?.is_zero() {
            return Ok(false);
        }
    }
    if !failed.insert((last, target.clone())) {
        return Ok(false);
    }
    while !times.is_negative() {
        if deep(|| search(others, target.plus_times(&-&times, period), failed, budget))? {
            return Ok(true);
        }
        if alone {
            break;
        }
        times -= &Int::ONE;
    }
    Ok(false)
}

impl LinearSet {
    /// The base and its sum with each period. A slice that holds these holds the whole set.
    pub fn corners(&self) -> impl Iterator<Item = Vector> {
        std::iter::once(self.base.clone()).chain(self.periods.iter().map(|period| &self.base + period))
    }

    /// Whether `point` is a member.
    pub fn contains(&self, point: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(1)?;
        Ok(self.leads(&self.base, point)
            || self.base.is_below(point) && generates(&self.periods, &(point - &self.base), budget)?)
    }

    /// Members at or above `guard` such that every member there is one of them plus periods, or is `outdone` by one.
    pub(crate) fn reaching(
        &self,
        guard: &Vector,
        outdone: &dyn Fn(&Vector, &Vector) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Vector>, Exhausted> {
        let lack = (guard - &self.base).positive_part();
        let mut periods: Vec<&Vector> = self.periods.iter().filter(|period| !period.dot(&lack).is_zero()).collect();
        periods.sort_by_cached_key(|period| std::cmp::Reverse(period.total()));
        // Points by what they still lack. Each round decides how often one period is used.
        let mut frontier = FxHashMap::from_iter([(lack, vec![self.base.clone()])]);
        for (at, period) in periods.iter().enumerate() {
            let helped_later = |i: usize| periods[at + 1..].iter().any(|later| !later.get(i).is_zero());
            let mut grown = Vec::new();
            for (lack, points) in &frontier {
                let needs = period.iter().map(|(i, value)| (i, lack.get(i).div_ceil(value)));
                let most = needs.clone().map(|need| need.1).max().unwrap_or_default();
                let least = needs.filter(|need| !helped_later(need.0)).map(|need| need.1).max().unwrap_or_default();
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
        for period in periods {
            if !generates(&self.periods, &period, budget)? {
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
            if !covered(&set.base, &set.periods, &sets, COVER_DEPTH, &mut FxHashSet::default(), budget)? {
                set.drop_redundant_periods(budget)?;
                sets.push(set);
            }
        }
        for at in (0..sets.len()).rev() {
            let set = sets.remove(at);
            if !covered(&set.base, &set.periods, &sets, COVER_DEPTH, &mut FxHashSet::default(), budget)? {
                sets.insert(at, set);
            }
        }
        Ok(sets)
    }
}

/// Small vectors first; among equals, those that lean on early coordinates.
fn reading_order(vector: &Vector) -> (Int, Vector) {
    (vector.total(), &Vector::ZERO - vector)
}

/// Whether `base + ⟨periods⟩` is seen to lie in the union of `others`. A set that holds the base covers all but what
/// uses a period that it lacks, and that part is again a linear set for each such period.
fn covered(
    base: &Vector,
    periods: &[Vector],
    others: &[LinearSet],
    depth: usize,
    proved: &mut FxHashSet<Vector>,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    if proved.contains(base) {
        return Ok(true);
    }
    let mut fewest: Option<Vec<&Vector>> = None;
    for other in others {
        if !other.contains(base, budget)? {
            continue;
        }
        let mut lacking = Vec::new();
        for period in periods {
            if !generates(&other.periods, period, budget)? {
                lacking.push(period);
            }
        }
        if fewest.as_ref().is_none_or(|best| lacking.len() < best.len()) {
            fewest = Some(lacking);
        }
    }
    let Some(lacking) = fewest else { return Ok(false) };
    for period in lacking {
        if depth == 0 || !covered(&(base + period), periods, others, depth - 1, proved, budget)? {
            return Ok(false);
        }
    }
    proved.insert(base.clone());
    Ok(true)
}
