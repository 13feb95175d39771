//! `parikh explain`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use parikh_analysis::{Markup, State};
use serde_json::{Value, json};

use super::input::{Claims, Input, Source};
use super::{Options, Outcome, clock, json, refuse, terminal};
use crate::stderr::with_progress;

#[derive(Args)]
pub(super) struct Explain {
    file: PathBuf,
    #[command(flatten)]
    added: Claims,
    /// How it is written; LaTeX is a whole document
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Format {
    Text,
    Markdown,
    Latex,
}

impl Format {
    pub(super) fn write(self, explanations: &[Markup]) -> String {
        let each = |write: fn(&Markup) -> String| {
            Vec::from_iter(explanations.iter().map(|own| write(own) + "\n")).join("\n")
        };
        match self {
            Self::Text => each(Markup::plain),
            Self::Markdown => each(Markup::markdown),
            Self::Latex => Markup::latex(explanations),
        }
    }
}

impl Explain {
    pub(super) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let (options, _file) = options.start(&self.file);
        let (name, path) = (self.file.display().to_string(), self.file.clone());
        let (claims, empty) = (self.added.clone(), json!({ "assertions": [] }));
        let open = move || Source::read_own(&path).map(|source| source.open_with(&claims, options));
        let input = match clock::reading(options, open) {
            Ok(Ok(input)) => input,
            Ok(Err(message)) => return Ok(refuse(message)),
            Err(late) => return late.report(&name, empty, options, out),
        };
        let diagnostics = input.diagnostics();
        if diagnostics.iter().any(|diagnostic| diagnostic.is_fault()) {
            return terminal::faults(&input.source, &diagnostics, options, out);
        }
        terminal::note_reading(&input.source, &input.snapshot.reading_diagnostics());
        let explanations = with_progress(format!("working on {name}"), || {
            // A proof that comes early is explained before a hard claim has used up the time.
            input.snapshot.start();
            input.snapshot.start_explanations();
            input.snapshot.settle(None);
            let count = input.snapshot.assertions().len();
            Vec::from_iter((0..count).map(|at| input.snapshot.explanation(at, None)))
        });
        if explanations.is_empty() {
            terminal::note(&format!("note: {name} has no assertions; `--assert` adds one"));
        }
        let outcome =
            input.snapshot.assertions().iter().fold(Outcome::Fine, |worst, own| match own.state {
                State::Violated => worst.max(Outcome::Violated),
                State::Unknown => worst.max(Outcome::Unknown),
                _ => worst,
            });
        let format = self.format;
        let write = move || match options.json {
            true => as_json(&input, &explanations, format),
            false => format.write(&explanations),
        };
        match clock::preparing(options, write) {
            Ok(text) => terminal::print(out, &text).map(|()| outcome),
            Err(late) => late.report(&name, empty, options, out),
        }
    }
}

fn as_json(input: &Input, explanations: &[Markup], format: Format) -> String {
    let mut assertions = Vec::new();
    for (assertion, explanation) in input.snapshot.assertions().iter().zip(explanations) {
        let mut object = json::assertion(&input.source, assertion);
        let state = if assertion.state == State::Vacuous { State::Holds } else { assertion.state };
        object["verdict"] = state.name().into();
        object["explanation"] = format.write(std::slice::from_ref(explanation)).into();
        assertions.push(object);
    }
    format!("{}\n", json!({ "file": input.source.name, "assertions": Value::from(assertions) }))
}
