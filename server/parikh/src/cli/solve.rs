//! `parikh solve`.

use std::io::{self, Write};
use std::path::Path;

use parikh_analysis::smt::{self, Reply, Value};
use serde_json::json;

use super::input::{Source, limits};
use super::terminal::{self, with_progress};
use super::{Options, Outcome, json, refuse};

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

pub(super) fn run(path: &Path, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let source = match Source::read(path) {
        Ok(source) => source,
        Err(message) => return Ok(refuse(message)),
    };
    let solve = || {
        with_progress(format!("solving {}", source.name), || {
            smt::solve(&source.text, limits(options))
        })
    };
    let replies = match source.fault.clone().map_or_else(solve, |fault| Err(fault.into())) {
        Ok(replies) => replies,
        Err(fault) => {
            if !options.json {
                let message =
                    format!("line {}: {}", source.position(fault.span.start).0, fault.message);
                writeln!(out, "(error \"{}\")", message.replace('"', "\"\""))?;
            }
            return terminal::faults(&source, &[*fault], options, out);
        }
    };
    let reason = replies
        .iter()
        .find_map(|reply| if let Reply::Unknown(reason) = reply { Some(reason) } else { None });
    if options.json {
        let answers: Vec<String> =
            replies.iter().filter(|reply| !matches!(reply, Reply::Model(_))).map(text).collect();
        let mut object = json!({ "file": source.name, "answers": answers });
        if let Some(model) = replies
            .iter()
            .rev()
            .find_map(|reply| if let Reply::Model(model) = reply { model.as_ref() } else { None })
        {
            object["model"] = model
                .iter()
                .map(|(name, value)| (name.clone(), json!(value.to_string())))
                .collect::<serde_json::Map<_, _>>()
                .into();
        }
        reason.iter().for_each(|reason| object["reason"] = json!(reason));
        json::print(out, &object)?;
    } else {
        replies.iter().try_for_each(|reply| writeln!(out, "{}", text(reply)))?;
        if let Some(reason) = &reason {
            terminal::note(&format!("no answer: {reason}"));
        }
    }
    Ok(if reason.is_some() { Outcome::Unknown } else { Outcome::Fine })
}
