use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Edit, Notation};
use parikh_syntax::{Span, Topic};

/// Parses, lowers and formats a text, and asks for the features that need no saturation.
pub fn exercise(text: &str, kind: Topic) {
    let parsed = parikh_syntax::parse(text, kind);
    assert_eq!(parsed.tree.to_string(), text);
    let cut = |third: usize| text.floor_char_boundary(text.len() / 3 * third);
    let shorter = [&text[..cut(1)], &text[cut(2)..]].concat();
    assert_eq!(parikh_syntax::reparse(&parikh_syntax::parse(&shorter, kind), &shorter, text, kind), parsed);
    let open = |text: &str| Document::new(Context::default(), Notation::own(kind), text, Limits::default(), || {}).snapshot();
    let (file, middle) = (open(text), text.floor_char_boundary(text.len() / 2));
    let spans = file.diagnostics().into_iter().map(|found| found.span).chain(file.symbols().map(|symbol| symbol.0));
    assert!(spans.chain([file.completions(middle).0]).all(|span| text.get(span.start..span.end).is_some()));
    for fix in file.input_diagnostics().iter().flat_map(|found| &found.fixes) {
        assert_ne!(Edit::apply(&fix.edits, text), text, "{fix:?}");
    }
    let _ = (file.outline(), file.folds(), file.hints(), file.actions(Span::at(middle)), file.rename(middle, "New"));
    let formatted = file.formatted();
    let again = open(&formatted);
    assert_eq!((again.formatted(), again.has_faults()), (formatted, file.has_faults()));
    assert_eq!(again.coordinates(), file.coordinates());
}
