//! The polynomial equations of the letter counts.

use std::sync::Arc;
use std::time::Duration;

use parikh_core::{Exhausted, Int, Polynomial};
use parikh_frontends::{HIGHEST_DEGREE, show};
use parikh_prover::{Instant, Invariants, Progress, Reason, Task};
use rustc_hash::FxHashSet;

use crate::Snapshot;
use crate::markup::Markup;
use crate::report::{Sample, Status, internal_error};

/// The polynomial equations up to a degree, beyond those of the hull.
pub struct PolynomialView {
    /// How much is known. It is exact only if the hull is.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    snapshot: Snapshot,
    pub(crate) invariants: Arc<Invariants>,
}

impl PolynomialView {
    /// The highest degree that is looked at.
    pub fn degree(&self) -> usize {
        self.snapshot.degree
    }

    /// The proved ones of degree 2 or more, in the syntax of assertions.
    pub fn relations(&self) -> Vec<String> {
        self.written(Int::to_string)
    }

    fn written(&self, write: fn(&Int) -> String) -> Vec<String> {
        let coordinates = self.snapshot.lowered.names.coordinates();
        let equation = |relation: &Polynomial| show::equation(relation, &coordinates, write);
        self.invariants.relations.iter().map(equation).collect()
    }

    /// Real words or solutions: those that span the hull, and then more. If the status is exact,
    /// their monomials span those of all.
    pub fn witnesses(&self) -> impl Iterator<Item = Sample> {
        let summary = self.snapshot.saturation.summary().peek().value().unwrap_or_default();
        let mut seen = FxHashSet::default();
        let mut examples = [&summary.examples[..], &self.invariants.examples].concat();
        examples.retain(|example| seen.insert(example.counts.clone()));
        examples.into_iter().map(|example| self.snapshot.sample(&example.counts, example.words()))
    }

    /// All that for people, in lines. It is empty if there is nothing to add to the hull.
    pub fn text(&self) -> String {
        self.describe(usize::MAX).plain()
    }

    pub(crate) fn describe(&self, most: usize) -> Markup {
        let (mut markup, degree) = (Markup::default(), self.degree());
        let lines = self.written(if most == usize::MAX { Int::to_string } else { show::number });
        match self.status {
            _ if degree < 2 => &mut markup,
            Status::Error | Status::Empty => &mut markup,
            Status::Working => markup.prose("Still working on the polynomial equations."),
            Status::Partial => markup.prose(format!(
                "The polynomial equations up to degree {degree} are not known: {}.",
                self.reason.as_deref().unwrap_or_default()
            )),
            Status::Exact if lines.is_empty() => markup
                .prose(format!("There is no further polynomial equation up to degree {degree}.")),
            Status::Exact => markup
                .prose(format!(
                    "Up to degree {degree}, every {} obeys:",
                    self.snapshot.lowered.names.noun()
                ))
                .listing(lines, most),
        };
        markup
    }
}

impl Snapshot {
    /// The same version of the file, with polynomial equations up to another degree. Below 2 there
    /// are none.
    pub fn with_degree(&self, degree: usize) -> Snapshot {
        Snapshot { degree, ..self.clone() }
    }

    fn polynomial_task(&self) -> Option<Task<Invariants>> {
        (self.degree >= 2 && !self.has_faults()).then(|| self.saturation.invariants(self.degree))
    }

    /// Starts the work on the polynomial equations, in the background.
    pub fn start_polynomials(&self) {
        self.polynomial_task().iter().for_each(Task::start);
    }

    /// The polynomial equations. It waits for them until `deadline`, or without one for as long as
    /// the limits allow.
    pub fn polynomials(&self, deadline: Option<Instant>) -> PolynomialView {
        self.polynomial_view(|task| task.finish(deadline))
    }

    /// What is known of the polynomial equations now. This does not start the work on them.
    pub fn known_polynomials(&self) -> PolynomialView {
        self.polynomial_view(Task::peek)
    }

    /// Starts the work, and waits until it has had `grace` to end.
    pub(crate) fn polynomials_soon(&self, grace: Duration) -> PolynomialView {
        self.polynomial_view(|task| task.soon(grace))
    }

    fn polynomial_view(
        &self,
        look: impl FnOnce(&Task<Invariants>) -> Progress<Invariants>,
    ) -> PolynomialView {
        let progress = self.polynomial_task().as_ref().map(look);
        let of_hull = self.hull_status(&self.saturation.summary().peek());
        let (status, reason) = match &progress {
            Some(progress) if of_hull.0 == Status::Exact => self.polynomial_status(progress),
            _ => of_hull,
        };
        let invariants = progress.and_then(Progress::value).unwrap_or_default();
        PolynomialView { status, reason, snapshot: self.clone(), invariants }
    }

    fn polynomial_status(&self, progress: &Progress<Invariants>) -> (Status, Option<String>) {
        let reason = match progress {
            Progress::Running(_) => return (Status::Working, None),
            Progress::Failed(message) => internal_error(message),
            Progress::Done(invariants) => match invariants.unfinished {
                None => return (Status::Exact, None),
                Some(_) if self.degree > HIGHEST_DEGREE => {
                    format!("the degree passes the limit of {HIGHEST_DEGREE}")
                }
                Some(Reason::Exhausted(Exhausted::Size)) => {
                    format!(
                        "their monomials pass the limit of {}",
                        parikh_sets::Span::MOST_MONOMIALS
                    )
                }
                Some(reason) => self.reason(reason),
            },
        };
        (Status::Partial, Some(reason))
    }
}
