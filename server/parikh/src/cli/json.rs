//! The parts that the JSON of several commands shares.

use std::io::{self, Write};

use parikh_analysis::{AssertionReport, Sample, SuspectReport, Vocabulary};
use parikh_core::Int;
use parikh_frontends::{Diagnostic, Edit, Fix};
use parikh_syntax::{Span, Topic};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::input::{Place, Source};

pub(super) fn print(out: &mut dyn Write, object: &Value) -> io::Result<()> {
    let text = format!("{object}\n");
    let _phase = tracing::info_span!("printing", bytes = text.len()).entered();
    out.write_all(text.as_bytes())
}

/// A string, because counts outgrow what JSON readers take for numbers.
struct Count<'a>(&'a Int);

impl Serialize for Count<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Nearly all entries of a long vector are 0, and formatting is slow.
        if self.0.is_zero() {
            serializer.serialize_str("0")
        } else {
            serializer.collect_str(self.0)
        }
    }
}

pub(super) struct Counts<'a>(pub(super) &'a [Int]);

impl Serialize for Counts<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Count))
    }
}

/// The letters of each variable.
struct Solution<'a>(&'a [(String, Vec<String>)]);

impl Serialize for Solution<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, letters)| (name, letters)))
    }
}

pub(super) struct Witness<'a> {
    sample: &'a Sample,
    topic: Topic,
}

impl Serialize for Witness<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("counts", &Counts(&self.sample.counts))?;
        map.serialize_entry("text", &self.sample.text)?;
        match (&self.sample.values, self.topic) {
            (Some(values), Topic::Grammar) => map.serialize_entry("word", &values[0].1)?,
            (Some(values), Topic::Equations) => {
                map.serialize_entry("solution", &Solution(values))?
            }
            _ => {}
        }
        map.end()
    }
}

pub(super) fn witness(sample: &Sample, topic: Topic) -> Witness<'_> {
    Witness { sample, topic }
}

/// The text of an assertion, and its line. One from `--assert` has no line, but a number.
pub(super) fn assertion(source: &Source, assertion: &AssertionReport) -> Value {
    let text = &assertion.text;
    match source.place(assertion.span.start) {
        Place::File { line, .. } if let Some(file) = source.claims_file(assertion.span.start) => {
            json!({ "text": text, "line": line, "claims": file })
        }
        Place::File { line, .. } => json!({ "text": text, "line": line }),
        Place::Argument { number, .. } => json!({ "text": text, "line": null, "argument": number }),
    }
}

/// Fills in the `line` and `column` of an object.
fn placed(mut object: Value, source: &Source, span: Span) -> Value {
    match source.place(span.start) {
        Place::File { line, column } => {
            if let Some(file) = source.claims_file(span.start) {
                object["claims"] = file.into();
            }
            object["line"] = line.into();
            object["column"] = column.into();
        }
        Place::Argument { number, column } => {
            object["argument"] = number.into();
            object["column"] = column.into();
        }
    }
    object
}

/// `None` if it reaches from the file into an `--assert`, or from one into the next.
fn fix(source: &Source, fix: &Fix) -> Option<Value> {
    let edits: Option<Vec<Value>> = fix.edits.iter().map(|one| edit(source, one)).collect();
    Some(json!({ "title": fix.title, "edits": edits? }))
}

fn edit(source: &Source, edit: &Edit) -> Option<Value> {
    let edit = source.placed(edit)?;
    let (line, column) = match source.place(edit.span.end) {
        Place::File { line, column } => (Some(line), column),
        Place::Argument { column, .. } => (None, column),
    };
    let object = json!({
        "line": null,
        "column": null,
        "end_line": line,
        "end_column": column,
        "text": edit.text,
    });
    Some(placed(object, source, edit.span))
}

pub(super) fn suspects(source: &Source, suspects: &[SuspectReport]) -> Value {
    let object = |suspect: &SuspectReport| {
        let object = json!({
            "line": null,
            "column": null,
            "rule": suspect.rule,
            "message": suspect.message,
            "repairs": suspect.repairs.iter().filter_map(|own| fix(source, own)).collect::<Value>(),
        });
        placed(object, source, suspect.span)
    };
    suspects.iter().map(object).collect()
}

pub(super) fn vocabulary(vocabulary: Vocabulary) -> Value {
    match vocabulary {
        Vocabulary::Grammar { start, terminals } => {
            json!({ "start": start, "terminals": terminals })
        }
        Vocabulary::Equations { variables, letters } => {
            json!({ "variables": variables, "letters": letters })
        }
    }
}

pub(super) fn diagnostics(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let object = |diagnostic: &Diagnostic| {
        let place = |(span, message): &(Span, String)| {
            placed(json!({ "line": null, "column": null, "message": message }), source, *span)
        };
        let object = json!({
            "severity": diagnostic.severity.name(),
            "code": diagnostic.code.name(),
            "line": null,
            "column": null,
            "message": diagnostic.message,
            "notes": diagnostic.notes,
            "related": diagnostic.related.iter().chain(&diagnostic.used).map(place).collect::<Value>(),
            "fixes": diagnostic.fixes.iter().filter_map(|own| fix(source, own)).collect::<Value>(),
        });
        placed(object, source, diagnostic.span)
    };
    diagnostics.iter().map(object).collect()
}
