//! How far the work on a set has come.

use parikh_prover::Reason;

use super::internal_error;
use crate::Snapshot;
use parikh_prover::Progress;
use parikh_prover::{Closure, Summary};

/// How much of a set is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All of it.
    Exact,
    /// It is proved to be empty.
    Empty,
    /// The work has ended with a part of it.
    Partial,
    /// The work goes on.
    Working,
    /// The input is at fault.
    Error,
}

impl Status {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Empty => "empty",
            Self::Partial => "partial",
            Self::Working => "working",
            Self::Error => "error",
        }
    }
}

impl Snapshot {
    /// `known` gives whether the set is empty, and why it is unfinished.
    pub(crate) fn status<T>(
        &self,
        progress: &Progress<T>,
        known: impl Fn(&T) -> (bool, Option<Reason>),
    ) -> (Status, Option<String>) {
        match progress {
            _ if self.has_faults() => (Status::Error, None),
            Progress::Running(_) => (Status::Working, None),
            Progress::Failed(message) => (Status::Partial, Some(internal_error(message))),
            Progress::Done(value) => match known(value) {
                (_, Some(reason)) => (Status::Partial, Some(self.reason(reason))),
                (true, None) => (Status::Empty, None),
                (false, None) => (Status::Exact, None),
            },
        }
    }

    pub(crate) fn hull_status(&self, progress: &Progress<Summary>) -> (Status, Option<String>) {
        self.status(progress, |summary| (summary.is_empty(), summary.unfinished))
    }

    pub(crate) fn closure_status(&self, progress: &Progress<Closure>) -> (Status, Option<String>) {
        self.status(progress, |closure| (closure.sets.is_empty(), closure.unfinished))
    }
}
