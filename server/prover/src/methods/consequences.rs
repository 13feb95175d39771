//! What follows by algebra from the polynomial equations and the linear bounds that all words obey.

mod branches;
mod guesses;

use std::sync::Arc;

use parikh_checker::certificate::{Consequences, Span};
use parikh_checker::{PolynomialAtom, Test};
use parikh_core::efforts::consequences::{BOUND_DEPTH, BOUND_STEPS, HIGHEST_DEGREE, USUAL_DEGREE};
use parikh_core::{Budget, Exhausted, Int, Polynomial, Vector};
use parikh_kernel::Evidence;
use parikh_sets::{monomials, vanishing_polynomials};

use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};
use branches::{Branches, Closed, Lemma};
use guesses::Guesses;

/// `others` decides the linear conditions of a branch that algebra does not close.
pub(super) fn decide(
    question: &Question,
    others: &dyn Fn(&Question, &Budget) -> Result<Answer, Reason>,
    budget: &Budget,
) -> Result<Answer, Reason> {
    let atoms = &question.conditions.over_terms();
    let is_usable =
        |atom: &&PolynomialAtom| matches!(atom.test, Test::NotNegative | Test::Zero(None));
    let Some(own) = atoms.iter().filter(is_usable).map(|atom| atom.polynomial.degree()).max()
    else {
        return Ok(Answer::Open);
    };
    let guesses = &Guesses::of(atoms, budget)?;
    let mut lemmas = None;
    let lowest = own.max(2);
    for degree in lowest..=(2 * own).clamp(USUAL_DEGREE, HIGHEST_DEGREE).max(lowest) {
        // A proof that needs no span is quicker to find, and to read.
        let is_nonlinear = !question.conditions.polynomials.is_empty();
        for uses_span in
            [false, true].into_iter().filter(|&it| it || is_nonlinear && degree == lowest)
        {
            let found = match uses_span {
                true => unless_dear(budget, |share| spanning(question, guesses, degree, share))?,
                false => Some((None, grid(&guesses.variables, degree)?)),
            };
            let Some((span, points)) = found else { return Ok(Answer::Open) };
            let equations = vanishing_polynomials(&points, &guesses.variables, degree, budget)?;
            // Linear equations alone have had their turn, or tell the other methods as much.
            let least = if is_nonlinear && degree == lowest { 1 } else { 2 };
            if uses_span && equations.iter().all(|equation| equation.degree() < least) {
                continue;
            }
            let guesses = &guesses.given(&equations, budget)?;
            let search = Branches { question, others, atoms, guesses, degree, points: &points };
            let mut closed = unless_dear(budget, |share| search.close(&[], share))?.flatten();
            if closed.is_none() {
                if lemmas.is_none() {
                    lemmas = Some(bounds(question, guesses, budget)?);
                }
                let lemmas = lemmas.as_deref().unwrap_or_default();
                closed = unless_dear(budget, |share| search.close_with(lemmas, share))?.flatten();
            }
            match closed {
                Some(Closed::Met(example)) => return Ok(Answer::Met(example)),
                Some(Closed::Uncertified) => return question.excluded(Proof::Consequences),
                Some(Closed::Proved(steps, premises)) => {
                    let contexts = question.setting.contexts()?;
                    let proof = Arc::new(Consequences { span, steps });
                    let evidence = Evidence::Consequences { contexts, proof, premises };
                    return question.proved(Proof::Consequences, evidence, budget);
                }
                None => {}
            }
        }
    }
    Ok(Answer::Open)
}

/// Lets `work` have half of what is left. `None` if that is not enough.
fn unless_dear<T>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> Result<T, Reason>,
) -> Result<Option<T>, Reason> {
    match work(&budget.share(50)) {
        Err(Reason::Exhausted(Exhausted::Steps | Exhausted::Size | Exhausted::Magnitude)) => {
            Ok(budget.check().map(|()| None)?)
        }
        result => result.map(Some),
    }
}

/// Points on which no polynomial up to this degree vanishes but 0.
fn grid(variables: &[usize], degree: usize) -> Result<Vec<Vector>, Reason> {
    let exponents = |monomial: Vec<usize>| monomial.into_iter().map(|at| (at, Int::ONE)).collect();
    Ok(monomials(variables, degree)?.into_iter().map(exponents).collect())
}

/// The terms of some words whose monomials span those of all, and the certificate of that.
fn spanning(
    question: &Question,
    guesses: &Guesses,
    degree: usize,
    budget: &Budget,
) -> Result<(Option<Span>, Vec<Vector>), Reason> {
    let (terms, variables) = (&question.conditions.terms, guesses.variables.clone());
    let form = |at| if variables.contains(&at) { terms[at].clone() } else { Vector::ZERO };
    let forms = Vec::from_iter((0..terms.len()).map(form));
    let found = question.setting.space()?.system.span(&forms, degree, budget, |_| false);
    let points = found.points.ok_or(found.unfinished.unwrap_or(Exhausted::Steps))?;
    let values = |counts: &Vector| Vector::dense(forms.iter().map(|form| form.dot(counts)));
    let words = found.witnesses.iter().map(|word| values(word.counts())).collect();
    Ok((Some(Span { degree, variables, points }), words))
}

/// The bounds on the linear forms that are guessed, as far as they are quick to prove.
fn bounds(question: &Question, guesses: &Guesses, budget: &Budget) -> Result<Vec<Lemma>, Reason> {
    let mut lemmas = Vec::new();
    for sum in guesses.linear_forms() {
        let form = question.conditions.form_of(&sum);
        let system = &question.setting.space()?.system;
        let found = match system.upper_bound(&form, BOUND_DEPTH, &budget.with_steps(BOUND_STEPS)) {
            Err(Exhausted::Steps | Exhausted::Magnitude) => budget.check().map(|()| None)?,
            found => found?,
        };
        let Some((most, nodes)) = found else { continue };
        if most.is_zero() && form.iter().all(|entry| entry.1.is_negative()) && sum.support() == 1 {
            continue;
        }
        let (contexts, nodes) = (question.setting.contexts()?, Arc::new(nodes));
        lemmas.push(Lemma {
            slack: Polynomial::linear(&sum, -most).negated(),
            evidence: Evidence::Bounds { sum: Vector::unit(0), contexts, nodes },
        });
    }
    Ok(lemmas)
}
