//! All combinations, two operands at a time.
//!
//! Longer sums get helper nodes, and an exit that occurs `n` times gets its `n`-fold sums by
//! doubling. Helper nodes drop what lies in their closure like any other, which keeps the
//! combinations far fewer than all.

use std::sync::Arc;

use parikh_core::{Exhausted, Int, Vector, id};
use rustc_hash::FxHashMap;

use super::{Closure, Combinations, Store};
use crate::normal::Production;
use crate::system::{Caller, NodeId, Way, WayId};
use crate::witness::{Derivation, Pick};

id! {
    /// The position of a [`Sum`] among all.
    SumId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    node: NodeId,
    /// The slot of its picks. A helper node has none: its derivations are just lists of picks.
    slot: Option<u32>,
}

/// The inclusion `node ⊇ constant + operands`, with what its derivations record.
#[derive(Default)]
struct Sum {
    node: NodeId,
    constant: Vector,
    /// At most two, once the sum is registered.
    operands: Vec<Operand>,
    production: Option<Arc<Production>>,
    way: WayId,
    inner: Option<Arc<Derivation>>,
}

#[derive(Default)]
pub(crate) struct AllCombinations {
    sums: Vec<Sum>,
    /// For each node, the sums that it is an operand of.
    uses: FxHashMap<NodeId, Vec<SumId>>,
    callers: FxHashMap<NodeId, Vec<Caller>>,
    /// The helper node for the sum of two operands.
    helpers: FxHashMap<[Operand; 2], NodeId>,
}

impl Combinations for AllCombinations {
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted> {
        let mut all = Self::default();
        for (node, own) in NodeId::enumerate(store.system.nodes.iter()) {
            for (way_id, way) in WayId::enumerate(&own.ways) {
                if way.is_push() {
                    all.callers.entry(way.called()).or_default().push(Caller { node, way: way_id });
                } else {
                    all.register(store, Sum::of_parts(node, way_id, way))?;
                }
            }
        }
        Ok(all)
    }

    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: NodeId) -> Result<(), Exhausted> {
        for &sum in self.uses.get(&node).into_iter().flatten() {
            self.sums[sum].offer_with_newest(store, node)?;
        }
        let newest = store.kept[node].last().expect("a vector was just kept").clone();
        for caller in self.callers.get(&node).cloned().unwrap_or_default() {
            self.replace_exits(store, caller, &newest)?;
        }
        Ok(())
    }
}

impl AllCombinations {
    /// Registers the sum that a push makes of one vector of the node that it calls.
    fn replace_exits<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        caller: Caller,
        inner: &Arc<Derivation>,
    ) -> Result<(), Exhausted> {
        let system = store.system;
        let way = &system.nodes[caller.node].ways[caller.way];
        let mut operands = Vec::new();
        for (exit, times) in inner.exits(system.dimension) {
            // Only an unfinished system lacks a return.
            let Some(node) = way.return_of(exit) else { return Ok(()) };
            let mut power = Operand { node, slot: Some(exit) };
            for (place, is_set) in times.bits().enumerate() {
                if place > 0 {
                    power = self.helper(store, [power, power])?;
                }
                if is_set {
                    operands.push(power);
                }
            }
        }
        let sum = Sum {
            node: caller.node,
            constant: inner.counts.filter(|coordinate| coordinate < system.dimension),
            operands,
            production: Some(way.production.clone()),
            way: caller.way,
            inner: Some(inner.clone()),
        };
        self.register(store, sum)
    }

    /// One operand for the sum of two.
    fn helper<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        operands: [Operand; 2],
    ) -> Result<Operand, Exhausted> {
        store.budget.spend(16)?;
        if let Some(&node) = self.helpers.get(&operands) {
            return Ok(Operand { node, slot: None });
        }
        let node = store.add_node();
        self.helpers.insert(operands, node);
        self.register(store, Sum { node, operands: operands.into(), ..Sum::default() })?;
        Ok(Operand { node, slot: None })
    }

    /// Cuts a sum down to two operands, and offers it for the vectors kept so far and from now on.
    fn register<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        mut sum: Sum,
    ) -> Result<(), Exhausted> {
        if let [mut left, ref middle @ .., last] = sum.operands[..] {
            for &next in middle {
                left = self.helper(store, [left, next])?;
            }
            sum.operands = vec![left, last];
        }
        sum.offer_all(store)?;
        let id = SumId::new(self.sums.len());
        for operand in &sum.operands {
            let uses = self.uses.entry(operand.node).or_default();
            if uses.last() != Some(&id) {
                uses.push(id);
            }
        }
        self.sums.push(sum);
        Ok(())
    }
}

