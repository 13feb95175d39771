//! `parikh check`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use clap::Args;
use parikh_analysis::{AssertionReport, Code, State};
use serde_json::{Value, json};

use super::claims::Claims;
use super::clock::{self, Late};
use super::files::files;
use super::input::{Input, Source};
use super::{Options, Outcome, certificate, json, refuse, terminal};
use crate::stderr::with_progress;

#[derive(Args)]
pub(super) struct Check {
    /// Files, folders to search, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    added: Claims,
    /// Write the proofs to this file, for `parikh verify`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
}

/// What one file came to: its output, and the states of its assertions.
struct Checked {
    outcome: Outcome,
    output: String,
    states: Vec<State>,
}

impl Check {
    /// Checks the files on all cores, and prints the results in order.
    pub(super) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let files = files(&self.paths);
        if let Some(target) = &self.certificate
            && let Err(message) = certificate::check_target(&files, target)
        {
            return Ok(refuse(message));
        }
        let next = AtomicUsize::new(0);
        let (sender, results) = mpsc::channel();
        std::thread::scope(|scope| {
            for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(files.len())
            {
                let (files, next, sender) = (&files, &next, sender.clone());
                scope.spawn(move || {
                    loop {
                        let at = next.fetch_add(1, Ordering::Relaxed);
                        let Some(path) = files.get(at) else { break };
                        let checked = path.clone().and_then(|path| self.check_file(&path, options));
                        if sender.send((at, checked)).is_err() {
                            break;
                        }
                    }
                });
            }
            drop(sender);
            print_in_order(&files, results, options, out)
        })
    }

    fn check_file(&self, path: &Path, options: Options) -> Result<Checked, String> {
        let (options, _file) = options.start(path);
        let (name, path) = (path.display().to_string(), path.to_owned());
        let claims = self.added.claims.clone();
        let open = move || Source::read_own(&path).map(|source| source.open_with(&claims, options));
        let input = match clock::reading(options, open) {
            Ok(input) => input?,
            Err(late) => return Ok(unchecked(&name, late, options)),
        };
        input.snapshot.settle(None);
        let (mut checked, input) =
            match clock::preparing(options, move || (check(&input, options), input)) {
                Ok(prepared) => prepared,
                Err(late) => return Ok(unchecked(&name, late, options)),
            };
        if let Some(target) =
            self.certificate.as_ref().filter(|_| checked.outcome != Outcome::Fault)
            && let Err(message) = certificate::write(&input.snapshot, target)
        {
            checked.outcome = refuse(message);
        }
        Ok(checked)
    }
}

fn print_in_order(
    files: &[Result<PathBuf, String>],
    results: mpsc::Receiver<(usize, Result<Checked, String>)>,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut early = BTreeMap::new();
    let (mut outcome, mut states) = (Outcome::Fine, Vec::new());
    for (at, path) in files.iter().enumerate() {
        let name = path.as_ref().map_or(String::new(), |path| path.display().to_string());
        let checked =
            with_progress(format!("checking {name} ({} of {})", at + 1, files.len()), || {
                while !early.contains_key(&at) {
                    early.extend([results.recv().ok()?]);
                }
                early.remove(&at)
            });
        match checked
            .unwrap_or_else(|| Err(format!("an internal error stopped the check of {name}")))
        {
            Ok(checked) => {
                terminal::print(out, &checked.output)?;
                outcome = outcome.max(checked.outcome);
                states.extend(checked.states);
            }
            Err(message) => outcome = refuse(message),
        }
    }
    if !options.json && (outcome == Outcome::Fine || !states.is_empty()) {
        writeln!(out, "{}", tally(&states))?;
    }
    Ok(outcome)
}

fn tally(states: &[State]) -> String {
    let kinds = [
        (State::Holds, "proved"),
        (State::Vacuous, "vacuous"),
        (State::Violated, "violated"),
        (State::Unknown, "unknown"),
    ];
    let counts =
        kinds.map(|(kind, name)| (states.iter().filter(|&&state| state == kind).count(), name));
    let parts: Vec<String> = counts
        .iter()
        .filter(|count| count.0 > 0)
        .map(|(count, name)| format!("{count} {name}"))
        .collect();
    match states.len() {
        0 => "no assertions".into(),
        1 => format!("1 assertion: {}", parts.join(", ")),
        count => format!("{count} assertions: {}", parts.join(", ")),
    }
}

/// Stands in for the result of a file that there was no time to read, or to report on.
fn unchecked(name: &str, late: Late, options: Options) -> Checked {
    let output = if options.json {
        json!({
            "file": name,
            "status": "partial",
            "reason": late.to_string(),
            "diagnostics": [],
            "assertions": [],
        })
        .to_string()
    } else {
        terminal::warning(&format!("no result for {name}: {late}"))
    };
    Checked { outcome: Outcome::Unknown, output: output + "\n", states: Vec::new() }
}

fn check(input: &Input, options: Options) -> Checked {
    let Input { source, snapshot, .. } = input;
    let (diagnostics, assertions) = (
        input.diagnostics(),
        if snapshot.has_faults() { Vec::new() } else { snapshot.assertions() },
    );
    let outcomes = diagnostics.iter().map(|diagnostic| match diagnostic.code {
        _ if diagnostic.is_fault() => Outcome::Fault,
        Code::Violated => Outcome::Violated,
        Code::Unknown => Outcome::Unknown,
        _ => Outcome::Fine,
    });
    let output = if options.json {
        let object = |(at, assertion): (usize, &AssertionReport)| {
            let verdict =
                if assertion.state == State::Vacuous { State::Holds } else { assertion.state };
            let mut object = json::assertion(source, assertion);
            object["verdict"] = verdict.name().into();
            object["checked"] = snapshot.is_checked(at).into();
            if let Some(witness) = &assertion.witness {
                object["witness"] = json!(json::witness(witness, snapshot.topic()));
            }
            if let Some(word) = snapshot.enclosing_word(at) {
                object["within"] = json!(json::witness(&word, snapshot.topic()));
            }
            object
        };
        let assertions: Value = assertions.iter().enumerate().map(object).collect();
        let diagnostics = json::diagnostics(source, &diagnostics);
        format!(
            "{}\n",
            json!({ "file": source.name, "diagnostics": diagnostics, "assertions": assertions })
        )
    } else {
        let proved = assertions
            .iter()
            .filter(|assertion| matches!(assertion.state, State::Holds | State::Vacuous));
        let proved = proved.map(|assertion| {
            format!("{}: {}\n", source.label(assertion.span.start), assertion.message)
        });
        diagnostics
            .iter()
            .map(|diagnostic| terminal::diagnostic(source, diagnostic))
            .chain(proved)
            .collect()
    };
    Checked {
        outcome: outcomes.fold(Outcome::Fine, Outcome::max),
        output,
        states: assertions.iter().map(|assertion| assertion.state).collect(),
    }
}
