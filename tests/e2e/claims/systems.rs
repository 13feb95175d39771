//! L-systems, and the terms of `--of`.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{parikh, strings};

const SYMBOLS: [char; 4] = ['a', 'B', '0', '['];
const LONGEST: usize = 5;

/// For each table, its rules.
type Tables = Vec<Vec<(char, String)>>;

fn word(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| SYMBOLS[rng.usize(..4)]).collect()
}

/// All that one step makes of a word. No rule shortens it, so a long one can be dropped.
fn step(word: &str, rules: &[(char, String)]) -> BTreeSet<String> {
    let mut words = BTreeSet::from([String::new()]);
    for symbol in word.chars() {
        let mut images =
            Vec::from_iter(rules.iter().filter(|it| it.0 == symbol).map(|it| it.1.clone()));
        images.extend(images.is_empty().then(|| symbol.into()));
        let longer =
            words.iter().flat_map(|start| images.iter().map(move |it| format!("{start}{it}")));
        words = longer.filter(|word| word.len() <= LONGEST).collect();
    }
    words
}

/// With `alternates`, only after the tables 0 and 1 in turn, each equally often.
fn words(axiom: &str, tables: &Tables, alternates: bool) -> BTreeSet<String> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![(axiom.to_string(), 0)]);
    while let Some((word, turn)) = pending.pop() {
        if seen.insert((word.clone(), turn)) {
            for table in (0..tables.len()).filter(|&table| !alternates || table == turn) {
                let next = if alternates { 1 - turn } else { 0 };
                pending.extend(step(&word, &tables[table]).into_iter().map(|it| (it, next)));
            }
        }
    }
    seen.into_iter().filter(|it| it.1 == 0).map(|it| it.0).collect()
}

#[test]
fn the_words_of_a_system_are_those_of_its_definition() {
    let mut rich = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (axiom, count) = (word(rng, 2), rng.usize(1..3));
        let mut rules = |_| {
            Vec::from_iter((0..rng.usize(3..7)).map(|_| (SYMBOLS[rng.usize(..4)], word(rng, 2))))
        };
        let tables: Tables = (0..count).map(&mut rules).collect();
        let (alternates, is_extended) = (count == 2 && rng.bool(), rng.usize(..3) == 0);
        let mut text = format!("axiom{} {axiom}\n", [":", ""][rng.usize(..2)]);
        for (name, rules) in ["f", "g"].iter().zip(&tables) {
            let style = rng.usize(..3);
            text += &if style < 2 && count > 1 { format!("table {name}\n") } else { String::new() };
            for (head, image) in rules {
                text += &match style {
                    0 => format!("{head} -> {image}\n"),
                    1 => format!("{head} ↦ {image}\n"),
                    _ => format!("{name}({head}) = {image}\n"),
                };
            }
        }
        text += if alternates { "control (fg)*\n" } else { "" };
        text += if is_extended { "terminals a 0 [\n" } else { "" };
        let mut expected = words(&axiom, &tables, alternates);
        expected.retain(|word| !is_extended || !word.contains('B'));
        let arguments = ["words", "--json", "-n", "2000", "--max-length", "5", "-"];
        let found = parikh(&arguments, &text).json();
        assert!(found["words"].is_array(), "{text}{found}");
        assert_eq!(BTreeSet::from_iter(strings(&found["words"], "text")), expected, "{text}");
        rich += usize::from(expected.len() > 5);
    }
    assert!(rich > 5, "{rich}");
}

#[test]
fn a_derivation_shows_the_steps_in_the_symbols_of_the_system() {
    let text = "terminals a b\naxiom X X\ntable one\nX -> a X\ntable two\nX -> b X | X\n\
                table stop\nX -> ε\ncontrol one two stop\nassert aba in L\n";
    let output = parikh(&["explain", "-"], text).stdout;
    let lines =
        Vec::from_iter(output.lines().map(|it| Vec::from_iter(it.split_whitespace()).join(" ")));
    let steps = [
        "XX the axiom",
        "aXaX table one: X -> a X",
        "abXaX table two: X -> b X, X -> X",
        "aba table stop: X -> ε",
    ];
    assert!(lines.windows(4).any(|window| window == steps), "{output}");
}

