//! Known solutions are traced through planned graphs, and the cuts are held against the definition.

use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::Letter;
use parikh_sets::Budget;

use super::offsets::at_known_offset;
use crate::planted::{Planted, check_grammar, is_a_path};
use crate::search::{Search, Strategy};
use crate::{Equation, Exploration, Graph, Problem, Symbol};

fn cases(usual: u64) -> u64 {
    std::env::var("PARIKH_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

fn problem(equations: Vec<Equation>) -> Problem {
    Problem { letters: 2, equations, constraints: vec![None; 3] }
}

/// Three variables and two letters, as in `XaY = ZZ`.
fn parse(text: &str) -> Problem {
    let symbol = |byte: u8| match byte {
        b'a'.. => Symbol::Letter((byte - b'a').into()),
        _ => Symbol::Variable((byte - b'X').into()),
    };
    let (left, right) = text.split_once(" = ").unwrap();
    problem(vec![Equation([left, right].map(|side| side.bytes().map(symbol).collect()))])
}

/// An equation around values that overlap often, since they are cut from one periodic word.
fn plant(rng: &mut Rng) -> Planted {
    loop {
        let period: Vec<Letter> = (0..rng.usize(2..5)).map(|_| rng.usize(..2)).collect();
        let mut factor = || -> Vec<Letter> {
            period.iter().copied().cycle().skip(rng.usize(..4)).take(rng.usize(1..8)).collect()
        };
        let values = vec![factor(), factor(), factor()];
        let (mut left, mut word) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(4..8) {
            if rng.usize(..4) == 0 {
                word.push(rng.usize(..2));
                left.push(Symbol::Letter(word[word.len() - 1] as u16));
            } else {
                let variable = rng.usize(..3);
                word.extend(&values[variable]);
                left.push(Symbol::Variable(variable as u16));
            }
        }
        let (mut right, mut rest) = (Vec::new(), &word[..]);
        while let Some(&letter) = rest.first() {
            let fits = (0..3).filter(|&x| rest.starts_with(&values[x])).collect::<Vec<_>>();
            let variable = rng.choice(fits).filter(|_| rng.usize(..6) > 0);
            right.push(
                variable.map_or(Symbol::Letter(letter as u16), |x| Symbol::Variable(x as u16)),
            );
            rest = &rest[variable.map_or(1, |x| values[x].len())..];
        }
        let differ = left.first() != right.first() && left.last() != right.last();
        let equation = Equation([left, right]);
        let has_all = (0..3).all(|x| equation.variables().any(|own| own == x));
        if differ && has_all && equation.len() <= 14 && word.contains(&0) && word.contains(&1) {
            return Planted { problem: problem(vec![equation]), values, word };
        }
    }
}

#[test]
fn the_cases_of_a_cut_have_just_the_solutions_of_the_equation() {
    let words: [&[Letter]; 7] = [&[], &[0], &[1], &[0, 1], &[1, 0], &[0, 0], &[0, 1, 0]];
    let (mut whole, mut with_a_gap, mut with_two_cases, mut impossible) = (0, 0, 0, 0);
    let count = cases(1500);
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let Planted { problem: mut given, values, .. } = plant(rng);
        if rng.usize(..4) == 0 {
            rng.shuffle(&mut given.equations[0].0[1]);
        }
        let equation = &given.equations[0];
        let Some(cuts) = at_known_offset(equation) else { continue };
        let size = |case: &Vec<Equation>| case.iter().map(Equation::len).sum::<usize>();
        match &cuts[..] {
            [] => impossible += 1,
            [only] if size(only) == equation.len() => whole += 1,
            [_] => with_a_gap += 1,
            _ => with_two_cases += 1,
        }
        let cuts: Vec<Problem> = cuts.into_iter().map(problem).collect();
        let mut tried = vec![[0, 1, 2].map(|x| &values[x][..])];
        tried.extend((0..343).map(|n| [n % 7, n / 7 % 7, n / 49].map(|word| words[word])));
        for values in tried {
            let fits_a_case = cuts.iter().any(|case| case.is_solved_by(&values));
            assert_eq!(given.is_solved_by(&values), fits_a_case, "seed {seed}: {values:?}");
        }
    }
    let kinds = [whole, with_a_gap, with_two_cases, impossible];
    println!("of {count}: {kinds:?} without a gap, with one, with two cases, and with none");
    assert!(kinds.iter().all(|&kind| kind > count / 200));
}

#[test]
fn a_planted_solution_is_a_path_of_the_planned_graph() {
    let (count, mut planned, mut with_a_cut, mut words) = (cases(150), 0, 0, 0);
    for seed in 0..count {
        let planted = plant(&mut Rng::with_seed(seed));
        let mut search = Search::new(&planted.problem, Strategy::Planned);
        // Short allowances interrupt the games.
        let turn = |_| search.run(&planted.problem, &Budget::unlimited().with_steps(300_000));
        if !(0..5).map(turn).any(|outcome| outcome.is_ok()) {
            continue;
        }
        let problem = Arc::new(planted.problem.clone());
        let graph = Graph::new(&problem, &search, false, &Budget::unlimited()).unwrap();
        assert!(is_a_path(&graph, &planted), "seed {seed}: {problem:?} loses {:?}", planted.values);
        let Some(plan) = search.planner.map(|planner| planner.plan) else { unreachable!() };
        planned += u64::from(!plan.is_empty());
        with_a_cut += u64::from(plan.keys().any(|state| state.equations.len() > 1));
        if seed % 4 == 0 {
            words += u64::from(check_grammar(&graph, &planted).is_some());
        }
    }
    println!("of {count}: {planned} planned, {with_a_cut} with a cut, {words} words");
    assert!(planned > count / 3 && with_a_cut > count / 10 && words > count / 20);
}

#[test]
fn a_plan_closes_where_the_greedy_ends_grow_for_ever() {
    let budget = || Budget::unlimited().with_steps(150_000_000);
    let unsolvable = Exploration::new(&parse("YaZZb = XbZYXbX")).bounds(&budget(), |_| {});
    assert!(unsolvable.exact && unsolvable.lower.coset().is_none());

    // The lengths would allow any Y, but it always has an even number of the first letter.
    let bounds = Exploration::new(&parse("YXXbb = bZZbXY")).bounds(&budget(), |_| {});
    let directions = bounds.lower.coset().unwrap().lattice.basis();
    assert!(bounds.exact && directions.len() == 4);
    assert!(directions.iter().all(|direction| direction.get(2).modulo(&2.into()).is_zero()));
}
