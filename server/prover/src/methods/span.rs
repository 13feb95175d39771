//! Polynomials that vanish on every word.

use std::sync::Arc;

use parikh_checker::certificate::{Spans, Vanishing};
use parikh_checker::{PolynomialAtom, Test};
use parikh_core::{Budget, Int, Monomial, Vector};
use parikh_grammar::{Spanning, Witness};
use parikh_kernel::Evidence;
use parikh_sets::{Polyhedron, monomials};

use crate::methods::question::{Answer, Question};
use crate::{Proof, Reason};

/// The product of the disequations vanishes on every word, or a word meets them all. So this always
/// answers if there are no other conditions.
pub(super) fn disequations(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let (forms, atoms) = question.conditions.as_polynomials();
    let polynomials = question.conditions.polynomials.len();
    // For a linear form, the hull has seen all that a modulus can show.
    let counts = |&at: &usize| match atoms[at].test {
        Test::NotZero(None) => true,
        Test::NotZero(Some(_)) => at < polynomials,
        _ => false,
    };
    let factors: Vec<usize> = (0..atoms.len()).filter(counts).collect();
    let degree: usize = factors.iter().map(|&at| atoms[at].polynomial.degree()).sum();
    if degree < 2 {
        return Ok(Answer::Open);
    }
    let mut variables: Vec<usize> =
        factors.iter().flat_map(|&at| atoms[at].polynomial.variables()).collect();
    variables.sort_unstable();
    variables.dedup();
    let is_not_zero = |witness: &Witness| {
        let point = values(&forms, witness);
        factors.iter().all(|&at| !atoms[at].polynomial.value(&point).is_zero())
    };
    let found = saturate(question, &forms, &variables, degree, budget, is_not_zero)?;
    let Some(points) = found.points else {
        return question.met_by(found.witnesses.last().expect("a word has stopped it"));
    };
    let spans =
        Spans { vanishing: Vanishing::Product { atoms: factors }, degree, variables, points };
    prove(question, spans, budget)
}

/// Tries to write -1 as a multiple of a polynomial equation or inequality, plus terms that are never
/// negative, plus a polynomial that vanishes on every word.
pub(super) fn signs(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let (forms, atoms) = question.conditions.as_polynomials();
    let is_natural = |&at: &usize| forms[at].iter().all(|entry| entry.1.is_positive());
    for (number, atom) in atoms.iter().enumerate().take(question.conditions.polynomials.len()) {
        if !matches!(atom.test, Test::NotNegative | Test::Zero(None)) {
            continue;
        }
        let (degree, mut variables) =
            (atom.polynomial.degree().max(1), atom.polynomial.variables());
        for at in (0..forms.len()).filter(|&at| forms[at].support() == 1) {
            let is_in = |&own: &usize| !forms[own].dot(&forms[at]).is_zero();
            if variables.iter().any(is_in) && !variables.iter().any(|&own| forms[own] == forms[at])
            {
                variables.push(at);
            }
        }
        let is_met = |witness: &Witness| question.conditions.hold_at(witness.counts());
        let found = saturate(question, &forms, &variables, degree, budget, is_met)?;
        let Some(points) = found.points else {
            return question.met_by(found.witnesses.last().expect("a word has stopped it"));
        };
        let natural: Vec<usize> = variables.iter().copied().filter(is_natural).collect();
        let words: Vec<Vector> = found.witnesses.iter().map(|own| values(&forms, own)).collect();
        if let Some(vanishing) = sum_that_vanishes(number, atom, &natural, &words, budget)? {
            return prove(question, Spans { vanishing, degree, variables, points }, budget);
        }
    }
    Ok(Answer::Open)
}

/// Looks for the multipliers by linear programming, on words that span all.
fn sum_that_vanishes(
    number: usize,
    atom: &PolynomialAtom,
    natural: &[usize],
    words: &[Vector],
    budget: &Budget,
) -> Result<Option<Vanishing>, Reason> {
    let degree = atom.polynomial.degree();
    let monomials = monomials(natural, degree)?;
    for sign in [1, -1].map(Int::from).iter().filter(|sign| atom.test.allows_multiplier(sign)) {
        // The unknowns are the multipliers of the monomials, and then that of the atom.
        let mut program = Polyhedron::new(monomials.len() + 1);
        program.at_least(&Vector::unit(monomials.len()), &Int::ONE);
        for word in words {
            budget.spend(8 * monomials.len() * (1 + degree))?;
            let powers = monomials.iter().map(|monomial| falling_power(monomial, word));
            program.equal(
                &Vector::dense(powers.chain([sign * &atom.polynomial.value(word)])),
                &Int::from(-1),
            );
        }
        let Some((point, denominator)) = program.rational_point(budget)? else { continue };
        // Clearing the denominator turns the 1 into more, and the first monomial takes the rest.
        let point = point.plus_times(&(denominator - Int::ONE), &Vector::unit(0));
        let summands = point
            .iter()
            .filter_map(|(at, times)| Some((monomials.get(at)?.clone(), times.clone())));
        let multiplier = sign * &point.get(monomials.len());
        return Ok(Some(Vanishing::Sum { atom: number, multiplier, summands: summands.collect() }));
    }
    Ok(None)
}

fn falling_power(monomial: &Monomial, point: &Vector) -> Int {
    let mut product = Int::ONE;
    for same in monomial.chunk_by(|a, b| a == b) {
        for earlier in 0..same.len() {
            product = product * (point.get(same[0]) - Int::from(earlier));
        }
    }
    product
}

fn values(forms: &[Vector], witness: &Witness) -> Vector {
    Vector::dense(forms.iter().map(|form| form.dot(witness.counts())))
}

/// Either it finishes, or its last word is `enough`.
fn saturate(
    question: &Question,
    forms: &[Vector],
    variables: &[usize],
    degree: usize,
    budget: &Budget,
    enough: impl FnMut(&Witness) -> bool,
) -> Result<Spanning, Reason> {
    let mut used = vec![Vector::ZERO; forms.len()];
    for &variable in variables {
        used[variable] = forms[variable].clone();
    }
    let found = question.setting.space()?.system.span(&used, degree, budget, enough);
    match found.unfinished {
        Some(reason) => Err(reason.into()),
        None => Ok(found),
    }
}

fn prove(question: &Question, spans: Spans, budget: &Budget) -> Result<Answer, Reason> {
    let evidence =
        Evidence::Spans { contexts: question.setting.contexts()?, spans: Arc::new(spans) };
    question.proved(Proof::Span, evidence, budget)
}
