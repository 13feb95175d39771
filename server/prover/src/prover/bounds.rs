//! A language of which only two bounds are known. Every example comes from the lower one, and every
//! proof from the upper one.

use std::sync::Arc;

use parikh_core::efforts::indirect::GLANCE_STEPS;
use parikh_core::{Budget, Exhausted};

use crate::prover::indirect::Indirect;
use crate::schedule::Context;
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
    pub fn for_proving(&self, claim: &Claim) -> &Arc<Subject> {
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

    fn counting(&self, coordinates: &[usize]) -> Arc<dyn Indirect> {
        let [lower, upper] = [&self.lower, &self.upper].map(|bound| bound.counting(coordinates));
        Arc::new(Self { lower, upper })
    }

    /// The hull is exact if both bounds have the same one.
    fn summary(&self, context: &Context<Summary>) -> Option<Arc<Summary>> {
        let budget = &context.budget;
        self.upper.summary().start();
        let lower = self.lower.summary().needed(budget, |_| false)?;
        let upper = self.upper.summary().needed(budget, |_| false)?;
        let unfinished = upper.unfinished.or(lower.unfinished);
        let differs = upper.upper.as_ref() != Some(&lower.lower);
        Some(Arc::new(Summary {
            dimension: lower.dimension,
            lower: lower.lower.clone(),
            examples: lower.examples.clone(),
            upper: upper.upper.clone(),
            relations: upper.relations.clone(),
            unfinished: unfinished.or(differs.then_some(Reason::OnlyBounds)),
            ..Summary::default()
        }))
    }

    fn closure(&self, _: &Summary, budget: &Budget) -> Option<Arc<Closure>> {
        self.upper.closure().start();
        let lower = self.lower.closure().needed(budget, |_| false)?;
        let upper = self.upper.closure().needed(budget, |_| false)?;
        let is_exact = upper.unfinished.is_none() && upper.sets == lower.sets;
        Some(Arc::new(Closure {
            sets: lower.sets.clone(),
            unfinished: (!is_exact).then_some(Reason::OnlyBounds),
            samples: lower.samples.clone(),
        }))
    }

    /// They are exact if both bounds have the same hull, and the same polynomials besides.
    fn invariants(
        &self,
        summary: &Summary,
        degree: usize,
        budget: &Budget,
    ) -> Option<Arc<Invariants>> {
        let (lower, upper) = (self.lower.invariants(degree), self.upper.invariants(degree));
        upper.start();
        let (lower, upper) = (lower.needed(budget, |_| false)?, upper.needed(budget, |_| false)?);
        let unfinished = upper.unfinished.or(lower.unfinished).or(summary.unfinished);
        let differs = lower.relations != upper.relations;
        Some(Arc::new(Invariants {
            relations: upper.relations.clone(),
            examples: lower.examples.clone(),
            unfinished: unfinished.or(differs.then_some(Reason::OnlyBounds)),
        }))
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        let mut below = self.lower.decide(claim, &budget.with_steps(GLANCE_STEPS))?;
        if has_word(&below) && below.checked().is_some() {
            return Some(word_alone(below));
        }
        let is_open = !matches!(below.outcome, Outcome::Holds(_) | Outcome::Underivable(_));
        let above = self.upper.decide(claim, &budget.share(if is_open { 50 } else { 100 }))?;
        match above.outcome {
            Outcome::Holds(_) => return Some(above),
            // The prefix that it names may be no real one.
            Outcome::Underivable(_) => {
                return Some(Verdict { outcome: Outcome::Underivable(None), ..above });
            }
            _ => {}
        }
        if is_open {
            below = self.lower.decide(claim, budget)?;
            if has_word(&below) {
                return Some(word_alone(below));
            }
        }
        let reason = match (&above.outcome, below.outcome) {
            (&Outcome::Unknown(reason @ Reason::Rejected(_)), _)
            | (_, Outcome::Unknown(reason @ Reason::Rejected(_)))
            | (&Outcome::Unknown(reason @ Reason::Exhausted(_)), _)
            | (_, Outcome::Unknown(reason @ Reason::Exhausted(Exhausted::Time))) => reason,
            _ => Reason::OnlyBounds,
        };
        Some(Verdict { relations: above.relations, ..Verdict::new(Outcome::Unknown(reason)) })
    }

    fn cancel(&self) {
        self.lower.cancel();
        self.upper.cancel();
    }
}

fn has_word(verdict: &Verdict) -> bool {
    matches!(verdict.outcome, Outcome::Violated(_) | Outcome::Derived(_))
}

/// What the terms obey on the lower bound need not hold of the language.
fn word_alone(verdict: Verdict) -> Verdict {
    Verdict { relations: Vec::new(), residue: None, ..verdict }
}
