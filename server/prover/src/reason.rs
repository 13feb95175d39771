//! Why there is no result.

use parikh_checker::Rejection;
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
    /// A result failed its check in this way, which is a bug.
    Rejected(&'static str),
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
            Rejection::Invalid(fault) => Self::Rejected(fault),
        }
    }
}

impl std::fmt::Display for Reason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exhausted(reason) => reason.fmt(f),
            Self::NoMethod => f.write_str("no method proves it, and no counterexample was found"),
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
