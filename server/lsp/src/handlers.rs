//! Where each request and notification goes.

mod actions;
mod capabilities;
mod commands;
mod compare;
mod execute;
mod features;
pub(crate) mod handshake;
mod report;

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::abilities::Abilities;
use crate::lock::lock;
use crate::open::Open;
use crate::publish;
use crate::server::Server;
use crate::view::View;

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let params = handshake::unwrap(params);
        let abilities =
            self.abilities.get_or_init(|| Arc::new(Abilities::of(&params["capabilities"])));
        self.update_settings(&params["initializationOptions"]);
        let server_info =
            ServerInfo { name: "parikh".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: capabilities::offer(abilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        for (_, open) in lock(&self.documents).drain() {
            open.close();
        }
        self.host.remove_generated();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // A client that wants to be asked sends no values.
        if params.settings.as_object().is_none_or(|values| values.is_empty()) {
            self.pull_settings().await
        } else {
            self.configure(&params.settings)
        }
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let open = Arc::new(Open::new(
            params.text_document,
            self.abilities(),
            self.settings(),
            self.host.clone(),
        ));
        if let Some(old) = lock(&self.documents).insert(open.uri.clone(), open.clone()) {
            old.close();
        }
        self.host.start(publish::follow(open, self.client.clone()));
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

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.read_at(params.text_document_position_params, View::definitions).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        let answer = move |view: &View, offset| view.references(offset, with_definitions);
        self.read_at(params.text_document_position, answer).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_at(params.text_document_position_params, View::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.read_at(params, View::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let answer = move |view: &View, offset| Some(view.rename(offset, &params.new_name));
        self.read_at(params.text_document_position, answer).await?.transpose()
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read(&params.text_document.uri, View::symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(&params.text_document.uri, View::folds).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.read(&params.text_document.uri, View::semantic_tokens).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(&params.text_document.uri, View::formatting).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let settings = self.settings();
        self.read(&params.text_document.uri, move |view| {
            Some(view.inlay_hints(params.range, settings))
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let settings = self.settings();
        self.read(&params.text_document.uri, move |view| Some(view.lenses(settings))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(&params.text_document.uri, move |view| {
            Some(view.actions(params.range, &params.context))
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await
    }
}
