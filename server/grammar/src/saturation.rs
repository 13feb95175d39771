//! The saturation: finitely many real derivations whose closure is that of all derivations.
//!
//! Each node keeps vectors of forms that it really derives. Candidates are made from kept vectors,
//! the smallest goes first, and it is kept only if it lies outside the closure of those that its
//! node has. A closure must commute with sums and with replacing exits; then, once no candidate is
//! left, the closure of a node's vectors is the closure of its summary. It stops if the closure
//! admits no infinite rising chain.

mod affine;
mod all;
pub(crate) mod closure;
pub(crate) mod extremes;
mod lifting;
pub(crate) mod spans;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use affine::Affine;
use affine::Variation;
pub(crate) use all::AllCombinations;
use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::System;
use crate::system::{NodeId, START};
use crate::witness::Derivation;

/// What decides whether a vector is worth keeping.
pub(crate) trait Closure {
    /// What one node knows.
    type Set: Default;

    /// Whether it can drop a form that has fewer kinds of exit than every kept one.
    const CAN_LOSE_WAYS_OUT: bool = false;

    /// Adds `vector`, and tells whether it must be kept.
    fn insert(
        &self,
        set: &mut Self::Set,
        vector: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted>;

    /// Whether `vector` is sure not to be kept. This only keeps the queue short.
    fn covers(&self, set: &Self::Set, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted>;

    /// Whether the set is sure to hold the sum of `direction` and each of its members, now and
    /// later.
    fn absorbs(
        &self,
        _set: &Self::Set,
        _direction: &Vector,
        _budget: &Budget,
    ) -> Result<bool, Exhausted> {
        Ok(false)
    }

    /// Whether the sum of two kept vectors, each known by its set and its number, may be needed.
    fn needs_sum(&self, _operands: [(&Self::Set, usize); 2]) -> bool {
        true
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
        _: Variation,
    ) -> Result<Option<Arc<Derivation>>, Exhausted> {
        Ok(None)
    }

    /// Offers the candidates that need no kept vector.
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted>;

    /// Offers the candidates that use the newest vector of `node`.
    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: NodeId) -> Result<(), Exhausted>;
}

enum Candidate {
    Made(Arc<Derivation>),
    /// Most candidates are redundant by the time their turn comes, so it pays to queue just how to
    /// make them.
    Planned(Variation),
}

struct Queued {
    node: NodeId,
    candidate: Candidate,
}

/// The kept vectors and the candidates.
pub(crate) struct Store<'a, C: Closure> {
    system: &'a System,
    /// The same, with the ways of the nodes whose vectors are only assumed.
    pub(crate) whole: &'a System,
    pub(crate) budget: &'a Budget,
    pub(crate) closure: &'a C,
    /// By node: the closure of its kept vectors.
    pub(crate) sets: Vec<C::Set>,
    /// By node: the kept vectors, with their derivations.
    pub(crate) kept: Vec<Vec<Arc<Derivation>>>,
    /// The candidates by size.
    queue: BTreeMap<Int, Vec<Queued>>,
    /// The candidates of one size, whose turn has come.
    batch: Vec<Queued>,
}

impl<'a, C: Closure> Store<'a, C> {
    pub(crate) fn new(system: &'a System, closure: &'a C, budget: &'a Budget) -> Self {
        let mut store = Self {
            system,
            whole: system,
            budget,
            closure,
            sets: Vec::new(),
            kept: Vec::new(),
            queue: BTreeMap::new(),
            batch: Vec::new(),
        };
        for _ in 0..system.nodes.len() {
            store.add_node();
        }
        store
    }

    fn add_node(&mut self) -> NodeId {
        self.sets.push(C::Set::default());
        self.kept.push(Vec::new());
        NodeId::new(self.kept.len() - 1)
    }

    /// The terminals of a form and its exits that weigh. Counters do not count.
    fn size(&self, counts: &Vector) -> Int {
        let System { terminals, dimension, .. } = *self.system;
        let weighing = counts
            .iter()
            .filter(|&(i, _)| i < terminals || i >= dimension && self.closure.weighs(i));
        weighing.map(|(_, count)| count.clone()).sum()
    }

