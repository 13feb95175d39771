//! Words and claims by their definitions, with nothing of the prover.

use std::collections::{BTreeMap, BTreeSet};

use parikh_core::{Grammar, Int, Item, Vector};
use parikh_equations::{Equation, Symbol};
use parikh_prover::{Claim, Fact, Formula, Scope, Term};

pub(crate) type Word = Vec<usize>;
type Words = BTreeSet<Word>;

const LONGEST: usize = 6;
const DEEPEST: usize = 4;

/// The short words that derivations with low stacks give.
pub(crate) fn words(grammar: &Grammar) -> Words {
    let mut known = BTreeMap::from([((grammar.start, vec![]), Words::new())]);
    loop {
        let mut next = known.clone();
        for (head, stack) in known.keys() {
            for rule in grammar.rules.iter().filter(|rule| rule.head == *head) {
                let Some(rest) = stack.strip_prefix(&rule.pop[..]) else { continue };
                if rule.whole_stack && !rest.is_empty() {
                    continue;
                }
                let mut words = Words::from([vec![]]);
                for item in &rule.body {
                    let tails = match item {
                        Item::Terminal(letter) => Words::from([vec![*letter]]),
                        Item::Call { target, push, fresh } => {
                            let stack = [&push[..], if *fresh { &[] } else { rest }].concat();
                            if stack.len() > DEEPEST {
                                Words::new()
                            } else {
                                next.entry((*target, stack)).or_default().clone()
                            }
                        }
                    };
                    words = concatenations(&words, &tails);
                }
                next.get_mut(&(*head, stack.clone())).unwrap().extend(words);
            }
        }
        if next == known {
            return known.remove(&(grammar.start, vec![])).unwrap();
        }
        known = next;
    }
}

fn concatenations(heads: &Words, tails: &Words) -> Words {
    let mut words = Words::new();
    for head in heads {
        for tail in tails.iter().filter(|tail| head.len() + tail.len() <= LONGEST) {
            words.insert([&head[..], tail].concat());
        }
    }
    words
}

/// The value of each term, where each variable has its word.
pub(crate) fn values(terms: &[Term], words: &[Word]) -> Vector {
    let value = |term: &Term| -> Int {
        match term {
            Term::Count(variable, letter) => {
                words[*variable].iter().filter(|own| *own == letter).count().into()
            }
            Term::Length(variable) => words[*variable].len().into(),
            Term::Read(function, variables) => function.value(&words[variables[0]]).unwrap().get(0),
        }
    };
    Vector::dense(terms.iter().map(value))
}

/// What a scope ranges over in one word or solution.
pub(crate) fn parts(scope: &Scope, words: &[Word]) -> Vec<Vec<Word>> {
    if *scope == Scope::Whole {
        return vec![words.to_vec()];
    }
    let (word, mut parts) = (&words[0], Vec::new());
    for start in 0..=if *scope == Scope::Prefixes { 0 } else { word.len() } {
        for end in if *scope == Scope::Suffixes { word.len() } else { start }..=word.len() {
            parts.push(vec![word[start..end].to_vec()]);
        }
    }
    parts
}

pub(crate) fn spell(symbols: &[Symbol], words: &[Word]) -> Word {
    let value = |symbol: &Symbol| match *symbol {
        Symbol::Letter(letter) => vec![letter.into()],
        Symbol::Variable(variable) => words[usize::from(variable)].clone(),
    };
    symbols.iter().flat_map(value).collect()
}

pub(crate) fn holds(claim: &Claim, words: &[Word]) -> bool {
    parts(&claim.scope, words).iter().all(|part| holds_of_part(claim, part))
}

fn holds_of_part(claim: &Claim, words: &[Word]) -> bool {
    let point = values(&claim.terms, words);
    let fact = |fact: &Fact| match fact {
        Fact::Linear(atom) => atom.holds_at(&point),
        Fact::Polynomial(atom) => atom.holds_at(&point),
        Fact::Member(variable, language) => language.accepts(&words[*variable]),
        Fact::Identity(Equation([left, right])) => spell(left, words) == spell(right, words),
    };
    is_true(&claim.formula, &claim.facts.iter().map(fact).collect::<Vec<_>>())
}

fn is_true(formula: &Formula, facts: &[bool]) -> bool {
    match formula {
        Formula::Fact(fact) => facts[*fact],
        Formula::Not(inner) => !is_true(inner, facts),
        Formula::And(parts) => parts.iter().all(|part| is_true(part, facts)),
        Formula::Or(parts) => parts.iter().any(|part| is_true(part, facts)),
        Formula::Iff(sides) => is_true(&sides[0], facts) == is_true(&sides[1], facts),
    }
}
