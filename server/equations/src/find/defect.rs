//! Proves that some symbols are powers of one word, without a closed graph.
//!
//! Nielsen's moves split the system until each branch is closed by the graph lemma, or comes back
//! to where it was. Either end of an equation will do for a split, so the search tries each.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, deep};
use rustc_hash::FxHashMap;

use crate::graph::periodic::after;
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domains;
use crate::system::end::End;
use crate::system::state::{Child, Move, State};
use crate::{Equation, Problem, Symbol};

/// It is to be shown that in each solution of the system, the symbols are powers of one word.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    state: State,
    demand: BTreeSet<Symbol>,
}

struct Search<'a> {
    rewriter: Rewriter<'a>,
    /// The goals from the root to the present one.
    path: Vec<Goal>,
    /// The most moves that each goal has been tried with in vain.
    failed: FxHashMap<Goal, usize>,
    /// Whether a solved system has been met that leaves the demand open, so that no proof exists.
    is_hopeless: bool,
}

/// Whether it is proved that in each solution all of `symbols` are powers of one word.
///
/// # Panics
/// If the problem is not [well formed](Problem::is_well_formed).
pub fn forces_powers_of_one_word(
    problem: &Problem,
    symbols: &BTreeSet<Symbol>,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    problem.assert_well_formed();
    let mut domains = Domains::new(problem.letters);
    let mut rewriter = Rewriter::new(&mut domains, budget, false);
    let Some(root) = rewriter.root(problem)? else { return Ok(true) };
    let goal = Goal::of(root, symbols);
    let (path, failed) = Default::default();
    let mut search = Search { rewriter, path, failed, is_hopeless: false };
    let mut moves = 0;
    while !search.is_hopeless {
        if search.proves(&goal, moves)? {
            return Ok(true);
        }
        moves += 1;
    }
    Ok(false)
}

impl Goal {
    fn of(Child { moves, state }: Child, demand: &BTreeSet<Symbol>) -> Self {
        let mut demand = demand.clone();
        for action in &moves {
            if let Move::Step(step) = action {
                demand = after(step, &demand).expect("Nielsen's moves define no letter");
            }
        }
        Self { state, demand }
    }
}

impl Search<'_> {
    fn proves(&mut self, goal: &Goal, moves: usize) -> Result<bool, Exhausted> {
        self.rewriter.budget.spend(8 * (goal.state.size() + self.path.len() + 4))?;
        if goal.demand.len() <= 1
            || self.path.contains(goal)
            || self.rewriter.has_common_root(&goal.state, &goal.demand)
        {
            return Ok(true);
        }
        self.is_hopeless |= goal.state.equations.is_empty();
        let has_failed = self.failed.get(goal).is_some_and(|&tried| tried >= moves);
        if self.is_hopeless || moves == 0 || has_failed {
            return Ok(false);
        }
        self.path.push(goal.clone());
        let is_proved = deep(|| self.proves_at_some_end(goal, moves))?;
        let goal = self.path.pop().expect("it has just been pushed");
        if !is_proved {
            self.failed.insert(goal, moves);
        }
        Ok(is_proved)
    }

    fn proves_at_some_end(&mut self, goal: &Goal, moves: usize) -> Result<bool, Exhausted> {
        'ends: for facing in goal.state.facings(self.rewriter.budget)? {
            let branches = self.rewriter.nielsen(&goal.state, facing)?;
            let mut children = self.rewriter.simplify_all(branches)?;
            // The longest is the most likely to fail.
            children.sort_by_key(|child| std::cmp::Reverse(child.state.size()));
            for child in children {
                if !self.proves(&Goal::of(child, &goal.demand), moves - 1)? {
                    continue 'ends;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}

impl Rewriter<'_> {
    /// The graph lemma: if the symbols that face each other at one end of some equations link all
    /// their symbols, and none is empty, then all are powers of one word. Says whether that is so
    /// for equations that have all of `demand`.
    pub(crate) fn has_common_root(&self, state: &State, demand: &BTreeSet<Symbol>) -> bool {
        End::BOTH.into_iter().any(|end| {
            let mut equations: Vec<&Equation> = state.equations.iter().map(|own| &**own).collect();
            loop {
                let linked = self.linked_to(demand.first().copied(), state, &equations, end);
                let before = equations.len();
                equations.retain(|equation| equation.symbols().all(|own| linked.contains(&own)));
                if equations.len() == before {
                    return demand.is_subset(&linked);
                }
            }
        })
    }

    /// The symbols that the ends link to `first`.
    fn linked_to(
        &self,
        first: Option<Symbol>,
        state: &State,
        equations: &[&Equation],
        end: End,
    ) -> BTreeSet<Symbol> {
        let is_not_empty = |symbol: &Symbol| {
            symbol.variable().is_none_or(|x| self.domains.shortest(state.domain(x)) > 0)
        };
        let ends = equations.iter().filter_map(|equation| end.pairs(&equation.0).next());
        let links: Vec<[Symbol; 2]> = ends.filter(|pair| pair.iter().all(is_not_empty)).collect();
        let mut linked = BTreeSet::from_iter(first);
        while let Some(link) = links.iter().find(|[a, b]| linked.contains(a) != linked.contains(b))
        {
            linked.extend(link);
        }
        linked
    }
}
