//! The parser, the table of words, the Parikh image and the inclusion of semilinear sets.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_compare::{Nesting, Parser, Table, Words, least_outside, nesting};
use parikh_core::{Budget, Vector};
use parikh_grammar::Language;
use parikh_inclusion::{Brackets, Skeleton};
use parikh_sets::LinearSet;

use crate::cases;
use crate::grammars::{derives, random, words};

#[test]
fn the_parser_and_the_table_have_just_the_words() {
    let (budget, mut accepted, mut with_cycles) = (Budget::unlimited(), 0, 0);
    for seed in cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random(rng);
        let (skeleton, all, mut store) =
            (Skeleton::of(&grammar), words(&grammar, 5), Words::default());
        let (mut table, mut parser) =
            (Table::new(&skeleton, &[skeleton.start]), Parser::new(&skeleton));
        for length in 0..=5 {
            table.grow(&mut store, &budget).unwrap();
            let expected =
                store.of(all.iter().filter(|it| it.len() == length).map(Vec::as_slice).collect());
            assert_eq!(table.set(skeleton.start, length), expected, "{seed}");
        }
        let others = Vec::from_iter(
            (0..20).map(|at| (0..at % 6).map(|_| rng.usize(..grammar.terminals)).collect()),
        );
        for word in all.iter().take(30).chain(&others) {
            let chart = parser.parse(word, &budget).unwrap();
            assert_eq!(chart.is_accepted(), all.contains(word), "{seed}");
            let prefix = chart.longest_prefix().unwrap();
            assert!(
                prefix == word.len() || !all.iter().any(|it| it.starts_with(&word[..=prefix])),
                "{seed}"
            );
            if chart.is_accepted() {
                let derivation = chart.derivation(&budget).unwrap();
                assert_eq!(
                    grammar.replay(&derivation).unwrap().word.as_ref(),
                    Some(word),
                    "{seed}"
                );
                accepted += 1;
            }
        }
        let loops = |rule: &parikh_inclusion::Production| {
            skeleton.sole_places(&rule.body).iter().any(|&at| rule.body[at] == rule.head)
        };
        with_cycles += usize::from(skeleton.rules.iter().any(loops));
    }
    assert!(accepted > 1000 && with_cycles > 20, "{accepted} {with_cycles}");
}

#[test]
fn the_image_has_just_the_counts_of_the_words() {
    let (mut exact, mut with_unions) = (0, 0);
    for seed in cases(150) {
        let (grammar, budget) =
            (random(&mut Rng::with_seed(seed)), Budget::unlimited().with_steps(20_000_000));
        let forms = Vec::from_iter((0..grammar.terminals).map(Vector::unit));
        let Ok(sets) = Language::of(&grammar).system(&budget).unwrap().linear_sets(&forms, &budget)
        else {
            continue;
        };
        let (sets, all) = (sets.unwrap(), words(&grammar, 6));
        let counts = BTreeSet::<Vector>::from_iter(
            all.iter().map(|word| word.iter().map(|&it| (it, 1.into())).collect()),
        );
        for number in 0..7_i64.pow(grammar.terminals as u32) {
            let point =
                Vector::dense((0..grammar.terminals as u32).map(|at| number / 7_i64.pow(at) % 7));
            let is_in = sets.iter().any(|set| set.contains(&point, &Budget::unlimited()).unwrap());
            assert!(
                point.total() > 6.into() || is_in == counts.contains(&point),
                "{seed}: {point:?}"
            );
        }
        exact += 1;
        with_unions += usize::from(sets.len() > 2);
    }
    assert!(exact > 130 && with_unions > 30, "{exact} {with_unions}");
}

#[test]
fn a_point_is_found_outside_a_semilinear_set_just_if_there_is_one() {
    let (budget, mut found) = (Budget::unlimited(), [0; 2]);
    for seed in cases(400) {
        let rng = &mut Rng::with_seed(seed);
        let mut sets = |count: usize| {
            let mut vector = |least: i64| Vector::dense([rng.i64(least..3), rng.i64(0..3)]);
            let set = |at| LinearSet {
                base: vector(0),
                periods: (0..1 + at % 3)
                    .map(|_| vector(1))
                    .chain([Vector::unit(1)].into_iter().take(at % 2))
                    .collect(),
            };
            Vec::from_iter((0..count).map(set))
        };
        let (small, large) = (sets(1), sets(6));
        let is_outside = |point: &[usize]| {
            let holds = |set: &LinearSet| {
                set.contains(&Vector::dense(point.iter().copied()), &budget).unwrap()
            };
            small.iter().any(holds) && !large.iter().any(holds)
        };
        let point = least_outside(&small, &large, &[1, 1], &budget).unwrap();
        match &point {
            Some(point) => assert!(is_outside(point), "{seed}"),
            None => assert!(!(0..900).any(|at| is_outside(&[at / 30, at % 30])), "{seed}"),
        }
        found[usize::from(point.is_some())] += 1;
    }
    assert!(found.iter().all(|&count| count > 50), "{found:?}");
}

#[test]
fn nesting_is_decided() {
    let (budget, brackets, mut kept) = (Budget::unlimited(), Brackets(vec![[0, 1], [2, 3]]), 0);
    let is_nested = |word: &Vec<usize>| {
        let mut text = String::from_iter(word.iter().map(|&it| ['(', ')', '[', ']'][it]));
        while text.contains("()") || text.contains("[]") {
            text = text.replace("()", "").replace("[]", "");
        }
        text.is_empty()
    };
    for seed in cases(400) {
        let rng = &mut Rng::with_seed(seed);
        let mut grammar = random(rng);
        grammar.terminals = 4;
        // Each rule gets a pair of its own in place of its letters, and a few get a wrong closer.
        for rule in &mut grammar.rules {
            let opener = 2 * rng.usize(..2);
            let closer = if rng.u8(..12) == 0 { rng.usize(..4) } else { opener + 1 };
            rule.body.retain(|item| matches!(item, parikh_core::Item::Call { .. }));
            rule.body.insert(rng.usize(..=rule.body.len()), parikh_core::Item::Terminal(closer));
            rule.body.insert(0, parikh_core::Item::Terminal(opener));
        }
        let grammar = crate::grammars::refactored(grammar, rng);
        let skeleton = Skeleton::of(&grammar);
        match nesting(&skeleton, &brackets, &budget).unwrap() {
            Nesting::Broken(word) => {
                assert!(derives(&grammar, &word) && !is_nested(&word), "{seed}")
            }
            Nesting::Kept(mut remainders) => {
                assert!(brackets.check(&skeleton, &remainders, &budget).is_ok(), "{seed}");
                assert!(words(&grammar, 8).iter().all(is_nested), "{seed}");
                remainders[*rng.choice(&skeleton.below(skeleton.start)).unwrap()].pop();
                assert!(brackets.check(&skeleton, &remainders, &budget).is_err(), "{seed}");
                kept += 1;
            }
        }
    }
    assert!((100..380).contains(&kept), "{kept}");
}
