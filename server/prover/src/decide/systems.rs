//! Works on the cases about equations that have memberships or identities.

use parikh_checker::Literal;
use parikh_core::efforts::cases::{FIRST_TURN, SPLITTING};
use parikh_core::{Budget, Exhausted};
use parikh_equations::{Arithmetic, Decision, Exploration, Problem, decide};
use parikh_kernel::Reading;

use crate::decide::counterexample::by_definition;
use crate::decide::finding::{Finding, ask};
use crate::known::setting::{Setting, Shared};
use crate::methods::METHODS;
use crate::space::Space;
use crate::{Claim, Proof, Reason};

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
        let systems = parikh_kernel::Systems::of(problem, claim, literals, budget)?;
        let (positive, disequations) = (&systems.positive, systems.symbols());
        let mut graph = None;
        if !disequations.is_empty() {
            let explore = |budget: &Budget| Exploration::new(positive).graph(false, budget);
            graph = budget.attempt(FIRST_TURN, explore)?.map(|found| found.0);
        }
        let mut are_powers = Vec::new();
        for symbols in &disequations {
            let by_graph = match &graph {
                Some(graph) => graph.are_powers_of_one_word(symbols, budget)?,
                None => false,
            };
            let by_splitting = |budget: &Budget| {
                parikh_equations::forces_powers_of_one_word(positive, symbols, budget)
            };
            are_powers.push(by_graph || budget.attempt(SPLITTING, by_splitting)? == Some(true));
        }
        Ok(Self { problems: systems.split(&are_powers, budget)?, turns: 0 })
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
