//! Inequalities between two unknowns each, as a graph.
//!
//! On a long chain of them the simplex fills its rows with a triangle of entries. Raising values
//! along the edges takes a few passes instead.

use parikh_core::efforts::smt_logic::PASSES;
use parikh_core::{Budget, Exhausted, Int};

/// `to ≥ from + gap`.
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) gap: Int,
}

pub(super) enum Outcome {
    /// The values meet all edges now.
    Met,
    /// The positions of the edges of a cycle whose gaps add up to more than 0. The sum of their
    /// inequalities says that 0 is at least that much.
    Cycle(Vec<usize>),
    Undecided,
}

/// Raises `values` towards meeting all edges.
pub(super) fn raise(
    values: &mut [Int],
    edges: &[Edge],
    budget: &Budget,
) -> Result<Outcome, Exhausted> {
    let mut leaving = vec![Vec::new(); values.len()];
    for (at, edge) in edges.iter().enumerate() {
        leaving[edge.from].push(at);
    }
    let mut order = postorder(&leaving, edges);
    // For each unknown, the edge that raised it last.
    let mut raised_by = vec![None; values.len()];
    for _ in 0..PASSES {
        // The first pass follows the edges. The next is for those that lead back.
        order.reverse();
        let mut is_met = true;
        for &at in order.iter().flat_map(|&unknown| &leaving[unknown]) {
            budget.spend(10)?;
            let Edge { from, to, gap } = &edges[at];
            let least = &values[*from] + gap;
            if values[*to] < least {
                (values[*to], raised_by[*to], is_met) = (least, Some(at), false);
            }
        }
        if is_met {
            return Ok(Outcome::Met);
        }
        budget.spend(4 * values.len())?;
        if let Some(cycle) = cycle(&raised_by, edges)
            && cycle.iter().map(|&at| edges[at].gap.clone()).sum::<Int>().is_positive()
        {
            return Ok(Outcome::Cycle(cycle));
        }
    }
    Ok(Outcome::Undecided)
}

/// The unknowns as a depth-first search leaves them.
fn postorder(leaving: &[Vec<usize>], edges: &[Edge]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; leaving.len()]);
    for root in 0..leaving.len() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![(root, leaving[root].iter())];
        while let Some((unknown, rest)) = path.last_mut() {
            match rest.map(|&at| edges[at].to).find(|&next| !is_seen[next]) {
                Some(next) => {
                    is_seen[next] = true;
                    path.push((next, leaving[next].iter()));
                }
                None => {
                    order.push(*unknown);
                    path.pop();
                }
            }
        }
    }
    order
}

/// A cycle of the edges that raised each unknown last.
fn cycle(raised_by: &[Option<usize>], edges: &[Edge]) -> Option<Vec<usize>> {
    // For each unknown, the walk that came to it first.
    let mut walks = vec![None; raised_by.len()];
    for start in 0..raised_by.len() {
        let (mut unknown, mut path) = (start, Vec::new());
        while let (None, Some(at)) = (walks[unknown], raised_by[unknown]) {
            walks[unknown] = Some(start);
            path.push(at);
            unknown = edges[at].from;
        }
        if walks[unknown] == Some(start) {
            let first = path.iter().position(|&at| edges[at].to == unknown)?;
            return Some(path.split_off(first));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn only_edges_without_a_solution_have_a_cycle() {
        let (mut met, mut refuted) = (0, 0);
        for seed in 0..1000 {
            let rng = &mut Rng::with_seed(seed);
            let planted: Vec<i64> = (0..rng.usize(2..12)).map(|_| rng.i64(-9..10)).collect();
            // With an excess of 0, the planted values meet every edge.
            let excess = seed as i64 % 2;
            let mut edges = Vec::new();
            for _ in 0..2 * planted.len() {
                let [from, to] = [0; 2].map(|_| rng.usize(..planted.len()));
                let gap = planted[to] - planted[from] + rng.i64(-2..=excess);
                edges.push(Edge { from, to, gap: gap.into() });
            }
            let mut values = vec![Int::ZERO; planted.len()];
            match raise(&mut values, &edges, &Budget::unlimited()).unwrap() {
                Outcome::Met => {
                    assert!(edges.iter().all(|own| values[own.to] >= &values[own.from] + &own.gap));
                    met += 1;
                }
                Outcome::Cycle(cycle) => {
                    assert_eq!(excess, 1, "seed {seed}");
                    let next = cycle.iter().cycle().skip(1);
                    assert!(cycle.iter().zip(next).all(|(&a, &b)| edges[a].from == edges[b].to));
                    refuted += 1;
                }
                Outcome::Undecided => {}
            }
        }
        assert!(met > 500 && refuted > 200, "{met} {refuted}");
    }
}
