//! The saturation: finitely many real derivations whose closure is that of all derivations.
//!
//! Each node keeps vectors of forms that it really derives. Candidates are made from kept vectors, the smallest goes
//! first, and it is kept only if it lies outside the closure of those that its node has. A closure must commute with
//! sums and with replacing exits; then, once no candidate is left, the closure of a node's vectors is the closure of its
//! summary. It stops if the closure admits no infinite rising chain.

mod affine;
mod every;

use std::collections::BTreeMap;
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
    fn insert(
        &self,
        set: &mut Self::Set,
        vector: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted>;

    /// Whether `vector` is sure not to be kept. This only keeps the queue short.
    fn covers(&self, set: &Self::Set, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted>;

    /// Whether the set is sure to hold the sum of `direction` and each of its members, now and later.
    fn absorbs(
        &self,
        _set: &Self::Set,
        _direction: &Vector,
        _budget: &Budget,
    ) -> Result<bool, Exhausted> {
        Ok(false)
    }

    /// Whether the exit counted in `coordinate` adds to the size of a form.
    fn weighs(&self, _coordinate: usize) -> bool {
        true
    }
}

/// Which combinations of kept vectors a closure needs as candidates.
pub(crate) trait Combinations: Sized {
    /// Makes a candidate that was queued as a plan, unless it is seen to be needless by now.
    fn carry_out<C: Closure>(
        &self,
        _: &Store<C>,
        _: Plan,
    ) -> Result<Option<Arc<Derivation>>, Exhausted> {
        Ok(None)
    }

    /// Offers the candidates that need no kept vector.
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted>;

    /// Offers the candidates that use the newest vector of `node`.
    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: usize) -> Result<(), Exhausted>;
}

/// Most candidates are redundant by the time their turn comes, so it pays to queue just how to make them.
pub(crate) type Plan = [u32; 3];

enum Candidate {
    Made(Arc<Derivation>),
    Planned(Plan),
}

/// The kept vectors and the candidates.
pub(crate) struct Store<'a, C: Closure> {
    system: &'a System,
    budget: &'a Budget,
    pub(crate) closure: &'a C,
    pub(crate) sets: Vec<C::Set>,
    pub(crate) kept: Vec<Vec<Arc<Derivation>>>,
    /// The candidates by size, each with its node, and the smallest ones.
    queue: BTreeMap<Int, Vec<(u32, Candidate)>>,
    batch: Vec<(u32, Candidate)>,
}

impl<'a, C: Closure> Store<'a, C> {
    pub(crate) fn new(system: &'a System, closure: &'a C, budget: &'a Budget) -> Self {
        let mut store = Self {
            system,
            budget,
            closure,
            sets: Vec::new(),
            kept: Vec::new(),
            queue: BTreeMap::new(),
            batch: Vec::new(),
        };
        system.nodes.iter().for_each(|_| _ = store.add_node());
        store
    }

    fn add_node(&mut self) -> usize {
        self.sets.push(C::Set::default());
        self.kept.push(Vec::new());
        self.kept.len() - 1
    }

    fn size(&self, counts: &Vector) -> Int {
        let System { terminals, dimension, .. } = *self.system;
        let weighing = counts
            .iter()
            .filter(|&(i, _)| i < terminals || i >= dimension && self.closure.weighs(i));
        weighing.map(|(_, count)| count.clone()).sum()
    }

    /// Queues a candidate. `how` is only called if the vector may be new.
    fn offer(
        &mut self,
        node: usize,
        counts: Vector,
        how: impl FnOnce(&Self, Vector) -> Arc<Derivation>,
    ) -> Result<(), Exhausted> {
        self.budget.spend(8 + counts.cost())?;
        if counts.iter().any(|(_, count)| count.excess_bits() > Budget::MAX_BITS) {
            return Err(Exhausted::Magnitude);
        }
        if !self.closure.covers(&self.sets[node], &counts, self.budget)? {
            self.enqueue(self.size(&counts), node, Candidate::Made(how(self, counts)));
        }
        Ok(())
    }

    fn enqueue(&mut self, size: Int, node: usize, candidate: Candidate) {
        self.queue.entry(size).or_default().push((node as u32, candidate));
    }

    /// Gives a node derivations that are known from elsewhere.
    pub(crate) fn assume(&mut self, node: usize, derivations: &[Arc<Derivation>]) {
        for derivation in derivations {
            self.enqueue(self.size(&derivation.counts), node, Candidate::Made(derivation.clone()));
        }
    }

    /// Those of one size are taken node by node, which is much kinder to the cache.
    fn smallest(&mut self) -> Option<(u32, Candidate)> {
        if self.batch.is_empty() {
            self.batch = self.queue.pop_first()?.1;
            self.batch.sort_by_key(|entry| entry.0);
            self.batch.reverse();
        }
        self.batch.pop()
    }

    /// Saturates, unless `enough` says so first when it is shown a new vector of the start symbol.
    pub(crate) fn run<M: Combinations>(
        &mut self,
        mut enough: impl FnMut(&Arc<Derivation>) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        for (number, node) in self.system.nodes.iter().enumerate() {
            if let Some(exit) = node.exit {
                self.offer(
                    number,
                    Vector::unit(self.system.dimension + exit as usize),
                    |_, counts| Arc::new(Derivation::exit(counts)),
                )?;
            }
        }
        let mut combinations = M::start(self)?;
        while let Some((node, candidate)) = self.smallest() {
            self.budget.spend(16)?;
            let made = match candidate {
                Candidate::Made(derivation) => Some(derivation),
                Candidate::Planned(plan) => combinations.carry_out(self, plan)?,
            };
            let (node, Some(candidate)) = (node as usize, made) else { continue };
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
}
