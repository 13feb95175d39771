//! The spans of monomials, held against those of the words that the definition gives.

use fastrand::Rng;
use parikh_core::{Int, Vector};
use parikh_prover::{Progress, Reason};

use crate::{cases, grammars, prover};

/// The rank of the vectors of monomials in two counts, by plain elimination.
fn rank(points: &[Vector], degree: usize) -> usize {
    let power =
        |base: Int, exponent: usize| (0..exponent).fold(Int::ONE, |product, _| &product * &base);
    let mut rows: Vec<Vector> = Vec::new();
    for point in points {
        let exponents = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j)));
        let mut rest =
            Vector::dense(exponents.map(|(i, j)| power(point.get(0), i) * power(point.get(1), j)));
        for row in &rows {
            let (at, pivot) = row.leading().unwrap();
            rest = rest.times(pivot).plus_times(&-rest.get(at), row);
        }
        if !rest.is_zero() {
            rows.push(rest.div_floor(&rest.content()));
        }
    }
    rows.len()
}

#[test]
fn the_spans_are_those_of_the_definition() {
    let (cases, mut exact, mut equal, mut curved) = (cases(400), 0, 0, 0);
    for seed in 0..cases {
        let (subject, known) = grammars::rich_subject(&mut Rng::with_seed(seed));
        let counts =
            |word: &Vec<Vec<usize>>| word[0].iter().map(|&letter| (letter, Int::ONE)).collect();
        let known: Vec<Vector> = known.iter().map(counts).collect();
        let prover = prover(&subject);
        for degree in [2, 3] {
            let Progress::Done(found) = prover.invariants(degree).finish(None) else {
                panic!("seed {seed}")
            };
            assert!(
                !matches!(found.unfinished, Some(Reason::Rejected(_))),
                "seed {seed}: {subject:?}"
            );
            if found.unfinished.is_some() {
                continue;
            }
            let spanning: Vec<Vector> =
                found.examples.iter().map(|example| example.counts.clone()).collect();
            let all = [&spanning[..], &known].concat();
            assert_eq!(
                [rank(&spanning, degree), rank(&all, degree)],
                [spanning.len(); 2],
                "seed {seed}"
            );
            for relation in &found.relations {
                assert!(
                    relation.degree() > 1
                        && all.iter().all(|point| relation.value(point).is_zero()),
                    "seed {seed}"
                );
            }
            let free = rank(&all, 1) - 1;
            let monomials = (1..=free).fold(1, |count, at| count * (degree + at) / at);
            assert_eq!(found.relations.is_empty(), spanning.len() == monomials, "seed {seed}");
            exact += 1;
            equal += u64::from(rank(&known, degree) == spanning.len());
            curved += u64::from(!found.relations.is_empty());
        }
    }
    println!(
        "of {} spans: {exact} exact, {equal} equal to those of short words, {curved} with relations",
        2 * cases
    );
    assert!(exact > 2 * cases * 9 / 10 && equal > exact / 2 && curved > exact / 10);
}
