//! Random grammars with groups and repetition, in every notation, against what those mean.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use parikh_analysis::State;

use crate::{assert_round_trip, open, words};

const LONGEST: usize = 4;
const NAMES: [&str; 3] = ["first", "second", "third"];

type Words = BTreeSet<Vec<char>>;
/// A nonterminal and its stack, top first.
type Task = (usize, Vec<char>);

enum Part {
    Letter(char),
    Call { target: usize, push: Option<char>, is_fresh: bool },
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Repeat(char, Box<Part>),
}

struct Rule {
    head: usize,
    pop: Option<char>,
    body: Part,
}

/// Only a call of a later nonterminal pushes, and one of an earlier nonterminal starts afresh. So
/// there are finitely many stacks.
fn part(rng: &mut Rng, head: usize, depth: usize, has_stacks: bool) -> Part {
    let parts = |rng: &mut Rng, count| {
        (0..count).map(|_| part(rng, head, depth - 1, has_stacks)).collect::<Vec<_>>()
    };
    let count = rng.usize(..4);
    match rng.usize(..if depth == 0 { 3 } else { 9 }) {
        0 | 1 => Part::Letter(rng.choice(['a', 'b']).unwrap()),
        2 => {
            let target = rng.usize(..NAMES.len());
            let push = rng.choice([Some('f'), Some('g'), None]).unwrap();
            let push = push.filter(|_| has_stacks && target > head);
            Part::Call { target, push, is_fresh: has_stacks && target < head }
        }
        3 | 4 => Part::Sequence(parts(rng, count)),
        5 => Part::Choice(parts(rng, count.max(2))),
        _ => Part::Repeat(rng.choice(['*', '+', '?']).unwrap(), Box::new(parts(rng, 1).remove(0))),
    }
}

fn rules(rng: &mut Rng, has_stacks: bool) -> Vec<Rule> {
    let mut rules = Vec::new();
    for head in 0..NAMES.len() {
        rules.push(Rule { head, pop: None, body: part(rng, head, 3, has_stacks) });
        if has_stacks && head > 0 {
            rules.push(Rule { head, pop: rng.choice(['f', 'g']), body: part(rng, head, 2, true) });
        }
    }
    rules
}

fn product(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|u| right.iter().map(move |v| [&u[..], v].concat()));
    pairs.filter(|word| word.len() <= LONGEST).collect()
}

fn meaning(part: &Part, stack: &[char], known: &mut BTreeMap<Task, Words>) -> Words {
    let empty = Words::from([Vec::new()]);
    match part {
        Part::Letter(letter) => Words::from([vec![*letter]]),
        Part::Call { target, push, is_fresh } => {
            let below = if *is_fresh { &[] } else { stack };
            known.entry((*target, push.iter().chain(below).copied().collect())).or_default().clone()
        }
        Part::Sequence(parts) => {
            parts.iter().fold(empty, |so_far, next| product(&so_far, &meaning(next, stack, known)))
        }
        Part::Choice(parts) => parts.iter().flat_map(|it| meaning(it, stack, known)).collect(),
        Part::Repeat(operator, inner) => {
            let once = meaning(inner, stack, known);
            let mut all = if *operator == '+' { once.clone() } else { &once | &empty };
            for _ in (0..LONGEST).filter(|_| *operator != '?') {
                all = &all | &product(&all, &once);
            }
            all
        }
    }
}

