//! Seeded inputs that lean towards the hard paths.

use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::{Dfa, Regex, Weighted};
use parikh_grammar::{Grammar, Item, Rule};
use parikh_prover::{Atom, Claim, Term, Test};
use parikh_sets::{Budget, Int, Vector};

use crate::definition::{self, Word};

/// A grammar over two letters that is rich in ε-rules, in cycles, and in pops that push again.
pub(crate) fn grammar(rng: &mut Rng) -> Grammar {
    let nonterminals = rng.usize(2..4);
    let mut rules = Vec::new();
    for head in 0..nonterminals {
        for _ in 0..rng.usize(1..4) {
            rules.push(rule(rng, head, nonterminals));
        }
        if rng.usize(..4) > 0 {
            let body = (0..[0, 0, 0, 1, 2][rng.usize(..5)])
                .map(|_| Item::Terminal(rng.usize(..2)))
                .collect();
            rules.push(Rule { whole_stack: rng.usize(..3) == 0, ..Rule::plain(head, body) });
        }
    }
    Grammar { terminals: 2, nonterminals, start: 0, rules }
}

pub(crate) fn rule(rng: &mut Rng, head: usize, nonterminals: usize) -> Rule {
    let stack = |rng: &mut Rng| -> Vec<usize> {
        (0..[0, 0, 0, 1, 1, 1, 1, 2][rng.usize(..8)]).map(|_| rng.usize(..3) / 2).collect()
    };
    let pop = stack(rng);
    let item = |_| match rng.usize(..8) {
        0..3 => Item::Terminal(rng.usize(..2)),
        3 => Item::Call { target: head, push: pop.clone(), fresh: false },
        _ => Item::Call {
            target: rng.usize(..nonterminals),
            push: stack(rng),
            fresh: rng.usize(..15) == 0,
        },
    };
    let body = (0..3).map(item).collect::<Vec<_>>()[..rng.usize(1..4)].to_vec();
    Rule { head, pop, whole_stack: rng.usize(..12) == 0, body }
}

/// Whether some rule pops and pushes.
pub(crate) fn pushes_again(rule: &Rule) -> bool {
    !rule.pop.is_empty()
        && rule.body.iter().any(|item| matches!(item, Item::Call { push, .. } if !push.is_empty()))
}

pub(crate) fn regular_language(rng: &mut Rng) -> Dfa {
    fn regex(rng: &mut Rng, depth: usize) -> Regex {
        match rng.usize(..if depth == 0 { 3 } else { 8 }) {
            0 | 1 => Regex::word(&[rng.usize(..2)]),
            2 => Regex::Any.star(),
            3..6 => Regex::Concat(vec![regex(rng, depth - 1), regex(rng, depth - 1)]),
            6 => Regex::Complement(Box::new(regex(rng, depth - 1))),
            _ => regex(rng, depth - 1).star(),
        }
    }
    regex(rng, 3).compile(2, &Budget::unlimited()).unwrap()
}

/// Both letter counts of each variable, and sometimes a factor.
pub(crate) fn terms(rng: &mut Rng, variables: usize) -> Vec<Term> {
    let mut terms: Vec<Term> = (0..2 * variables).map(|at| Term::Count(at / 2, at % 2)).collect();
    if rng.usize(..4) == 0 {
        let factor: Word = (0..rng.usize(2..4)).map(|_| rng.usize(..2)).collect();
        let function = Weighted::factor(&factor, 3, &Budget::unlimited()).unwrap();
        terms.push(Term::Read(Arc::new(function), vec![rng.usize(..variables)]));
    }
    terms
}

/// Two claims of one shape about some known words: the strongest that they all keep, if there is
/// one, and one that as few of them break as can be.
pub(crate) fn tight_claims(rng: &mut Rng, known: &[Vec<Word>]) -> (Option<Claim>, Claim) {
    let terms = terms(rng, known[0].len());
    let least = [0, -2][rng.usize(..2)];
    let sign = Int::from([1, 1, -1][rng.usize(..3)]);
    let form = Vector::dense(terms.iter().map(|_| rng.i32(least..3))).times(&sign);
    let mut values: Vec<Int> =
        known.iter().map(|words| form.dot(&definition::values(&terms, words))).collect();
    values.sort();
    let step = values.iter().fold(Int::ZERO, |step, value| step.gcd(&(value - &values[0])));
    let claim = |value: &Int, test| {
        Claim::all_of(terms.clone(), vec![Atom { form: form.clone(), constant: -value, test }])
    };
    let (first, some) = (&values[0], &values[rng.usize(..values.len())]);
    match rng.usize(..6) {
        0..3 => {
            (Some(claim(first, Test::NotNegative)), claim(&(first + &Int::ONE), Test::NotNegative))
        }
        3 => {
            let missing =
                (1..4).map(|gap| first + &gap.into()).find(|value| !values.contains(value));
            (
                missing.map(|value| claim(&value, Test::NotZero(None))),
                claim(some, Test::NotZero(None)),
            )
        }
        4 if step.is_zero() => {
            (Some(claim(first, Test::Zero(None))), claim(&(first + &Int::ONE), Test::Zero(None)))
        }
        4 => (
            Some(claim(first, Test::Zero(Some(step.clone())))),
            claim(first, Test::Zero(Some(&step + &step))),
        ),
        _ => (None, claim(some, Test::NotZero(Some(rng.i32(2..6).into())))),
    }
}
