//! `parikh fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parikh_frontends::Code;
use parikh_syntax::{LOST_MESSAGE, NUL_MESSAGE};
use serde_json::json;

use super::files::{Wanted, files};
use super::input::Source;
use super::output::overwrite::overwrite;
use super::{Options, Outcome, clock, json, refuse, terminal};
use crate::inert;

/// The byte-order mark of UTF-8.
const MARK: &[u8] = "\u{feff}".as_bytes();

/// With `check`, a file that would change gives the status of a violation.
pub(super) fn run(
    paths: &[PathBuf],
    check: bool,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut outcome = Outcome::Fine;
    for path in files(paths, Wanted::Claims) {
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
    let mut faults = input.snapshot.input_diagnostics().to_vec();
    faults.retain(|diagnostic| diagnostic.code == Code::Syntax || diagnostic.is_doubt());
    // In an encoding that is not known, even a line end may be a part of a character.
    let is_garbled = faults.iter().any(|it| [LOST_MESSAGE, NUL_MESSAGE].contains(&&*it.message));
    let text = if is_garbled { source.text.clone() } else { input.snapshot.formatted() };
    let changed = text != source.text;
    if changed && encoded_like(&source.bytes, &source.text) != source.bytes {
        let name = &source.name;
        return Ok(refuse(format!("cannot format {name}: its UTF-16 is broken; save it as UTF-8")));
    }
    if options.json {
        let faults = json::diagnostics(source, &faults);
        json::print(
            out,
            &json!({ "file": source.name, "changed": changed, "diagnostics": faults }),
        )?;
    } else {
        terminal::note_faults(source, &faults);
        if check && changed {
            writeln!(out, "{} is not formatted", inert::line(&source.name))?;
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
        _ => {
            let mark = original.strip_prefix(MARK).map_or(&[][..], |_| MARK);
            [mark, &with_original_bytes(original, text)].concat()
        }
    }
}

/// A comment may hold bytes that are not UTF-8. The text has a replacement character for each, and
/// formatting keeps their order.
fn with_original_bytes(original: &[u8], text: &str) -> Vec<u8> {
    let mut replaced: Vec<&[u8]> = Vec::new();
    for chunk in original.utf8_chunks() {
        replaced.extend(chunk.valid().matches(char::REPLACEMENT_CHARACTER).map(str::as_bytes));
        replaced.extend(Some(chunk.invalid()).filter(|bytes| !bytes.is_empty()));
    }
    let mut bytes = Vec::new();
    for (at, part) in text.split(char::REPLACEMENT_CHARACTER).enumerate() {
        bytes.extend(part.as_bytes());
        bytes.extend(replaced.get(at).copied().unwrap_or_default());
    }
    bytes
}
