//! The hull of a language with many terminals, from one lattice instead of one for each node.
//!
//! The saturation tells forms apart by their exits alone. Then each node gets a *place* in some
//! finished derivation. Any of its forms can be put there, with a fixed word for each exit, and this
//! *lift* to a word is affine. The hull is that of the lifts of all candidates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use parikh_checker::certificate::{Coset, Cosets};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::{Hull, Lattice, Spanned};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::affine::{occurrences, varied, with_first_vectors};
use super::{Affine, Closure, Store};
use crate::normal::Symbol;
use crate::system::{NodeId, START, WayId};
use crate::witness::Derivation;
use crate::{Saturated, System, Witness};

/// The hull of the counts of the exits.
struct ExitHulls {
    dimension: usize,
}

impl ExitHulls {
    fn exits(&self, vector: &Vector) -> Vector {
        vector.filter(|coordinate| coordinate >= self.dimension)
    }
}

impl Closure for ExitHulls {
    type Set = Hull;

    fn insert(&self, hull: &mut Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        hull.insert(&self.exits(vector), budget)
    }

    fn covers(&self, hull: &Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let Some(coset) = hull.coset() else { return Ok(false) };
        coset.contains(&self.exits(vector), budget)
    }

    fn absorbs(&self, hull: &Hull, direction: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let Some(coset) = hull.coset() else { return Ok(false) };
        coset.lattice.contains(&self.exits(direction), budget)
    }
}

impl System {
    /// The hull, with the cosets that prove it unless the budget has run out. `None` if some node
    /// has no form, so that there is nothing to lift.
    pub(crate) fn hull_by_lifting(
        &self,
        budget: &Budget,
    ) -> Option<(Saturated<Hull>, Option<Cosets>)> {
        let closure = ExitHulls { dimension: self.dimension };
        let mut store = Store::new(self, &closure, budget);
        let mut outcome = store.run::<Affine>(|_| Ok(false));
        if outcome.is_ok() {
            if store.kept.iter().any(Vec::is_empty) {
                return None;
            }
            match Lifting::run(&store) {
                Ok((found, cosets)) => return Some((found, Some(cosets))),
                Err(reason) => outcome = Err(reason),
            }
        }
        let word = store.kept[START].first();
        let closure = word.map(|word| {
            Hull::from(parikh_sets::Coset {
                base: word.counts.clone(),
                lattice: Lattice::default(),
            })
        });
        let witnesses = Vec::from_iter(word.map(|word| Witness::new(word, self)));
        Some((
            Saturated {
                closure: closure.unwrap_or_default(),
                witnesses,
                unfinished: outcome.err(),
            },
            None,
        ))
    }
}

/// How a form of a node becomes one of the node above it.
enum Link {
    /// It takes one occurrence in a slot of this base.
    Slot { node: NodeId, base: Arc<Derivation>, slot: u32 },
    /// A push calls it, and each return takes its first form.
    Called { node: NodeId, way: WayId },
}

/// Where a node stands in a finished derivation.
struct Place {
    node: NodeId,
    /// None for the start symbol.
    link: Option<Link>,
    /// The vector of the word that each exit ends as.
    exits: Rc<FxHashMap<Symbol, Vector>>,
    /// The size of the lift of its first form.
    size: Int,
}

/// A form of a node, and how its lift differs from that of the node's first form.
struct Generator {
    node: NodeId,
    form: Arc<Derivation>,
    direction: Vector,
    /// The size of its lift.
    size: Int,
}

struct Lifting<'a> {
    store: &'a Store<'a, ExitHulls>,
    /// By node.
    places: Vec<Option<Place>>,
    /// The places that are found but not taken, and their positions here by size.
    offered: Vec<Option<Place>>,
    queue: BinaryHeap<Reverse<(Int, usize)>>,
    generators: Vec<Generator>,
    directions: FxHashSet<Vector>,
}