    /// Queues a candidate. `derive` is only called if the vector may be new.
    fn offer(
        &mut self,
        node: NodeId,
        counts: Vector,
        derive: impl FnOnce(&Self, Vector) -> Arc<Derivation>,
    ) -> Result<(), Exhausted> {
        self.budget.spend(8 + counts.cost())?;
        if counts.iter().any(|(_, count)| count.excess_bits() > Budget::MAX_BITS) {
            return Err(Exhausted::Magnitude);
        }
        if !self.closure.covers(&self.sets[node], &counts, self.budget)? {
            self.enqueue(self.size(&counts), node, Candidate::Made(derive(self, counts)));
        }
        Ok(())
    }

    fn enqueue(&mut self, size: Int, node: NodeId, candidate: Candidate) {
        self.queue.entry(size).or_default().push(Queued { node, candidate });
    }

    /// Gives a node derivations that are known from elsewhere.
    pub(crate) fn assume(&mut self, node: NodeId, derivations: &[Arc<Derivation>]) {
        for derivation in derivations {
            self.enqueue(self.size(&derivation.counts), node, Candidate::Made(derivation.clone()));
        }
    }

    /// Those of one size are taken node by node, which is much kinder to the cache.
    fn smallest(&mut self) -> Option<Queued> {
        if self.batch.is_empty() {
            self.batch = self.queue.pop_first()?.1;
            self.batch.sort_by_key(|queued| queued.node);
            self.batch.reverse();
        }
        self.batch.pop()
    }

    /// Saturates, unless `enough` says so first when it is shown a new vector of the start symbol.
    pub(crate) fn run<M: Combinations>(
        &mut self,
        mut enough: impl FnMut(&Arc<Derivation>) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        self.offer_exits()?;
        let mut combinations = M::start(self)?;
        if self.exhaust(&mut combinations, &mut enough)? && self.restart_stalled_nodes()? {
            self.exhaust(&mut combinations, &mut enough)?;
        }
        Ok(())
    }

    /// Gives a form to each node that has none, and tells whether there was such a node.
    ///
    /// A form without some exit can lie in the closure of forms with it, and yet be the only way for
    /// that exit's return to finish. Replacing exits commutes with the closure only once every
    /// return has a form.
    fn restart_stalled_nodes(&mut self) -> Result<bool, Exhausted> {
        let mut stalled = Vec::new();
        for (id, node) in NodeId::enumerate(self.system.nodes.iter()) {
            if C::CAN_LOSE_WAYS_OUT && !node.ways.is_empty() && self.kept[id].is_empty() {
                stalled.push(id);
            }
        }
        if stalled.is_empty() {
            return Ok(false);
        }
        let forms = self.whole.forms_with_fewest_exits(self.budget)?;
        for node in stalled {
            self.assume(node, &forms[node]);
        }
        Ok(true)
    }

    /// Takes the candidates in turn, and tells whether they ran out before there was `enough`.
    fn exhaust<M: Combinations>(
        &mut self,
        combinations: &mut M,
        enough: &mut impl FnMut(&Arc<Derivation>) -> Result<bool, Exhausted>,
    ) -> Result<bool, Exhausted> {
        while let Some(Queued { node, candidate }) = self.smallest() {
            self.budget.spend(16)?;
            let made = match candidate {
                Candidate::Made(derivation) => Some(derivation),
                Candidate::Planned(variation) => combinations.carry_out(self, variation)?,
            };
            let Some(derivation) = made else { continue };
            if !self.closure.insert(&mut self.sets[node], &derivation.counts, self.budget)? {
                continue;
            }
            self.kept[node].push(derivation.clone());
            if node == START && enough(&derivation)? {
                return Ok(false);
            }
            combinations.extend(self, node)?;
        }
        Ok(true)
    }

    /// The first rule of summaries: a symbol that is in its context may stay as it is.
    fn offer_exits(&mut self) -> Result<(), Exhausted> {
        for (id, node) in NodeId::enumerate(self.system.nodes.iter()) {
            let Some(exit) = node.exit else { continue };
            let counts = Vector::unit(self.system.dimension + exit as usize);
            self.offer(id, counts, |_, counts| Arc::new(Derivation::exit(counts)))?;
        }
        Ok(())
    }
}
