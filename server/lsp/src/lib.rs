//! The language server. A handler applies an edit or takes note of the text before it first waits,
//! and all analysis happens on other threads.
//!
//! It opens no file and no stream itself: a [`Host`] does.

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

pub use host::{Folder, Host};
pub use transport::wire::{read_frame, write_frame};
pub use transport::{Incoming, Outgoing, serve};
