//! The commands that print something about one file: `hull`, `slice`, `words`, `grammar` and `graph`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use parikh_analysis::{Sample, Snapshot, Status, Topic, smt};
use serde_json::{Value, json};

use super::files::is_same_file;
use super::input::{Source, limits};
use super::terminal::{self, with_progress};
use super::{Options, Outcome, json, refuse};

/// Opens a file and runs `command` on it, unless the input is at fault.
fn on_file(
    path: &Path,
    options: Options,
    out: &mut dyn Write,
    command: impl FnOnce(&str, &Snapshot, &mut dyn Write) -> io::Result<Outcome>,
) -> io::Result<Outcome> {
    let source = match Source::read(path) {
        Ok(source) => source,
        Err(message) => return Ok(refuse(message)),
    };
    let run = |name: &str, snapshot: &Snapshot, out: &mut dyn Write| {
        let mut output = Vec::new();
        let outcome =
            with_progress(format!("working on {name}"), || command(name, snapshot, &mut output))?;
        out.write_all(&output).map(|()| outcome)
    };
    if source.is_smtlib() && source.fault.is_none() {
        return match smt::equations(&source.text, limits(options)) {
            Ok(snapshot) => run(&source.name, &snapshot, out),
            Err(fault) => terminal::faults(&source, &[*fault], options, out),
        };
    }
    let input = source.open(options);
    match input.snapshot.has_faults() {
        true => terminal::faults(&input.source, &input.diagnostics(), options, out),
        false => run(&input.source.name, &input.snapshot, out),
    }
}

fn outcome(status: Status) -> Outcome {
    if status == Status::Partial { Outcome::Unknown } else { Outcome::Fine }
}

/// The keys that the objects of these commands start with, and then `rest`.
fn object(
    name: &str,
    snapshot: &Snapshot,
    status: Status,
    reason: &Option<String>,
    rest: Value,
) -> Value {
    let mut object =
        json!({ "file": name, "status": status.name(), "coordinates": snapshot.coordinates() });
    reason.iter().for_each(|reason| object["reason"] = json!(reason));
    if let Value::Object(rest) = rest {
        rest.into_iter().for_each(|(key, value)| object[key] = value);
    }
    object
}

fn witnesses(samples: &[Sample], topic: Topic) -> Value {
    samples.iter().map(|sample| json::witness(sample, topic)).collect()
}

pub(super) fn hull(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    on_file(path, options, out, |name, snapshot, out| {
        // The text shows a few witnesses only, so the others need not be spelled out.
        let hull = snapshot.hull(None, options.json);
        if options.json {
            let rest = json!({
                "base": hull.base.as_deref().map(json::vector),
                "directions": json::vectors(&hull.directions),
                "relations": hull.relations,
                "witnesses": witnesses(&hull.witnesses, snapshot.topic()),
            });
            json::print(out, &object(name, snapshot, hull.status, &hull.reason, rest))?;
        } else {
            writeln!(out, "{}", hull.text)?;
        }
        Ok(outcome(hull.status))
    })
}

#[derive(Args)]
pub(super) struct Slice {
    file: PathBuf,
    /// Print it as a Presburger formula in SMT-LIB
    #[arg(long, conflicts_with = "json")]
    smtlib: bool,
    /// Also plot real words, the closure and the hull into this file; with -, print just the plot
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The two coordinates to plot, such as `a b` or `X_a Y_a`; by default the first two
    #[arg(long, num_args = 2, value_names = ["X", "Y"], requires = "svg")]
    axes: Vec<String>,
}

impl Slice {
    fn axes(&self, coordinates: &[String]) -> Result<[usize; 2], String> {
        let find = |wanted: &String| {
            let bare = |name: &str| name.replace(['|', '"'], "");
            let named = |name: &String| {
                name == wanted
                    || [bare(wanted), format!("w_{}", bare(wanted))].contains(&bare(name))
            };
            coordinates.iter().position(named).ok_or_else(|| {
                format!("`{wanted}` is not a coordinate; there are {}", coordinates.join(", "))
            })
        };
        match &self.axes[..] {
            [x, y] => Ok([find(x)?, find(y)?]),
            _ if coordinates.is_empty() => Err("there is no letter count to plot".into()),
            _ => Ok([0, usize::from(coordinates.len() > 1)]),
        }
    }

