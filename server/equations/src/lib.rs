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

mod best_first;
mod block;
mod bounds;
mod compress;
mod counting;
mod counts;
mod decide;
mod defect;
mod domain;
mod dot;
mod encoding;
mod end;
mod graph;
mod known;
mod lengths;
mod listing;
mod nielsen;
mod one_variable;
mod parts;
mod periodic;
mod plan;
#[cfg(test)]
mod planted;
mod search;
mod simplify;
mod state;
mod strides;
mod value_grammar;
mod whole;

pub use bounds::Exploration;
pub use counts::solution_with_counts;
pub use decide::Decision;
pub use defect::forces_powers_of_one_word;
pub use encoding::{Encoding, Reader};
pub use graph::Graph;
pub use known::{Bounds, Sample, Values};
pub use lengths::Arithmetic;
pub use listing::{shortest_solutions, shortest_solutions_where};
pub use parikh_automata::{Equation, Problem, Solution, Symbol};
pub use whole::{bounds, decide};
