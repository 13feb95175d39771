//! Learns the small rules of a slice by going through its members in order of size.
//!
//! This only saves time: it learns nothing that is not true, and the completion does not rely on
//! it. Rules found in this order are minimal, which keeps the regions few and their guards small.

use parikh_core::efforts::slices::{EXTRA_SIZES, GUARDS};
use parikh_core::{Budget, Exhausted};
use rustc_hash::FxHashSet;

use crate::Slice;
use crate::packed::{LARGEST, Point, below, pack, size, unpack};

/// The members still to visit, by size.
#[derive(Default)]
struct Frontier(Vec<FxHashSet<Point>>);

impl Frontier {
    fn offer(&mut self, point: Point) {
        let size = size(point);
        if size < LARGEST {
            self.0.resize_with(self.0.len().max(size + 1), FxHashSet::default);
            self.0[size].insert(point);
        }
    }
}

/// A small member, and the members one step above it.
struct Guard {
    point: Point,
    successors: Vec<Point>,
}

/// A step that the sweep has found, and where it is enabled.
struct Step {
    step: Point,
    guards: Vec<Point>,
}

#[derive(Default)]
struct Sweep {
    frontier: Frontier,
    guards: Vec<Guard>,
    steps: Vec<Step>,
    members: Vec<Point>,
    /// The size at which the last rule was learnt.
    last_news: usize,
}

/// Sweeps until the sizes have grown by half since the last new rule.
pub(crate) fn sweep(slice: &mut Slice, budget: &Budget) -> Result<(), Exhausted> {
    let mut sweep = Sweep::default();
    let ends = slice.rules.iter().flat_map(|rule| [rule.guard.clone(), &rule.guard + &rule.step]);
    for point in ends.chain(slice.bases.iter().cloned()).filter_map(|member| pack(&member)) {
        sweep.frontier.offer(point);
    }
    sweep.last_news = sweep.frontier.0.len();
    let mut level = 0;
    while level < sweep.frontier.0.len() && level <= sweep.last_news * 3 / 2 + EXTRA_SIZES {
        for member in std::mem::take(&mut sweep.frontier.0[level]) {
            sweep.visit(member, slice, budget)?;
        }
        level += 1;
    }
    Ok(())
}

impl Sweep {
    fn visit(&mut self, y: Point, slice: &mut Slice, budget: &Budget) -> Result<(), Exhausted> {
        budget.spend(self.guards.len() + 2 * self.steps.len())?;
        let mut is_above_all = self.guards.len() == GUARDS;
        for at in 0..self.guards.len() {
            let Guard { point: x, ref successors } = self.guards[at];
            if !below(x, y) {
                is_above_all = false;
            } else if !successors.iter().any(|&next| below(next, y)) {
                slice.relate(&unpack(x), &unpack(y), budget)?;
                budget.spend(self.members.len())?;
                self.add_rule(x, y - x);
                self.last_news = self.last_news.max(size(y));
            }
        }
        // Nothing above a point that lies above every guard has anything to teach.
        if !is_above_all {
            self.go_on_from(y);
        }
        Ok(())
    }

    fn add_rule(&mut self, guard: Point, step: Point) {
        for higher in self.guards.iter_mut().filter(|higher| below(guard, higher.point)) {
            higher.successors.push(higher.point + step);
        }
        for member in self.members.iter().filter(|&&member| member != guard && below(guard, member))
        {
            self.frontier.offer(member + step);
        }
        match self.steps.iter_mut().find(|known| known.step == step) {
            Some(known) => known.guards.push(guard),
            None => self.steps.push(Step { step, guards: vec![guard] }),
        }
    }

    fn go_on_from(&mut self, member: Point) {
        let is_guard = self.guards.len() < GUARDS;
        let mut successors = Vec::new();
        for Step { step, guards } in &self.steps {
            if guards.iter().any(|&guard| below(guard, member)) {
                self.frontier.offer(member + step);
                if is_guard {
                    successors.push(member + step);
                }
            }
        }
        self.members.push(member);
        if is_guard {
            self.guards.push(Guard { point: member, successors });
        }
    }
}
