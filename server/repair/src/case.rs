//! What is to be mended, and what an edit is.

use parikh_core::{Grammar, Item, Rule};
use parikh_kernel::{Claim, Subject};

/// A grammar that violates a claim.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    /// The grammar with its restriction.
    pub subject: &'a Subject,
    /// That grammar.
    pub grammar: &'a Grammar,
    /// What it violates.
    pub claim: &'a Claim,
    /// The rules that finished derivations use, in rising order.
    pub used: &'a [usize],
    /// Those that the counterexample uses, or all rules if there is none.
    pub blamed: &'a [usize],
    /// The first rules of its leftmost derivation.
    pub derivation: &'a [usize],
    /// For each rule.
    pub written: &'a [Written],
    /// So many nonterminals have names. The others stand for groups and repetitions.
    pub named: usize,
    /// The number of indices.
    pub indices: usize,
    /// Whether the text can tell `A[f]` from `A[f ..]`.
    pub spells_rest: bool,
}

/// How much of a rule its text shows.
#[derive(Clone, Copy)]
pub struct Written {
    /// So many of its first symbols can be edited. `None` if none can be added either.
    pub symbols: Option<usize>,
    /// Rules with the same number share the text of their head. A part of a rule has none.
    pub head: Option<usize>,
}

/// A rule, and what it is changed into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Amendment {
    /// Its number.
    pub rule: usize,
    /// What it becomes.
    pub into: Rule,
}

/// The symbols that only the old right side has, and those that only the new one has, with their
/// repetitions and whatever their order.
pub fn difference(old: &[Item], new: &[Item]) -> [Vec<Item>; 2] {
    let before = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[before..], &new[before..]);
    let after = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let (mut gone, mut come) = (Vec::new(), new[..new.len() - after].to_vec());
    for item in &old[..old.len() - after] {
        match come.iter().position(|other| other == item) {
            Some(at) => _ = come.remove(at),
            None => gone.push(item.clone()),
        }
    }
    [gone, come]
}

pub(crate) fn calls(rule: &Rule) -> impl Iterator<Item = usize> + Clone {
    rule.body.iter().filter_map(|item| match item {
        Item::Call { target, .. } => Some(*target),
        Item::Terminal(_) => None,
    })
}

/// Of some rules, those that can finish if stacks are ignored. Each comes after a rule for each of
/// its nonterminals, and of those that could come next, the one with the least `rank` does.
pub(crate) fn finishing_order(
    grammar: &Grammar,
    rules: &[usize],
    mut rank: impl FnMut(usize) -> u32,
) -> Vec<usize> {
    use std::cmp::Reverse;
    let mut users = vec![Vec::new(); grammar.nonterminals];
    let mut lacking = vec![0; grammar.rules.len()];
    let (mut ready, mut order) = (std::collections::BinaryHeap::new(), Vec::new());
    for &rule in rules {
        for target in calls(&grammar.rules[rule]) {
            users[target].push(rule);
            lacking[rule] += 1;
        }
        if lacking[rule] == 0 {
            ready.push(Reverse((rank(rule), 0, rule)));
        }
    }
    while let Some(Reverse((_, height, rule))) = ready.pop() {
        order.push(rule);
        for user in std::mem::take(&mut users[grammar.rules[rule].head]) {
            lacking[user] -= 1;
            if lacking[user] == 0 {
                ready.push(Reverse((rank(user), height + 1, user)));
            }
        }
    }
    order
}
