//! The independent parts of a conjunction.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The numbers of the items, in groups that have no key in common.
pub fn components<Key: Copy + Eq + Hash>(items: &[Vec<Key>]) -> Vec<Vec<usize>> {
    let mut holders: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
    for (item, keys) in items.iter().enumerate() {
        for &key in keys {
            holders.entry(key).or_default().push(item);
        }
    }
    let (mut is_placed, mut groups) = (vec![false; items.len()], Vec::new());
    for first in 0..items.len() {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(item) = pending.pop() {
            if !std::mem::replace(&mut is_placed[item], true) {
                group.push(item);
                pending.extend(items[item].iter().filter_map(|key| holders.remove(key)).flatten());
            }
        }
        if !group.is_empty() {
            group.sort_unstable();
            groups.push(group);
        }
    }
    groups
}
