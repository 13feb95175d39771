//! Searches that need no graph: for single solutions, and for single facts about all.

pub(crate) mod best_first;
pub(crate) mod counts;
pub(crate) mod defect;
pub(crate) mod listing;
pub(crate) mod strides;
pub(crate) mod with_counts;
