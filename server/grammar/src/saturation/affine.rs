//! The few candidates that a hull needs: every occurrence takes the first vector of its node, or
//! exactly one takes another. Any other combination is an integer affine combination of those.
//!
//! The *slots* of a way are its parts or, for a push, its returns.

use std::sync::Arc;

use parikh_core::{Exhausted, Int, Vector, id};

use super::{Candidate, Closure, Combinations, Store};
use crate::system::{NodeId, Way, WayId};
use crate::witness::{Derivation, Pick};

id! {
    /// A way of some node, numbered across the whole system.
    InclusionId
}

/// A candidate that is not made yet: one occurrence in a slot takes a later vector.
#[derive(Clone, Copy)]
pub(crate) struct Variation {
    inclusion: InclusionId,
    slot: u32,
    /// The position of that vector among those that the node in the slot has kept.
    vector: u32,
}

/// A place where the vectors of a node are used.
#[derive(Clone, Copy)]
struct Use {
    inclusion: InclusionId,
    role: Role,
}

#[derive(Clone, Copy)]
enum Role {
    /// A push calls the node.
    Called,
    Slot(u32),
}

/// A combination of first vectors.
#[derive(Clone)]
struct Base {
    derivation: Arc<Derivation>,
    size: Int,
}

/// A vector of a called node that has an exit whose return has no vector yet.
struct Blocked {
    slot: usize,
    inner: Arc<Derivation>,
}

struct Inclusion {
    node: NodeId,
    way: WayId,
    /// For each slot, a base in which it occurs. One is enough to vary the slot.
    bases: Vec<Option<Base>>,
    blocked: Vec<Blocked>,
}

/// How a later vector of a node differs from its first.
#[derive(Clone)]
struct Direction {
    counts: Vector,
    size: Int,
}

/// How often a slot occurs in a combination.
pub(super) struct Occurrences {
    pub(super) slot: usize,
    times: Int,
}

pub(crate) struct Affine {
    inclusions: Vec<Inclusion>,
    /// By node.
    uses: Vec<Vec<Use>>,
    /// By node, for each kept vector but the first.
    directions: Vec<Vec<Direction>>,
}

impl Combinations for Affine {
    fn start<C: Closure>(store: &mut Store<C>) -> Result<Self, Exhausted> {
        let nodes = &store.system.nodes;
        let mut affine = Self {
            inclusions: Vec::new(),
            uses: vec![Vec::new(); nodes.len()],
            directions: vec![Vec::new(); nodes.len()],
        };
        for (node, own) in NodeId::enumerate(nodes.iter()) {
            for (way_id, way) in WayId::enumerate(&own.ways) {
                store.budget.spend(8 + way.returns.len())?;
                let inclusion = affine.register(node, way_id, way);
                if way.parts.is_empty() {
                    affine.offer_base(store, inclusion, None)?;
                }
            }
        }
        Ok(affine)
    }

    fn extend<C: Closure>(&mut self, store: &mut Store<C>, node: NodeId) -> Result<(), Exhausted> {
        let newest = store.kept[node].len() - 1;
        if newest > 0 {
            let counts = &store.kept[node][newest].counts - &store.kept[node][0].counts;
            self.directions[node].push(Direction { size: store.size(&counts), counts });
        }
        for at in 0..self.uses[node].len() {
            store.budget.spend(2)?;
            let Use { inclusion, role } = self.uses[node][at];
            match role {
                Role::Called => {
                    let inner = store.kept[node][newest].clone();
                    self.offer_base(store, inclusion, Some(inner))?;
                }
                Role::Slot(slot) if newest > 0 => {
                    self.plan(store, node, Variation { inclusion, slot, vector: newest as u32 })?;
                }
                Role::Slot(slot) if self.way(store, inclusion).is_push() => {
                    self.unblock(store, inclusion, slot as usize)?;
                }
                Role::Slot(_) => self.offer_base(store, inclusion, None)?,
            }
        }
        Ok(())
    }

