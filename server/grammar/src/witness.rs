//! Derivations that share their parts, and how to get words and rules out of them.
//!
//! The derivation of a push is the derivation of what it calls, plus a derivation for each occurrence of an exit in
//! that. Occurrences are not listed one by one: a *pick* says how many take the same derivation.

pub(crate) mod pump;
mod spelling;

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_checker::{Occurrences, deal};
use parikh_core::efforts::grammar::UNFOLDING_STEPS;
use parikh_core::{Budget, Exhausted, Int, Vector, Word, Words, deep};
use pump::{Pumps, address};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spelling::Spelling;

use crate::System;
use crate::normal::{Production, Symbol};
use crate::system::WayId;

/// The most rules of a spine in which a cycle repeats. With more, more far solutions are spelled.
const LONGEST_SPINE: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct Pick {
    /// The position among the symbols of the production, or, for a push, the exit.
    pub(crate) slot: u32,
    pub(crate) derivation: Arc<Derivation>,
    pub(crate) times: Int,
}

#[derive(Clone)]
pub(crate) struct Derivation {
    pub(crate) counts: Vector,
    /// None for an exit that stays as it is.
    pub(crate) production: Option<Arc<Production>>,
    /// Which of its node's ways has that production.
    pub(crate) way: WayId,
    /// What a push calls.
    pub(crate) inner: Option<Arc<Derivation>>,
    /// By rising slot.
    pub(crate) picks: Vec<Pick>,
}

impl Derivation {
    pub(crate) fn exit(counts: Vector) -> Self {
        Self { counts, production: None, way: WayId(0), inner: None, picks: Vec::new() }
    }

    pub(crate) fn exits(&self, dimension: usize) -> impl Iterator<Item = (Symbol, &Int)> + Clone {
        self.counts.iter().filter_map(move |(coordinate, times)| {
            Some((coordinate.checked_sub(dimension)? as Symbol, times))
        })
    }

    fn children(&self) -> impl Iterator<Item = &Arc<Derivation>> {
        self.inner.iter().chain(self.picks.iter().map(|pick| &pick.derivation))
    }
}

/// Derivations can be as deep as a grammar is long.
impl Drop for Derivation {
    fn drop(&mut self) {
        if self.children().any(|child| Arc::strong_count(child) <= self.picks.len() + 1) {
            deep(|| drop((self.inner.take(), std::mem::take(&mut self.picks))));
        }
    }
}

/// A word of a language, with its derivation.
#[derive(Clone)]
pub struct Witness {
    pub(crate) derivation: Arc<Derivation>,
    pub(crate) system: System,
    pub(crate) pumps: Option<Arc<Pumps>>,
}

impl std::fmt::Debug for Witness {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Witness").field(self.counts()).finish()
    }
}

impl Witness {
    pub(crate) fn new(derivation: &Arc<Derivation>, system: &System) -> Self {
        Self { derivation: derivation.clone(), system: system.clone(), pumps: None }
    }

    /// The vector of the word.
    pub fn counts(&self) -> &Vector {
        &self.derivation.counts
    }

    /// The number of letters.
    pub fn length(&self) -> Int {
        self.counts().filter(|coordinate| coordinate < self.system.terminals).total()
    }

