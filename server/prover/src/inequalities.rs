//! The inequalities between two letter counts.

use parikh_sets::Int;

/// It is proved that one count is at least another plus `gap`, which may be negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inequality {
    /// The coordinate of the first count.
    pub greater: usize,
    /// The coordinate of the second.
    pub lesser: usize,
    /// The greatest number for which it is proved.
    pub gap: Int,
}
