//! All that the rules of a slice reach, with each entry clipped to a cap.
//!
//! Above the guards, a larger entry enables nothing more, so the clipped points are found exactly
//! by a finite search. They tell which members lie above a point that is under the cap.

use std::collections::BTreeMap;

use parikh_core::{Budget, Exhausted, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Slice;
use crate::packed::{COORDINATES, LARGEST, Point, below, entry, join, meet, pack, size, unpack};

/// A part of the tree with no more members than this is not split. With more, the tree is smaller,
/// and a question looks at more members.
const LEAF: usize = 8;

pub(crate) struct ClippedMembers {
    /// One smallest member for each clipped point, in the order of a k-d tree.
    members: Vec<Point>,
    /// The corners of each part of that tree. The halves of part `n` are `2n + 1` and `2n + 2`.
    boxes: Vec<Corners>,
}

#[derive(Clone, Copy, Default)]
struct Corners {
    low: Point,
    high: Point,
}

/// The rules of a slice, packed.
struct Rules {
    /// The guards of each step.
    guards: FxHashMap<Point, Vec<Point>>,
    count: usize,
    /// At or above every guard.
    cap: Point,
}

impl Rules {
    fn of(slice: &Slice, cap: &Vector) -> Option<Self> {
        let mut rules =
            Self { guards: FxHashMap::default(), count: slice.rules.len(), cap: pack(cap)? };
        for rule in &slice.rules {
            let guard = pack(&rule.guard)?;
            rules.cap = join(rules.cap, guard);
            rules.guards.entry(pack(&rule.step)?).or_default().push(guard);
        }
        Some(rules)
    }

    /// A smallest member for each clipped point, by Dijkstra's algorithm. `None` if one is too
    /// large.
    fn members(&self, bases: Vec<Point>, budget: &Budget) -> Result<Option<Vec<Point>>, Exhausted> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        let mut by_size: BTreeMap<usize, Vec<Point>> = BTreeMap::new();
        let mut least_size: FxHashMap<Point, usize> = FxHashMap::default();
        for base in bases {
            by_size.entry(size(base)).or_default().push(base);
        }
        while let Some((level, points)) = by_size.pop_first() {
            if level >= LARGEST {
                return Ok(None);
            }
            for point in points.into_iter().filter(|&point| seen.insert(meet(point, self.cap))) {
                budget.spend(self.guards.len() + self.count / 8)?;
                members.push(point);
                for (&step, guards) in &self.guards {
                    if !guards.iter().any(|&guard| below(guard, point)) {
                        continue;
                    }
                    let (next, level) = (point + step, level + size(step));
                    let known = least_size.entry(meet(next, self.cap)).or_insert(usize::MAX);
                    if level < *known {
                        *known = level;
                        by_size.entry(level).or_default().push(next);
                    }
                }
            }
        }
        Ok(Some(members))
    }
}

impl ClippedMembers {
    /// `None` if an entry is too large to pack.
    pub(crate) fn new(
        slice: &Slice,
        cap: &Vector,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let bases: Option<Vec<Point>> = slice.bases.iter().map(pack).collect();
        let (Some(rules), Some(bases)) = (Rules::of(slice, cap), bases) else { return Ok(None) };
        let Some(mut members) = rules.members(bases, budget)? else { return Ok(None) };
        budget.spend(16 * members.len())?;
        let mut boxes = Vec::new();
        arrange(&mut members, 0, &mut boxes);
        Ok(Some(Self { members, boxes }))
    }

    /// Members above `x` that lie above no `x + step`: some, if there are any. Each `x + step` must
    /// be at or under the cap, and `x` strictly under it.
    pub(crate) fn unexplained(
        &self,
        x: &Vector,
        steps: &[Vector],
        budget: &Budget,
    ) -> Result<Vec<Vector>, Exhausted> {
        let packed = |point: &Vector| pack(point).expect("it is under the cap");
        let x = packed(x);
        let next: Vec<Point> = steps.iter().map(|step| x + packed(step)).collect();
        let is_explained = |y: Point| next.iter().any(|&next| below(next, y));
        let (mut pending, mut found) = (vec![(0, &self.members[..])], Vec::<Point>::new());
        while let Some((part, members)) = pending.pop() {
            budget.spend(4 + next.len() / 2 + found.len())?;
            let Corners { low, high } = self.boxes[part];
            if !below(x, high) || is_explained(join(low, x)) {
                continue;
            }
            if members.len() > LEAF {
                let (first, second) = members.split_at(members.len() / 2);
                pending.extend([(2 * part + 2, second), (2 * part + 1, first)]);
                continue;
            }
            for &y in members.iter().filter(|&&y| y != x && below(x, y) && !is_explained(y)) {
                if !found.iter().any(|&lower| below(lower, y)) {
                    found.retain(|&higher| !below(y, higher));
                    found.push(y);
                }
            }
        }
        Ok(found.into_iter().map(unpack).collect())
    }
}

fn arrange(members: &mut [Point], part: usize, boxes: &mut Vec<Corners>) {
    let corner =
        |pick: fn(Point, Point) -> Point| members.iter().copied().reduce(pick).unwrap_or_default();
    let (low, high) = (corner(meet), corner(join));
    boxes.resize(boxes.len().max(part + 1), Corners::default());
    boxes[part] = Corners { low, high };
    if members.len() > LEAF {
        let widest = (0..COORDINATES).max_by_key(|&i| entry(high - low, i)).unwrap_or(0);
        let middle = members.len() / 2;
        members.select_nth_unstable_by_key(middle, |&member| entry(member, widest));
        let (first, second) = members.split_at_mut(middle);
        arrange(first, 2 * part + 1, boxes);
        arrange(second, 2 * part + 2, boxes);
    }
}
