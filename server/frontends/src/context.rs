//! What bears on the reading of a file, beside its text.

use std::sync::Arc;

/// Gives the text of the file with this name in the same folder, if there is one.
pub type Neighbours = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// The user's choices, and the files around.
#[derive(Clone, Default)]
pub struct Context {
    /// The start symbol, in place of the one that the file has.
    pub start: Option<String>,
    /// Without them, the file is all there is.
    pub neighbours: Option<Neighbours>,
    /// A grammar to compare the file with, in place of its own assertions.
    pub model: Option<Arc<crate::model::Model>>,
    /// How many bytes at the end of the text are not the file's. They hold assertions and counters in
    /// Parikh's own notation, and start with a line end.
    pub added: usize,
}
