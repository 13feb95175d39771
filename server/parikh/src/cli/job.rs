//! What the commands that print something about one file share.

pub(crate) mod letters;

use std::io::{self, Write};
use std::path::Path;

use parikh_analysis::{Snapshot, smt};
use parikh_frontends::Diagnostic;
use serde_json::{Value, json};

use super::input::{Input, Source, limits};
use super::stream::Stream;
use super::{Options, Outcome, clock, refuse, terminal};
use crate::stderr::with_progress;

/// A file without faults, whose clock is running.
pub(super) struct Job {
    pub(super) name: String,
    pub(super) snapshot: Snapshot,
    pub(super) options: Options,
}

enum Opened {
    Own(Box<Input>),
    Script(Snapshot),
    Faulty(Source, Vec<Diagnostic>),
}

fn open(path: &Path, terms: &[String], options: Options) -> Result<Opened, String> {
    let source = Source::read(path)?;
    if source.is_smtlib() && options.start.is_some() {
        return Err("a script has no start symbol to pick".into());
    }
    if source.is_smtlib() && !terms.is_empty() {
        return Err("`--of` takes a grammar or equations, and no script".into());
    }
    if source.is_smtlib() {
        return Ok(match smt::equations(&source.text, limits(options)) {
            Ok(snapshot) => Opened::Script(snapshot),
            Err(fault) => Opened::Faulty(source, vec![*fault]),
        });
    }
    let input = source.open_with_terms(terms, options);
    if input.snapshot.has_faults() {
        let faults = input.diagnostics();
        return Ok(Opened::Faulty(input.source, faults));
    }
    Ok(Opened::Own(Box::new(input)))
}

impl Job {
    /// Opens a file and runs `command` on it, unless the input is at fault or comes too late.
    /// `empty` has the command's JSON keys, as they are when nothing is known.
    pub(super) fn run(
        path: &Path,
        empty: Value,
        options: Options,
        out: &mut dyn Write,
        command: impl FnOnce(&Job, &mut dyn Write) -> io::Result<Outcome>,
    ) -> io::Result<Outcome> {
        Self::run_with_terms(path, Vec::new(), empty, options, out, command)
    }

    /// Likewise, with an assertion `TERM = 0` after the file's own for each of `terms`.
    fn run_with_terms(
        path: &Path,
        terms: Vec<String>,
        mut empty: Value,
        options: Options,
        out: &mut dyn Write,
        command: impl FnOnce(&Job, &mut dyn Write) -> io::Result<Outcome>,
    ) -> io::Result<Outcome> {
        let (options, _file) = options.start(path);
        let (name, path) = (path.display().to_string(), path.to_owned());
        empty["coordinates"] = json!([]);
        let opened = match clock::reading(options, move || open(&path, &terms, options)) {
            Ok(Ok(opened)) => opened,
            Ok(Err(message)) => return Ok(refuse(message)),
            Err(late) => return late.report(&name, empty, options, out),
        };
        let snapshot = match &opened {
            Opened::Own(input) => {
                // What follows may be about another language than was meant.
                terminal::note_reading(&input.source, &input.snapshot.reading_diagnostics());
                input.snapshot.clone()
            }
            Opened::Script(snapshot) => snapshot.clone(),
            Opened::Faulty(source, faults) => {
                return terminal::faults(source, faults, options, out);
            }
        };
        command(&Job { name, snapshot, options }, out)
    }

    /// Runs `work` behind a spinner.
    pub(super) fn work<T>(&self, work: impl FnOnce(&Snapshot) -> T) -> T {
        with_progress(format!("working on {}", self.name), || work(&self.snapshot))
    }

    /// Prints the text that `text` makes, or says that there was no time for it.
    pub(super) fn print(
        &self,
        outcome: Outcome,
        out: &mut dyn Write,
        text: impl FnOnce(&Snapshot) -> String + Send + 'static,
    ) -> io::Result<Outcome> {
        let snapshot = self.snapshot.clone();
        match self.work(|_| clock::preparing(self.options, move || text(&snapshot))) {
            Ok(text) => terminal::print(out, &text).map(|()| outcome),
            Err(late) => late.report(&self.name, Value::Null, self.options, out),
        }
    }

    /// Begins the JSON object.
    pub(super) fn stream<'a>(&self, out: &'a mut dyn Write) -> io::Result<Stream<'a>> {
        let mut stream = Stream::begin(&self.name, self.options, out)?;
        stream.field("coordinates", &self.snapshot.coordinates())?;
        Ok(stream)
    }
}
