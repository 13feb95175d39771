//! Decides one claim: picks its setting, and puts what the case split finds into a verdict.

use std::sync::Arc;

use parikh_checker::certificate::Argument;
use parikh_sets::{Budget, Exhausted, Hull, Vector};

use crate::case_split::{Finding, split};
use crate::certificate::{Case, Evidence};
use crate::counterexample::violation;
use crate::methods::{BY_SUMMARY, METHODS, Method};
use crate::reading::Reading;
use crate::setting::{Setting, Shared};
use crate::space::Space;
use crate::task::Context;
use crate::{Claim, Fact, Outcome, Proof, Summary, Verdict};

/// For finding a counterexample in a graph that is still open. If there is none, they are lost.
const EARLY_STEPS: u64 = 4_000_000;

/// `None` if the work is cancelled.
pub(crate) fn decide(
    claim: &Claim,
    shared: &Shared,
    context: &Context<Verdict>,
) -> Option<Verdict> {
    let _phase = tracing::info_span!("verdict", facts = claim.facts.len()).entered();
    let reading = Reading::of(claim);
    let verdict = if reading.is_plain() {
        by_counts(claim, shared, context)
    } else {
        by_reading(claim, &reading, shared, context)
    };
    verdict.filter(|_| context.budget.check() != Err(Exhausted::Cancelled))
}

fn by_counts(claim: &Claim, shared: &Shared, context: &Context<Verdict>) -> Option<Verdict> {
    let attempt = |summary: &Arc<Summary>, methods| {
        attempt(
            claim,
            shared,
            &Setting::plain(summary.clone(), shared, context),
            methods,
            &context.budget,
        )
    };
    // The bounds on the solutions of equations may settle it long before they meet.
    let mut early = None;
    let summary = context.need(&shared.summary, |interim| {
        early = Some(attempt(interim, BY_SUMMARY))
            .filter(|verdict| !matches!(verdict.outcome, Outcome::Unknown(_)));
        early.is_some()
    })?;
    if early.is_some() {
        return early;
    }
    // What has stopped the hull would stop the other methods too.
    let mut verdict =
        attempt(&summary, if summary.unfinished.is_some() { BY_SUMMARY } else { METHODS });
    if let (Outcome::Unknown(reason @ crate::Reason::NoMethod), Some(stopped)) =
        (&mut verdict.outcome, summary.unfinished)
    {
        *reason = stopped;
    }
    Some(verdict)
}

/// A claim with counters gets the product with just those.
fn by_reading(
    claim: &Claim,
    reading: &Reading,
    shared: &Shared,
    context: &Context<Verdict>,
) -> Option<Verdict> {
    let is_enough =
        |interim: &Arc<Summary>| interim.closed_graph().is_some() || !interim.examples.is_empty();
    let summary = context.need(&shared.summary, is_enough)?;
    if summary.is_empty() {
        return Some(vacuous(&summary));
    }
    if let Some((graph, _)) = summary.graph.as_deref().filter(|found| !found.0.is_closed()) {
        let budget = context.budget.with_steps(EARLY_STEPS);
        if let Ok(space) = Space::of_graph(graph, Some(Exhausted::Steps), &reading.readers, &budget)
        {
            let setting = Setting::of_space(space, shared.subject.letters(), context, &budget);
            let verdict = attempt(claim, shared, &setting, BY_SUMMARY, &budget);
            if matches!(verdict.outcome, Outcome::Violated(_)) {
                return Some(verdict);
            }
        }
    }
    Some(match Setting::read(reading, shared, context) {
        Ok(setting) => {
            let methods = if setting.summary.unfinished.is_some() { BY_SUMMARY } else { METHODS };
            attempt(claim, shared, &setting, methods, &context.budget)
        }
        Err(reason) => Verdict::new(Outcome::Unknown(reason)),
    })
}

/// One case without literals: there is no word at all.
fn vacuous(summary: &Summary) -> Verdict {
    let mut verdict = Verdict::new(Outcome::Holds(Proof::Hull));
    if let (Some(checked), Some(audit)) =
        (&summary.checked, summary.space.as_ref().and_then(|space| space.audit()))
    {
        let evidence =
            Evidence::Hull { hulls: checked.advice.clone(), argument: Argument::Residue };
        verdict.cases =
            Some(vec![Case { literals: Vec::new(), symbols: audit.symbols.clone(), evidence }]);
    }
    verdict
}

fn attempt(
    claim: &Claim,
    shared: &Shared,
    setting: &Setting,
    methods: &[Method],
    budget: &Budget,
) -> Verdict {
    let mut verdict = match split(claim, setting, methods, budget) {
        Finding::Proved(proof, cases) => Verdict { cases, ..Verdict::new(Outcome::Holds(proof)) },
        Finding::Open(reason) => Verdict::new(Outcome::Unknown(reason)),
        Finding::Refuted(example) => {
            Verdict::new(match violation(example, claim, &shared.subject, setting, budget) {
                Ok(violation) => Outcome::Violated(Box::new(violation)),
                Err(reason) => Outcome::Unknown(reason),
            })
        }
    };
    if let Some(upper) = &setting.summary.upper {
        describe_terms(
            &mut verdict,
            claim,
            &setting.layout.forms(claim),
            upper,
            &budget.overtime(),
        );
    }
    verdict
}

/// Adds what the hull says of the terms, which have these `forms`.
fn describe_terms(
    verdict: &mut Verdict,
    claim: &Claim,
    forms: &[Vector],
    upper: &Hull,
    budget: &Budget,
) {
    let values = |point: &Vector| Vector::dense(forms.iter().map(|form| form.dot(point)));
    let Ok(image) = upper.image(values, budget) else { return };
    let Some(coset) = image.coset() else { return };
    verdict.relations = coset.relations(forms.len(), budget).unwrap_or_default();
    if let Some(Fact::Linear(atom)) = claim.facts.first() {
        verdict.residue = Some(coset.values(&atom.form));
    }
}
