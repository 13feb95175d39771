//! Higher-order recursion schemes, in the formats of HorSat2 and TRecS, and indexed grammars of the
//! paths of their trees. `docs/schemes.md` argues why the grammars are right.
//!
//! ```
//! use parikh_schemes::Paths;
//!
//! let reading = parikh_schemes::read("%BEGING S -> Twice a c. Twice f x -> f (f x). %ENDG", None);
//! let scheme = reading.scheme.unwrap();
//! assert_eq!(scheme.order(), 2);
//!
//! let budget = parikh_core::Budget::unlimited();
//! let specialisation = scheme.specialise(&budget).unwrap();
//! let grammars = specialisation.grammars(&scheme, Paths::ToLeaves, &budget).unwrap();
//! assert!(grammars.upper.is_none(), "the grammar is exact");
//! assert_eq!(grammars.lower.grammar.terminals, 2);
//! ```

mod automaton;
mod model;
mod order_two;
mod paths;
mod read;
mod rejected_part;
mod replay;
mod scheme;
mod specialise;
mod translate;
mod types;
mod values;
mod walks;

pub use paths::{Choice, Paths};
pub use read::{Mention, Names, Problem, ProblemKind, Reading, RulePlace, read};
pub use read::{is_name, syntax_errors};
pub use replay::{Event, Run};
pub use scheme::{Name, Scheme};
pub use specialise::Specialisation;
pub use translate::{Grammars, Translation};

type Set<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
