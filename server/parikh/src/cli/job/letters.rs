//! The file of `hull` and `slice`, and the letters that they are to count.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::Job;
use crate::cli::{Options, Outcome, refuse};

#[derive(Args)]
pub(crate) struct Counted {
    /// The grammar or the equations
    #[arg(required_unless_present = "letters")]
    file: Option<PathBuf>,
    /// Count only these letters, such as `a b` or `a,b`
    #[arg(long, num_args = 1.., value_name = "LETTER")]
    letters: Vec<String>,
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
        Job::run(&file, empty, options, out, |job, out| {
            if letters.is_empty() {
                return command(job, out);
            }
            match job.snapshot.with_letters(letters) {
                Ok(snapshot) => command(&Job { name: job.name.clone(), snapshot, ..*job }, out),
                Err(message) => Ok(refuse(format!("{}: {message}", job.name))),
            }
        })
    }
}
