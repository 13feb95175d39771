//! Random grammars, changes that keep their words, and those words by the definition.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_core::{Grammar, Item, Letter, Rule};

pub(crate) type Words = BTreeSet<Vec<Letter>>;

/// Each nonterminal can finish.
pub(crate) fn random(rng: &mut Rng) -> Grammar {
    let (terminals, nonterminals, mut rules) = (rng.usize(2..=3), rng.usize(1..=4), Vec::new());
    for head in 0..nonterminals {
        for alternative in 0..rng.usize(2..=3) {
            let first = if alternative == 0 { head + 1 } else { 0 };
            let size = rng.usize(usize::from(alternative > 0)..=3);
            let item = |_| match rng.choice(first..nonterminals).filter(|_| rng.u8(..5) < 2) {
                Some(target) => Item::call(target),
                None => Item::Terminal(rng.usize(..terminals)),
            };
            rules.push(Rule::plain(head, (0..size).map(item).collect()));
        }
    }
    Grammar { terminals, nonterminals, start: 0, rules }
}

/// With one nonterminal inlined in a place, one factor extracted, or one left recursion removed.
pub(crate) fn refactored(mut grammar: Grammar, rng: &mut Rng) -> Grammar {
    let (number, new) = (rng.usize(..grammar.rules.len()), grammar.nonterminals);
    let Rule { head, body, .. } = grammar.rules[number].clone();
    let Some(at) = rng.choice(0..body.len()) else { return grammar };
    match body[at] {
        Item::Call { target, .. } if at == 0 && target == head && rng.bool() => {
            grammar.nonterminals += 1;
            for rule in grammar.rules.iter_mut().filter(|rule| rule.head == head) {
                if rule.body.first() == Some(&Item::call(head)) {
                    *rule = Rule::plain(new, rule.body[1..].to_vec());
                }
                rule.body.push(Item::call(new));
            }
            grammar.rules.push(Rule::plain(new, Vec::new()));
        }
        Item::Call { target, .. } => {
            let inner = grammar.rules.iter().filter(|rule| rule.head == target);
            let inlined = |rule: &Rule| {
                Rule::plain(head, [&body[..at], &rule.body, &body[at + 1..]].concat())
            };
            let inlined = Vec::from_iter(inner.map(inlined));
            grammar.rules.splice(number..=number, inlined);
        }
        Item::Terminal(_) => {
            grammar.nonterminals += 1;
            let factor = grammar.rules[number]
                .body
                .splice(at..rng.usize(at + 1..=body.len()), [Item::call(new)]);
            let factor = factor.collect();
            grammar.rules.push(Rule::plain(new, factor));
        }
    }
    rng.shuffle(&mut grammar.rules);
    grammar
}

/// The words of each nonterminal of a context-free grammar, up to a length.
pub(crate) fn words_of_each(grammar: &Grammar, longest: usize) -> Vec<Words> {
    let mut words = vec![Words::new(); grammar.nonterminals];
    loop {
        let before: usize = words.iter().map(Words::len).sum();
        for rule in &grammar.rules {
            let mut made = Words::from([Vec::new()]);
            for item in &rule.body {
                let parts = match item {
                    Item::Terminal(letter) => &Words::from([vec![*letter]]),
                    Item::Call { target, .. } => &words[*target],
                };
                let longer = |word: &Vec<Letter>| {
                    let fitting = parts.iter().filter(|part| word.len() + part.len() <= longest);
                    Vec::from_iter(fitting.map(|part| [&word[..], part].concat()))
                };
                made = made.iter().flat_map(longer).collect();
            }
            words[rule.head].extend(made);
        }
        if words.iter().map(Words::len).sum::<usize>() == before {
            return words;
        }
    }
}

pub(crate) fn words(grammar: &Grammar, longest: usize) -> Words {
    words_of_each(grammar, longest).swap_remove(grammar.start)
}

/// Whether a context-free grammar derives a word.
pub(crate) fn derives(grammar: &Grammar, word: &[Letter]) -> bool {
    let mut ends = vec![vec![BTreeSet::new(); word.len() + 1]; grammar.nonterminals];
    for start in (0..=word.len()).rev() {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in &grammar.rules {
                let mut places = BTreeSet::from([start]);
                for item in &rule.body {
                    places = match *item {
                        Item::Terminal(it) => places
                            .iter()
                            .filter(|&&at| word.get(at) == Some(&it))
                            .map(|at| at + 1)
                            .collect(),
                        Item::Call { target, .. } => {
                            places.iter().flat_map(|&at| &ends[target][at]).copied().collect()
                        }
                    };
                }
                places.into_iter().for_each(|end| has_grown |= ends[rule.head][start].insert(end));
            }
        }
    }
    ends[grammar.start][0].contains(&word.len())
}
