//! Random programs that close all that they open, and their words by the definition.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;
use parikh_core::{Grammar, Item};
use parikh_frontends::{Notation, Sort};
use parikh_prover::Subject;

pub(crate) const LETTERS: [&str; 3] = ["open", "close", "log"];

/// Each rule with its head.
pub(crate) type Rules = Vec<(String, Vec<String>)>;

fn statements(rng: &mut Rng, depth: usize, callees: usize, pushes: bool) -> Vec<String> {
    let mut body = Vec::new();
    for _ in 0..rng.usize(1..3) {
        match rng.usize(..3) {
            0 if depth < 2 => {
                body.push("open".into());
                body.extend(statements(rng, depth + 1, callees, pushes));
                body.push("close".into());
            }
            1 if callees > 0 => {
                let index = if pushes && rng.bool() { ["[f]", "[g]"][rng.usize(..2)] } else { "" };
                body.push(format!("Proc{}{index}", rng.usize(..callees)));
            }
            _ => body.push("log".into()),
        }
    }
    body
}

pub(crate) fn program(rng: &mut Rng, has_stacks: bool) -> Rules {
    let (count, mut rules) = (rng.usize(1..5), Rules::new());
    for own in 0..count {
        let next = (own + 1 < count).then(|| format!("Proc{}", own + 1));
        let body = statements(rng, 0, count, has_stacks).into_iter().chain(next);
        rules.push((format!("Proc{own}"), body.collect()));
        rules.push((format!("Proc{own}"), statements(rng, 0, 0, false)));
    }
    let debts = "Proc0: Proc0[f], Proc0: Proc0[g], Proc0: Owe Pay, Owe[f]: open Owe, Owe[g]: Owe, \
                 Owe[]:, Pay[f]: Pay close, Pay[g]: log Pay, Pay[]:";
    for (head, body) in debts.split(", ").filter_map(|it| it.split_once(':')).filter(|_| has_stacks)
    {
        rules.push((head.into(), body.split_whitespace().map(String::from).collect()));
    }
    rules
}

/// Changes one rule by a symbol or an index, and gives its number.
pub(crate) fn plant_slip(rng: &mut Rng, rules: &mut Rules) -> usize {
    let has_stacks = rules.iter().any(|rule| rule.0.ends_with(']'));
    let rule = rng.usize(..rules.len());
    let (head, body) = &mut rules[rule];
    let (at, letter) = (rng.usize(..body.len().max(1)), LETTERS[rng.usize(..3)].to_string());
    match rng.usize(..6) {
        0 if head.ends_with("[f]") => *head = head.replace("[f]", "[g]"),
        _ if body.is_empty() => body.push(letter),
        1 if has_stacks && body[at].starts_with(['O', 'P']) && !body[at].ends_with(']') => {
            body[at] += "[f]"
        }
        2 => _ = body.remove(at),
        3 => body[at] = letter,
        4 => body.swap(at, 0),
        _ => body.insert(at, letter),
    }
    rule
}

/// One rule on each line, and after them the claims.
pub(crate) fn written(id: &str, rules: &Rules, claims: &[&str]) -> String {
    let mut text = String::new();
    for (head, body) in rules {
        let spelled = |terminal: &dyn Fn(&str) -> String, call: &dyn Fn(&str) -> String| {
            let spell =
                |it: &String| if LETTERS.contains(&&**it) { terminal(it) } else { call(it) };
            Vec::from_iter(body.iter().map(spell)).join(" ")
        };
        let same = |name: &str| name.to_string();
        text += &match id {
            "yacc" => format!("{head}: {} ;\n", spelled(&same, &same)),
            "bnf" if body.is_empty() => format!("<{head}> ::= \"\"\n"),
            "bnf" => format!(
                "<{head}> ::= {}\n",
                spelled(&|it| format!("\"{it}\""), &|it| format!("<{it}>"))
            ),
            _ if body.is_empty() => format!("{head} -> ε\n"),
            _ => format!("{head} -> {}\n", body.join(" ")),
        };
    }
    let notation = Notation::of_language_id(id).unwrap();
    text.extend(claims.iter().map(|claim| notation.assertion(claim) + "\n"));
    if id == "yacc" {
        format!("%token open close log %% {text}").replacen(" %% ", "\n%%\n", 1)
    } else {
        text
    }
}

/// The words of a nonterminal that some short leftmost derivations give, with spaces between the letters.
pub(crate) fn words_of(id: &str, text: &str, nonterminal: &str) -> BTreeSet<String> {
    let lowered = Notation::of_language_id(id).unwrap().read_afresh(text);
    let Subject::Grammar(grammar, _) = &*lowered.subject else { panic!("{text}") };
    let start =
        lowered.names[Sort::Nonterminal].iter().position(|name| name == nonterminal).unwrap();
    let grammar = Grammar { start, ..grammar.clone() };
    let (mut words, mut pending) = (BTreeSet::new(), VecDeque::from([Vec::new()]));
    // Rules that finish go first, or few derivations would.
    let calls = |rule: &usize| {
        grammar.rules[*rule].body.iter().filter(|it| matches!(it, Item::Call { .. })).count()
    };
    let mut rules = Vec::from_iter(0..grammar.rules.len());
    rules.sort_by_key(calls);
    for _ in 0..600 {
        let Some(steps) = pending.pop_front() else { break };
        for &rule in &rules {
            let longer = [&steps[..], &[rule]].concat();
            match grammar.replay(&longer).map(|replay| replay.word) {
                Some(Some(word)) => {
                    let letters = word.iter().map(|&letter| &*lowered.names[Sort::Letter][letter]);
                    words.insert(Vec::from_iter(letters).join(" "));
                }
                Some(None) => pending.push_back(longer),
                None => {}
            }
        }
    }
    words
}

/// What `open` exceeds `close` by after each letter.
pub(crate) fn depths(word: &str) -> Vec<i64> {
    let mut all = vec![0];
    for letter in word.split_whitespace() {
        all.push(all[all.len() - 1] + i64::from(letter == "open") - i64::from(letter == "close"));
    }
    all
}
