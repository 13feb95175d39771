//! Whether each word of a context-free grammar is well bracketed.
//!
//! Each nonterminal has one shortest context. Only finitely many remainders fit into that, so either
//! the remainders stop coming or one does not fit, which gives a counterexample.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use parikh_core::efforts::comparison::LONGEST_WITNESS;
use parikh_core::{Budget, Exhausted, Letter};
use parikh_inclusion::{Brackets, Remainders, Skeleton, Symbol};

use crate::profile::{Contexts, Profiles, uses};

/// The answer.
pub enum Nesting {
    /// They are, and these are the remainders.
    Kept(Remainders),
    /// This word is not.
    Broken(Vec<Letter>),
}

/// For each remainder a shortest word that has it. `None` is that of a word with a mismatch.
type Found = BTreeMap<Option<Vec<Letter>>, Vec<Letter>>;

/// Decides it.
pub fn nesting(
    skeleton: &Skeleton,
    brackets: &Brackets,
    budget: &Budget,
) -> Result<Nesting, Exhausted> {
    let (profiles, uses) = (Profiles::new(skeleton), uses(skeleton));
    let contexts = Contexts::new(skeleton, &profiles);
    let (mut found, mut is_reached) =
        (vec![Found::new(); skeleton.symbols()], vec![false; skeleton.symbols()]);
    let mut ready = BinaryHeap::new();
    ready.extend((0..skeleton.terminals).map(|it| Reverse((1, it, vec![it]))));
    for head in skeleton.below(skeleton.start) {
        is_reached[head] = true;
        ready.extend(skeleton.is_nullable(head).then_some(Reverse((0, head, Vec::new()))));
    }
    while let Some(Reverse((_, symbol, word))) = ready.pop() {
        budget.spend(32 + word.len() * (1 + brackets.0.len()))?;
        let remainder = brackets.remainder(&[], &word);
        if found[symbol].contains_key(&remainder) {
            continue;
        }
        if !skeleton.is_terminal(symbol) {
            let ([before, after], mut whole) = (contexts.around(skeleton, symbol), Vec::new());
            profiles.write(skeleton, &[before, word.clone(), after].concat(), &mut whole)?;
            budget.spend(whole.len() * (8 + brackets.0.len()))?;
            if !brackets.nest(&whole) {
                return Ok(Nesting::Broken(whole));
            }
        }
        found[symbol].insert(remainder, word);
        for rule in uses[symbol].iter().map(|place| &skeleton.rules[place.0]) {
            budget.spend(rule.body.len())?;
            if is_reached[rule.head] && rule.body.iter().all(|&part| !found[part].is_empty()) {
                let made = made(&rule.body, &found, brackets, budget)?.into_iter();
                let new = made.filter(|(remainder, _)| !found[rule.head].contains_key(remainder));
                ready.extend(new.map(|(_, word)| Reverse((word.len(), rule.head, word))));
            }
        }
    }
    Ok(Nesting::Kept(found.into_iter().map(|own| own.into_keys().flatten().collect()).collect()))
}

fn made(
    body: &[Symbol],
    found: &[Found],
    brackets: &Brackets,
    budget: &Budget,
) -> Result<Found, Exhausted> {
    let mut made = Found::from([(Some(Vec::new()), Vec::new())]);
    for &symbol in body {
        for (before, first) in std::mem::take(&mut made) {
            for (part, second) in &found[symbol] {
                let word = [&first[..], second].concat();
                budget.spend(32 + word.len())?;
                if word.len() > LONGEST_WITNESS {
                    return Err(Exhausted::Size);
                }
                let both = before.as_ref().zip(part.as_ref());
                let own = made
                    .entry(both.and_then(|it| brackets.remainder(it.0, it.1)))
                    .or_insert(word.clone());
                if word.len() < own.len() {
                    *own = word;
                }
            }
        }
    }
    Ok(made)
}
