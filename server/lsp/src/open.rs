//! An open document. Edits go into its rope at once; the analysis catches up in the background,
//! with all of them in one go. It stops on the way only at the texts that requests are about.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use parikh_analysis::Document;
use parikh_frontends::{Context, Notation};
use tokio::sync::Notify;
use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::abilities::Abilities;
use crate::convert;
use crate::host::{Folder, Host};
use crate::lock::lock;
use crate::settings::Settings;
use crate::text::Text;
use crate::uri::file_name;
use crate::view::View;

/// From this many bytes on, analysing a text takes long enough to be noticed.
const LARGE_FILE: usize = 20_000;

/// What the client has told us.
#[derive(Clone)]
struct Latest {
    text: Text,
    version: i32,
    /// Counts the edits, since a client's versions need not.
    revision: u64,
    settings: Settings,
    closed: bool,
}

/// The text that a request is about. Its view is made before the analysis moves past it.
pub(crate) struct Bookmark {
    state: Latest,
    view: Mutex<Option<View>>,
}

/// The analysis, with the revision and the timeout that it has seen.
struct Analysis {
    document: Document,
    revision: u64,
    timeout: Duration,
    is_idle: bool,
}

/// The syntax errors of an edit that the analysis has not seen yet.
pub(crate) struct SyntaxErrors {
    pub(crate) revision: u64,
    pub(crate) version: i32,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Open {
    pub(crate) uri: Url,
    pub(crate) abilities: Arc<Abilities>,
    /// Rung after an edit, and when a result comes in.
    pub(crate) bell: Arc<Notify>,
    notation: &'static Notation,
    folder: Option<Arc<dyn Folder>>,
    pub(crate) host: Arc<dyn Host>,
    latest: Mutex<Latest>,
    /// Those without a view yet, from the oldest.
    bookmarks: Mutex<VecDeque<Weak<Bookmark>>>,
    analysis: Mutex<Option<Analysis>>,
}

impl Open {
    pub(crate) fn new(
        item: TextDocumentItem,
        abilities: Arc<Abilities>,
        settings: Settings,
        host: Arc<dyn Host>,
    ) -> Self {
        let notation = notation_of(&item);
        let text = Text { rope: item.text.into(), utf8: abilities.utf8 };
        let latest = Mutex::new(Latest {
            text,
            version: item.version,
            revision: 0,
            settings,
            closed: false,
        });
        Self {
            folder: host.folder(&item.uri),
            host,
            uri: item.uri,
            abilities,
            bell: Arc::default(),
            notation,
            latest,
            bookmarks: Mutex::default(),
            analysis: Mutex::default(),
        }
    }

    fn update(&self, change: impl FnOnce(&mut Latest)) {
        change(&mut lock(&self.latest));
        self.bell.notify_one();
    }

    pub(crate) fn change(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        self.update(|latest| {
            for change in &changes {
                latest.text.apply(change);
            }
            latest.version = version;
            latest.revision += 1;
        });
    }

    /// Takes a change in a file that this one draws on for an edit. Tells whether there is any such
    /// file.
    pub(crate) fn look_at_neighbours(&self) -> bool {
        let has_changed = self.folder.as_ref().and_then(|folder| folder.has_changed());
        if has_changed == Some(true) {
            self.update(|latest| latest.revision += 1);
        }
        has_changed.is_some()
    }

    pub(crate) fn configure(&self, settings: Settings) {
        self.update(|latest| latest.settings = settings);
    }

    pub(crate) fn close(&self) {
        self.update(|latest| latest.closed = true);
    }

    pub(crate) fn is_closed(&self) -> bool {
        lock(&self.latest).closed
    }

    pub(crate) fn revision(&self) -> u64 {
        lock(&self.latest).revision
    }

    pub(crate) fn version(&self) -> i32 {
        lock(&self.latest).version
    }

    pub(crate) fn is_large(&self) -> bool {
        lock(&self.latest).text.rope.len_bytes() >= LARGE_FILE
    }

    pub(crate) fn syntax_errors(&self) -> Option<SyntaxErrors> {
        let analysis = lock(&self.analysis);
        let analysis = analysis.as_ref()?;
        let Latest { text, version, revision, .. } = lock(&self.latest).clone();
        // Another tool's file is read as a whole, so its syntax errors would come no sooner.
        if analysis.revision == revision || self.notation.is_foreign() {
            return None;
        }
        let errors = analysis.document.syntax_errors(&String::from(&text.rope));
        let diagnostics = errors
            .iter()
            .map(|error| convert::diagnostic(error, &self.uri, &text, &self.abilities))
            .collect();
        Some(SyntaxErrors { revision, version, diagnostics })
    }