    fn carry_out<C: Closure>(
        &self,
        store: &Store<C>,
        variation: Variation,
    ) -> Result<Option<Arc<Derivation>>, Exhausted> {
        let (slot, vector) = (variation.slot as usize, variation.vector as usize);
        let inclusion = &self.inclusions[variation.inclusion];
        let way = self.way(store, variation.inclusion);
        let node = way.node_in(slot);
        let direction = &self.directions[node][vector - 1].counts;
        let Some(Base { derivation: base, .. }) = &inclusion.bases[slot] else { return Ok(None) };
        if store.closure.absorbs(&store.sets[inclusion.node], direction, store.budget)? {
            return Ok(None);
        }
        Ok(Some(varied(base, way.pick_slot(slot), &store.kept[node][vector], direction)))
    }
}

impl Affine {
    fn way<'a, C: Closure>(&self, store: &Store<'a, C>, inclusion: InclusionId) -> &'a Way {
        let Inclusion { node, way, .. } = self.inclusions[inclusion];
        &store.system.nodes[node].ways[way]
    }

    fn register(&mut self, node: NodeId, way_id: WayId, way: &Way) -> InclusionId {
        let inclusion = InclusionId::new(self.inclusions.len());
        for (slot, &part) in way.parts.iter().enumerate() {
            // A second slot of the same node would vary in the same directions.
            if way.parts[..slot].contains(&part) {
                continue;
            }
            let role = if way.is_push() { Role::Called } else { Role::Slot(slot as u32) };
            self.uses[part].push(Use { inclusion, role });
        }
        for (slot, target) in (0..).zip(&way.returns) {
            self.uses[target.node].push(Use { inclusion, role: Role::Slot(slot) });
        }
        let bases = vec![None; way.slots()];
        self.inclusions.push(Inclusion { node, way: way_id, bases, blocked: Vec::new() });
        inclusion
    }

    /// Tries again the vectors that waited for the first vector of a return.
    fn unblock<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        inclusion: InclusionId,
        slot: usize,
    ) -> Result<(), Exhausted> {
        let blocked = &mut self.inclusions[inclusion].blocked;
        let ready: Vec<_> = blocked.extract_if(.., |blocked| blocked.slot == slot).collect();
        for Blocked { inner, .. } in ready {
            self.offer_base(store, inclusion, Some(inner))?;
        }
        Ok(())
    }

    /// Fills every slot with its first vector, once each has one. A push fills those of `inner`.
    fn offer_base<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        inclusion: InclusionId,
        inner: Option<Arc<Derivation>>,
    ) -> Result<(), Exhausted> {
        let way = self.way(store, inclusion);
        let Some(filled) = occurrences(way, inner.as_deref(), store.system.dimension) else {
            return Ok(());
        };
        if let Some(empty) = filled.iter().find(|own| store.kept[way.node_in(own.slot)].is_empty())
        {
            if let Some(inner) = inner {
                self.inclusions[inclusion].blocked.push(Blocked { slot: empty.slot, inner });
            }
            return store.budget.spend(filled.len());
        }
        let Inclusion { node, way: way_id, .. } = self.inclusions[inclusion];
        let base = with_first_vectors(store, node, way_id, inner, &filled)?;
        store.offer(node, base.counts.clone(), |_, _| base.clone())?;
        for Occurrences { slot, .. } in filled {
            self.adopt_base(store, inclusion, slot, &base)?;
        }
        Ok(())
    }

    /// If the slot has no base yet, takes this one, and varies it by all vectors kept so far.
    fn adopt_base<C: Closure>(
        &mut self,
        store: &mut Store<C>,
        inclusion: InclusionId,
        slot: usize,
        derivation: &Arc<Derivation>,
    ) -> Result<(), Exhausted> {
        let base = &mut self.inclusions[inclusion].bases[slot];
        if base.is_some() {
            return Ok(());
        }
        *base = Some(Base { derivation: derivation.clone(), size: store.size(&derivation.counts) });
        let node = self.way(store, inclusion).node_in(slot);
        for vector in 1..store.kept[node].len() as u32 {
            self.plan(store, node, Variation { inclusion, slot: slot as u32, vector })?;
        }
        Ok(())
    }

    /// Queues a variation of a slot that `node` fills, if the slot has a base.
    fn plan<C: Closure>(
        &self,
        store: &mut Store<C>,
        node: NodeId,
        variation: Variation,
    ) -> Result<(), Exhausted> {
        let inclusion = &self.inclusions[variation.inclusion];
        if let Some(base) = &inclusion.bases[variation.slot as usize] {
            let direction = &self.directions[node][variation.vector as usize - 1];
            let size = &base.size + &direction.size;
            store.enqueue(size, inclusion.node, Candidate::Planned(variation));
        }
        store.budget.spend(8)
    }
}

