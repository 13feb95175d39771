//! Answers for a whole system. Where it has parts, they take turns, so that a hard one hides no
//! other that has no solution.

use parikh_core::efforts::solution_hull::LAST_JOIN;
use parikh_core::{Budget, Exhausted, Int, Vector, Word};

use crate::find::best_first::BestFirst;
use crate::find::with_counts::search_with_counts;
use crate::solve::decide::{Decider, Decision};
use crate::solve::known::Bounds;
use crate::solve::parts::Parts;
use crate::solve::parts::concerned::Halves;
use crate::{Arithmetic, Exploration, Problem, Solution};

/// Works until the hull of the solutions is exact or the budget runs out. `interim` sees what is
/// known after each other round.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed).
pub fn bounds(problem: &Problem, budget: &Budget, interim: impl FnMut(&Bounds)) -> Bounds {
    problem.assert_well_formed();
    match Parts::worthwhile(problem, budget) {
        Ok(Some(parts)) => bounds_by_parts(&parts, budget, interim),
        // The constraints of equal variables may be too large to meet.
        Ok(None) | Err(Exhausted::Size) => Exploration::new(problem).bounds(budget, interim),
        Err(reason) => Bounds { unfinished: Some(reason), ..Bounds::default() },
    }
}

pub(crate) fn bounds_by_parts(
    parts: &Parts,
    budget: &Budget,
    mut interim: impl FnMut(&Bounds),
) -> Bounds {
    let no_arithmetic = Arithmetic::default();
    let mut leaves = vec![Bounds::default(); parts.leaves.len()];
    let mut open = Vec::new();
    for (at, leaf) in parts.leaves.iter().enumerate() {
        open.push((at, Exploration::new(leaf), BestFirst::new(leaf, &no_arithmetic)));
    }
    let mut whole = Bounds::default();
    let reason = loop {
        for (at, exploration, sampler) in &mut open {
            exploration.advance(&mut leaves[*at], sampler, budget);
            leaves[*at].graph = None;
            if leaves[*at].is_empty() {
                return Bounds::empty();
            }
            if budget.check().is_err() {
                break;
            }
        }
        open.retain(|(at, ..)| !leaves[*at].is_final());
        match budget.check().and_then(|()| parts.joined(&leaves, budget)) {
            Ok(joined) if open.is_empty() => return joined,
            Ok(joined) => whole = Bounds { unfinished: None, ..joined },
            Err(reason) => break reason,
        }
        interim(&whole);
    };
    let whole = parts.joined(&leaves, &budget.overtime().with_steps(LAST_JOIN)).unwrap_or(whole);
    Bounds { unfinished: (!whole.exact).then_some(reason), ..whole }
}

/// Decides a conjunction, unless the budget runs out.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed), or a bound has an unknown that
/// `arithmetic` does not count.
pub fn decide(
    problem: &Problem,
    arithmetic: &Arithmetic,
    budget: &Budget,
) -> Result<Decision, Exhausted> {
    problem.assert_well_formed();
    if arithmetic.bounds.is_empty() {
        match Parts::worthwhile(problem, budget) {
            Ok(Some(parts)) => return decide_by_parts(problem, &parts, arithmetic.extra, budget),
            Ok(None) | Err(Exhausted::Size) => {}
            Err(reason) => return Err(reason),
        }
    }
    let mut decider = Decider::new(problem, arithmetic);
    loop {
        if let Some(decision) = decider.round(budget)? {
            return Ok(decision);
        }
    }
}

/// A solution with `form · counts ≥ bound` for each of the `demands`, or `None` if it is proved
/// that there is none.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed), or a form is too long for it.
pub fn solution_with_counts(
    problem: &Problem,
    demands: &[(Vector, Int)],
    budget: &Budget,
) -> Result<Option<Solution>, Exhausted> {
    problem.assert_well_formed();
    let Some(Halves { problems: [concerned, rest], variables, demands }) =
        Halves::of(problem, demands)
    else {
        return search_with_counts(problem, demands, budget);
    };
    budget.spend(4 * (problem.variables() + problem.equations.len()))?;
    let Some(own) = search_with_counts(&concerned, &demands, budget)? else { return Ok(None) };
    let Decision::Satisfiable(other, _) = decide(&rest, &Arithmetic::default(), budget)? else {
        return Ok(None);
    };
    let mut values = Vec::from_iter(
        variables.concat().into_iter().zip(own.values.into_iter().chain(other.values)),
    );
    values.sort_unstable_by_key(|&(variable, _)| variable);
    let values: Vec<Word> = values.into_iter().map(|(_, value)| value).collect();
    substituted(problem, &values, budget).map(Some)
}

/// The solution with these values, which were found part by part.
fn substituted(problem: &Problem, values: &[Word], budget: &Budget) -> Result<Solution, Exhausted> {
    let spelled = problem.spelled(values).ok_or(Exhausted::Size)?;
    budget.spend(spelled.iter().map(|value| 8 * value.len()).sum())?;
    Ok(problem.solution(&spelled).expect("the solutions of the parts fit together"))
}

/// Nothing is demanded of the `extra` unknowns.
pub(crate) fn decide_by_parts(
    problem: &Problem,
    parts: &Parts,
    extra: usize,
    budget: &Budget,
) -> Result<Decision, Exhausted> {
    let no_arithmetic = Arithmetic::default();
    let mut leaves = vec![Bounds::default(); parts.leaves.len()];
    let deciders = parts.leaves.iter().map(|leaf| Decider::new(leaf, &no_arithmetic));
    let mut open: std::collections::VecDeque<_> = deciders.enumerate().collect();
    let mut failure = None;
    while let Some((at, mut decider)) = open.pop_front() {
        match decider.round(budget) {
            Ok(Some(Decision::Unsatisfiable)) => return Ok(Decision::Unsatisfiable),
            Ok(Some(Decision::Satisfiable(solution, _))) => leaves[at].add(solution, budget)?,
            Ok(None) => open.push_back((at, decider)),
            // A limit of one part need not stop the others.
            Err(reason) => failure = budget.check().map(|()| Some(reason))?,
        }
    }
    if let Some(reason) = failure {
        return Err(reason);
    }
    let values = parts.joined(&leaves, budget)?.solutions[0].values.to_vec();
    Ok(Decision::Satisfiable(substituted(problem, &values, budget)?, vec![Int::ZERO; extra]))
}
