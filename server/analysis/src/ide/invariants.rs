//! The proved relations that a file does not assert yet, in any spelling.

use parikh_core::{Budget, Int, Polynomial, Vector};
use parikh_frontends::{Edit, newline, show};
use parikh_prover::{Claim, Fact, Literal, PolynomialAtom, Summary, Term, Test};
use parikh_sets::{Hull, Relation};
use parikh_syntax::Span;

use super::hover::GRACE;
use crate::Snapshot;

/// What telling the new relations from the asserted ones may cost. With more, larger files are
/// spared a repetition, and their lenses come later.
const STEPS: u64 = 5_000_000;
/// The most polynomial equations that get an action. More offers more, in a longer menu.
const MOST_POLYNOMIALS: usize = 5;
/// The most monomials that an asserted polynomial is expanded to.
const MOST_MONOMIALS: usize = 10_000;

/// Whether a relation holds throughout a hull.
fn holds_on(hull: &Hull, relation: &Relation) -> bool {
    hull.coset().is_none_or(|coset| coset.points().all(|point| relation.holds_at(&point)))
}

/// Whether two polynomials differ only by a factor other than 0.
fn are_proportional(one: &Polynomial, other: &Polynomial) -> bool {
    let (Some((_, x)), Some((_, y))) = (one.terms().next(), other.terms().next()) else {
        return false;
    };
    Polynomial::default().plus_times(y, one) == Polynomial::default().plus_times(x, other)
}

impl Snapshot {
    /// Appends the proved linear relations that do not follow from those which the file asserts.
    pub fn assert_invariants(&self) -> Option<Edit> {
        if self.has_faults() {
            return None;
        }
        let summary = self.saturation.summary().peek().value()?;
        let coordinates = self.lowered.names.coordinates();
        let mut lines = show::relations(&self.unasserted(&summary), &coordinates, Int::to_string);
        // In a very large file, only the words have been compared.
        let assertions = &self.lowered.assertions;
        lines.retain(|line| assertions.iter().all(|own| own.span.of(&self.text) != line));
        (!lines.is_empty()).then(|| self.append_assertions(&lines))
    }

    fn unasserted(&self, summary: &Summary) -> Vec<Relation> {
        let Some(hull) = &summary.upper else { return summary.relations.clone() };
        let mut stated = Vec::new();
        for assertion in &self.lowered.assertions {
            let own = parikh_prover::relations_between_counts(
                &assertion.claim,
                self.lowered.subject.letters(),
            );
            // A false assertion is likely to go, and would take the others with it.
            if own.iter().all(|relation| holds_on(hull, relation)) {
                stated.extend(own);
            }
        }
        if stated.is_empty() {
            return summary.relations.clone();
        }
        let budget = Budget::unlimited().with_steps(STEPS);
        let mut allowed = Hull::obeying(&stated, summary.dimension, &budget);
        let mut new = Vec::new();
        for relation in &summary.relations {
            if allowed.as_ref().is_ok_and(|allowed| holds_on(allowed, relation)) {
                continue;
            }
            new.push(relation.clone());
            stated.push(relation.clone());
            allowed = allowed.and_then(|_| Hull::obeying(&stated, summary.dimension, &budget));
        }
        new
    }

    pub(super) fn append_assertions(&self, relations: &[String]) -> Edit {
        let end = newline(&self.text);
        let mut lines = String::from(if self.text.ends_with(['\n', '\r']) { "" } else { end });
        for relation in relations {
            lines += &match self.lowered.comment {
                Some([opening, closing]) => format!("{opening}assert {relation}{closing}"),
                None => self.notation.assertion(relation),
            };
            lines += end;
        }
        Edit::new(Span::at(self.text.len()), lines)
    }

    /// The first few polynomial equations of which the file asserts no multiple.
    pub(super) fn unasserted_polynomials(&self) -> Vec<String> {
        // Editors ask for actions unbidden, and that must not take time from a verdict.
        let is_busy = self.saturation.summary().peek().is_running()
            || self.verdicts.iter().any(|verdict| verdict.peek().is_running());
        let known = if is_busy { self.known_polynomials() } else { self.polynomials_soon(GRACE) };
        let mut stated = Vec::new();
        for claim in self.lowered.assertions.iter().map(|assertion| &assertion.claim) {
            for (fact, own) in claim.facts.iter().enumerate() {
                if let Fact::Polynomial(PolynomialAtom { polynomial, test: Test::Zero(None) }) = own
                    && claim.formula.value(&[Literal { fact, holds: false }]) == Ok(false)
                {
                    stated.extend(self.in_letter_counts(polynomial, claim));
                }
            }
        }
        let mut new = Vec::new();
        for (polynomial, text) in known.invariants.relations.iter().zip(known.relations()) {
            if new.len() < MOST_POLYNOMIALS
                && !stated.iter().any(|own| are_proportional(own, polynomial))
            {
                new.push(text);
            }
        }
        new
    }

    /// A polynomial in the terms of a claim, multiplied out. `None` if it has a counter.
    fn in_letter_counts(&self, polynomial: &Polynomial, claim: &Claim) -> Option<Polynomial> {
        let mut sum = Polynomial::default();
        for (monomial, factor) in polynomial.terms() {
            let mut product = Polynomial::constant(Int::ONE);
            for &term in monomial {
                let form = Polynomial::linear(&self.counts_of(&claim.terms[term])?, Int::ZERO);
                if sum.terms().len() + product.terms().len() * form.terms().len() > MOST_MONOMIALS {
                    return None;
                }
                product = product.times(&form);
            }
            sum = sum.plus_times(factor, &product);
        }
        Some(sum)
    }

    /// A term as a sum of letter counts, if it is one.
    pub(super) fn counts_of(&self, term: &Term) -> Option<Vector> {
        let letters = self.lowered.subject.letters();
        match *term {
            Term::Count(variable, letter) => Some(Vector::unit(variable * letters + letter)),
            Term::Length(variable) => {
                Some((0..letters).map(|letter| (variable * letters + letter, Int::ONE)).collect())
            }
            _ => None,
        }
    }
}
