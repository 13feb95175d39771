//! Proofs stack by stack, proofs by algebra, and runs: each beside a claim that is just false.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use parikh_core::{Grammar, Int, Item, Polynomial, Rule, Vector};
use parikh_kernel::Runs;
use parikh_prover::{
    Atom, Claim, Fact, Formula, Outcome, PolynomialAtom, Proof, Prover, Scope, Subject, Term, Test,
};

use crate::definition::{self, Word};
use crate::{STEPS, boolean, cases, prover_with, random, verdict};

struct Bench {
    subject: Subject,
    prover: Prover,
}

/// How often each way has proved a claim.
type Proofs = BTreeMap<Proof, u64>;

impl Bench {
    fn of(grammar: Grammar) -> Self {
        let subject = Subject::Grammar(grammar, None);
        Self { prover: prover_with(&subject, 10 * STEPS), subject }
    }

    /// Whether it holds, if that is decided. Either answer must have been checked.
    fn decide(&self, claim: &Claim, proofs: &mut Proofs) -> Option<bool> {
        let verdict = verdict(&self.prover, claim);
        match &verdict.outcome {
            Outcome::Holds(proof) if *proof > Proof::Consequences => {}
            Outcome::Holds(proof) => {
                *proofs.entry(*proof).or_default() += 1;
                assert_eq!(boolean::verify(&self.subject, claim, &verdict), Some(Ok(())));
            }
            Outcome::Unknown(_) => return None,
            _ => assert!(verdict.checked().is_some(), "{:?} {claim:?}", self.subject),
        }
        Some(matches!(verdict.outcome, Outcome::Holds(_) | Outcome::Derived(_)))
    }
}

fn pop(head: usize, index: usize, body: Vec<Item>) -> Rule {
    Rule { pop: vec![index], ..Rule::plain(head, body) }
}

fn push(target: usize, index: usize) -> Item {
    Item::Call { target, push: vec![index], fresh: false }
}

fn on_empty_stack(head: usize, body: Vec<Item>) -> Rule {
    Rule { whole_stack: true, ..Rule::plain(head, body) }
}

/// All images of letter 0 under these morphisms of two letters, in any order.
fn system(tables: &[[Word; 2]]) -> Grammar {
    let mut rules = vec![Rule::plain(2, vec![Item::call(0)])];
    for (index, images) in tables.iter().enumerate() {
        rules.push(Rule::plain(2, vec![push(2, index)]));
        for (letter, image) in images.iter().enumerate() {
            rules.push(pop(letter, index, image.iter().map(|&it| Item::call(it)).collect()));
        }
    }
    rules.extend([0, 1].map(|letter| on_empty_stack(letter, vec![Item::Terminal(letter)])));
    Grammar { terminals: 2, nonterminals: 3, start: 2, rules }
}

fn images(tables: &[[Word; 2]], steps: usize) -> BTreeSet<Word> {
    let mut words = BTreeSet::from([vec![0]]);
    for _ in 0..steps {
        for word in words.clone() {
            let image = |table: &[Word; 2]| word.iter().flat_map(|&it| table[it].clone()).collect();
            words.extend(tables.iter().map(image));
        }
    }
    words
}

fn at_most(weights: [i64; 2], most: i64, scope: Scope) -> Claim {
    let form = Vector::dense(weights.map(|weight| -weight));
    let atom = Atom { form, constant: most.into(), test: Test::NotNegative };
    Claim { scope, ..Claim::all_of(vec![Term::Count(0, 0), Term::Count(0, 1)], vec![atom]) }
}

fn greatest(word: &Word, weights: [i64; 2], scope: &Scope) -> i64 {
    let (mut sum, mut lowest, mut most) = (0, 0, 0);
    for &letter in word {
        sum += weights[letter];
        lowest = if *scope == Scope::Prefixes { 0 } else { sum.min(lowest) };
        most = most.max(sum - lowest);
    }
    if *scope == Scope::Suffixes { sum - lowest } else { most }
}

#[test]
fn bounds_on_the_parts_of_morphic_words_are_decided() {
    let (cases, mut proofs, mut unknown) = (cases(60), Proofs::new(), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let count = [1, 1, 2][rng.usize(..3)];
        let mut image = |_| Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.usize(..2)));
        let tables = Vec::from_iter((0..count).map(|_| [0, 1].map(&mut image)));
        let (bench, words) = (Bench::of(system(&tables)), images(&tables, 6));
        let mut weights = [rng.i64(-3..0), rng.i64(1..3)];
        weights.rotate_left(rng.usize(..2));
        let scope = [Scope::Prefixes, Scope::Suffixes, Scope::Factors][rng.usize(..3)].clone();
        let most = words.iter().map(|word| greatest(word, weights, &scope)).max().unwrap();
        let planted = bench.decide(&at_most(weights, most - 1, scope.clone()), &mut proofs);
        assert_eq!(planted, Some(false), "{tables:?} {weights:?} {scope:?}");
        unknown += u64::from(bench.decide(&at_most(weights, most, scope), &mut proofs).is_none());
    }
    assert!(
        proofs.contains_key(&Proof::BestValues) && unknown <= cases / 10,
        "{proofs:?} {unknown}"
    );
}

