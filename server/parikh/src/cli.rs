//! The command line: its arguments and its exit status.

mod certificate;
mod check;
mod clock;
mod explain;
mod files;
mod fmt;
mod input;
mod job;
mod json;
mod output;
mod show;
mod slice;
mod solve;
mod stream;
mod terminal;

use std::convert::Infallible;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand};
use parikh_analysis::{Scheduler, Snapshot, Status};
use parikh_frontends::HIGHEST_DEGREE;
use tracing::span::EnteredSpan;

use crate::inert::{self, Inert};

/// Proves or refutes counting claims about indexed grammars and word equations.
#[derive(Parser)]
#[command(name = "parikh", version, after_help = after_help())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
    /// Log the phases on standard error; twice, also their starts. PARIKH_LOG=info does the same
    #[arg(long, short, global = true, action = ArgAction::Count)]
    verbose: u8,
}

const EXIT_STATUS: &str = "Exit status: 0 all is well, 1 an assertion is violated, \
                           2 the input or the call is at fault, \
                           3 something stayed unknown or partial.";

fn after_help() -> String {
    let (own, foreign) = (files::extensions(false), files::extensions(true));
    format!(
        "An input is a {own} file, an SMT-LIB script, or another tool's grammar: \
         a {foreign} file.\n\n{EXIT_STATUS}"
    )
}

#[derive(Args, Clone, Copy)]
struct Options {
    /// Print one JSON object for each file, on one line
    #[arg(long, global = true)]
    json: bool,
    /// The time for one file, from reading it to printing the result
    #[arg(long, global = true, value_name = "SECONDS")]
    #[arg(default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Limit each assertion by steps in place of time, for the same output on every machine
    #[arg(long, global = true, value_name = "N")]
    steps: Option<u64>,
    /// The most threads that work at once [default: the number of cores]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The start symbol, in place of the file's own
    #[arg(long, global = true, value_name = "RULE", value_parser = name)]
    start: Option<&'static str>,
    /// When the time for the file at hand ends.
    #[arg(skip)]
    deadline: Option<Instant>,
}

impl Options {
    /// Starts the clock for a file, and its part of the log.
    fn start(self, file: &Path) -> (Self, EnteredSpan) {
        let deadline = Instant::now().checked_add(self.timeout).filter(|_| self.steps.is_none());
        (Self { deadline, ..self }, tracing::info_span!("file", name = %file.display()).entered())
    }
}

#[derive(Subcommand)]
enum Command {
    /// Check every assertion
    Check(check::Check),
    /// Print why each assertion holds, or how its counterexample is derived and which rule is at fault
    Explain(explain::Explain),
    /// Compare grammars with a model, in any two notations
    Compare(check::compare::Compare),
    /// Check the certificate of a file's assertions, without a search
    Verify {
        file: PathBuf,
        certificate: PathBuf,
        #[command(flatten)]
        added: input::Claims,
    },
    /// Print every linear equation and congruence that the letter counts satisfy
    Hull {
        #[command(flatten)]
        counted: job::letters::Counted,
        /// Also print the polynomial equations up to this degree
        #[arg(long, value_name = "D", default_value = "1", value_parser = degree)]
        degree: usize,
    },
    /// Print the slice closure of the letter counts, as a union of linear sets
    Slice(slice::Slice),
    /// Print the exact Parikh image, as a union of linear sets
    Image(slice::Slice),
    /// Print the shortest words or solutions
    Words {
        file: PathBuf,
        /// How many to print
        #[arg(long, short = 'n', default_value_t = 10)]
        count: usize,
        /// The most letters in one
        #[arg(long, value_name = "LETTERS", default_value_t = 10_000)]
        max_length: usize,
    },
    /// Print all solutions of equations, in closed form
    Solutions(show::solutions::Solutions),
    /// Print an indexed grammar for the solutions of equations
    Grammar { file: PathBuf },
    /// Print the solution graph of equations, for Graphviz
    Graph { file: PathBuf },
    /// Print a grammar of another tool, or one in LaTeX, as a .ixg file
    Convert { file: PathBuf },
    /// Answer sat, unsat or unknown for an SMT-LIB script about strings
    Solve { file: PathBuf },
    /// Format files in place
    Fmt {
        /// Only report the files that would change
        #[arg(long)]
        check: bool,
        /// Files, folders to search, or - for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Run the language server on standard input and output
    Lsp {
        /// Some clients pass this; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a positive number of seconds, such as 0.5 or 30".into())
}

/// The options are copied into threads that may outlive their caller.
fn name(text: &str) -> Result<&'static str, Infallible> {
    Ok(text.to_string().leak())
}

fn degree(text: &str) -> Result<usize, String> {
    let degree = text.parse().ok().filter(|degree| (1..=HIGHEST_DEGREE).contains(degree));
    degree.ok_or_else(|| format!("expected a whole number from 1 to the limit of {HIGHEST_DEGREE}"))
}

/// How a command went. Of several, the greatest is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fine,
    Unknown,
    Violated,
    Fault,
}

