//! Long chains of inequalities, whose answers are known by construction.

use fastrand::Rng;
use parikh_core::{Budget, Int};

use super::{Linear, Logic};

/// Whether `0 ≤ x₀ < x₁ < … < xₙ ≤ x₀ + room` has a model, and the steps that this takes. The
/// unknowns and the inequalities come in any order.
fn chain(rng: &mut Rng, links: usize, room: usize) -> (bool, u64) {
    let (mut logic, budget) = (Logic::new(), Budget::unlimited());
    let mut unknowns: Vec<Linear> = (0..=links).map(|_| logic.natural()).collect();
    rng.shuffle(&mut unknowns);
    let mut pairs: Vec<[Linear; 2]> =
        unknowns.windows(2).map(|pair| [pair[0].plus(1), pair[1].clone()]).collect();
    let last = if rng.bool() { unknowns[0].plus(room) } else { Linear::number(room) };
    pairs.push([unknowns[links].clone(), last]);
    // This is no difference, and the least values along the chain break it.
    let twice = unknowns[links].times(&Int::from(2));
    pairs.push([unknowns[0].plus(2 * links + usize::from(room > links)), twice]);
    rng.shuffle(&mut pairs);
    for [left, right] in &pairs {
        let literal = logic.at_most(left, right);
        logic.require(&[literal]);
    }
    let model = logic.solve(&[], &budget).unwrap();
    if let Some(model) = &model {
        assert!(pairs.iter().all(|[left, right]| model.value(left) <= model.value(right)));
    }
    (model.is_some(), budget.spent())
}

#[test]
fn a_chain_has_a_model_exactly_if_it_has_room() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let links = rng.usize(50..200);
        let room = links + seed as usize % 3 - 1;
        assert_eq!(chain(rng, links, room).0, room >= links, "seed {seed}");
    }
}

#[test]
fn the_steps_grow_with_the_length_of_a_chain() {
    for (seed, lack) in [(0, 0), (1, 1), (2, 0), (3, 1)] {
        let steps = |links| chain(&mut Rng::with_seed(seed), links, links - lack).1;
        let (few, many) = (steps(200), steps(2_000));
        assert!(many < 15 * few, "seed {seed}: {few} and {many}");
    }
}
