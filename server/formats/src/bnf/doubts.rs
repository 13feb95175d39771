//! Text that a dialect accepts, but that people also write with another meaning.

pub(super) mod borrowed;
pub(super) mod boundaries;
pub(super) mod habits;
pub(super) mod stray;