impl From<Status> for Outcome {
    fn from(status: Status) -> Self {
        if status == Status::Partial { Self::Unknown } else { Self::Fine }
    }
}

/// Says on standard error that something cannot be done.
fn refuse(message: impl std::fmt::Display) -> Outcome {
    terminal::error(&message.to_string());
    Outcome::Fault
}

impl Command {
    /// Where its result goes.
    fn output(&self, options: Options) -> Box<dyn Write> {
        match self {
            _ if options.json => Box::new(Inert(io::stdout())),
            Self::Check(check) if check.output.is_sarif() => Box::new(Inert(io::stdout())),
            // Its diagnostics have colours, so it makes each part inert by itself.
            Self::Check(_) => Box::new(anstream::stdout()),
            // A file or a reply that another program reads must keep its names.
            Self::Convert { .. } | Self::Grammar { .. } | Self::Fmt { .. } | Self::Solve { .. }
                if !io::stdout().is_terminal() =>
            {
                Box::new(io::stdout())
            }
            _ => Box::new(Inert(io::stdout())),
        }
    }
}

pub(crate) fn run() -> ExitCode {
    let is_unruly = |argument: OsString| argument.to_string_lossy().contains(inert::steers);
    // The shells of Windows leave `*.ixg` for the program to expand.
    let Arguments { command, options, verbose } = match Arguments::try_parse_from(wild::args_os()) {
        Ok(arguments) => arguments,
        // The message quotes the argument.
        Err(error) if error.use_stderr() && std::env::args_os().any(is_unruly) => {
            crate::stderr::write(&inert::lines(&error.to_string()));
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    if let Err(message) = crate::log::start(verbose) {
        terminal::warn(&message);
    }
    Scheduler::shared(options.jobs.map(NonZero::get));
    let out = &mut *command.output(options);
    let outcome = match command {
        Command::Check(check) => check.run(options, out),
        Command::Explain(explain) => explain.run(options, out),
        Command::Verify { file, certificate, added } => {
            certificate::verify(&file, &certificate, &added, options, out)
        }
        Command::Hull { counted, degree } => show::hull(&counted, degree, options, out),
        Command::Compare(compare) => compare.run(options, out),
        Command::Slice(slice) => slice.run(|snapshot| snapshot.closure(None), options, out),
        Command::Image(image) => image.run(Snapshot::image, options, out),
        Command::Words { file, count, max_length } => {
            show::words(&file, count, max_length, options, out)
        }
        Command::Solutions(solutions) => solutions.run(options, out),
        Command::Grammar { file } => show::grammar(&file, options, out),
        Command::Graph { file } => show::graph(&file, options, out),
        Command::Convert { file } => show::convert(&file, options, out),
        Command::Solve { .. } | Command::Lsp { .. } if options.start.is_some() => {
            Ok(refuse("`--start` picks the start symbol of a grammar that the command names"))
        }
        Command::Lsp { .. } if options.steps.is_some() => {
            Ok(refuse("the server is limited by time, and takes no `--steps`"))
        }
        Command::Solve { file } => solve::run(&file, options, out),
        Command::Fmt { check, paths } => fmt::run(&paths, check, options, out),
        Command::Lsp { .. } => return crate::host::serve(options.timeout),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "parikh", &mut script);
            out.write_all(&script).map(|()| Outcome::Fine)
        }
    };
    ExitCode::from(match outcome {
        Ok(Outcome::Fine) => 0,
        Ok(Outcome::Violated) => 1,
        Ok(Outcome::Fault) => 2,
        Ok(Outcome::Unknown) => 3,
        // Whoever was reading has gone, as `head` does.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 2,
        Err(error) => {
            refuse(format!("cannot write the output: {error}"));
            2
        }
    })
}
