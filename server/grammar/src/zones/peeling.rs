//! Takes the rules out of a grammar that cannot lead outside a slice.
//!
//! Every word that uses a rule lies above one of the finitely many least such words, and differs from
//! it by a natural vector of the hull's lattice. If the slice holds all those sums, only the words
//! without the rule remain to be confirmed. That settles a rule that only long words use, where zones
//! would have to count up to their length.

use parikh_automata::{Dfa, Weighted};
use parikh_core::{Budget, Exhausted, Grammar, Item, Vector};
use parikh_sets::{Coset, Slice};

use super::first_gap;
use crate::Language;

/// Removes one rule whose words the slice holds, and tells whether it found one. The slice is over the
/// first `letters` terminals, and gets some real words on the way.
pub(crate) fn peel(
    grammar: &mut Grammar,
    slice: &mut Slice,
    letters: usize,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let found = Language::with_budget(grammar, budget)?.system(budget)?.hull(budget);
    if let Some(reason) = found.unfinished {
        return Err(reason);
    }
    let hull = found.closure.image(|point| point.filter(|at| at < letters), budget)?;
    let (Some(coset), [earlier @ .., longest]) = (hull.coset(), &found.witnesses[..]) else {
        return Ok(false);
    };
    let directions = Coset { base: Vector::ZERO, lattice: coset.lattice.clone() };
    let mut holds_all_above = |counts: &Vector| {
        let word = counts.filter(|at| at < letters);
        slice.insert(&word, budget)?;
        if first_gap(slice, &directions, &word, letters, budget)?.is_none() {
            return Ok(true);
        }
        slice.learn_small_rules(budget)?;
        Ok(first_gap(slice, &directions, &word, letters, budget)?.is_none())
    };
    if !holds_all_above(longest.counts())? {
        return Ok(false);
    }
    // Any rule would be right. Those that the hull needs last are the likely ones.
    let common: Vec<usize> = earlier.iter().flat_map(|witness| witness.rules()).collect();
    for rule in longest.rules().into_iter().filter(|rule| !common.contains(rule)) {
        let system = using(grammar, rule, budget)?.system(budget)?;
        if system.all_least_words(letters, budget, &mut holds_all_above)? {
            grammar.rules.remove(rule);
            return Ok(true);
        }
    }
    Ok(false)
}

/// The words of the derivations that use a rule, which there writes one more terminal.
fn using(grammar: &Grammar, rule: usize, budget: &Budget) -> Result<Language, Exhausted> {
    let mark = grammar.terminals;
    let mut marked = Grammar { terminals: mark + 1, ..grammar.clone() };
    marked.rules[rule].body.push(Item::Terminal(mark));
    let step = |&is_seen: &bool, letter: usize| is_seen || letter == mark;
    let dfa = Dfa::explore(marked.terminals, false, step, |&is_seen| is_seen, budget)?;
    Language::with_budget(&marked, budget)?.product(&Weighted::accepting(&dfa), 0, budget)
}
