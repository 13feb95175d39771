//! What a file is about.

/// What a file is about, whichever [`Notation`](crate::Notation) it is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    /// The words of an indexed grammar.
    Grammar,
    /// The solutions of a system of word equations.
    Equations,
}
