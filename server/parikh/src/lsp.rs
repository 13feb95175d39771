//! The language server. A handler applies an edit or takes note of the text before it first waits,
//! and all analysis happens on other threads.

mod abilities;
mod actions;
mod capabilities;
mod commands;
mod convert;
mod execute;
mod features;
mod handlers;
mod handshake;
mod lock;
mod log;
mod open;
mod progress;
mod publish;
mod report;
mod scratch;
mod server;
mod settings;
mod text;
mod transport;
mod uri;
mod view;
mod wire;

use std::process::ExitCode;
use std::time::Duration;

use tower_lsp::LspService;

use server::Server;

/// Serves until the client says `exit` or goes away. `timeout` holds until the client sets another.
pub(crate) fn serve(timeout: Duration) -> ExitCode {
    let (service, socket) = LspService::build(|client| Server::new(client, timeout))
        .custom_method("parikh/report", Server::report)
        .finish();
    transport::run(service, socket)
}
