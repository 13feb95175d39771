//! `parikh hull`, `words`, `grammar`, `graph` and `convert`.

pub(super) mod solutions;

use std::io::{self, Write};
use std::path::Path;

use parikh_analysis::{Snapshot, Status, WordsReport};
use parikh_syntax::Topic;
use serde_json::json;

use super::job::Job;
use super::job::letters::Counted;
use super::json::{Counts, witness};
use super::{Options, Outcome, refuse, terminal};

pub(super) fn hull(
    counted: &Counted,
    degree: usize,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let empty = json!({ "base": null, "directions": [], "relations": [], "witnesses": [] });
    counted.run(empty, options, out, |job, out| {
        let hull = job.work(|snapshot| snapshot.hull(None));
        let polynomials = job.work(|snapshot| snapshot.with_degree(degree).polynomials(None));
        if !options.json {
            return job.print(polynomials.status.into(), out, move |_| {
                let parts = [hull.text(), polynomials.text()];
                parts.into_iter().filter(|part| !part.is_empty()).map(|part| part + "\n").collect()
            });
        }
        let topic = job.snapshot.topic();
        let mut stream = job.stream(out)?;
        stream.field("base", &hull.base().as_deref().map(Counts))?;
        stream.list("directions", hull.directions(), |stream, row| stream.value(&Counts(&row)))?;
        let relations = hull.relations().into_iter().chain(polynomials.relations());
        stream.list("relations", relations, |stream, relation| stream.value(&relation))?;
        stream.list("witnesses", polynomials.witnesses(), |stream, sample| {
            stream.value(&witness(&sample, topic))
        })?;
        if topic == Topic::Equations {
            stream.field("checked", &hull.is_checked())?;
        }
        stream.end(polynomials.status, polynomials.reason.clone())
    })
}

pub(super) fn words(
    path: &Path,
    count: usize,
    longest: usize,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    Job::run(path, json!({ "words": [], "others": [] }), options, out, |job, out| {
        let found = job.work(|snapshot| snapshot.words(count, longest));
        let topic = job.snapshot.topic();
        if options.json {
            let mut stream = job.stream(out)?;
            for (key, samples) in [("words", &found.words), ("others", &found.others)] {
                stream
                    .list(key, samples, |stream, sample| stream.value(&witness(sample, topic)))?;
            }
            return stream.end(found.status, found.reason);
        }
        let lines: String = found.words.iter().flat_map(|word| [&word.text, "\n"]).collect();
        terminal::print(out, &lines)?;
        note_missing_words(&found, topic, count, longest);
        Ok(found.status.into())
    })
}

/// Says why a list is shorter than was asked for, if it is.
fn note_missing_words(found: &WordsReport, topic: Topic, count: usize, longest: usize) {
    let noun = if topic == Topic::Grammar { "word" } else { "solution" };
    let others: Vec<&str> = found.others.iter().map(|other| other.brief.as_str()).collect();
    let known = if others.is_empty() {
        String::new()
    } else {
        format!("; also known: {}", others.join("; "))
    };
    let other = if found.words.is_empty() { "" } else { "other " };
    match (found.status, &found.reason) {
        (Status::Empty, _) => terminal::note(&format!("there is no {noun}")),
        (_, Some(reason)) => terminal::note(&format!("the list is partial: {reason}{known}")),
        _ if found.words.len() < count => {
            terminal::note(&format!("no {other}{noun} has at most {longest} letters{known}"))
        }
        _ => {}
    }
}

/// Prints the text that `make` gives for equations. It may come with a reason why it is partial.
fn export(
    path: &Path,
    key: &str,
    options: Options,
    out: &mut dyn Write,
    make: impl FnOnce(&Snapshot) -> Result<(String, Option<String>), String>,
) -> io::Result<Outcome> {
    Job::run(path, json!({ key: null }), options, out, |job, out| {
        if job.snapshot.topic() != Topic::Equations {
            let name = &job.name;
            return Ok(refuse(format!("{name} is a grammar, and `parikh {key}` takes equations")));
        }
        let (text, reason) = match job.work(make) {
            Ok((text, reason)) => (Some(text), reason),
            Err(reason) => (None, Some(reason)),
        };
        let status = if reason.is_some() { Status::Partial } else { Status::Exact };
        if options.json {
            let mut stream = job.stream(out)?;
            stream.field(key, &text)?;
            return stream.end(status, reason);
        }
        terminal::print(out, &text.unwrap_or_default())?;
        if let Some(reason) = &reason {
            terminal::note(&format!("the {key} is not finished: {reason}"));
        }
        Ok(status.into())
    })
}

pub(super) fn grammar(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    export(path, "grammar", options, out, |snapshot| {
        snapshot.grammar_of_solutions().map(|text| (text, None))
    })
}

pub(super) fn graph(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    export(path, "graph", options, out, Snapshot::solution_graph)
}

pub(super) fn convert(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    Job::run(path, json!({ "grammar": null }), options, out, |job, out| {
        if job.snapshot.topic() != Topic::Grammar {
            let name = &job.name;
            return Ok(refuse(format!(
                "{name} holds equations, and `parikh convert` takes a grammar"
            )));
        }
        let text = match job.work(Snapshot::converted) {
            Ok(text) => text,
            Err(reason) => return Ok(refuse(format!("cannot convert {}: {reason}", job.name))),
        };
        if !options.json {
            return terminal::print(out, &text).map(|()| Outcome::Fine);
        }
        let mut stream = job.stream(out)?;
        stream.field("grammar", &text)?;
        stream.end(Status::Exact, None)
    })
}
