//! What the server needs from the program that runs it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use parikh_analysis::Limits;
use parikh_frontends::Neighbours;
use tokio::sync::mpsc::Sender;

/// Supplies files, limits and the log. The threads and the clock are those of the runtime on which
/// it runs [`serve`](crate::serve).
pub trait Host: Send + Sync {
    /// The limits on work under the user's timeout.
    fn limits(&self, timeout: Duration) -> Limits;

    /// The folder of a file.
    fn folder(&self, file: &Path) -> Option<Arc<dyn Folder>>;

    /// Saves a text that was made about the document `uri`, whose file is called `name`.
    fn write_generated(
        &self,
        uri: &str,
        name: &str,
        ending: &'static str,
        text: &str,
    ) -> io::Result<PathBuf>;

    /// Removes all such texts.
    fn remove_generated(&self);

    /// Sends the lines of the log to `editor`, or stops that.
    fn send_log_to(&self, editor: Option<Sender<String>>);

    /// Ends the conversation once the client's process has gone.
    fn watch_client(&self, process: u64);
}

/// The files beside a document.
pub trait Folder: Send + Sync {
    /// Reads them by name.
    fn neighbours(self: Arc<Self>) -> Neighbours;

    /// Whether a file that was asked for has changed since this was last called. Nothing if none
    /// was asked for.
    fn has_changed(&self) -> Option<bool>;
}