#[test]
fn a_word_of_a_system_is_derived_and_one_beside_it_is_not() {
    let (mut proofs, mut derived, mut lacking) = (Proofs::new(), 0, 0);
    for seed in 0..cases(25) {
        let rng = &mut Rng::with_seed(seed);
        let mut image = |_| Vec::from_iter((0..rng.usize(2..4)).map(|_| rng.usize(..2)));
        let tables = Vec::from_iter((0..2).map(|_| [0, 1].map(&mut image)));
        // Each step at least doubles the length, so these are all words of up to 255 letters.
        let (bench, words) = (Bench::of(system(&tables)), images(&tables, 7));
        let mut word =
            words.iter().filter(|it| it.len() < 200).max_by_key(|it| it.len()).unwrap().clone();
        for _ in 0..3 {
            let found = bench.decide(&Claim::derivable(word.clone()), &mut proofs);
            assert_eq!(found, Some(words.contains(&word)), "{tables:?} {word:?}");
            *if words.contains(&word) { &mut derived } else { &mut lacking } += 1;
            let at = rng.usize(..word.len());
            word[at] = 1 - word[at];
        }
    }
    assert!(derived >= cases(25) && lacking >= cases(25));
}

#[test]
fn the_lengths_of_products_are_told_from_the_primes() {
    // T has a stack of at least two, and writes it at least twice.
    let twice = Item::Call { target: 1, push: vec![0, 0], fresh: false };
    let rules = vec![
        Rule::plain(0, vec![twice]),
        Rule::plain(1, vec![push(1, 0)]),
        Rule::plain(1, vec![Item::call(3), Item::call(2)]),
        Rule::plain(2, vec![Item::call(3), Item::call(2)]),
        Rule::plain(2, vec![Item::call(3)]),
        pop(3, 0, vec![Item::Terminal(0), Item::call(3)]),
        on_empty_stack(3, Vec::new()),
    ];
    let bench = Bench::of(Grammar { terminals: 1, nonterminals: 4, start: 0, rules });
    let mut proofs = Proofs::new();
    for length in [2, 4, 47, 49, 121, 127, 143] {
        let is_prime = (2..length).all(|divisor| length % divisor != 0);
        let atom =
            Atom { form: Vector::unit(0), constant: -Int::from(length), test: Test::NotZero(None) };
        let claim = Claim::all_of(vec![Term::Length(0)], vec![atom]);
        assert_eq!(bench.decide(&claim, &mut proofs), Some(is_prime), "{length}");
        assert_eq!(bench.decide(&Claim::derivable(vec![0; length]), &mut proofs), Some(!is_prime));
    }
    assert!(proofs.contains_key(&Proof::StackValues));
}

/// `a^n b^(n²)`.
fn parabola() -> Grammar {
    let [a, b] = [0, 1].map(Item::Terminal);
    let mut rules = vec![
        Rule::plain(0, vec![push(0, 0)]),
        Rule::plain(0, vec![Item::call(1), Item::call(2)]),
        pop(1, 0, vec![a, Item::call(1)]),
        pop(2, 0, vec![Item::call(2), Item::call(3), Item::call(3), b.clone()]),
        pop(3, 0, vec![b, Item::call(3)]),
    ];
    rules.extend((1..4).map(|head| on_empty_stack(head, Vec::new())));
    Grammar { terminals: 2, nonterminals: 4, start: 0, rules }
}

#[test]
fn claims_about_a_parabola_are_decided_by_algebra() {
    let (bench, mut proofs) = (Bench::of(parabola()), Proofs::new());
    for seed in 0..cases(40) {
        let rng = &mut Rng::with_seed(seed);
        // Its least value is at most at 30, and it is above that from 100 on.
        let mut terms = vec![(vec![0], rng.i64(-60..0)), (vec![1], rng.i64(1..4))];
        terms.extend([vec![0, 0], vec![0, 1], vec![1, 1]].map(|it| (it, rng.i64(0..2))));
        let polynomial =
            Polynomial::from_iter(terms.into_iter().map(|(it, times)| (it, times.into())));
        let values =
            BTreeSet::from_iter((0..100).map(|n| polynomial.value(&Vector::dense([n, n * n]))));
        let least = values.first().unwrap();
        let gap =
            (1..).map(|more| least + &Int::from(more)).find(|it| !values.contains(it)).unwrap();
        let claims = [
            (least.clone(), Test::NotNegative, true),
            (least + &Int::ONE, Test::NotNegative, false),
            (gap, Test::NotZero(None), true),
            (values.iter().nth(3).unwrap().clone(), Test::NotZero(None), false),
        ];
        for (value, test, holds) in claims {
            let polynomial = polynomial.plus_times(&-value, &Polynomial::constant(Int::ONE));
            let facts = vec![Fact::Polynomial(PolynomialAtom { polynomial, test })];
            let terms = vec![Term::Count(0, 0), Term::Count(0, 1)];
            let claim = Claim::new(terms, facts, Formula::Fact(0), Scope::Whole);
            assert_eq!(bench.decide(&claim, &mut proofs), Some(holds), "{claim:?}");
        }
    }
    assert!(proofs[&Proof::Consequences] >= cases(40), "{proofs:?}");
}

