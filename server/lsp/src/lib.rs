//! The language server. A handler applies an edit or takes note of the text before it first waits,
//! and all analysis is handed to the host.
//!
//! It has no file, stream, thread or timer of its own: a [`Host`] does.

mod abilities;
mod convert;
mod handlers;
mod host;
mod lock;
mod log;
mod open;
mod publish;
mod server;
mod settings;
mod text;
mod transport;
mod uri;
mod view;

pub use futures_util::future::BoxFuture;
pub use host::{Folder, Generated, Host, Waits};
pub use log::phases::Phases;
pub use tower_lsp::lsp_types::Url;
pub use transport::wire::{read_frame, write_frame};
pub use transport::{Incoming, Outgoing, serve};
