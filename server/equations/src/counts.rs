//! Linear constraints on letter counts, as the best-first search carries them along.
//!
//! The counts are the extra unknowns of an [`Arithmetic`], in the order of a solution's vector.

use parikh_automata::Dfa;
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::Polyhedron;

use crate::best_first::{BestFirst, Model};
use crate::state::State;
use crate::{Arithmetic, Problem, Solution, Symbol};

/// A solution with `form · counts ≥ bound` for each of the `bounds`, or `None` if it is proved
/// that there is none.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed), or a form is too long for it.
pub fn solution_with_counts(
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

/// Where the counts are among the unknowns.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    variables: usize,
    letters: usize,
}

impl Counts {
    fn unknown(self, variable: usize, letter: usize) -> usize {
        self.variables + variable * self.letters + letter
    }

    /// The same demands after a variable has been replaced.
    pub(crate) fn substitute(self, arithmetic: &mut Arithmetic, variable: u16, image: &[Symbol]) {
        for (form, bound) in &mut arithmetic.bounds {
            for letter in 0..self.letters {
                let factor = form.get(self.unknown(variable.into(), letter));
                form.add_at(self.unknown(variable.into(), letter), -&factor);
                for &symbol in image {
                    match symbol {
                        Symbol::Variable(other) => {
                            form.add_at(self.unknown(other.into(), letter), factor.clone())
                        }
                        Symbol::Letter(own) if usize::from(own) == letter => *bound -= &factor,
                        Symbol::Letter(_) => {}
                    }
                }
            }
        }
    }

    /// Whether a demand is about a count of `variable`.
    pub(crate) fn are_mentioned(self, arithmetic: &Arithmetic, variable: u16) -> bool {
        let own = self.unknown(variable.into(), 0)..self.unknown(variable.into(), self.letters);
        arithmetic.bounds.iter().any(|(form, _)| form.iter().any(|(at, _)| own.contains(&at)))
    }

    /// A length is the sum of its counts, and both sides of an equation have each letter equally often.
    pub(crate) fn impose(self, state: &State, polyhedron: &mut Polyhedron) {
        for variable in 0..self.variables {
            let mut difference = Vector::unit(variable);
            for letter in 0..self.letters {
                difference.add_at(self.unknown(variable, letter), Int::from(-1));
            }
            polyhedron.equal(&difference, &Int::ZERO);
        }
        for balance in state.equations.iter().map(|equation| equation.balance()) {
            for letter in 0..self.letters {
                let entries = balance.surplus.iter();
                let form = entries.map(|(x, times)| (self.unknown(x, letter), times.clone()));
                polyhedron.equal(&form.collect(), &balance.letters.get(letter));
            }
        }
    }

    /// Rules out that a variable has a letter.
    pub(crate) fn forbid(
        self,
        variable: u16,
        allows: impl Fn(u16) -> bool,
        within: &mut Polyhedron,
    ) {
        for letter in (0..self.letters).filter(|&letter| !allows(letter as u16)) {
            within.equal(&Vector::unit(self.unknown(variable.into(), letter)), &Int::ZERO);
        }
    }

    /// The unknowns that [`Self::follow`] takes.
    pub(crate) fn unknowns_to_follow(dfa: &Dfa) -> usize {
        dfa.live_transitions().len() + dfa.states()
    }

    /// The counts of a variable are those of a run of `dfa`, which leaves each state as often as it
    /// enters it. The unknowns from `first` on say how often it takes each transition, and ends where.
    pub(crate) fn follow(self, variable: u16, dfa: &Dfa, first: usize, within: &mut Polyhedron) {
        let transitions = dfa.live_transitions();
        let mut surplus = vec![Vector::ZERO; dfa.states()];
        let own = |letter| Vector::unit(self.unknown(variable.into(), letter));
        let mut unread: Vec<Vector> = (0..self.letters).map(own).collect();
        for (uses, &(from, letter, to)) in (first..).zip(&transitions) {
            surplus[from].add_at(uses, Int::ONE);
            surplus[to].add_at(uses, Int::from(-1));
            unread[letter].add_at(uses, Int::from(-1));
        }
        for (state, surplus) in surplus.iter_mut().enumerate() {
            if dfa.is_accepting(state) {
                surplus.add_at(first + transitions.len() + state, Int::ONE);
            }
            within.equal(surplus, &Int::from(usize::from(state == 0)));
        }
        for form in &unread {
            within.equal(form, &Int::ZERO);
        }
    }

    /// The first word with the counts that `point` gives a variable. They must be small.
    pub(crate) fn word(self, variable: u16, point: &Vector) -> Vec<usize> {
        let mut word = Vec::new();
        for letter in 0..self.letters {
            let count = point.get(self.unknown(variable.into(), letter));
            word.extend(vec![letter; count.to_usize().expect("it is at most the length")]);
        }
        word
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use parikh_automata::Regex;

    use super::*;
    use crate::Equation;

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
                |bound: Int| solution_with_counts(&problem, &[(form.clone(), bound)], &budget());
            assert!(!matches!(at_least(most.clone()), Ok(None)), "seed {seed}");
            planted += 1;
            excluded += u64::from(matches!(at_least(most + Int::ONE), Ok(None)));
        }
        println!("of {cases}: {planted} planted, and beside them {excluded} ruled out");
        assert!(planted > cases / 4 && excluded > planted / 3);
    }
}
