//! The derivations that finish, as a finite system of inclusions.
//!
//! A node stands for its *summary*: the forms that its symbol derives without touching the stack below it, in which
//! only terminals and exits of its context are left. Each way of each node is part of some finished derivation.

use std::sync::Arc;

pub(crate) use parikh_checker::certificate::Node as NodeName;
use parikh_sets::{Budget, Exhausted};

use crate::Language;
use crate::exits::{ExitSet, Flow};
use crate::normal::{Action, Production, Symbol};

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(crate) name: NodeName,
    /// The symbol itself, if it may stay as an exit.
    pub(crate) exit: Option<Symbol>,
    pub(crate) ways: Vec<Way>,
    /// A hash of its symbol and its context.
    pub(crate) fingerprint: u64,
}

/// A production with a node for each of its symbols.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub(crate) production: Arc<Production>,
    pub(crate) parts: Vec<u32>,
    /// For a push, by rising exit: the node whose forms replace that exit.
    pub(crate) returns: Vec<(Symbol, u32)>,
}

impl Way {
    pub(crate) fn is_push(&self) -> bool {
        matches!(self.production.action, Action::Push(_))
    }

    pub(crate) fn return_slot(&self, exit: Symbol) -> Option<usize> {
        self.returns.binary_search_by_key(&exit, |entry| entry.0).ok()
    }
}

/// What the search for contexts found besides the nodes that finish. Only certificates need it.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) contexts: Vec<Box<[Symbol]>>,
    /// For each symbol, the exits that it could reach if every production could finish.
    pub(crate) reach: Vec<ExitSet>,
    pub(crate) dead: Vec<NodeName>,
}

/// The finished derivations of a [`Language`]. Node 0 is the start symbol on the empty stack.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) terminals: usize,
    /// The exit `e` is counted in coordinate `dimension + e`.
    pub(crate) dimension: usize,
    pub(crate) nodes: Arc<[Node]>,
    pub(crate) findings: Arc<Findings>,
    /// Whether its language is one [split by emptiness](Language::split_by_emptiness).
    pub(crate) is_split: bool,
    unfinished: Option<Exhausted>,
}

impl System {
    /// Keeps what node 0 really uses, which leaves out the returns of exits that never turn up.
    pub(crate) fn new(
        language: &Language,
        mut all: Vec<Node>,
        findings: Findings,
        unfinished: Option<Exhausted>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut flow = Flow::new(all.len());
        for (number, node) in (0..).zip(&all) {
            budget.spend(4 * node.ways.len() + 1)?;
            node.exit.into_iter().for_each(|exit| flow.exit(number, exit));
            for way in &node.ways {
                way.parts.iter().for_each(|&part| {
                    if way.is_push() {
                        flow.push(number, part, way)
                    } else {
                        flow.part(number, part)
                    }
                });
            }
        }
        let exits = flow.solve(
            |way: &Way, exit| way.return_slot(exit).map(|slot| way.returns[slot].1),
            budget,
        )?;
        let (mut order, mut numbers, mut nodes) = (vec![0], vec![None; all.len()], Vec::new());
        numbers[0] = Some(0);
        while let Some(&old) = order.get(nodes.len()) {
            let mut node = std::mem::take(&mut all[old as usize]);
            for way in &mut node.ways {
                budget.spend(4 + way.returns.len())?;
                way.returns.retain(|(exit, _)| exits[way.parts[0] as usize].contains(*exit));
                for used in
                    way.parts.iter_mut().chain(way.returns.iter_mut().map(|entry| &mut entry.1))
                {
                    *used = *numbers[*used as usize].get_or_insert_with(|| {
                        order.push(*used);
                        order.len() as u32 - 1
                    });
                }
            }
            nodes.push(node);
        }
        Ok(Self {
            terminals: language.terminals,
            dimension: language.dimension,
            nodes: nodes.into(),
            findings: Arc::new(findings),
            is_split: false,
            unfinished,
        })
    }

    /// The nodes that can finish: all, or none if the start symbol cannot.
    pub(crate) fn live_nodes(&self) -> &[Node] {
        if self.nodes[0].ways.is_empty() { &[] } else { &self.nodes }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Why this system holds only some of the derivations, if it does.
    pub fn unfinished(&self) -> Option<Exhausted> {
        self.unfinished
    }

    /// The rules that its derivations use, in rising order.
    pub fn rules(&self) -> Vec<usize> {
        let mut rules: Vec<usize> = self
            .nodes
            .iter()
            .flat_map(|node| &node.ways)
            .filter_map(|way| way.production.rule)
            .collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
