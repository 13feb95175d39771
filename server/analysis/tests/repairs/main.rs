//! Suspects, repairs and explanations, held against the definitions.

mod explanations;
mod notations;
mod planted;
mod programs;

use parikh_analysis::{Document, Limits, Snapshot, State};
use parikh_frontends::{Code, Context, Edit, Fix, Notation};

/// A file whose diagnostics are final. `id` is a language id.
fn settled(id: &str, text: &str) -> (Document, Snapshot) {
    let (notation, limits) = (Notation::of_language_id(id).unwrap(), Limits::of_steps(200_000_000));
    let document = Document::new(Context::default(), notation, text, limits, || {});
    let file = document.snapshot();
    assert!(!file.has_faults(), "{text}\n{:#?}", file.input_diagnostics());
    file.settle(None);
    (document, file)
}

fn states(file: &Snapshot) -> Vec<State> {
    file.assertions().iter().map(|assertion| assertion.state).collect()
}

fn unused_rules(file: &Snapshot) -> usize {
    let is_about_a_rule = |message: &str| message.starts_with("no finished derivation");
    let diagnostics = file.diagnostics();
    diagnostics.iter().filter(|it| it.code == Code::Unused && is_about_a_rule(&it.message)).count()
}

/// Applies a repair of assertion number `at`, asserts all that a repair promises, and gives the text.
fn applied(id: &str, file: &Snapshot, at: usize, repair: &Fix) -> String {
    let text = Edit::apply(&repair.edits, file.text());
    let (_document, mended) = settled(id, &text);
    let context = format!("{}\n{}\n{text}", file.text(), repair.title);
    assert_eq!(states(&mended).len(), states(file).len(), "{context}");
    for (other, (before, after)) in states(file).into_iter().zip(states(&mended)).enumerate() {
        assert!(after == State::Holds || other != at && before != State::Holds, "{context}");
    }
    assert!(unused_rules(&mended) <= unused_rules(file), "{context}");
    text
}
