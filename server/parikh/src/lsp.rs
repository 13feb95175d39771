//! The language server. A handler applies an edit or takes note of the text before it first waits, and all analysis
//! happens on other threads.

mod capabilities;
mod commands;
mod convert;
mod features;
mod open;
mod publish;
mod report;
mod text;
mod transport;

use std::collections::HashMap;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use capabilities::{Abilities, Settings};
use open::{Open, View};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer, LspService};

/// Serves until the client says `exit` or goes away. `timeout` holds until the client sets another.
pub(crate) fn serve(timeout: Duration) -> ExitCode {
    let settings = Mutex::new(Settings { timeout, inlay_hints: true, code_lens: true });
    let server = |client| Server {
        client,
        settings,
        abilities: OnceLock::new(),
        documents: Mutex::default(),
        scratch: Mutex::default(),
    };
    let (service, socket) = LspService::build(server).custom_method("parikh/report", Server::report).finish();
    transport::run(service, socket)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Server {
    client: Client,
    abilities: OnceLock<Abilities>,
    settings: Mutex<Settings>,
    documents: Mutex<HashMap<Url, Arc<Open>>>,
    /// Where generated documents are written.
    scratch: Mutex<Option<tempfile::TempDir>>,
}

impl Server {
    fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    /// Answers from the text as it is now, on another thread. An unknown document has no answer.
    async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(open) = lock(&self.documents).get(uri).cloned() else { return Ok(None) };
        let revision = open.revision();
        let work = move || Some(open.view()).filter(|view| view.revision == revision).map(|view| answer(&view));
        tokio::task::spawn_blocking(work)
            .await
            .map_err(|_| Error::internal_error())?
            .ok_or_else(Error::content_modified)
    }

    async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&View, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read(&at.text_document.uri, move |view| answer(view, view.text.offset(at.position))).await
    }

    fn configure(&self, values: &Value) {
        let mut settings = lock(&self.settings);
        settings.update(values.get("parikh").unwrap_or(values));
        lock(&self.documents).values().for_each(|open| open.set_timeout(settings.timeout));
        publish::refresh(&self.client, self.abilities());
    }

    async fn pull_settings(&self) {
        let item = ConfigurationItem { scope_uri: None, section: Some("parikh".into()) };
        if self.abilities().configuration
            && let Ok(values) = self.client.configuration(vec![item]).await
        {
            values.iter().for_each(|values| self.configure(values));
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = *self.abilities.get_or_init(|| Abilities::of(&params.capabilities));
        params
            .initialization_options
            .iter()
            .for_each(|values| lock(&self.settings).update(values.get("parikh").unwrap_or(values)));
        let server_info = ServerInfo { name: "parikh".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: abilities.offer(), server_info: Some(server_info) })
    }

    async fn shutdown(&self) -> Result<()> {
        lock(&self.documents).drain().for_each(|(_, open)| open.close());
        lock(&self.scratch).take();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings.is_null() { self.pull_settings().await } else { self.configure(&params.settings) }
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let open = Arc::new(Open::new(params.text_document, self.abilities(), lock(&self.settings).timeout));
        lock(&self.documents).insert(open.uri.clone(), open.clone()).into_iter().for_each(|old| old.close());
        tokio::spawn(publish::follow(open, self.client.clone()));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        if let Some(open) = lock(&self.documents).get(&params.text_document.uri) {
            open.change(params.text_document.version, params.content_changes);
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let closed = lock(&self.documents).remove(&params.text_document.uri);
        if let Some(open) = closed {
            open.close();
            self.client.publish_diagnostics(open.uri.clone(), Vec::new(), None).await;
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.read_at(params.text_document_position_params, View::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.read_at(params.text_document_position, View::completion).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.read_at(params.text_document_position_params, |view, offset| {
            view.locations(offset, |defines| defines).map(Into::into)
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let all = params.context.include_declaration;
        self.read_at(params.text_document_position, move |view, offset| {
            view.locations(offset, |defines| all || !defines)
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_at(params.text_document_position_params, View::highlights).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.read_at(params, View::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.read_at(params.text_document_position, move |view, offset| Some(view.rename(offset, &params.new_name)))
            .await?
            .transpose()
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.read(&params.text_document.uri, View::symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(&params.text_document.uri, View::folds).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.read(&params.text_document.uri, View::semantic_tokens).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(&params.text_document.uri, |view| {
            Some(view.snapshot.format().iter().map(|edit| view.text.text_edit(edit)).collect())
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let wanted = lock(&self.settings).inlay_hints;
        self.read(&params.text_document.uri, move |view| {
            Some(if wanted { view.inlay_hints(params.range) } else { Vec::new() })
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let Settings { code_lens: wanted, inlay_hints, .. } = *lock(&self.settings);
        let beside_hints = inlay_hints && self.abilities().inlay_hints;
        self.read(&params.text_document.uri, move |view| {
            Some(if wanted { view.lenses(beside_hints) } else { Vec::new() })
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(&params.text_document.uri, move |view| Some(view.actions(params.range, &params.context))).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await
    }
}
