//! The hull and the slice closure.

mod inequalities;
mod polynomials;

use std::sync::Arc;

use parikh_core::{Int, Vector};
use parikh_frontends::show;
use parikh_prover::{Closure, Instant, Progress, Summary, Task};

pub use polynomials::PolynomialView;

use super::{Sample, Status};
use crate::Snapshot;

/// The hull of the letter counts, spelled out one vector at a time. With `n` coordinates, all of
/// them together can have `n²` entries.
pub struct HullView {
    /// How much is known.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    snapshot: Snapshot,
    progress: Progress<Summary>,
    summary: Arc<Summary>,
}

impl HullView {
    /// For equations: whether the kernel has accepted the relations of an exact hull.
    pub fn is_checked(&self) -> bool {
        self.summary.is_checked
    }

    /// One member of what has been reached, if anything has.
    pub fn base(&self) -> Option<Vec<Int>> {
        self.summary.lower.coset().map(|coset| self.snapshot.entries(&coset.base))
    }

    /// A basis of the differences between members.
    pub fn directions(&self) -> impl Iterator<Item = Vec<Int>> {
        let basis = self.summary.lower.coset().into_iter().flat_map(|coset| coset.lattice.basis());
        basis.map(|direction| self.snapshot.entries(direction))
    }

    /// What is proved, in the syntax of assertions.
    pub fn relations(&self) -> Vec<String> {
        show::relations(
            &self.summary.relations,
            &self.snapshot.lowered.names.coordinates(),
            Int::to_string,
        )
    }

    /// Real words or solutions that span what has been reached.
    pub fn witnesses(&self) -> impl Iterator<Item = Sample> {
        let examples = self.summary.examples.iter();
        examples.map(|example| self.snapshot.sample(&example.counts, example.words()))
    }

    /// All that for people, in lines.
    pub fn text(&self) -> String {
        self.snapshot.describe_hull(&self.progress, usize::MAX).plain()
    }
}

/// The slice closure or the image of the letter counts, spelled out one vector at a time.
pub struct ClosureView {
    /// How much is known.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    snapshot: Snapshot,
    progress: Progress<Closure>,
    closure: Arc<Closure>,
    /// What it is called.
    noun: &'static str,
}

impl ClosureView {
    /// Linear sets, each a base and periods.
    pub fn components(&self) -> impl Iterator<Item = (Vec<Int>, impl Iterator<Item = Vec<Int>>)> {
        let dense = |vector: &Vector| self.snapshot.entries(vector);
        self.closure.sets.iter().map(move |set| (dense(&set.base), set.periods.iter().map(dense)))
    }

    /// All that for people, in lines.
    pub fn text(&self) -> String {
        self.snapshot.describe_sets(self.noun, &self.progress, usize::MAX).plain()
    }
}

impl Snapshot {
    /// The hull. It waits for that until `deadline`, or without one for as long as the limits
    /// allow.
    pub fn hull(&self, deadline: Option<Instant>) -> HullView {
        let task = self.saturation.summary();
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let (status, reason) = self.hull_status(&progress);
        let summary = progress.clone().value().unwrap_or_default();
        HullView { status, reason, snapshot: self.clone(), progress, summary }
    }

    /// The slice closure. It waits for that until `deadline`, or without one for as long as the
    /// limits allow.
    pub fn closure(&self, deadline: Option<Instant>) -> ClosureView {
        self.linear_sets("slice closure", self.saturation.closure(), deadline)
    }

    /// The exact Parikh image. It waits for that for as long as the limits allow.
    pub fn image(&self) -> ClosureView {
        let all = || (0..self.lowered.subject.dimension()).collect();
        let task =
            self.saturation.image(self.counted.as_deref().map_or_else(all, <[usize]>::to_vec));
        self.linear_sets("Parikh image", &task, None)
    }

    fn linear_sets(
        &self,
        noun: &'static str,
        task: &Task<Closure>,
        deadline: Option<Instant>,
    ) -> ClosureView {
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let (status, reason) = self.closure_status(&progress);
        let closure = progress.clone().value().unwrap_or_default();
        ClosureView { status, reason, snapshot: self.clone(), progress, closure, noun }
    }
}
