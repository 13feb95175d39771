//! The server's state: the client, the settings and the open documents.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ConfigurationItem, TextDocumentPositionParams, Url};

use crate::abilities::Abilities;
use crate::host::{Host, Waits};
use crate::lock::lock;
use crate::open::Open;
use crate::settings::Settings;
use crate::view::View;
use crate::{log, publish};

pub(crate) struct Server {
    pub(crate) client: Client,
    /// Set by `initialize`.
    pub(crate) abilities: OnceLock<Arc<Abilities>>,
    pub(crate) settings: Mutex<Settings>,
    pub(crate) documents: Mutex<HashMap<Url, Arc<Open>>>,
    pub(crate) host: Arc<dyn Host>,
}

impl Server {
    pub(crate) fn new(client: Client, host: Arc<dyn Host>, timeout: Duration) -> Self {
        Self {
            client,
            abilities: OnceLock::new(),
            settings: Mutex::new(Settings::new(timeout)),
            documents: Mutex::default(),
            host,
        }
    }

    pub(crate) fn abilities(&self) -> Arc<Abilities> {
        self.abilities.get().cloned().unwrap_or_default()
    }

    pub(crate) fn settings(&self) -> Settings {
        *lock(&self.settings)
    }

    /// Answers from the text as it is now, in the background, even if edits arrive meanwhile. An
    /// unknown or idle document has no answer.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read_waiting(Waits::Briefly, uri, answer).await
    }

    /// Like [`Self::read`], for an answer that may wait longer.
    pub(crate) async fn read_waiting<T: Send + 'static>(
        &self,
        waits: Waits,
        uri: &Url,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(open) = lock(&self.documents).get(uri).cloned() else { return Ok(None) };
        // It is dropped when the client cancels the request, and then its text is not analysed.
        let bookmark = open.bookmark();
        let wanted = Arc::downgrade(&bookmark);
        self.in_background(waits, move || open.view_at(&wanted), answer).await
    }

    /// Like [`Self::read`], but with the edits that arrive meanwhile.
    pub(crate) async fn read_latest<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(open) = lock(&self.documents).get(uri).cloned() else { return Ok(None) };
        self.in_background(Waits::Briefly, move || Some(open.view()), answer).await
    }

    /// Like [`Self::read`], with the position as an offset.
    pub(crate) async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&View, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read(&at.text_document.uri, move |view| answer(view, view.text.offset(at.position)))
            .await
    }

    /// Takes over the settings in `values`, and tells whether any has changed.
    pub(crate) fn update_settings(&self, values: &Value) -> bool {
        let mut settings = lock(&self.settings);
        let before = *settings;
        settings.update(values);
        if settings.log != before.log {
            log::forward(&*self.host, &self.client, settings.log);
        }
        *settings != before
    }

    pub(crate) fn configure(&self, values: &Value) {
        if !self.update_settings(values) {
            return;
        }
        let settings = self.settings();
        for open in lock(&self.documents).values() {
            open.configure(settings);
        }
        publish::refresh(&*self.host, &self.client, &self.abilities());
    }

    pub(crate) async fn pull_settings(&self) {
        if !self.abilities().configuration {
            return;
        }
        let item = ConfigurationItem { scope_uri: None, section: Some("parikh".into()) };
        let Ok(sections) = self.client.configuration(vec![item]).await else { return };
        for values in &sections {
            self.configure(values);
        }
    }

    async fn in_background<T: Send + 'static>(
        &self,
        waits: Waits,
        view: impl FnOnce() -> Option<View> + Send + 'static,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let work = move || answer(&view().filter(|view| !view.is_idle)?);
        self.host.result_of(waits, work).await.ok_or_else(Error::internal_error)
    }
}
