//! Systems that are taken apart, against exhaustive search and against their undivided graph.

use fastrand::Rng;
use parikh_automata::{Letter, Regex};
use parikh_core::{Budget, Int, Vector};
use parikh_sets::Hull;

use super::{Parts, Shape};
use crate::solve::whole::{bounds_by_parts, decide_by_parts};
use crate::{Decision, Equation, Exploration, Problem, Symbol, bounds, solution_with_counts};

const SHORT_WORDS: [&[Letter]; 5] = [&[], &[0], &[1], &[0, 1], &[0, 0]];

/// Short equations, of which many are definitions or just fail to be.
fn problem(rng: &mut Rng) -> Problem {
    let variables = rng.u16(3..6);
    let side = |rng: &mut Rng| {
        let length = [0, 1, 1, 1, 1, 1, 2, 2, 2, 3][rng.usize(..10)];
        let symbol = |_| match rng.usize(..5) {
            0 => Symbol::Letter(rng.u16(..2)),
            _ => Symbol::Variable(rng.u16(..variables)),
        };
        (0..length).map(symbol).collect()
    };
    let equations = (0..rng.usize(1..4)).map(|_| Equation([side(rng), side(rng)])).collect();
    let constraint = |_| {
        let powers = Regex::word(SHORT_WORDS[rng.usize(1..5)]).star();
        (rng.usize(..4) == 0).then(|| powers.compile(2, &Budget::unlimited()).unwrap())
    };
    Problem { letters: 2, equations, constraints: (0..variables).map(constraint).collect() }
}

fn counts_of_short_solutions(problem: &Problem) -> Vec<Vector> {
    let (words, variables) = (SHORT_WORDS.len(), problem.variables() as u32);
    let values = |number: usize| -> Vec<&[Letter]> {
        (0..variables).map(|x| SHORT_WORDS[number / words.pow(x) % words]).collect()
    };
    let solved = (0..words.pow(variables)).map(values).filter(|own| problem.is_solved_by(own));
    solved.map(|values| problem.solution(&values).unwrap().counts).collect()
}

fn has_definitions(shape: &Shape) -> bool {
    match shape {
        Shape::Leaf(_) => false,
        Shape::Product(_, factors) => factors.iter().any(has_definitions),
        Shape::Defined(..) => true,
    }
}

#[test]
fn the_parts_have_just_the_solutions_of_the_whole() {
    let budget = Budget::unlimited();
    let (mut products, mut defined, mut empty, mut compared, mut cut_short) = (0, 0, 0, 0, 0);
    for seed in 0..400 {
        let problem = problem(&mut Rng::with_seed(seed));
        let parts = Parts::of(&problem, &budget).unwrap();
        products += usize::from(matches!(parts.shape, Shape::Product(..)));
        defined += usize::from(has_definitions(&parts.shape));
        // Each of these is a counterexample to any hull that leaves it out.
        let planted = counts_of_short_solutions(&problem);
        let [early, found] = [5_000, 3_000_000]
            .map(|steps| bounds_by_parts(&parts, &budget.with_steps(steps), |_| {}));
        cut_short += usize::from(!early.exact && early.upper.is_some());
        for known in [&early, &found] {
            for (upper, counts) in
                known.upper.iter().flat_map(|u| planted.iter().map(move |c| (u, c)))
            {
                let holds = upper.coset().is_some_and(|own| own.contains(counts, &budget).unwrap());
                assert!(holds, "seed {seed}: {problem:?} loses {counts:?}");
            }
            for sample in &known.solutions {
                let checked = problem.checked(sample.values.to_vec(), sample.counts.clone());
                assert!(checked.is_some(), "seed {seed}");
            }
            let counts = known.solutions.iter().map(|sample| sample.counts.clone());
            assert!(Hull::of(counts, &budget).unwrap().same_as(&known.lower, &budget).unwrap());
            assert_eq!(known.exact, known.unfinished.is_none(), "seed {seed}");
        }
        let undivided = Exploration::new(&problem).bounds(&budget.with_steps(3_000_000), |_| {});
        if found.exact && undivided.exact {
            assert!(found.lower.same_as(&undivided.lower, &budget).unwrap(), "seed {seed}");
            assert!(found.upper.unwrap().same_as(&found.lower, &budget).unwrap(), "seed {seed}");
            let decision = decide_by_parts(&problem, &parts, 0, &budget).unwrap();
            assert_eq!(matches!(decision, Decision::Unsatisfiable), undivided.is_empty());
            compared += 1;
            empty += usize::from(undivided.is_empty());
        }
    }
    assert!(products > 150 && defined > 150 && empty > 20 && compared > 380 && cut_short > 10);
}

#[test]
fn the_steps_grow_with_the_number_of_parts() {
    let [a, b] = [0, 1].map(Symbol::Letter);
    let x = Symbol::Variable;
    let families: [&dyn Fn(u16) -> [Vec<Symbol>; 2]; 3] =
        [&|i| [vec![x(i), a, b], vec![a, b, x(i)]], &|i| [vec![x(i)], vec![x(i + 1)]], &|i| {
            [vec![x(i)], vec![a, b]]
        }];
    for family in families {
        let [few, many] = [200, 2_000].map(|size| {
            let equations = (0..size).map(family).map(Equation).collect();
            let constraints = vec![None; usize::from(size) + 1];
            let budget = Budget::unlimited();
            assert!(bounds(&Problem { letters: 2, equations, constraints }, &budget, |_| {}).exact);
            budget.spent()
        });
        assert!(many < 12 * few, "{few} and {many}");
    }
}

#[test]
fn a_demand_among_other_equations_is_met_as_it_is_alone() {
    let (mut met, mut excluded) = (0, 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (alone, budget) = (problem(rng), || Budget::unlimited().with_steps(300_000));
        let form = Vector::dense((0..alone.dimension()).map(|_| rng.i32(-2..2)));
        let Some(most) = counts_of_short_solutions(&alone).iter().map(|own| form.dot(own)).max()
        else {
            continue;
        };
        // Twelve variables that are `a` come first.
        let mut whole = Problem { constraints: vec![None; 12], ..alone.clone() };
        whole.constraints.extend(alone.constraints);
        for symbol in whole.equations.iter_mut().flat_map(|own| &mut own.0).flatten() {
            if let Symbol::Variable(variable) = symbol {
                *variable += 12;
            }
        }
        let is_a = |x| Equation([vec![Symbol::Variable(x)], vec![Symbol::Letter(0)]]);
        whole.equations.extend((0..12).map(is_a));
        let form = form.shifted(24);
        let at_least = |bound| solution_with_counts(&whole, &[(form.clone(), bound)], &budget());
        if let Ok(found) = at_least(most.clone()) {
            assert!(found.is_some_and(|own| form.dot(&own.counts) >= most), "seed {seed}");
            met += 1;
        }
        excluded += usize::from(at_least(most + Int::ONE) == Ok(None));
    }
    assert!(met > 80 && excluded > 10, "{met} {excluded}");
}
