//! Carries summaries over from one system to the next, for the nodes that an edit cannot reach.
//!
//! Nodes are paired by a fingerprint, and their parts by position. That is only a guess. A pair
//! counts if the two have the same ways and all that they depend on is paired likewise; then they
//! have the very same derivations.

use std::sync::Arc;

use parikh_checker::certificate::Cosets;
use parikh_core::{Budget, Exhausted};
use parikh_sets::Hull;
use rustc_hash::FxHashMap;

use crate::System;
use crate::normal::Part;
use crate::system::{Node, NodeId, Return, Way};
use crate::witness::Derivation;

/// What one node kept, and the hull of that.
pub(crate) struct Kept {
    pub(crate) derivations: Vec<Arc<Derivation>>,
    pub(crate) hull: Hull,
}

/// What each node of a system kept in a finished saturation of hulls.
pub struct Summaries {
    pub(crate) system: System,
    pub(crate) kept: Vec<Arc<Kept>>,
    /// Instead of that, if the hull was found by lifting. Those sets depend on the whole system.
    pub(crate) lifted: Option<Cosets>,
}

impl Way {
    /// Equal but for the numbers of nodes and symbols.
    fn is_like(&self, other: &Way) -> bool {
        let terminal = |part: &Part| match *part {
            Part::Terminal(letter) => Some(letter),
            Part::Symbol(_) => None,
        };
        let exit = |target: &Return| target.exit;
        let (a, b) = (&self.production, &other.production);
        (a.rule, a.action, &a.counts) == (b.rule, b.action, &b.counts)
            && a.parts.iter().map(terminal).eq(b.parts.iter().map(terminal))
            && self.returns.iter().map(exit).eq(other.returns.iter().map(exit))
    }
}

impl Node {
    fn is_like(&self, other: &Node) -> bool {
        self.exit == other.exit
            && self.ways.len() == other.ways.len()
            && self.ways.iter().zip(&other.ways).all(|(a, b)| a.is_like(b))
    }
}

impl Summaries {
    /// For each node of `system`, what it would keep, if that is known.
    pub(crate) fn carry_over(
        &self,
        system: &System,
        budget: &Budget,
    ) -> Result<Vec<Option<Arc<Kept>>>, Exhausted> {
        let shape = |system: &System| (system.terminals, system.dimension);
        if self.lifted.is_some() || shape(&self.system) != shape(system) {
            return Ok(vec![None; system.nodes.len()]);
        }
        let twins = Pairing::guess(&self.system.nodes, &system.nodes, budget)?.confirmed();
        Ok(twins.into_iter().map(|twin| Some(self.kept[twin?].clone())).collect())
    }
}

/// A guess at which old node each new one is.
struct Pairing {
    twins: Vec<Option<NodeId>>,
    /// The new nodes that differ from their twin, or have none.
    changed: Vec<NodeId>,
    /// For each new node, those that depend on it.
    users: Vec<Vec<NodeId>>,
}

impl Pairing {
    fn guess(old: &[Node], new: &[Node], budget: &Budget) -> Result<Self, Exhausted> {
        let by_fingerprint: FxHashMap<u64, NodeId> =
            NodeId::enumerate(old).map(|(id, node)| (node.fingerprint, id)).collect();
        let mut twins: Vec<Option<NodeId>> = vec![None; new.len()];
        let mut changed = Vec::new();
        let mut users = vec![Vec::new(); new.len()];
        // Users come first, so a node without a counterpart by fingerprint has mostly got one from
        // them.
        for (id, node) in NodeId::enumerate(new) {
            budget.spend(8 + 4 * node.dependencies().count())?;
            if twins[id].is_none() {
                twins[id] = by_fingerprint.get(&node.fingerprint).copied();
            }
            let Some(twin) = twins[id].filter(|&twin| node.is_like(&old[twin])) else {
                changed.push(id);
                continue;
            };
            for (own, theirs) in node.dependencies().zip(old[twin].dependencies()) {
                users[own].push(id);
                if own > id && twins[own].is_none() && new[own].is_like(&old[theirs]) {
                    twins[own] = Some(theirs);
                }
                if twins[own] != Some(theirs) {
                    changed.push(id);
                }
            }
        }
        Ok(Self { twins, changed, users })
    }

    /// The twins of the nodes that depend on nothing that has changed.
    fn confirmed(mut self) -> Vec<Option<NodeId>> {
        while let Some(node) = self.changed.pop() {
            self.twins[node] = None;
            self.changed.append(&mut self.users[node]);
        }
        self.twins
    }
}
