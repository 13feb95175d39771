//! Whether a vector is a sum of periods.

use std::cell::RefCell;

use parikh_core::efforts::sets::{SHORT_LOOP, SHORTCUT};
use parikh_core::{Budget, Exhausted, Int, Vector, deep};
use rustc_hash::FxHashSet;

use crate::Lattice;
use crate::packed::{COORDINATES, Point, below, entry, pack};

/// What it costs to ask of so many vectors whether they are below `point`. Where that has few
/// entries, most answers come at the first.
pub(crate) fn comparisons(count: usize, point: &Vector) -> usize {
    count * (1 + point.support().saturating_sub(24) / 4)
}

/// The sums of some periods, none of which is 0.
pub(crate) struct Monoid {
    /// By rising total: large periods have few multiples to try, and the last one is settled by a
    /// division.
    periods: Vec<Vector>,
    /// The periods that can be packed, in the same order.
    packed: Vec<Point>,
    /// Points that earlier questions showed to be no sums.
    gaps: RefCell<FxHashSet<Point>>,
}

impl Monoid {
    pub(crate) fn new(periods: &[Vector]) -> Self {
        let mut periods = periods.to_vec();
        periods.sort_by_cached_key(Vector::total);
        Self {
            packed: periods.iter().filter_map(pack).collect(),
            periods,
            gaps: RefCell::default(),
        }
    }

    /// Adds a period whose total is not below that of any other.
    pub(crate) fn push_largest(&mut self, period: Vector) {
        self.packed.extend(pack(&period));
        self.periods.push(period);
        self.gaps.get_mut().clear();
    }

    pub(crate) fn contains(&self, target: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        // Whatever lies below a packed point can be packed too.
        if let Some(point) = pack(target)
            && let Some(answer) =
                budget.attempt(SHORTCUT, |budget| self.contains_packed(point, budget))?
        {
            return Ok(answer);
        }
        budget.spend(comparisons(self.periods.len() + 1, target))?;
        let usable: Vec<&Vector> =
            self.periods.iter().filter(|period| period.is_below(target)).collect();
        Ok(usable.contains(&target)
            || search(&usable, target.clone(), &mut FxHashSet::default(), budget)?)
    }

    fn contains_packed(&self, target: Point, budget: &Budget) -> Result<bool, Exhausted> {
        let (mut pending, mut seen, mut gaps) =
            (vec![target], FxHashSet::default(), self.gaps.borrow_mut());
        while let Some(rest) = pending.pop() {
            // Some period must add to the smallest entry, so the others can wait.
            let Some(lane) =
                (0..COORDINATES).filter(|&i| entry(rest, i) != 0).min_by_key(|&i| entry(rest, i))
            else {
                return Ok(true);
            };
            if !gaps.contains(&rest) && seen.insert(rest) {
                budget.spend(4 + self.packed.len())?;
                let fitting = self
                    .packed
                    .iter()
                    .filter(|&&period| entry(period, lane) != 0 && below(period, rest));
                pending.extend(fitting.map(|period| rest - period));
            }
        }
        gaps.extend(seen);
        Ok(false)
    }
}

/// Tries the multiples of the largest period that fits, from the most down.
fn search(
    periods: &[&Vector],
    target: Vector,
    failed: &mut FxHashSet<(usize, Vector)>,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    budget.spend(comparisons(periods.len(), &target) + target.cost())?;
    let Some(last) = periods.iter().rposition(|period| period.is_below(&target)) else {
        return Ok(target.is_zero());
    };
    let (period, others) = (periods[last], &periods[..last]);
    let mut times = period.fits(&target);
    let alone = period.iter().any(|(i, _)| others.iter().all(|other| other.get(i).is_zero()));
    if !alone && times > Int::from(SHORT_LOOP) {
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
