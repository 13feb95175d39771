//! The states of an assertion.

/// How an assertion or a file stands. Of several, the greatest is that of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// The file is sound and has no assertion.
    Ready,
    /// It is proved.
    Holds,
    /// It holds only because there is no word or solution.
    Vacuous,
    /// The work has ended without a verdict.
    Unknown,
    /// The work goes on.
    Working,
    /// There is a counterexample.
    Violated,
    /// The input is at fault.
    Error,
}

impl State {
    /// The name in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Holds => "holds",
            Self::Vacuous => "vacuous",
            Self::Unknown => "unknown",
            Self::Working => "working",
            Self::Violated => "violated",
            Self::Error => "error",
        }
    }
}
