//! `parikh compare`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use parikh_analysis::{ComparisonReport, Sample, State};
use parikh_frontends::model::Model;
use parikh_frontends::{Code, Diagnostic, Severity, show};
use parikh_syntax::Topic;
use serde_json::{Value, json};

use super::each_in_order;
use super::sarif::{DIFFERS, Log, Output};
use crate::cli::files::{Wanted, files};
use crate::cli::input::{Input, Source};
use crate::cli::{Options, Outcome, certificate, clock, json, refuse, terminal};
use crate::inert;

/// The widest that the column of the names gets.
const WIDEST_NAME: usize = 50;

#[derive(Args)]
pub(crate) struct Compare {
    /// The grammar that the others should equal, or - for standard input
    model: PathBuf,
    /// Files, or folders to search
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also print each proof, or how each word is derived and which rule is at fault
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    output: Output,
}

struct Row {
    outcome: Outcome,
    /// What follows the name and the verdict.
    text: String,
    object: Value,
    log: Log,
}

fn verdict(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Fine => "equal",
        Outcome::Violated => "differs",
        Outcome::Unknown => "unknown",
        Outcome::Fault => "error",
    }
}

impl Row {
    fn new(name: &str, outcome: Outcome, text: String) -> Self {
        let object = json!({
            "file": name,
            "verdict": verdict(outcome),
            "checked": false,
            "missing": null,
            "extra": null,
            "suspects": [],
            "agree_up_to": null,
            "message": text,
        });
        let mut log = Log::default();
        match outcome {
            Outcome::Fine => {}
            Outcome::Unknown => log.add_file(name, Code::Unknown.name(), Severity::Warning, &text),
            Outcome::Violated => log.add_file(name, DIFFERS, Severity::Error, &text),
            Outcome::Fault => log.fail(&text),
        }
        Self { outcome, text, object, log }
    }
}

impl Compare {
    pub(crate) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let mut log = Log::default();
        let outcome = self.compare(options, &mut log, out)?;
        if self.output.is_sarif() {
            log.print(outcome, out)?;
        }
        Ok(outcome)
    }

    fn compare(&self, options: Options, log: &mut Log, out: &mut dyn Write) -> io::Result<Outcome> {
        let mut files = files(&self.paths, Wanted::Grammars);
        let own = self.model.canonicalize().ok();
        files.retain(|found| match found {
            Ok(path) => {
                self.paths.contains(path) || own.is_none() || path.canonicalize().ok() != own
            }
            Err(_) => true,
        });
        if files.is_empty() {
            return Ok(fail(log, "there is no grammar to compare but the model itself"));
        }
        let model =
            match self.open_model(files.iter().flatten().next().cloned(), options, log, out)? {
                Ok(model) => model,
                Err(outcome) => return Ok(outcome),
            };
        let name = |path: &Path| inert::line(&path.display().to_string());
        let width = files
            .iter()
            .flatten()
            .map(|path| name(path).chars().count())
            .max()
            .unwrap_or(0)
            .min(WIDEST_NAME);
        let mut outcomes = Vec::new();
        let work = |path: &Path| Ok((name(path), self.row(path, &model, options)));
        let (worst, failures) = each_in_order(&files, work, |(name, row): (String, Row)| {
            outcomes.push(row.outcome);
            log.append(row.log);
            match options.json {
                _ if self.output.is_sarif() => {}
                true => json::print(out, &row.object)?,
                false => writeln!(out, "{name:width$}  {:7}  {}", verdict(row.outcome), row.text)?,
            }
            Ok(row.outcome)
        })?;
        failures.iter().for_each(|message| log.fail(message));
        if !options.json && !self.output.is_sarif() && outcomes.len() > 1 {
            let kinds = [Outcome::Fine, Outcome::Violated, Outcome::Unknown, Outcome::Fault];
            let counts =
                kinds.map(|kind| (outcomes.iter().filter(|&&own| own == kind).count(), kind));
            let part = |&(count, kind): &(usize, Outcome)| match kind {
                Outcome::Violated if count > 1 => format!("{count} differ"),
                Outcome::Fault => format!("{count} with an error"),
                _ => format!("{count} {}", verdict(kind)),
            };
            let parts = Vec::from_iter(counts.iter().filter(|own| own.0 > 0).map(part));
            writeln!(out, "{}: {}", show::count(outcomes.len(), "file"), parts.join(", "))?;
        }
        Ok(worst)
    }

    /// A model on standard input is read as if it lay where `first` does, so that it finds its imports.
    fn open_model(
        &self,
        first: Option<PathBuf>,
        options: Options,
        log: &mut Log,
        out: &mut dyn Write,
    ) -> io::Result<Result<Arc<Model>, Outcome>> {
        let (options, _file) = options.start(&self.model);
        let path = self.model.clone();
        let open = move || Source::read_own(&path).map(|source| source.beside(first).open(options));
        let input = match clock::reading(options, open) {
            Ok(Ok(input)) => input,
            Ok(Err(message)) => return Ok(Err(fail(log, &message))),
            Err(late) => return Ok(Err(fail(log, &format!("the model is not read: {late}")))),
        };
        if input.snapshot.has_faults() {
            input.diagnostics().iter().for_each(|fault| log.add(&input.source, fault));
            return terminal::faults(&input.source, &input.diagnostics(), options, out).map(Err);
        }
        terminal::note_reading(&input.source, &input.snapshot.reading_diagnostics());
        Ok(input
            .snapshot
            .as_model()
            .map_err(|reason| fail(log, &format!("{}: {reason}", input.source.name))))
    }

    fn row(&self, path: &Path, model: &Arc<Model>, options: Options) -> Row {
        let (options, _file) = options.start(path);
        let (name, path, model) = (path.display().to_string(), path.to_owned(), model.clone());
        let open =
            move || Source::read_own(&path).map(|source| source.open_against(model, options));
        let input = match clock::reading(options, open) {
            Ok(Ok(input)) => input,
            Ok(Err(message)) => return Row::new(&name, Outcome::Fault, message),
            Err(late) => return Row::new(&name, Outcome::Unknown, late.to_string()),
        };
        let faults = input.snapshot.input_diagnostics();
        if let Some(fault) = faults.iter().find(|own| own.is_fault()) {
            let text = format!(
                "line {}: {}",
                input.source.line(fault.span.start),
                inert::line(&fault.message)
            );
            let mut row = Row::new(&name, Outcome::Fault, text);
            row.log = Log::default();
            faults.iter().for_each(|fault| row.log.add(&input.source, fault));
            row.object["diagnostics"] = json::diagnostics(&input.source, faults);
            return row;
        }
        let explanation = self.explain.then(|| input.snapshot.explanation(0, None).plain());
        input.snapshot.settle_assertions();
        let mut row = decided(&name, &input);
        if let Some(explanation) = explanation {
            row.text.extend(explanation.lines().map(|line| format!("\n    {line}")));
            row.object["explanation"] = explanation.into();
        }
        row
    }
}

