//! Every diagnostic, with its notes, related places and fixes.

use std::time::Duration;

use expect_test::expect;
use parikh_analysis::{Document, Limits, smt};
use parikh_frontends::{Code, Context, Diagnostic, Notation};
use parikh_syntax::Topic;

use crate::case::{self, Annotation, Case, ample, range};

fn describe(text: &str, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, message, .. } = diagnostic;
    let code = diagnostic.code;
    let mut lines = vec![format!("{}[{}]: {message}", severity.name(), code.name())];
    for note in &diagnostic.notes {
        lines.push(format!("  note: {note}"));
    }
    for (span, message) in diagnostic.related.iter().chain(&diagnostic.used) {
        lines.push(format!("  see {}: {message}", range(text, *span)));
    }
    for fix in &diagnostic.fixes {
        let edit = fix.as_one_edit(text).expect("a fix changes something");
        let place = range(text, edit.span);
        lines.push(format!("  fix: {} ({place} becomes {:?})", fix.title, edit.text));
    }
    lines.join("\n")
}

fn diagnostics(case: &Case, limits: Limits) -> Vec<Diagnostic> {
    if case.kind() == "smt2" {
        return Vec::from_iter(smt::equations(&case.text, limits).err().map(|fault| *fault));
    }
    let document = case.open(&case.text, limits);
    let snapshot = document.snapshot();
    snapshot.settle(None);
    // Some warnings come only with the finished hull.
    snapshot.hull(None);
    snapshot.diagnostics()
}

fn check(name: &str, limits: Limits) {
    case::check(name, |case| {
        let annotate = |found: &Diagnostic| Annotation {
            span: found.span,
            message: describe(&case.text, found),
        };
        diagnostics(case, limits).iter().map(annotate).collect()
    });
}

fn no_time() -> Limits {
    Limits { timeout: Duration::ZERO, ..Limits::default() }
}

#[test]
fn parser() {
    check("parser", ample());
}

#[test]
fn lowering() {
    check("lowering", ample());
}

#[test]
fn limits() {
    check("limits", ample());
}

#[test]
fn warnings() {
    check("warnings", ample());
}

#[test]
fn verdicts() {
    check("verdicts", ample());
}

#[test]
fn claims() {
    check("claims", ample());
}

#[test]
fn notations() {
    check("notations", ample());
}

#[test]
fn systems() {
    check("systems", ample());
}

#[test]
fn schemes() {
    check("schemes", ample());
}

#[test]
fn out_of_time() {
    check("out_of_time", no_time());
}

#[test]
fn smtlib() {
    check("smtlib", ample());
}

const EDITED: &str = "S -> a a\nassert |w| = 0";

/// The diagnostics just after an edit, before any work on it has started.
fn after_an_edit() -> Vec<Diagnostic> {
    let mut document = Document::new(
        Context::default(),
        Notation::own(Topic::Grammar),
        "S -> a\nassert |w| = 0",
        ample(),
        || {},
    );
    document.snapshot().settle(None);
    document.set_text(EDITED);
    document.snapshot().diagnostics()
}

#[test]
fn a_violation_is_stale_after_an_edit() {
    let messages: Vec<String> =
        after_an_edit().iter().map(|found| describe(EDITED, found)).collect();
    expect![
        "information[stale]: rechecking; before the last edit, L violates |w| = 0: a has |w| = 1"
    ]
    .assert_eq(&messages.join("\n"));
}

#[test]
fn every_code_occurs() {
    let mut found = after_an_edit();
    for name in ["parser", "lowering", "warnings", "verdicts", "notations"] {
        found.extend(case::read(name).iter().flat_map(|case| diagnostics(case, ample())));
    }
    found.extend(case::read("out_of_time").iter().flat_map(|case| diagnostics(case, no_time())));
    let mut occurs = [false; 11];
    for diagnostic in found {
        // The match is exhaustive, so no code can be forgotten.
        let place = match diagnostic.code {
            Code::Violated => 0,
            Code::Unknown => 1,
            Code::Vacuous => 2,
            Code::Unused => 3,
            Code::Syntax => 4,
            Code::Undefined => 5,
            Code::Ambiguous => 6,
            Code::Counter => 7,
            Code::Limit => 8,
            Code::Stale => 9,
            Code::Ignored => 10,
            Code::Suspect => unreachable!("only an editor asks for these"),
        };
        occurs[place] = true;
    }
    assert_eq!(occurs, [true; 11]);
}
