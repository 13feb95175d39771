//! The first table of an induction: a fact for each nonterminal.

use indexmap::{IndexMap, IndexSet};
use parikh_checker::Tested;
use parikh_checker::certificate::{Node, Symbol};
use parikh_core::Budget;
use parikh_frontends::show;
use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::nodes::{Meaning, Nodes, Symbols};

/// A longer table is shortened by summing up its rows that are alike.
pub(super) const LONG_TABLE: usize = 30;
/// The most characters of a cell.
pub(super) const WIDTH: usize = 400;

/// What the tables are made of.
pub(super) struct Tables<'a> {
    pub(super) symbols: &'a Symbols<'a>,
    pub(super) nodes: &'a Nodes<'a>,
    pub(super) facts: &'a Facts,
    pub(super) budget: &'a Budget,
}

/// The nodes of one symbol that have the same fact.
pub(super) struct Entry {
    pub(super) symbol: Symbol,
    pub(super) name: String,
    /// On which stacks, unless on all.
    pub(super) stacks: String,
    pub(super) fact: String,
    pub(super) nodes: Vec<usize>,
    /// Whether it only repeats the entry for the other stacks.
    pub(super) is_implied: bool,
}

impl Tables<'_> {
    /// In the order of the rules.
    pub(super) fn entries(&self) -> Tested<Vec<Entry>> {
        let (symbols, live) = (self.symbols, &self.nodes.live);
        let mut by_symbol: IndexMap<Symbol, IndexMap<String, Vec<usize>>> = IndexMap::new();
        for (number, node) in live.iter().enumerate() {
            if symbols.meaning(node.symbol) != Meaning::Piece {
                let fact = self.facts.statement(number, &|exit| symbols.waiting(exit), "is heavy");
                self.budget.spend(64 + fact.len())?;
                by_symbol.entry(node.symbol).or_default().entry(fact).or_default().push(number);
            }
        }
        by_symbol.sort_by_cached_key(|&symbol, facts| {
            let ways = facts.values().flatten().flat_map(|&node| &self.nodes.ways[node]);
            let first_rule = ways.filter_map(|way| way.production.rule).min();
            (
                symbols.meaning(symbol) == Meaning::Start,
                first_rule.unwrap_or(u32::MAX),
                symbols.states(symbol),
            )
        });
        let (mut entries, is_uniform) = (Vec::new(), self.is_uniform());
        for (symbol, mut facts) in by_symbol {
            // Where the facts are sets of the claim's own terms, all outside its part weighs nothing.
            let outside = || (!self.facts.are_sets()).then(|| symbols.outside(symbol));
            let Some(name) = symbols.caption(symbol).or_else(outside) else { continue };
            facts.sort_by_cached_key(|_, nodes| nodes.iter().map(|&it| live[it].context).min());
            let on_stacks = |nodes: &Vec<usize>| nodes.iter().any(|&it| live[it].context.is_some());
            let (kinds, kinds_on_stacks) =
                (facts.len(), facts.values().filter(|it| on_stacks(it)).count());
            let waits = facts.values().flatten().any(|&node| self.nodes.waits[node]);
            for (fact, nodes) in facts {
                let stacks = match kinds {
                    1 => String::new(),
                    _ if is_uniform && on_stacks(&nodes) => String::new(),
                    _ if kinds_on_stacks == 1 && on_stacks(&nodes) => "on another stack".into(),
                    _ => {
                        let each = IndexSet::<String>::from_iter(
                            nodes.iter().map(|&it| self.stacks(live[it])),
                        );
                        show::clipped(&Vec::from_iter(each).join(", or "), WIDTH)
                    }
                };
                let only_waits = nodes.iter().all(|&it| self.nodes.ways[it].is_empty());
                let is_instance = is_uniform && kinds > 1 && !on_stacks(&nodes) && !waits;
                let is_implied = is_instance
                    || only_waits && fact.ends_with(&format!(" {}", symbols.waiting(symbol)));
                entries.push(Entry { symbol, name: name.clone(), stacks, fact, nodes, is_implied });
            }
        }
        Ok(entries)
    }

    /// Whether each symbol has one point for all stacks that are not empty, which also gives that for
    /// the empty one if each exit stands for what it weighs there.
    pub(super) fn is_uniform(&self) -> bool {
        let (mut on_empty, mut on_others) = (FxHashMap::default(), FxHashMap::default());
        for (number, node) in self.nodes.live.iter().enumerate() {
            let Some(point) = self.facts.only_point(number) else { return false };
            let points = if node.context.is_some() { &mut on_others } else { &mut on_empty };
            if points.insert(node.symbol, point).is_some_and(|other| other != point) {
                return false;
            }
        }
        let size = self.facts.weight.len();
        on_others.iter().all(|(symbol, general)| {
            let Some(&special) = on_empty.get(symbol) else { return true };
            let mut instance = general.filter(|at| at < size);
            for (at, count) in general.iter().filter(|it| it.0 >= size) {
                let Some(exit) = on_empty.get(&((at - size) as Symbol)) else { return false };
                instance = instance.plus_times(count, exit);
            }
            instance == *special
        })
    }

    pub(super) fn stacks(&self, node: Node) -> String {
        let Some(set) = node.context else { return "on the empty stack".into() };
        let exits = self.nodes.contexts.exit_sets[set as usize].iter();
        match &Vec::from_iter(exits.map(|&exit| self.symbols.waiting(exit)))[..] {
            [] => "where no pop finishes".into(),
            exits => format!("where just {} can finish", exits.join(" ")),
        }
    }
}

pub(super) fn fact_rows(entries: &[Entry]) -> Vec<Vec<String>> {
    let entries = Vec::from_iter(entries.iter().filter(|entry| !entry.is_implied));
    if entries.len() <= LONG_TABLE {
        return entries
            .iter()
            .map(|it| vec![it.name.clone(), it.stacks.clone(), it.fact.clone()])
            .collect();
    }
    let mut alike: IndexMap<(&str, &str), Vec<&str>> = IndexMap::new();
    for entry in entries {
        alike.entry((&entry.stacks, &entry.fact)).or_default().push(&entry.name);
    }
    let large =
        alike.iter().filter(|((stacks, _), names)| stacks.is_empty() && names.len() > LONG_TABLE);
    let commonest = large.max_by_key(|(_, names)| names.len()).map(|(key, _)| *key);
    let mut rows = Vec::new();
    for (&(stacks, fact), names) in alike.iter().filter(|(key, _)| Some(**key) != commonest) {
        rows.extend(
            names.chunks(6).map(|names| vec![names.join(", "), stacks.into(), fact.into()]),
        );
    }
    if let Some((_, fact)) = commonest {
        let others = if rows.is_empty() { "each one" } else { "each other one" };
        rows.push(vec![others.into(), String::new(), fact.into()]);
    }
    rows
}
