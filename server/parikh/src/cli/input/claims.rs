//! `--assert`: claims that are checked as if they stood at the end of the file.

use clap::Args;
use parikh_frontends::Notation;

#[derive(Args)]
pub(crate) struct Claims {
    /// Add a claim after the file's own assertions; may be repeated
    #[arg(long = "assert", value_name = "CLAIM", allow_hyphen_values = true, value_parser = claim)]
    pub(crate) claims: Vec<String>,
}

pub(crate) fn claim(text: &str) -> Result<String, &'static str> {
    // A claim that comes from another command often ends in a line break.
    let text = text.trim();
    Notation::check_claim(text)?;
    Ok(text.into())
}
