//! Whether equations, regular constraints and length constraints have a solution together.
//!
//! With length equalities this is an open problem, so the answer may stay unknown. A solution comes from the dive or
//! from a graph. That there is none follows when the dive runs out, or when no length vector in a hull or in the slice
//! closure meets the constraints.

use parikh_sets::{Budget, Exhausted, Feasibility, Int, Polyhedron, Vector};

use crate::bounds::{Bounds, Exploration};
use crate::dive::Dive;
use crate::{Arithmetic, Problem, Solution};

/// The steps of the first round.
const FIRST_ROUND: u64 = 1_000_000;
/// How often a polyhedron is split.
const BRANCHES: usize = 200;

/// The answer of [`decide`].
#[derive(Clone, Debug)]
pub enum Decision {
    /// A solution, and values for the unknowns that are not lengths.
    Satisfiable(Solution, Vec<Int>),
    /// It is proved that there is none.
    Unsatisfiable,
}

/// Decides a conjunction, unless the budget runs out.
pub fn decide(
    problem: &Problem,
    arithmetic: &Arithmetic,
    budget: &Budget,
) -> Result<Decision, Exhausted> {
    let (mut dive, free) = (Dive::new(problem, arithmetic), Arithmetic::default());
    let (mut exploration, mut bounds, mut sampler) =
        (Exploration::new(problem), Bounds::default(), Dive::new(problem, &free));
    let question = Question { problem, arithmetic };
    let mut allowance = FIRST_ROUND;
    loop {
        let has_run_out = match budget.attempt(allowance, |budget| dive.next(budget))? {
            Some(Some(model)) => return Ok(Decision::Satisfiable(model.solution, model.extra)),
            Some(None) if !dive.has_gaps => return Ok(Decision::Unsatisfiable),
            outcome => outcome.is_some(),
        };
        if !bounds.exact {
            exploration.improve(&mut bounds, &mut sampler, budget)?;
        }
        match budget.attempt(allowance, |budget| question.by_bounds(&bounds, budget))? {
            Some(Some(decision)) => return Ok(decision),
            // Neither method has anything more to give.
            Some(None) if has_run_out && bounds.exact => return Err(Exhausted::Size),
            _ => {}
        }
        allowance = allowance.saturating_mul(2);
    }
}

struct Question<'a> {
    problem: &'a Problem,
    arithmetic: &'a Arithmetic,
}

impl Question<'_> {
    fn lengths(&self, counts: &Vector) -> Vector {
        let own = counts.iter().filter(|entry| entry.0 < self.problem.dimension());
        own.map(|(cell, count)| (cell / self.problem.letters, count.clone())).collect()
    }

    /// Whether the arithmetic allows lengths `base` plus a sum of `periods`. A point starts with the extra unknowns.
    fn meets(
        &self,
        base: &Vector,
        periods: &[Vector],
        budget: &Budget,
    ) -> Result<Feasibility, Exhausted> {
        let (variables, extra) = (self.problem.variables(), self.arithmetic.extra);
        let mut polyhedron = Polyhedron::new(extra + periods.len());
        let length = |x: usize| {
            (Vector::dense(periods.iter().map(|period| period.get(x))).shifted(extra), base.get(x))
        };
        (0..variables)
            .map(length)
            .for_each(|(form, constant)| polyhedron.at_least(&form, &-constant));
        self.arithmetic.impose(&mut polyhedron, |i| {
            if i < variables { length(i) } else { (Vector::unit(i - variables), Int::ZERO) }
        });
        polyhedron.integer_point(BRANCHES, budget)
    }

    fn by_bounds(&self, bounds: &Bounds, budget: &Budget) -> Result<Option<Decision>, Exhausted> {
        for solution in
            bounds.solutions.iter().filter(|found| self.problem.spelled(&found.values).is_some())
        {
            if let Feasibility::Point(point) =
                self.meets(&self.lengths(&solution.counts), &[], budget)?
            {
                return Ok(Some(Decision::Satisfiable(
                    solution.clone(),
                    point.to_dense(self.arithmetic.extra),
                )));
            }
        }
        let Some(upper) = &bounds.upper else { return Ok(None) };
        let lengths = upper.image(|counts| self.lengths(counts), budget)?;
        let Some(coset) = lengths.coset() else { return Ok(Some(Decision::Unsatisfiable)) };
        let both_ways: Vec<Vector> = coset
            .lattice
            .basis()
            .iter()
            .flat_map(|row| [row.clone(), &Vector::ZERO - row])
            .collect();
        if self.meets(&coset.base, &both_ways, budget)? == Feasibility::Empty {
            return Ok(Some(Decision::Unsatisfiable));
        }
        let Some((_, encoding)) = bounds.graph.as_deref().filter(|graph| graph.0.is_closed())
        else {
            return Ok(None);
        };
        let mut slice = encoding.language.system(budget)?.slice(budget);
        slice.unfinished.map_or(Ok(()), Err)?;
        for set in slice.closure.linear_sets(encoding.language.dimension(), budget)? {
            let periods: Vec<Vector> =
                set.periods.iter().map(|period| self.lengths(period)).collect();
            if self.meets(&self.lengths(&set.base), &periods, budget)? != Feasibility::Empty {
                return Ok(None);
            }
        }
        Ok(Some(Decision::Unsatisfiable))
    }
}
