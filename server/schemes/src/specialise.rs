//! Brings a scheme down to order 2, by copying each rule for the shapes of its arguments.

mod copier;
mod tables;

use parikh_core::efforts::specialisation::{
    BOUND_STEPS, EXACT_STEPS, FEW_STEPS, MOST_FOR_TERMS, STEPS_PER_TERM, WIDENING_DEPTH,
};
use parikh_core::{Budget, Exhausted};

use crate::Scheme;
use crate::order_two::OrderTwo;
use copier::{Copier, Method};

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
    /// This counts its own steps, so its result is the same on every machine.
    pub fn specialise(&self, budget: &Budget) -> Result<Specialisation, Exhausted> {
        let budget = &budget.apart();
        let (copies, method) = (tracing::field::Empty, tracing::field::Empty);
        let phase = tracing::info_span!("specialising", order = self.order(), method, copies);
        let _phase = phase.enter();
        let (specialisation, method) = self.by_first_method(budget);
        phase.record("method", method).record("copies", specialisation.lower.copies.len());
        budget.check().map(|()| specialisation)
    }

    /// The two bounds, even if an exact result could be had. It serves to test them.
    #[doc(hidden)]
    pub fn bounds(&self, budget: &Budget) -> Specialisation {
        let mut lower = self.copier(Method::Shapes, BOUND_STEPS, budget);
        // What it has copied by the time that it stops is the bound.
        let _ = lower.run();
        let mut upper = Upper::Unknown;
        for depth in (0..=WIDENING_DEPTH).rev() {
            if let Some(widened) = self.attempt(Method::Widening(depth), BOUND_STEPS, budget) {
                upper = Upper::Scheme(widened.lower);
                break;
            }
        }
        lower.finish(upper)
    }

    fn copier(&self, method: Method, steps: u64, budget: &Budget) -> Copier<'_> {
        let mut for_terms = STEPS_PER_TERM * self.terms.len() as u64;
        if method != Method::FlatShapes {
            for_terms = for_terms.min(MOST_FOR_TERMS);
        }
        Copier::new(self, method, &budget.with_steps(steps + for_terms))
    }

    fn by_first_method(&self, budget: &Budget) -> (Specialisation, &'static str) {
        let attempts = [
            (Method::FlatShapes, EXACT_STEPS, "shapes"),
            (Method::Shapes, FEW_STEPS, "shapes"),
            (Method::Tables, EXACT_STEPS, "tables"),
            (Method::Shapes, EXACT_STEPS, "shapes"),
        ];
        for (method, steps, name) in attempts {
            if let Some(exact) = self.attempt(method, steps, budget) {
                return (exact, name);
            }
        }
        (self.bounds(budget), "bounds")
    }

    /// Copies the scheme, again and again if tables lack a key that is looked up.
    fn attempt(&self, method: Method, steps: u64, budget: &Budget) -> Option<Specialisation> {
        let mut copier = self.copier(method, steps, budget);
        loop {
            copier.run().ok()?;
            if !copier.start_again() {
                return Some(copier.finish(Upper::Lower));
            }
        }
    }
}
