//! Checks proofs about word equations. Nothing here searches.
//!
//! A [`Covering`] only names rules. The checker applies them to the problem, and so makes every
//! system itself. If that succeeds, it has [`Paths`] among which is every solution. All else is then
//! tested along their edges: [cosets](Paths::excludes), [common roots](Paths::have_one_root) and
//! [families](Parametrization). `docs/equation-proofs.md` has the arguments.
//!
//! ```
//! use parikh_automata::Symbol::{Letter, Variable};
//! use parikh_automata::{Equation, Problem};
//! use parikh_core::Budget;
//! use parikh_covering::{Covering, Paths, Rule};
//!
//! // aX = Xb has no solution, since its left side has one more a.
//! let equation = Equation([vec![Letter(0), Variable(0)], vec![Variable(0), Letter(1)]]);
//! let problem = Problem { letters: 2, equations: vec![equation], constraints: vec![None] };
//! let covering = Covering { is_relaxed: false, nodes: vec![vec![Rule::Imbalance]] };
//! assert!(Paths::of(&problem, &covering, &Budget::unlimited())?.is_empty());
//! # Ok::<(), parikh_checker::Rejection>(())
//! ```

mod chase;
mod cosets;
mod families;
mod languages;
mod paths;
mod replay;
mod roots;
mod rule;
mod step;
mod system;

pub use cosets::Coset;
pub use families::family::{Family, Fit, Instance, Item};
pub use families::{Cover, Parametrization};
pub use paths::{Edge, Paths};
pub use replay::{Branch, Ending, Node};
pub use rule::{Covering, End, Rule};
pub use step::Step;
