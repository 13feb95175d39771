//! The saturation: finitely many real derivations whose closure is that of all derivations.
//!
//! Each node keeps vectors of forms that it really derives. Candidates are made from kept vectors, the smallest goes
//! first, and it is kept only if it lies outside the closure of those that its node has. A closure must commute with
//! sums and with replacing exits; then, once no candidate is left, the closure of a node's vectors is the closure of its
//! summary. It stops if the closure admits no infinite rising chain.

mod affine;
mod every;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

pub(crate) use affine::Affine;
pub(crate) use every::Every;
use parikh_sets::{Budget, Exhausted, Int, Vector};

use crate::System;
use crate::witness::Derivation;

/// What decides whether a vector is worth keeping.
pub(crate) trait Closure {
    /// What one node knows.
    type Set: Default;

    /// Adds `vector`, and tells whether it must be kept.
    fn insert(&self, set: &mut Self::Set, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted>;

    /// Whether `vector` is sure not to be kept. This only keeps the queue short.
    fn covers(&self, set: &Self::Set, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted>;

    /// Whether the exit counted in `coordinate` adds to the size of a form.
    fn weighs(&self, _coordinate: usize) -> bool {
        true
    }
}

/// Which combinations of kept vectors a closure needs as candidates.
pub(crate) trait Combinations: Sized {
    /// Offers the candidates that need no kept vector.
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted>;

    /// Offers the candidates that use the newest vector of `node`.
    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: usize) -> Result<(), Exhausted>;
}

/// The kept vectors and the candidates.
pub(crate) struct Store<'a, C: Closure> {
    system: &'a System,
    budget: &'a Budget,
    closure: &'a C,
    sets: Vec<C::Set>,
    kept: Vec<Vec<Arc<Derivation>>>,
    /// Size, then age, which makes the order reproducible.
    queue: BinaryHeap<Reverse<(Int, usize)>>,
    candidates: Vec<Option<(usize, Arc<Derivation>)>>,
}

impl<'a, C: Closure> Store<'a, C> {
    pub(crate) fn new(system: &'a System, closure: &'a C, budget: &'a Budget) -> Self {
        let (sets, kept, queue, candidates) = Default::default();
        let mut store = Self { system, budget, closure, sets, kept, queue, candidates };
        system.nodes.iter().for_each(|_| _ = store.add_node());
        store
    }

    fn add_node(&mut self) -> usize {
        self.sets.push(C::Set::default());
        self.kept.push(Vec::new());
        self.kept.len() - 1
    }

    /// Queues a candidate. `how` is only called if the vector may be new.
    fn offer(
        &mut self,
        node: usize,
        counts: Vector,
        how: impl FnOnce(&Self, Vector) -> Derivation,
    ) -> Result<(), Exhausted> {
        self.budget.spend(8 + counts.cost())?;
        if counts.iter().any(|(_, count)| count.excess_bits() > Budget::MAX_BITS) {
            return Err(Exhausted::Magnitude);
        }
        if !self.closure.covers(&self.sets[node], &counts, self.budget)? {
            let System { terminals, dimension, .. } = *self.system;
            let weighing = counts.iter().filter(|&(i, _)| i < terminals || i >= dimension && self.closure.weighs(i));
            self.queue.push(Reverse((weighing.map(|(_, count)| count.clone()).sum(), self.candidates.len())));
            self.candidates.push(Some((node, Arc::new(how(self, counts)))));
        }
        Ok(())
    }

    /// Saturates, unless `enough` says so first when it is shown a new vector of the start symbol.
    pub(crate) fn run<M: Combinations>(
        &mut self,
        mut enough: impl FnMut(&Arc<Derivation>) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        for (number, node) in self.system.nodes.iter().enumerate() {
            if let Some(exit) = node.exit {
                self.offer(number, Vector::unit(self.system.dimension + exit as usize), |_, counts| {
                    Derivation::exit(counts)
                })?;
            }
        }
        let mut combinations = M::start(self)?;
        while let Some(Reverse((_, at))) = self.queue.pop() {
            let (node, candidate) = self.candidates[at].take().expect("a candidate is queued once");
            self.budget.spend(16)?;
            if self.closure.insert(&mut self.sets[node], &candidate.counts, self.budget)? {
                self.kept[node].push(candidate.clone());
                if node == 0 && enough(&candidate)? {
                    break;
                }
                combinations.extend(self, node)?;
            }
        }
        Ok(())
    }

    /// What the start symbol has kept.
    pub(crate) fn found(&self) -> &[Arc<Derivation>] {
        &self.kept[0]
    }
}