#[test]
fn each_way_to_write_a_morphism_gives_its_words() {
    for rules in [
        "a -> ab; b --> a",
        "a \\mapsto ab\nb \\mapsto a",
        "φ: a |-> a b, b => a",
        "alphabet = {a, b}\nconstants: none\nrules: (a → ab), (b → a)",
        "table only: a -> a·b\nb ⟼ a\ncontrol only*",
    ] {
        let found =
            parikh(&["words", "--json", "-n", "4", "-"], format!("Axiom: a\r\n{rules}")).json();
        assert_eq!(found["coordinates"], json!(["|w|_a", "|w|_b"]), "{rules}: {found}");
        assert_eq!(strings(&found["words"], "text"), ["a", "ab", "aba", "abaab"], "{rules}");
    }
}

const TURNS: &str = "S -> a S b | a b S | ε\n\
                     counter turns = positions x where b(x) and exists y: y = x + 1 and a(y)\n";

fn of(command: &[&str], terms: &[&str], text: &str) -> Value {
    let terms = terms.iter().flat_map(|term| ["--of", term]);
    parikh(&[command, &["--json", "-"], &Vec::from_iter(terms)].concat(), text).json()
}

#[test]
fn the_relations_between_terms_are_assertions_that_hold() {
    let terms = ["turns(w)", "|w|_{ba}", "|w|_{ab}", "|w|_a - |w|_b + 2"];
    let found = of(&["hull", "--degree", "2"], &terms, TURNS);
    assert_eq!((&found["status"], &found["coordinates"]), (&json!("exact"), &json!(terms)));
    let relations = found["relations"].as_array().unwrap();
    assert!(relations.contains(&json!("turns(w) = |w|_{ba}")), "{found}");
    assert!(relations.iter().any(|it| it.as_str().unwrap().contains("^2")), "{found}");
    for witness in found["witnesses"].as_array().unwrap() {
        let count =
            |factor: &str| witness["text"].as_str().unwrap().matches(factor).count().to_string();
        assert_eq!(witness["counts"], json!([count("ba"), count("ba"), count("ab"), "2"]));
    }
    let asserted: String =
        relations.iter().map(|it| format!("assert {}\n", it.as_str().unwrap())).collect();
    assert_eq!(parikh(&["check", "-"], format!("{TURNS}{asserted}")).status, 0);
}

#[test]
fn the_slice_closure_of_terms_is_that_of_their_values() {
    let sets = |command, terms: &[&str], text| {
        let found = of(&[command], terms, text);
        (found["status"].clone(), found["components"].clone())
    };
    let ray = |base: &str, period: &str| {
        (json!("exact"), json!([{ "base": [base], "periods": [[period]] }]))
    };
    assert_eq!(sets("slice", &["3|w|_{ab} + 1"], TURNS), ray("1", "3"));
    let more = "S -> a S b | a a S | ε\n";
    assert_eq!(sets("slice", &["|w|_a - |w|_b - 1"], more), ray("-1", "2"));
    assert_eq!(sets("image", &["|w|_b - |w|_a"], more), ray("0", "-2"));
    assert_eq!(sets("slice", &["|w|_b - |w|_a"], more), (json!("partial"), json!([])));
}

#[test]
fn a_term_that_is_none_is_refused() {
    for (term, cause) in
        [("|w|^2", "not a linear term"), ("|w| = 1", "not a linear term"), ("|w|_c", "--of:1")]
    {
        let output = parikh(&["hull", "-", "--of", term], TURNS);
        assert!(output.status == 2 && (output.stdout + &output.stderr).contains(cause), "{term}");
    }
}
