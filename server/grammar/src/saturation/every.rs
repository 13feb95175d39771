//! All combinations, two operands at a time.
//!
//! Longer sums get helper nodes, and an exit that occurs `n` times gets its `n`-fold sums by doubling. Helper nodes drop
//! what lies in their closure like any other, which keeps the combinations far fewer than all.

use std::sync::Arc;

use parikh_sets::{Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

use super::{Closure, Combinations, Store};
use crate::normal::Production;
use crate::witness::{Derivation, Pick};

/// A node of the system in a slot, or a helper node, whose derivations are just picks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    node: usize,
    slot: Option<u32>,
}

struct Sum {
    node: usize,
    constant: Vector,
    production: Option<Arc<Production>>,
    way: usize,
    inner: Option<Arc<Derivation>>,
    operands: Vec<Operand>,
}

#[derive(Default)]
pub(crate) struct Every {
    sums: Vec<Sum>,
    /// For each node, the sums that it is an operand of.
    uses: FxHashMap<usize, Vec<usize>>,
    /// For each node, the pushes `(node, way)` that call it.
    callers: FxHashMap<usize, Vec<(usize, usize)>>,
    helpers: FxHashMap<[Operand; 2], usize>,
}

impl Combinations for Every {
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted> {
        let mut every = Self::default();
        for (node, own) in store.system.nodes.iter().enumerate() {
            for (number, way) in own.ways.iter().enumerate() {
                if way.is_push() {
                    every.callers.entry(way.parts[0] as usize).or_default().push((node, number));
                    continue;
                }
                let operands = (0..)
                    .zip(&way.parts)
                    .map(|(slot, &part)| Operand { node: part as usize, slot: Some(slot) });
                let (constant, production) =
                    (way.production.counts.clone(), Some(way.production.clone()));
                every.add(
                    store,
                    Sum {
                        node,
                        constant,
                        production,
                        way: number,
                        inner: None,
                        operands: operands.collect(),
                    },
                )?;
            }
        }
        Ok(every)
    }

    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: usize) -> Result<(), Exhausted> {
        let newest = store.kept[node].len() - 1;
        for sum in self.uses.get(&node).into_iter().flatten().map(|&sum| &self.sums[sum]) {
            let all = |operand: &Operand| 0..store.kept[operand.node].len();
            match sum.operands[..] {
                [first, _] if first.node != node => {
                    all(&first).try_for_each(|i| sum.offer(store, &[i, newest]))?
                }
                [_, second] => all(&second).try_for_each(|j| sum.offer(store, &[newest, j]))?,
                _ => sum.offer(store, &[newest])?,
            }
        }
        let (system, inner) = (store.system, store.kept[node][newest].clone());
        'callers: for (caller, number) in self.callers.get(&node).cloned().unwrap_or_default() {
            let way = &system.nodes[caller].ways[number];
            let mut operands = Vec::new();
            for (exit, times) in inner.exits(system.dimension) {
                // Only an unfinished system lacks a return.
                let Some(slot) = way.return_slot(exit) else { continue 'callers };
                let mut power = Operand { node: way.returns[slot].1 as usize, slot: Some(exit) };
                for (at, bit) in times.bits().enumerate() {
                    if at > 0 {
                        power = self.helper(store, [power, power])?;
                    }
                    operands.extend(bit.then_some(power));
                }
            }
            let constant = inner.counts.filter(|coordinate| coordinate < system.dimension);
            let production = Some(way.production.clone());
            self.add(
                store,
                Sum {
                    node: caller,
                    constant,
                    production,
                    way: number,
                    inner: Some(inner.clone()),
                    operands,
                },
            )?;
        }
        Ok(())
    }
}

impl Every {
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
        self.add(
            store,
            Sum {
                node,
                constant: Vector::ZERO,
                production: None,
                way: 0,
                inner: None,
                operands: operands.into(),
            },
        )?;
        Ok(Operand { node, slot: None })
    }

    /// Registers a sum, and offers it for the vectors that are kept already.
    fn add<C: Closure>(&mut self, store: &mut Store<C>, mut sum: Sum) -> Result<(), Exhausted> {
        if let [first, ref middle @ .., last] = sum.operands[..] {
            sum.operands = vec![
                middle.iter().try_fold(first, |left, &right| self.helper(store, [left, right]))?,
                last,
            ];
        }
        let counts: Vec<usize> =
            sum.operands.iter().map(|operand| store.kept[operand.node].len()).collect();
        match counts[..] {
            [left, right] => {
                (0..left * right).try_for_each(|at| sum.offer(store, &[at / right, at % right]))?
            }
            [only] => (0..only).try_for_each(|at| sum.offer(store, &[at]))?,
            _ => sum.offer(store, &[])?,
        }
        for operand in &sum.operands {
            let uses = self.uses.entry(operand.node).or_default();
            uses.extend((uses.last() != Some(&self.sums.len())).then_some(self.sums.len()));
        }
        self.sums.push(sum);
        Ok(())
    }
}

impl Sum {
    /// Offers the candidate in which each operand takes its kept vector of that number.
    fn offer<C: Closure>(&self, store: &mut Store<C>, choice: &[usize]) -> Result<(), Exhausted> {
        let chosen = self.operands.iter().zip(choice);
        let counts = chosen.clone().fold(self.constant.clone(), |sum, (operand, &at)| {
            &sum + &store.kept[operand.node][at].counts
        });
        store.offer(self.node, counts, |store, counts| {
            let mut picks: Vec<Pick> = Vec::new();
            for (operand, &at) in chosen {
                let derivation = &store.kept[operand.node][at];
                let single = operand.slot.map(|slot| Pick {
                    slot,
                    derivation: derivation.clone(),
                    times: Int::ONE,
                });
                for pick in single.as_ref().map_or(&derivation.picks[..], std::slice::from_ref) {
                    match picks.iter_mut().find(|old| {
                        old.slot == pick.slot && Arc::ptr_eq(&old.derivation, &pick.derivation)
                    }) {
                        Some(old) => old.times += &pick.times,
                        None => picks.push(pick.clone()),
                    }
                }
            }
            picks.sort_by_key(|pick| pick.slot);
            Arc::new(Derivation {
                counts,
                production: self.production.clone(),
                way: self.way,
                inner: self.inner.clone(),
                picks,
            })
        })
    }
}
