//! The closures that the saturation runs with, and the question that each one answers.

use std::collections::BTreeSet;
use std::sync::Arc;

use parikh_sets::{Budget, Exhausted, Hull, Slice, Vector};

use crate::reuse::Kept;
use crate::saturation::{Affine, Closure, Combinations, Every, Store};
use crate::system::Node;
use crate::{Summaries, System, Witness};

/// The outcome of a saturation.
#[derive(Clone, Debug)]
pub struct Saturated<Set> {
    /// The closure of the witnesses' vectors. It is that of the whole language unless `unfinished` is set.
    pub closure: Set,
    /// Real words, in the order in which they were found.
    pub witnesses: Vec<Witness>,
    /// Why the saturation stopped early, if it did.
    pub unfinished: Option<Exhausted>,
}

/// Chains of lattices are finite.
struct Hulls;

impl Closure for Hulls {
    type Set = Hull;

    fn insert(&self, hull: &mut Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        hull.insert(vector, budget)
    }

    fn covers(&self, hull: &Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        hull.coset().map_or(Ok(false), |coset| coset.contains(vector, budget))
    }

    fn absorbs(&self, hull: &Hull, direction: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        hull.coset().map_or(Ok(false), |coset| coset.lattice.contains(direction, budget))
    }
}

/// Chains of slices are finite.
struct Slices;

impl Closure for Slices {
    type Set = Slice;

    fn insert(
        &self,
        slice: &mut Slice,
        vector: &Vector,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        slice.insert(vector, budget)
    }

    fn covers(&self, slice: &Slice, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        slice.reaches(vector, budget)
    }
}

impl System {
    pub(crate) fn saturate<C: Closure, M: Combinations>(
        &self,
        store: &mut Store<C>,
    ) -> Saturated<C::Set> {
        let rule = store.closure;
        // A set of its own, because the one in the store may be cut off in the middle of a step.
        let (mut closure, mut witnesses) = (C::Set::default(), Vec::new());
        let outcome = store.run::<M>(|found| {
            witnesses.push(Witness::new(found, self));
            rule.insert(&mut closure, &found.counts, &Budget::unlimited()).map(|_| false)
        });
        Saturated { closure, witnesses, unfinished: outcome.err().or(self.unfinished()) }
    }

    /// The hull of the vectors of all words, with words that span it.
    pub fn hull(&self, budget: &Budget) -> Saturated<Hull> {
        self.saturate::<_, Affine>(&mut Store::new(self, &Hulls, budget))
    }

    /// The same, without working again on what `earlier` has for a similar system. If it finishes, it leaves its own.
    pub fn hull_reusing(
        &self,
        earlier: Option<&Summaries>,
        budget: &Budget,
    ) -> (Saturated<Hull>, Option<Summaries>) {
        let known = earlier
            .and_then(|earlier| earlier.carry_over(self, budget).ok())
            .unwrap_or_else(|| vec![None; self.nodes.len()]);
        let mut rest = self.clone();
        if known.iter().any(Option::is_some) {
            rest.nodes = self
                .nodes
                .iter()
                .zip(&known)
                .map(|(node, known)| if known.is_some() { Node::default() } else { node.clone() })
                .collect();
        }
        let mut store = Store::new(&rest, &Hulls, budget);
        for node in
            rest.nodes.iter().flat_map(Node::dependencies).chain([0]).collect::<BTreeSet<_>>()
        {
            known[node].iter().for_each(|kept| store.assume(node, &kept.derivations));
        }
        let found = self.saturate::<_, Affine>(&mut store);
        let new = store
            .kept
            .into_iter()
            .zip(store.sets)
            .map(|(derivations, hull)| Kept { derivations, hull });
        let kept =
            known.into_iter().zip(new).map(|(known, new)| known.unwrap_or_else(|| Arc::new(new)));
        let summaries = found
            .unfinished
            .is_none()
            .then(|| Summaries { system: self.clone(), kept: kept.collect() });
        (found, summaries)
    }

    /// The slice closure of the vectors of all words, with words that generate it.
    pub fn slice(&self, budget: &Budget) -> Saturated<Slice> {
        self.saturate::<_, Every>(&mut Store::new(self, &Slices, budget))
    }
}
