//! ANTLR's other files, entry rules and end of input.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use parikh_analysis::State::{Holds, Violated};
use parikh_analysis::{Document, Limits, Vocabulary};
use parikh_frontends::{Context, Notation};

use crate::{assert_round_trip, doubted, listed, open, states, words};

const FOLDER: [(&str, &str); 6] = [
    ("L.g4", "lexer grammar L; import Signs; NAME: [a-z]+; OPEN: '('; W: ' ' -> skip;"),
    ("Signs.g4", "lexer grammar Signs; CLOSE: ')'; OPEN: '[';"),
    ("Values.g4", "grammar Values; import Atoms, G; value: '(' value ')' | atom; atom: 'x';"),
    ("Atoms.g4", "grammar Atoms; import Values; atom: 'z'; pair: atom atom;"),
    ("Broken.g4", "grammar Broken;\nrule: (;"),
    ("Partial.g4", "lexer grammar Partial; import Gone; A: 'a';"),
];

fn within(start: Option<&str>, id: &str, text: &str) -> Document {
    let find = |name: &str| FOLDER.iter().find(|file| file.0 == name).map(|file| file.1.into());
    let context = Context {
        start: start.map(String::from),
        neighbours: Some(Arc::new(find)),
        ..Context::default()
    };
    Document::new(context, Notation::of_language_id(id).unwrap(), text, Limits::default(), || {})
}

fn short_words(start: Option<&str>, id: &str, text: &str) -> String {
    let document = within(start, id, text);
    assert_round_trip(&document.snapshot(), 3);
    Vec::from_iter(words(&document.snapshot(), 3)).join(" | ")
}

#[test]
fn the_lexer_and_the_imports_are_followed() {
    let parser = "parser grammar P; options { tokenVocab = L; }";
    let cases = [
        (format!("{parser} s: '(' OPEN ')';"), "OPEN OPEN CLOSE"),
        (format!("{parser} s: ~NAME;"), "CLOSE | OPEN"),
        ("grammar G; import Values; s: value EOF; atom: 'y';".into(), "( y ) | y"),
        ("grammar G; import Other = Values; s: pair EOF;".into(), "x x"),
        // Nothing in the missing lexer could change these.
        ("parser grammar P; options { tokenVocab = Gone; } s: A B;".into(), "A B"),
        ("parser grammar P; options { tokenVocab = Partial; } s: A 'a';".into(), "A A"),
    ];
    for (text, expected) in cases {
        assert_eq!(short_words(None, "antlr", &text), expected, "{text}");
    }
}

#[test]
fn a_file_that_the_result_could_depend_on_is_named() {
    let lacking = "parser grammar P; options { tokenVocab = Gone; }";
    let cases = [
        (format!("{lacking} s: OPEN '(';"), "`Gone.g4`"),
        (format!("{lacking} s: .;"), "`Gone.g4`"),
        (format!("{lacking} s: A; // assert |w|_'A' = 1"), "`Gone.g4`"),
        ("parser grammar P; options { tokenVocab = Partial; } s: ~A;".into(), "`Gone.g4`"),
        ("grammar G; import Gone; s: 'a';".into(), "`Gone.g4`"),
        ("grammar G; import Gone; s: t; // parikh start s".into(), "`Gone.g4`"),
        ("grammar G; import Broken; s: 'a';".into(), "`Broken.g4`, line 2"),
        ("parser grammar P; s: OPEN '(';".into(), "`tokenVocab`"),
        ("parser grammar P; options { tokenVocab = L; } s: '{';".into(), "no rule of the lexer"),
    ];
    for (text, named) in cases {
        let file = within(None, "antlr", &text).snapshot();
        let first = file.input_diagnostics().iter().find(|it| it.is_fault());
        assert!(first.is_some_and(|it| it.message.contains(named)), "{text}: {first:?}");
    }
}

#[test]
fn the_language_is_that_of_all_entry_rules() {
    let cases = [
        ("a: 'a'; b: a EOF; c: 'c' d; d: EOF; e: 'e';", "b c"),
        ("a: 'a'; b: a b?; c: 'c';", "b c"),
        ("a: b | 'a'; c: 'c' d; b: a; d: c | a;", "c"),
        ("a: 'a'; b: 'b'; /* parikh start a */", "a"),
    ];
    for (rules, expected) in cases {
        let file = open("antlr", &format!("grammar G; {rules}")).snapshot();
        let Some(Vocabulary::Grammar { start, .. }) = file.vocabulary() else { panic!("{rules}") };
        assert_eq!(start.join(" "), expected, "{rules}");
    }
    let document = open("yacc", "%start s t\n%%\ns: 'a'; t: 'b' 'b'; // assert |w| = 1");
    document.snapshot().settle(None);
    let report = &document.snapshot().assertions()[0];
    assert_eq!(report.entry.as_deref(), Some("t"));
    assert!(report.message.contains("bb from `t`"), "{}", report.message);
}

