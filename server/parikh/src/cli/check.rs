//! `parikh check`.

pub(super) mod compare;
mod sarif;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use annotate_snippets::Level;
use clap::{Args, ValueEnum};
use parikh_analysis::{AssertionReport, Scheduler, State};
use parikh_frontends::{Code, Diagnostic, Severity};
use parikh_syntax::Topic;
use sarif::{Log, Output};
use serde_json::{Value, json};

use super::clock::{self, Late};
use super::files::{Wanted, files};
use super::input::{Claims, Input, Source};
use super::{Options, Outcome, certificate, json, refuse, terminal};
use crate::inert;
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
    /// Exit with 1 for more than violations
    #[arg(long, value_name = "WHAT")]
    deny: Option<Denied>,
    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    /// An unused rule or index, a vacuous assertion, or an empty language
    Warnings,
}

/// What one file came to: its output, and the states of its assertions.
struct Checked {
    outcome: Outcome,
    output: String,
    log: Log,
    states: Vec<State>,
}

impl Check {
    /// Checks the files on all threads, and prints the results in order.
    pub(super) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let wanted = if self.added.files.is_empty() { Wanted::Claims } else { Wanted::Subjects };
        let mut files = files(&self.paths, wanted);
        // A search of a folder may meet the claims themselves, and a hook may name them.
        let is_claims = |path: &PathBuf| {
            self.added
                .files
                .iter()
                .any(|it| same_file::is_same_file(&it.path, path).unwrap_or(false))
        };
        files.retain(|found| !found.as_ref().is_ok_and(is_claims));
        if files.is_empty() {
            files.push(Err("there is no file to check but the claims themselves".into()));
        }
        if let Some(target) = &self.certificate
            && let Err(message) = certificate::check_target(&files, target)
        {
            return Ok(refuse(message));
        }
        let (mut states, mut log, is_sarif) = (Vec::new(), Log::default(), self.output.is_sarif());
        let (outcome, failures) = each_in_order(
            &files,
            |path| self.check_file(path, options),
            |checked| {
                states.extend(checked.states);
                log.append(checked.log);
                terminal::print(out, if is_sarif { "" } else { &checked.output })
                    .map(|()| checked.outcome)
            },
        )?;
        if is_sarif {
            failures.iter().for_each(|message| log.fail(message));
            log.print(outcome, out)?;
        } else if !options.json && (outcome == Outcome::Fine || !states.is_empty()) {
            writeln!(out, "{}", tally(&states))?;
        }
        Ok(outcome)
    }

    fn check_file(&self, path: &Path, options: Options) -> Result<Checked, String> {
        let (options, _file) = options.start(path);
        let (name, path) = (path.display().to_string(), path.to_owned());
        let claims = self.added.clone();
        let open = move || Source::read_own(&path).map(|source| source.open_with(&claims, options));
        let input = match clock::reading(options, open) {
            Ok(input) => input?,
            Err(late) => return Ok(unchecked(&name, late, options)),
        };
        input.snapshot.settle(None);
        let (deny, output) = (self.deny, self.output);
        let (mut checked, input) = match clock::preparing(options, move || {
            (check(&input, deny, output, options), input)
        }) {
            Ok(prepared) => prepared,
            Err(late) => return Ok(unchecked(&name, late, options)),
        };
        if let Some(target) =
            self.certificate.as_ref().filter(|_| checked.outcome != Outcome::Fault)
            && let Err(message) = certificate::write(&input, target)
        {
            checked.outcome = refuse(message);
        }
        Ok(checked)
    }
}

/// Does some work on each file, on all threads, and reports the results in order. It also gives the
/// messages about the files that have none.
fn each_in_order<T: Send>(
    files: &[Result<PathBuf, String>],
    work: impl Fn(&Path) -> Result<T, String> + Sync,
    mut report: impl FnMut(T) -> io::Result<Outcome>,
) -> io::Result<(Outcome, Vec<String>)> {
    let mut failures = Vec::new();
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for _ in 0..Scheduler::shared(None).jobs().min(files.len()) {
            let (next, work, sender) = (&next, &work, sender.clone());
            scope.spawn(move || {
                loop {
                    let at = next.fetch_add(1, Ordering::Relaxed);
                    let Some(path) = files.get(at) else { break };
                    if sender.send((at, path.clone().and_then(|path| work(&path)))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        // Once this goes, the threads stop.
        let (results, mut early, mut outcome) = (results, BTreeMap::new(), Outcome::Fine);
        for (at, path) in files.iter().enumerate() {
            let name = path.as_ref().map_or(String::new(), |path| path.display().to_string());
            let result =
                with_progress(format!("checking {name} ({} of {})", at + 1, files.len()), || {
                    while !early.contains_key(&at) {
                        early.extend([results.recv().ok()?]);
                    }
                    early.remove(&at)
                });
            match result
                .unwrap_or_else(|| Err(format!("an internal error stopped the check of {name}")))
            {
                Ok(result) => outcome = outcome.max(report(result)?),
                Err(message) => {
                    outcome = refuse(&message);
                    failures.push(message);
                }
            }
        }
        Ok((outcome, failures))
    })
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
            "read": null,
            "diagnostics": [],
            "assertions": [],
        })
        .to_string()
            + "\n"
    } else {
        terminal::titled(Level::WARNING, &format!("no result for {name}: {late}"))
    };
    let mut log = Log::default();
    log.add_file(name, Code::Unknown.name(), Severity::Warning, &format!("no result: {late}"));
    Checked { outcome: Outcome::Unknown, output, log, states: Vec::new() }
}

