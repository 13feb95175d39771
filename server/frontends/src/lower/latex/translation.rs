//! A plain text that stands for another one, and the way back to the places of that.

use parikh_syntax::{Span, has_arrow};

use crate::model::Lowered;
use crate::{Diagnostic, Edit, Fix};

/// A part of the plain text, and the part of the original that it comes from.
struct Segment {
    plain: Span,
    original: Span,
    is_copy: bool,
}

#[derive(Default)]
pub(crate) struct Translation {
    pub(crate) text: String,
    /// They cover the plain text, in order.
    segments: Vec<Segment>,
    /// What could not be translated, at its place in the original.
    pub(super) mistakes: Vec<Diagnostic>,
}

fn open_braces(text: &str) -> i64 {
    text.bytes().map(|byte| i64::from(byte == b'{') - i64::from(byte == b'}')).sum()
}

impl Translation {
    pub(super) fn push(&mut self, original: Span, text: &str, is_copy: bool) {
        let plain = Span::new(self.text.len(), self.text.len() + text.len());
        self.text += text;
        match self.segments.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if is_copy && last.is_copy && last.original.end == original.start => {
                last.plain.end = plain.end;
                last.original.end = original.end;
            }
            _ => self.segments.push(Segment { plain, original, is_copy }),
        }
    }

    /// The text without the spaces and blank lines that the translation has left.
    pub(crate) fn tidy(&self) -> String {
        let lines = self.text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        lines.map(|line| format!("{line}\n")).collect()
    }

    /// The segment with this byte, or else the last one.
    fn segment(&self, offset: usize) -> &Segment {
        &self.segments[self.segments.partition_point(|it| it.plain.start <= offset) - 1]
    }

    fn original(&self, span: Span) -> Span {
        let first = self.segment(span.start);
        let start = match first.is_copy {
            true => first.original.start + span.start - first.plain.start,
            false => first.original.start,
        };
        if span.start == span.end {
            return Span::at(start);
        }
        let last = self.segment(span.end - 1);
        let unused = if last.is_copy { last.plain.end - span.end } else { 0 };
        Span::new(start, last.original.end - unused)
    }

    pub(crate) fn restore_diagnostics(&self, original: &str, diagnostics: &mut Vec<Diagnostic>) {
        if !self.mistakes.is_empty() {
            // Any others may only follow from these.
            return diagnostics.clone_from(&self.mistakes);
        }
        for diagnostic in diagnostics {
            diagnostic.span = self.original(diagnostic.span);
            for (span, _) in &mut diagnostic.related {
                *span = self.original(*span);
            }
            diagnostic.fixes =
                diagnostic.fixes.iter().filter_map(|fix| self.restored(original, fix)).collect();
        }
    }

    /// The same fix for the original, if it can be made there.
    fn restored(&self, original: &str, fix: &Fix) -> Option<Fix> {
        let (mut edits, mut lost_braces) = (Vec::<Edit>::new(), 0);
        for edit in &fix.edits {
            // A new first line goes before all that opens a formula.
            let is_first_line =
                edit.text.ends_with('\n') && self.text[..edit.span.end].trim().is_empty();
            let span = if is_first_line { Span::at(0) } else { self.original(edit.span) };
            let overlaps = edits.last().is_some_and(|last| span.start < last.span.end);
            // Plain arrows would take the whole file out of LaTeX.
            if overlaps || has_arrow(&edit.text) || self.cuts_a_command(edit.span) {
                return None;
            }
            lost_braces += open_braces(span.of(original)) - open_braces(edit.span.of(&self.text));
            edits.push(Edit::new(span, &edit.text));
        }
        // It must not take just one brace of a command such as `\mathtt{…}`.
        (lost_braces == 0).then(|| Fix::new(&fix.title, edits))
    }

    /// Whether the span has just a part of what stands for one command.
    fn cuts_a_command(&self, span: Span) -> bool {
        let first = self.segment(span.start);
        let last = self.segment(span.end.saturating_sub(1).max(span.start));
        let says_something = |part: &str| !part.trim().is_empty();
        !first.is_copy && says_something(&self.text[first.plain.start..span.start])
            || !last.is_copy
                && span.start < span.end
                && says_something(&self.text[span.end..last.plain.end])
    }

    /// What was lowered from the plain text, with the places of the original and without a tree.
    pub(crate) fn restore(&self, original: &str, mut lowered: Lowered) -> Lowered {
        self.restore_diagnostics(original, &mut lowered.diagnostics);
        let mut spans = vec![&mut lowered.anchor];
        spans.extend(lowered.occurrences.iter_mut().map(|found| &mut found.span));
        spans.extend(lowered.constraints.iter_mut().map(|(span, _)| span));
        spans.extend(
            lowered.equations.iter_mut().chain(lowered.restriction.as_mut().map(|own| &mut own.1)),
        );
        spans.extend(lowered.symbols.iter_mut().map(|(_, span)| span));
        for assertion in &mut lowered.assertions {
            spans.extend([&mut assertion.statement, &mut assertion.span]);
        }
        for rule in &mut lowered.rules {
            spans.extend([&mut rule.head, &mut rule.body, &mut rule.span]);
        }
        for span in spans {
            *span = self.original(*span);
        }
        lowered.occurrences.dedup_by_key(|found| found.span);
        Lowered { tree: None, ..lowered }
    }
}
