//! Every kind of hover. A `$` in a case marks where one is asked for.

use std::time::Duration;

use expect_test::expect;
use parikh_analysis::{Document, Limits, Snapshot};
use parikh_frontends::{Context, Notation};
use parikh_syntax::{Span, Topic};

use crate::case::{self, Annotation, Case, ample, range};

/// The hover once the work that it starts has ended.
fn final_hover(snapshot: &Snapshot, offset: usize) -> String {
    loop {
        let Some((span, markup)) = snapshot.hover(offset) else { return "no hover".into() };
        let markdown = markup.markdown();
        if snapshot.has_faults() || !markdown.contains("Still working") {
            return format!("about {}\n{markdown}", range(snapshot.text(), span));
        }
        std::thread::yield_now();
    }
}

fn hovers(case: &Case, limits: Limits) -> Vec<Annotation> {
    let document = case.open(&case.text.replace('$', ""), limits);
    let snapshot = document.snapshot();
    snapshot.settle(None);
    snapshot.hull(None);
    snapshot.closure(None);
    let mut annotations = Vec::new();
    for (earlier, (at, _)) in case.text.match_indices('$').enumerate() {
        let message = final_hover(&snapshot, at - earlier);
        annotations.push(Annotation { span: Span::new(at, at + 1), message });
    }
    annotations
}

#[test]
fn finished() {
    case::check("hovers", |case| hovers(case, ample()));
}

#[test]
fn schemes() {
    case::check("scheme_hovers", |case| hovers(case, ample()));
}

#[test]
fn out_of_time() {
    let limits = Limits { timeout: Duration::ZERO, ..Limits::default() };
    case::check("hovers_out_of_time", |case| hovers(case, limits));
}

#[test]
fn an_assertion_recalls_its_state_while_the_file_has_errors() {
    let mut document = Document::new(
        Context::default(),
        Notation::own(Topic::Grammar),
        "assert |w| = 1\nS -> a",
        ample(),
        || {},
    );
    document.snapshot().settle(None);
    document.set_text("assert |w| = 1\nS -> a T");
    expect![[r#"
        about 1:1-1:15
        **Not checked.** It is not checked while the file has errors. Its state before the last edit: holds.

        Nothing is computed while the file has errors."#]]
    .assert_eq(&final_hover(&document.snapshot(), 0));
}
