//! What the server needs from the program that runs it.

use std::io;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Either, select};
use parikh_analysis::{Instant, Limits};
use parikh_frontends::Neighbours;
use tokio::sync::mpsc::Sender;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::Url;

/// Supplies threads, timers, files, limits and the log.
pub trait Host: Send + Sync {
    /// Polls a future beside [`serve`](crate::serve), and on its thread.
    fn spawn(&self, task: BoxFuture<'static, ()>);

    /// Ends at that moment.
    fn sleep_until(&self, end: Instant) -> BoxFuture<'static, ()>;

    /// Runs work that would hold up those futures. If it panics, it is just dropped.
    fn offload(&self, waits: Waits, work: Box<dyn FnOnce() + Send>);

    /// The limits on work under the user's timeout.
    fn limits(&self, timeout: Duration) -> Limits;

    /// The folder of a document.
    fn folder(&self, document: &Url) -> Option<Arc<dyn Folder>>;

    /// Saves a text that was made about the document `uri`, whose file is called `name`.
    fn write_generated(
        &self,
        uri: &str,
        name: &str,
        ending: &'static str,
        text: &str,
    ) -> io::Result<Generated>;

    /// Removes all such texts.
    fn remove_generated(&self);

    /// Sends the lines of the log to `editor`, or stops that.
    fn send_log_to(&self, editor: Option<Sender<String>>);

    /// Ends the conversation once the client's process has gone.
    fn watch_client(&self, process: u64);
}

/// How long some work waits for the results of tasks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waits {
    /// For a moment at most.
    Briefly,
    /// Until they have ended.
    ToTheEnd,
}

/// Where a generated text is.
pub struct Generated {
    /// For the user.
    pub path: PathBuf,
    /// For the client.
    pub uri: Url,
}

impl dyn Host {
    pub(crate) fn start(&self, task: impl Future + Send + 'static) {
        self.spawn(task.map(drop).boxed());
    }

    /// The result of offloaded work, unless it panics.
    pub(crate) async fn result_of<T: Send + 'static>(
        &self,
        waits: Waits,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, result) = oneshot::channel();
        self.offload(waits, Box::new(move || _ = sender.send(work())));
        result.await.ok()
    }

    /// Waits for an event until `end`, and tells whether it has come.
    pub(crate) async fn comes_by(&self, end: Instant, event: impl Future) -> bool {
        matches!(select(pin!(event), self.sleep_until(end)).await, Either::Left(_))
    }
}

/// The files beside a document.
pub trait Folder: Send + Sync {
    /// Reads them by name.
    fn neighbours(self: Arc<Self>) -> Neighbours;

    /// Whether a file that was asked for has changed since this was last called. Nothing if none
    /// was asked for.
    fn has_changed(&self) -> Option<bool>;
}
