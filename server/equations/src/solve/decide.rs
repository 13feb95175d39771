//! Whether equations, regular constraints and length constraints have a solution together.
//!
//! With length equalities this is an open problem, so the answer may stay unknown. A solution comes
//! from one of two best-first searches or from a graph. That there is none follows when such a
//! search runs out, or when no length vector in a hull or in the slice closure meets the
//! constraints.

use parikh_core::efforts::satisfiability::{BRANCHES, FIRST_ROUND, STRIDES_SHARE};
use parikh_core::{Budget, Exhausted, Int, Rounds, Vector, Word};
use parikh_sets::{Feasibility, Hull, Polyhedron};

use crate::find::best_first::BestFirst;
use crate::find::strides::{Outcome, Strides};
use crate::solve::bounds::Exploration;
use crate::solve::known::Bounds;
use crate::system::lengths::Affine;
use crate::{Arithmetic, Encoding, Problem, Solution};

/// The answer of [`decide`](crate::decide).
#[derive(Clone, Debug)]
pub enum Decision {
    /// A solution, and values for the unknowns that are not lengths.
    Satisfiable(Solution, Vec<Int>),
    /// It is proved that there is none.
    Unsatisfiable,
}

/// The methods that take turns on one conjunction.
pub(crate) struct Decider<'a> {
    question: Question<'a>,
    exploration: Exploration,
    bounds: Bounds,
    search: BestFirst<'a>,
    sampler: BestFirst<'a>,
    strides: Option<Strides>,
    rounds: Rounds,
}

impl<'a> Decider<'a> {
    pub(crate) fn new(problem: &'a Problem, arithmetic: &'a Arithmetic) -> Self {
        static NO_ARITHMETIC: Arithmetic = Arithmetic { extra: 0, bounds: Vec::new() };
        let unknowns = problem.variables() + arithmetic.extra;
        let mut used = arithmetic.bounds.iter().flat_map(|(form, _)| form.iter());
        assert!(used.all(|(unknown, _)| unknown < unknowns), "a bound has an unknown too many");
        Self {
            question: Question { problem, arithmetic },
            exploration: Exploration::new(problem),
            bounds: Bounds::default(),
            search: BestFirst::new(problem, arithmetic),
            sampler: BestFirst::new(problem, &NO_ARITHMETIC),
            strides: Some(Strides::new(problem)),
            rounds: Rounds::new(FIRST_ROUND, 2),
        }
    }

    /// Gives each method one turn, which is longer than its last.
    pub(crate) fn round(&mut self, budget: &Budget) -> Result<Option<Decision>, Exhausted> {
        let Self { question, exploration, bounds, search, sampler, strides, rounds } = self;
        let allowance = rounds.begin();
        if question.is_plain()
            && let Some(decision) =
                question.by_strides(strides, allowance.saturating_mul(STRIDES_SHARE), budget)?
        {
            return Ok(Some(decision));
        }
        let has_run_out = match budget.attempt(allowance, |budget| search.next(budget))? {
            Some(Some(model)) => {
                return Ok(Some(Decision::Satisfiable(model.solution, model.extra)));
            }
            Some(None) if !search.has_gaps => return Ok(Some(Decision::Unsatisfiable)),
            outcome => outcome.is_some(),
        };
        if !question.is_plain()
            && let Some(decision) =
                question.by_strides(strides, allowance / STRIDES_SHARE, budget)?
        {
            return Ok(Some(decision));
        }
        if !bounds.exact {
            exploration.improve(bounds, sampler, budget)?;
        }
        match budget.attempt(allowance, |budget| question.by_bounds(bounds, budget))? {
            // Neither method has anything more to give.
            Some(None) if has_run_out && bounds.exact => Err(Exhausted::Size),
            outcome => Ok(outcome.flatten()),
        }
    }
}

struct Question<'a> {
    problem: &'a Problem,
    arithmetic: &'a Arithmetic,
}