/// The short words, as the least solution of the rules.
fn language(rules: &[Rule]) -> BTreeSet<String> {
    let start = (0, Vec::new());
    let mut known = BTreeMap::from([(start.clone(), Words::new())]);
    loop {
        let before = known.clone();
        for task in before.keys() {
            for rule in rules.iter().filter(|rule| rule.head == task.0) {
                if let Some(rest) = task.1.strip_prefix(rule.pop.as_slice()) {
                    let found = meaning(&rule.body, rest, &mut known);
                    known.get_mut(task).unwrap().extend(found);
                }
            }
        }
        if known == before {
            let spaced = |word: &Vec<char>| Vec::from_iter(word.iter().map(char::to_string));
            return known[&start].iter().map(|word| spaced(word).join(" ")).collect();
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Ixg,
    Iso,
    W3c,
    Angles,
    Antlr,
    TreeSitter,
}

fn name(nonterminal: usize, style: Style) -> String {
    if style == Style::Angles {
        format!("<{}>", NAMES[nonterminal])
    } else {
        NAMES[nonterminal].into()
    }
}

fn written(part: &Part, style: Style) -> String {
    let all = |parts: &[Part], separator| {
        parts.iter().map(|part| written(part, style)).collect::<Vec<_>>().join(separator)
    };
    match (part, style) {
        (_, Style::TreeSitter) => json(part),
        (Part::Letter(letter), _) => format!("'{letter}'"),
        (Part::Call { target, push: Some(index), .. }, _) => format!("{}[{index}]", NAMES[*target]),
        (Part::Call { target, is_fresh: true, .. }, _) => format!("{}[]", NAMES[*target]),
        (Part::Call { target, .. }, _) => name(*target, style),
        (Part::Sequence(parts), Style::Ixg) if parts.len() == 1 => all(parts, ""),
        (Part::Sequence(parts), Style::Iso) => format!("( {} )", all(parts, ", ")),
        (Part::Sequence(parts), _) => format!("( {} )", all(parts, " ")),
        (Part::Choice(parts), _) => format!("( {} )", all(parts, " | ")),
        (Part::Repeat('*', inner), Style::Iso) => format!("{{ {} }}", written(inner, style)),
        (Part::Repeat('?', inner), Style::Iso) => format!("[ {} ]", written(inner, style)),
        (Part::Repeat(operator, inner), _) => format!("({}){operator}", written(inner, style)),
    }
}

fn json(part: &Part) -> String {
    let all = |parts: &[Part]| parts.iter().map(json).collect::<Vec<_>>().join(", ");
    let (kind, rest) = match part {
        Part::Letter(letter) => ("STRING", format!(r#""value": "{letter}""#)),
        Part::Call { target, .. } => ("SYMBOL", format!(r#""name": "{}""#, NAMES[*target])),
        Part::Sequence(parts) => ("SEQ", format!(r#""members": [{}]"#, all(parts))),
        Part::Choice(parts) => ("CHOICE", format!(r#""members": [{}]"#, all(parts))),
        Part::Repeat('?', inner) => {
            ("CHOICE", format!(r#""members": [{}, {{"type": "BLANK"}}]"#, json(inner)))
        }
        Part::Repeat('*', inner) => ("REPEAT", format!(r#""content": {}"#, json(inner))),
        Part::Repeat(_, inner) => ("REPEAT1", format!(r#""content": {}"#, json(inner))),
    };
    format!(r#"{{"type": "{kind}", {rest}}}"#)
}

/// The language id and the text.
fn file(rules: &[Rule], style: Style) -> (&'static str, String) {
    let each = |sign: &str, end: &str| {
        let line = |rule: &Rule| {
            let pop = rule.pop.map_or(String::new(), |index| format!("[{index}]"));
            format!("{}{pop} {sign} {}{end}\n", name(rule.head, style), written(&rule.body, style))
        };
        rules.iter().map(line).collect::<String>()
    };
    match style {
        Style::Ixg => ("ixg", format!("ebnf\nindices f g\n{}", each("->", ""))),
        Style::Iso => ("bnf", each("=", " ;")),
        // Punctuation in quotes shows that the bare signs are operators.
        Style::W3c => ("bnf", each("::=", "") + "unused ::= '('"),
        Style::Angles => ("bnf", each("::=", "") + "<unused> ::= '('"),
        Style::Antlr => ("antlr", format!("grammar G; // parikh start first\n{}", each(":", " ;"))),
        Style::TreeSitter => {
            let entry = |rule: &Rule| format!("{:?}: {}", NAMES[rule.head], json(&rule.body));
            let entries: Vec<String> = rules.iter().map(entry).collect();
            ("tree-sitter-grammar", format!(r#"{{"rules": {{{}}}}}"#, entries.join(",\n")))
        }
    }
}

#[test]
fn every_nonterminal_inside_a_group_inherits_the_stack() {
    let mut pops_matter = 0;
    for seed in 0..150 {
        let mut rules = rules(&mut Rng::with_seed(seed), true);
        let (id, text) = file(&rules, Style::Ixg);
        let expected = language(&rules);
        assert_eq!(words(&open(id, &text).snapshot(), LONGEST), expected, "{text}");
        rules.retain(|rule| rule.pop.is_none());
        pops_matter += usize::from(language(&rules) != expected);
    }
    assert!(pops_matter >= 5, "only {pops_matter} grammars depend on their stacks");
}

#[test]
fn each_dialect_has_the_words_of_the_definition_and_converts_to_the_same() {
    let mut rich = 0;
    for seed in 0..40 {
        let rules = rules(&mut Rng::with_seed(seed), false);
        let expected = language(&rules);
        rich += usize::from((4..31).contains(&expected.len()));
        for style in [Style::Iso, Style::W3c, Style::Angles, Style::Antlr, Style::TreeSitter] {
            let (id, text) = file(&rules, style);
            let document = open(id, &text);
            assert_eq!(words(&document.snapshot(), LONGEST), expected, "{text}");
            assert_round_trip(&document.snapshot(), LONGEST);
        }
    }
    assert!(rich >= 10, "only {rich} languages are neither tiny nor everything");
}

#[test]
fn nothing_that_is_shown_names_a_helper() {
    let mut derivations = 0;
    for seed in 0..60 {
        let rules = rules(&mut Rng::with_seed(seed), seed % 2 == 0);
        let (id, text) = file(&rules, Style::Ixg);
        let document = open(id, &format!("{text}assert |w| < 2"));
        let file = document.snapshot();
        file.settle(None);
        file.hull(None);
        let is_rule = |text: &str| NAMES.iter().any(|name| text.starts_with(name));
        for found in file.diagnostics() {
            let uses = found.related.iter().filter_map(|it| it.1.strip_prefix("the word uses "));
            assert!(uses.clone().all(is_rule), "{found:?}");
        }
        if file.assertions()[0].state != State::Violated {
            continue;
        }
        derivations += 1;
        for (at, step) in file.derivation(0).unwrap().steps.iter().enumerate() {
            assert!(is_rule(&step.label) && is_rule(&step.rule), "{step:?}");
            assert!(step.parent.map_or(at == 0, |parent| parent < at), "{step:?}");
        }
    }
    assert!(derivations >= 15, "only {derivations} claims are violated");
}

/// The letters get names that Parikh's own notation reads otherwise.
#[test]
fn converting_keeps_the_language_whatever_the_terminals_are_called() {
    let names = [
        "ε", "λ", "eps", "Epsilon", "first", "X", "a_1", "a1", "w", "L", "in", "->", "//", "#",
        "*", "110", "a b",
    ];
    let mut with_empty_word = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let rules = rules(rng, false);
        let a = names[seed as usize % 4];
        let b = names[rng.usize(4..names.len())];
        let renamed = |word: &String| {
            Vec::from_iter(word.split_whitespace().map(|it| if it == "a" { a } else { b }))
                .join(" ")
        };
        let expected = BTreeSet::from_iter(language(&rules).iter().map(renamed));
        with_empty_word += usize::from(a == "ε" && expected.contains("") && expected.contains("ε"));
        for style in
            [Style::Ixg, Style::Iso, Style::W3c, Style::Angles, Style::Antlr, Style::TreeSitter]
        {
            let (id, mut text) = file(&rules, style);
            for quote in ['\'', '"'] {
                for (letter, name) in [('a', a), ('b', b)] {
                    text = text.replace(
                        &format!("{quote}{letter}{quote}"),
                        &format!("{quote}{name}{quote}"),
                    );
                }
            }
            let mark = if style == Style::Ixg { "" } else { "// " };
            let document = open(id, &format!("{text}\n{mark}assert w != ε"));
            assert_eq!(words(&document.snapshot(), LONGEST), expected, "{text}");
            assert_round_trip(&document.snapshot(), LONGEST);
        }
    }
    assert!(with_empty_word >= 2, "{with_empty_word}");
    let bison = open("yacc", "%token eps\n%%\ns: %empty | \"ε\" eps s; // assert ε in L");
    assert_round_trip(&bison.snapshot(), LONGEST);
}
