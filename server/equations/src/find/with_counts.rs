//! A solution whose letter counts meet linear constraints.

use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::find::best_first::{BestFirst, Model};
use crate::find::counts::Counts;
use crate::{Arithmetic, Problem, Solution};

/// A solution with `form · counts ≥ bound` for each of the `bounds`, or `None` if it is proved
/// that there is none.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed), or a form is too long for it.
pub(crate) fn search_with_counts(
    problem: &Problem,
    bounds: &[(Vector, Int)],
    budget: &Budget,
) -> Result<Option<Solution>, Exhausted> {
    problem.assert_well_formed();
    let mut arithmetic = Arithmetic { extra: problem.dimension(), bounds: Vec::new() };
    for (form, bound) in bounds {
        assert!(form.iter().all(|(at, _)| at < problem.dimension()), "a form is too long");
        arithmetic.bounds.push((form.shifted(problem.variables()), bound.clone()));
    }
    let mut search = BestFirst::new(problem, &arithmetic);
    search.counts = Some(Counts { variables: problem.variables(), letters: problem.letters });
    while let Some(Model { solution, .. }) = search.next(budget)? {
        if bounds.iter().all(|(form, bound)| form.dot(&solution.counts) >= *bound) {
            return Ok(Some(solution));
        }
        // Another word of a regular language might have had the counts.
        search.has_gaps = true;
    }
    if search.has_gaps { Err(Exhausted::Size) } else { Ok(None) }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use parikh_automata::Regex;

    use super::*;
    use crate::{Equation, Symbol};

    fn problem(rng: &mut Rng) -> Problem {
        let mut side = || {
            let length = rng.usize(2..5);
            let symbol = |_| match rng.u16(..5) {
                letter @ 0..2 => Symbol::Letter(letter),
                variable => Symbol::Variable(variable % 2),
            };
            (0..length).map(symbol).collect()
        };
        let equations = vec![Equation([side(), side()])];
        let word: Vec<usize> = (0..rng.usize(1..4)).map(|_| rng.usize(..2)).collect();
        let periodic = Regex::word(&word).star().compile(2, &Budget::unlimited()).unwrap();
        Problem { letters: 2, equations, constraints: vec![None, rng.bool().then_some(periodic)] }
    }

    #[test]
    fn the_counts_of_a_known_solution_are_never_ruled_out() {
        let cases = std::env::var("PARIKH_CASES").map_or(600, |cases| cases.parse().unwrap());
        let (mut planted, mut excluded) = (0, 0);
        for seed in 0..cases {
            let (rng, budget) =
                (&mut Rng::with_seed(seed), || Budget::unlimited().with_steps(300_000));
            let problem = problem(rng);
            let form = Vector::dense([0; 4].map(|_| rng.i32(-2..3)));
            let mut values = Vec::new();
            for word in crate::shortest_solutions(&problem, 30, 10, &budget()).words {
                let words: Vec<&[usize]> = word.split(|&letter| letter == 2).collect();
                values.push(form.dot(&problem.solution(&words).unwrap().counts));
            }
            let Some(most) = values.into_iter().max() else { continue };
            let at_least =
                |bound: Int| search_with_counts(&problem, &[(form.clone(), bound)], &budget());
            assert!(!matches!(at_least(most.clone()), Ok(None)), "seed {seed}");
            planted += 1;
            excluded += u64::from(matches!(at_least(most + Int::ONE), Ok(None)));
        }
        println!("of {cases}: {planted} planted, and beside them {excluded} ruled out");
        assert!(planted > cases / 4 && excluded > planted / 3);
    }
}
