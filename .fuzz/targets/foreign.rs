#![no_main]

use parikh_analysis::{Document, Limits, Notation};

// Reads a text as each of the other tools' formats, and converts it if it has no error.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let open = |id: &str, text: &str| {
        let notation = Notation::of_language_id(id).unwrap();
        Document::with_notation(notation, text, Limits::default(), || {}).snapshot()
    };
    for id in ["bnf", "yacc", "antlr", "tree-sitter-grammar"] {
        let file = open(id, text);
        let spans = file.diagnostics().into_iter().map(|found| found.span);
        for span in spans.chain(file.symbols().map(|symbol| symbol.0)) {
            assert!(text.get(span.start..span.end).is_some());
        }
        if !file.has_faults()
            && let Ok(converted) = file.converted()
        {
            assert!(!open("ixg", &converted).has_faults(), "{converted}");
        }
    }
});
