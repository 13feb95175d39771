//! Demands on letter counts concern only the equations that are linked to their variables.
//!
//! The other equations share no variable with those. So the whole has a solution that meets the
//! demands exactly if the concerned equations have one, and the others have any.

use parikh_core::{Int, Vector};
use parikh_sets::components;

use super::FEW_VARIABLES;
use crate::Problem;

/// A large problem in two halves: the concerned one first.
pub(crate) struct Halves {
    pub(crate) problems: [Problem; 2],
    /// For each, the numbers that its variables have in the whole.
    pub(crate) variables: [Vec<usize>; 2],
    /// The demands, on the counts of the first.
    pub(crate) demands: Vec<(Vector, Int)>,
}

impl Halves {
    /// `None` if the problem is small, or if all its variables are concerned.
    pub(crate) fn of(problem: &Problem, demands: &[(Vector, Int)]) -> Option<Self> {
        let (count, letters) = (problem.variables(), problem.letters);
        if count <= FEW_VARIABLES {
            return None;
        }
        // The first item is the demands, and the others are the equations.
        let entries = demands.iter().flat_map(|(form, _)| form.iter());
        let mut items: Vec<Vec<usize>> = vec![entries.map(|(at, _)| at / letters).collect()];
        items
            .extend(problem.equations.iter().map(|own| own.variables().map(usize::from).collect()));
        let linked = components(&items).swap_remove(0);
        let mut is_concerned = vec![false; count];
        for &variable in linked.iter().flat_map(|&item| &items[item]) {
            is_concerned[variable] = true;
        }
        let variables: [Vec<usize>; 2] =
            [true, false].map(|half| (0..count).filter(|&x| is_concerned[x] == half).collect());
        if variables[1].is_empty() {
            return None;
        }
        let problems = [0, 1].map(|half| {
            let is_own = |&item: &usize| linked.binary_search(&item).is_ok() == (half == 0);
            let equations =
                (1..items.len()).filter(is_own).map(|item| &problem.equations[item - 1]);
            problem.part_with(&variables[half], equations)
        });
        let place = |at: usize| {
            variables[0].partition_point(|&x| x < at / letters) * letters + at % letters
        };
        let packed = |(form, bound): &(Vector, Int)| {
            (form.iter().map(|(at, factor)| (place(at), factor.clone())).collect(), bound.clone())
        };
        let demands = demands.iter().map(packed).collect();
        Some(Self { problems, variables, demands })
    }
}
