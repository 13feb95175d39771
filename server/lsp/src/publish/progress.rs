//! The client's sign that work on a document goes on.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use parikh_analysis::Instant;
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::host::Host;
use crate::uri::file_name;

/// How often the time that has passed is told.
const TICK: Duration = Duration::from_secs(1);

/// Progress that the client shows until this is dropped.
pub(crate) struct Spinner {
    _alive: oneshot::Sender<()>,
}

impl Spinner {
    pub(crate) fn start(host: &Arc<dyn Host>, client: &Client, uri: &Url) -> Self {
        static TOKENS: AtomicI32 = AtomicI32::new(0);
        let token = NumberOrString::Number(TOKENS.fetch_add(1, Ordering::Relaxed));
        let (alive, ended) = oneshot::channel();
        host.start(spin(host.clone(), client.clone(), token, file_name(uri), ended));
        Self { _alive: alive }
    }
}

async fn spin(
    host: Arc<dyn Host>,
    client: Client,
    token: ProgressToken,
    name: String,
    mut ended: oneshot::Receiver<()>,
) {
    let started = Instant::now();
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        client.send_notification::<Progress>(ProgressParams { token: token.clone(), value })
    };
    let begin = WorkDoneProgressBegin {
        title: "Checking".into(),
        message: Some(name.clone()),
        ..Default::default()
    };
    send(WorkDoneProgress::Begin(begin)).await;
    while !host.comes_by(Instant::now() + TICK, &mut ended).await {
        let message = Some(format!("{name}, {} s", started.elapsed().as_secs()));
        send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() }))
            .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
