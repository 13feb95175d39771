//! Proves that some variables and letters are powers of one word, in every solution.
//!
//! A step writes a variable in the symbols of the next system. If those and the other symbols are
//! powers of one word, so is the variable. So the demand is handed along every path, and is met once
//! at most one symbol is left of it. There are finitely many demands.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted};
use rustc_hash::FxHashSet;

use crate::graph::{Edge, ROOT, SOLVED};
use crate::system::state::Step;
use crate::{Graph, Symbol};

impl Graph {
    /// Whether it is proved that in each solution all of `symbols` are powers of one word. It never
    /// is if the graph is open.
    pub fn are_powers_of_one_word(
        &self,
        symbols: &BTreeSet<Symbol>,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        if !self.is_closed() {
            return Ok(false);
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![(ROOT, symbols.clone())];
        while let Some((vertex, demand)) = pending.pop() {
            budget.spend(16 * (1 + demand.len()))?;
            if demand.len() <= 1 || !seen.insert((vertex, demand.clone())) {
                continue;
            }
            if vertex == SOLVED {
                return Ok(false);
            }
            for &Edge { step, to: target, .. } in &self.edges[vertex] {
                match step.map_or(Some(demand.clone()), |step| after(self.step(step), &demand)) {
                    Some(next) => pending.push((target, next)),
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }
}

/// A demand on the next system that implies this one. `None` if a letter of it changes its meaning.
pub(crate) fn after(step: &Step, demand: &BTreeSet<Symbol>) -> Option<BTreeSet<Symbol>> {
    let mut next = demand.clone();
    match step {
        Step::Substitute(variable, image) => {
            if next.remove(&Symbol::Variable(*variable)) {
                next.extend(image);
            }
        }
        Step::Define(meanings) => {
            if meanings.iter().any(|meaning| demand.contains(&Symbol::Letter(meaning.letter))) {
                return None;
            }
        }
    }
    Some(next)
}
