//! Exact arithmetic on sets of integer vectors: lattices, Hilbert bases, slices and linear sets.
//!
//! Nothing here rounds or overflows. Whatever can run long takes a [`Budget`].

mod atlas;
mod completion;
mod hilbert;
mod id;
mod lattice;
mod linear;
mod monoid;
mod packed;
mod pair;
mod refutation;
mod region;
mod relation;
mod simplex;
mod slice;
mod sweep;

pub use hilbert::{NaturalSolutions, natural_solutions};
pub use lattice::{Coset, Hull, Lattice};
pub use linear::LinearSet;
pub use parikh_core::{Budget, Exhausted, Int, Monitor, Vector};
pub use refutation::refute;
pub use relation::Relation;
pub use simplex::{Feasibility, Polyhedron};
pub use slice::Slice;

/// Runs one level of a recursion whose depth the input decides, on a new stack if this one is nearly full.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 << 10, 2 << 20, level)
}
