//! `parikh solutions`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use parikh_analysis::{FamilyView, Piece, Status};
use parikh_syntax::Topic;
use serde_json::{Map, Value, json};

use crate::cli::explain::Format;
use crate::cli::job::Job;
use crate::cli::{Options, Outcome, refuse};

#[derive(Args)]
pub(crate) struct Solutions {
    file: PathBuf,
    /// How they are written; LaTeX is a display for a document with amsmath
    #[arg(long, default_value = "text")]
    format: Format,
}

impl Solutions {
    pub(in crate::cli) fn run(&self, options: Options, out: &mut dyn Write) -> io::Result<Outcome> {
        let empty = json!({ "families": [], "substitutions": [], "checked": false });
        Job::run(&self.file, empty, options, out, |job, out| {
            if job.snapshot.topic() != Topic::Equations {
                let name = &job.name;
                return Ok(refuse(format!(
                    "{name} is a grammar, and `parikh solutions` takes equations"
                )));
            }
            let (found, format) = (job.work(|snapshot| snapshot.solutions(None)), self.format);
            if !options.json {
                let outcome =
                    if found.status == Status::Partial { Outcome::Unknown } else { Outcome::Fine };
                return job.print(outcome, out, move |_| match format {
                    Format::Latex => found.latex(),
                    _ => format.write(&[found.markup(usize::MAX)]),
                });
            }
            let mut stream = job.stream(out)?;
            stream.list("families", &found.families, |stream, own| stream.value(&family(own)))?;
            stream.field("substitutions", &found.substitutions())?;
            stream.field("checked", &found.is_checked)?;
            stream.end(found.status, found.reason)
        })
    }
}

fn family(family: &FamilyView) -> Value {
    let values = family.values.iter().map(|(name, value)| (name.clone(), items(value)));
    json!({ "text": family.text, "values": Map::from_iter(values), "conditions": family.conditions })
}

fn items(pieces: &[Piece]) -> Value {
    let item = |piece: &Piece| match piece {
        Piece::Letter(name) => json!(name),
        Piece::Word(name) => json!({ "word": name }),
        Piece::Power(base, exponent) => json!({ "power": items(base), "exponent": exponent }),
    };
    pieces.iter().map(item).collect()
}
