//! Bounded languages, which lie in `w₁* … wₖ*`. A word of one is known by how often it has each block.
//!
//! If a nonterminal of a bounded grammar derives `u X v` from itself, all such `u` are powers of one
//! word, and so are all `v` (Ginsburg and Spanier). That suggests the blocks, and they are then tested.

use std::collections::{BTreeSet, VecDeque};

use parikh_automata::{Dfa, Weighted};
use parikh_core::efforts::comparison::{LONGEST_WITNESS, MOST_BLOCKS, MOST_BOUNDED_SYMBOLS};
use parikh_core::{Budget, Exhausted, Grammar, Letter, Vector, primitive_root};
use parikh_grammar::Language;
use parikh_inclusion::{Skeleton, Symbol};
use parikh_sets::LinearSet;
use rustc_hash::FxHashSet;

use crate::profile::Profiles;

/// Words that are not empty.
#[derive(Clone, Debug, Default)]
pub struct Blocks(pub Vec<Vec<Letter>>);

/// A block, and so many letters of its word.
type Place = (usize, usize);

impl Blocks {
    /// Blocks that each word of a grammar is made of, if there are such.
    pub fn around(skeleton: &Skeleton, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        let symbols = skeleton.below(skeleton.start);
        if symbols.len() > MOST_BOUNDED_SYMBOLS {
            return Ok(None);
        }
        budget.spend(symbols.len() * (skeleton.symbols() + skeleton.rules.len()))?;
        let mut below = vec![Vec::new(); skeleton.symbols()];
        symbols.iter().for_each(|&symbol| below[symbol] = skeleton.below(symbol));
        let mut search = Search { skeleton, samples: samples(skeleton, &symbols)?, below, budget };
        search.all(symbols)
    }

    /// The places to which a letter can lead.
    fn after(&self, (block, read): Place, letter: Letter) -> impl Iterator<Item = Place> {
        let blocks = block..if read == 0 { self.0.len() } else { block + 1 };
        blocks
            .filter(move |&it| self.0[it][read] == letter)
            .map(move |it| (it, (read + 1) % self.0[it].len()))
    }

    /// For each word of a grammar that is made of the blocks, in each way that it is: how often it
    /// has each. `None` if the forms of the grammar hold ever more exits.
    pub fn counts(
        &self,
        grammar: &Grammar,
        only: Option<&Dfa>,
        budget: &Budget,
    ) -> Result<Option<Vec<LinearSet>>, Exhausted> {
        let leaving = |&(place, state): &(Place, usize)| {
            let mut edges = Vec::new();
            for letter in 0..grammar.terminals {
                let state = only.map_or(0, |only| only.step(state, letter));
                for next in self.after(place, letter) {
                    let weight = if place.1 == 0 { Vector::unit(next.0) } else { Vector::ZERO };
                    edges.push((letter, weight, (next, state)));
                }
            }
            let accepts = place.1 == 0 && only.is_none_or(|only| only.is_accepting(state));
            Ok((edges, accepts.then_some(Vector::ZERO)))
        };
        let counting = Weighted::explore([((0, 0), 0)], leaving, budget)?;
        let language =
            Language::with_budget(grammar, budget)?.product(&counting, self.0.len(), budget)?;
        let forms = Vec::from_iter((0..self.0.len()).map(|block| language.counter(block)));
        language.system(budget)?.linear_sets(&forms, budget)
    }

    /// The word with these counts, unless it is too long.
    pub fn word(&self, counts: &[usize]) -> Result<Vec<Letter>, Exhausted> {
        let mut word = Vec::new();
        for (block, &count) in self.0.iter().zip(counts) {
            if block.len().saturating_mul(count).saturating_add(word.len()) > LONGEST_WITNESS {
                return Err(Exhausted::Size);
            }
            word.extend(block.repeat(count));
        }
        Ok(word)
    }
}

/// A word of each symbol, which is empty only if all are.
fn samples(skeleton: &Skeleton, symbols: &[Symbol]) -> Result<Vec<Vec<Letter>>, Exhausted> {
    let (profiles, mut samples) = (Profiles::new(skeleton), vec![Vec::new(); skeleton.symbols()]);
    for symbol in (0..skeleton.terminals).chain(symbols.iter().copied()) {
        if skeleton.is_terminal(symbol) || !skeleton.rules_of[symbol].is_empty() {
            profiles.write(skeleton, &[symbol], &mut samples[symbol])?;
        }
    }
    for _ in symbols {
        for &symbol in symbols {
            for body in skeleton.bodies(symbol) {
                if samples[symbol].is_empty() {
                    samples[symbol] = body.iter().flat_map(|&it| samples[it].clone()).collect();
                }
            }
            if samples[symbol].len() > LONGEST_WITNESS {
                return Err(Exhausted::Size);
            }
        }
    }
    Ok(samples)
}

