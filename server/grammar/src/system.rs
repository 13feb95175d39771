//! The derivations that finish, as a finite system of inclusions.
//!
//! A node stands for its *summary*: the forms that its symbol derives without touching the stack below it, in which
//! only terminals and exits of its context are left. Each way of each node is part of some finished derivation.

use std::sync::Arc;

pub(crate) use parikh_checker::certificate::Node as NodeName;
use parikh_core::{Budget, Exhausted, id};

use crate::Language;
use crate::exits::{ExitSet, Flow};
use crate::normal::{Action, Production, Symbol};

id! {
    /// A symbol with a context, or a helper node that a search adds after those.
    NodeId
}

id! {
    /// The position of a way among those of its node.
    WayId
}

/// The start symbol on the empty stack.
pub(crate) const START: NodeId = NodeId(0);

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
    pub(crate) parts: Vec<NodeId>,
    /// For a push, by rising exit.
    pub(crate) returns: Vec<Return>,
}

/// Where an exit goes on after it has popped the index of a push.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Return {
    pub(crate) exit: Symbol,
    /// The node whose forms replace the exit.
    pub(crate) node: NodeId,
}

/// A push, as the node that it calls knows it.
#[derive(Clone, Copy)]
pub(crate) struct Caller {
    pub(crate) node: NodeId,
    pub(crate) way: WayId,
}

impl Node {
    /// The parts and the returns of all ways.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = NodeId> {
        self.ways.iter().flat_map(|way| {
            way.parts.iter().copied().chain(way.returns.iter().map(|target| target.node))
        })
    }
}

impl Way {
    pub(crate) fn is_push(&self) -> bool {
        matches!(self.production.action, Action::Push(_))
    }

    /// The only part of a push.
    pub(crate) fn called(&self) -> NodeId {
        self.parts[0]
    }

    pub(crate) fn return_slot(&self, exit: Symbol) -> Option<usize> {
        self.returns.binary_search_by_key(&exit, |target| target.exit).ok()
    }

    pub(crate) fn return_of(&self, exit: Symbol) -> Option<NodeId> {
        Some(self.returns[self.return_slot(exit)?].node)
    }

    /// The number of its slots: the returns of a push, or else the parts.
    pub(crate) fn slots(&self) -> usize {
        if self.is_push() { self.returns.len() } else { self.parts.len() }
    }

    pub(crate) fn node_in(&self, slot: usize) -> NodeId {
        if self.is_push() { self.returns[slot].node } else { self.parts[slot] }
    }

    /// The number by which the picks of a derivation know a slot.
    pub(crate) fn pick_slot(&self, slot: usize) -> u32 {
        if self.is_push() { self.returns[slot].exit } else { slot as u32 }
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
    /// Keeps what the start really uses, which leaves out the returns of exits that never turn up.
    pub(crate) fn new(
        language: &Language,
        all: Vec<Node>,
        findings: Findings,
        unfinished: Option<Exhausted>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let exits = exits_of_forms(&all, budget)?;
        let nodes = used_nodes(all, &exits, budget)?;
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
        if self.nodes[START].ways.is_empty() { &[] } else { &self.nodes }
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

/// For each node, the exits that turn up in its summary.
pub(crate) fn exits_of_forms(nodes: &[Node], budget: &Budget) -> Result<Vec<ExitSet>, Exhausted> {
    let mut flow = Flow::new(nodes.len());
    for (id, node) in NodeId::enumerate(nodes) {
        budget.spend(4 * node.ways.len() + 1)?;
        if let Some(exit) = node.exit {
            flow.exit(id.0, exit);
        }
        for way in &node.ways {
            if way.is_push() {
                flow.push(id.0, way.called().0, way);
                continue;
            }
            for part in &way.parts {
                flow.part(id.0, part.0);
            }
        }
    }
    flow.solve(|way: &Way, exit| Some(way.return_of(exit)?.0), budget)
}

/// The nodes that the start depends on, numbered anew in breadth-first order.
fn used_nodes(
    mut all: Vec<Node>,
    exits: &[ExitSet],
    budget: &Budget,
) -> Result<Vec<Node>, Exhausted> {
    let mut old_ids = vec![START];
    let mut new_ids = vec![None; all.len()];
    new_ids[START] = Some(START);
    let mut nodes = Vec::new();
    while let Some(&old) = old_ids.get(nodes.len()) {
        let mut node = std::mem::take(&mut all[old]);
        for Way { parts, returns, .. } in &mut node.ways {
            budget.spend(4 + returns.len())?;
            returns.retain(|target| exits[parts[0]].contains(target.exit));
            for used in parts.iter_mut().chain(returns.iter_mut().map(|target| &mut target.node)) {
                *used = *new_ids[*used].get_or_insert_with(|| {
                    old_ids.push(*used);
                    NodeId::new(old_ids.len() - 1)
                });
            }
        }
        nodes.push(node);
    }
    Ok(nodes)
}
