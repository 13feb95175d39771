//! The graphs and the searches take turns, on each part of a system.

pub(crate) mod bounds;
pub(crate) mod decide;
pub(crate) mod known;
pub(crate) mod parts;
pub(crate) mod whole;
