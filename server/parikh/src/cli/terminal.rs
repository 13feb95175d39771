//! Output for people: diagnostics in the manner of rustc.

mod mended;

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use parikh_frontends::{Diagnostic, Severity};
use parikh_syntax::Span;
use serde_json::json;

use super::input::Source;
use super::{Options, Outcome, json};
use crate::{inert, stderr};

/// The most notes on how a file is read that come before a result.
const MOST_NOTES: usize = 8;

/// Writes a result that is ready.
pub(super) fn print(out: &mut dyn Write, text: &str) -> io::Result<()> {
    let _phase = tracing::info_span!("printing", bytes = text.len()).entered();
    out.write_all(text.as_bytes())
}

/// Writes a line on standard error.
pub(super) fn note(message: &str) {
    stderr::write(&(inert::line(message) + "\n"));
}

/// Writes diagnostics on standard error.
pub(super) fn note_faults(source: &Source, faults: &[Diagnostic]) {
    for fault in faults {
        stderr::write(&diagnostic(source, fault));
    }
}

/// Says on standard error how a file is read, with a line for each note.
pub(super) fn note_reading(source: &Source, notes: &[Diagnostic]) {
    for found in notes.iter().take(MOST_NOTES) {
        note(&format!("note: {}: {}", source.label(found.span.start), found.message));
    }
    if notes.len() > MOST_NOTES {
        note(&format!("note: `parikh check` shows {} more", notes.len() - MOST_NOTES));
    }
}

/// A message without a place, with its line end.
pub(super) fn titled(level: Level<'_>, message: &str) -> String {
    let title = level.primary_title(inert::line(message));
    Renderer::styled().render(&[Group::with_title(title)]) + "\n"
}

/// Writes an error on standard error.
pub(super) fn error(message: &str) {
    stderr::write(&titled(Level::ERROR, message));
}

/// Writes a warning on standard error.
pub(super) fn warn(message: &str) {
    stderr::write(&titled(Level::WARNING, message));
}

/// The renderer gets just the lines that it shows, since it reads all that it is given.
fn snippet(source: &Source, span: Span, kind: AnnotationKind) -> Snippet<'_, Annotation<'_>> {
    if let Some((number, claim)) = source.argument(span.start) {
        let inside = |offset: usize| offset.clamp(claim.start, claim.end) - claim.start;
        return Snippet::source(claim.of(&source.text))
            .path(source.origin(span.start))
            .line_start(number)
            .annotation(kind.span(inside(span.start)..inside(span.end)));
    }
    let lines = source.lines_around(span);
    let text = lines.of(&source.text);
    // It does not know a lone CR as a line end. The offsets stay the same.
    let text = if text.contains('\n') { text.into() } else { text.replace('\r', "\n") };
    let annotation = kind.span(span.start - lines.start..span.end - lines.start);
    Snippet::source(text)
        .path(source.origin(span.start))
        .line_start(source.position(span.start).0)
        .annotation(annotation)
}

pub(super) fn diagnostic(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::NOTE,
    };
    let title = level.primary_title(inert::lines(&diagnostic.message)).id(diagnostic.code.name());
    let mut group =
        Group::with_title(title).element(snippet(source, diagnostic.span, AnnotationKind::Primary));
    // A word can use dozens of rules, which are too many to print.
    if diagnostic.related.is_empty() && !diagnostic.used.is_empty() {
        let lines = diagnostic.used.iter().map(|(span, _)| source.position(span.start).0).collect();
        group = group
            .element(Level::NOTE.message(format!("the word uses rules on {}", line_ranges(lines))));
    }
    group =
        group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(inert::lines(note))));
    let fixes = diagnostic.fixes.iter().map(|fix| mended::help(source, fix));
    let related = diagnostic.related.iter().map(|(span, message)| {
        Group::with_title(Level::NOTE.secondary_title(inert::lines(message))).element(snippet(
            source,
            *span,
            AnnotationKind::Context,
        ))
    });
    let groups: Vec<Group> = std::iter::once(group).chain(related).chain(fixes).collect();
    // In an excerpt, the renderer replaces only the control characters of ASCII.
    let is_left = |character: char| !character.is_ascii() && inert::steers(character);
    Renderer::styled().render(&groups).replace(is_left, "\u{fffd}") + "\n\n"
}

/// "lines 3–6, 9".
fn line_ranges(mut lines: Vec<usize>) -> String {
    lines.sort_unstable();
    lines.dedup();
    let range = |run: &[usize]| {
        if let [first, .., last] = run { format!("{first}–{last}") } else { run[0].to_string() }
    };
    let ranges: Vec<String> = lines.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    format!("line{} {}", if lines.len() == 1 { "" } else { "s" }, ranges.join(", "))
}

/// Reports why a command cannot run on a file.
pub(super) fn faults(
    source: &Source,
    faults: &[Diagnostic],
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    if options.json {
        let faults = json::diagnostics(source, faults);
        json::print(
            out,
            &json!({ "file": source.name, "status": "error", "diagnostics": faults }),
        )?;
    } else {
        note_faults(source, faults);
    }
    Ok(Outcome::Fault)
}
