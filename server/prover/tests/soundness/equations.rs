//! Claims about equations, with a counterexample planted in half of them.

use fastrand::Rng;
use parikh_core::Budget;
use parikh_equations::{Equation, Exploration, Problem, Symbol};
use parikh_prover::{Outcome, Subject};

use crate::definition::{self, Word};
use crate::{cases, prover, random, verdict};

/// `u X v X = X w Y t`, with runs of letters for the small words, and its first solutions.
pub(crate) fn subject(rng: &mut Rng) -> (Subject, Vec<Vec<Word>>) {
    loop {
        let runs = |rng: &mut Rng, most: usize| -> Vec<Symbol> {
            let first = rng.u16(..2);
            (0..rng.usize(..=most) as u16)
                .flat_map(|run| vec![Symbol::Letter((first + run) % 2); rng.usize(1..4)])
                .collect()
        };
        let [x, y] = [0, 1].map(|variable| vec![Symbol::Variable(variable)]);
        let left = [runs(rng, 3), x.clone(), runs(rng, 1), x.clone()].concat();
        let right = [x, runs(rng, 1), y, runs(rng, 1)].concat();
        let constraints = vec![None, (rng.usize(..4) == 0).then(|| random::regular_language(rng))];
        let problem = Problem { letters: 2, equations: vec![Equation([left, right])], constraints };
        // This listing goes through the lengths, and knows no graph.
        let listed = parikh_equations::shortest_solutions(
            &problem,
            12,
            40,
            &Budget::unlimited().with_steps(200_000),
        )
        .words;
        let values = |word: &Word| word.split(|&letter| letter == 2).map(Vec::from).collect();
        if !listed.is_empty() {
            return (Subject::Equations(problem), listed.iter().map(values).collect());
        }
    }
}

#[test]
fn no_proof_about_solutions_overlooks_a_planted_counterexample() {
    let (cases, mut refuted, mut proved) = (cases(200), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (subject, known) = subject(rng);
        let (kept, broken) = random::tight_claims(rng, &known);
        assert!(
            known.iter().any(|words| !definition::holds(&broken, words)),
            "seed {seed} plants nothing"
        );
        let prover = prover(&subject);
        match &verdict(&prover, &broken).outcome {
            Outcome::Holds(_) => panic!("seed {seed}: {subject:?} {broken:?}"),
            Outcome::Violated(violation) => refuted += u64::from(violation.replayed.is_some()),
            _ => {}
        }
        proved += u64::from(
            kept.is_some_and(|kept| matches!(verdict(&prover, &kept).outcome, Outcome::Holds(_))),
        );
    }
    println!("of {cases}: {refuted} refuted, and beside them {proved} proved");
    assert!(refuted > cases * 8 / 10 && proved > cases / 4);
}

/// An equation in which each variable occurs at most twice, and its first solutions.
pub(crate) fn quadratic_subject(rng: &mut Rng) -> (Subject, Vec<Vec<Word>>) {
    loop {
        let variables = rng.u16(2..4);
        let mut symbols: Vec<Symbol> =
            (0..2 * variables).map(|at| Symbol::Variable(at / 2)).collect();
        symbols.extend((0..2 * rng.u16(..3)).map(|at| Symbol::Letter(at / 2)));
        rng.shuffle(&mut symbols);
        let right = symbols.split_off(rng.usize(2..symbols.len() - 1));
        let constraints = vec![None; variables.into()];
        let problem =
            Problem { letters: 2, equations: vec![Equation([symbols, right])], constraints };
        let listed = parikh_equations::shortest_solutions(
            &problem,
            150,
            12,
            &Budget::unlimited().with_steps(500_000),
        )
        .words;
        let values = |word: &Word| word.split(|&letter| letter == 2).map(Vec::from).collect();
        if listed.len() > 2 {
            return (Subject::Equations(problem), listed.iter().map(values).collect());
        }
    }
}

/// The listing of short solutions would find these first, so the graph is asked itself.
#[test]
fn symbols_that_do_not_commute_are_not_called_powers_of_one_word() {
    let (cases, mut proved, mut planted) = (cases(400), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (Subject::Equations(problem), known) =
            (if rng.usize(..8) == 0 { subject(rng) } else { quadratic_subject(rng) })
        else {
            unreachable!()
        };
        let budget = Budget::unlimited().with_steps(1_000_000);
        let Ok((graph, _)) = Exploration::new(&problem).graph(false, &budget) else { continue };
        let other = if rng.usize(..4) == 0 { Symbol::Letter(0) } else { Symbol::Variable(1) };
        let symbols = [Symbol::Variable(0), other];
        let reversed = [other, Symbol::Variable(0)];
        let commute = |words: &Vec<Word>| {
            definition::spell(&symbols, words) == definition::spell(&reversed, words)
        };
        let is_proved =
            graph.are_powers_of_one_word(&symbols.into(), &Budget::unlimited()).unwrap();
        assert!(!is_proved || known.iter().all(commute), "seed {seed}: {problem:?}");
        proved += u64::from(is_proved);
        planted += u64::from(!known.iter().all(commute));
    }
    println!("of {cases}: {planted} planted, {proved} proved");
    assert!(planted > cases / 4 && proved > cases / 20);
}

/// Sides made of powers have few solutions that are not periodic, and seldom a graph that closes.
#[test]
fn splitting_calls_only_symbols_that_commute_powers_of_one_word() {
    let (cases, mut proved, mut planted) = (cases(200), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let mut side = || {
            let mut symbols = Vec::new();
            for _ in 0..rng.usize(1..4) {
                let symbol = match rng.u16(..10) {
                    9 => Symbol::Letter(0),
                    variable => Symbol::Variable(variable % 3),
                };
                symbols.extend(vec![symbol; rng.usize(1..4)]);
            }
            symbols
        };
        let equations = vec![Equation([side(), side()])];
        let problem = Problem { letters: 2, equations, constraints: vec![None; 3] };
        let budget = || Budget::unlimited().with_steps(500_000);
        let commute = |word: &Word| {
            let values: Vec<&[usize]> = word.split(|&letter| letter == 2).collect();
            [values[0], values[1]].concat() == [values[1], values[0]].concat()
        };
        let is_planted = !parikh_equations::shortest_solutions(&problem, 2000, 20, &budget())
            .words
            .iter()
            .all(commute);
        let symbols = [0, 1].map(Symbol::Variable).into();
        let is_proved =
            parikh_equations::forces_powers_of_one_word(&problem, &symbols, &budget()) == Ok(true);
        assert!(!(is_proved && is_planted), "seed {seed}: {problem:?}");
        proved += u64::from(is_proved);
        planted += u64::from(is_planted);
    }
    println!("of {cases}: {planted} planted, {proved} proved");
    assert!(planted > cases / 4 && proved > cases / 10);
}
