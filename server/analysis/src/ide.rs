//! Editor features, one module each. They know offsets, and nothing of the protocol.

mod actions;
mod completion;
mod explanation;
mod format;
mod hints;
mod hover;
mod invariants;
mod navigation;
mod outline;
mod rename;
mod replacement;
mod scheme;

pub use actions::{Action, Effect};
pub use completion::Completion;
pub use completion::snippets::Template;
pub use hints::Hint;
pub use outline::Outline;
