//! `--format sarif`: one log in SARIF 2.1.0 for all files.

use std::io::{self, Write};
use std::path::Path;

use clap::{Args, ValueEnum};
use parikh_analysis::SuspectReport;
use parikh_frontends::{Code, Diagnostic, Fix, Severity};
use parikh_syntax::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::cli::input::Source;
use crate::cli::{Outcome, json};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// What the path of a URI cannot hold as it is.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The rule of a file that is not like its model.
pub(super) const DIFFERS: &str = "differs";

#[derive(Args, Clone, Copy)]
pub(crate) struct Output {
    /// How the results are written
    #[arg(long, default_value = "text", conflicts_with = "json")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    /// One log in SARIF 2.1.0, for code review tools
    Sarif,
}

impl Output {
    pub(crate) fn is_sarif(self) -> bool {
        self.format == Format::Sarif
    }
}

/// What is found in some files.
#[derive(Default)]
pub(super) struct Log {
    results: Vec<Value>,
    /// What is said about the run, and is no fault of a file.
    notifications: Vec<Value>,
}

impl Log {
    pub(super) fn append(&mut self, other: Self) {
        self.results.extend(other.results);
        self.notifications.extend(other.notifications);
    }

    /// Says why a file has not been looked at.
    pub(super) fn fail(&mut self, message: &str) {
        self.notifications.push(json!({ "level": "error", "message": { "text": message } }));
    }

    /// Adds a result about a file as a whole.
    pub(super) fn add_file(&mut self, name: &str, rule: &str, severity: Severity, message: &str) {
        let place = json!({ "artifactLocation": artifact(name), "region": { "startLine": 1 } });
        self.results.push(json!({
            "ruleId": rule,
            "level": level(severity),
            "message": { "text": message },
            "locations": [{ "physicalLocation": place }],
        }));
    }

    /// A note on how a file is read is no result, so that nobody has to dismiss it.
    pub(super) fn add(&mut self, source: &Source, diagnostic: &Diagnostic) {
        self.add_with_suspects(source, diagnostic.code.name(), diagnostic, &[]);
    }

    /// The result stands at the likeliest suspect, which is where a change is to be made.
    pub(super) fn add_with_suspects(
        &mut self,
        source: &Source,
        rule: &str,
        diagnostic: &Diagnostic,
        suspects: &[SuspectReport],
    ) {
        let mut lines = vec![diagnostic.message.as_str()];
        lines.extend(diagnostic.notes.iter().map(String::as_str));
        lines.extend(
            suspects
                .first()
                .map(|it| it.message.as_str())
                .filter(|it| !diagnostic.message.contains(it)),
        );
        let own = suspects.first().map_or(diagnostic.span, |suspect| suspect.span);
        let mut result = json!({
            "level": level(diagnostic.severity),
            "message": { "text": lines.join("\n") },
            "locations": [location(source, own)],
        });
        if diagnostic.severity == Severity::Information {
            return self.notifications.push(result);
        }
        result["ruleId"] = rule.into();
        let mut related = Vec::from_iter(suspects.iter().map(|it| (it.span, it.message.as_str())));
        let mut fixes = Vec::from_iter(suspects.iter().flat_map(|suspect| &suspect.repairs));
        if suspects.is_empty() {
            related.extend(diagnostic.related.iter().map(|(span, text)| (*span, text.as_str())));
            fixes.extend(&diagnostic.fixes);
        } else if rule != DIFFERS && source.argument(diagnostic.span.start).is_none() {
            related.push((diagnostic.span, "the assertion"));
        }
        let numbered = related.into_iter().zip(1..).map(|((span, text), id): (_, usize)| {
            let mut location = location(source, span);
            (location["id"], location["message"]) = (id.into(), json!({ "text": text }));
            location
        });
        result["relatedLocations"] = numbered.collect();
        let mut distinct = Vec::new();
        for found in fixes.into_iter().filter_map(|own| fix(source, own)) {
            if !distinct.contains(&found) {
                distinct.push(found);
            }
        }
        result["fixes"] = distinct.into();
        self.results.push(result);
    }

    pub(super) fn print(self, outcome: Outcome, out: &mut dyn Write) -> io::Result<()> {
        let mut ids = Vec::from_iter(self.results.iter().filter_map(|it| it["ruleId"].as_str()));
        ids.sort_unstable();
        ids.dedup();
        let rule = |id: &str| json!({ "id": id, "shortDescription": { "text": description(id) } });
        let driver = json!({
            "name": "parikh",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": ids.into_iter().map(rule).collect::<Value>(),
        });
        let invocation = json!({
            "executionSuccessful": outcome != Outcome::Fault,
            "toolExecutionNotifications": self.notifications,
        });
        let run = json!({
            "tool": { "driver": driver },
            "invocations": [invocation],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": self.results,
        });
        json::print(out, &json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
    }
}

fn description(rule: &str) -> &'static str {
    let described = [
        (DIFFERS, "A grammar has other words than its model"),
        (Code::Violated.name(), "An assertion is violated"),
        (Code::Unknown.name(), "There is no verdict"),
        (Code::Vacuous.name(), "There is no word or no solution"),
        (Code::Unused.name(), "A rule or an index plays no part"),
        (Code::Undefined.name(), "A name means nothing"),
        (Code::Ambiguous.name(), "The text has two readings"),
        (Code::Counter.name(), "A transducer is no function"),
        (Code::Limit.name(), "The input passes a limit"),
    ];
    described.into_iter().find(|it| it.0 == rule).map_or("The input is malformed", |it| it.1)
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "note",
    }
}

/// A relative name stays relative, as the tools that show a repository expect.
fn artifact(name: &str) -> Value {
    let path = name.replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED).to_string();
    let uri = match Path::new(name).is_absolute() {
        true if path.starts_with('/') => format!("file://{escaped}"),
        true => format!("file:///{}", escaped.replacen("%3A", ":", 1)),
        false => escaped,
    };
    json!({ "uri": uri })
}

fn region(source: &Source, span: Span) -> Value {
    let ((line, column), (end_line, end_column)) =
        (source.position(span.start), source.position(span.end));
    json!({ "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column })
}

/// An `--assert` stands in no file, and gets the first line of the one that it is about.
fn location(source: &Source, span: Span) -> Value {
    let is_in_file = [span.start, span.end].iter().all(|&at| source.argument(at).is_none());
    let region = if is_in_file { region(source, span) } else { json!({ "startLine": 1 }) };
    let artifact = artifact(source.file_at(span.start));
    json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } })
}

/// `None` unless it changes just one file.
fn fix(source: &Source, fix: &Fix) -> Option<Value> {
    let (file, mut replacements) = (source.file_at(fix.edits.first()?.span.start), Vec::new());
    for edit in &fix.edits {
        let edit = source.placed(edit)?;
        if source.argument(edit.span.end).is_some() || source.file_at(edit.span.end) != file {
            return None;
        }
        let (gone, come) = (region(source, edit.span), json!({ "text": edit.text }));
        replacements.push(json!({ "deletedRegion": gone, "insertedContent": come }));
    }
    let change = json!({ "artifactLocation": artifact(file), "replacements": replacements });
    Some(json!({ "description": { "text": fix.title }, "artifactChanges": [change] }))
}
