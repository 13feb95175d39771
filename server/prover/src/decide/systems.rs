//! Cases about equations that have memberships or identities. Each is a choice of further systems.
//!
//! A membership is one more constraint, and an identity one more equation. Two words differ when one
//! is a proper prefix of the other, or when they go on differently after a common prefix.

use std::collections::BTreeSet;

use parikh_automata::{Dfa, Letter};
use parikh_checker::Literal;
use parikh_core::efforts::cases::{FIRST_TURN, SPLITTING};
use parikh_core::{Budget, Exhausted};
use parikh_equations::{Arithmetic, Decision, Equation, Exploration, Problem, Symbol, decide};
use parikh_kernel::Reading;

use crate::decide::counterexample::by_definition;
use crate::decide::finding::{Finding, ask};
use crate::known::setting::{Setting, Shared};
use crate::methods::METHODS;
use crate::space::Space;
use crate::{Claim, Fact, Proof, Reason};

/// The most systems of one case. Each disequation multiplies them.
const MOST_SYSTEMS: usize = 4_096;

/// The systems that may still have a solution that meets a case.
pub(crate) struct Systems {
    pub(crate) problems: Vec<Problem>,
    turns: usize,
}

impl Systems {
    pub(crate) fn of(
        problem: &Problem,
        claim: &Claim,
        literals: &[Literal],
        budget: &Budget,
    ) -> Result<Self, Reason> {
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
        let mut graph = None;
        if !disequations.is_empty() {
            let explore = |budget: &Budget| Exploration::new(&positive).graph(false, budget);
            graph = budget.attempt(FIRST_TURN, explore)?.map(|found| found.0);
        }
        let mut problems = vec![positive.clone()];
        for Equation(sides) in disequations {
            // Of two powers of one word, one is a prefix of the other.
            let symbols: BTreeSet<Symbol> = sides.concat().into_iter().collect();
            let by_graph = match &graph {
                Some(graph) => graph.are_powers_of_one_word(&symbols, budget)?,
                None => false,
            };
            let by_splitting = |budget: &Budget| {
                parikh_equations::forces_powers_of_one_word(&positive, &symbols, budget)
            };
            let are_powers = by_graph || budget.attempt(SPLITTING, by_splitting)? == Some(true);
            let mut next = Vec::new();
            for problem in &problems {
                if problem.variables() + 3 > Problem::MAX_SYMBOLS || next.len() > MOST_SYSTEMS {
                    return Err(Exhausted::Size.into());
                }
                next.extend(with_proper_prefix(problem, sides, budget)?);
                if !are_powers {
                    next.extend(with_mismatch(problem, sides, budget)?);
                }
            }
            problems = next;
        }
        Ok(Self { problems, turns: 0 })
    }

    /// The first call only looks briefly. The second does all that can be done.
    pub(crate) fn work_on(
        &mut self,
        claim: &Claim,
        literals: &[Literal],
        shared: &Shared,
        budget: &Budget,
    ) -> Result<Finding, Reason> {
        self.turns += 1;
        if self.turns > 2 {
            return Ok(Finding::Open);
        }
        let (mut left, mut failure) = (Vec::new(), None);
        let count = self.problems.len();
        for (done, problem) in self.problems.iter().enumerate() {
            let finding = if self.turns == 1 {
                any_solution(problem, claim, shared, &budget.with_steps(FIRST_TURN))
            } else {
                let share = if done + 1 == count { 90 } else { 60 };
                in_full(problem, claim, literals, shared, &budget.share(share))
            };
            match finding {
                Ok(Finding::Excluded(..)) => continue,
                Ok(Finding::Refuted(_)) | Err(Reason::Rejected(_)) => return finding,
                Ok(Finding::Open) | Err(Reason::Exhausted(Exhausted::Steps)) => {}
                Err(reason) => failure = failure.or(Some(reason)),
            }
            left.push(problem.clone());
        }
        self.problems = left;
        if self.problems.is_empty() {
            return Ok(Finding::Excluded(Proof::NoSolution, None));
        }
        failure.map_or(Ok(Finding::Open), Err)
    }
}

/// Leaves the arithmetic aside, but for trying it on the solution that turns up.
fn any_solution(
    problem: &Problem,
    claim: &Claim,
    shared: &Shared,
    budget: &Budget,
) -> Result<Finding, Reason> {
    let _phase = tracing::info_span!("system", equations = problem.equations.len()).entered();
    Ok(match decide(problem, &Arithmetic::default(), budget)? {
        Decision::Unsatisfiable => Finding::Excluded(Proof::NoSolution, None),
        Decision::Satisfiable(solution, _) => {
            match by_definition(&solution.values, claim, &shared.kernel, budget) {
                Some(violation) => Finding::Refuted(Box::new(violation)),
                None => Finding::Open,
            }
        }
    })
}

fn in_full(
    problem: &Problem,
    claim: &Claim,
    literals: &[Literal],
    shared: &Shared,
    budget: &Budget,
) -> Result<Finding, Reason> {
    if !literals.iter().any(|literal| claim.facts[literal.fact].is_arithmetic()) {
        match any_solution(problem, claim, shared, budget)? {
            Finding::Open => {}
            finding => return Ok(finding),
        }
    }
    let (graph, open) = Exploration::new(problem).graph(false, budget)?;
    let space = Space::of_graph(&graph, open, &Reading::of(claim, &[]).readers, budget)?;
    ask(&Setting::of_space(space, shared, budget), claim, literals, METHODS, budget)
}

fn with_proper_prefix(
    problem: &Problem,
    sides: &[Vec<Symbol>; 2],
    budget: &Budget,
) -> Result<Vec<Problem>, Reason> {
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
) -> Result<Vec<Problem>, Reason> {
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
) -> Result<Vec<Symbol>, Reason> {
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
