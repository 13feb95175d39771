//! Seeded inputs that lean towards the hard paths.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::{Dfa, Regex, Weighted};
use parikh_core::{Budget, Grammar, Int, Item, Polynomial, Rule, Vector};
use parikh_equations::{Equation, Symbol};
use parikh_prover::{Atom, Claim, Fact, Formula, PolynomialAtom, Scope, Term, Test};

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

/// A grammar that grows a stack and then spends it, which random rules seldom do.
pub(crate) fn counting_grammar(rng: &mut Rng) -> Grammar {
    let nonterminals = rng.usize(2..5);
    let body = |rng: &mut Rng, most: usize, letters_in_six: usize| -> Vec<Item> {
        let length = rng.usize(..=most);
        let item = |_| {
            if rng.usize(..6) < letters_in_six {
                Item::Terminal(rng.usize(..2))
            } else {
                Item::call(rng.usize(1..nonterminals))
            }
        };
        (0..length).map(item).collect()
    };
    let mut rules = vec![Rule::plain(0, [body(rng, 2, 1), vec![Item::call(1)]].concat())];
    for index in 0..rng.usize(1..3) {
        let push = Item::Call { target: 0, push: vec![index], fresh: false };
        rules.push(Rule::plain(0, [body(rng, 1, 6), vec![push]].concat()));
        for head in 1..nonterminals {
            for _ in 0..1 + rng.usize(..5) / 4 {
                rules.push(Rule { pop: vec![index], ..Rule::plain(head, body(rng, 3, 2)) });
            }
        }
    }
    for head in 1..nonterminals {
        rules.push(Rule { whole_stack: true, ..Rule::plain(head, body(rng, 1, 6)) });
    }
    Grammar { terminals: 2, nonterminals, start: 0, rules }
}

/// Which facts a claim has besides linear ones and memberships.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Facts {
    Linear,
    Polynomial,
    Identities,
}

/// A fact whose constant is that of a known word, or next to it.
fn fact(rng: &mut Rng, terms: &[Term], known: &[Vec<Word>], facts: Facts) -> Fact {
    let point = definition::values(terms, &known[rng.usize(..known.len())]);
    let shift = Int::from([0, 0, 0, 1, -1][rng.usize(..5)]);
    let test = match rng.usize(..8) {
        0..4 => Test::NotNegative,
        4..7 => Test::Zero(None),
        _ => Test::Zero(Some(rng.i32(2..5).into())),
    };
    let variables = known[0].len();
    match (rng.usize(..6), facts) {
        (0, _) => Fact::Member(rng.usize(..variables), Arc::new(regular_language(rng))),
        (1..4, Facts::Identities) => {
            let symbol = |rng: &mut Rng| {
                if rng.usize(..4) == 0 {
                    Symbol::Letter(rng.u16(..2))
                } else {
                    Symbol::Variable(rng.u16(..variables as u16))
                }
            };
            let left: Vec<Symbol> = (0..rng.usize(2..4)).map(|_| symbol(rng)).collect();
            let mut right = left.clone();
            right.rotate_left(1);
            if rng.usize(..3) == 0 {
                right[0] = symbol(rng);
            }
            Fact::Identity(Equation([left, right]))
        }
        (1..5, Facts::Polynomial) => {
            let term = |at: usize| {
                (
                    (0..2 - at % 2).map(|_| rng.usize(..terms.len())).collect(),
                    Int::from([1, -1, 2][rng.usize(..3)]),
                )
            };
            let polynomial: Polynomial = (0..2).map(term).collect();
            let constant = Polynomial::constant(shift - polynomial.value(&point));
            Fact::Polynomial(PolynomialAtom {
                polynomial: polynomial.plus_times(&Int::ONE, &constant),
                test,
            })
        }
        _ => {
            let form = Vector::dense(terms.iter().map(|_| [0, 0, 1, 1, -1, 2, -2][rng.usize(..7)]));
            Fact::Linear(Atom { constant: shift - form.dot(&point), form, test })
        }
    }
}

fn formula(rng: &mut Rng, facts: std::ops::Range<usize>) -> Formula {
    let positive = if facts.len() == 1 {
        Formula::Fact(facts.start)
    } else {
        let middle = rng.usize(facts.start + 1..facts.end);
        let sides = [formula(rng, facts.start..middle), formula(rng, middle..facts.end)];
        match rng.usize(..6) {
            0 => Formula::Iff(Box::new(sides)),
            1 => Formula::And(sides.into()),
            _ => Formula::Or(sides.into()),
        }
    };
    if rng.usize(..3) == 0 { Formula::Not(Box::new(positive)) } else { positive }
}

/// A claim that very few of the known words break, and one that none does, though each of its facts
/// is true of some and false of others. Either is left out if it does not turn up.
pub(crate) fn close_claims(rng: &mut Rng, known: &[Vec<Word>], kinds: Facts) -> Vec<Claim> {
    let variables = known[0].len();
    let scope = match rng.usize(..12) {
        0 if kinds != Facts::Identities => Scope::Prefixes,
        1 if kinds != Facts::Identities => Scope::Suffixes,
        2 if kinds != Facts::Identities => Scope::Factors,
        _ => Scope::Whole,
    };
    let (terms, parts) =
        (terms(rng, variables), known.iter().flat_map(|words| definition::parts(&scope, words)));
    let parts = Vec::from_iter(parts.collect::<BTreeSet<_>>());
    let mut found = [None, None];
    for _ in 0..200 {
        let facts: Vec<Fact> =
            (0..rng.usize(1..4)).map(|_| fact(rng, &terms, &parts, kinds)).collect();
        let breaks = |formula: Formula| {
            let claim = Claim::new(terms.clone(), facts.clone(), formula, Scope::Whole);
            parts.iter().filter(|words| !definition::holds(&claim, words)).count()
        };
        let formula = formula(rng, 0..facts.len());
        let broken = breaks(formula.clone());
        let varies = |fact| (1..parts.len()).contains(&breaks(Formula::Fact(fact)));
        if broken <= 1 + parts.len() / 20
            && (facts.len() == 1 && rng.usize(..8) == 0 || (0..facts.len()).all(varies))
        {
            found[broken.min(1)].get_or_insert(Claim::new(
                terms.clone(),
                facts,
                formula,
                scope.clone(),
            ));
        }
        if found.iter().all(Option::is_some) {
            break;
        }
    }
    found.into_iter().flatten().collect()
}

/// The length, and two factors, with a bound that only words of thousands of letters break.
pub(crate) fn far_claim(rng: &mut Rng) -> (Vec<Term>, Atom) {
    let factor = |word: &[usize]| {
        Term::Read(Arc::new(Weighted::factor(word, 3, &Budget::unlimited()).unwrap()), vec![0])
    };
    let terms = vec![Term::Length(0), factor(&[0, 1]), factor(&[1, 1])];
    let form = Vector::dense([-1, -1, 0]);
    let atom = match rng.bool() {
        true => Atom { form, constant: rng.i32(4_000..9_000).into(), test: Test::NotNegative },
        false => Atom { form, constant: rng.i32(4_000..9_000).into(), test: Test::NotZero(None) },
    };
    (terms, atom)
}
