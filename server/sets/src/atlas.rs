//! All that the rules of a slice reach, with each entry clipped to a ceiling.
//!
//! Above the guards, a larger entry enables nothing more, so the clipped points are found exactly by a finite search.
//! They tell which members lie above a point that is under the ceiling.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::packed::{LARGEST, Point, below, entry, join, meet, pack, size, unpack};
use crate::{Budget, Exhausted, Slice, Vector};

/// A part of the tree with no more members than this is not split.
const LEAF: usize = 8;

pub(crate) struct Atlas {
    /// One smallest member for each clipped point, in the order of a k-d tree.
    members: Vec<Point>,
    /// The corners of each part of that tree. The halves of part `n` are `2n + 1` and `2n + 2`.
    boxes: Vec<[Point; 2]>,
}

impl Atlas {
    /// `None` if an entry is too large to pack.
    pub(crate) fn new(
        slice: &Slice,
        ceiling: &Vector,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let (Some(mut ceiling), Some(bases)) =
            (pack(ceiling), slice.bases.iter().map(pack).collect::<Option<Vec<_>>>())
        else {
            return Ok(None);
        };
        let mut steps: FxHashMap<Point, Vec<Point>> = FxHashMap::default();
        for rule in &slice.rules {
            let Some((guard, step)) = pack(&rule.guard).zip(pack(&rule.step)) else {
                return Ok(None);
            };
            ceiling = join(ceiling, guard);
            steps.entry(step).or_default().push(guard);
        }
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: BTreeMap<usize, Vec<Point>> = BTreeMap::new();
        let mut least: FxHashMap<Point, usize> = FxHashMap::default();
        bases.into_iter().for_each(|base| pending.entry(size(base)).or_default().push(base));
        while let Some((level, points)) = pending.pop_first() {
            if level >= LARGEST {
                return Ok(None);
            }
            for point in points.into_iter().filter(|&point| seen.insert(meet(point, ceiling))) {
                budget.spend(steps.len() + slice.rules.len() / 8)?;
                members.push(point);
                for (step, _) in steps
                    .iter()
                    .filter(|(_, guards)| guards.iter().any(|&guard| below(guard, point)))
                {
                    let (next, level) = (point + step, level + size(*step));
                    let known = least.entry(meet(next, ceiling)).or_insert(usize::MAX);
                    if level < *known {
                        *known = level;
                        pending.entry(level).or_default().push(next);
                    }
                }
            }
        }
        budget.spend(16 * members.len())?;
        let mut boxes = Vec::new();
        arrange(&mut members, 0, &mut boxes);
        Ok(Some(Self { members, boxes }))
    }

    /// Members above `x` that lie above no `x + step`: some, if there are any. Each `x + step` must be at or under the
    /// ceiling, and `x` strictly under it.
    pub(crate) fn unexplained(
        &self,
        x: &Vector,
        steps: &[Vector],
        budget: &Budget,
    ) -> Result<Vec<Vector>, Exhausted> {
        let packed = |point: &Vector| pack(point).expect("it is under the ceiling");
        let x = packed(x);
        let next: Vec<Point> = steps.iter().map(|step| x + packed(step)).collect();
        let is_explained = |y: Point| next.iter().any(|&next| below(next, y));
        let (mut pending, mut found) = (vec![(0, &self.members[..])], Vec::<Point>::new());
        while let Some((part, members)) = pending.pop() {
            budget.spend(4 + next.len() / 2 + found.len())?;
            let [low, high] = self.boxes[part];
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

fn arrange(members: &mut [Point], part: usize, boxes: &mut Vec<[Point; 2]>) {
    let corner =
        |pick: fn(Point, Point) -> Point| members.iter().copied().reduce(pick).unwrap_or_default();
    let (low, high) = (corner(meet), corner(join));
    boxes.resize(boxes.len().max(part + 1), [0; 2]);
    boxes[part] = [low, high];
    if members.len() > LEAF {
        let (widest, middle) =
            ((0..8).max_by_key(|&i| entry(high - low, i)).unwrap_or(0), members.len() / 2);
        members.select_nth_unstable_by_key(middle, |&member| entry(member, widest));
        let (first, second) = members.split_at_mut(middle);
        arrange(first, 2 * part + 1, boxes);
        arrange(second, 2 * part + 2, boxes);
    }
}
