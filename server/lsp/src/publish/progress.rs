//! The client's sign that work on a document goes on.

use std::sync::atomic::{AtomicI32, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::uri::file_name;

/// How often the time that has passed is told.
const TICK: Duration = Duration::from_secs(1);

/// Progress that the client shows until this is dropped.
pub(crate) struct Spinner {
    _alive: oneshot::Sender<()>,
}

impl Spinner {
    pub(crate) fn start(client: &Client, uri: &Url) -> Self {
        static TOKENS: AtomicI32 = AtomicI32::new(0);
        let token = NumberOrString::Number(TOKENS.fetch_add(1, Ordering::Relaxed));
        let (alive, ended) = oneshot::channel();
        tokio::spawn(spin(client.clone(), token, file_name(uri), ended));
        Self { _alive: alive }
    }
}

async fn spin(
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
    while tokio::time::timeout(TICK, &mut ended).await.is_err() {
        let message = Some(format!("{name}, {} s", started.elapsed().as_secs()));
        send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() }))
            .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
