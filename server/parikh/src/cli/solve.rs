//! `parikh solve`.

mod pipe;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use parikh_analysis::Limits;
use parikh_analysis::smt::{self, Reply, Response, Session};
use parikh_frontends::Diagnostic;
use serde_json::{Value, json};

use super::clock::{self, Late};
use super::input::{Source, limits};
use super::{Options, Outcome, refuse, terminal};
use crate::stderr::with_progress;

/// The faults that are also shown with their line, which can be as long as the file.
const MOST_EXCERPTS: usize = 20;

pub(super) fn run(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let (options, _file) = options.start(path);
    if options.json {
        return as_json(path, options, out);
    }
    if path == Path::new("-") {
        return pipe::converse(options, out);
    }
    let path = path.to_owned();
    match clock::reading(options, move || Source::read(&path)) {
        Ok(Ok(source)) => as_text(&source, limits(options), out),
        Ok(Err(message)) => Ok(refuse(message)),
        Err(late) => {
            let mut printer = Printer::new(out);
            printer.answer(&Reply::Unknown(late.to_string()))?;
            Ok(printer.outcome)
        }
    }
}

/// Where a script comes from.
trait Origin {
    fn name(&self) -> &str;

    fn line(&self, offset: usize) -> usize;

    /// Shows a fault to a person, as far as the text is at hand.
    fn show(&self, fault: Diagnostic);
}

impl Origin for Source {
    fn name(&self) -> &str {
        &self.name
    }

    fn line(&self, offset: usize) -> usize {
        Source::line(self, offset)
    }

    fn show(&self, fault: Diagnostic) {
        terminal::note_faults(self, &[fault]);
    }
}

/// Prints responses, and keeps the worst outcome.
struct Printer<'a> {
    out: &'a mut dyn Write,
    outcome: Outcome,
    /// Whether the last check has no answer.
    is_open: bool,
    faults: usize,
}

impl<'a> Printer<'a> {
    fn new(out: &'a mut dyn Write) -> Self {
        Self { out, outcome: Outcome::Fine, is_open: false, faults: 0 }
    }

    fn line(&mut self, text: &str, outcome: Outcome) -> io::Result<()> {
        self.outcome = self.outcome.max(outcome);
        terminal::print(self.out, &format!("{text}\n"))?;
        self.out.flush()
    }

    fn answer(&mut self, reply: &Reply) -> io::Result<()> {
        self.is_open = matches!(reply, Reply::Unknown(_));
        self.line(word(reply), if self.is_open { Outcome::Unknown } else { Outcome::Fine })?;
        if let Reply::Unknown(reason) = reply {
            terminal::note(&format!("no answer: {reason}"));
        }
        Ok(())
    }

    fn fault(&mut self, origin: &dyn Origin, fault: Diagnostic) -> io::Result<()> {
        let message = format!("line {}: {}", origin.line(fault.span.start), fault.message);
        self.line(&Response::error_text(&message), Outcome::Fault)?;
        self.faults += 1;
        if self.faults <= MOST_EXCERPTS {
            origin.show(fault);
        }
        Ok(())
    }

    /// Prints all that the session has to say so far.
    fn drain(
        &mut self,
        session: &mut Session,
        origin: &dyn Origin,
        limits: Limits,
    ) -> io::Result<()> {
        loop {
            let progress = format!("solving {}", origin.name());
            match with_progress(progress, || session.respond(|| limits.budget())) {
                Some(Response::Answer(reply)) => self.answer(&reply)?,
                Some(Response::Model(model)) => self.line(&model.to_string(), Outcome::Fine)?,
                Some(Response::Text(text)) => self.line(&text, Outcome::Fine)?,
                Some(Response::Fault(error)) => self.fault(origin, smt::diagnostic(error))?,
                // That an open check has no model is no further fault.
                Some(Response::Refusal(reason)) => {
                    let outcome = if self.is_open { Outcome::Unknown } else { Outcome::Fault };
                    self.line(&Response::error_text(&reason), outcome)?;
                }
                Some(Response::Warning(warning)) => {
                    let line = origin.line(warning.span.start);
                    terminal::warn(&format!("line {line}: {warning}"));
                }
                None => return Ok(()),
            }
        }
    }
}

fn word(reply: &Reply) -> &'static str {
    match reply {
        Reply::Sat => "sat",
        Reply::Unsat => "unsat",
        Reply::Unknown(_) => "unknown",
    }
}

fn as_text(source: &Source, limits: Limits, out: &mut dyn Write) -> io::Result<Outcome> {
    let mut printer = Printer::new(out);
    match Session::of_file(&source.text) {
        Ok(mut session) => printer.drain(&mut session, source, limits)?,
        Err(error) => printer.fault(source, smt::diagnostic(error))?,
    }
    Ok(printer.outcome)
}

fn read(path: &Path) -> Result<(Source, Result<Session, Diagnostic>), String> {
    let source = Source::read(path)?;
    let session = Session::of_script(&source.text).map_err(smt::diagnostic);
    Ok((source, session))
}

/// `late` stands in for the model, which there was no time to write.
fn object(name: &str, responses: &[Response], checked: &[bool], late: Option<Late>) -> Value {
    let (mut answers, mut model, mut reason) = (Vec::new(), None, None);
    for response in responses {
        match response {
            Response::Model(constants) => model = Some(&constants.0),
            Response::Answer(reply) => answers.push(word(reply)),
            _ => {}
        }
        if let Response::Answer(Reply::Unknown(why)) = response {
            reason.get_or_insert_with(|| why.clone());
        }
    }
    let mut object = json!({ "file": name, "answers": answers, "checked": checked });
    if let Some(model) = model.filter(|_| late.is_none()) {
        let listed = model.iter().filter(|(_, value)| !matches!(value, smt::Value::RegLan(_)));
        object["model"] = listed.map(|(name, value)| (name, value.to_string())).collect();
    }
    if let Some(reason) = reason.or(late.map(|late| late.to_string())) {
        object["reason"] = json!(reason);
    }
    object
}

/// One object for the whole script, which must have no fault.
fn as_json(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let (name, path) = (path.display().to_string(), path.to_owned());
    let object = match clock::reading(options, move || read(&path)) {
        Ok(Ok((source, Ok(mut session)))) => with_progress(format!("solving {name}"), || {
            let limits = limits(options);
            let responses = std::iter::from_fn(|| session.respond(|| limits.budget()));
            let responses = Arc::new(Vec::from_iter(responses));
            let (theirs, checked) = (responses.clone(), session.checked().to_vec());
            clock::preparing(options, move || object(&source.name, &theirs, &checked, None))
                .unwrap_or_else(|late| object(&name, &responses, session.checked(), Some(late)))
        }),
        Ok(Ok((source, Err(fault)))) => return terminal::faults(&source, &[fault], options, out),
        Ok(Err(message)) => return Ok(refuse(message)),
        Err(late) => {
            object(&name, &[Response::Answer(Reply::Unknown(late.to_string()))], &[false], None)
        }
    };
    terminal::print(out, &format!("{object}\n"))?;
    Ok(if object.get("reason").is_some() { Outcome::Unknown } else { Outcome::Fine })
}
