//! What is known of all words or solutions, without a claim.

pub(crate) mod closure;
pub(crate) mod invariants;
pub(crate) mod projection;
pub(crate) mod setting;
pub(crate) mod summary;
