use fastrand::Rng;
use parikh_core::Budget;

use super::{Outcome, Strides};
use crate::{Equation, Problem, Symbol};

fn cases(usual: u64) -> u64 {
    std::env::var("PARIKH_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// Equations whose two sides are different ways to write one word with some values.
fn planted(rng: &mut Rng) -> Problem {
    let letters = rng.usize(2..4);
    let word = |rng: &mut Rng, most| -> Vec<u16> {
        let root: Vec<u16> = (0..rng.usize(1..4)).map(|_| rng.u16(..letters as u16)).collect();
        root.into_iter().cycle().take(rng.usize(..most)).collect()
    };
    let values: Vec<Vec<u16>> = (0..rng.usize(1..7)).map(|_| word(rng, 6)).collect();
    let mut equations = Vec::new();
    for _ in 0..rng.usize(1..3) {
        let part = |rng: &mut Rng| {
            if rng.bool() { word(rng, 5) } else { rng.choice(&values).unwrap().clone() }
        };
        let text: Vec<u16> = (0..rng.usize(2..12)).flat_map(|_| part(rng)).collect();
        equations.push(Equation([(); 2].map(|()| cover(&text, &values, rng))));
    }
    Problem { letters, equations, constraints: vec![None; values.len()] }
}

fn cover(mut text: &[u16], values: &[Vec<u16>], rng: &mut Rng) -> Vec<Symbol> {
    let mut side = Vec::new();
    while let Some(&first) = text.first() {
        let variable = rng.usize(..values.len());
        let (symbol, length) = match text.starts_with(&values[variable]) && rng.usize(..3) > 0 {
            true => (Symbol::Variable(variable as u16), values[variable].len()),
            false => (Symbol::Letter(first), 1),
        };
        side.push(symbol);
        text = &text[length..];
    }
    side
}

/// Whether there is a solution, if that is found out.
fn answer(mut search: Strides, problem: &Problem) -> Option<bool> {
    match search.advance(400_000, &Budget::unlimited()).unwrap()? {
        Outcome::Solved(values) => {
            let values: Vec<_> = values.iter().map(|value| &value[..]).collect();
            assert!(problem.is_solved_by(&values), "{problem:?}");
            Some(true)
        }
        Outcome::Refuted => Some(false),
        Outcome::Spent => None,
    }
}

#[test]
fn a_planted_solution_is_never_lost() {
    let (total, mut solved) = (cases(2000), 0);
    for seed in 0..total {
        let problem = planted(&mut Rng::with_seed(seed));
        let answer = answer(Strides::new(&problem), &problem);
        assert_ne!(answer, Some(false), "{problem:?}");
        solved += u64::from(answer.is_some());
    }
    assert!(solved > total * 9 / 10, "{solved}");
}

#[test]
fn what_a_window_refutes_has_no_short_solution() {
    let (total, mut by_window, mut only_so) = (cases(1000), 0, 0);
    for seed in 0..total {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = planted(rng);
        let side = &mut problem.equations[0].0[0];
        rng.shuffle(side);
        let windows = Strides { whole: None, ..Strides::new(&problem) };
        let whole = Strides { windows: Vec::new(), ..Strides::new(&problem) };
        let [windows, whole] = [windows, whole].map(|search| answer(search, &problem));
        if windows == Some(false) {
            assert_ne!(whole, Some(true), "{problem:?}");
            by_window += 1;
            only_so += u64::from(whole.is_none());
        }
        if [windows, whole].contains(&Some(false)) {
            let listed = crate::shortest_solutions(
                &problem,
                1,
                10,
                &Budget::unlimited().with_steps(200_000),
            );
            assert!(listed.words.is_empty(), "{problem:?}");
        }
    }
    assert!(by_window > total / 4 && only_so > total / 200, "{by_window} {only_so}");
}