fn check(input: &Input, deny: Option<Denied>, format: Output, options: Options) -> Checked {
    let diagnostics = input.diagnostics();
    let has_faults = diagnostics.iter().any(Diagnostic::is_fault);
    let assertions = if has_faults { Vec::new() } else { input.snapshot.assertions() };
    let outcomes = diagnostics.iter().map(|diagnostic| match diagnostic.code {
        _ if diagnostic.is_fault() => Outcome::Fault,
        Code::Violated => Outcome::Violated,
        Code::Unknown => Outcome::Unknown,
        _ => Outcome::Fine,
    });
    let mut outcome = outcomes.fold(Outcome::Fine, Outcome::max);
    let mut log = Log::default();
    let mut output = if format.is_sarif() {
        log = as_sarif(input, &diagnostics, &assertions);
        String::new()
    } else if options.json {
        as_json(input, &diagnostics, &assertions)
    } else {
        as_text(input, &diagnostics, &assertions)
    };
    if deny.is_some()
        && !has_faults
        && let Some((denied, message)) = denial(input, &diagnostics)
    {
        outcome = outcome.max(denied);
        if !options.json {
            let level = if denied == Outcome::Violated { Level::ERROR } else { Level::WARNING };
            output += &terminal::titled(level, &format!("--deny warnings: {message}"));
        }
    }
    let states = assertions.iter().map(|assertion| assertion.state).collect();
    Checked { outcome, output, log, states }
}

/// What `--deny warnings` holds against a file. A vacuous assertion comes with a warning.
fn denial(input: &Input, diagnostics: &[Diagnostic]) -> Option<(Outcome, String)> {
    let name = &input.source.name;
    let is_denied = |diagnostic: &Diagnostic| {
        diagnostic.severity == Severity::Warning && diagnostic.code != Code::Unknown
    };
    if diagnostics.iter().any(is_denied) {
        return Some((Outcome::Violated, format!("{name} has a warning")));
    }
    let reason = input.snapshot.why_warnings_may_lack()?;
    Some((Outcome::Unknown, format!("whether {name} has one is unknown: {reason}")))
}

fn as_json(input: &Input, diagnostics: &[Diagnostic], assertions: &[AssertionReport]) -> String {
    let Input { source, snapshot, .. } = input;
    let object = |(at, assertion): (usize, &AssertionReport)| {
        let is_vacuous = assertion.state == State::Vacuous;
        let mut object = json::assertion(source, assertion);
        object["verdict"] = if is_vacuous { State::Holds } else { assertion.state }.name().into();
        let trusted = snapshot.trusted(at);
        object["checked"] = trusted.is_some().into();
        certificate::add_trusted(&mut object, &trusted.unwrap_or_default());
        if is_vacuous {
            object["vacuous"] = true.into();
        }
        if let Some(entry) = &assertion.entry {
            object["entry"] = entry.as_str().into();
        }
        if let Some(witness) = &assertion.witness {
            object["witness"] = json!(json::witness(witness, snapshot.topic()));
        }
        match snapshot.comparison(at) {
            Some(own) if assertion.state == State::Violated => {
                object["difference"] = own.difference.into()
            }
            Some(own) if assertion.state == State::Unknown => {
                object["agree_up_to"] = own.agree_up_to.into()
            }
            _ => {}
        }
        if let Some(word) = snapshot.enclosing_word(at) {
            object["within"] = json!(json::witness(&word, snapshot.topic()));
        }
        if assertion.state == State::Violated && snapshot.topic() == Topic::Grammar {
            object["suspects"] = json::suspects(source, &snapshot.suspects(at));
        }
        object
    };
    let object = json!({
        "file": source.name,
        "read": snapshot.vocabulary().map(json::vocabulary),
        "diagnostics": json::diagnostics(source, diagnostics),
        "assertions": assertions.iter().enumerate().map(object).collect::<Value>(),
    });
    format!("{object}\n")
}

fn as_sarif(input: &Input, diagnostics: &[Diagnostic], assertions: &[AssertionReport]) -> Log {
    let mut log = Log::default();
    for diagnostic in diagnostics.iter().filter(|it| it.code != Code::Suspect) {
        let is_about = |own: &AssertionReport| {
            diagnostic.code == Code::Violated
                && own.span.start < diagnostic.span.end
                && diagnostic.span.start < own.span.end
        };
        let suspects = assertions
            .iter()
            .position(is_about)
            .map_or(Vec::new(), |at| input.snapshot.suspects(at));
        log.add_with_suspects(&input.source, diagnostic.code.name(), diagnostic, &suspects);
    }
    log
}

fn as_text(input: &Input, diagnostics: &[Diagnostic], assertions: &[AssertionReport]) -> String {
    let Input { source, snapshot, .. } = input;
    let line = |place: &str, message: &str| inert::line(&format!("{place}: {message}")) + "\n";
    let mut text = String::new();
    if let Some(vocabulary) = snapshot.vocabulary() {
        text += &line(&source.name, &vocabulary.text());
    }
    for diagnostic in diagnostics {
        text += &terminal::diagnostic(source, diagnostic);
    }
    for assertion in assertions {
        if matches!(assertion.state, State::Holds | State::Vacuous) {
            text += &line(&source.label(assertion.span.start), &assertion.message);
        }
    }
    text
}
