//! The `parikh` command: a command line and a language server over `parikh-analysis`.

mod cli;
mod lsp;
mod memory;

fn main() -> std::process::ExitCode {
    cli::run()
}
