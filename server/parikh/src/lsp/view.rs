//! One revision of a document, with its analysis. Every request is answered from one.

use std::collections::HashMap;
use std::sync::Arc;

use parikh_analysis::{Edit, Snapshot};
use parikh_syntax::Span;
use tower_lsp::lsp_types::{Location, Url, WorkspaceEdit};

use super::abilities::Abilities;
use super::text::Text;

pub(super) struct View {
    pub(super) uri: Url,
    pub(super) abilities: Arc<Abilities>,
    pub(super) text: Text,
    pub(super) version: i32,
    pub(super) revision: u64,
    pub(super) snapshot: Snapshot,
    /// Another tool's file without an assertion is not analysed, and nothing is said about it.
    pub(super) is_idle: bool,
}

impl View {
    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub(super) fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        let edits = edits.iter().map(|edit| self.text.text_edit(edit)).collect();
        WorkspaceEdit::new(HashMap::from([(self.uri.clone(), edits)]))
    }
}
