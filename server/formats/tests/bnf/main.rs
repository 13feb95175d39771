//! BNF and the dialects of EBNF.

mod cases;
mod random;

use std::collections::BTreeSet;

use parikh_formats::{
    Expr, Fix, Format, Reading, Remark, RemarkKind, Repetition, Shape, Surroundings, Symbol,
};

const LONGEST: usize = 3;

type Words = BTreeSet<Vec<String>>;

fn read(text: &str) -> Reading {
    Format::Bnf.read(text, Surroundings::NONE)
}

fn error(text: &str) -> Option<Remark> {
    let is_error = |it: &Remark| !matches!(it.kind, RemarkKind::Choice | RemarkKind::Ignored);
    read(text).remarks.into_iter().find(is_error)
}

fn mended(text: &str, fix: &Fix) -> String {
    let (mut new, mut done) = (String::new(), 0);
    for (span, replacement) in &fix.edits {
        new = new + &text[done..span.start] + replacement;
        done = span.end;
    }
    new + &text[done..]
}

fn product(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
    let short = pairs.filter(|(one, other)| one.len() + other.len() <= LONGEST);
    short.map(|(one, other)| [&one[..], other].concat()).collect()
}

fn repeated(words: &Words, repetition: Repetition) -> Words {
    let mut all = words.clone();
    for _ in 1..if repetition == Repetition::Optional { 0 } else { LONGEST } {
        all.extend(product(&all, words));
    }
    all.extend((repetition != Repetition::Plus).then(Vec::new));
    all
}

fn meaning(expr: &Expr<Symbol>, reading: &Reading, known: &[Words]) -> Words {
    let inner = |part| meaning(part, reading, known);
    match &expr.shape {
        Shape::Symbol(Symbol::Terminal(it)) => [vec![reading.terminals[*it].name.clone()]].into(),
        Shape::Symbol(Symbol::Nonterminal(it)) => known[*it].clone(),
        Shape::Sequence(parts) => {
            parts.iter().fold([Vec::new()].into(), |words, part| product(&words, &inner(part)))
        }
        Shape::Choice(parts) => parts.iter().flat_map(inner).collect(),
        Shape::Repeat(repetition, part) => repeated(&inner(part), *repetition),
    }
}

/// The words of at most [`LONGEST`] terminals, of a file without errors.
fn words(text: &str) -> Words {
    assert_eq!(error(text), None, "{text}");
    let reading = read(text);
    let mut known = vec![Words::new(); reading.nonterminals.len()];
    loop {
        let before = known.clone();
        for rule in &reading.rules {
            let found = rule.alternatives.iter().flat_map(|it| meaning(it, &reading, &before));
            known[rule.head].extend(found);
        }
        if known == before {
            return known.swap_remove(reading.start);
        }
    }
}

/// The words as one text, the shortest first.
fn listed(text: &str) -> String {
    let mut all = Vec::from_iter(words(text));
    all.sort_by_key(Vec::len);
    let spelled = |word: &Vec<String>| if word.is_empty() { "ε".into() } else { word.join(" ") };
    Vec::from_iter(all.iter().map(spelled)).join(" ¦ ")
}
