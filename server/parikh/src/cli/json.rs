//! The parts that the JSON of several commands shares.

use std::io::{self, Write};

use parikh_analysis::{AssertionReport, Diagnostic, Int, Sample, Span, Topic};
use serde_json::{Map, Value, json};

use super::input::{Place, Source};

pub(super) fn print(out: &mut dyn Write, object: &Value) -> io::Result<()> {
    writeln!(out, "{object}")
}

/// Counts are strings, because they outgrow what JSON readers take for numbers.
pub(super) fn vector(vector: &[Int]) -> Value {
    vector.iter().map(Int::to_string).collect()
}

pub(super) fn vectors(vectors: &[Vec<Int>]) -> Value {
    vectors.iter().map(|entries| vector(entries)).collect()
}

pub(super) fn witness(sample: &Sample, topic: Topic) -> Value {
    let mut witness = json!({ "counts": vector(&sample.counts), "text": sample.text });
    match (&sample.values, topic) {
        (Some(values), Topic::Grammar) => witness["word"] = json!(values[0].1),
        (Some(values), Topic::Equations) => {
            witness["solution"] = values
                .iter()
                .map(|(name, letters)| (name.clone(), json!(letters)))
                .collect::<Map<_, _>>()
                .into();
        }
        _ => {}
    }
    witness
}

/// The text of an assertion, and its line. One from `--assert` has no line, but a number.
pub(super) fn assertion(source: &Source, assertion: &AssertionReport) -> Value {
    let text = &assertion.text;
    match source.place(assertion.span.start) {
        Place::File { line, .. } => json!({ "text": text, "line": line }),
        Place::Argument { number, .. } => json!({ "text": text, "line": null, "argument": number }),
    }
}

/// Fills in the `line` and `column` of an object.
fn placed(mut object: Value, source: &Source, span: Span) -> Value {
    match source.place(span.start) {
        Place::File { line, column } => {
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
            "related": diagnostic.related.iter().map(place).collect::<Value>(),
        });
        placed(object, source, diagnostic.span)
    };
    diagnostics.iter().map(object).collect()
}
