//! Exact arithmetic on sets of integer vectors: lattices, Hilbert bases, slices and linear sets.
//!
//! Nothing here rounds or overflows. Whatever can run long takes a [`Budget`].

mod atlas;
mod budget;
mod completion;
mod hilbert;
mod int;
mod lattice;
mod linear;
mod monoid;
mod packed;
mod pair;
mod region;
mod relation;
mod simplex;
mod slice;
mod sweep;
mod vector;

pub use budget::{Budget, Exhausted, Monitor};
pub use hilbert::{NaturalSolutions, natural_solutions};
pub use int::Int;
pub use lattice::{Coset, Hull, Lattice};
pub use linear::LinearSet;
pub use relation::Relation;
pub use simplex::{Feasibility, Polyhedron};
pub use slice::Slice;
pub use vector::Vector;

/// Runs one level of a recursion whose depth the input decides, on a new stack if this one is nearly full.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 << 10, 2 << 20, level)
}