/// The prefixes of what leftmost derivations of so many steps have written, up to six letters.
fn runs(grammar: &Grammar, steps: usize, deepest: usize) -> BTreeSet<Word> {
    let (mut runs, mut derivations) = (BTreeSet::from([Vec::new()]), vec![Vec::new()]);
    for _ in 0..steps {
        let longer = |it: &Vec<usize>| {
            Vec::from_iter((0..grammar.rules.len()).map(|rule| [&it[..], &[rule]].concat()))
        };
        derivations = derivations.iter().take(300).flat_map(longer).collect();
        derivations.retain(|rules| {
            let Some(word) = written(grammar, rules, deepest) else { return false };
            runs.extend((0..=word.len().min(6)).map(|length| word[..length].to_vec()));
            true
        });
    }
    runs
}

/// The terminals before the first nonterminal, unless a rule does not apply or a stack is too deep.
fn written(grammar: &Grammar, rules: &[usize], deepest: usize) -> Option<Word> {
    let mut form = vec![Err((grammar.start, Vec::new()))];
    for rule in rules.iter().map(|&rule| &grammar.rules[rule]) {
        let at = form.iter().position(Result::is_err)?;
        let (head, stack) = form[at].clone().err()?;
        let rest =
            stack.strip_prefix(&rule.pop[..]).filter(|it| it.is_empty() || !rule.whole_stack)?;
        (head == rule.head).then_some(())?;
        let symbol = |item: &Item| match item {
            Item::Terminal(letter) => Ok(*letter),
            Item::Call { target, push, fresh } => {
                Err((*target, [&push[..], if *fresh { &[] } else { rest }].concat()))
            }
        };
        form.splice(at..=at, rule.body.iter().map(symbol));
    }
    let is_low =
        form.iter().all(|symbol| symbol.as_ref().err().is_none_or(|it| it.1.len() <= deepest));
    is_low.then(|| form.into_iter().map_while(Result::ok).collect())
}

#[test]
fn the_runs_are_what_leftmost_derivations_write() {
    let (cases, mut proofs, mut endless) = (cases(120), Proofs::new(), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let (known, listed) =
            (runs(&grammar, 7, 4), definition::words(&Runs::of(&grammar).grammar));
        assert!(known.is_subset(&listed), "{grammar:?}");
        let words = definition::words(&grammar);
        endless += u64::from(words.is_empty() && known.len() > 1);
        let weights = [rng.i64(-2..3), rng.i64(-2..3)];
        let most = known.iter().map(|run| greatest(run, weights, &Scope::Prefixes)).max().unwrap();
        let bench = Bench::of(grammar.clone());
        let planted = at_most(weights, most - 1, Scope::Runs);
        assert_eq!(bench.decide(&planted, &mut proofs), Some(false), "{grammar:?}");
        let tight = at_most(weights, most, Scope::Runs);
        bench.decide(&tight, &mut proofs);
        // The trace of a violation really writes it.
        if let Outcome::Violated(found) = &verdict(&bench.prover, &tight).outcome
            && found.is_whole
        {
            let run = found.example.words()[0].letters.as_ref().unwrap();
            assert!(written(&grammar, &found.derivation, usize::MAX).unwrap().starts_with(run));
        }
    }
    assert!(
        endless > cases / 40 && proofs.values().sum::<u64>() > cases / 4,
        "{endless} {proofs:?}"
    );
}

#[test]
fn a_long_rule_is_cut_at_each_place() {
    let body = Vec::from_iter((0..40).map(|at| Item::Terminal(usize::from(at == 37))));
    let rules = vec![Rule::plain(0, [body, vec![Item::call(1)]].concat())];
    let bench = Bench::of(Grammar { terminals: 2, nonterminals: 2, start: 0, rules });
    for (weights, most) in [([1, 0], 39), ([1, -9], 37), ([0, 1], 1)] {
        for (most, holds) in [(most, true), (most - 1, false)] {
            let found = bench.decide(&at_most(weights, most, Scope::Runs), &mut Proofs::new());
            assert_eq!(found, Some(holds), "{weights:?} {most}");
        }
    }
}
