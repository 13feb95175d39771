//! Brings a scheme down to order 2, by copying each rule for the shapes of its arguments.

mod copier;
mod tables;

use parikh_core::Budget;

use crate::Scheme;
use crate::order_two::OrderTwo;
use copier::{Copier, Method, Stop};

/// What one attempt at an exact result may spend, besides [`STEPS_PER_TERM`] for each term. More
/// makes larger schemes exact, and holds up each edit to one whose shapes keep growing.
const EXACT_STEPS: u64 = 600_000;
/// Enough to copy each rule once, so that a scheme of order 2 without data is always exact.
const STEPS_PER_TERM: u64 = 32;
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
}

/// What has all real paths.
#[derive(Debug)]
pub(crate) enum Upper {
    Lower,
    Scheme(OrderTwo),
    Unknown,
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
        let mut lower = Copier::new(self, Method::Shapes, &self.allowance(BOUND_STEPS));
        // What it has copied by the time that it stops is the bound.
        let _ = lower.run();
        let mut upper = Upper::Unknown;
        for depth in (0..=WIDENING_DEPTH).rev() {
            let mut copier = Copier::new(self, Method::Widening(depth), &self.allowance(BOUND_STEPS));
            if copier.run().is_ok() {
                upper = Upper::Scheme(copier.finish(Upper::Unknown).lower);
                break;
            }
        }
        lower.finish(upper)
    }

    fn allowance(&self, steps: u64) -> Budget {
        Budget::unlimited().with_steps(steps + STEPS_PER_TERM * self.terms.len() as u64)
    }

    fn by_first_method(&self) -> (Specialisation, &'static str) {
        let mut copier = Copier::new(self, Method::FlatShapes, &self.allowance(EXACT_STEPS));
        let Err(stop) = copier.run() else { return (copier.finish(Upper::Lower), "shapes") };
        if let Some(copier) = self.with_tables() {
            return (copier.finish(Upper::Lower), "tables");
        }
        if stop == Stop::Nested {
            let mut copier = Copier::new(self, Method::Shapes, &self.allowance(EXACT_STEPS));
            if copier.run().is_ok() {
                return (copier.finish(Upper::Lower), "shapes");
            }
        }
        (self.bounds(), "bounds")
    }

    /// Copies the scheme again and again, until the tables have every key that is looked up.
    fn with_tables(&self) -> Option<Copier<'_>> {
        let mut copier = Copier::new(self, Method::Tables, &self.allowance(EXACT_STEPS));
        loop {
            copier.run().ok()?;
            if !copier.start_again() {
                return Some(copier);
            }
        }
    }
}