    /// The rules that the derivation uses, in rising order.
    pub fn rules(&self) -> Vec<usize> {
        let (mut rules, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), vec![self.preview()]);
        while let Some(derivation) = pending.pop() {
            rules.extend(derivation.production.as_ref().and_then(|production| production.rule));
            pending.extend(derivation.children().filter(|child| seen.insert(Arc::as_ptr(child))));
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// A derivation with the same rules and the same first steps, in which no cycle is only marked.
    fn preview(&self) -> &Arc<Derivation> {
        self.pumps.as_ref().map_or(&self.derivation, |pumps| &pumps.preview)
    }

    /// The rules on the way down through the first symbol of each right side, until the first pop.
    /// A cycle that repeats very often is cut short.
    pub fn spine(&self) -> Vec<usize> {
        let path = std::iter::successors(Some(self.preview()), |own| own.children().next());
        path.filter_map(|derivation| derivation.production.as_ref()?.rule).collect()
    }

    /// The same with all repetitions, unless those are far too many.
    pub fn whole_spine(&self) -> Option<Vec<usize>> {
        let Some(pumps) = &self.pumps else { return Some(self.spine()) };
        let (mut rules, mut next) = (Vec::new(), Some(&self.derivation));
        // The cycle that the path is in, and where its rules start.
        let mut cycle = None;
        while let Some(derivation) = next {
            if let Some(pump) = pumps.at(derivation) {
                (cycle, next) = (Some((pump, rules.len())), Some(&pump.turn));
            } else if let Some((pump, start)) =
                cycle.take_if(|own| Arc::ptr_eq(&own.0.hole, derivation))
            {
                let turn = rules.split_off(start);
                let times = pump
                    .times
                    .to_usize()
                    .filter(|times| times.saturating_mul(turn.len()) <= LONGEST_SPINE)?;
                rules.extend(turn.repeat(times));
                next = Some(&pump.base);
            } else {
                rules.extend(derivation.production.as_ref().and_then(|production| production.rule));
                next = derivation.children().next();
            }
        }
        Some(rules)
    }

    /// The word, with each terminal replaced by its `image` or erased.
    pub fn word(&self, image: impl Fn(Letter) -> Option<Letter>) -> Word {
        let letters = self.counts().iter().filter(|entry| entry.0 < self.system.terminals);
        let counts: Vector = letters
            .filter_map(|(terminal, count)| Some((image(terminal)?, count.clone())))
            .collect();
        // The counts say all about a word of one letter, however deep its derivation.
        if counts.support() <= 1 {
            let mut words = Words::default();
            let word = words.power(counts.leading());
            return words.word(word);
        }
        let mut unfolding = self.unfolding(Spelling::new(&image, self.pumps.as_deref()));
        match unfolding.value(&self.derivation, Vec::new()) {
            Ok(word) => unfolding.fold.words.word(word),
            Err(_) => Word::omitted(counts.total()),
        }
    }

    /// The first `limit` rules of the leftmost derivation, for [`Grammar::replay`](parikh_core::Grammar::replay).
    pub fn leftmost(&self, limit: usize) -> Vec<usize> {
        let mut spine = self.spine();
        if spine.len() >= limit {
            spine.truncate(limit);
            return spine;
        }
        let mut unfolding = self.unfolding(Trees::default());
        let Ok(root) = unfolding.value(self.preview(), Vec::new()) else { return spine };
        let trees = unfolding.fold;
        let (mut rules, mut pending) = (Vec::new(), vec![root]);
        while let Some(tree) = pending.pop().filter(|_| rules.len() < limit) {
            rules.extend(trees[tree].0);
            pending.extend(trees[tree].1.iter().rev());
        }
        rules
    }

    fn unfolding<F: Fold>(&self, fold: F) -> Unfolding<F> {
        let budget = Budget::unlimited().with_steps(UNFOLDING_STEPS);
        Unfolding { dimension: self.system.dimension, fold, known: FxHashMap::default(), budget }
    }
}

/// What is made of a derivation tree, from the leaves up.
pub(crate) trait Fold: Sized {
    type Value: Copy + Eq + std::hash::Hash;

    fn apply(&mut self, production: &Production, values: Vec<Self::Value>) -> Self::Value;

    /// The value of a derivation that is not to be unfolded in the usual way.
    fn intercept(
        _: &mut Unfolding<Self>,
        _: &Derivation,
        _: &Occurrences<Self::Value>,
    ) -> Result<Option<Self::Value>, Exhausted> {
        Ok(None)
    }
}

/// Each subtree once, as its rule and the numbers of its children.
type Trees = IndexSet<(Option<usize>, Vec<usize>), FxBuildHasher>;

impl Fold for Trees {
    type Value = usize;

    fn apply(&mut self, production: &Production, children: Vec<usize>) -> usize {
        self.insert_full((production.rule, children)).0
    }
}

/// Folds a derivation tree, once for each subtree that is seen to recur.
pub(crate) struct Unfolding<F: Fold> {
    pub(crate) dimension: usize,
    pub(crate) fold: F,
    known: FxHashMap<(usize, Occurrences<F::Value>), F::Value>,
    pub(crate) budget: Budget,
}

impl<V: Copy + Eq + std::hash::Hash, F: Fold<Value = V>> Unfolding<F> {
    pub(crate) fn value(
        &mut self,
        derivation: &Derivation,
        occurrences: Occurrences<V>,
    ) -> Result<V, Exhausted> {
        if let Some(value) = F::intercept(self, derivation, &occurrences)? {
            return Ok(value);
        }
        let Some(production) = &derivation.production else { return Ok(occurrences[0].1) };
        let key = (address(derivation), occurrences);
        if let Some(value) = self.known.get(&key) {
            return Ok(*value);
        }
        let (mut rest, mut filled): (_, Occurrences<V>) = (key.1.clone(), Vec::new());
        for pick in &derivation.picks {
            let mut left = pick.times.clone();
            while left.is_positive() {
                self.budget.spend(64 + rest.len())?;
                let (own, copies) = deal(&mut rest, pick.derivation.exits(self.dimension), &left);
                let value = deep(|| self.value(&pick.derivation, own))?;
                left -= &copies;
                match filled.last_mut() {
                    Some(last) if (last.0, last.1) == (pick.slot, value) => last.2 += &copies,
                    _ => filled.push((pick.slot, value, copies)),
                }
            }
        }
        let values = match &derivation.inner {
            Some(inner) => vec![deep(|| self.value(inner, filled))?],
            None => filled.into_iter().map(|(_, value, _)| value).collect(),
        };
        let value = self.fold.apply(production, values);
        self.known.insert(key, value);
        Ok(value)
    }
}