impl Sum {
    fn of_parts(node: NodeId, way_id: WayId, way: &Way) -> Self {
        let operand = |(slot, &node)| Operand { node, slot: Some(slot) };
        Self {
            node,
            constant: way.production.counts.clone(),
            operands: (0..).zip(&way.parts).map(operand).collect(),
            production: Some(way.production.clone()),
            way: way_id,
            inner: None,
        }
    }

    fn offer_all<C: Closure>(&self, store: &mut Store<C>) -> Result<(), Exhausted> {
        let Some(left) = self.operands.first() else { return self.offer(store, &[]) };
        for i in 0..store.kept[left.node].len() {
            let Some(right) = self.operands.get(1) else {
                self.offer(store, &[i])?;
                continue;
            };
            for j in 0..store.kept[right.node].len() {
                self.offer(store, &[i, j])?;
            }
        }
        Ok(())
    }

    /// Offers the candidates that use the newest vector of `node`. If it is both operands, one
    /// order is enough.
    fn offer_with_newest<C: Closure>(
        &self,
        store: &mut Store<C>,
        node: NodeId,
    ) -> Result<(), Exhausted> {
        let newest = store.kept[node].len() - 1;
        let [left, right] = self.operands[..] else { return self.offer(store, &[newest]) };
        if left.node == node {
            for other in 0..store.kept[right.node].len() {
                self.offer(store, &[newest, other])?;
            }
        } else {
            for other in 0..store.kept[left.node].len() {
                self.offer(store, &[other, newest])?;
            }
        }
        Ok(())
    }

    /// Offers the candidate in which each operand takes its kept vector of that number.
    fn offer<C: Closure>(&self, store: &mut Store<C>, choice: &[usize]) -> Result<(), Exhausted> {
        if let ([left, right], &[first, second]) = (&self.operands[..], choice) {
            let operands = [(&store.sets[left.node], first), (&store.sets[right.node], second)];
            if !store.closure.needs_sum(operands) {
                return store.budget.spend(1);
            }
        }
        let mut counts = self.constant.clone();
        for (operand, &vector) in self.operands.iter().zip(choice) {
            counts = &counts + &store.kept[operand.node][vector].counts;
        }
        store.offer(self.node, counts, |store, counts| {
            Arc::new(Derivation {
                counts,
                production: self.production.clone(),
                way: self.way,
                inner: self.inner.clone(),
                picks: self.picks(store, choice),
            })
        })
    }

    fn picks<C: Closure>(&self, store: &Store<C>, choice: &[usize]) -> Vec<Pick> {
        let mut picks = Vec::new();
        for (operand, &vector) in self.operands.iter().zip(choice) {
            let chosen = &store.kept[operand.node][vector];
            if let Some(slot) = operand.slot {
                add_pick(&mut picks, slot, chosen, &Int::ONE);
                continue;
            }
            for pick in &chosen.picks {
                add_pick(&mut picks, pick.slot, &pick.derivation, &pick.times);
            }
        }
        picks.sort_by_key(|pick| pick.slot);
        picks
    }
}

fn add_pick(picks: &mut Vec<Pick>, slot: u32, derivation: &Arc<Derivation>, times: &Int) {
    let is_same = |old: &&mut Pick| old.slot == slot && Arc::ptr_eq(&old.derivation, derivation);
    match picks.iter_mut().find(is_same) {
        Some(old) => old.times += times,
        None => picks.push(Pick { slot, derivation: derivation.clone(), times: times.clone() }),
    }
}
