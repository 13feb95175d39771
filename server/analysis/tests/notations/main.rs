//! The notations: EBNF, LaTeX, doubtful text, and other tools' files.

mod antlr;
mod definition;
mod doubts;
mod foreign;
mod formats;
mod misreading;
mod table;
mod words_in_claims;

use std::collections::BTreeSet;
use std::time::Duration;

use parikh_analysis::{Document, Limits, Snapshot, State, Status};
use parikh_frontends::{Context, Notation};

/// `id` is a language id.
fn open(id: &str, text: &str) -> Document {
    let limits = Limits { timeout: Duration::from_secs(600), ..Limits::default() };
    Document::new(Context::default(), Notation::of_language_id(id).unwrap(), text, limits, || {})
}

/// All words of at most so many letters, with spaces between the letters.
fn words(file: &Snapshot, longest: usize) -> BTreeSet<String> {
    assert!(!file.has_faults(), "{}\n{:#?}", file.text(), file.input_diagnostics());
    let found = file.words(10_000, longest);
    assert_ne!(found.status, Status::Partial, "{}", file.text());
    found.words.into_iter().map(|word| word.values.unwrap()[0].1.join(" ")).collect()
}

/// The words as one text, the shortest first.
fn listed(id: &str, text: &str, longest: usize) -> String {
    let mut all = Vec::from_iter(words(&open(id, text).snapshot(), longest));
    all.sort_by_key(|word| word.split_whitespace().count());
    all.join(" | ")
}

/// The verdicts of a file without errors.
fn states(id: &str, text: &str) -> Vec<State> {
    let document = open(id, text);
    assert!(!document.snapshot().has_faults(), "{:?}", document.snapshot().input_diagnostics());
    document.snapshot().settle(None);
    document.snapshot().assertions().iter().map(|assertion| assertion.state).collect()
}

/// The text under each error that asks which reading is meant.
fn doubted(id: &str, text: &str) -> Vec<String> {
    let file = open(id, text).snapshot();
    let faults = file.input_diagnostics().iter().filter(|found| found.is_fault());
    assert!(faults.clone().all(|it| it.is_doubt()), "{text}\n{:#?}", file.input_diagnostics());
    faults.map(|found| found.span.of(text).into()).collect()
}

/// Asserts that converting a file keeps its short words, its coordinates and its verdicts.
fn assert_round_trip(file: &Snapshot, longest: usize) {
    let converted = file.converted().unwrap();
    let document = open("ixg", &converted);
    let again = document.snapshot();
    assert_eq!(words(&again, longest), words(file, longest), "{converted}");
    assert_eq!(again.coordinates(), file.coordinates(), "{converted}");
    assert_eq!(again.input_diagnostics(), [], "{converted}");
    let states = |file: &Snapshot| {
        file.settle(None);
        file.assertions().iter().map(|assertion| assertion.state).collect::<Vec<_>>()
    };
    assert_eq!(states(&again), states(file), "{converted}");
}
