//! The solutions of equations in closed form.

use std::sync::Arc;

use parikh_checker::{Rejection, Tested};
use parikh_core::efforts::covering::{FEW_FAMILIES, NARROWING_STEPS};
use parikh_core::{Budget, Exhausted};
use parikh_covering::{Covering, Paths};
use parikh_equations::{Coverings, Found, Problem, families};
use parikh_kernel::{FamilyProof, Kernel, Solved};

use crate::known::setting::Shared;
use crate::{Reason, Subject};

/// Families that the kernel has seen to be made of solutions. They ignore restricting lines.
#[derive(Default)]
pub struct Solutions {
    /// Unless it is unfinished, they have every solution.
    pub families: Vec<Solved>,
    /// What the kernel has accepted as the proof of that. Only where there is no solution at all can
    /// a finished one lack it.
    pub proof: Option<Arc<FamilyProof>>,
    /// The graph that they come from.
    pub paths: Option<Arc<Paths>>,
    /// Why it is unfinished, if it is.
    pub unfinished: Option<Reason>,
}

impl Solutions {
    /// `None` if the work is cancelled.
    pub(crate) fn of(shared: &Shared, budget: &Budget) -> Option<Self> {
        let Subject::Equations(problem) = &*shared.subject else {
            return Some(Self::failed(Reason::NoMethod));
        };
        let summary = shared.summary.needed(budget, |interim| !interim.examples.is_empty())?;
        if summary.is_empty() {
            return Some(Self::default());
        }
        let _phase = tracing::info_span!("families").entered();
        let attempt = |is_bare, budget: &Budget| {
            Self::attempt(&shared.kernel, problem, is_bare, budget)
                .unwrap_or_else(|own| Self::failed(own.into()))
        };
        let mut best = attempt(
            false,
            &match problem.constraints.iter().any(Option::is_some) {
                true => budget.with_steps(NARROWING_STEPS),
                false => budget.clone(),
            },
        );
        let is_plain = best.unfinished.is_none() && best.families.len() <= FEW_FAMILIES;
        if !is_plain && problem.constraints.iter().any(Option::is_some) {
            let was_hurried = best.unfinished == Some(Exhausted::Steps.into());
            best = best.or(attempt(true, &budget.share(if was_hurried { 50 } else { 100 })));
            if was_hurried && best.unfinished.is_some() {
                best = best.or(attempt(false, budget));
            }
        }
        (budget.check() != Err(Exhausted::Cancelled)).then_some(best)
    }

    fn failed(reason: Reason) -> Self {
        Self { unfinished: Some(reason), ..Self::default() }
    }

    /// A bug is never passed over. Then comes the one that is finished, with fewer families, or else
    /// the one that has a closed graph.
    fn or(self, other: Self) -> Self {
        let rank = |own: &Self| match own.unfinished {
            Some(Reason::Rejected(_)) => (0, 0),
            None => (1, own.families.len()),
            Some(Reason::NoClosedForm) => (2, 0),
            Some(_) => (3, usize::from(own.families.is_empty())),
        };
        if rank(&other) < rank(&self) { other } else { self }
    }

    /// From a graph that carries the constraints, or from that of the `bare` equations.
    fn attempt(kernel: &Kernel, problem: &Problem, is_bare: bool, budget: &Budget) -> Tested<Self> {
        let mut searched = problem.clone();
        if is_bare {
            searched.constraints.fill(None);
        }
        let (mut coverings, searching) = (Coverings::new(searched), budget.share(75));
        // If no graph closes, the first solutions are those of a small one.
        let mut first_open = None;
        let (covering, unfinished) = loop {
            match coverings.closed(&searching) {
                Ok(Some(closed)) => break (closed, None),
                Ok(None) if first_open.is_none() => first_open = Some(coverings.open(budget)?),
                Ok(None) => {}
                Err(reason) => break (first_open.ok_or(reason)?, Some(reason)),
            }
        };
        let covering = Covering { is_relaxed: covering.is_relaxed || is_bare, ..covering };
        let paths = Arc::new(Paths::of(problem, &covering, budget)?);
        let found = match families(problem, &paths, budget) {
            Ok(found) => found,
            Err(reason) => return Ok(Self { paths: Some(paths), ..Self::failed(reason.into()) }),
        };
        let (families, proof) = match found {
            Found::Some(some) => (kernel.solving(&some, &budget.overtime())?, None),
            Found::All(parametrization) => {
                let proof = FamilyProof { covering, parametrization };
                match kernel.families(&proof, budget) {
                    Ok((_, families)) => (families, Some(Arc::new(proof))),
                    // The search compares by a hash, and the checker cannot compare all values.
                    Err(Rejection::Invalid(_)) => {
                        (kernel.solving(&proof.parametrization.families[0], budget)?, None)
                    }
                    Err(reason) => return Err(reason),
                }
            }
        };
        let unfinished =
            proof.is_none().then(|| unfinished.map_or(Reason::NoClosedForm, Reason::from));
        Ok(Self { families, proof, paths: Some(paths), unfinished })
    }
}
