//! Graphs, grammars and decisions against exhaustive search over short solutions.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_automata::{Regex, Weighted};
use parikh_core::{Budget, Int, Vector};
use parikh_equations::{
    Arithmetic, Decision, Equation, Exploration, Problem, Reader, Symbol, decide,
};
use parikh_grammar::Language;

/// The most letters in a solution that the exhaustive search looks at.
const TOTAL: usize = 6;
type Values = Vec<Vec<usize>>;

fn regex(rng: &mut Rng, depth: usize) -> Regex {
    match rng.usize(0..if depth == 0 { 2 } else { 7 }) {
        0 => Regex::word(&[rng.usize(..2)]),
        1 => Regex::Letters(vec![0, 1]).star(),
        2 | 3 => Regex::Concat(vec![regex(rng, depth - 1), regex(rng, depth - 1)]),
        4 => Regex::Union(vec![regex(rng, depth - 1), regex(rng, depth - 1)]),
        5 => Regex::Complement(Box::new(regex(rng, depth - 1))),
        _ => regex(rng, depth - 1).star(),
    }
}

fn problem(
    rng: &mut Rng,
    occurrences: std::ops::RangeInclusive<usize>,
    constrained: bool,
) -> Problem {
    let variables = rng.u16(1..4);
    let mut symbols: Vec<Symbol> = (0..variables)
        .flat_map(|x| vec![Symbol::Variable(x); rng.usize(occurrences.clone())])
        .collect();
    // Letters mostly come in twos, or few systems would have a solution.
    symbols.extend(
        (0..rng.usize(0..3))
            .flat_map(|_| vec![Symbol::Letter(rng.u16(..2)); [1, 2, 2][rng.usize(..3)]]),
    );
    rng.shuffle(&mut symbols);
    let mut sides = vec![Vec::new(); if rng.usize(..4) == 0 { 4 } else { 2 }];
    let count = sides.len();
    symbols.into_iter().enumerate().for_each(|(at, symbol)| {
        sides[if rng.usize(..6) == 0 { rng.usize(..count) } else { at % count }].push(symbol)
    });
    let constraint = |rng: &mut Rng| {
        (constrained && rng.bool()).then(|| regex(rng, 3).compile(2, &Budget::unlimited()).unwrap())
    };
    let equations = sides.chunks(2).map(|two| Equation([two[0].clone(), two[1].clone()])).collect();
    Problem {
        letters: 2,
        equations,
        constraints: (0..variables).map(|_| constraint(rng)).collect(),
    }
}

fn short_solutions(problem: &Problem) -> BTreeSet<Values> {
    let mut all: Vec<Values> = vec![vec![]];
    for _ in 0..problem.variables() {
        let extended = |values: &Values| {
            let room = TOTAL - values.iter().map(Vec::len).sum::<usize>();
            let words = (0..=room).flat_map(|length| {
                (0..1usize << length).map(move |bits| (0..length).map(|i| bits >> i & 1).collect())
            });
            words.map(|word| [values.clone(), vec![word]].concat()).collect::<Vec<_>>()
        };
        all = all.iter().flat_map(extended).collect();
    }
    all.into_iter()
        .filter(|values| {
            problem.is_solved_by(&values.iter().map(Vec::as_slice).collect::<Vec<_>>())
        })
        .collect()
}

fn counts(values: &Values) -> Vector {
    values
        .iter()
        .enumerate()
        .flat_map(|(x, value)| value.iter().map(move |letter| (2 * x + letter, Int::ONE)))
        .collect()
}

/// Checks the bounds against the short solutions, and tells whether they met.
fn bounds_are_right(problem: &Problem, exploration: Exploration, steps: u64) -> bool {
    let budget = Budget::unlimited();
    let bounds = exploration.bounds(&budget.with_steps(steps), |_| {});
    for values in short_solutions(problem) {
        let holds = |hull: &parikh_sets::Hull| {
            hull.coset().is_some_and(|coset| coset.contains(&counts(&values), &budget).unwrap())
        };
        assert!(bounds.upper.as_ref().is_none_or(holds), "{problem:?} loses {values:?}");
        assert!(!bounds.exact || holds(&bounds.lower));
    }
    for solution in &bounds.solutions {
        assert!(
            problem.is_solved_by(
                &solution
                    .values
                    .to_vec()
                    .iter()
                    .map(|value| value.letters.as_deref().unwrap())
                    .collect::<Vec<_>>()
            )
        );
    }
    bounds.exact
}

/// If the graph closes, checks that the words of its grammar are the short solutions, and returns
/// their number.
fn words_are_right(problem: &Problem, exploration: Exploration) -> Option<usize> {
    let budget = Budget::unlimited().with_steps(12_000_000);
    let (graph, None) = exploration.graph(false, &budget.with_steps(4_000_000)).ok()? else {
        return None;
    };
    let found = Language::of(&graph.grammar(&budget).ok()?.grammar).shortest_words(
        usize::MAX,
        TOTAL + problem.variables() - 1,
        &budget,
    );
    found.unfinished.is_none().then_some(())?;
    let words: BTreeSet<Values> = found
        .words
        .iter()
        .map(|word| word.split(|&letter| letter == 2).map(Vec::from).collect())
        .collect();
    assert_eq!(words, short_solutions(problem), "{problem:?}");
    Some(words.len())
}

