//! Checks that some symbols are powers of one word, in every solution.
//!
//! Where a step writes one of them in other symbols, those take its place: if they and the rest are
//! powers of one word, so is the one. Every path must come down to one symbol.

use std::collections::BTreeSet;

use parikh_automata::Symbol;
use parikh_core::{Budget, Exhausted};
use rustc_hash::FxHashSet;

use crate::{Paths, Step};

impl Paths {
    /// Whether that is so along every path.
    pub fn have_one_root(
        &self,
        symbols: &BTreeSet<Symbol>,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let leaving = self.edges_by(|edge| edge.from);
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(0, symbols.clone())]);
        while let Some((vertex, demand)) = pending.pop() {
            if demand.len() <= 1 || !seen.insert((vertex, demand.clone())) {
                continue;
            }
            if vertex == self.solved {
                return Ok(false);
            }
            for edge in leaving[vertex].iter().map(|&edge| &self.edges[edge]) {
                budget.spend(16 * (1 + demand.len()) * (1 + edge.steps.len()))?;
                match after(&edge.steps, demand.clone()).filter(|_| !edge.is_open) {
                    Some(next) => pending.push((edge.to, next)),
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }
}

/// `None` if one of several symbols may be any word.
fn after(steps: &[Step], mut demand: BTreeSet<Symbol>) -> Option<BTreeSet<Symbol>> {
    for step in steps {
        if demand.len() > 1 && demand.remove(&Symbol::Variable(step.variable())) {
            let Step::Substitute(_, image) = step else { return None };
            demand.extend(image);
        }
    }
    Some(demand)
}
