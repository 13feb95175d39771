//! Learns the small rules of a slice by going through its members in order of size.
//!
//! This only saves time: it learns nothing that is not true, and the completion does not rely on it. Rules found in
//! this order are minimal, which keeps the regions few and their guards small.

use rustc_hash::FxHashSet;

use crate::packed::{LARGEST, Point, below, pack, size, unpack};
use crate::{Budget, Exhausted, Slice};

/// How many of the smallest members are tried as guards.
const GUARDS: usize = 200;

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

/// Sweeps until the sizes have grown by half since the last new rule.
pub(crate) fn sweep(slice: &mut Slice, budget: &Budget) -> Result<(), Exhausted> {
    let mut frontier = Frontier::default();
    let ends = slice.rules.iter().flat_map(|rule| [rule.guard.clone(), &rule.guard + &rule.step]);
    ends.chain(slice.bases.iter().cloned())
        .filter_map(|v| pack(&v))
        .for_each(|point| frontier.offer(point));
    let mut last_news = frontier.0.len();
    // Each guard with the members one step above it, and each step with its guards.
    let mut guards: Vec<(Point, Vec<Point>)> = Vec::new();
    let mut steps: Vec<(Point, Vec<Point>)> = Vec::new();
    let mut members: Vec<Point> = Vec::new();
    let mut level = 0;
    while level < frontier.0.len() && level <= last_news * 3 / 2 + 12 {
        for y in std::mem::take(&mut frontier.0[level]) {
            budget.spend(guards.len() + 2 * steps.len())?;
            let mut interior = guards.len() == GUARDS;
            for at in 0..guards.len() {
                let x = guards[at].0;
                if !below(x, y) {
                    interior = false;
                } else if !guards[at].1.iter().any(|&next| below(next, y)) {
                    slice.relate(&unpack(x), &unpack(y), budget)?;
                    budget.spend(members.len())?;
                    let step = y - x;
                    guards
                        .iter_mut()
                        .filter(|guard| below(x, guard.0))
                        .for_each(|guard| guard.1.push(guard.0 + step));
                    let higher = members.iter().filter(|&&member| member != x && below(x, member));
                    higher.for_each(|member| frontier.offer(member + step));
                    match steps.iter_mut().find(|known| known.0 == step) {
                        Some(known) => known.1.push(x),
                        None => steps.push((step, vec![x])),
                    }
                    last_news = last_news.max(level);
                }
            }
            // Nothing above a point that lies above every guard has anything to teach.
            if !interior {
                let enabled =
                    steps.iter().filter(|step| step.1.iter().any(|&guard| below(guard, y)));
                let next = enabled.map(|step| y + step.0);
                next.clone().for_each(|next| frontier.offer(next));
                members.push(y);
                if guards.len() < GUARDS {
                    guards.push((y, next.collect()));
                }
            }
        }
        level += 1;
    }
    Ok(())
}
