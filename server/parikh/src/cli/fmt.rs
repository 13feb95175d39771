//! `parikh fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parikh_analysis::Code;
use serde_json::json;

use super::files::files;
use super::input::Source;
use super::overwrite::overwrite;
use super::{Options, Outcome, clock, json, refuse, terminal};

/// With `check`, a file that would change gives the status of a violation.
pub(super) fn run(
    paths: &[PathBuf],
    check: bool,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut outcome = Outcome::Fine;
    for path in files(paths) {
        outcome = outcome.max(match path {
            Ok(path) => format(&path, check, options, out)?,
            Err(message) => refuse(message),
        });
    }
    Ok(outcome)
}

fn format(path: &Path, check: bool, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
    let (options, _file) = options.start(path);
    let owned = path.to_owned();
    let open = move || Source::read_own(&owned).map(|source| source.open(options));
    let input = match clock::reading(options, open) {
        Ok(Ok(input)) => input,
        Ok(Err(message)) => return Ok(refuse(message)),
        Err(late) => {
            let empty = json!({ "changed": null, "diagnostics": [] });
            return late.report(&path.display().to_string(), empty, options, out);
        }
    };
    let source = &input.source;
    let mut faults = source
        .fault
        .clone()
        .map_or_else(|| input.snapshot.input_diagnostics().to_vec(), |fault| vec![fault]);
    faults.retain(|diagnostic| diagnostic.code == Code::Syntax);
    let text =
        if source.fault.is_some() { source.text.clone() } else { input.snapshot.formatted() };
    let changed = text != source.text;
    if options.json {
        let faults = json::diagnostics(source, &faults);
        json::print(
            out,
            &json!({ "file": source.name, "changed": changed, "diagnostics": faults }),
        )?;
    } else {
        terminal::note_faults(source, &faults);
        if check && changed {
            writeln!(out, "{} is not formatted", source.name)?;
        } else if !check && source.name == "-" {
            out.write_all(&if changed {
                encoded_like(&source.bytes, &text)
            } else {
                source.bytes.clone()
            })?;
        }
    }
    if changed
        && !check
        && source.name != "-"
        && let Err(error) = overwrite(path, &source.bytes, &encoded_like(&source.bytes, &text))
    {
        return Ok(refuse(format!("cannot write {}: {error}", source.name)));
    }
    Ok(if !faults.is_empty() {
        Outcome::Fault
    } else if check && changed {
        Outcome::Violated
    } else {
        Outcome::Fine
    })
}

fn encoded_like(original: &[u8], text: &str) -> Vec<u8> {
    let wide = |bytes: fn(u16) -> [u8; 2]| {
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(bytes).collect()
    };
    match original {
        [0xff, 0xfe, ..] => wide(u16::to_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::to_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => format!("\u{feff}{text}").into(),
        _ => text.into(),
    }
}
