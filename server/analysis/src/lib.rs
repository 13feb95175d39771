//! Everything that Parikh can say about a file, as plain data. The command line and the server are
//! two views of it.
//!
//! ```
//! use parikh_analysis::{Document, Limits, State};
//! use parikh_frontends::{Context, Notation};
//! use parikh_syntax::Topic;
//!
//! let text = "S -> a S b | a\nassert |w|_a = |w|_b";
//! let document = Document::new(Context::default(), Notation::own(Topic::Grammar), text, Limits::default(), || {});
//! let snapshot = document.snapshot();
//! snapshot.settle(None);
//! let assertion = &snapshot.assertions()[0];
//! assert_eq!(assertion.state, State::Violated);
//! assert_eq!(assertion.message, "L violates |w|_a = |w|_b: a has |w|_a = 1, |w|_b = 0");
//! ```

mod db;
mod document;
mod explain;
mod export;
mod ide;
mod markup;
mod report;
pub mod smt;
mod snapshot;
mod solutions;
mod state;
mod suspects;
mod translation;
mod version;

pub use document::Document;
pub use ide::{Action, Completion, Effect, Hint, Outline, Template};
pub use markup::Markup;
pub use parikh_kernel::Trust;
pub use parikh_prover::{Certificate, Instant, Limits, Memory, Scheduler, system_clock};
pub use report::{
    AssertionReport, ClosureView, ComparisonReport, DerivationStep, HullView, PolynomialView,
    Sample, Status, SuspectReport, Tree, Vocabulary, WordsReport,
};
pub use snapshot::Snapshot;
pub use solutions::{FamilyView, Piece, SolutionsView};
pub use state::State;

/// The degree up to which polynomial equations are looked for, unless another is chosen.
pub const DEFAULT_DEGREE: usize = 2;
