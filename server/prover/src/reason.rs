//! Why there is no result.

use parikh_checker::{Refusal, Rejection};
use parikh_core::Exhausted;

/// Why a set is only partly known, or a claim stays open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The work was stopped.
    Exhausted(Exhausted),
    /// Every method has had its turn.
    NoMethod,
    /// Only bounds on the words or solutions are known, and they differ.
    OnlyBounds,
    /// The Parikh image is only computed where each form has few exits.
    NoImage,
    /// The counts of other terms than letters are only related where the words have one grammar.
    NoMeasure,
    /// A slice is asked of a term that subtracts, whose least value is not known.
    Subtracts,
    /// The graph of the solutions has closed, but no families were found for its cycles.
    NoClosedForm,
    /// A result failed its check in this way, which is a bug.
    Rejected(Bug),
}

/// How a result of the solver has turned out to be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bug {
    /// The kernel has refused it.
    Refused(Refusal),
    /// It contradicts another result.
    Mismatch(&'static str),
}

impl Reason {
    pub(crate) fn mismatch(how: &'static str) -> Self {
        Self::Rejected(Bug::Mismatch(how))
    }
}

impl std::fmt::Display for Bug {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Mismatch(how) => f.write_str(how),
        }
    }
}

impl From<Exhausted> for Reason {
    fn from(reason: Exhausted) -> Self {
        Self::Exhausted(reason)
    }
}

impl From<parikh_automata::Blowup> for Reason {
    fn from(blowup: parikh_automata::Blowup) -> Self {
        Self::Exhausted(blowup.into())
    }
}

impl From<Rejection> for Reason {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Exhausted(reason) => Self::Exhausted(reason),
            Rejection::Invalid(refusal) => Self::Rejected(Bug::Refused(refusal)),
        }
    }
}

impl std::fmt::Display for Reason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exhausted(reason) => reason.fmt(f),
            Self::NoMethod => f.write_str("no method proves it, and no counterexample was found"),
            Self::NoImage => f.write_str(
                "it is only computed of a grammar in which boundedly many symbols read one stack",
            ),
            Self::NoMeasure => f.write_str(
                "with restricting lines, or only bounds on a scheme, just the hull of sums of letter counts is computed",
            ),
            Self::Subtracts => f.write_str(
                "a term that subtracts needs an exact image in which it has a least value",
            ),
            Self::NoClosedForm => f.write_str("no closed form was found"),
            Self::OnlyBounds => f.write_str("only bounds from above and below are known"),
            Self::Rejected(fault) => {
                write!(
                    f,
                    "a result failed its check ({fault}); please report this bug, with the file"
                )
            }
        }
    }
}
