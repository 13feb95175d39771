//! What the client says it can do.

use serde_json::Value;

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
    pub(super) fn of(all: &Value) -> Self {
        let flag = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let lists = |path: &str, item: &str| {
            all.pointer(path).and_then(Value::as_array).is_some_and(|list| list.contains(&item.into()))
        };
        Self {
            utf8: lists("/general/positionEncodings", "utf-8"),
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            inlay_hints: all.pointer("/textDocument/inlayHint").is_some_and(Value::is_object),
            progress: flag("/window/workDoneProgress"),
            show_document: flag("/window/showDocument/support"),
            configuration: flag("/workspace/configuration"),
            refresh_hints: flag("/workspace/inlayHint/refreshSupport"),
            refresh_lenses: flag("/workspace/codeLens/refreshSupport"),
            nested_symbols: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            status: flag("/experimental/parikhStatus"),
        }
    }
}
