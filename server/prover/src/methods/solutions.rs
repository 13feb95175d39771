//! For equations: the search for a single solution, which carries the linear atoms along. It needs
//! no graph, and the atoms often keep it finite where the graph is not.

use parikh_checker::{Atom, Test};
use parikh_core::efforts::solution_search::{AT_LENGTH, BRIEF, MOST_DISEQUATIONS};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_equations::{Problem, Solution};

use crate::methods::question::{Answer, Question};
use crate::{Example, Proof, Reason};

pub(super) fn briefly(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, &budget.with_steps(BRIEF))
}

pub(super) fn at_length(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    decide(question, &budget.with_steps(AT_LENGTH))
}

fn decide(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let Some(problem) = question.setting.problem() else { return Ok(Answer::Open) };
    let Some(solution) = candidate(problem, &question.conditions.atoms, budget)? else {
        return Ok(Answer::Excluded(Proof::NoSolution, None));
    };
    if !question.setting.is_read_by_counts() || !question.conditions.hold_at(&solution.counts) {
        return Ok(Answer::Open);
    }
    let counts = solution.counts.clone();
    Ok(Answer::Met(Example::solution(solution, counts)))
}

/// `None` if no solution meets the atoms. Congruences and counters are left aside.
fn candidate(
    problem: &Problem,
    atoms: &[Atom],
    budget: &Budget,
) -> Result<Option<Solution>, Reason> {
    let mut choices: Vec<Vec<(Vector, Int)>> = vec![Vec::new()];
    for Atom { form, constant, test } in atoms {
        if form.iter().any(|(coordinate, _)| coordinate >= problem.dimension()) {
            continue;
        }
        let at_least = |value: i32| (form.clone(), Int::from(value) - constant.clone());
        let at_most = |value: i32| (form.times(&Int::from(-1)), constant - &Int::from(value));
        let options = match test {
            Test::NotNegative => vec![vec![at_least(0)]],
            Test::Zero(None) => vec![vec![at_least(0), at_most(0)]],
            Test::NotZero(None) if choices.len() < 1 << MOST_DISEQUATIONS => {
                vec![vec![at_least(1)], vec![at_most(-1)]]
            }
            _ => continue,
        };
        let mut longer = Vec::new();
        for earlier in &choices {
            longer.extend(options.iter().map(|option| [&earlier[..], option].concat()));
        }
        choices = longer;
    }
    for bounds in choices {
        match parikh_equations::solution_with_counts(problem, &bounds, budget) {
            Ok(None) => {}
            // A gap in the search is no limit that the user could do anything about.
            Err(Exhausted::Size) => return Err(Exhausted::Steps.into()),
            found => return Ok(found?),
        }
    }
    Ok(None)
}