#[test]
fn the_start_symbol_can_be_picked_in_every_notation() {
    let files = [
        ("ixg", "start s\ns -> p t\nt -> q"),
        ("ixg", "s \\to p t \\\\ t \\to q"),
        ("bnf", "<s> ::= p <t>\n<t> ::= q"),
        ("yacc", "%token p q\n%start s\n%%\ns: p t; t: q; // parikh start s"),
        ("antlr", "grammar G; s: 'p' t EOF; t: 'q';"),
        ("hrs", "%BEGING\nS -> p T.\nT -> q.\n%ENDG"),
    ];
    for (id, text) in files {
        assert_eq!(short_words(Some(if id == "hrs" { "T" } else { "t" }), id, text), "q", "{text}");
        assert!(within(Some("U"), id, text).snapshot().has_faults(), "{text}");
    }
    assert_eq!(listed("hrs", "/* parikh start T */ %BEGING\nS -> p T.\nT -> q.\n%ENDG", 2), "q");
    assert!(within(Some("X"), "weq", "XY = YX").snapshot().has_faults());
}

#[test]
fn a_string_counts_every_token_that_is_just_that_text() {
    let grammar = "grammar G; s: A B C ')' ')' ')'; A: '('; fragment F: [(];\n\
                   mode M; B: F {go();}; C: '(' -> pushMode(M); D: '(' -> type(A);";
    let claims = [
        ("|w|_'(' = |w|_')'", Holds),
        ("|w|_'(' = |w|_A", Violated),
        ("|w|_{'(' '('} = 2", Holds),
        ("w in '('+ ')'+", Holds),
        ("w not in '(' '(' .*", Violated),
    ];
    for (claim, state) in claims {
        let text = format!("{grammar}\n// assert {claim}");
        assert_eq!(states("antlr", &text), [state], "{claim}");
        assert_round_trip(&open("antlr", &text).snapshot(), 6);
    }
    assert_eq!(doubted("antlr", &format!("{grammar}\n// assert '(' in L")), ["'('"]);
    let sometimes =
        ["A: '(' | '[';", "A: '(' ' '*;", "A: '['; B: '(' -> type(A);", "M: 'x' -> more; A: '(';"];
    for lexer in sometimes {
        let text = format!("grammar G; s: A; {lexer} // assert |w|_'(' = 0");
        assert_eq!(doubted("antlr", &text), ["'('"], "{lexer}");
    }
    // The literal comes first, so `A` never gets that text.
    let shadowed = "grammar G; s: '(' A; A: '(' | '['; // assert |w|_'(' = |w|_'[' = 1";
    assert_eq!(states("antlr", shadowed), [Holds]);
}

fn random_part(rng: &mut Rng, depth: usize) -> String {
    let mut parts = |count: usize| Vec::from_iter((0..count).map(|_| random_part(rng, depth - 1)));
    match depth {
        0 => rng.choice(["A", "A", "B", "EOF", "s", "t", "u"]).unwrap().into(),
        1 | 3 => parts(3)[..rng.usize(..4)].join(" "),
        _ => format!(
            "({}){}",
            parts(2)[..rng.usize(1..3)].join(" | "),
            rng.choice(["", "", "*", "+", "?"]).unwrap()
        ),
    }
}

/// By the definition: read `EOF` as a letter, keep the words that have it only at their end, and
/// erase it.
#[test]
fn no_token_follows_the_end() {
    let mut it_matters = 0;
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let rules = ["s", "t", "u"]
            .map(|head| (head, format!("{} | {}", random_part(rng, 3), random_part(rng, 1))));
        let written = |arrow: &str, end: &str| {
            String::from_iter(
                rules.iter().map(|(head, body)| format!("{head} {arrow} {body}{end}\n")),
            )
        };
        let antlr = format!("grammar G; // parikh start s\n{}", written(":", ";"));
        let plain = format!(
            "ebnf\nterminals A B EOF\n{}",
            written("->", "")
                .replace("(s)", "(s|s)")
                .replace("(t)", "(t|t)")
                .replace("(u)", "(u|u)")
        );
        let mut all = vec![String::new()];
        for at in 0..7 {
            all.extend(["A", "B"].map(|letter| format!("{} {letter}", all[at])));
        }
        let having = |between: &str| {
            let pattern =
                |word: &String| format!("assert w not in {} EOF*\n", word.replace(' ', between));
            let states =
                states("ixg", &(plain.clone() + &String::from_iter(all.iter().map(pattern))));
            let found = all.iter().zip(states).filter(|it| it.1 == Violated);
            BTreeSet::from_iter(found.map(|(word, _)| word.trim().to_string()))
        };
        let (expected, document) = (having(" "), open("antlr", &antlr));
        assert_eq!(words(&document.snapshot(), 3), expected, "{antlr}");
        it_matters += usize::from(having(" EOF* ") != expected);
    }
    assert!(it_matters >= 20, "only {it_matters} languages differ from those without the end");
}
