//! Word equations with regular constraints.
//!
//! The solutions of a [`Problem`] are the paths of its *solution graph*, which an [`Exploration`]
//! builds. A [`Graph`] turns into indexed grammars, so the saturation of `parikh-grammar` does the
//! counting. While the graph is open, [`Bounds`] say what is known.
//!
//! ```
//! use parikh_equations::Symbol::{Letter, Variable};
//! use parikh_equations::{Equation, Problem, bounds};
//! use parikh_core::{Budget, Vector};
//!
//! // abX = Xab
//! let (a, b, x) = (Letter(0), Letter(1), Variable(0));
//! let equation = Equation([vec![a, b, x], vec![x, a, b]]);
//! let problem = Problem { letters: 2, equations: vec![equation], constraints: vec![None] };
//! let bounds = bounds(&problem, &Budget::unlimited(), |_| {});
//! assert!(bounds.exact);
//! assert_eq!(bounds.lower.coset().unwrap().lattice.basis(), [Vector::dense([1, 1])]);
//! ```

mod encode;
mod families;
mod find;
mod graph;
mod moves;
mod solve;
mod system;

pub use encode::encoding::Encoding;
pub use encode::value_grammar::{Does, Legend, Spells};
pub use families::{Found, families, with_powers_first};
pub use find::defect::forces_powers_of_one_word;
pub use find::listing::{shortest_solutions, shortest_solutions_where};
pub use graph::Graph;
pub use graph::covering::{Coverings, hulls};
pub use parikh_automata::{Equation, Problem, Reader, Solution, Symbol};
pub use solve::bounds::Exploration;
pub use solve::decide::Decision;
pub use solve::known::{Bounds, Sample, Values};
pub use solve::whole::{bounds, decide, solution_with_counts};
pub use system::lengths::Arithmetic;
