//! The editor features in a recursion scheme.

use parikh_analysis::{Document, Limits, Snapshot, State};
use parikh_frontends::{Context, Edit, Notation};

use crate::cursor;

const TEXT: &str = "%BEGING
S -> F (_fun x -> a x) c.
F f x -> f x.
F f x -> b (F f x).
%ENDG
%BEGINA
q a -> p.
q b -> q.
q other -> .
%ENDA
/* assert |w|_a = 1 */
";

fn open(text: &str) -> Document {
    let notation = Notation::of_language_id("hrs").unwrap();
    let limits = Limits { timeout: std::time::Duration::from_secs(600), ..Limits::default() };
    let document = Document::new(Context::default(), notation, text, limits, || {});
    document.snapshot().settle(None);
    document
}

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let (text, offset) = cursor(&TEXT.replacen(&marked.replace('$', ""), marked, 1));
    open(&text).snapshot().rename(offset, name).map(|edits| Edit::apply(&edits, &text))
}

#[test]
fn renaming_follows_scopes_into_the_automaton_and_the_claims() {
    assert_eq!(renamed("$F f", "G"), Ok(TEXT.replace('F', "G")));
    assert_eq!(renamed("F f $x", "y"), Ok(TEXT.replace("F f x -> f x", "F f y -> f y")));
    assert_eq!(renamed("$q a", "r"), Ok(TEXT.replace('q', "r")));
    let both = TEXT.replace(" a ", " go_1 ").replace("_a", "_\"go_1\"");
    assert_eq!(renamed("> $a x", "go_1"), Ok(both));
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let cases = [
        ("$F f", "g"),
        ("$F f", "S"),
        ("$F f", "two words"),
        ("> $a x", "x"),
        ("> $a x", "other"),
        ("_fun $x", "a"),
        ("F $f", "x"),
        ("F $f", "_fun"),
        ("> $p", "top"),
    ];
    for (marked, name) in cases {
        assert!(renamed(marked, name).is_err(), "{marked} to {name}");
    }
}

#[test]
fn the_outline_has_the_rules_and_the_assertions() {
    let file = open(TEXT).snapshot();
    let names: Vec<String> = file.outline().into_iter().map(|entry| entry.name).collect();
    assert_eq!(names, ["S", "F", "automaton", "assert |w|_a = 1"]);
    assert_eq!(file.folds().len(), 2);
    let heads = file.references(TEXT.find('F').unwrap()).into_iter().filter(|found| found.1);
    assert_eq!(heads.count(), 2);
}

#[test]
fn a_counterexample_is_a_path_with_its_calls() {
    expect_test::expect![[r#"
        the automaton rejects the path ac: `p` has no transition for `c`

        S            S -> F (_fun x -> a x) c.
        F S._fun c   F f x -> f x.
        S._fun c     _fun x -> a x
        a            on to its child
        c            the path ends
    "#]]
    .assert_eq(&open(TEXT).snapshot().counterexample(0).unwrap());
}

#[test]
fn an_edit_to_the_automaton_alone_changes_its_verdict() {
    let states = |file: Snapshot| {
        file.settle(None);
        file.assertions().into_iter().map(|assertion| assertion.state).collect::<Vec<_>>()
    };
    let mut document = open(TEXT);
    assert_eq!(states(document.snapshot()), [State::Violated, State::Holds]);
    document.set_text(&TEXT.replace("q other", "p c"));
    assert_eq!(states(document.snapshot()), [State::Holds, State::Holds]);
}