    pub(super) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let prints_plot = self.svg.as_deref() == Some(Path::new("-"));
        if prints_plot && (options.json || self.smtlib) {
            return Ok(refuse(
                "`--svg -` takes standard output, so it cannot go with --json or --smtlib",
            ));
        }
        if let Some(svg) = &self.svg
            && !prints_plot
            && is_same_file(&self.file, svg)
        {
            return Ok(refuse(format!("the plot would overwrite its input, {}", svg.display())));
        }
        on_file(&self.file, options, out, |name, snapshot, out| {
            let Some(svg) = &self.svg else { return self.print(name, snapshot, options, out) };
            let axes = match self.axes(&snapshot.coordinates()) {
                Ok(axes) => axes,
                Err(message) => return Ok(refuse(message)),
            };
            // The plot shows what is known, so the closure comes first.
            let outcome = if prints_plot {
                outcome(snapshot.closure(None).status)
            } else {
                self.print(name, snapshot, options, out)?
            };
            let plot = snapshot.plot(axes, Some("white")).unwrap_or_default();
            if prints_plot {
                out.write_all(plot.as_bytes())?;
            } else if let Err(error) = std::fs::write(svg, plot) {
                return Ok(refuse(format!("cannot write {}: {error}", svg.display())));
            }
            Ok(outcome)
        })
    }

    fn print(
        &self,
        name: &str,
        snapshot: &Snapshot,
        options: Options,
        out: &mut dyn Write,
    ) -> io::Result<Outcome> {
        let closure = snapshot.closure(None);
        if options.json {
            let mut components = Vec::new();
            for (base, periods) in &closure.components {
                components
                    .push(json!({ "base": json::vector(base), "periods": json::vectors(periods) }));
            }
            let rest = json!({ "components": components });
            json::print(out, &object(name, snapshot, closure.status, &closure.reason, rest))?;
        } else if self.smtlib {
            write!(out, "{}", closure.to_smtlib(&snapshot.coordinates()))?;
        } else {
            writeln!(out, "{}", closure.text)?;
        }
        Ok(outcome(closure.status))
    }
}

pub(super) fn words(
    path: &Path,
    count: usize,
    longest: usize,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    on_file(path, options, out, |name, snapshot, out| {
        let found = snapshot.words(count, longest);
        if options.json {
            let rest = json!({ "words": witnesses(&found.words, snapshot.topic()), "others": witnesses(&found.others, snapshot.topic()) });
            json::print(out, &object(name, snapshot, found.status, &found.reason, rest))?;
            return Ok(outcome(found.status));
        }
        found.words.iter().try_for_each(|word| writeln!(out, "{}", word.text))?;
        let noun = if snapshot.topic() == Topic::Grammar { "word" } else { "solution" };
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
        Ok(outcome(found.status))
    })
}

/// Prints the text that `make` gives for equations. It may come with a reason why it is partial.
fn export(
    path: &Path,
    key: &str,
    options: Options,
    out: &mut dyn Write,
    make: impl FnOnce(&Snapshot) -> Result<(String, Option<String>), String>,
) -> io::Result<Outcome> {
    on_file(path, options, out, |name, snapshot, out| {
        if snapshot.topic() != Topic::Equations {
            return Ok(refuse(format!("{name} is a grammar, and `parikh {key}` takes equations")));
        }
        let (text, reason) = make(snapshot)
            .map_or_else(|reason| (None, Some(reason)), |(text, reason)| (Some(text), reason));
        let status = if reason.is_some() { Status::Partial } else { Status::Exact };
        if options.json {
            json::print(out, &object(name, snapshot, status, &reason, json!({ key: text })))?;
        } else {
            out.write_all(text.unwrap_or_default().as_bytes())?;
            if let Some(reason) = &reason {
                terminal::note(&format!("the {key} is not finished: {reason}"));
            }
        }
        Ok(outcome(status))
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
