//! The parts that the JSON of several commands shares.

use std::io::{self, Write};

use parikh_analysis::{Diagnostic, Int, Sample, Topic};
use serde_json::{Map, Value, json};

use super::input::Source;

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

pub(super) fn diagnostics(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let object = |diagnostic: &Diagnostic| {
        let (line, column) = source.position(diagnostic.span.start);
        let place = |(span, message): &(parikh_analysis::Span, String)| {
            let (line, column) = source.position(span.start);
            json!({ "line": line, "column": column, "message": message })
        };
        json!({
            "severity": diagnostic.severity.name(),
            "code": diagnostic.code.name(),
            "line": line,
            "column": column,
            "message": diagnostic.message,
            "notes": diagnostic.notes,
            "related": diagnostic.related.iter().map(place).collect::<Value>(),
        })
    };
    diagnostics.iter().map(object).collect()
}