/// The slots to fill. `None` if an exit has no return, as only happens in an unfinished system.
pub(super) fn occurrences(
    way: &Way,
    inner: Option<&Derivation>,
    dimension: usize,
) -> Option<Vec<Occurrences>> {
    let Some(inner) = inner else {
        let once = |slot| Occurrences { slot, times: Int::ONE };
        return Some((0..way.parts.len()).map(once).collect());
    };
    let mut filled = Vec::new();
    for (exit, times) in inner.exits(dimension) {
        filled.push(Occurrences { slot: way.return_slot(exit)?, times: times.clone() });
    }
    Some(filled)
}

/// The base of a way, in which each of the `filled` slots takes the first vector of its node.
pub(super) fn with_first_vectors<C: Closure>(
    store: &Store<C>,
    node: NodeId,
    way_id: WayId,
    inner: Option<Arc<Derivation>>,
    filled: &[Occurrences],
) -> Result<Arc<Derivation>, Exhausted> {
    let way = &store.system.nodes[node].ways[way_id];
    let first_vector = |own: &Occurrences| Pick {
        slot: way.pick_slot(own.slot),
        derivation: store.kept[way.node_in(own.slot)][0].clone(),
        times: own.times.clone(),
    };
    let picks: Vec<Pick> = filled.iter().map(first_vector).collect();
    let written = match &inner {
        Some(inner) => &inner.counts,
        None => &way.production.counts,
    };
    Ok(Arc::new(Derivation {
        counts: total(store, written, &picks)?,
        production: Some(way.production.clone()),
        way: way_id,
        inner,
        picks,
    }))
}

/// A base in which one occurrence in `slot` takes `other`, which is `direction` beyond the first.
pub(super) fn varied(
    base: &Derivation,
    slot: u32,
    other: &Arc<Derivation>,
    direction: &Vector,
) -> Arc<Derivation> {
    Arc::new(Derivation {
        counts: &base.counts + direction,
        production: base.production.clone(),
        way: base.way,
        inner: base.inner.clone(),
        picks: replace_one(&base.picks, slot, other),
    })
}

/// The counts of `written` without its exits, plus those of the picks.
fn total<C: Closure>(
    store: &Store<C>,
    written: &Vector,
    picks: &[Pick],
) -> Result<Vector, Exhausted> {
    let own = written.iter().filter(|&(at, _)| at < store.system.dimension);
    let mut entries: Vec<_> = own.map(|(at, count)| (at, count.clone())).collect();
    for Pick { derivation, times, .. } in picks {
        store.budget.spend(derivation.counts.cost() * (1 + times.excess_bits() / 512))?;
        let scaled = |count: &Int| if times.is_one() { count.clone() } else { count * times };
        entries.extend(derivation.counts.iter().map(|(at, count)| (at, scaled(count))));
    }
    Ok(entries.into_iter().collect())
}

/// The same picks, but one occurrence in `slot` takes `other`.
fn replace_one(picks: &[Pick], slot: u32, other: &Arc<Derivation>) -> Vec<Pick> {
    let mut replaced = Vec::with_capacity(picks.len() + 1);
    for pick in picks {
        if pick.slot != slot {
            replaced.push(pick.clone());
            continue;
        }
        replaced.push(Pick { slot, derivation: other.clone(), times: Int::ONE });
        let times = &pick.times - &Int::ONE;
        if times.is_positive() {
            replaced.push(Pick { slot, derivation: pick.derivation.clone(), times });
        }
    }
    replaced
}
