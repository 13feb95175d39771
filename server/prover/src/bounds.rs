//! A language of which only two bounds are known. Every example comes from the lower one, and every
//! proof from the upper one.

use std::sync::Arc;

use parikh_sets::{Budget, Exhausted};

use crate::indirect::Indirect;
use crate::{
    Claim, Closure, Invariants, Outcome, Prover, Reason, Scope, Subject, Summary, Verdict,
};

/// Two grammars over the same terminals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// Each of its words is in the language.
    pub lower: Arc<Subject>,
    /// It has each word of the language. `None` if the lower one has.
    pub upper: Option<Arc<Subject>>,
}

impl Bounds {
    /// The one on which a proof of `claim` carries over to the language.
    pub fn for_proving(&self, claim: &Claim) -> &Subject {
        match (&claim.scope, &self.upper) {
            (Scope::Derivable(_), _) | (_, None) => &self.lower,
            (_, Some(upper)) => upper,
        }
    }
}

/// A prover for each bound.
pub(crate) struct Enclosure {
    pub(crate) lower: Prover,
    pub(crate) upper: Prover,
}

impl Indirect for Enclosure {
    fn upper(&self) -> &Prover {
        &self.upper
    }

    /// The hull is exact if both bounds have the same one.
    fn summary(&self, budget: &Budget) -> Option<Summary> {
        self.upper.summary().start();
        let lower = self.lower.summary().needed(budget, |_| false)?;
        let upper = self.upper.summary().needed(budget, |_| false)?;
        let is_exact = upper.unfinished.is_none() && upper.upper.as_ref() == Some(&lower.lower);
        Some(Summary {
            dimension: lower.dimension,
            lower: lower.lower.clone(),
            examples: lower.examples.clone(),
            upper: upper.upper.clone(),
            relations: upper.relations.clone(),
            unfinished: (!is_exact).then(|| upper.unfinished.unwrap_or(Reason::OnlyBounds)),
            ..Summary::default()
        })
    }

    fn closure(&self, _: &Summary, budget: &Budget) -> Option<Closure> {
        self.upper.closure().start();
        let lower = self.lower.closure().needed(budget, |_| false)?;
        let upper = self.upper.closure().needed(budget, |_| false)?;
        let is_exact = upper.unfinished.is_none() && upper.sets == lower.sets;
        Some(Closure {
            sets: lower.sets.clone(),
            unfinished: (!is_exact).then_some(Reason::OnlyBounds),
            samples: lower.samples.clone(),
        })
    }

    fn invariants(&self, _: &Summary, degree: usize, budget: &Budget) -> Option<Invariants> {
        let lower = self.lower.invariants(degree).needed(budget, |_| false)?;
        let upper = self.upper.invariants(degree).needed(budget, |_| false)?;
        Some(Invariants {
            relations: upper.relations.clone(),
            examples: lower.examples.clone(),
            unfinished: Some(Reason::OnlyBounds),
        })
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        let below = self.lower.decide(claim, &budget.share(50))?;
        if let Outcome::Violated(_) | Outcome::Derived(_) = below.outcome {
            // What the terms obey on the lower bound need not hold of the language.
            return Some(Verdict { relations: Vec::new(), residue: None, ..below });
        }
        let above = self.upper.decide(claim, budget)?;
        let reason = match (&above.outcome, below.outcome) {
            (Outcome::Holds(_), _) => return Some(above),
            (Outcome::Underivable(_), _) => {
                return Some(Verdict { outcome: Outcome::Underivable(None), ..above });
            }
            (&Outcome::Unknown(reason @ (Reason::Exhausted(_) | Reason::Rejected(_))), _)
            | (_, Outcome::Unknown(reason @ Reason::Rejected(_))) => reason,
            (_, Outcome::Unknown(reason @ Reason::Exhausted(Exhausted::Time))) => reason,
            _ => Reason::OnlyBounds,
        };
        Some(Verdict { relations: above.relations, ..Verdict::new(Outcome::Unknown(reason)) })
    }

    fn cancel(&self) {
        self.lower.cancel();
        self.upper.cancel();
    }
}
