//! `--assert` and `--claims`: what is checked as if it stood at the end of each file.

use std::path::{Path, PathBuf};

use clap::Args;
use parikh_frontends::Notation;

use super::Source;

#[derive(Args, Clone, Default)]
pub(crate) struct Claims {
    /// Add a claim after the file's own assertions; may be repeated
    #[arg(long = "assert", value_name = "CLAIM", allow_hyphen_values = true, value_parser = claim)]
    pub(crate) claims: Vec<String>,
    /// Add the assertions and counters of this file; may be repeated
    #[arg(long = "claims", value_name = "FILE", value_parser = file)]
    pub(crate) files: Vec<ClaimsFile>,
}

/// It is read once, however many grammars it is added to.
#[derive(Clone)]
pub(crate) struct ClaimsFile {
    pub(crate) path: PathBuf,
    pub(super) text: String,
}

pub(crate) fn claim(text: &str) -> Result<String, &'static str> {
    // A claim that comes from another command often ends in a line break.
    let text = text.trim();
    Notation::check_claim(text)?;
    Ok(text.into())
}

fn file(name: &str) -> Result<ClaimsFile, String> {
    let source = Source::read(Path::new(name))?;
    Notation::check_claims(&source.text).map_err(|(at, reason)| match at {
        Some(offset) => format!("line {}: {reason}", source.line(offset)),
        None => reason.into(),
    })?;
    Ok(ClaimsFile { path: source.path, text: source.text })
}
