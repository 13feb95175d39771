//! Decides one claim: tries what is known early, runs the case split, and describes the terms.

pub(crate) mod case_split;
pub(crate) mod counterexample;
pub(crate) mod derivable;
pub(crate) mod finding;
pub(crate) mod inequalities;
pub(crate) mod points;
pub(crate) mod systems;

use std::rc::Rc;
use std::sync::Arc;

use parikh_checker::certificate::Argument;
use parikh_core::efforts::cases::{EARLY_STEPS, LISTED_SOLUTIONS, LISTING_STEPS};
use parikh_core::{Budget, Exhausted, Vector, Word};
use parikh_kernel::{Evidence, Kernel, Reading};

use crate::decide::case_split::Split;
use crate::decide::counterexample::by_definition;
use crate::known::setting::{Setting, Shared};
use crate::methods::{BY_SUMMARY, METHODS, Method};
use crate::space::Space;
use crate::space::backing::{Backing, even_late};
use crate::{Claim, Fact, Outcome, Proof, Subject, Summary, Verdict, Violation};

/// `None` if the work is cancelled.
pub(crate) fn decide(claim: &Claim, shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let _phase = tracing::info_span!("verdict", facts = claim.facts.len()).entered();
    let reading = Reading::of(claim, &[]);
    let verdict = if reading.is_plain() && claim.facts.iter().all(Fact::is_arithmetic) {
        by_counts(claim, shared, budget)
    } else {
        by_reading(claim, &reading, shared, budget)
    };
    verdict.filter(|_| budget.check() != Err(Exhausted::Cancelled))
}

fn by_counts(claim: &Claim, shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let attempt = |summary: &Arc<Summary>, methods| {
        let setting = Rc::new(Setting::plain(summary.clone(), shared, budget));
        attempt(claim, Split::new(claim, shared, budget).within(setting), methods, budget)
    };
    // The bounds on the solutions of equations may settle it long before they meet.
    let mut early = None;
    let summary = shared.summary.needed(budget, |interim| {
        early = Some(attempt(interim, BY_SUMMARY))
            .filter(|own| !matches!(own.outcome, Outcome::Unknown(_)));
        early.is_some()
    })?;
    Some(early.unwrap_or_else(|| attempt(&summary, METHODS)))
}

/// A claim that looks at more than the letter counts.
fn by_reading(
    claim: &Claim,
    reading: &Reading,
    shared: &Shared,
    budget: &Budget,
) -> Option<Verdict> {
    let is_enough =
        |interim: &Arc<Summary>| interim.closed_graph().is_some() || !interim.examples.is_empty();
    let summary = shared.summary.needed(budget, is_enough)?;
    if summary.is_empty() {
        return Some(vacuous(claim, &summary, shared, budget));
    }
    if !claim.facts.iter().all(Fact::is_arithmetic) {
        if let Some(violation) = among_shortest_solutions(claim, &shared.kernel, budget) {
            return Some(Verdict::new(Outcome::Violated(Box::new(violation))));
        }
    } else if let Some((graph, _)) = summary.graph.as_deref().filter(|found| !found.0.is_closed()) {
        let budget = budget.with_steps(EARLY_STEPS);
        if let Ok(space) = Space::of_graph(graph, Some(Exhausted::Steps), &reading.readers, &budget)
        {
            let setting = Rc::new(Setting::of_space(space, shared, &budget));
            let verdict = attempt(
                claim,
                Split::new(claim, shared, &budget).within(setting),
                BY_SUMMARY,
                &budget,
            );
            if matches!(verdict.outcome, Outcome::Violated(_)) {
                return Some(verdict);
            }
        }
    }
    Some(attempt(claim, Split::new(claim, shared, budget), METHODS, budget))
}

fn among_shortest_solutions(claim: &Claim, kernel: &Kernel, budget: &Budget) -> Option<Violation> {
    let Subject::Equations(problem) = &**kernel.subject() else { return None };
    let listed = parikh_equations::shortest_solutions(
        problem,
        LISTED_SOLUTIONS,
        usize::MAX,
        &budget.with_steps(LISTING_STEPS),
    );
    listed.words.iter().find_map(|word| {
        let values: Vec<Word> =
            word.split(|&letter| letter == problem.letters).map(Word::spelled).collect();
        by_definition(&values, claim, kernel, budget)
    })
}

/// One case without literals: there is no word at all.
fn vacuous(claim: &Claim, summary: &Summary, shared: &Shared, budget: &Budget) -> Verdict {
    let (Some(hulls), Some(space)) = (summary.hulls.clone(), &summary.space) else {
        return Verdict { cases: vec![Vec::new()], ..Verdict::new(Outcome::Holds(Proof::Hull)) };
    };
    let evidence = Evidence::Hull { hulls, argument: Argument::Residue };
    let case = Backing { language: space.audited.clone(), evidence }.case(&[]);
    let verify = |budget: &Budget| shared.kernel.verify(claim, vec![case.clone()], budget);
    Verdict::proved(Proof::Hull, even_late(budget, verify).map(Some))
}

fn attempt(claim: &Claim, mut split: Split, methods: &[Method], budget: &Budget) -> Verdict {
    let mut verdict = split.run(methods);
    if let Some(setting) = split.whole_setting() {
        describe_terms(&mut verdict, claim, setting, &budget.overtime());
    }
    verdict
}

/// Adds what the hull says of the terms.
fn describe_terms(verdict: &mut Verdict, claim: &Claim, setting: &Setting, budget: &Budget) {
    let (Some(upper), forms) = (&setting.summary.upper, setting.layout.forms(claim)) else {
        return;
    };
    let values = |point: &Vector| Vector::dense(forms.iter().map(|form| form.dot(point)));
    let Ok(image) = upper.image(values, budget) else { return };
    let Some(coset) = image.coset() else { return };
    verdict.relations = coset.relations(forms.len(), budget).unwrap_or_default();
    if let Some(Fact::Linear(atom)) = claim.facts.first() {
        verdict.residue = Some(coset.values(&atom.form));
    }
}
