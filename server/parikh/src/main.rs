//! The `parikh` command: a command line and a language server over `parikh-analysis`.

// These macros panic when the stream is full or closed.
#![warn(clippy::print_stderr, clippy::print_stdout)]

mod cli;
mod folder;
mod host;
mod inert;
mod log;
mod memory;
mod stderr;

fn main() -> std::process::ExitCode {
    cli::run()
}