fn fail(log: &mut Log, message: &str) -> Outcome {
    log.fail(message);
    refuse(message)
}

fn decided(name: &str, Input { source, snapshot, .. }: &Input) -> Row {
    let (assertion, suspects) = (&snapshot.assertions()[0], snapshot.suspects(0));
    let ComparisonReport { extra, missing, agree_up_to, .. } =
        snapshot.comparison(0).unwrap_or_default();
    let outcome = match assertion.state {
        State::Holds | State::Vacuous => Outcome::Fine,
        State::Violated => Outcome::Violated,
        _ => Outcome::Unknown,
    };
    let word = |kind: &str, word: &Option<Sample>| {
        word.as_ref().map(|own| format!("{kind} {}", own.brief))
    };
    let mut parts =
        Vec::from_iter(word("extra", &extra).into_iter().chain(word("missing", &missing)));
    if outcome != Outcome::Violated {
        let said =
            assertion.message.split_once(if outcome == Outcome::Fine { "holds, " } else { ": " });
        parts.push(said.map_or(&*assertion.message, |it| it.1).into());
    }
    parts.extend(
        suspects
            .first()
            .map(|own| format!("line {}: {}", source.line(own.span.start), own.message)),
    );
    if suspects.is_empty() {
        parts.extend(
            snapshot.about_differences(0).into_iter().filter(|it| !it.starts_with("besides")),
        );
    }
    let has_other_trees = snapshot.has_other_precedences();
    parts.extend(
        has_other_trees.then(|| "the precedences differ, so a word may have another tree".into()),
    );
    // Those are the choices in reading it that could have gone another way.
    let remarks = snapshot.input_diagnostics().iter().filter(|own| own.code == Code::Ambiguous);
    let is_on_a_name = |own: &Diagnostic| {
        ["another terminal answers", "the terminal `"].iter().any(|it| own.message.starts_with(it))
    };
    let remarks = remarks.filter(|own| !is_on_a_name(own));
    parts.extend(remarks.take(1).map(|own| own.message.clone()));
    let mut row = Row::new(name, outcome, inert::line(&parts.join("; ")));
    if outcome == Outcome::Violated {
        let difference = Diagnostic::new(
            Code::Violated,
            assertion.span,
            format!("this grammar differs from its model: {}", row.text),
        );
        row.log = Log::default();
        row.log.add_with_suspects(source, DIFFERS, &difference, &suspects);
    }
    snapshot
        .reading_diagnostics()
        .iter()
        .filter(|it| it.severity == Severity::Information)
        .for_each(|note| row.log.add(source, note));
    let trusted = snapshot.trusted(0);
    row.object["checked"] = trusted.is_some().into();
    certificate::add_trusted(&mut row.object, &trusted.unwrap_or_default());
    for (key, word) in [("missing", missing), ("extra", extra)] {
        row.object[key] = json!(word.as_ref().map(|word| json::witness(word, Topic::Grammar)));
    }
    row.object["suspects"] = json::suspects(source, &suspects);
    row.object["agree_up_to"] = agree_up_to.filter(|_| outcome == Outcome::Unknown).into();
    row.object["other_precedences"] = has_other_trees.into();
    row
}
