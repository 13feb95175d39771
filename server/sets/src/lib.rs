//! Exact arithmetic on sets of integer vectors: lattices, Hilbert bases, slices and linear sets.
//!
//! Nothing here rounds or overflows. Whatever can run long takes a [`Budget`](parikh_core::Budget).
//!
//! ```
//! use parikh_core::{Budget, Vector};
//! use parikh_sets::{Hull, Slice};
//!
//! let budget = Budget::unlimited();
//! let points = [[0, 0], [2, 4], [3, 6]].map(Vector::dense);
//!
//! // The hull is the whole line y = 2x.
//! let hull = Hull::of(points.clone(), &budget)?;
//! assert_eq!(hull.coset().unwrap().relations(2, &budget)?[0].form, Vector::dense([2, -1]));
//!
//! // The slice closure leaves out (1, 2).
//! let sets = Slice::of(points, &budget)?.linear_sets(2, &budget)?;
//! let holds = |point| sets.iter().any(|set| set.contains(&Vector::dense(point), &budget) == Ok(true));
//! assert!(holds([5, 10]) && !holds([1, 2]));
//! # Ok::<(), parikh_core::Exhausted>(())
//! ```

mod components;
mod convex;
mod elimination;
mod hilbert;
mod integer;
mod lattice;
mod linear;
mod monoid;
mod packed;
mod refutation;
mod semilinear;
mod simplex;
mod slice;
mod span;

pub use components::components;
pub use convex::Convex;
pub use elimination::Spanned;
pub use hilbert::{NaturalSolutions, natural_solutions};
pub use lattice::relation::Relation;
pub use lattice::{Coset, Hull, Lattice};
pub use linear::LinearSet;
pub use refutation::refute;
pub use semilinear::Semilinear;
pub use simplex::{Feasibility, Polyhedron};
pub use slice::Slice;
pub use span::Span;
pub use span::vanishing::{monomials, vanishing_polynomials};
