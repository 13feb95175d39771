//! Checks that no word meets some atoms, by algebra on what is known of all words.
//!
//! The variables are the values of some terms, which are integers. A list of polynomials is *known*
//! not to be negative. Each step forks that list or closes a branch.

use parikh_core::{Budget, Int, Monomial, Polynomial, Vector};

use crate::certificate::{Consequences, Contexts, Deduction, Summand};
use crate::{Atom, Fault, Language, Locate, PolynomialAtom, Site, Test, Tested, item, require};

/// Why a branch has no word.
pub enum Ending<'a> {
    /// This polynomial is 1 plus the summands, and so positive. It must vanish on every word.
    Absurd(&'a [Summand], Polynomial),
    /// Another proof must show that no word meets these atoms over the terms.
    Premise(Vec<Atom>),
}

/// What is known before the first step: that a term, or what others leave of it, is a sum of counts;
/// and then what each atom says.
pub fn known_at_first(terms: &[Vector], atoms: &[PolynomialAtom]) -> Vec<Polynomial> {
    let is_natural = |form: &Vector| form.iter().all(|entry| entry.1.is_positive());
    let naturals = Vec::from_iter((0..terms.len()).filter(|&at| is_natural(&terms[at])));
    let mut known = Vec::new();
    for &term in &naturals {
        let (mut rest, mut left) = (Vector::unit(term), terms[term].clone());
        known.push(Polynomial::linear(&rest, Int::ZERO));
        for &other in naturals.iter().filter(|&&other| other != term) {
            if terms[other].is_below(&left) {
                (rest, left) = (&rest - &Vector::unit(other), &left - &terms[other]);
            }
        }
        known.extend((rest.support() > 1).then(|| Polynomial::linear(&rest, Int::ZERO)));
    }
    for PolynomialAtom { polynomial, test } in atoms {
        match test {
            Test::NotNegative => known.push(polynomial.clone()),
            Test::Zero(None) => known.extend([polynomial.clone(), polynomial.negated()]),
            _ => {}
        }
    }
    known
}

/// The inequality that a polynomial is not negative, if that is linear.
pub fn linear_atom(polynomial: &Polynomial) -> Option<Atom> {
    let (form, constant) = polynomial.as_linear()?;
    Some(Atom { form, constant, test: Test::NotNegative })
}

fn polynomial(terms: &[(Monomial, Int)]) -> Polynomial {
    terms.iter().cloned().collect()
}

impl Consequences {
    /// Hands `close` each branch, with all that is known there.
    pub fn follow(
        &self,
        terms: &[Vector],
        atoms: &[PolynomialAtom],
        budget: &Budget,
        mut close: impl FnMut(&[Polynomial], Ending) -> Tested,
    ) -> Tested {
        budget.spend(terms.len() * terms.len())?;
        let mut known = known_at_first(terms, atoms);
        // For each branch that is still to come: how much was known at the fork, and what it adds.
        let mut branches: Vec<(usize, Polynomial)> = Vec::new();
        for (at, step) in self.steps.iter().enumerate() {
            let site = Site::Inference(at);
            let ending = match step {
                Deduction::Split(terms) => {
                    let value = polynomial(terms);
                    branches.push((known.len(), value.negated().less_one()));
                    known.push(value);
                    continue;
                }
                Deduction::Differ(number) => {
                    let atom = item(atoms, *number).at(site)?;
                    require(matches!(atom.test, Test::NotZero(_)), Fault::NoDisequation)
                        .at(site)?;
                    branches.push((known.len(), atom.polynomial.negated().less_one()));
                    known.push(atom.polynomial.less_one());
                    continue;
                }
                Deduction::Absurd(summands) => {
                    Ending::Absurd(summands, positive_sum(summands, &known, budget).at(site)?)
                }
                Deduction::Premise(numbers) => {
                    let atom = |&number: &usize| {
                        Ok(linear_atom(item(&known, number)?).ok_or(Fault::BadSum)?)
                    };
                    Ending::Premise(numbers.iter().map(atom).collect::<Tested<_>>().at(site)?)
                }
            };
            close(&known, ending).at(site)?;
            let Some((length, other)) = branches.pop() else { return Ok(()) };
            known.truncate(length);
            known.push(other);
        }
        Err(Fault::OpenBranch.into()).at(Site::Key("steps"))
    }
}

fn positive_sum(summands: &[Summand], known: &[Polynomial], budget: &Budget) -> Tested<Polynomial> {
    let times = |left: &Polynomial, right: &Polynomial| -> Tested<Polynomial> {
        let degree = 1 + left.degree() + right.degree();
        budget.spend(32 * degree * left.terms().len() * right.terms().len())?;
        Ok(left.times(right))
    };
    let mut sum = Polynomial::constant(Int::ONE);
    for summand in summands {
        require(summand.times.is_positive(), Fault::NegativeMultiplier)?;
        let root = polynomial(&summand.root);
        let mut product = times(&root, &root)?;
        for &factor in &summand.factors {
            product = times(&product, item(known, factor)?)?;
        }
        sum = sum.plus_times(&summand.times, &product);
    }
    Ok(sum)
}

impl Language {
    /// Checks that no word meets all of `atoms`, whose variables are the values of `terms`. It hands
    /// `excludes` the premises in turn.
    pub fn consequences_exclude(
        &self,
        terms: &[Vector],
        atoms: &[PolynomialAtom],
        contexts: &Contexts,
        proof: &Consequences,
        mut excludes: impl FnMut(Vec<Atom>) -> Tested,
        budget: &Budget,
    ) -> Tested {
        let mut words = Vec::new();
        if let Some(span) = &proof.span {
            let mut used = vec![Vector::ZERO; terms.len()];
            for &variable in &span.variables {
                let form = item(terms, variable).at(Site::Key("variables"))?;
                used[variable] = form.clone();
            }
            let start = self.span(&used, span.degree, contexts, &span.points, budget)?;
            words.extend(start.into_iter().flat_map(|(_, points)| points));
        }
        proof.follow(terms, atoms, budget, |_, ending| match ending {
            Ending::Premise(atoms) => excludes(atoms),
            Ending::Absurd(_, sum) if sum.terms().len() == 0 => Ok(()),
            Ending::Absurd(_, sum) => {
                let is_covered = proof.span.as_ref().is_some_and(|span| {
                    sum.degree() <= span.degree
                        && sum.variables().iter().all(|own| span.variables.contains(own))
                });
                require(is_covered, Fault::OtherPolynomial)?;
                budget.spend(8 * words.len() * sum.terms().len())?;
                require(words.iter().all(|word| sum.value(word).is_zero()), Fault::SpansMeet)
            }
        })
    }
}
