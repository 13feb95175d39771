//! Runs the strategies side by side, in rounds of growing length, and says what is known after
//! each.

use std::sync::Arc;

use parikh_core::efforts::solution_hull::{
    FIRST_ROUND, LAST_READING, LONGEST_EVEN_ROUND, SEARCH_SHARE,
};
use parikh_core::{Budget, Exhausted, Rounds};

use crate::find::best_first::BestFirst;
use crate::graph::search::{Search, Strategy};
use crate::moves::plan;
use crate::solve::known::Bounds;
use crate::system::state::State;
use crate::{Arithmetic, Graph, Problem};

/// The construction of a solution graph.
pub struct Exploration {
    problem: Arc<Problem>,
    searches: Vec<Search>,
    rounds: Rounds,
}

impl Exploration {
    /// Nielsen's moves under the constraints, beside the hybrid that closes on every system, and
    /// with many variables beside a search for a plan.
    ///
    /// # Panics
    /// If the problem is not [well formed](Problem::is_well_formed).
    pub fn new(problem: &Problem) -> Self {
        let mut strategies = vec![Strategy::Nielsen, Strategy::Hybrid];
        if problem.variables() >= plan::FEWEST_VARIABLES {
            strategies.push(Strategy::Planned);
        }
        Self::with(problem, &strategies)
    }

    /// Compression alone, without the shortcuts. It is much slower, and serves as a cross-check.
    ///
    /// # Panics
    /// If the problem is not [well formed](Problem::is_well_formed).
    pub fn by_recompression(problem: &Problem) -> Self {
        Self::with(problem, &[Strategy::Recompression])
    }

    fn with(problem: &Problem, strategies: &[Strategy]) -> Self {
        problem.assert_well_formed();
        let searches = strategies.iter().map(|&strategy| Search::new(problem, strategy)).collect();
        Self { problem: Arc::new(problem.clone()), searches, rounds: Rounds::new(FIRST_ROUND, 2) }
    }

    /// One round, which ends early when a graph closes. Returns the search that is furthest on.
    fn round(&mut self, allowance: u64, budget: &Budget) -> Result<usize, Exhausted> {
        // On a quadratic system the first strategy is sure to close, and on the others the
        // hybrid.
        let is_quadratic = |search: &Search| search.nodes.first().is_some_and(State::is_quadratic);
        let mut able = self.searches.len();
        for (at, search) in self.searches.iter_mut().enumerate() {
            let is_nielsen = search.strategy == Strategy::Nielsen;
            let is_doubtful = is_nielsen && !is_quadratic(search) && allowance > LONGEST_EVEN_ROUND;
            let steps = if is_doubtful { allowance / 4 } else { allowance };
            match budget.attempt(steps, |budget| search.run(&self.problem, budget)) {
                Ok(Some(())) => return Ok(at),
                Ok(None) if is_nielsen && is_quadratic(search) => break,
                Ok(None) => {}
                // A limit of one strategy need not stop the other.
                Err(Exhausted::Size) if able > 1 => able -= 1,
                Err(reason) => return Err(reason),
            }
        }
        Ok(0)
    }

    /// Explores until a graph closes. If the budget runs out first, it is the open graph, with the
    /// reason.
    pub fn graph(
        mut self,
        frontier: bool,
        budget: &Budget,
    ) -> Result<(Graph, Option<Exhausted>), Exhausted> {
        let searching = budget.share(SEARCH_SHARE);
        let (best, unfinished) = loop {
            let allowance = self.rounds.begin();
            match self.round(allowance, &searching) {
                Ok(best) if self.searches[best].is_closed() => break (best, None),
                Ok(_) => {}
                Err(reason) => break (0, Some(reason)),
            }
        };
        Ok((Graph::new(&self.problem, &self.searches[best], frontier, budget)?, unfinished))
    }

