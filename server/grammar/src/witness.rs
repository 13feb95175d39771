//! Derivations that share their parts, and how to get words and rules out of them.
//!
//! The derivation of a push is the derivation of what it calls, plus a derivation for each occurrence of an exit in
//! that. Occurrences are not listed one by one: a *pick* says how many take the same derivation.

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_sets::{Budget, Exhausted, Int, Vector, deep};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::normal::{Part, Production, Symbol};
use crate::system::WayId;
use crate::{Piece, System, Word, WordId, Words};

/// Unfolding takes longer only if the stacks are exponentially deep.
const UNFOLDING_STEPS: u64 = 40_000_000;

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

    pub(crate) fn exits(&self, dimension: usize) -> impl Iterator<Item = (Symbol, &Int)> {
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
}

impl std::fmt::Debug for Witness {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Witness").field(self.counts()).finish()
    }
}

impl Witness {
    pub(crate) fn new(derivation: &Arc<Derivation>, system: &System) -> Self {
        Self { derivation: derivation.clone(), system: system.clone() }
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
            (Vec::new(), FxHashSet::default(), vec![&self.derivation]);
        while let Some(derivation) = pending.pop() {
            rules.extend(derivation.production.as_ref().and_then(|production| production.rule));
            pending.extend(derivation.children().filter(|child| seen.insert(Arc::as_ptr(child))));
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The rules on the way down through the first symbol of each right side, until the first pop.
    pub fn spine(&self) -> Vec<usize> {
        let path = std::iter::successors(Some(&self.derivation), |derivation| {
            derivation.children().next()
        });
        path.filter_map(|derivation| derivation.production.as_ref()?.rule).collect()
    }

    /// The word, with each terminal replaced by its `image` or erased.
    pub fn word(&self, image: impl Fn(Letter) -> Option<Letter>) -> Word {
        let letters = self.counts().iter().filter(|entry| entry.0 < self.system.terminals);
        let counts: Vector = letters
            .filter_map(|(terminal, count)| Some((image(terminal)?, count.clone())))
            .collect();
        let mut words = Words::default();
        // The counts say all about a word of one letter, however deep its derivation.
        if counts.support() <= 1 {
            let word = words.power(counts.leading());
            return words.word(word);
        }
        let unfolded = self.unfold(|production, values: Vec<WordId>| {
            let mut values = values.into_iter();
            let part = |part: &Part| match part {
                Part::Terminal(terminal) => image(*terminal).map(|letter| words.letter(letter)),
                Part::Symbol(_) => values.next(),
            };
            let parts: Vec<WordId> = production.parts.iter().filter_map(part).collect();
            words.concat(&parts)
        });
        let omitted =
            |_| Word { length: counts.total(), letters: None, abbreviation: vec![Piece::Omitted] };
        unfolded.map_or_else(omitted, |word| words.word(word))
    }

    /// The first `limit` rules of the leftmost derivation, for [`Grammar::replay`](crate::Grammar::replay).
    pub fn leftmost(&self, limit: usize) -> Vec<usize> {
        let mut spine = self.spine();
        if spine.len() >= limit {
            spine.truncate(limit);
            return spine;
        }
        let mut trees: IndexSet<(Option<usize>, Vec<usize>), FxBuildHasher> = IndexSet::default();
        let Ok(root) =
            self.unfold(|production, children| trees.insert_full((production.rule, children)).0)
        else {
            return spine;
        };
        let (mut rules, mut pending) = (Vec::new(), vec![root]);
        while let Some(tree) = pending.pop().filter(|_| rules.len() < limit) {
            rules.extend(trees[tree].0);
            pending.extend(trees[tree].1.iter().rev());
        }
        rules
    }

    /// Folds the derivation tree, once for each subtree that is seen to recur.
    fn unfold<V: Copy + Eq + std::hash::Hash>(
        &self,
        apply: impl FnMut(&Production, Vec<V>) -> V,
    ) -> Result<V, Exhausted> {
        let budget = Budget::unlimited().with_steps(UNFOLDING_STEPS);
        Unfolding { dimension: self.system.dimension, apply, known: FxHashMap::default(), budget }
            .value(&self.derivation, Vec::new())
    }
}

/// The values of the occurrences of exits: `(exit, value, how many in a row)`, by rising exit.
type Occurrences<V> = Vec<(Symbol, V, Int)>;

struct Unfolding<V, F> {
    dimension: usize,
    apply: F,
    known: FxHashMap<(*const Derivation, Occurrences<V>), V>,
    budget: Budget,
}

impl<V: Copy + Eq + std::hash::Hash, F: FnMut(&Production, Vec<V>) -> V> Unfolding<V, F> {
    fn value(
        &mut self,
        derivation: &Derivation,
        occurrences: Occurrences<V>,
    ) -> Result<V, Exhausted> {
        let Some(production) = &derivation.production else { return Ok(occurrences[0].1) };
        let key = (std::ptr::from_ref(derivation), occurrences);
        if let Some(value) = self.known.get(&key) {
            return Ok(*value);
        }
        let (mut rest, mut filled): (_, Occurrences<V>) = (key.1.clone(), Vec::new());
        for pick in &derivation.picks {
            let mut left = pick.times.clone();
            while left.is_positive() {
                self.budget.spend(64 + rest.len())?;
                let (own, copies) = self.deal(&mut rest, &pick.derivation, &left);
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
        let value = (self.apply)(production, values);
        self.known.insert(key, value);
        Ok(value)
    }

    /// Takes the occurrences for as many copies of `derivation` as get the same ones, at least 1 and at most `most`.
    /// Returns those of one copy, and the number of copies.
    fn deal(
        &self,
        rest: &mut Occurrences<V>,
        derivation: &Derivation,
        most: &Int,
    ) -> (Occurrences<V>, Int) {
        let first = |rest: &Occurrences<V>, exit: Symbol| {
            let start = rest.partition_point(|run| run.0 < exit);
            start + rest[start..].iter().take_while(|run| run.2.is_zero()).count()
        };
        let alike = derivation
            .exits(self.dimension)
            .map(|(exit, times)| rest[first(rest, exit)].2.div_floor(times));
        let copies = alike.fold(most.clone(), Int::min).max(Int::ONE);
        let mut own = Vec::new();
        for (exit, times) in derivation.exits(self.dimension) {
            let mut lacking = times.clone();
            while lacking.is_positive() {
                let at = first(rest, exit);
                let taken = lacking.clone().min(rest[at].2.clone());
                rest[at].2 -= &(&taken * &copies);
                lacking -= &taken;
                own.push((exit, rest[at].1, taken));
            }
        }
        (own, copies)
    }
}
