//! `parikh check`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use parikh_analysis::{AssertionReport, Code, State};
use serde_json::{Value, json};

use super::files::files;
use super::input::{Input, Source};
use super::terminal::{self, with_progress};
use super::{Options, Outcome, json, refuse};

/// What one file came to: its output, and the states of its assertions.
struct Checked {
    outcome: Outcome,
    output: String,
    states: Vec<State>,
}

/// Checks the files on all cores, and prints the results in order.
pub(super) fn run(paths: &[PathBuf], options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let (files, next) = (files(paths), AtomicUsize::new(0));
    let (sender, results) = mpsc::channel();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(files.len()) {
            let (files, next, sender) = (&files, &next, sender.clone());
            scope.spawn(move || {
                let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .map_while(|at| Some((at, files.get(at)?)));
                turns
                    .map(|(at, path)| {
                        (
                            at,
                            path.clone()
                                .and_then(|path| Source::read_own(&path))
                                .map(|source| check(&source.open(options), options)),
                        )
                    })
                    .try_for_each(|result| sender.send(result))
                    .ok()
            });
        }
        drop(sender);
        let (results, mut early) = (results, BTreeMap::new());
        let (mut outcome, mut states) = (Outcome::Fine, Vec::new());
        for (at, path) in files.iter().enumerate() {
            let name = path.as_ref().map_or(String::new(), |path| path.display().to_string());
            let checked = with_progress(format!("checking {name} ({} of {})", at + 1, files.len()), || {
                while !early.contains_key(&at) {
                    early.extend([results.recv().ok()?]);
                }
                early.remove(&at)
            });
            match checked.unwrap_or_else(|| Err(format!("an internal error stopped the check of {name}"))) {
                Ok(checked) => {
                    out.write_all(checked.output.as_bytes())?;
                    outcome = outcome.max(checked.outcome);
                    states.extend(checked.states);
                }
                Err(message) => outcome = refuse(message),
            }
        }
        if !options.json && (outcome != Outcome::Fault || !states.is_empty()) {
            writeln!(out, "{}", tally(&states))?;
        }
        Ok(outcome)
    })
}

fn tally(states: &[State]) -> String {
    let kinds = [
        (State::Holds, "proved"),
        (State::Vacuous, "vacuous"),
        (State::Violated, "violated"),
        (State::Unknown, "unknown"),
    ];
    let counts = kinds.map(|(kind, name)| (states.iter().filter(|&&state| state == kind).count(), name));
    let parts: Vec<String> =
        counts.iter().filter(|count| count.0 > 0).map(|(count, name)| format!("{count} {name}")).collect();
    match states.len() {
        0 => "no assertions".into(),
        1 => format!("1 assertion: {}", parts.join(", ")),
        count => format!("{count} assertions: {}", parts.join(", ")),
    }
}

fn check(input: &Input, options: Options) -> Checked {
    let Input { source, snapshot, .. } = input;
    snapshot.settle(None);
    let (diagnostics, assertions) =
        (input.diagnostics(), if snapshot.has_faults() { Vec::new() } else { snapshot.assertions() });
    let outcomes = diagnostics.iter().map(|diagnostic| match diagnostic.code {
        _ if diagnostic.is_fault() => Outcome::Fault,
        Code::Violated => Outcome::Violated,
        Code::Unknown => Outcome::Unknown,
        _ => Outcome::Fine,
    });
    let line = |assertion: &AssertionReport| source.position(assertion.span.start).0;
    let output = if options.json {
        let object = |assertion: &AssertionReport| {
            let verdict = if assertion.state == State::Vacuous { State::Holds } else { assertion.state };
            let mut object = json!({ "text": assertion.text, "line": line(assertion), "verdict": verdict.name() });
            assertion.witness.iter().for_each(|witness| object["witness"] = json::witness(witness, snapshot.topic()));
            object
        };
        let assertions: Value = assertions.iter().map(object).collect();
        format!(
            "{}\n",
            json!({ "file": source.name, "diagnostics": json::diagnostics(source, &diagnostics), "assertions": assertions })
        )
    } else {
        let proved = assertions.iter().filter(|assertion| matches!(assertion.state, State::Holds | State::Vacuous));
        let proved = proved.map(|assertion| format!("{}:{}: {}\n", source.name, line(assertion), assertion.message));
        diagnostics.iter().map(|diagnostic| terminal::diagnostic(source, diagnostic)).chain(proved).collect()
    };
    Checked {
        outcome: outcomes.fold(Outcome::Fine, Outcome::max),
        output,
        states: assertions.iter().map(|assertion| assertion.state).collect(),
    }
}
