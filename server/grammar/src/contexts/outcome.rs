//! Reads the nodes of a system, and what a certificate needs, off the search for contexts.

use std::hash::BuildHasher;

use parikh_core::Exhausted;
use rustc_hash::FxBuildHasher;

use super::{EMPTY_STACK, Search, Site, State};
use crate::system::{Findings, Node, NodeName, Way};

impl State {
    fn name(&self) -> NodeName {
        let context = if self.context == EMPTY_STACK { None } else { Some(self.context.0) };
        NodeName { symbol: self.symbol, context }
    }
}

impl Search<'_> {
    /// Every node, with the productions whose parts are all alive.
    pub(super) fn system_nodes(&self) -> Result<Vec<Node>, Exhausted> {
        let mut nodes = Vec::new();
        for state in &self.nodes {
            let sites = self.sites_of(state);
            self.budget.spend(sites.iter().map(|site| 8 + site.returns.len()).sum())?;
            nodes.push(Node {
                name: state.name(),
                exit: self.is_exit(state).then_some(state.symbol),
                ways: sites.iter().filter_map(|site| self.way(site)).collect(),
                fingerprint: FxBuildHasher.hash_one((state.symbol, self.exits(state.context))),
            });
        }
        Ok(nodes)
    }

    fn way(&self, site: &Site) -> Option<Way> {
        let has_all_parts = site.parts.len() == site.production.symbols().count();
        if !has_all_parts || !site.parts.iter().all(|&part| self.nodes[part].alive) {
            return None;
        }
        let returns = site.returns.iter().filter(|target| self.nodes[target.node].alive);
        Some(Way {
            production: site.production.clone(),
            parts: site.parts.clone(),
            returns: returns.copied().collect(),
        })
    }

    pub(super) fn findings(self) -> Result<Findings, Exhausted> {
        let mut dead = Vec::new();
        for (state, is_needed) in self.nodes.iter().zip(self.needed()?) {
            if is_needed && !state.alive {
                dead.push(state.name());
            }
        }
        Ok(Findings { contexts: self.contexts.into_iter().collect(), reach: self.reach, dead })
    }
}
