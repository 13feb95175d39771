//! What does hold of the terms of a violated comparison.

use parikh_core::Int;
use parikh_frontends::model::{Assertion, Shape};
use parikh_frontends::show;
use parikh_prover::{Fact, Outcome, Verdict};
use parikh_sets::Relation;

use crate::Snapshot;

/// A true claim that can stand in for a false one.
pub(super) struct Replacement {
    pub(super) claim: String,
    /// The terms that it lacks, since no linear relation is known for them.
    pub(super) free: Vec<String>,
}

/// The form of a lone comparison, with the constant or the remainder that it really has.
fn same_form(assertion: &Assertion, verdict: &Verdict) -> Option<Relation> {
    let [Fact::Linear(atom)] = &assertion.claim.facts[..] else { return None };
    let (value, step) = verdict.residue.clone().filter(|(_, step)| !step.is_one())?;
    let sign = Int::from(if atom.form.leading()?.1.is_negative() { -1 } else { 1 });
    let (form, value) = (atom.form.times(&sign), value * sign);
    if step.is_zero() {
        return Some(Relation { form, value, modulus: None });
    }
    Some(Relation { form, value: value.modulo(&step), modulus: Some(step) })
}

/// The same form with another constant, if that is true. Otherwise the equations among the terms,
/// and congruences for the terms that those lack.
fn among_terms(assertion: &Assertion, verdict: &Verdict) -> Vec<Relation> {
    let same = same_form(assertion, verdict);
    if let Some(equation @ Relation { modulus: None, .. }) = same {
        return vec![equation];
    }
    let (mut chosen, congruences): (Vec<_>, Vec<_>) =
        verdict.relations.iter().cloned().partition(|relation| relation.modulus.is_none());
    for congruence in same.into_iter().chain(congruences) {
        if congruence.form.iter().any(|(term, _)| !mentions(&chosen, term)) {
            chosen.push(congruence);
        }
    }
    chosen
}

fn mentions(relations: &[Relation], coordinate: usize) -> bool {
    relations.iter().any(|relation| !relation.form.get(coordinate).is_zero())
}

impl Snapshot {
    /// For a violated chain of linear comparisons: the relations among its terms, and for each term
    /// that they lack, one that ties it to other letter counts.
    pub(super) fn replacement(&self, at: usize) -> Option<Replacement> {
        let (verdict, assertion) = (self.verdict(at)?, &self.lowered.assertions[at]);
        // In place of any other claim, a relation would drop its other facts or its range.
        if assertion.shape != Shape::Comparison
            || !matches!(verdict.outcome, Outcome::Violated(_))
            || !assertion.claim.facts.iter().all(|fact| matches!(fact, Fact::Linear(_)))
        {
            return None;
        }
        // Without it, nothing is known of the terms, and none can be called free.
        verdict.residue.as_ref()?;
        let summary = self.saturation.summary().peek().value()?;
        let own = among_terms(assertion, &verdict);
        let (mut others, mut free) = (Vec::new(), Vec::new());
        for (number, term) in assertion.claim.terms.iter().enumerate() {
            let counts = self.counts_of(term).unwrap_or_default();
            if mentions(&own, number) || counts.iter().any(|(count, _)| mentions(&others, count)) {
                continue;
            }
            let shared = |relation: &&Relation| {
                relation.form.iter().filter(|(count, _)| !counts.get(*count).is_zero()).count()
            };
            match summary.relations.iter().rev().filter(|it| shared(it) > 0).max_by_key(shared) {
                Some(relation) => others.push(relation.clone()),
                None => free.push(assertion.labels[number].clone()),
            }
        }
        let mut lines = show::relations(&own, &assertion.labels, Int::to_string);
        lines.extend(show::relations(&others, &self.lowered.names.coordinates(), Int::to_string));
        (!lines.is_empty()).then(|| Replacement { claim: lines.join(" and "), free })
    }
}
