//! What the client says it can do.

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::lsp_types::{CompletionItemKind, DiagnosticTag, SymbolKind};

#[derive(Default)]
pub(crate) struct Abilities {
    pub(crate) utf8: bool,
    pub(crate) markdown: bool,
    pub(crate) inlay_hints: bool,
    pub(crate) progress: bool,
    pub(crate) show_document: bool,
    pub(crate) configuration: bool,
    pub(crate) apply_edit: bool,
    pub(crate) refresh_hints: bool,
    pub(crate) refresh_lenses: bool,
    /// Without this, a code action can only be a command.
    pub(crate) action_literals: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) prepare_rename: bool,
    pub(crate) snippets: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) related_information: bool,
    pub(crate) diagnostic_tags: Vec<DiagnosticTag>,
    /// Every client also has the kinds of the protocol's first version.
    pub(crate) symbol_kinds: Vec<SymbolKind>,
    /// Likewise.
    pub(crate) completion_kinds: Vec<CompletionItemKind>,
    pub(crate) status: bool,
}

impl Abilities {
    /// What is missing or makes no sense counts as not supported.
    pub(crate) fn of(capabilities: &Value) -> Self {
        let at = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let flag = |path: &str| at(path) == true;
        Self {
            utf8: prefers(at("/general/positionEncodings"), "utf-8", "utf-16"),
            markdown: prefers(at("/textDocument/hover/contentFormat"), "markdown", "plaintext"),
            inlay_hints: at("/textDocument/inlayHint").is_object(),
            progress: flag("/window/workDoneProgress"),
            show_document: flag("/window/showDocument/support"),
            configuration: flag("/workspace/configuration"),
            apply_edit: flag("/workspace/applyEdit"),
            refresh_hints: flag("/workspace/inlayHint/refreshSupport"),
            refresh_lenses: flag("/workspace/codeLens/refreshSupport"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            preferred_actions: flag("/textDocument/codeAction/isPreferredSupport"),
            prepare_rename: flag("/textDocument/rename/prepareSupport"),
            snippets: flag("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            related_information: flag("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: value_set(at("/textDocument/publishDiagnostics/tagSupport")),
            symbol_kinds: value_set(at("/textDocument/documentSymbol/symbolKind")),
            completion_kinds: value_set(at("/textDocument/completion/completionItemKind")),
            status: flag("/experimental/parikhStatus"),
        }
    }
}

/// Whether a list in order of preference has `choice`, and not `default` before it.
fn prefers(list: &Value, choice: &str, default: &str) -> bool {
    let Some(list) = list.as_array() else { return false };
    for item in list {
        if item == choice {
            return true;
        }
        if item == default {
            return false;
        }
    }
    false
}

fn value_set<T: DeserializeOwned>(capability: &Value) -> Vec<T> {
    let Some(values) = capability["valueSet"].as_array() else { return Vec::new() };
    values.iter().filter_map(|value| T::deserialize(value).ok()).collect()
}
