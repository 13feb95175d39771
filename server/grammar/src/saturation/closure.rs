//! The closures that the saturation runs with, and the question that each one answers.

use std::collections::BTreeSet;
use std::iter::zip;
use std::sync::Arc;

use parikh_core::{Budget, Exhausted, Vector};
use parikh_sets::{Hull, Slice};

use super::{Affine, AllCombinations, Closure, Combinations, Store};
use crate::reuse::Kept;
use crate::system::{Node, START};
use crate::{Summaries, System, Witness};

/// With more coordinates than this, the hull is found by lifting. With more, more grammars get the
/// shortest witnesses and reuse after an edit, at a price that is at least quadratic in this.
const FEW_COORDINATES: usize = 32;

/// The outcome of a saturation.
#[derive(Clone, Debug)]
pub struct Saturated<Set> {
    /// The closure of the witnesses' vectors. It is that of the whole language unless `unfinished`
    /// is set.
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

    const CAN_LOSE_WAYS_OUT: bool = true;

    fn insert(&self, hull: &mut Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        hull.insert(vector, budget)
    }

    fn covers(&self, hull: &Hull, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let Some(coset) = hull.coset() else { return Ok(false) };
        coset.contains(vector, budget)
    }

    fn absorbs(&self, hull: &Hull, direction: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let Some(coset) = hull.coset() else { return Ok(false) };
        coset.lattice.contains(direction, budget)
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
        let kind = store.closure;
        // A set of its own, because the one in the store may be cut off in the middle of a step.
        let (mut closure, mut witnesses) = (C::Set::default(), Vec::new());
        let uninterrupted = store.budget.until_cancelled();
        let outcome = store.run::<M>(|found| {
            if let Err(cancelled) = kind.insert(&mut closure, &found.counts, &uninterrupted) {
                // Half an insertion leaves the set unspecified.
                closure = C::Set::default();
                witnesses.clear();
                return Err(cancelled);
            }
            witnesses.push(Witness::new(found, self));
            Ok(false)
        });
        Saturated { closure, witnesses, unfinished: outcome.err().or(self.unfinished()) }
    }

    /// The hull of the vectors of all words, with words that span it.
    pub fn hull(&self, budget: &Budget) -> Saturated<Hull> {
        self.saturate::<_, Affine>(&mut Store::new(self, &Hulls, budget))
    }

    /// The same, without working again on what `earlier` has for a similar system. If it finishes,
    /// it leaves its own. With many terminals this is far quicker than [`System::hull`], but the
    /// words may be longer.
    pub fn hull_reusing(
        &self,
        earlier: Option<&Summaries>,
        budget: &Budget,
    ) -> (Saturated<Hull>, Option<Summaries>) {
        if self.dimension > FEW_COORDINATES
            && self.unfinished().is_none()
            && let Some((found, lifted)) = self.hull_by_lifting(budget)
        {
            let summaries = Summaries { system: self.clone(), kept: Vec::new(), lifted };
            return (found, summaries.lifted.is_some().then_some(summaries));
        }
        let known = earlier
            .and_then(|earlier| earlier.carry_over(self, budget).ok())
            .unwrap_or_else(|| vec![None; self.nodes.len()]);
        let rest = self.without_known(&known);
        let mut store = Store::new(&rest, &Hulls, budget);
        store.whole = self;
        let mut used: BTreeSet<_> = rest.nodes.iter().flat_map(Node::dependencies).collect();
        used.insert(START);
        for node in used {
            if let Some(kept) = &known[node] {
                store.assume(node, &kept.derivations);
            }
        }
        let found = self.saturate::<_, Affine>(&mut store);
        if found.unfinished.is_some() {
            return (found, None);
        }
        let mut kept = Vec::with_capacity(known.len());
        for (known, (derivations, hull)) in known.into_iter().zip(zip(store.kept, store.sets)) {
            kept.push(known.unwrap_or_else(|| Arc::new(Kept { derivations, hull })));
        }
        (found, Some(Summaries { system: self.clone(), kept, lifted: None }))
    }

    /// This system, in which the nodes whose vectors are known have no ways.
    fn without_known(&self, known: &[Option<Arc<Kept>>]) -> System {
        let mut rest = self.clone();
        if known.iter().any(Option::is_some) {
            let remaining = |(node, known): (&Node, &Option<_>)| match known {
                Some(_) => Node::default(),
                None => node.clone(),
            };
            rest.nodes = self.nodes.iter().zip(known).map(remaining).collect();
        }
        rest
    }

    /// The slice closure of the vectors of all words, with words that generate it.
    pub fn slice(&self, budget: &Budget) -> Saturated<Slice> {
        self.saturate::<_, AllCombinations>(&mut Store::new(self, &Slices, budget))
    }
}
