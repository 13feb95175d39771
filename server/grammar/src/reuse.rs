//! Carries summaries over from one system to the next, for the nodes that an edit cannot reach.
//!
//! Nodes are paired by a fingerprint, and their parts by position. That is only a guess. A pair counts if the two have
//! the same ways and all that they depend on is paired likewise; then they have the very same derivations.

use std::sync::Arc;

use parikh_sets::{Budget, Exhausted, Hull};
use rustc_hash::FxHashMap;

use crate::System;
use crate::normal::Part;
use crate::system::{Node, Way};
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
}

impl Way {
    /// Equal but for the numbers of nodes and symbols.
    fn is_like(&self, other: &Way) -> bool {
        let terminal =
            |part: &Part| if let Part::Terminal(letter) = part { Some(*letter) } else { None };
        let (a, b) = (&self.production, &other.production);
        (a.rule, a.action, &a.counts) == (b.rule, b.action, &b.counts)
            && a.parts.iter().map(terminal).eq(b.parts.iter().map(terminal))
            && self
                .returns
                .iter()
                .map(|entry| entry.0)
                .eq(other.returns.iter().map(|entry| entry.0))
    }
}

impl Node {
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = usize> {
        self.ways
            .iter()
            .flat_map(|way| way.parts.iter().chain(way.returns.iter().map(|entry| &entry.1)))
            .map(|&node| node as usize)
    }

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
        let (old, new) = (&self.system.nodes, &system.nodes);
        let mut twins: Vec<Option<usize>> = vec![None; new.len()];
        if (self.system.terminals, self.system.dimension) != (system.terminals, system.dimension) {
            return Ok(vec![None; new.len()]);
        }
        let by_fingerprint: FxHashMap<u64, usize> =
            old.iter().enumerate().map(|(at, node)| (node.fingerprint, at)).collect();
        let (mut changed, mut users) = (Vec::new(), vec![Vec::new(); new.len()]);
        // Users come first, so a node without a counterpart by fingerprint has mostly got one from them.
        for (at, node) in new.iter().enumerate() {
            budget.spend(8 + 4 * node.dependencies().count())?;
            let fits = |twin: &usize| node.is_like(&old[*twin]);
            twins[at] = twins[at].or_else(|| by_fingerprint.get(&node.fingerprint).copied());
            let Some(twin) = twins[at].filter(fits) else {
                changed.push(at);
                continue;
            };
            for (own, theirs) in node.dependencies().zip(old[twin].dependencies()) {
                users[own].push(at);
                if own > at && twins[own].is_none() && new[own].is_like(&old[theirs]) {
                    twins[own] = Some(theirs);
                }
                changed.extend((twins[own] != Some(theirs)).then_some(at));
            }
        }
        while let Some(node) = changed.pop() {
            twins[node] = None;
            changed.append(&mut users[node]);
        }
        Ok(twins.into_iter().map(|twin| Some(self.kept[twin?].clone())).collect())
    }
}
