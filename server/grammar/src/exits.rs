//! Which exits can stand in the forms that a node derives without touching the stack below it.
//!
//! This is the least solution of: a node has its own exit and the exits of its parts; a push has,
//! for each exit of what it calls, the exits of the node where that one returns. Only what is new
//! is passed on.

use std::collections::BinaryHeap;

use parikh_core::{Budget, Exhausted};

use crate::normal::Symbol;

/// A set of symbols, as the 64-bit blocks that are not empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ExitSet(Vec<(u32, u64)>);

impl ExitSet {
    pub(crate) fn contains(&self, exit: Symbol) -> bool {
        self.0
            .binary_search_by_key(&(exit / 64), |block| block.0)
            .is_ok_and(|at| self.0[at].1 >> (exit % 64) & 1 == 1)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.0.iter().flat_map(|&(block, bits)| {
            let rests = std::iter::successors(Some(bits), |rest| {
                Some(rest & (rest - 1)).filter(|rest| *rest != 0)
            });
            rests.map(move |rest| block * 64 + rest.trailing_zeros())
        })
    }

    /// Adds a block, and returns the bits that were new.
    fn insert(&mut self, (block, bits): (u32, u64)) -> u64 {
        let at = self.0.binary_search_by_key(&block, |own| own.0).unwrap_or_else(|at| {
            self.0.insert(at, (block, 0));
            at
        });
        let new = bits & !self.0[at].1;
        self.0[at].1 |= bits;
        new
    }
}

/// The inclusions between numbered nodes. A push carries a tag by which its returns are looked up.
pub(crate) struct Flow<Tag> {
    sets: Vec<ExitSet>,
    news: Vec<ExitSet>,
    parents: Vec<Vec<u32>>,
    pushes: Vec<Vec<(u32, Tag)>>,
    /// Later nodes tend to be parts of earlier ones, so they go first.
    pending: BinaryHeap<u32>,
}

impl<Tag: Copy> Flow<Tag> {
    pub(crate) fn new(nodes: usize) -> Self {
        let sets = vec![ExitSet::default(); nodes];
        let (parents, pushes) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        Self { news: sets.clone(), sets, parents, pushes, pending: BinaryHeap::new() }
    }

    pub(crate) fn exit(&mut self, node: u32, exit: Symbol) {
        self.add(node, &ExitSet(vec![(exit / 64, 1 << (exit % 64))]));
    }

    pub(crate) fn part(&mut self, node: u32, part: u32) {
        self.parents[part as usize].push(node);
    }

    pub(crate) fn push(&mut self, node: u32, inner: u32, tag: Tag) {
        self.pushes[inner as usize].push((node, tag));
    }

    fn add(&mut self, node: u32, exits: &ExitSet) {
        for &(block, bits) in &exits.0 {
            let new = self.sets[node as usize].insert((block, bits));
            if new != 0 {
                if self.news[node as usize].0.is_empty() {
                    self.pending.push(node);
                }
                self.news[node as usize].insert((block, new));
            }
        }
    }

    pub(crate) fn solve(
        mut self,
        returns: impl Fn(Tag, Symbol) -> Option<u32>,
        budget: &Budget,
    ) -> Result<Vec<ExitSet>, Exhausted> {
        while let Some(node) = self.pending.pop() {
            let node = node as usize;
            let new = std::mem::take(&mut self.news[node]);
            for at in 0..self.parents[node].len() {
                budget.spend(new.0.len() + 1)?;
                self.add(self.parents[node][at], &new);
            }
            for (caller, tag) in self.pushes[node].clone() {
                for exit in new.iter() {
                    budget.spend(8)?;
                    if let Some(target) = returns(tag, exit) {
                        self.part(caller, target);
                        self.add(caller, &self.sets[target as usize].clone());
                    }
                }
            }
        }
        Ok(self.sets)
    }
}
