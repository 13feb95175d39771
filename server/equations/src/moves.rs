//! The ways from a system to simpler ones that together have its solutions.

pub(crate) mod block;
pub(crate) mod compress;
pub(crate) mod nielsen;
pub(crate) mod one_variable;
pub(crate) mod plan;
pub(crate) mod simplify;
