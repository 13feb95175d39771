//! Certificate files: `parikh check --certificate` and `parikh verify`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parikh_analysis::{Certificate, State, Trust};
use parikh_frontends::Diagnostic;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::input::{Claims, Input, Source};
use super::output::{self, Kind};
use super::{Options, Outcome, clock, json, refuse, terminal};

const FORMAT: &str = "parikh-certificate";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Envelope<Proofs> {
    format: String,
    version: u64,
    proofs: Proofs,
}

const CERTIFICATE: Kind = Kind {
    name: "a certificate",
    describes: |file| {
        let header: Result<Envelope<IgnoredAny>, _> = serde_json::from_reader(file);
        header.is_ok_and(|header| header.format == FORMAT)
    },
};

/// Says why a certificate for `files` cannot go to `target`, if it cannot.
pub(super) fn check_target(files: &[Result<PathBuf, String>], target: &Path) -> Result<(), String> {
    match files {
        _ if target == Path::new("-") => {
            Err("the verdicts go to standard output, so name a file for the certificate".into())
        }
        [_] => CERTIFICATE.admit(target),
        _ => Err(format!("a certificate is for one file, but there are {}", files.len())),
    }
}

/// Writes the proofs that are checked, and warns of each other one.
pub(super) fn write(input: &Input, target: &Path) -> Result<(), String> {
    let Input { source, snapshot, .. } = input;
    let envelope =
        Envelope { format: FORMAT.into(), version: VERSION, proofs: snapshot.certificate() };
    let text = serde_json::to_string(&envelope).map_err(|error| error.to_string())?;
    output::write(target, (text + "\n").as_bytes())?;
    for (at, assertion) in snapshot.assertions().iter().enumerate() {
        if matches!(assertion.state, State::Holds | State::Vacuous)
            && snapshot.trusted(at).is_none()
        {
            let (text, place) = (&assertion.text, source.label(assertion.span.start));
            terminal::warn(&format!(
                "{place}: the certificate lacks the proof of {text}, which is not checked"
            ));
        }
    }
    Ok(())
}

/// Adds what a check has taken on trust, if there is anything.
pub(super) fn add_trusted(assertion: &mut Value, trusted: &[Trust]) {
    if !trusted.is_empty() {
        assertion["trusted"] = trusted.iter().map(|trust| trust.name()).collect();
    }
}

fn read(path: &Path) -> Result<Certificate, String> {
    let name = path.display();
    let bytes = std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let malformed = |error| format!("{name} is not a certificate: {error}");
    // The version decides how the rest is read.
    let header: Envelope<IgnoredAny> = serde_json::from_slice(&bytes).map_err(malformed)?;
    if header.format != FORMAT {
        return Err(format!("{name} is not a certificate: its format is not `{FORMAT}`"));
    }
    if header.version != VERSION {
        return Err(format!(
            "{name} is a certificate of version {}, and this release reads version {VERSION}",
            header.version
        ));
    }
    Ok(serde_json::from_slice::<Envelope<Certificate>>(&bytes).map_err(malformed)?.proofs)
}

pub(super) fn verify(
    file: &Path,
    certificate: &Path,
    claims: &Claims,
    options: Options,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let (options, _file) = options.start(file);
    let name = file.display().to_string();
    let (file, certificate) = (file.to_owned(), certificate.to_owned());
    let claims = claims.clone();
    let open = move || -> Result<_, String> {
        Ok((Source::read_own(&file)?.open_with(&claims, options), read(&certificate)?))
    };
    let (input, certificate) = match clock::reading(options, open) {
        Ok(Ok(opened)) => opened,
        Ok(Err(message)) => return Ok(refuse(message)),
        Err(late) => return late.report(&name, json!({ "assertions": [] }), options, out),
    };
    let (source, snapshot) = (&input.source, &input.snapshot);
    let faults: Vec<Diagnostic> =
        input.diagnostics().into_iter().filter(Diagnostic::is_fault).collect();
    if !faults.is_empty() {
        return terminal::faults(source, &faults, options, out);
    }
    let results = snapshot.verify(&certificate);
    let mut objects = Vec::new();
    for (assertion, result) in snapshot.assertions().iter().zip(&results) {
        if options.json {
            let mut object = json::assertion(source, assertion);
            object["certified"] = result.is_ok().into();
            match result {
                Ok(checked) => add_trusted(&mut object, checked.trusted()),
                Err(reason) => object["reason"] = reason.as_str().into(),
            }
            objects.push(object);
            continue;
        }
        let (text, place) = (&assertion.text, source.label(assertion.span.start));
        match result {
            Ok(_) => writeln!(out, "{place}: {text} is certified")?,
            Err(reason) => writeln!(out, "{place}: {text} is not certified: {reason}")?,
        }
    }
    let certified = results.iter().filter(|result| result.is_ok()).count();
    let (mut object, mut is_whole) = (json!({ "file": source.name, "assertions": objects }), true);
    for (key, result) in snapshot.verify_sets(&certificate) {
        is_whole &= result.is_ok();
        match result {
            Ok(lines) if options.json => object[key] = json!({ "certified": true, "lines": lines }),
            Err(reason) if options.json => {
                object[key] = json!({ "certified": false, "reason": reason })
            }
            Ok(lines) if lines.is_empty() => {}
            Ok(lines) => {
                writeln!(out, "{name}: these {key} are certified:")?;
                lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
            }
            Err(reason) => writeln!(out, "{name}: its {key} are not certified: {reason}")?,
        }
    }
    if options.json {
        json::print(out, &object)?;
    } else {
        let rest = if is_whole { "" } else { ", but another part of the certificate is rejected" };
        writeln!(out, "{certified} of {} certified{rest}", results.len())?;
    }
    Ok(if certified == results.len() && is_whole { Outcome::Fine } else { Outcome::Violated })
}
