//! The few candidates that a hull needs: every part takes its first vector, or exactly one occurrence takes another.
//! Any other combination is an integer affine combination of those.

use std::sync::Arc;

use parikh_sets::{Exhausted, Int, Vector};

use super::{Candidate, Closure, Combinations, Plan, Store};
use crate::system::Way;
use crate::witness::{Derivation, Pick};

/// Where the vectors of a node are used, within a way.
#[derive(Clone, Copy)]
enum Role {
    Inner,
    /// A part, or the return of an exit.
    Slot(u32),
}

struct Use {
    node: usize,
    way: usize,
    /// For each slot, a combination of first vectors in which it occurs, and its size. One is enough to vary the slot.
    hosts: Vec<Option<(Arc<Derivation>, Int)>>,
    /// Vectors of the called node, by the slot of an exit that has no vector yet.
    blocked: Vec<(usize, Arc<Derivation>)>,
}

pub(crate) struct Affine {
    uses: Vec<Use>,
    roles: Vec<Vec<(u32, Role)>>,
    /// For each node: how each later vector differs from its first, and by how much in size.
    directions: Vec<Vec<(Vector, Int)>>,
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
        let count = store.system.nodes.len();
        let mut affine = Self {
            uses: Vec::new(),
            roles: vec![Vec::new(); count],
            directions: vec![Vec::new(); count],
        };
        for (node, own) in store.system.nodes.iter().enumerate() {
            for (number, way) in own.ways.iter().enumerate() {
                store.budget.spend(8 + way.returns.len())?;
                let at = affine.uses.len();
                for (position, &part) in
                    way.parts.iter().enumerate().filter(|(i, part)| !way.parts[..*i].contains(part))
                {
                    affine.roles[part as usize].push((
                        at as u32,
                        if way.is_push() { Role::Inner } else { Role::Slot(position as u32) },
                    ));
                }
                for (slot, (_, target)) in (0..).zip(&way.returns) {
                    affine.roles[*target as usize].push((at as u32, Role::Slot(slot)));
                }
                let hosts =
                    vec![None; if way.is_push() { way.returns.len() } else { way.parts.len() }];
                affine.uses.push(Use { node, way: number, hosts, blocked: Vec::new() });
                if way.parts.is_empty() {
                    affine.combine(store, at, None)?;
                }
            }
        }
        Ok(affine)
    }

    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: usize) -> Result<(), Exhausted> {
        let newest = store.kept[node].len() - 1;
        if newest > 0 {
            let direction = &store.kept[node][newest].counts - &store.kept[node][0].counts;
            let size = store.size(&direction);
            self.directions[node].push((direction, size));
        }
        for role in 0..self.roles[node].len() {
            store.budget.spend(2)?;
            let (at, role) = (self.roles[node][role].0 as usize, self.roles[node][role].1);
            match role {
                Role::Inner => self.combine(store, at, Some(store.kept[node][newest].clone()))?,
                Role::Slot(slot) if newest > 0 => {
                    self.vary(store, at, slot as usize, node, newest)?
                }
                Role::Slot(_) if !self.way(store, at).is_push() => self.combine(store, at, None)?,
                Role::Slot(slot) => {
                    let ready: Vec<_> = self.uses[at]
                        .blocked
                        .extract_if(.., |blocked| blocked.0 == slot as usize)
                        .collect();
                    ready
                        .into_iter()
                        .try_for_each(|(_, inner)| self.combine(store, at, Some(inner)))?;
                }
            }
        }
        Ok(())
    }

    fn carry_out<C: Closure>(
        &self,
        store: &Store<C>,
        plan: Plan,
    ) -> Result<Option<Arc<Derivation>>, Exhausted> {
        let [at, place, other] = plan.map(|number| number as usize);
        let (usage, (node, slot)) = (&self.uses[at], slot(self.way(store, at), place));
        let direction = &self.directions[node][other - 1].0;
        let Some((host, _)) = &usage.hosts[place] else { return Ok(None) };
        if store.closure.absorbs(&store.sets[usage.node], direction, store.budget)? {
            return Ok(None);
        }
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
        let (counts, production, inner) =
            (&host.counts + direction, host.production.clone(), host.inner.clone());
        Ok(Some(Arc::new(Derivation { counts, production, way: host.way, inner, picks })))
    }
}

impl Affine {
    fn way<'a, C: Closure>(&self, store: &Store<'a, C>, at: usize) -> &'a Way {
        &store.system.nodes[self.uses[at].node].ways[self.uses[at].way]
    }

    /// Fills every slot of a use with its first vector, once each has one.
    fn combine<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        at: usize,
        inner: Option<Arc<Derivation>>,
    ) -> Result<(), Exhausted> {
        let (way, dimension) = (self.way(store, at), store.system.dimension);
        let slots: Option<Vec<(usize, Int)>> = match &inner {
            Some(inner) => inner
                .exits(dimension)
                .map(|(exit, times)| Some((way.return_slot(exit)?, times.clone())))
                .collect(),
            None => Some((0..way.parts.len()).map(|position| (position, Int::ONE)).collect()),
        };
        // Only an unfinished system lacks a return.
        let Some(slots) = slots else { return Ok(()) };
        if let Some((empty, _)) =
            slots.iter().find(|(place, _)| store.kept[slot(way, *place).0].is_empty())
        {
            self.uses[at].blocked.extend(inner.map(|inner| (*empty, inner)));
            return store.budget.spend(slots.len());
        }
        let pick = |(place, times): &(usize, Int)| {
            let (node, slot) = slot(way, *place);
            Pick { slot, derivation: store.kept[node][0].clone(), times: times.clone() }
        };
        let picks: Vec<Pick> = slots.iter().map(pick).collect();
        let own = inner.as_ref().map_or(&way.production.counts, |inner| &inner.counts).iter();
        let mut entries: Vec<_> =
            own.filter(|entry| entry.0 < dimension).map(|(i, count)| (i, count.clone())).collect();
        for Pick { derivation, times, .. } in &picks {
            store.budget.spend(derivation.counts.cost() * (1 + times.excess_bits() / 512))?;
            entries.extend(
                derivation.counts.iter().map(|(i, count)| {
                    (i, if times.is_one() { count.clone() } else { count * times })
                }),
            );
        }
        let host = Arc::new(Derivation {
            counts: entries.into_iter().collect(),
            production: Some(way.production.clone()),
            way: self.uses[at].way,
            inner,
            picks,
        });
        store.offer(self.uses[at].node, host.counts.clone(), |_, _| host.clone())?;
        for (place, _) in slots {
            if self.uses[at].hosts[place].is_none() {
                self.uses[at].hosts[place] = Some((host.clone(), store.size(&host.counts)));
                let node = slot(way, place).0;
                (1..store.kept[node].len())
                    .try_for_each(|other| self.vary(store, at, place, node, other))?;
            }
        }
        Ok(())
    }

    /// Plans that one occurrence in a slot, which `node` fills, takes the kept vector number `other`.
    fn vary<C: Closure>(
        &self,
        store: &mut Store<C>,
        at: usize,
        place: usize,
        node: usize,
        other: usize,
    ) -> Result<(), Exhausted> {
        if let Some((_, size)) = &self.uses[at].hosts[place] {
            let plan = Candidate::Planned([at, place, other].map(|number| number as u32));
            store.enqueue(size + &self.directions[node][other - 1].1, self.uses[at].node, plan);
        }
        store.budget.spend(8)
    }
}