struct Search<'a> {
    skeleton: &'a Skeleton,
    samples: Vec<Vec<Letter>>,
    /// For each nonterminal, those that it reaches.
    below: Vec<Vec<Symbol>>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Those of the start symbol, after those of all that is below it.
    fn all(&mut self, mut symbols: Vec<Symbol>) -> Result<Option<Blocks>, Exhausted> {
        let skeleton = self.skeleton;
        let of_letter = |it: Symbol| Vec::from_iter(skeleton.is_terminal(it).then(|| vec![it]));
        let mut known = Vec::from_iter((0..skeleton.symbols()).map(of_letter));
        symbols.sort_by_key(|&symbol| self.below[symbol].len());
        for symbol in symbols {
            let is_in_cycle = |other: &Symbol| self.below[*other].contains(&symbol);
            let [before, after] = [false, true].map(|is_after| self.pump(symbol, is_after));
            let mut blocks = Vec::from_iter((!before.is_empty()).then(|| before.clone()));
            blocks.extend(before.iter().map(|&letter| vec![letter]));
            for &head in self.below[symbol].iter().filter(|it| is_in_cycle(it)) {
                for body in skeleton.bodies(head).filter(|body| !body.iter().any(is_in_cycle)) {
                    blocks.extend(body.iter().flat_map(|&part| known[part].clone()));
                }
            }
            blocks.extend(after.iter().map(|&letter| vec![letter]));
            blocks.extend((!after.is_empty()).then_some(after));
            blocks.dedup();
            if blocks.len() > MOST_BLOCKS || !self.make(&blocks, symbol)? {
                return Ok(None);
            }
            for at in (0..blocks.len()).rev() {
                let fewer = [&blocks[..at], &blocks[at + 1..]].concat();
                if self.make(&fewer, symbol)? {
                    blocks = fewer;
                }
            }
            known[symbol] = blocks;
        }
        Ok(Some(Blocks(known.swap_remove(skeleton.start))))
    }

    /// The root of a word that a nonterminal can write before itself, or after. Empty if there is none.
    fn pump(&self, symbol: Symbol, is_after: bool) -> Vec<Letter> {
        let (mut pending, mut seen) =
            (VecDeque::from([(symbol, Vec::new())]), FxHashSet::default());
        while let Some((head, word)) = pending.pop_front() {
            if head == symbol && !word.is_empty() {
                return primitive_root(&word).to_vec();
            }
            for body in self.skeleton.bodies(head) {
                for at in (0..body.len()).filter(|&at| self.below[body[at]].contains(&symbol)) {
                    let side = if is_after { &body[at + 1..] } else { &body[..at] };
                    let side = Vec::from_iter(side.iter().flat_map(|&it| self.samples[it].clone()));
                    let longer =
                        if is_after { [&side[..], &word] } else { [&word[..], &side] }.concat();
                    if seen.insert((body[at], longer.is_empty())) {
                        pending.push_back((body[at], longer));
                    }
                }
            }
        }
        Vec::new()
    }

    /// Whether each word of a nonterminal is made of some blocks.
    fn make(&self, blocks: &[Vec<Letter>], symbol: Symbol) -> Result<bool, Exhausted> {
        let (skeleton, blocks) = (self.skeleton, Blocks(blocks.to_vec()));
        let step = |places: &BTreeSet<Place>, letter| {
            let mut next =
                BTreeSet::from_iter(places.iter().flat_map(|&it| blocks.after(it, letter)));
            // From the end of an earlier block, all can follow that can from a later one.
            let first_end = next.iter().find(|place| place.1 == 0).copied();
            next.retain(|&place| place.1 > 0 || Some(place) == first_end);
            next
        };
        let accepts = |places: &BTreeSet<Place>| places.iter().any(|place| place.1 == 0);
        let automaton =
            Dfa::explore(skeleton.terminals, BTreeSet::from([(0, 0)]), step, accepts, self.budget)?;
        // For a nonterminal and a state at which it can begin, the states at which it can end.
        let mut ends = indexmap::IndexMap::from([((symbol, 0), BTreeSet::new())]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for at in (0..ends.len()).rev() {
                let (head, from) = *ends.get_index(at).expect("it only grows").0;
                for body in skeleton.bodies(head) {
                    let (mut states, size) = (BTreeSet::from([from]), ends.len() + ends[at].len());
                    for &part in body {
                        self.budget.spend(16 * states.len())?;
                        for state in std::mem::take(&mut states) {
                            match skeleton.is_terminal(part) {
                                true => _ = states.insert(automaton.step(state, part)),
                                false => {
                                    states.extend(ends.entry((part, state)).or_default().iter())
                                }
                            }
                        }
                    }
                    ends[at].extend(states);
                    has_grown |= ends.len() + ends[at].len() > size;
                }
            }
            if ends[0].iter().any(|&state| !automaton.is_accepting(state)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
