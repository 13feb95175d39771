//! Brings a scheme down to order 2, by copying each rule for the shapes of its arguments.

mod copier;
mod tables;

use parikh_core::Budget;

use crate::Scheme;
use crate::order_two::OrderTwo;
use copier::{Copier, Method};

/// What one attempt at an exact result may spend, besides [`STEPS_PER_TERM`] for each term. More
/// makes larger schemes exact, and holds up each edit to one whose shapes keep growing.
const EXACT_STEPS: u64 = 600_000;
/// Enough to copy each rule once, so that a scheme of order 2 without data is always exact.
const STEPS_PER_TERM: u64 = 32;
/// The most that the terms add to any attempt but the first. Nothing can interrupt one, so more
/// holds up each edit to a huge scheme.
const MOST_FOR_TERMS: u64 = 1_000_000;
/// What shapes may spend before tables are tried, which take long to fail on a scheme that does
/// not need them.
const FEW_STEPS: u64 = 10_000;
/// What a bound may spend. More finds longer counterexamples, in a larger grammar.
const BOUND_STEPS: u64 = 40_000;
/// The upper bound keeps closures to this depth if it can, and otherwise to a lesser one.
const WIDENING_DEPTH: usize = 2;

/// A scheme of order 2 with the same paths as another, or else two whose paths enclose them.
#[derive(Debug)]
pub struct Specialisation {
    /// It has only real paths.
    pub(crate) lower: OrderTwo,
    pub(crate) upper: Upper,
    /// The indices in [`Reading::matches`](crate::Reading::matches) of those that can get a value
    /// which does not fit.
    pub stuck: Vec<usize>,
    /// Whether some closures have become tables.
    pub has_tables: bool,
}

/// What has all real paths.
#[derive(Debug)]
pub(crate) enum Upper {
    Lower,
    Scheme(OrderTwo),
    Unknown,
}

impl Specialisation {
    /// Whether it has just the paths of its scheme.
    pub fn is_exact(&self) -> bool {
        matches!(self.upper, Upper::Lower)
    }
}

impl Scheme {
    /// This takes a bounded number of steps, so its result is the same on every machine.
    pub fn specialise(&self) -> Specialisation {
        let (copies, method) = (tracing::field::Empty, tracing::field::Empty);
        let phase = tracing::info_span!("specialising", order = self.order(), method, copies);
        let _phase = phase.enter();
        let (specialisation, method) = self.by_first_method();
        phase.record("method", method).record("copies", specialisation.lower.copies.len());
        specialisation
    }

    /// The two bounds, even if an exact result could be had. It serves to test them.
    #[doc(hidden)]
    pub fn bounds(&self) -> Specialisation {
        let mut lower = self.copier(Method::Shapes, BOUND_STEPS);
        // What it has copied by the time that it stops is the bound.
        let _ = lower.run();
        let mut upper = Upper::Unknown;
        for depth in (0..=WIDENING_DEPTH).rev() {
            if let Some(widened) = self.attempt(Method::Widening(depth), BOUND_STEPS) {
                upper = Upper::Scheme(widened.lower);
                break;
            }
        }
        lower.finish(upper)
    }

    fn copier(&self, method: Method, steps: u64) -> Copier<'_> {
        let mut for_terms = STEPS_PER_TERM * self.terms.len() as u64;
        if method != Method::FlatShapes {
            for_terms = for_terms.min(MOST_FOR_TERMS);
        }
        Copier::new(self, method, &Budget::unlimited().with_steps(steps + for_terms))
    }

    fn by_first_method(&self) -> (Specialisation, &'static str) {
        let attempts = [
            (Method::FlatShapes, EXACT_STEPS, "shapes"),
            (Method::Shapes, FEW_STEPS, "shapes"),
            (Method::Tables, EXACT_STEPS, "tables"),
            (Method::Shapes, EXACT_STEPS, "shapes"),
        ];
        for (method, steps, name) in attempts {
            if let Some(exact) = self.attempt(method, steps) {
                return (exact, name);
            }
        }
        (self.bounds(), "bounds")
    }

    /// Copies the scheme, again and again if tables lack a key that is looked up.
    fn attempt(&self, method: Method, steps: u64) -> Option<Specialisation> {
        let mut copier = self.copier(method, steps);
        loop {
            copier.run().ok()?;
            if !copier.start_again() {
                return Some(copier.finish(Upper::Lower));
            }
        }
    }
}
