//! Tells the client what is known about a document, whenever that changes.

mod progress;

use std::sync::Arc;
use std::time::Duration;

use parikh_analysis::{Instant, State};
use parikh_frontends::Code;
use progress::Spinner;
use serde_json::{Value, json};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Diagnostic, Range};

use crate::abilities::Abilities;
use crate::convert;
use crate::host::{Host, Waits};
use crate::open::Open;

/// After an edit to a small file, a verdict is waited for this long, so that nothing flickers.
const GRACE: Duration = Duration::from_millis(15);
/// Lets early syntax errors reach the editor before the analysis takes the core that they need.
const HEAD_START: Duration = Duration::from_millis(2);
/// The closure and the polynomial equations wait for such a pause in the typing. Less shows them
/// sooner, and lets them take a core from the next edit.
const PAUSE: Duration = Duration::from_millis(150);
/// Work that takes longer than this shows progress.
const SLOW: Duration = Duration::from_millis(400);
/// How often a grammar's lexer and imports are looked at. Not every client reports changes to files.
const NEIGHBOURS: Duration = Duration::from_millis(500);

enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "parikh/status";
}

/// What there is to say about one revision at one moment.
#[derive(PartialEq)]
struct News {
    revision: u64,
    version: i32,
    diagnostics: Vec<Diagnostic>,
    /// Whether the verdicts are in. Their suspects may still come.
    is_decided: bool,
    /// Whether these are the final diagnostics.
    settled: bool,
    state: State,
    message: String,
    /// See [`parikh_analysis::Snapshot::results`].
    results: usize,
    has_closure: bool,
    has_inequalities: bool,
    /// The degree of the polynomial equations, once the work on them has ended.
    finished_degree: Option<usize>,
    finished_plots: usize,
    is_idle: bool,
}

impl News {
    /// `paused` is the revision that has stood for a [`PAUSE`], if any.
    fn gather(open: &Open, paused: Option<u64>) -> Self {
        let view = open.view();
        if view.is_idle {
            return Self::idle(view.revision, view.version);
        }
        let results = view.snapshot.results();
        let is_decided = view.snapshot.decide(Some(Instant::now()));
        let settled = is_decided && view.snapshot.settle(Some(Instant::now()));
        if settled && paused == Some(view.revision) {
            view.snapshot.look_ahead();
        }
        let polynomials = view.snapshot.known_polynomials();
        let has_polynomials = polynomials.status != parikh_analysis::Status::Working;
        let (state, message) = view.snapshot.state();
        let mut diagnostics = Vec::new();
        for found in [view.snapshot.diagnostics(), view.snapshot.marks_of_suspects()].concat() {
            diagnostics.push(convert::diagnostic(&found, &view.uri, &view.text, &view.abilities));
        }
        Self {
            revision: view.revision,
            version: view.version,
            diagnostics,
            is_decided,
            settled,
            state,
            message,
            results,
            has_closure: view.snapshot.has_closure(),
            has_inequalities: view.snapshot.has_inequalities(),
            finished_degree: has_polynomials.then_some(polynomials.degree()),
            finished_plots: view.snapshot.finished_plots(),
            is_idle: false,
        }
    }

    fn idle(revision: u64, version: i32) -> Self {
        Self {
            revision,
            version,
            diagnostics: Vec::new(),
            is_decided: true,
            settled: true,
            state: State::Ready,
            message: "no assertions".into(),
            results: 0,
            has_closure: false,
            has_inequalities: false,
            finished_degree: None,
            finished_plots: 0,
            is_idle: true,
        }
    }

    /// A panic while reading the text becomes one diagnostic.
    fn of_panic(open: &Open) -> Self {
        let message =
            "an internal error stopped the analysis of this file; the next edit tries again";
        let mut diagnostic = Diagnostic::new_simple(Range::default(), message.into());
        diagnostic.code = Some(convert::code(Code::Unknown));
        Self {
            diagnostics: vec![diagnostic],
            state: State::Unknown,
            message: message.into(),
            is_idle: false,
            ..Self::idle(open.revision(), open.version())
        }
    }
}

/// Runs until the document is closed.
pub(crate) async fn follow(open: Arc<Open>, client: Client) {
    let mut publisher = Publisher {
        open: open.clone(),
        client,
        told: None,
        revision: None,
        edited: Instant::now(),
        spinner: None,
    };
    while !open.is_closed() {
        let next_look = publisher.publish().await;
        match next_look.or(open.look_at_neighbours().then(|| Instant::now() + NEIGHBOURS)) {
            Some(next_look) => _ = open.host.comes_by(next_look, open.bell.notified()).await,
            None => open.bell.notified().await,
        }
    }
    open.host.clone().offload(Waits::Briefly, Box::new(move || open.release()));
}

