//! `parikh solve`.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use parikh_analysis::Diagnostic;
use parikh_analysis::smt::{self, Reply, Script, Value};
use serde_json::json;

use super::clock::{self, Late};
use super::input::{Source, limits};
use super::{Options, Outcome, refuse, terminal};
use crate::stderr::with_progress;

/// A symbol as SMT-LIB wants it written.
fn symbol(name: &str) -> String {
    let reserved = ["!", "_", "as", "exists", "forall", "let", "match", "par"].contains(&name);
    let simple = !reserved
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    if simple && name.starts_with(|c: char| !c.is_ascii_digit()) {
        name.into()
    } else {
        format!("|{name}|")
    }
}

fn text(reply: &Reply) -> String {
    match reply {
        Reply::Sat => "sat".into(),
        Reply::Unsat => "unsat".into(),
        Reply::Unknown(_) => "unknown".into(),
        Reply::Model(None) => "(error \"there is no model\")".into(),
        Reply::Model(Some(model)) => {
            let line = |(name, value): &(String, Value)| {
                format!("  (define-fun {} () {} {value})\n", symbol(name), value.sort())
            };
            format!("(\n{})", model.iter().map(line).collect::<String>())
        }
    }
}

/// What a script prints.
struct Output {
    text: String,
    /// Why something is unknown.
    reason: Option<String>,
}

/// `late` stands in for the models, which there was no time to write.
fn output(name: &str, replies: &[Reply], late: Option<Late>, options: Options) -> Output {
    let mut reason = None;
    let (mut answers, mut model) = (Vec::new(), None);
    for reply in replies {
        match reply {
            Reply::Model(values) => model = values.as_ref().or(model),
            answer => answers.push(text(answer)),
        }
        if let Reply::Unknown(why) = reply {
            reason.get_or_insert_with(|| why.clone());
        }
    }
    let reason = reason.or(late.map(|late| late.to_string()));
    if !options.json {
        let line = |reply: &Reply| match (reply, late) {
            (Reply::Model(Some(_)), Some(late)) => format!("(error \"{late}\")\n"),
            _ => text(reply) + "\n",
        };
        return Output { text: replies.iter().map(line).collect(), reason };
    }
    let mut object = json!({ "file": name, "answers": answers });
    if let Some(model) = model
        && late.is_none()
    {
        object["model"] = model.iter().map(|(name, value)| (name, value.to_string())).collect();
    }
    if let Some(reason) = &reason {
        object["reason"] = json!(reason);
    }
    Output { text: format!("{object}\n"), reason }
}

fn print(output: &Output, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    terminal::print(out, &output.text)?;
    let Some(reason) = &output.reason else { return Ok(Outcome::Fine) };
    if !options.json {
        terminal::note(&format!("no answer: {reason}"));
    }
    Ok(Outcome::Unknown)
}

fn read(path: &Path) -> Result<(Source, Result<Script, Box<Diagnostic>>), String> {
    let source = Source::read(path)?;
    let script = match &source.fault {
        Some(fault) => Err(Box::new(fault.clone())),
        None => smt::read(&source.text),
    };
    Ok((source, script))
}

pub(super) fn run(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let (options, _file) = options.start(path);
    let (name, path) = (path.display().to_string(), path.to_owned());
    let (source, script) = match clock::reading(options, move || read(&path)) {
        Ok(Ok(read)) => read,
        Ok(Err(message)) => return Ok(refuse(message)),
        Err(late) => {
            let unknown = [Reply::Unknown(late.to_string())];
            return print(&output(&name, &unknown, None, options), options, out);
        }
    };
    let script = match script {
        Ok(script) => script,
        Err(fault) => {
            if !options.json {
                let message =
                    format!("line {}: {}", source.position(fault.span.start).0, fault.message);
                writeln!(out, "(error \"{}\")", message.replace('"', "\"\""))?;
            }
            return terminal::faults(&source, &[*fault], options, out);
        }
    };
    let output = with_progress(format!("solving {name}"), || {
        let replies = Arc::new(script.run(&limits(options).budget()));
        let theirs = replies.clone();
        clock::preparing(options, move || output(&source.name, &theirs, None, options))
            .unwrap_or_else(|late| output(&name, &replies, Some(late), options))
    });
    print(&output, options, out)
}
