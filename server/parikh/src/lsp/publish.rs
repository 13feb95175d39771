//! Tells the client what is known about a document, whenever that changes.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::{Duration, Instant};

use parikh_analysis::{Code, Hint};
use serde_json::{Value, json};
use tokio::task::spawn_blocking;
use tokio::time::timeout_at;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, Progress};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::convert;
use super::open::Open;

/// After an edit to a small file, a verdict that comes this quickly is waited for, so that nothing flickers.
const GRACE: Duration = Duration::from_millis(15);
/// Lets early syntax errors reach the editor before the analysis takes the core that they need for that.
const HEAD_START: Duration = Duration::from_millis(2);
/// Work that takes longer than this shows progress.
const SLOW: Duration = Duration::from_millis(400);

enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "parikh/status";
}

/// What there is to say about one revision at one moment.
#[derive(Clone, Default, PartialEq)]
struct News {
    revision: u64,
    version: i32,
    diagnostics: Vec<Diagnostic>,
    /// Whether these are the final diagnostics.
    settled: bool,
    status: (&'static str, String),
    hints: Vec<Hint>,
    has_closure: bool,
}

fn gather(open: &Open) -> News {
    let view = open.view();
    let settled = view.snapshot.settle(Some(Instant::now()));
    let (state, message) = view.snapshot.state();
    let diagnostics = view.snapshot.diagnostics();
    let wants_hints = open.abilities.refresh_hints || open.abilities.refresh_lenses || open.abilities.status;
    News {
        revision: view.revision,
        version: view.version,
        diagnostics: diagnostics.iter().map(|found| convert::diagnostic(found, &view.uri, &view.text)).collect(),
        settled,
        status: (state.name(), message),
        hints: if wants_hints { view.snapshot.hints() } else { Vec::new() },
        // The closure comes last, so it never delays a verdict.
        has_closure: settled && view.snapshot.start_closure(),
    }
}

/// A panic while reading the text becomes one diagnostic.
fn failure(open: &Open) -> News {
    let message = "an internal error stopped the analysis of this file; the next edit tries again";
    let diagnostic = Diagnostic {
        code: Some(NumberOrString::String("unknown".into())),
        ..Diagnostic::new_simple(Range::default(), message.into())
    };
    let (revision, version, status) = (open.revision(), open.version(), ("unknown", message.into()));
    News { revision, version, diagnostics: vec![diagnostic], settled: true, status, ..News::default() }
}

/// Runs until the document is closed.
pub(super) async fn follow(open: Arc<Open>, client: Client) {
    let (mut told, mut progress): (Option<News>, Option<Spinner>) = (None, None);
    let (mut revision, mut edited) = (None, Instant::now());
    while !open.is_closed() {
        if open.is_large() && revision != Some(open.revision()) {
            tell_syntax_first(&client, &open, told.as_ref()).await;
        }
        let theirs = open.clone();
        let news = spawn_blocking(move || gather(&theirs)).await.unwrap_or_else(|_| failure(&open));
        if revision.replace(news.revision) != Some(news.revision) {
            edited = Instant::now();
        }
        let young = !news.settled && !open.is_large() && edited.elapsed() < GRACE;
        // Nothing is sent about text that has been changed since.
        if !young && news.revision == open.revision() && !open.is_closed() {
            tell(&client, &open, &news, told.as_ref()).await;
            told = Some(news.clone());
        }
        if news.settled {
            progress = None;
        } else if open.abilities.progress && edited.elapsed() >= SLOW {
            progress.get_or_insert_with(|| Spinner::start(&client, &open.uri));
        }
        let pause =
            if young { Some(GRACE) } else { Some(SLOW).filter(|&slow| !news.settled && edited.elapsed() < slow) };
        match pause {
            Some(pause) => _ = timeout_at((edited + pause).into(), open.bell.notified()).await,
            None => open.bell.notified().await,
        }
    }
    let _ = spawn_blocking(move || open.release()).await;
}

/// Sends the syntax errors of a large file ahead of the rest, unless other diagnostics would flicker for nothing new.
async fn tell_syntax_first(client: &Client, open: &Arc<Open>, told: Option<&News>) {
    let (theirs, shown) = (open.clone(), told.map_or(&[][..], |told| &told.diagnostics));
    let Ok(Some((revision, version, errors))) = spawn_blocking(move || theirs.syntax_errors()).await else { return };
    let is_syntax = |old: &Diagnostic| old.code == Some(NumberOrString::String(Code::Syntax.name().into()));
    let is_new = |error: &Diagnostic| shown.iter().all(|old| old.message != error.message);
    if (shown.iter().all(is_syntax) || errors.iter().any(is_new)) && revision == open.revision() && !open.is_closed() {
        client.publish_diagnostics(open.uri.clone(), errors, Some(version)).await;
        tokio::time::sleep(HEAD_START).await;
    }
}

async fn tell(client: &Client, open: &Open, news: &News, told: Option<&News>) {
    if told.is_none_or(|told| (told.revision, &told.diagnostics) != (news.revision, &news.diagnostics)) {
        client.publish_diagnostics(open.uri.clone(), news.diagnostics.clone(), Some(news.version)).await;
    }
    if open.abilities.status && told != Some(news) {
        let (state, message) = &news.status;
        client
            .send_notification::<Status>(
                json!({ "uri": open.uri, "version": news.version, "state": state, "message": message, "settled": news.settled }),
            )
            .await;
    }
    // A client asks for hints after an edit by itself, but possibly before the verdicts are in.
    if told.is_none_or(|told| told.hints != news.hints || told.revision != news.revision && news.settled) {
        refresh(client, open.abilities);
    }
}

/// Has the client ask for hints and lenses again. A request must never be dropped, so it gets a task of its own.
pub(super) fn refresh(client: &Client, abilities: Abilities) {
    let (hints, lenses) = (client.clone(), client.clone());
    abilities.refresh_hints.then(|| tokio::spawn(async move { hints.inlay_hint_refresh().await }));
    abilities.refresh_lenses.then(|| tokio::spawn(async move { lenses.code_lens_refresh().await }));
}

/// Progress that the client shows until this is dropped.
struct Spinner {
    _alive: tokio::sync::oneshot::Sender<()>,
}

impl Spinner {
    fn start(client: &Client, uri: &Url) -> Self {
        static TOKENS: AtomicI32 = AtomicI32::new(0);
        let (alive, mut ended) = tokio::sync::oneshot::channel();
        let (client, token) = (client.clone(), NumberOrString::Number(TOKENS.fetch_add(1, Ordering::Relaxed)));
        let name = uri
            .to_file_path()
            .ok()
            .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()))
            .unwrap_or_else(|| uri.path().into());
        tokio::spawn(async move {
            let started = Instant::now();
            client
                .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() })
                .await
                .ok()?;
            let send = |value| {
                client.send_notification::<Progress>(ProgressParams {
                    token: token.clone(),
                    value: ProgressParamsValue::WorkDone(value),
                })
            };
            send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title: "Checking".into(),
                message: Some(name.clone()),
                ..Default::default()
            }))
            .await;
            while tokio::time::timeout(Duration::from_secs(1), &mut ended).await.is_err() {
                let message = Some(format!("{name}, {} s", started.elapsed().as_secs()));
                send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() })).await;
            }
            send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
            Some(())
        });
        Self { _alive: alive }
    }
}
