#![no_main]

use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Notation};
use parikh_syntax::Span;

// Reads, types, specialises and translates a text, and asks for what needs no saturation.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let notation = Notation::of_language_id("hrs").unwrap();
    let file = Document::new(Context::default(), notation, text, Limits::default(), || {}).snapshot();
    let spans = file.diagnostics().into_iter().map(|found| found.span);
    let spans = spans.chain(file.symbols().map(|symbol| symbol.0));
    for span in spans.chain(file.outline().into_iter().map(|entry| entry.span)) {
        assert!(text.get(span.start..span.end).is_some());
    }
    let middle = text.floor_char_boundary(text.len() / 2);
    let _ = (file.folds(), file.hints(), file.actions(Span::at(middle)), file.converted());
    let _ = file.rename(middle, "new");
});
