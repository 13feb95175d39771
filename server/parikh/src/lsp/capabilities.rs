//! What the client can do, what the server offers, and the user's settings.

use std::time::Duration;

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::commands::COMMANDS;
use super::convert::TOKEN_TYPES;

/// What the client says it can do.
#[derive(Clone, Copy, Default)]
pub(super) struct Abilities {
    pub(super) utf8: bool,
    pub(super) markdown: bool,
    pub(super) inlay_hints: bool,
    pub(super) progress: bool,
    pub(super) show_document: bool,
    pub(super) configuration: bool,
    pub(super) refresh_hints: bool,
    pub(super) refresh_lenses: bool,
    pub(super) nested_symbols: bool,
    pub(super) status: bool,
}

impl Abilities {
    pub(super) fn of(capabilities: &ClientCapabilities) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let flag = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let lists = |path: &str, item: &str| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|list| list.contains(&item.into()))
        };
        Self {
            utf8: lists("/general/positionEncodings", "utf-8"),
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            inlay_hints: all.pointer("/textDocument/inlayHint").is_some(),
            progress: flag("/window/workDoneProgress"),
            show_document: flag("/window/showDocument/support"),
            configuration: flag("/workspace/configuration"),
            refresh_hints: flag("/workspace/inlayHint/refreshSupport"),
            refresh_lenses: flag("/workspace/codeLens/refreshSupport"),
            nested_symbols: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            status: flag("/experimental/parikhStatus"),
        }
    }

    pub(super) fn offer(self) -> ServerCapabilities {
        let legend = SemanticTokensLegend {
            token_types: TOKEN_TYPES.into(),
            token_modifiers: vec![SemanticTokenModifier::DEFINITION],
        };
        let tokens =
            SemanticTokensOptions { legend, full: Some(SemanticTokensFullOptions::Bool(true)), ..Default::default() };
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        ServerCapabilities {
            position_encoding: Some(if self.utf8 { PositionEncodingKind::UTF8 } else { PositionEncodingKind::UTF16 }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["[".into(), "_".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            document_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            code_action_provider: Some(true.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: COMMANDS.map(String::from).into(),
                ..Default::default()
            }),
            ..Default::default()
        }
    }
}

pub(super) struct Settings {
    pub(super) timeout: Duration,
    pub(super) inlay_hints: bool,
    pub(super) code_lens: bool,
}

impl Settings {
    /// Takes over the values that are there and make sense.
    pub(super) fn update(&mut self, values: &Value) {
        let timeout = values["timeout"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        self.timeout = timeout.filter(|time| !time.is_zero()).unwrap_or(self.timeout);
        self.inlay_hints = values["inlayHints"].as_bool().unwrap_or(self.inlay_hints);
        self.code_lens = values["codeLens"].as_bool().unwrap_or(self.code_lens);
    }
}
