//! Slips are planted in random programs. Every repair that is offered is applied and checked.

use std::collections::BTreeMap;

use fastrand::Rng;
use parikh_analysis::State;

use crate::programs::{Rules, depths, plant_slip, program, words_of, written};
use crate::{applied, settled, states};

/// Each claim with its meaning for one word.
type Meaning = fn(&str) -> bool;
const CLAIMS: [(&str, Meaning); 5] = [
    ("|w|_open = |w|_close", |word| depths(word).last() == Some(&0)),
    ("|w|_open + |w|_close = 0 mod 2", |word| depths(word).last().unwrap() % 2 == 0),
    ("|w|_open >= |w|_close", |word| depths(word).last() >= Some(&0)),
    ("|w|_open >= |w|_close for every prefix", |word| depths(word).iter().all(|&it| it >= 0)),
    ("w not in close .*", |word| !word.starts_with("close")),
];

fn has_both_letters(rules: &Rules) -> bool {
    ["open", "close"]
        .iter()
        .all(|letter| rules.iter().any(|rule| rule.1.iter().any(|it| it == letter)))
}

#[test]
fn every_repair_mends_its_claim_and_breaks_nothing() {
    let rng = &mut Rng::with_seed(21);
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for round in 0..160 {
        let (id, has_stacks) =
            [("ixg", false), ("ixg", true), ("yacc", false), ("bnf", false)][round % 4];
        let mut rules = program(rng, has_stacks);
        let slipped = plant_slip(rng, &mut rules);
        if !has_both_letters(&rules) {
            continue;
        }
        // Few slips break the last claim, so it is made more often.
        let claims = [CLAIMS[rng.usize(..5)], CLAIMS[rng.usize(..8).min(4)]];
        let text = written(id, &rules, &claims.map(|claim| claim.0));
        let (_document, file) = settled(id, &text);
        for (at, (claim, holds_of)) in claims.into_iter().enumerate() {
            let suspects = file.suspects(at);
            assert!(suspects.is_empty() || states(&file)[at] == State::Violated, "{text}");
            for repair in suspects.iter().flat_map(|suspect| &suspect.repairs) {
                let mended = applied(id, &file, at, repair);
                let words = words_of(id, &mended, "Proc0");
                assert!(words.iter().all(|word| holds_of(word)), "{mended}");
                let kind = repair.title.split(' ').next().unwrap();
                for key in [kind, claim, id, if has_stacks { "stacks" } else { "plain" }] {
                    *seen.entry(key.into()).or_default() += usize::from(!words.is_empty());
                }
            }
            let line = |start: usize| {
                text[..start].lines().count()
                    - usize::from(!text[..start].ends_with('\n') && start > 0)
            };
            let first = usize::from(id == "yacc") * 2;
            if states(&file)[at] == State::Violated {
                let is_named =
                    suspects.iter().any(|suspect| line(suspect.span.start) == first + slipped);
                *seen.entry(if is_named { "named" } else { "missed" }.into()).or_default() += 1;
            }
        }
    }
    let kinds = ["Insert", "Delete", "Change", "ixg", "yacc", "bnf", "stacks"];
    for key in kinds.into_iter().chain(CLAIMS.map(|claim| claim.0)) {
        assert!(seen.get(key) >= Some(&3), "{key}: {seen:?}");
    }
    assert!(seen["named"] >= 9 * seen.get("missed").unwrap_or(&1), "{seen:?}");
}

#[test]
fn several_slips_in_a_linear_equation_are_found_at_once() {
    let (rng, mut mended) = (&mut Rng::with_seed(22), [0; 4]);
    for _ in 0..80 {
        let mut rules = program(rng, false);
        let slips = rng.usize(2..4);
        for _ in 0..slips {
            let (rule, letter) = (rng.usize(..rules.len()), ["open", "close"][rng.usize(..2)]);
            rules[rule].1.push(letter.into());
        }
        rules.push(("Proc0".into(), ["open", "Proc0", "close"].map(String::from).into()));
        let (_document, file) = settled("ixg", &written("ixg", &rules, &[CLAIMS[0].0]));
        let (suspects, note) = (file.suspects(0), file.lack_of_a_suspect(0));
        assert_eq!(suspects.is_empty(), states(&file) == [State::Holds], "{}", file.text());
        if note.is_some_and(|note| note.contains("together")) {
            assert!(suspects.len() <= slips, "{}", file.text());
            assert!(suspects.iter().all(|suspect| suspect.repairs == suspects[0].repairs));
            let text = applied("ixg", &file, 0, &suspects[0].repairs[0]);
            assert!(words_of("ixg", &text, "Proc0").iter().all(|word| CLAIMS[0].1(word)), "{text}");
            mended[suspects.len()] += 1;
        }
    }
    assert!(mended[2] > 15 && mended[3] > 3, "{mended:?}");
}