impl Question<'_> {
    /// Whether it is about equations alone.
    fn is_plain(&self) -> bool {
        self.arithmetic.bounds.is_empty() && self.problem.constraints.iter().all(Option::is_none)
    }

    /// Goes on with the search in strides, and drops it once it has nothing more to give.
    fn by_strides(
        &self,
        strides: &mut Option<Strides>,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Decision>, Exhausted> {
        let Some(search) = strides else { return Ok(None) };
        let Some(outcome) = search.advance(steps, budget)? else { return Ok(None) };
        *strides = None;
        match outcome {
            Outcome::Refuted => Ok(Some(Decision::Unsatisfiable)),
            Outcome::Solved(values) => {
                let words: Vec<Word> = values.iter().map(|value| Word::spelled(value)).collect();
                let solution =
                    self.problem.spelled(&words).and_then(|own| self.problem.solution(&own));
                solution.map_or(Ok(None), |solution| self.by_solution(&solution, budget))
            }
            Outcome::Spent => Ok(None),
        }
    }

    /// Whether a solution of the problem meets the arithmetic.
    fn by_solution(
        &self,
        solution: &Solution,
        budget: &Budget,
    ) -> Result<Option<Decision>, Exhausted> {
        let Feasibility::Point(point) = self.meets(&self.lengths(&solution.counts), &[], budget)?
        else {
            return Ok(None);
        };
        Ok(Some(Decision::Satisfiable(solution.clone(), point.to_dense(self.arithmetic.extra))))
    }

    fn lengths(&self, counts: &Vector) -> Vector {
        let own = counts.iter().filter(|&(cell, _)| cell < self.problem.dimension());
        own.map(|(cell, count)| (cell / self.problem.letters, count.clone())).collect()
    }

    /// Whether the arithmetic allows lengths `base` plus a sum of `periods`. A point starts with
    /// the extra unknowns.
    fn meets(
        &self,
        base: &Vector,
        periods: &[Vector],
        budget: &Budget,
    ) -> Result<Feasibility, Exhausted> {
        let (variables, extra) = (self.problem.variables(), self.arithmetic.extra);
        budget.spend(variables * (periods.len() + 1))?;
        let mut polyhedron = Polyhedron::new(extra + periods.len());
        let length = |variable: usize| Affine {
            form: Vector::dense(periods.iter().map(|period| period.get(variable))).shifted(extra),
            constant: base.get(variable),
        };
        for Affine { form, constant } in (0..variables).map(length) {
            polyhedron.at_least(&form, &-constant);
        }
        self.arithmetic.impose(&mut polyhedron, |unknown| match unknown.checked_sub(variables) {
            Some(extra) => Affine::unknown(extra),
            None => length(unknown),
        });
        polyhedron.integer_point(BRANCHES, budget)
    }

    fn by_bounds(&self, bounds: &Bounds, budget: &Budget) -> Result<Option<Decision>, Exhausted> {
        for sample in &bounds.solutions {
            let values = sample.values.to_vec();
            if self.problem.can_substitute(&values)
                && let Some(solution) = self.problem.checked(values, sample.counts.clone())
                && let Some(decision) = self.by_solution(&solution, budget)?
            {
                return Ok(Some(decision));
            }
        }
        let Some(upper) = &bounds.upper else { return Ok(None) };
        if self.hull_excludes(upper, budget)? {
            return Ok(Some(Decision::Unsatisfiable));
        }
        if let Some((graph, encoding)) = bounds.graph.as_deref()
            && graph.is_closed()
            && self.slice_excludes(encoding, budget)?
        {
            return Ok(Some(Decision::Unsatisfiable));
        }
        Ok(None)
    }

    fn hull_excludes(&self, upper: &Hull, budget: &Budget) -> Result<bool, Exhausted> {
        let lengths = upper.image(|counts| self.lengths(counts), budget)?;
        let Some(coset) = lengths.coset() else { return Ok(true) };
        let mut both_ways = Vec::new();
        for row in coset.lattice.basis() {
            both_ways.extend([row.clone(), &Vector::ZERO - row]);
        }
        Ok(self.meets(&coset.base, &both_ways, budget)? == Feasibility::Empty)
    }

    fn slice_excludes(&self, encoding: &Encoding, budget: &Budget) -> Result<bool, Exhausted> {
        let mut slice = encoding.language.system(budget)?.slice(budget);
        if let Some(reason) = slice.unfinished {
            return Err(reason);
        }
        for set in slice.closure.linear_sets(encoding.language.dimension(), budget)? {
            let periods: Vec<Vector> =
                set.periods.iter().map(|period| self.lengths(period)).collect();
            if self.meets(&self.lengths(&set.base), &periods, budget)? != Feasibility::Empty {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
