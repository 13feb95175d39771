//! Passes the log on to the editor.

pub(crate) mod phases;

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::MessageType;

use crate::host::Host;

/// The most lines that wait for the editor. With more, a burst is kept at the cost of memory.
const BACKLOG: usize = 4096;

/// Starts or stops sending each line as a `window/logMessage`.
pub(crate) fn forward(host: &(dyn Host + 'static), client: &Client, is_wanted: bool) {
    if !is_wanted {
        host.send_log_to(None);
        return;
    }
    let (sender, mut lines) = mpsc::channel(BACKLOG);
    host.send_log_to(Some(sender));
    let client = client.clone();
    host.start(async move {
        while let Some(line) = lines.recv().await {
            client.log_message(MessageType::INFO, line).await;
        }
    });
}