#[test]
fn every_quadratic_system_is_exact() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let problem = problem(&mut rng, 2..=2, round % 2 == 0);
        assert!(bounds_are_right(&problem, Exploration::new(&problem), u64::MAX));
        assert!(
            round % 3 != 0 || words_are_right(&problem, Exploration::new(&problem)).is_some(),
            "{problem:?}"
        );
    }
}

#[test]
fn no_bound_on_another_system_is_wrong() {
    let mut rng = Rng::with_seed(2);
    let mut exact = 0;
    for round in 0..300 {
        let problem = problem(&mut rng, 2..=4, round % 2 == 0);
        exact += usize::from(bounds_are_right(&problem, Exploration::new(&problem), 5_000_000));
    }
    assert!(exact > 270, "only {exact} were exact");
}

#[test]
fn the_grammar_spells_the_solutions_with_and_without_shortcuts() {
    let mut rng = Rng::with_seed(3);
    let mut rich = [0, 0];
    for round in 0..300 {
        let problem = problem(&mut rng, 2..=3, round % 3 == 0);
        for (rich, exploration) in rich
            .iter_mut()
            .zip([Exploration::new(&problem), Exploration::by_recompression(&problem)])
        {
            *rich +=
                usize::from(words_are_right(&problem, exploration).is_some_and(|count| count > 2));
        }
        bounds_are_right(&problem, Exploration::by_recompression(&problem), 2_000_000);
    }
    assert!(rich.iter().all(|&count| count > 50), "only {rich:?} had several solutions");
}

#[test]
fn solutions_are_listed_in_order() {
    let mut rng = Rng::with_seed(6);
    for round in 0..300 {
        let (problem, count) = (problem(&mut rng, 1..=3, round % 2 == 0), rng.usize(1..60));
        let mut expected: Vec<Vec<usize>> =
            short_solutions(&problem).iter().map(|values| values.join(&2)).collect();
        expected.sort_by_cached_key(|word| (word.len(), word.clone()));
        expected.truncate(count);
        assert_eq!(
            parikh_equations::shortest_solutions(&problem, count, TOTAL, &Budget::unlimited())
                .words,
            expected,
            "{problem:?}"
        );
    }
}

#[test]
fn readers_count_in_the_values_of_their_arguments() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::unlimited());
    for round in 0..120 {
        let problem = problem(&mut rng, 2..=2, round % 2 == 0);
        let last = problem.variables() - 1;
        let readers = [(vec![0], [0, 1]), (vec![last, 0], [1, 2])].map(|(variables, factor)| {
            Reader { variables, function: Weighted::factor(&factor, 3, &budget).unwrap() }
        });
        let (graph, _) = Exploration::new(&problem).graph(false, &budget).unwrap();
        let encoding = graph.encoding(&readers, &budget).unwrap();
        let found = encoding.language.system(&budget).unwrap().hull(&budget);
        let read = |counts: &Vector| {
            &counts.filter(|i| i < problem.dimension())
                + &Vector::dense([0, 1].map(|i| encoding.language.counter(i).dot(counts)))
                    .shifted(6)
        };
        let direct = |values: &Values| {
            let own = [
                values[0].windows(2).filter(|two| two == &[0, 1]).count(),
                usize::from(values[last].last() == Some(&1)),
            ];
            &counts(values) + &Vector::dense(own).shifted(6)
        };
        for witness in &found.witnesses {
            let values = encoding
                .solution(witness)
                .values
                .into_iter()
                .map(|value| value.letters.unwrap())
                .collect();
            assert_eq!(read(witness.counts()), direct(&values));
        }
        let hull = found.closure.image(read, &budget).unwrap();
        assert!(
            short_solutions(&problem).iter().all(|values| hull
                .coset()
                .unwrap()
                .contains(&direct(values), &budget)
                .unwrap())
        );
    }
}

#[test]
fn decisions_with_lengths_agree_with_exhaustive_search() {
    let mut rng = Rng::with_seed(5);
    let mut outcomes = [0; 2];
    for round in 0..300 {
        let problem = problem(&mut rng, 1..=3, round % 2 == 0);
        let mut bounds = vec![(
            Vector::dense((0..problem.variables()).map(|_| rng.i32(-2..3))),
            Int::from(rng.i32(-2..4)),
        )];
        bounds.extend(rng.bool().then(|| (&Vector::ZERO - &bounds[0].0, -&bounds[0].1)));
        let allows =
            |lengths: Vector| bounds.iter().all(|(form, bound)| form.dot(&lengths) >= *bound);
        match decide(
            &problem,
            &Arithmetic { extra: 0, bounds: bounds.clone() },
            &Budget::unlimited().with_steps(5_000_000),
        ) {
            Ok(Decision::Satisfiable(solution, _)) => {
                outcomes[0] += 1;
                assert!(allows(Vector::dense(
                    solution.values.iter().map(|value| value.length.clone())
                )));
            }
            Ok(Decision::Unsatisfiable) => {
                outcomes[1] += 1;
                assert!(
                    !short_solutions(&problem)
                        .iter()
                        .any(|values| allows(Vector::dense(values.iter().map(Vec::len)))),
                    "{problem:?}"
                );
            }
            Err(_) => {}
        }
    }
    assert!(
        outcomes[0] > 50 && outcomes[1] > 50 && outcomes[0] + outcomes[1] > 280,
        "{outcomes:?}"
    );
}