struct Publisher {
    open: Arc<Open>,
    client: Client,
    /// What the client has last been told.
    told: Option<News>,
    /// The last revision that was analysed.
    revision: Option<u64>,
    /// When that revision was first seen.
    edited: Instant,
    spinner: Option<Spinner>,
}

impl Publisher {
    /// Tells what is new. Returns when to look again, if that should not wait for the bell.
    async fn publish(&mut self) -> Option<Instant> {
        if self.open.is_large() && self.revision != Some(self.open.revision()) {
            self.tell_syntax_first().await;
        }
        let paused = self.revision.filter(|_| self.edited.elapsed() >= PAUSE);
        let news = self.gather(paused).await;
        let settled = news.settled;
        let awaits_pause =
            paused != Some(news.revision) && !(news.has_closure && news.finished_degree.is_some());
        if !news.is_decided && !self.open.is_large() && self.edited.elapsed() < GRACE {
            return Some(self.edited + GRACE);
        }
        if self.is_current(news.revision) {
            self.tell(news).await;
        }
        if settled {
            self.spinner = None;
            return awaits_pause.then_some(self.edited + PAUSE);
        }
        if self.edited.elapsed() < SLOW {
            return Some(self.edited + SLOW);
        }
        if self.open.abilities.progress && self.spinner.is_none() {
            self.spinner = Some(Spinner::start(&self.open.host, &self.client, &self.open.uri));
        }
        None
    }

    async fn gather(&mut self, paused: Option<u64>) -> News {
        let open = self.open.clone();
        let news = self.open.host.result_of(Waits::Briefly, move || News::gather(&open, paused));
        let news = news.await.unwrap_or_else(|| News::of_panic(&self.open));
        if self.revision != Some(news.revision) {
            self.revision = Some(news.revision);
            self.edited = Instant::now();
        }
        news
    }

    /// Nothing is sent about text that has been changed since.
    fn is_current(&self, revision: u64) -> bool {
        revision == self.open.revision() && !self.open.is_closed()
    }

    /// Sends the syntax errors of a large file ahead of the rest.
    async fn tell_syntax_first(&self) {
        let open = self.open.clone();
        let errors = self.open.host.result_of(Waits::Briefly, move || open.syntax_errors());
        let Some(Some(errors)) = errors.await else { return };
        if self.say_nothing_new(&errors.diagnostics) || !self.is_current(errors.revision) {
            return;
        }
        self.client
            .publish_diagnostics(self.open.uri.clone(), errors.diagnostics, Some(errors.version))
            .await;
        self.open.host.sleep_until(Instant::now() + HEAD_START).await;
    }

    /// Whether sending just these syntax errors would change nothing, or only hide other diagnostics.
    fn say_nothing_new(&self, errors: &[Diagnostic]) -> bool {
        let Some(told) = &self.told else { return false };
        let syntax = Some(convert::code(Code::Syntax));
        let is_shown =
            |error: &Diagnostic| told.diagnostics.iter().any(|old| old.message == error.message);
        (told.diagnostics.is_empty() || told.diagnostics.iter().any(|old| old.code != syntax))
            && errors.iter().all(is_shown)
    }

    async fn tell(&mut self, news: News) {
        let told = self.told.as_ref();
        let is_new_revision = told.is_none_or(|told| told.revision != news.revision);
        if is_new_revision || told.is_some_and(|told| told.diagnostics != news.diagnostics) {
            self.client
                .publish_diagnostics(
                    self.open.uri.clone(),
                    news.diagnostics.clone(),
                    Some(news.version),
                )
                .await;
        }
        if self.open.abilities.status && told != Some(&news) {
            let status = json!({
                "uri": self.open.uri,
                "version": news.version,
                "state": news.state.name(),
                "message": news.message,
                "decided": news.is_decided,
                "settled": news.settled,
                "idle": news.is_idle,
            });
            self.client.send_notification::<Status>(status).await;
        }
        // A client asks for hints after an edit by itself, but possibly before the verdicts are in.
        if told.is_none_or(|told| told.results != news.results) || (is_new_revision && news.settled)
        {
            refresh(&*self.open.host, &self.client, &self.open.abilities);
        }
        self.told = Some(news);
    }
}

/// Has the client ask for hints and lenses again.
pub(crate) fn refresh(host: &(dyn Host + 'static), client: &Client, abilities: &Abilities) {
    // A request must never be dropped, so each gets a task of its own.
    if abilities.refresh_hints {
        let client = client.clone();
        host.start(async move { client.inlay_hint_refresh().await });
    }
    if abilities.refresh_lenses {
        let client = client.clone();
        host.start(async move { client.code_lens_refresh().await });
    }
}
