//! The memberships and identities of a case, as a choice of further systems.
//!
//! A membership is one more constraint, and an identity one more equation. Two words differ when one
//! is a proper prefix of the other, or when they go on differently after a common prefix.

use std::collections::BTreeSet;

use parikh_automata::{Dfa, Equation, Letter, Problem, Symbol};
use parikh_checker::Literal;
use parikh_core::{Budget, Exhausted};

use crate::{Claim, Fact};

/// The most systems of one case. Each disequation multiplies them.
const MOST_SYSTEMS: usize = 4_096;

/// What a case asks of the words, with its disequations not yet split.
pub struct Systems<'a> {
    /// The problem with the memberships, and with the identities that hold.
    pub positive: Problem,
    disequations: Vec<&'a Equation>,
}

impl<'a> Systems<'a> {
    /// Those of some literals.
    pub fn of(
        problem: &Problem,
        claim: &'a Claim,
        literals: &[Literal],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        budget.spend(
            problem.variables() + problem.equations.iter().map(Equation::len).sum::<usize>(),
        )?;
        let (mut positive, mut disequations) = (problem.clone(), Vec::new());
        for literal in literals {
            match &claim.facts[literal.fact] {
                Fact::Member(variable, language) => {
                    let own =
                        if literal.holds { (**language).clone() } else { language.complement() };
                    let constraint = &mut positive.constraints[*variable];
                    *constraint = Some(match constraint {
                        Some(earlier) => earlier.intersection(&own, budget)?,
                        None => own,
                    });
                }
                Fact::Identity(equation) if literal.holds => {
                    positive.equations.push(equation.clone())
                }
                Fact::Identity(equation) => disequations.push(equation),
                Fact::Linear(_) | Fact::Polynomial(_) => {}
            }
        }
        Ok(Self { positive, disequations })
    }

    /// The symbols of each disequation.
    pub fn symbols(&self) -> Vec<BTreeSet<Symbol>> {
        self.disequations.iter().map(|own| own.symbols().collect()).collect()
    }

    /// Each solution of the case extends to one of these. If the symbols of a disequation
    /// `are_powers` of one word, one of its sides is a prefix of the other.
    pub fn split(&self, are_powers: &[bool], budget: &Budget) -> Result<Vec<Problem>, Exhausted> {
        let mut problems = vec![self.positive.clone()];
        for (at, Equation(sides)) in self.disequations.iter().enumerate() {
            let mut next = Vec::new();
            for problem in &problems {
                if problem.variables() + 3 > Problem::MAX_SYMBOLS || next.len() > MOST_SYSTEMS {
                    return Err(Exhausted::Size);
                }
                next.extend(with_proper_prefix(problem, sides, budget)?);
                if are_powers.get(at) != Some(&true) {
                    next.extend(with_mismatch(problem, sides, budget)?);
                }
            }
            problems = next;
        }
        Ok(problems)
    }
}

fn with_proper_prefix(
    problem: &Problem,
    sides: &[Vec<Symbol>; 2],
    budget: &Budget,
) -> Result<Vec<Problem>, Exhausted> {
    let mut problems = Vec::new();
    for [whole, prefix] in [[0, 1], [1, 0]].map(|order| order.map(|side| &sides[side])) {
        let mut problem = problem.clone();
        let rest = word_starting_with(&mut problem, |_| true, budget)?;
        problem.equations.push(Equation([whole.clone(), [&prefix[..], &rest].concat()]));
        problems.push(problem);
    }
    Ok(problems)
}

fn with_mismatch(
    problem: &Problem,
    sides: &[Vec<Symbol>; 2],
    budget: &Budget,
) -> Result<Vec<Problem>, Exhausted> {
    let mut problems = Vec::new();
    for letter in 0..problem.letters {
        budget.spend(64 * (problem.letters + problem.variables()))?;
        let mut problem = problem.clone();
        let common = new_variable(&mut problem, None);
        for (side, has_letter) in sides.iter().zip([true, false]) {
            let rest =
                word_starting_with(&mut problem, |own| (own == letter) == has_letter, budget)?;
            problem.equations.push(Equation([side.clone(), [&[common], &rest[..]].concat()]));
        }
        problems.push(problem);
    }
    Ok(problems)
}

/// Symbols that spell any word whose first letter is `allowed`.
fn word_starting_with(
    problem: &mut Problem,
    allowed: impl Fn(Letter) -> bool,
    budget: &Budget,
) -> Result<Vec<Symbol>, Exhausted> {
    let first: Vec<Letter> = (0..problem.letters).filter(|&letter| allowed(letter)).collect();
    if let [only] = first[..] {
        return Ok(vec![Symbol::Letter(only as u16), new_variable(problem, None)]);
    }
    let step = |state: &Option<bool>, letter| state.or(Some(allowed(letter)));
    let language = Dfa::explore(problem.letters, None, step, |state| *state == Some(true), budget)?;
    Ok(vec![new_variable(problem, Some(language))])
}

fn new_variable(problem: &mut Problem, constraint: Option<Dfa>) -> Symbol {
    problem.constraints.push(constraint);
    Symbol::Variable(problem.variables() as u16 - 1)
}