    pub(crate) fn bookmark(&self) -> Arc<Bookmark> {
        let latest = lock(&self.latest);
        let bookmark = Arc::new(Bookmark { state: latest.clone(), view: Mutex::default() });
        lock(&self.bookmarks).push_back(Arc::downgrade(&bookmark));
        bookmark
    }

    /// Brings the analysis up to date. This parses, so it must be offloaded.
    pub(crate) fn view(&self) -> View {
        let mut analysis = lock(&self.analysis);
        let state = lock(&self.latest).clone();
        self.visit_bookmarks(&mut analysis, state.revision);
        self.advance(&mut analysis, state)
    }

    /// Like [`Self::view`], for an earlier text. `None` if nobody waits for it any more.
    pub(crate) fn view_at(&self, bookmark: &Weak<Bookmark>) -> Option<View> {
        let mut analysis = lock(&self.analysis);
        let bookmark = bookmark.upgrade()?;
        self.visit_bookmarks(&mut analysis, bookmark.state.revision);
        lock(&bookmark.view).take()
    }

    /// Gives a view to each bookmark up to a revision.
    fn visit_bookmarks(&self, analysis: &mut Option<Analysis>, revision: u64) {
        let is_due = |next: &mut Weak<Bookmark>| {
            next.upgrade().is_none_or(|next| next.state.revision <= revision)
        };
        loop {
            let Some(next) = lock(&self.bookmarks).pop_front_if(is_due) else { return };
            if let Some(bookmark) = next.upgrade() {
                *lock(&bookmark.view) = Some(self.advance(analysis, bookmark.state.clone()));
            }
        }
    }

    fn advance(&self, analysis: &mut Option<Analysis>, state: Latest) -> View {
        let Latest { text, version, revision, .. } = state;
        let settings = lock(&self.latest).settings;
        let timeout = settings.timeout;
        let is_new = analysis.as_ref().is_none_or(|known| known.revision != revision);
        let _file = is_new
            .then(|| tracing::info_span!("file", name = file_name(&self.uri), version).entered());
        // It is taken out while it changes, so that after a panic the next edit starts afresh.
        let (mut document, is_idle) = match analysis.take() {
            Some(mut known) => {
                if known.revision != revision {
                    let subject = self.subject(&text);
                    known.is_idle = subject.is_none();
                    known.document.set_text(&subject.unwrap_or_default());
                }
                if known.timeout != timeout {
                    known.document.set_limits(self.host.limits(timeout));
                }
                (known.document, known.is_idle)
            }
            None => {
                let (bell, subject) = (self.bell.clone(), self.subject(&text));
                let document = Document::new(
                    Context {
                        neighbours: self.folder.clone().map(Folder::neighbours),
                        ..Context::default()
                    },
                    self.notation,
                    subject.as_deref().unwrap_or_default(),
                    self.host.limits(timeout),
                    move || bell.notify_one(),
                );
                (document, subject.is_none())
            }
        };
        document.set_degree(settings.degree);
        let snapshot =
            analysis.insert(Analysis { document, revision, timeout, is_idle }).document.snapshot();
        snapshot.start();
        View {
            uri: self.uri.clone(),
            abilities: self.abilities.clone(),
            text,
            version,
            revision,
            snapshot,
            is_idle,
        }
    }

    /// The text to analyse, if there is anything to say about it.
    fn subject(&self, text: &Text) -> Option<String> {
        Some(String::from(&text.rope)).filter(|text| self.notation.concerns_us(text))
    }

    /// Stops the work and frees the results.
    pub(crate) fn release(&self) {
        lock(&self.analysis).take();
    }
}

pub(crate) fn notation_of(item: &TextDocumentItem) -> &'static Notation {
    let chosen = Notation::of_language_id(&item.language_id);
    match (Notation::of_path(Path::new(&file_name(&item.uri))), chosen) {
        // The user has set the language of a file that has another tool's extension.
        (Some(named), Some(chosen)) if named.is_foreign() && !chosen.is_foreign() => chosen,
        (Some(named), _) => named.for_text(&item.text),
        (None, chosen) => chosen.unwrap_or_else(|| Notation::of_text(&item.text)),
    }
}
