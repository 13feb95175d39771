//! Known solutions are traced through planned graphs, and the cuts are held against the definition.

use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::Letter;
use parikh_core::{Budget, Vector};

use super::offsets::at_known_offset;
use crate::graph::planted::{Planted, check_grammar, closed_graph, is_a_path, values_after};
use crate::graph::search::{Search, Strategy};
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domain;
use crate::system::state::{Branch, Move, State};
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

/// An equation without letters, around values that are powers of one word.
fn plant_powers(rng: &mut Rng) -> Planted {
    let root: Vec<Letter> = vec![0, 1, rng.usize(..2)];
    loop {
        let values: Vec<Vec<Letter>> = (0..3).map(|_| root.repeat(rng.usize(1..4))).collect();
        let sides = [0, 1].map(|_| (0..rng.usize(3..6)).map(|_| rng.u16(..3)).collect::<Vec<_>>());
        let spell = |side: &Vec<u16>| -> Vec<Letter> {
            side.iter().flat_map(|&x| values[usize::from(x)].clone()).collect()
        };
        let word = spell(&sides[0]);
        if word == spell(&sides[1]) && sides[0][0] != sides[1][0] {
            let sides = sides.map(|side| side.into_iter().map(Symbol::Variable).collect());
            return Planted { problem: problem(vec![Equation(sides)]), values, word };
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
        let Some((_, cuts)) = at_known_offset(equation) else { continue };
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

/// The system of a problem once no variable is empty, with the name 3 free for a power.
fn filled(problem: &Problem) -> State {
    let domains = vec![Domain::NonEmpty, Domain::NonEmpty, Domain::NonEmpty, Domain::Gone];
    let equations = problem.equations.iter().cloned().map(Arc::new).collect();
    State { equations, domains, compressed: false }
}

/// A game seldom needs a power, so this plans one for the first system that may have it.
fn start_with_a_power(problem: &Problem, search: &mut Search) -> Option<()> {
    let (domains, budget) = (&mut search.domains, &Budget::unlimited());
    let mut rewriter = Rewriter::new(domains, budget, false);
    let mut branch = Branch::of(&filled(problem));
    branch.unsettle(|_| true);
    let state = rewriter.simplify(branch).unwrap()?.state;
    let play = super::Play::Power(state.periods().first()?.clone(), 3);
    let children = rewriter.play(&state, &play).unwrap();
    search.planner.as_mut()?.plan.insert(state, (play, children));
    Some(())
}

/// How many graphs have had each hard part.
#[derive(Debug, Default)]
struct Reached {
    plans: u64,
    cuts: u64,
    powers: u64,
    roots: u64,
    /// Common roots that may be any word.
    free_roots: u64,
    grammars: u64,
    same_hulls: u64,
}

#[test]
fn a_planned_graph_has_the_planted_solution_and_the_hull_of_compression() {
    let (count, budget, mut reached) = (cases(200), Budget::unlimited(), Reached::default());
    for seed in 0..count {
        let generator = if seed % 4 == 3 { plant_powers } else { plant };
        let planted = generator(&mut Rng::with_seed(seed));
        let mut search = Search::new(&planted.problem, Strategy::Planned);
        if seed % 2 == 0 {
            start_with_a_power(&planted.problem, &mut search);
        }
        // Short allowances interrupt the games.
        let turn = |_| search.run(&planted.problem, &Budget::unlimited().with_steps(400_000));
        if !(0..5).map(turn).any(|outcome| outcome.is_ok()) {
            continue;
        }
        let problem = Arc::new(planted.problem.clone());
        let graph = Graph::new(&problem, &search, false, &budget).unwrap();
        assert!(is_a_path(&graph, &planted), "seed {seed}: {problem:?} loses {:?}", planted.values);
        let Some(plan) = search.planner.map(|own| own.plan).filter(|plan| !plan.is_empty()) else {
            continue;
        };
        let moves = || plan.values().flat_map(|own| &own.1).flat_map(|child| &child.moves);
        reached.roots += u64::from(moves().any(|action| matches!(action, Move::Pump(_))));
        reached.free_roots += u64::from(moves().any(|action| matches!(action, Move::Fresh(_))));
        let states = || graph.systems.iter().map(|system| &system.state);
        let has_power = states().any(|state| state.live_variables().any(|x| x == 3));
        reached.plans += 1;
        reached.powers += u64::from(has_power);
        reached.cuts += u64::from(states().any(|state| state.equations.len() > 1));
        if has_power || seed % 2 == 1 {
            reached.grammars += u64::from(check_grammar(&graph, &planted).is_some());
        }
        if let Some(other) = closed_graph(&problem, Strategy::Hybrid) {
            let [own, other] = [&graph, &other].map(|graph| graph.hull_of_paths(&budget).unwrap());
            assert!(own.same_as(&other, &budget).unwrap(), "seed {seed}: {problem:?}");
            reached.same_hulls += 1;
        }
    }
    println!("of {count}: {reached:?}");
    let Reached { plans, cuts, powers, roots, free_roots, grammars, same_hulls } = reached;
    assert!(plans > count / 3 && same_hulls > count / 4);
    assert!([cuts, powers, roots, free_roots, grammars].iter().all(|&graphs| graphs > count / 30));
}

#[test]
fn the_branches_of_a_power_have_each_solution_with_shorter_variables() {
    let (count, mut periods) = (cases(1500), 0);
    for seed in 0..count {
        let planted = plant(&mut Rng::with_seed(seed));
        let state = filled(&planted.problem);
        let length: usize = planted.values.iter().map(Vec::len).sum();
        for period in state.periods() {
            let fits = |branch: &Branch| {
                let equations = branch.equations().cloned().collect();
                let child = Problem { letters: 2, equations, constraints: vec![None; 4] };
                values_after(&planted, &branch.moves).iter().any(|values| {
                    let is_filled =
                        |x: usize| branch.domains[x] == Domain::Gone || !values[x].is_empty();
                    (0..4).all(is_filled)
                        && values.iter().map(Vec::len).sum::<usize>() < length
                        && child.is_solved_by(&values.iter().map(Vec::as_slice).collect::<Vec<_>>())
                })
            };
            assert!(period.branches(&state, 3).iter().any(fits), "seed {seed}");
            periods += 1;
        }
    }
    println!("of {count}: {periods} periods");
    assert!(periods > count / 2);
}

#[test]
fn a_plan_closes_where_the_greedy_ends_grow_for_ever() {
    let bounds = |text| {
        let budget = Budget::unlimited().with_steps(100_000_000);
        let bounds = Exploration::new(&parse(text)).bounds(&budget, |_| {});
        assert!(bounds.exact, "{text}");
        bounds.lower.coset().map(|coset| coset.lattice.basis().to_vec())
    };
    assert!(bounds("YaZZb = XbZYXbX").is_none());

    // The lengths would allow any Y. A search by lengths finds these congruences too.
    let divides = |modulus: i64, form: [i64; 6], directions: Vec<Vector>| {
        let values = directions.iter().map(|direction| direction.dot(&Vector::dense(form)));
        directions.len() == 4 && Vector::dense(values).content() == modulus.into()
    };
    assert!(divides(2, [0, 0, 1, 0, 0, 0], bounds("YXXbb = bZZbXY").unwrap()));
    assert!(divides(3, [0, 1, 0, -1, 0, 0], bounds("ZXXYa = YXaZZa").unwrap()));
}