    /// Explores until the hull is exact or the budget runs out. `interim` sees what is known after
    /// each other round.
    pub fn bounds(mut self, budget: &Budget, mut interim: impl FnMut(&Bounds)) -> Bounds {
        let (problem, no_arithmetic) = (self.problem.clone(), Arithmetic::default());
        let mut sampler = BestFirst::new(&problem, &no_arithmetic);
        let mut bounds = Bounds::default();
        loop {
            self.advance(&mut bounds, &mut sampler, budget);
            if bounds.is_final() {
                return bounds;
            }
            interim(&bounds);
        }
    }

    /// As [`Self::improve`], but `bounds` gets the reason why it cannot go on.
    pub(crate) fn advance(
        &mut self,
        bounds: &mut Bounds,
        sampler: &mut BestFirst,
        budget: &Budget,
    ) {
        let outcome = self.improve(bounds, sampler, budget);
        bounds.unfinished = outcome.err().filter(|_| !bounds.exact);
    }

    /// One round, after which `bounds` gets all that the graphs and `sampler` have to give.
    pub(crate) fn improve(
        &mut self,
        bounds: &mut Bounds,
        sampler: &mut BestFirst,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let (allowance, dimension) = (self.rounds.begin(), self.problem.dimension());
        let best = self.round(allowance, budget)?;
        let closed = self.searches[best].is_closed();
        if !closed {
            budget.attempt(allowance / 4, |budget| {
                while let Some(model) = sampler.next(budget)? {
                    bounds.add(model.solution, budget)?;
                }
                Ok(())
            })?;
        }
        // Constraints that were left for later may make a closed graph too costly for now, but it
        // is a bound even so.
        let sure = closed && (best == 0 || self.problem.constraints.iter().all(Option::is_none));
        let order =
            std::iter::once(best).chain((0..self.searches.len()).filter(|&other| other != best));
        for search in order.map(|at| &self.searches[at]).filter(|search| search.tells_something()) {
            let limit = if sure {
                u64::MAX
            } else if search.is_closed() {
                8 * allowance
            } else {
                allowance / 2
            };
            budget.attempt(limit, |budget| self.saturate(search, bounds, budget))?;
            if !bounds.exact {
                let upper = |budget: &Budget| {
                    Graph::new(&self.problem, search, true, budget)?
                        .upper_bound(&search.domains, budget)
                };
                if let Some(upper) = budget.attempt(allowance, upper)? {
                    bounds.narrow(upper, dimension, budget)?;
                }
            }
            if bounds.exact {
                break;
            }
        }
        Ok(())
    }

    /// Adds the solutions of a graph to the lower bound. Those of a closed graph give the upper
    /// bound too.
    fn saturate(
        &self,
        search: &Search,
        bounds: &mut Bounds,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let graph = Graph::new(&self.problem, search, false, budget)?;
        let encoding = graph.encoding(&[], budget)?;
        let found = encoding.language.system(budget)?.hull(budget);
        let exact = graph.is_closed() && found.unfinished.is_none();
        if exact && !graph.relaxed {
            let along_edges = graph.hull_of_paths(budget)?;
            assert!(
                along_edges.same_as(&found.closure, budget)?,
                "the saturation gives other letter counts than the graph of the solutions"
            );
        }
        // The saturation's own solutions are the smallest, so those of an exact one replace all.
        let mut own = Bounds::default();
        let (target, reading) = match exact {
            true => (&mut own, budget.clone()),
            false => (&mut *bounds, budget.overtime().with_steps(LAST_READING)),
        };
        for witness in &found.witnesses {
            reading.spend(10 * self.problem.dimension() + 100 * self.problem.variables())?;
            target.add(encoding.solution(witness), budget)?;
        }
        if exact {
            *bounds = Bounds { upper: Some(own.lower.clone()), exact: true, ..own };
        }
        let has_closed_graph = bounds.graph.as_deref().is_some_and(|(old, _)| old.is_closed());
        if graph.is_closed() || !graph.relaxed && !has_closed_graph {
            bounds.graph = Some(Arc::new((graph, encoding)));
        }
        found.unfinished.map_or(Ok(()), Err)
    }
}
