//! The values of the numbers that meet linear conditions, as a union of linear sets.

use parikh_checker::{Atom, Formula, Literal, Test};
use parikh_core::{Budget, Exhausted, Int, Polynomial, Vector};
use parikh_sets::{LinearSet, natural_solutions};

use super::{Description, Exponent, exponents};
use crate::claim::{Claim, Fact, Scope, Term};

/// The factors of the variables and the constant, if it is linear.
pub(super) fn linear(polynomial: &Polynomial) -> Option<(Vector, Int)> {
    let summands = polynomial.terms().filter(|(monomial, _)| monomial.len() == 1);
    let form = summands.map(|(monomial, factor)| (monomial[0], factor.clone())).collect();
    (polynomial.degree() <= 1).then(|| (form, polynomial.value(&Vector::ZERO)))
}

/// Equations in the variables and in further natural numbers.
#[derive(Clone)]
struct System {
    equations: Vec<(Vector, Int)>,
    unknowns: usize,
}

impl System {
    /// With the equation that `form` plus multiples of new unknowns is `value`.
    fn with(&self, form: &Vector, slacks: &[Int], value: Int) -> Self {
        let slack = Vector::dense(slacks.iter().cloned()).shifted(self.unknowns);
        let equations = [&self.equations[..], &[(form + &slack, value)]].concat();
        Self { equations, unknowns: self.unknowns + slacks.len() }
    }

    /// The systems whose solutions together are those that also meet an atom.
    fn meeting(&self, Atom { form, constant, test }: &Atom) -> Vec<Self> {
        let (value, one) = (-constant, Int::ONE);
        match test {
            Test::Zero(None) => vec![self.with(form, &[], value)],
            Test::NotNegative => vec![self.with(form, &[-one], value)],
            Test::NotZero(None) => vec![
                self.with(form, &[-&one], &value + &one),
                self.with(form, &[Int::ONE], value - one),
            ],
            Test::Zero(Some(modulus)) => vec![self.with(form, &[modulus.clone(), -modulus], value)],
            // The remainder is 1 + r, where r is at most the modulus less 2.
            Test::NotZero(Some(modulus)) => {
                let divided = self.with(form, &[-&one, modulus.clone(), -modulus], &value + &one);
                vec![divided.with(&Vector::unit(self.unknowns), &[one], modulus - &Int::from(2))]
            }
        }
    }
}

impl Description {
    /// All values of the numbers that meet these conditions and make no linear exponent negative.
    /// `None` unless the conditions are linear, and about numbers alone.
    pub(super) fn numbers(
        &self,
        conditions: &[Claim],
        budget: &Budget,
    ) -> Result<Option<Vec<LinearSet>>, Exhausted> {
        let variables = self.is_number.len();
        let mut systems = vec![System { equations: Vec::new(), unknowns: variables }];
        for exponent in exponents(&self.pattern) {
            if let Exponent::Polynomial(polynomial) = exponent
                && polynomial.terms().any(|(_, factor)| factor.is_negative())
                && let Some((form, constant)) = linear(polynomial)
            {
                systems = systems[0].meeting(&Atom { form, constant, test: Test::NotNegative });
            }
        }
        for condition in conditions {
            let mut narrower = Vec::new();
            for system in systems {
                let Some(own) = self.cases(condition, &condition.formula, system, budget)? else {
                    return Ok(None);
                };
                narrower.extend(own);
            }
            systems = narrower;
        }
        let of_numbers = |vector: &Vector| vector.filter(|at| at < variables && self.is_number[at]);
        let mut sets = Vec::new();
        for System { equations, unknowns } in systems {
            let solutions = natural_solutions(&equations, unknowns, budget)?;
            let periods =
                Vec::from_iter(solutions.basis.iter().map(of_numbers).filter(|it| !it.is_zero()));
            for base in solutions.least.iter().map(of_numbers) {
                sets.push(LinearSet { base, periods: periods.clone() });
            }
        }
        Ok(Some(LinearSet::tidy(sets, budget)?))
    }

    /// A system for each way in which a formula can hold.
    fn cases(
        &self,
        claim: &Claim,
        formula: &Formula,
        system: System,
        budget: &Budget,
    ) -> Result<Option<Vec<System>>, Exhausted> {
        let (mut pending, mut cases) = (vec![(Vec::new(), system)], Vec::new());
        while let Some((known, system)) = pending.pop() {
            budget.spend(64 * (1 + system.equations.len()))?;
            let fact = match formula.value(&known) {
                Ok(holds) => {
                    cases.extend(holds.then_some(system));
                    continue;
                }
                Err(fact) => fact,
            };
            let Some(atom) = self.over_numbers(claim, fact) else { return Ok(None) };
            for (holds, atom) in [(false, atom.negated()), (true, atom)] {
                let known = [&known[..], &[Literal { fact, holds }]].concat();
                pending.extend(system.meeting(&atom).into_iter().map(|own| (known.clone(), own)));
            }
        }
        Ok(Some(cases))
    }

    fn over_numbers(&self, claim: &Claim, fact: usize) -> Option<Atom> {
        let (Fact::Linear(atom), Scope::Whole) = (&claim.facts[fact], &claim.scope) else {
            return None;
        };
        let summand = |(term, factor): (usize, &Int)| match claim.terms[term] {
            Term::Length(variable) if self.is_number[variable] => Some((variable, factor.clone())),
            _ => None,
        };
        Some(Atom { form: atom.form.iter().map(summand).collect::<Option<_>>()?, ..atom.clone() })
    }
}
