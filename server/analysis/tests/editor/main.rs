//! The language and the editor features, through the public interface.

mod claims;
mod features;
mod language;
mod plot;
mod properties;
mod schemes;

use std::time::Duration;

use parikh_analysis::{Document, Limits, Snapshot};
use parikh_frontends::{Context, Notation};
use parikh_syntax::Topic;

/// Runs `test` on a text whose diagnostics are final.
fn with<T>(text: &str, test: impl FnOnce(&Snapshot) -> T) -> T {
    let limits = Limits { timeout: Duration::from_secs(600), ..Limits::default() };
    let kind = if text.starts_with("//weq") { Topic::Equations } else { Topic::of_text(text) };
    let document = Document::new(Context::default(), Notation::own(kind), text, limits, || {});
    document.snapshot().settle(None);
    test(&document.snapshot())
}

/// The text without its `$`, and the offset of that.
fn cursor(text: &str) -> (String, usize) {
    (text.replacen('$', "", 1), text.find('$').expect("the text marks a cursor"))
}
