//! Groups of equations that share no variable.
//!
//! A solution is any choice of one solution for each group. Such a choice is an integer affine
//! combination of the first solutions of all groups, and of the choices that differ from those in
//! one group. So the hull is the product of the groups' hulls, and those few choices span it.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted, Vector, Word};
use parikh_sets::{Hull, components};

use crate::Problem;
use crate::solve::known::{Bounds, Sample, Values};

pub(super) struct Product {
    letters: usize,
    /// For each group, its variables in rising order.
    groups: Vec<Vec<usize>>,
}

/// Counts of some `variables`, as counts of the problem that they were taken from.
pub(super) fn spread(counts: &Vector, variables: &[usize], letters: usize) -> Vector {
    let place = |at: usize| variables[at / letters] * letters + at % letters;
    counts.iter().map(|(at, count)| (place(at), count.clone())).collect()
}

impl Product {
    /// The groups and their problems, if there are several.
    pub(super) fn of(problem: &Problem) -> Option<(Self, Vec<Problem>)> {
        // The items are the variables, and then the equations.
        let count = problem.variables();
        let mut items: Vec<Vec<u16>> = (0..count).map(|x| vec![x as u16]).collect();
        items.extend(problem.equations.iter().map(|equation| equation.variables().collect()));
        let found = components(&items);
        if found.len() < 2 {
            return None;
        }
        let (mut groups, mut problems) = (Vec::new(), Vec::new());
        for mut variables in found {
            let equations = variables.split_off(variables.partition_point(|&item| item < count));
            let equations = equations.iter().map(|item| &problem.equations[item - count]);
            problems.push(problem.part_with(&variables, equations));
            groups.push(variables);
        }
        Some((Self { letters: problem.letters, groups }, problems))
    }

    /// What is known of the whole, given what is known of each group.
    pub(super) fn bounds(&self, factors: &[Bounds], budget: &Budget) -> Result<Bounds, Exhausted> {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (factor, variables) in factors.iter().zip(&self.groups) {
            let placed =
                |hull: &Hull| hull.image(|counts| spread(counts, variables, self.letters), budget);
            lower.push(placed(&factor.lower)?);
            upper.push(match &factor.upper {
                Some(hull) => placed(hull)?,
                None => placed(&Hull::obeying(&[], variables.len() * self.letters, budget)?)?,
            });
        }
        let is_bounded = factors.iter().any(|factor| factor.upper.is_some());
        Ok(Bounds {
            lower: Hull::product(lower),
            solutions: self.solutions(factors, budget)?,
            upper: is_bounded.then(|| Hull::product(upper)),
            exact: factors.iter().all(|factor| factor.exact),
            graph: None,
            unfinished: factors.iter().find_map(|factor| factor.unfinished),
        })
    }

    /// The first solutions of all groups together, and then each other solution of one group.
    fn solutions(&self, factors: &[Bounds], budget: &Budget) -> Result<Vec<Sample>, Exhausted> {
        let (mut words, mut entries) = (Vec::new(), Vec::new());
        for (factor, variables) in factors.iter().zip(&self.groups) {
            let Some(first) = factor.solutions.first() else { return Ok(Vec::new()) };
            words.extend(variables.iter().copied().zip(first.values.to_vec()));
            let counts = spread(&first.counts, variables, self.letters);
            entries.extend(counts.iter().map(|(at, count)| (at, count.clone())));
        }
        words.sort_unstable_by_key(|&(variable, _)| variable);
        let shared: Arc<[Word]> = words.into_iter().map(|(_, word)| word).collect();
        let base: Vector = entries.into_iter().collect();

        let mut others = Vec::new();
        for (factor, variables) in factors.iter().zip(&self.groups) {
            for other in &factor.solutions[1..] {
                budget.spend(4 * base.cost() + 20 * variables.len())?;
                let change = &other.counts - &factor.solutions[0].counts;
                let changed = variables.iter().copied().zip(other.values.to_vec()).collect();
                let counts = &base + &spread(&change, variables, self.letters);
                let values = Values { shared: shared.clone(), changed };
                others.push((change.total(), Sample { values, counts }));
            }
        }
        others.sort_by(|a, b| a.0.cmp(&b.0));
        let first = Sample { values: Values { shared, changed: Vec::new() }, counts: base };
        Ok(std::iter::once(first).chain(others.into_iter().map(|(_, other)| other)).collect())
    }
}
