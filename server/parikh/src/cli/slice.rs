//! `parikh slice` and `parikh image`.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use parikh_analysis::{ClosureView, DEFAULT_DEGREE, Snapshot};
use serde_json::json;

use super::job::Job;
use super::job::letters::Counted;
use super::json::Counts;
use super::output::{self, Kind};
use super::{Options, Outcome, degree, refuse, terminal};

const PLOT: Kind = Kind { name: "an SVG picture", describes: is_svg };
/// The first element of a picture starts within so many bytes.
const PROLOGUE_BYTES: u64 = 4096;

fn is_svg(file: &mut dyn BufRead) -> bool {
    let mut start = Vec::new();
    let _ = file.take(PROLOGUE_BYTES).read_to_end(&mut start);
    let start = String::from_utf8_lossy(&start);
    let markup = start.trim_start_matches('\u{feff}').trim_start().strip_prefix('<');
    let root = markup.and_then(|tags| tags.split('<').find(|tag| !tag.starts_with(['?', '!'])));
    root.is_some_and(|tag| tag.starts_with("svg") && !tag.contains("::="))
}

/// What is printed.
type Sets = fn(&Snapshot) -> ClosureView;

#[derive(Args)]
pub(super) struct Slice {
    #[command(flatten)]
    counted: Counted,
    /// Print it as a Presburger formula in SMT-LIB
    #[arg(long, conflicts_with = "json")]
    smtlib: bool,
    /// Also plot real words, their curve, the closure and the hull into this file; with -, print just the plot
    #[arg(long, value_name = "FILE", conflicts_with = "of")]
    svg: Option<PathBuf>,
    /// The two coordinates to plot, such as `a b` or `X_a Y_a`; by default the first two
    #[arg(long, num_args = 2, value_names = ["X", "Y"], requires = "svg")]
    axes: Vec<String>,
    /// The highest degree of the plot's curve; 1 draws none
    #[arg(long, value_name = "D", requires = "svg")]
    #[arg(default_value_t = DEFAULT_DEGREE, value_parser = degree)]
    degree: usize,
}

impl Slice {
    fn axes(&self, coordinates: &[String]) -> Result<[usize; 2], String> {
        let find = |wanted: &String| {
            let bare = |name: &str| name.replace(['|', '"'], "");
            let named = |name: &String| {
                name == wanted
                    || [bare(wanted), format!("w_{}", bare(wanted))].contains(&bare(name))
            };
            coordinates.iter().position(named).ok_or_else(|| {
                format!("`{wanted}` is not a coordinate; there are {}", coordinates.join(", "))
            })
        };
        match &self.axes[..] {
            [x, y] => Ok([find(x)?, find(y)?]),
            _ if coordinates.is_empty() => Err("there is no letter count to plot".into()),
            _ => Ok([0, usize::from(coordinates.len() > 1)]),
        }
    }

    pub(super) fn run(
        &self,
        sets: Sets,
        options: Options,
        out: &mut dyn Write,
    ) -> io::Result<Outcome> {
        let prints_plot = self.svg.as_deref() == Some(Path::new("-"));
        if prints_plot && (options.json || self.smtlib) {
            return Ok(refuse(
                "`--svg -` takes standard output, so it cannot go with --json or --smtlib",
            ));
        }
        if let Some(svg) = &self.svg
            && !prints_plot
            && let Err(message) = PLOT.admit(svg)
        {
            return Ok(refuse(message));
        }
        self.counted.run(json!({ "components": [] }), options, out, |job, out| {
            let Some(svg) = &self.svg else { return self.print(sets, job, out) };
            let axes = match self.axes(&job.snapshot.coordinates()) {
                Ok(axes) => axes,
                Err(message) => return Ok(refuse(message)),
            };
            // The plot shows what is known, so the closure and the polynomials come first. They
            // run side by side, since either may use up the time.
            let snapshot = job.snapshot.with_degree(self.degree);
            snapshot.start_polynomials();
            let outcome = if prints_plot {
                job.work(|snapshot| snapshot.closure(None)).status.into()
            } else {
                self.print(sets, job, out)?
            };
            job.work(|_| (snapshot.closure(None), snapshot.polynomials(None)));
            // It lists real words within a budget of its own.
            let plot = job.work(|_| snapshot.plot(axes, Some("white"), None)).unwrap_or_default();
            if prints_plot {
                terminal::print(out, &plot)?;
            } else if let Err(message) = output::write(svg, plot.as_bytes()) {
                return Ok(refuse(message));
            }
            Ok(outcome)
        })
    }

    fn print(&self, sets: Sets, job: &Job, out: &mut dyn Write) -> io::Result<Outcome> {
        let closure = job.work(sets);
        if job.options.json {
            return print_json(job, &closure, out);
        }
        let is_smtlib = self.smtlib;
        job.print(closure.status.into(), out, move |snapshot| {
            if is_smtlib {
                return closure.to_smtlib(&snapshot.coordinates());
            }
            closure.text() + "\n"
        })
    }
}

fn print_json(job: &Job, closure: &ClosureView, out: &mut dyn Write) -> io::Result<Outcome> {
    let mut stream = job.stream(out)?;
    stream.list("components", closure.components(), |stream, (base, periods)| {
        stream.raw("{\"base\":")?;
        stream.value(&Counts(&base))?;
        stream.list("periods", periods, |stream, period| stream.value(&Counts(&period)))?;
        stream.raw("}")
    })?;
    stream.end(closure.status, closure.reason.clone())
}