impl<'a> Lifting<'a> {
    fn run(store: &'a Store<'a, ExitHulls>) -> Result<(Saturated<Hull>, Cosets), Exhausted> {
        let mut lifting = Self {
            store,
            places: store.kept.iter().map(|_| None).collect(),
            offered: Vec::new(),
            queue: BinaryHeap::new(),
            generators: Vec::new(),
            directions: FxHashSet::default(),
        };
        lifting.place_nodes()?;
        lifting.generators.sort_by(|a, b| a.size.cmp(&b.size));
        let directions =
            lifting.generators.iter_mut().map(|own| std::mem::take(&mut own.direction));
        let Spanned { lattice, chosen } = Lattice::of_sparse(directions.collect(), store.budget)?;
        let witnesses = lifting.witnesses(&chosen)?;
        let cosets = lifting.cosets(&lattice)?;
        let base = lifting.first(START).counts.clone();
        let closure = Hull::from(parikh_sets::Coset { base, lattice });
        Ok((Saturated { closure, witnesses, unfinished: None }, cosets))
    }

    fn first(&self, node: NodeId) -> &'a Arc<Derivation> {
        &self.store.kept[node][0]
    }

    fn place(&self, node: NodeId) -> &Place {
        self.places[node].as_ref().expect("the start symbol uses every node")
    }

    /// Gives the nodes their places, those in short words first, and collects the generators.
    fn place_nodes(&mut self) -> Result<(), Exhausted> {
        let size = self.first(START).counts.total();
        self.offer(Place { node: START, link: None, exits: Rc::default(), size });
        while let Some(Reverse((_, at))) = self.queue.pop() {
            let place = self.offered[at].take().expect("a place is queued once");
            let (node, own) = (place.node, &self.store.system.nodes[place.node]);
            if self.places[node].is_some() {
                continue;
            }
            for form in &self.store.kept[node][1..] {
                self.consider(&place, form)?;
            }
            if let Some(exit) = own.exit {
                let counts = Vector::unit(self.store.system.dimension + exit as usize);
                self.consider(&place, &Arc::new(Derivation::exit(counts)))?;
            }
            for way in (0..own.ways.len()).map(WayId::new) {
                self.follow(&place, way)?;
            }
            self.places[node] = Some(place);
        }
        Ok(())
    }

    fn offer(&mut self, place: Place) {
        if self.places[place.node].is_none() {
            self.queue.push(Reverse((place.size.clone(), self.offered.len())));
            self.offered.push(Some(place));
        }
    }

    /// Considers the bases and the variations of a way, and offers places to the nodes in it.
    fn follow(&mut self, place: &Place, way_id: WayId) -> Result<(), Exhausted> {
        let (store, node) = (self.store, place.node);
        let way = &store.system.nodes[node].ways[way_id];
        let forms = if way.is_push() { store.kept[way.called()].len() } else { 1 };
        let mut is_varied = vec![false; way.slots()];
        for number in 0..forms {
            let inner = way.is_push().then(|| store.kept[way.called()][number].clone());
            let filled = occurrences(way, inner.as_deref(), store.system.dimension);
            let filled = filled.expect("the system is finished");
            let base = with_first_vectors(store, node, way_id, inner, &filled)?;
            let size = self.consider(place, &base)?;
            if way.is_push() && number == 0 {
                self.offer_call(place, way_id, size.clone())?;
            }
            for slot in filled.iter().map(|own| own.slot) {
                if std::mem::replace(&mut is_varied[slot], true) {
                    continue;
                }
                let (part, slot) = (way.node_in(slot), way.pick_slot(slot));
                for other in &store.kept[part][1..] {
                    let direction = &other.counts - &self.first(part).counts;
                    self.consider(place, &varied(&base, slot, other, &direction))?;
                }
                let link = Some(Link::Slot { node, base: base.clone(), slot });
                self.offer(Place {
                    node: part,
                    link,
                    exits: place.exits.clone(),
                    size: size.clone(),
                });
            }
        }
        Ok(())
    }

    fn offer_call(&mut self, place: &Place, way_id: WayId, size: Int) -> Result<(), Exhausted> {
        let way = &self.store.system.nodes[place.node].ways[way_id];
        if self.places[way.called()].is_some() {
            return Ok(());
        }
        let mut exits = FxHashMap::default();
        for target in &way.returns {
            exits.insert(target.exit, self.finished(place, &self.first(target.node).counts)?);
        }
        let link = Some(Link::Called { node: place.node, way: way_id });
        self.offer(Place { node: way.called(), link, exits: Rc::new(exits), size });
        Ok(())
    }

    /// Makes a generator of a form unless its direction is known, and gives the size of its lift.
    fn consider(&mut self, place: &Place, form: &Arc<Derivation>) -> Result<Int, Exhausted> {
        self.store.budget.spend(32 + form.counts.cost())?;
        let direction = self.finished(place, &(&form.counts - &self.first(place.node).counts))?;
        let size = &place.size + &direction.total();
        if !direction.is_zero() && self.directions.insert(direction.clone()) {
            let (node, form) = (place.node, form.clone());
            self.generators.push(Generator { node, form, direction, size: size.clone() });
        }
        Ok(size)
    }

    /// The linear part of the lift: each exit becomes its word.
    fn finished(&self, place: &Place, counts: &Vector) -> Result<Vector, Exhausted> {
        let mut entries = Vec::new();
        for (coordinate, times) in counts.iter() {
            let Some(exit) = coordinate.checked_sub(self.store.system.dimension) else {
                entries.push((coordinate, times.clone()));
                continue;
            };
            let word = &place.exits[&(exit as Symbol)];
            self.store.budget.spend(word.cost() * (1 + times.excess_bits() / 512))?;
            entries.extend(word.iter().map(|(at, count)| (at, count * times)));
        }
        if entries.iter().any(|(_, count)| count.excess_bits() > Budget::MAX_BITS) {
            return Err(Exhausted::Magnitude);
        }
        Ok(entries.into_iter().collect())
    }

    /// The word that a form becomes at the place of its node.
    fn lift(
        &self,
        mut node: NodeId,
        mut form: Arc<Derivation>,
    ) -> Result<Arc<Derivation>, Exhausted> {
        let system = self.store.system;
        while let Some(link) = &self.place(node).link {
            self.store.budget.spend(32 + 2 * form.counts.cost())?;
            (node, form) = match *link {
                Link::Slot { node: above, ref base, slot } => {
                    let direction = &form.counts - &self.first(node).counts;
                    // The base itself is shared by all the words that pass here unchanged.
                    let is_first = Arc::ptr_eq(&form, self.first(node));
                    (
                        above,
                        if is_first { base.clone() } else { varied(base, slot, &form, &direction) },
                    )
                }
                Link::Called { node: above, way } => {
                    let filled =
                        occurrences(&system.nodes[above].ways[way], Some(&form), system.dimension);
                    let filled = filled.expect("the system is finished");
                    (above, with_first_vectors(self.store, above, way, Some(form), &filled)?)
                }
            };
        }
        Ok(form)
    }

    /// The first word, and two words that differ by each chosen generator. The shortest come first.
    fn witnesses(&self, chosen: &[usize]) -> Result<Vec<Witness>, Exhausted> {
        let mut words = vec![self.first(START).clone()];
        let mut nodes = FxHashSet::default();
        for Generator { node, form, .. } in chosen.iter().map(|&at| &self.generators[at]) {
            if nodes.insert(*node) {
                words.push(self.lift(*node, self.first(*node).clone())?);
            }
            words.push(self.lift(*node, form.clone())?);
        }
        let mut seen = FxHashSet::default();
        let different = words.iter().filter(|&word| seen.insert(&word.counts));
        let mut witnesses: Vec<Witness> =
            different.map(|word| Witness::new(word, self.store.system)).collect();
        witnesses.sort_by_cached_key(Witness::length);
        Ok(witnesses)
    }

    /// For each node, the forms whose exits lie in its hull and whose lift lies in that of the
    /// language. Besides the shared lattice, that takes the rows that the lift does not see.
    fn cosets(&self, shared: &Lattice) -> Result<Cosets, Exhausted> {
        let mut lattices: IndexSet<Vec<Vector>, FxBuildHasher> = IndexSet::default();
        let mut cosets = Vec::new();
        for (node, hull) in NodeId::enumerate(&self.store.sets) {
            let mut rows = Vec::new();
            for row in hull.coset().expect("every node has a form").lattice.basis() {
                rows.push(row - &self.finished(self.place(node), row)?);
            }
            let base = self.first(node).counts.clone();
            cosets.push(Coset { base, lattice: lattices.insert_full(rows).0 });
        }
        let shared = Some(shared.basis().to_vec());
        Ok(Cosets { lattices: lattices.into_iter().collect(), cosets, shared })
    }
}
