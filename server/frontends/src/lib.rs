//! From a text to its subject and its claims, with their places. Each [`Notation`] has a front end,
//! which never fails: a mistake becomes a [`Diagnostic`]. Nothing here searches for a proof.
//!
//! ```
//! use parikh_frontends::{Notation, Sort};
//!
//! let notation = Notation::of_path("commuting.weq".as_ref()).unwrap();
//! let lowered = notation.read_afresh("XY = YX\nassert |X| = |Y|");
//! assert_eq!(lowered.names[Sort::Variable], ["X", "Y"]);
//! assert_eq!(lowered.assertions.len(), 1);
//! ```

mod context;
mod diagnostic;
pub mod ebnf;
mod lower;
pub mod model;
pub mod name;
mod notation;
pub mod show;

pub use context::{Context, Neighbours};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
pub use lower::{Compiled, LastTree, Recipe, Source, newline, prepend_line, without_latex};
pub use model::Sort;
pub use notation::Notation;

/// The highest degree of a polynomial.
pub const HIGHEST_DEGREE: usize = parikh_sets::Span::HIGHEST_DEGREE;
