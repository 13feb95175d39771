//! Claims about a whole language, from their text to their messages.

mod claims;
mod sets;

use parikh_analysis::{Document, Limits, Snapshot};
use parikh_frontends::{Context, Notation};

/// `id` is a language id.
fn opened(id: &str, text: &str, context: Context) -> (Document, Snapshot) {
    let (notation, limits) = (Notation::of_language_id(id).unwrap(), Limits::of_steps(100_000_000));
    let document = Document::new(context, notation, text, limits, || {});
    let file = document.snapshot();
    file.settle(None);
    (document, file)
}
