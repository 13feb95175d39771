//! The closures that the saturation runs with, and the question that each one answers.

use std::collections::BTreeSet;

use parikh_sets::{Budget, Exhausted, Hull, Int, Slice, Vector};
use rustc_hash::FxHashSet;

use crate::saturation::{Affine, Closure, Combinations, Every, Store};
use crate::system::Node;
use crate::{Language, Summaries, System, Witness};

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

    fn insert(&self, slice: &mut Slice, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        slice.insert(vector, budget)
    }

    fn covers(&self, slice: &Slice, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        slice.reaches(vector, budget)
    }
}

/// The upward closure of the exits together with the value of one form. Chains are finite by Dickson's lemma.
struct Minima<'a> {
    form: &'a Vector,
    dimension: usize,
}

impl Minima<'_> {
    fn key(&self, vector: &Vector) -> Vector {
        &vector.filter(|coordinate| coordinate >= self.dimension).shifted(1) + &Vector::dense([self.form.dot(vector)])
    }
}

impl Closure for Minima<'_> {
    type Set = Vec<Vector>;

    fn insert(&self, minima: &mut Vec<Vector>, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        let new = !self.covers(minima, vector, budget)?;
        minima.extend(new.then(|| self.key(vector)));
        Ok(new)
    }

    fn covers(&self, minima: &Vec<Vector>, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(minima.len())?;
        let key = self.key(vector);
        Ok(minima.iter().any(|least| least.is_below(&key)))
    }
}

/// No closure at all: just the first vector for each value of some forms. Its language has exits that either vanish or
/// yield a letter. Then a form is never longer than its words, so they come in order of length, finitely many of each.
struct Enumeration<'a> {
    language: &'a Language,
    forms: &'a [Vector],
    shorter_than: Option<Int>,
}

impl Enumeration<'_> {
    fn key(&self, vector: &Vector) -> (Vector, Vector) {
        let exits = vector.filter(|coordinate| coordinate >= self.language.dimension && self.weighs(coordinate));
        (exits, Vector::dense(self.forms.iter().map(|form| form.dot(vector))))
    }
}

impl Closure for Enumeration<'_> {
    type Set = FxHashSet<(Vector, Vector)>;

    fn insert(&self, seen: &mut Self::Set, vector: &Vector, _: &Budget) -> Result<bool, Exhausted> {
        Ok(seen.insert(self.key(vector)))
    }

    fn covers(&self, seen: &Self::Set, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(16 + 2 * self.forms.len())?;
        let key = self.key(vector);
        let length = || key.0.total() + vector.filter(|coordinate| coordinate < self.language.terminals).total();
        Ok(seen.contains(&key) || self.shorter_than.as_ref().is_some_and(|bound| length() >= *bound))
    }

    fn weighs(&self, coordinate: usize) -> bool {
        !Language::vanishes((coordinate - self.language.dimension) as u32)
    }
}

impl System {
    fn saturate<C: Closure, M: Combinations>(&self, store: &mut Store<C>) -> Saturated<C::Set> {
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
    pub fn hull_reusing(&self, earlier: Option<&Summaries>, budget: &Budget) -> (Saturated<Hull>, Option<Summaries>) {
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
        for node in rest.nodes.iter().flat_map(Node::dependencies).chain([0]).collect::<BTreeSet<_>>() {
            known[node].iter().for_each(|kept| store.assume(node, kept));
        }
        let found = rest.saturate::<_, Affine>(&mut store);
        let kept = known.into_iter().zip(store.kept).map(|(known, kept)| known.unwrap_or_else(|| kept.into()));
        let summaries = found.unfinished.is_none().then(|| Summaries { system: self.clone(), kept: kept.collect() });
        (found, summaries)
    }

    /// The slice closure of the vectors of all words, with words that generate it.
    pub fn slice(&self, budget: &Budget) -> Saturated<Slice> {
        self.saturate::<_, Every>(&mut Store::new(self, &Slices, budget))
    }

    /// A word on which `form`, which has no negative entry, is least. `None` if there is no word.
    pub fn minimize(&self, form: &Vector, budget: &Budget) -> Result<Option<Witness>, Exhausted> {
        let mut found =
            self.saturate::<_, Every>(&mut Store::new(self, &Minima { form, dimension: self.dimension }, budget));
        found.unfinished.map_or(Ok(found.witnesses.pop()), Err)
    }
}

impl Language {
    /// Shows `stop` a shortest word for each list of values that `forms` take, shortest first, and returns the word
    /// that it stops at. `None` proves that it was shown all lists, or all of words below the length `shorter_than`.
    pub fn search(
        &self,
        forms: &[Vector],
        shorter_than: Option<Int>,
        budget: &Budget,
        mut stop: impl FnMut(&Witness) -> bool,
    ) -> Result<Option<Witness>, Exhausted> {
        let system = self.split_by_emptiness(budget)?.system(budget)?;
        system.unfinished().map_or(Ok(()), Err)?;
        let enumeration = Enumeration { language: self, forms, shorter_than };
        let mut found = None;
        Store::new(&system, &enumeration, budget).run::<Every>(|derivation| {
            found = Some(Witness::new(derivation, &system)).filter(&mut stop);
            Ok(found.is_some())
        })?;
        Ok(found)
    }
}
