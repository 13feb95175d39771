//! The few candidates that a hull needs: every part takes its first vector, or exactly one occurrence takes another.
//! Any other combination is an integer affine combination of those.

use std::sync::Arc;

use parikh_sets::{Exhausted, Int};

use super::{Closure, Combinations, Store};
use crate::system::Way;
use crate::witness::{Derivation, Pick};

/// Where the vectors of a node are used, within a way.
#[derive(Clone, Copy)]
enum Role {
    Part(usize),
    Inner,
    Return(usize),
}

struct Use {
    node: usize,
    way: usize,
    /// For each slot, a combination of first vectors in which it occurs. One is enough to vary the slot.
    hosts: Vec<Option<Arc<Derivation>>>,
    /// Vectors of the called node, by the slot of an exit that has no vector yet.
    blocked: Vec<(usize, Arc<Derivation>)>,
}

pub(crate) struct Affine {
    uses: Vec<Use>,
    roles: Vec<Vec<(usize, Role)>>,
}

/// The node that fills a slot, and the number by which a derivation knows the slot.
fn slot(way: &Way, slot: usize) -> (usize, u32) {
    if way.is_push() {
        (way.returns[slot].1 as usize, way.returns[slot].0)
    } else {
        (way.parts[slot] as usize, slot as u32)
    }
}

impl Combinations for Affine {
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted> {
        let mut affine = Self { uses: Vec::new(), roles: vec![Vec::new(); store.system.nodes.len()] };
        for (node, own) in store.system.nodes.iter().enumerate() {
            for (number, way) in own.ways.iter().enumerate() {
                store.budget.spend(8 + way.returns.len())?;
                let at = affine.uses.len();
                for (position, &part) in
                    way.parts.iter().enumerate().filter(|(i, part)| !way.parts[..*i].contains(part))
                {
                    affine.roles[part as usize]
                        .push((at, if way.is_push() { Role::Inner } else { Role::Part(position) }));
                }
                for (slot, (_, target)) in way.returns.iter().enumerate() {
                    affine.roles[*target as usize].push((at, Role::Return(slot)));
                }
                let hosts = vec![None; if way.is_push() { way.returns.len() } else { way.parts.len() }];
                affine.uses.push(Use { node, way: number, hosts, blocked: Vec::new() });
                if way.parts.is_empty() {
                    affine.uses[at].combine(store, None)?;
                }
            }
        }
        Ok(affine)
    }

    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: usize) -> Result<(), Exhausted> {
        let newest = store.kept[node].len() - 1;
        for &(at, role) in &self.roles[node] {
            store.budget.spend(2)?;
            let usage = &mut self.uses[at];
            match role {
                Role::Inner => usage.combine(store, Some(store.kept[node][newest].clone()))?,
                Role::Part(_) if newest == 0 => usage.combine(store, None)?,
                Role::Return(slot) if newest == 0 => {
                    let ready: Vec<_> = usage.blocked.extract_if(.., |blocked| blocked.0 == slot).collect();
                    ready.into_iter().try_for_each(|(_, inner)| usage.combine(store, Some(inner)))?;
                }
                Role::Part(slot) | Role::Return(slot) => usage.vary(store, slot, newest)?,
            }
        }
        Ok(())
    }
}

impl Use {
    /// Fills every slot with its first vector, once each has one.
    fn combine<C: Closure>(&mut self, store: &mut Store<C>, inner: Option<Arc<Derivation>>) -> Result<(), Exhausted> {
        let (way, dimension) = (&store.system.nodes[self.node].ways[self.way], store.system.dimension);
        let slots: Option<Vec<(usize, Int)>> = match &inner {
            Some(inner) => {
                inner.exits(dimension).map(|(exit, times)| Some((way.return_slot(exit)?, times.clone()))).collect()
            }
            None => Some((0..way.parts.len()).map(|position| (position, Int::ONE)).collect()),
        };
        // Only an unfinished system lacks a return.
        let Some(slots) = slots else { return Ok(()) };
        if let Some((empty, _)) = slots.iter().find(|(at, _)| store.kept[slot(way, *at).0].is_empty()) {
            self.blocked.extend(inner.map(|inner| (*empty, inner)));
            return store.budget.spend(slots.len());
        }
        let pick = |(at, times): &(usize, Int)| {
            let (node, slot) = slot(way, *at);
            Pick { slot, derivation: store.kept[node][0].clone(), times: times.clone() }
        };
        let picks: Vec<Pick> = slots.iter().map(pick).collect();
        let mut entries: Vec<_> = inner
            .as_ref()
            .map_or(&way.production.counts, |inner| &inner.counts)
            .iter()
            .filter(|entry| entry.0 < dimension)
            .map(|(i, count)| (i, count.clone()))
            .collect();
        for Pick { derivation, times, .. } in &picks {
            store.budget.spend(derivation.counts.cost() * (1 + times.excess_bits() / 512))?;
            entries.extend(
                derivation
                    .counts
                    .iter()
                    .map(|(i, count)| (i, if times.is_one() { count.clone() } else { count * times })),
            );
        }
        let host = Derivation {
            counts: entries.into_iter().collect(),
            production: Some(way.production.clone()),
            inner,
            picks,
        };
        store.offer(self.node, host.counts.clone(), |_, _| host.clone())?;
        let host = Arc::new(host);
        for (at, _) in slots {
            if self.hosts[at].is_none() {
                self.hosts[at] = Some(host.clone());
                (1..store.kept[slot(way, at).0].len()).try_for_each(|other| self.vary(store, at, other))?;
            }
        }
        Ok(())
    }

    /// Lets one occurrence in a slot take the kept vector number `other`.
    fn vary<C: Closure>(&self, store: &mut Store<C>, at: usize, other: usize) -> Result<(), Exhausted> {
        let Some(host) = &self.hosts[at] else { return Ok(()) };
        let (node, slot) = slot(&store.system.nodes[self.node].ways[self.way], at);
        let counts = &(&host.counts - &store.kept[node][0].counts) + &store.kept[node][other].counts;
        store.offer(self.node, counts, |store, counts| {
            let mut picks = Vec::with_capacity(host.picks.len() + 1);
            for pick in &host.picks {
                let varied = pick.slot == slot;
                picks.extend(varied.then(|| Pick {
                    slot,
                    derivation: store.kept[node][other].clone(),
                    times: Int::ONE,
                }));
                let times = if varied { &pick.times - &Int::ONE } else { pick.times.clone() };
                picks.extend(times.is_positive().then(|| Pick { times, ..pick.clone() }));
            }
            Derivation { counts, production: host.production.clone(), inner: host.inner.clone(), picks }
        })
    }
}
