use std::sync::Arc;

use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Notation};

/// Reads a text in another tool's format, and converts it if it has no error. What follows a form
/// feed is each file that the text names.
pub fn exercise(text: &str, id: &str) {
    let (text, neighbour) = text.split_once('\u{c}').map_or((text, None), |(own, other)| (own, Some(other.to_string())));
    let context = Context { neighbours: Some(Arc::new(move |_| neighbour.clone())), ..Context::default() };
    let open = |id: &str, text: &str| {
        let notation = Notation::of_language_id(id).unwrap();
        Document::new(context.clone(), notation, text, Limits::default(), || {}).snapshot()
    };
    let file = open(id, text);
    let mut spans = Vec::from_iter(file.symbols().map(|symbol| symbol.0));
    for found in file.diagnostics() {
        spans.push(found.span);
        spans.extend(found.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span));
    }
    assert!(spans.iter().all(|span| text.get(span.start..span.end).is_some()));
    if let Ok(converted) = file.converted() {
        assert!(!open("ixg", &converted).has_faults(), "{converted}");
    }
}
