//! A front end that exists only to test the seam with a notation that has no tree of ours.
//!
//! Each line is one word of the language, or a comment that may hold an assertion.

use parikh_core::{Grammar, Item, Rule};
use parikh_syntax::{FileKind, Span};

use super::{Lowering, Source};
use crate::model::{Lowered, RulePlace, Subject};
use crate::{Document, Edit, Limits, Notation, Sort, State, Topic};

static WORD_LIST: Notation = Notation {
    extensions: &["words"],
    language_ids: &["words"],
    topic: Topic::Grammar,
    format: None,
    read,
    syntax_errors: |_| Vec::new(),
    assertion_line: |claim| format!("-- assert {claim}"),
};

/// The text with spaces for all but its assertions, which so keep their places.
fn assertions_only(text: &str) -> String {
    let mut kept = String::new();
    for line in text.split('\n') {
        let assertion =
            line.strip_prefix("-- ").filter(|rest| rest.starts_with("assert")).unwrap_or("");
        kept += &format!("{}{assertion}\n", " ".repeat(line.len() - assertion.len()));
    }
    kept
}

fn read(source: &Source) -> Lowered {
    let tree = parikh_syntax::parse(&assertions_only(source.text), FileKind::Grammar);
    let mut lowering = Lowering::new(source, &tree, Topic::Grammar);
    let head = lowering.intern(Sort::Nonterminal, "Word");
    let mut rules = Vec::new();
    let mut places = Vec::new();
    let mut start = 0;
    for line in source.text.split_terminator('\n') {
        let span = Span::new(start, start + line.len());
        start = span.end + 1;
        if line.starts_with("--") {
            continue;
        }
        let mut body = Vec::new();
        for (at, name) in line.match_indices(char::is_alphabetic) {
            let letter = lowering.intern(Sort::Letter, name);
            let at = span.start + at;
            lowering.mark(Sort::Letter, letter, Span::new(at, at + name.len()), false);
            body.push(Item::Terminal(letter));
        }
        rules.push(Rule { head, pop: Vec::new(), whole_stack: false, body });
        places.push(RulePlace { head: Span::at(span.start), body: span, span, parent: None });
    }
    // From here on, a letter that is not known is a mistake.
    lowering.open = false;
    let assertions = lowering.claims();
    let grammar = Grammar { terminals: lowering.letters(), nonterminals: 1, start: head, rules };
    let lowered = lowering.into_lowered(Subject::Grammar(grammar, None), assertions, Span::at(0));
    Lowered { rules: places, ..lowered }
}

const TEXT: &str = "ab\naabb\n-- assert |w|_a = 1\n";

fn open(text: &str) -> Document {
    let document = Document::with_notation(&WORD_LIST, text, Limits::default(), || {});
    document.snapshot().settle(None);
    document.snapshot().hull(None, false);
    document
}

#[test]
fn verdicts_hovers_and_hints_need_no_tree() {
    let document = open(TEXT);
    let file = document.snapshot();
    let violation = &file.diagnostics()[0];
    assert_eq!(violation.message, "L violates |w|_a = 1: aabb has |w|_a = 2");
    assert_eq!(violation.span.of(TEXT), "|w|_a = 1");
    assert_eq!(violation.related[0].0.of(TEXT), "aabb");
    assert_eq!(file.hover(0).unwrap().1.plain(), "Terminal a, used 4 times");
    assert_eq!(file.references(0).len(), 4);
    let labels: Vec<String> = file.hints().into_iter().map(|hint| hint.label).collect();
    assert_eq!(labels, ["⊨ |w|_a = |w|_b", "✗ violated by aabb"]);
}

#[test]
fn invariants_are_asserted_in_the_notation() {
    let edit = open(TEXT).snapshot().assert_invariants().unwrap();
    assert_eq!(edit.text, "-- assert |w|_a = |w|_b\n");
    assert_eq!(open(&Edit::apply(&[edit], TEXT)).snapshot().assertions()[1].state, State::Holds);
}

#[test]
fn the_features_that_read_a_tree_are_off() {
    let file = open(TEXT).snapshot();
    assert_eq!(file.format(), None);
    assert_eq!(file.completions(0).1, []);
    assert_eq!((file.outline(), file.folds()), (vec![], vec![]));
    assert_eq!(file.renamable(0), None);
    assert_eq!(file.rename(0, "c"), Err("names cannot be changed in this notation".into()));
}
