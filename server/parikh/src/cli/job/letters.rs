//! The file of `hull` and `slice`, and the letters or the terms that they are to count.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::Job;
use crate::cli::input::claims::claim;
use crate::cli::{Options, Outcome, refuse};

#[derive(Args)]
pub(crate) struct Counted {
    /// The grammar or the equations
    #[arg(required_unless_present = "letters")]
    file: Option<PathBuf>,
    /// Count only these letters, such as `a b` or `a,b`
    #[arg(long, num_args = 1.., value_name = "LETTER")]
    letters: Vec<String>,
    /// Make this term a coordinate, such as `|w|_{ab}`, `turns(w)` or `|w|_a - |w|_b`; may be repeated
    #[arg(long, value_name = "TERM", conflicts_with = "letters", allow_hyphen_values = true)]
    #[arg(value_parser = claim)]
    pub(crate) of: Vec<String>,
}

impl Counted {
    /// A file that follows the letters is taken for one of them at first.
    fn file_and_letters(&self) -> Option<(PathBuf, &[String])> {
        match (&self.file, &self.letters[..]) {
            (Some(file), letters) => Some((file.clone(), letters)),
            (None, [letters @ .., file]) if !letters.is_empty() => Some((file.into(), letters)),
            (None, _) => None,
        }
    }

    /// As [`Job::run`], with just the letters that are asked for.
    pub(crate) fn run(
        &self,
        empty: Value,
        options: Options,
        out: &mut dyn Write,
        command: impl FnOnce(&Job, &mut dyn Write) -> io::Result<Outcome>,
    ) -> io::Result<Outcome> {
        let Some((file, letters)) = self.file_and_letters() else {
            return Ok(refuse("expected a file besides the letters"));
        };
        Job::run_with_terms(&file, self.of.clone(), empty, options, out, |job, out| {
            let narrowed = match (letters, &self.of[..]) {
                ([], []) => return command(job, out),
                ([], terms) => job.snapshot.with_terms(terms),
                _ => job.snapshot.with_letters(letters),
            };
            match narrowed {
                Ok(snapshot) => command(&Job { name: job.name.clone(), snapshot, ..*job }, out),
                Err(message) => Ok(refuse(format!("{}: {message}", job.name))),
            }
        })
    }
}
