//! The hull and the slice closure.

use std::sync::Arc;
use std::time::Instant;

use parikh_core::{Int, Vector};
use parikh_prover::{Closure, Progress, Summary};

use super::{Sample, Status};
use crate::{Snapshot, show};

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

/// What a [`HullReport`] holds, spelled out one vector at a time. With `n` coordinates, all of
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

/// What a [`ClosureReport`] holds, spelled out one vector at a time.
pub struct ClosureView {
    /// How much is known.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    snapshot: Snapshot,
    progress: Progress<Closure>,
    closure: Arc<Closure>,
}

impl ClosureView {
    /// Linear sets, each a base and periods.
    pub fn components(&self) -> impl Iterator<Item = (Vec<Int>, impl Iterator<Item = Vec<Int>>)> {
        let dense = |vector: &Vector| self.snapshot.entries(vector);
        self.closure.sets.iter().map(move |set| (dense(&set.base), set.periods.iter().map(dense)))
    }

    /// All that for people, in lines.
    pub fn text(&self) -> String {
        self.snapshot.describe_closure(&self.progress, usize::MAX).plain()
    }

    /// All of it at once.
    pub fn report(&self) -> ClosureReport {
        ClosureReport {
            status: self.status,
            reason: self.reason.clone(),
            components: self.components().map(|(base, rows)| (base, rows.collect())).collect(),
            text: self.text(),
        }
    }
}

impl Snapshot {
    /// The hull. It waits for that until `deadline`, or without one for as long as the limits
    /// allow. Without `all_witnesses` it has only the first few.
    pub fn hull(&self, deadline: Option<Instant>, all_witnesses: bool) -> HullReport {
        let view = self.hull_view(deadline);
        let shown = if all_witnesses { usize::MAX } else { Summary::SHOWN };
        HullReport {
            status: view.status,
            reason: view.reason.clone(),
            base: view.base(),
            directions: view.directions().collect(),
            relations: view.relations(),
            witnesses: view.witnesses().take(shown).collect(),
            text: view.text(),
        }
    }

    /// Waits as [`Self::hull`] does, but spells nothing out yet.
    pub fn hull_view(&self, deadline: Option<Instant>) -> HullView {
        let task = self.saturation.summary();
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let (status, reason) = self.hull_status(&progress);
        let summary = progress.clone().value().unwrap_or_default();
        HullView { status, reason, snapshot: self.clone(), progress, summary }
    }

    /// The slice closure. It waits for that until `deadline`, or without one for as long as the
    /// limits allow.
    pub fn closure(&self, deadline: Option<Instant>) -> ClosureReport {
        self.closure_view(deadline).report()
    }

    /// Waits as [`Self::closure`] does, but spells nothing out yet.
    pub fn closure_view(&self, deadline: Option<Instant>) -> ClosureView {
        let task = self.saturation.closure();
        let progress =
            if self.has_faults() { Progress::Running(None) } else { task.finish(deadline) };
        let (status, reason) = self.closure_status(&progress);
        let closure = progress.clone().value().unwrap_or_default();
        ClosureView { status, reason, snapshot: self.clone(), progress, closure }
    }
}
