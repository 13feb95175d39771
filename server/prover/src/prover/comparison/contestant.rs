//! One of the two sets: its words of each length, whether it has a word, and what its words obey.

use std::sync::Arc;

use parikh_automata::Weighted;
use parikh_compare::{Node, Parser, Table, Words};
use parikh_core::efforts::comparison::{FIRST_LIST, GROWTH, MOST_NODES};
use parikh_core::{Budget, Exhausted, Letter};
use parikh_grammar::{Language, ShortestWords};
use parikh_inclusion::Skeleton;
use parikh_kernel::{Description, Set, Side};

use crate::Subject;
use crate::prover::examination::Examination;

enum Listing {
    ContextFree(Box<Table>),
    ByDefinition(Arc<Description>),
    /// The first so many words of an indexed grammar, unless it has fewer.
    Shortest(ShortestWords, usize),
}

pub(super) struct Contestant {
    pub(super) side: Side,
    /// That of its grammar, if it has one.
    pub(super) skeleton: Option<Skeleton>,
    /// If that is context-free.
    pub(super) parser: Option<Parser>,
    /// Whether `sets` leave no word out.
    pub(super) lists_all: bool,
    /// Its words, by length.
    pub(super) sets: Vec<Node>,
    listing: Listing,
}

impl Contestant {
    pub(super) fn new(
        set: &Set,
        subject: &Arc<Subject>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let side = Side::of(set, subject, false, budget)?;
        let skeleton = side.grammar().map(Skeleton::of);
        let context_free =
            skeleton.as_ref().filter(|_| side.grammar().is_some_and(|it| it.is_context_free()));
        let listing = match (context_free, set) {
            (Some(own), _) => Listing::ContextFree(Box::new(Table::new(own, &[own.start]))),
            (_, Set::Described(own)) if own.is_searchable() || skeleton.is_none() => {
                Listing::ByDefinition(own.clone())
            }
            _ => Listing::Shortest(ShortestWords::default(), 0),
        };
        let lists_all = !matches!(&listing, Listing::ByDefinition(own) if !own.is_searchable());
        let parser = context_free.map(Parser::new);
        Ok(Self { side, skeleton, parser, lists_all, sets: Vec::new(), listing })
    }

    pub(super) fn rules(&self) -> usize {
        self.side.grammar().map_or(0, |grammar| grammar.rules.len())
    }

    /// The words of each nonterminal, if the grammar is context-free.
    pub(super) fn table(&self) -> Option<&Table> {
        if let Listing::ContextFree(table) = &self.listing { Some(table) } else { None }
    }

    /// The lengths must be asked for in turn.
    pub(super) fn set(
        &mut self,
        length: usize,
        words: &mut Words,
        budget: &Budget,
    ) -> Result<Node, Exhausted> {
        if let Some(&known) = self.sets.get(length) {
            return Ok(known);
        }
        if words.size() > MOST_NODES {
            return Err(Exhausted::Size);
        }
        let set = match (&mut self.listing, &self.skeleton) {
            (Listing::ContextFree(table), Some(skeleton)) => {
                if table.lengths() == length {
                    table.grow(words, budget)?;
                }
                let all = table.set(skeleton.start, length);
                self.side.restriction().map_or(Ok(all), |only| words.accepted(all, only, budget))?
            }
            (Listing::ByDefinition(description), _) => {
                words.of(description.words(length, budget)?.iter().map(Vec::as_slice).collect())
            }
            (Listing::Shortest(list, count), _) => {
                while list.words.len() >= *count
                    && list.words.last().is_none_or(|last| last.len() <= length)
                {
                    let more = FIRST_LIST.max(*count * GROWTH as usize);
                    (*list, *count) = (shortest_words(&self.side, more, budget)?, more);
                }
                words.of(list
                    .words
                    .iter()
                    .filter(|word| word.len() == length)
                    .map(Vec::as_slice)
                    .collect())
            }
            _ => return Err(Exhausted::Size),
        };
        self.sets.push(set);
        Ok(set)
    }

    /// A prover for its grammar, whose tasks get so many steps each.
    pub(super) fn examination(&self, steps: u64) -> Option<Examination> {
        Some(Examination::of(self.side.subject.clone()?, steps))
    }

    /// Whether it lacks a word, if its grammar is context-free.
    pub(super) fn is_seen_to_lack(
        &mut self,
        word: &[Letter],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let Some(parser) = &mut self.parser else { return Ok(false) };
        let is_barred = self.side.restriction().is_some_and(|only| !only.accepts(word));
        Ok(is_barred || !parser.parse(word, budget)?.is_accepted())
    }
}

/// The language of a set that has a grammar.
pub(super) fn language(side: &Side, budget: &Budget) -> Result<Language, Exhausted> {
    let language = Language::with_budget(side.grammar().ok_or(Exhausted::Size)?, budget)?;
    match side.restriction() {
        Some(only) => language.product(&Weighted::accepting(only), 0, budget),
        None => Ok(language),
    }
}

fn shortest_words(side: &Side, count: usize, budget: &Budget) -> Result<ShortestWords, Exhausted> {
    let longest = parikh_core::efforts::comparison::LONGEST_LISTED;
    let list = language(side, budget)?.shortest_words(count, longest, budget);
    match list.unfinished {
        Some(exhausted) => Err(exhausted),
        None => Ok(list),
    }
}
