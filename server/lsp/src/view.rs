//! One revision of a document, with its analysis. Every request is answered from one.

use std::collections::HashMap;
use std::sync::Arc;

use parikh_analysis::Snapshot;
use parikh_frontends::Edit;
use parikh_syntax::Span;
use tower_lsp::lsp_types::{Location, Url, WorkspaceEdit};

use crate::abilities::Abilities;
use crate::text::Text;

pub(crate) struct View {
    pub(crate) uri: Url,
    pub(crate) abilities: Arc<Abilities>,
    pub(crate) text: Text,
    pub(crate) version: i32,
    pub(crate) revision: u64,
    pub(crate) snapshot: Snapshot,
    /// Another tool's file without an assertion is not analysed, and nothing is said about it.
    pub(crate) is_idle: bool,
}

impl View {
    pub(crate) fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub(crate) fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        let edits = edits.iter().map(|edit| self.text.text_edit(edit)).collect();
        WorkspaceEdit::new(HashMap::from([(self.uri.clone(), edits)]))
    }
}
