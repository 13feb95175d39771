//! The hull and the slice closure.

use std::time::Instant;

use parikh_sets::{Int, Vector};

use super::{Sample, Status};
use crate::{Snapshot, show};
use parikh_prover::Progress;
use parikh_prover::Summary;

/// The hull of the letter counts.
#[derive(Clone, Debug)]
pub struct HullReport {
    /// How much is known.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    /// One member of what has been reached, if anything has.
    pub base: Option<Vec<Int>>,
    /// A basis of the differences between members.
    pub directions: Vec<Vec<Int>>,
    /// What is proved, in the syntax of assertions.
    pub relations: Vec<String>,
    /// Real words or solutions that span what has been reached.
    pub witnesses: Vec<Sample>,
    /// All that for people, in lines.
    pub text: String,
}

/// The slice closure of the letter counts.
#[derive(Clone, Debug)]
pub struct ClosureReport {
    /// How much is known.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    /// Linear sets, each a base and periods.
    pub components: Vec<(Vec<Int>, Vec<Vec<Int>>)>,
    /// All that for people, in lines.
    pub text: String,
}

impl Snapshot {
    /// The hull. It waits for that until `deadline`, or without one for as long as the limits
    /// allow.
    /// Without `all_witnesses` it has only the first few.
    pub fn hull(&self, deadline: Option<Instant>, all_witnesses: bool) -> HullReport {
        let task = self.saturation.summary();
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let ((status, reason), summary) =
            (self.hull_status(&progress), progress.clone().value().unwrap_or_default());
        let (dense, coset) =
            (|vector: &Vector| vector.to_dense(summary.dimension), summary.lower.coset());
        let shown =
            summary.examples.iter().take(if all_witnesses { usize::MAX } else { Summary::SHOWN });
        HullReport {
            status,
            reason,
            base: coset.map(|coset| dense(&coset.base)),
            directions: coset.iter().flat_map(|coset| coset.lattice.basis()).map(dense).collect(),
            relations: show::relations(&summary.relations, &self.coordinates(), Int::to_string),
            witnesses: shown.map(|example| self.sample(&example.counts, example.words())).collect(),
            text: self.describe_hull(&progress, usize::MAX).plain(),
        }
    }

    /// The slice closure. It waits for that until `deadline`, or without one for as long as the
    /// limits allow.
    pub fn closure(&self, deadline: Option<Instant>) -> ClosureReport {
        let task = self.saturation.closure();
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let ((status, reason), closure) =
            (self.closure_status(&progress), progress.clone().value().unwrap_or_default());
        let dense = |vector: &Vector| vector.to_dense(self.lowered.subject.dimension());
        let components = closure
            .sets
            .iter()
            .map(|set| (dense(&set.base), set.periods.iter().map(dense).collect()))
            .collect();
        ClosureReport {
            status,
            reason,
            components,
            text: self.describe_closure(&progress, usize::MAX).plain(),
        }
    }
}
