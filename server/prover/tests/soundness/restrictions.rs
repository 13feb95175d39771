//! Hulls under a restriction, held against the solutions that the definition gives.

use fastrand::Rng;
use parikh_core::{Budget, Int, Vector};
use parikh_prover::{Prover, Reason, Runner, Subject};

use crate::definition::{self, Word};
use crate::random::{self, Facts};
use crate::{STEPS, cases, equations};

fn counts(values: &[Word]) -> Vector {
    let mut counts = Vector::ZERO;
    for (variable, value) in values.iter().enumerate() {
        for letter in value {
            counts.add_at(2 * variable + letter, Int::ONE);
        }
    }
    counts
}

#[test]
fn a_restricted_hull_has_every_solution_that_meets_the_restriction() {
    let (cases, budget) = (cases(40), Budget::unlimited());
    let (mut exact, mut narrowed) = (0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (Subject::Equations(problem), known) = equations::quadratic_subject(rng) else {
            unreachable!("it makes equations")
        };
        // Few solutions break such a claim, so few meet its opposite.
        let Some(mut restriction) = random::close_claims(rng, &known, Facts::Identities).pop()
        else {
            continue;
        };
        restriction.formula = parikh_prover::Formula::Not(restriction.formula.into());
        let prover = Prover::restricted(&problem, restriction.clone(), &Runner::alone(STEPS));
        let summary = prover.summary().finish(None).value().unwrap();
        assert!(!matches!(summary.unfinished, Some(Reason::Rejected(_))), "seed {seed}");
        for example in &summary.examples {
            let values: Option<Vec<Word>> =
                example.words().iter().map(|word| word.letters.clone()).collect();
            assert!(definition::holds(&restriction, &values.unwrap()), "seed {seed}");
        }
        let Some(upper) = &summary.upper else { continue };
        let is_inside = |values: &[Word]| {
            upper.coset().is_some_and(|coset| coset.contains(&counts(values), &budget).unwrap())
        };
        for values in known.iter().filter(|values| definition::holds(&restriction, values)) {
            assert!(is_inside(values), "seed {seed}: {problem:?} {restriction:?}");
        }
        exact += u64::from(summary.unfinished.is_none());
        narrowed += u64::from(!known.iter().all(|values| is_inside(values)));
    }
    println!("of {cases}: {exact} exact, {narrowed} smaller than without the restriction");
    assert!(exact > cases / 2 && narrowed > cases / 4);
}
