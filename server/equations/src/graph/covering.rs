//! Advice for the checker of equations: the rules of a graph, and a hull for each of its vertices.
//!
//! A search only remembers which move it has made at each node. For a covering, each is made once
//! more with a log.

use std::cell::RefCell;
use std::collections::VecDeque;

use indexmap::IndexSet;
use parikh_core::efforts::covering::FIRST_ROUND;
use parikh_core::{Budget, Exhausted, Rounds, Vector};
use parikh_covering::{Covering, Paths, Rule};
use parikh_sets::Hull;

use crate::Problem;
use crate::graph::search::{Choice, Search, Strategy};
use crate::moves::simplify::Rewriter;
use crate::system::state::{Child, Move, State};

/// Ever larger coverings of a problem, from searches that never compress.
pub struct Coverings {
    problem: Problem,
    /// Nielsen's moves under the constraints, and plans without them.
    searches: Vec<Search>,
    rounds: Rounds,
}

impl Coverings {
    /// # Panics
    /// If the problem is not [well formed](Problem::is_well_formed).
    pub fn new(problem: Problem) -> Self {
        problem.assert_well_formed();
        let searches = [Strategy::Nielsen, Strategy::Planned].map(|strategy| {
            let mut search = Search::new(&problem, strategy);
            search.is_checkable = true;
            search
        });
        Self { problem, searches: searches.into(), rounds: Rounds::new(FIRST_ROUND, 3) }
    }

    /// What they cover.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// One round, and the covering of a graph that has closed in it. Each search gives one at most.
    /// [`Exhausted::Size`] says that none is left.
    pub fn closed(&mut self, budget: &Budget) -> Result<Option<Covering>, Exhausted> {
        let (allowance, mut at) = (self.rounds.begin(), 0);
        while let Some(search) = self.searches.get_mut(at) {
            let is_nielsen = search.strategy == Strategy::Nielsen;
            let is_quadratic =
                |search: &Search| search.nodes.first().is_some_and(State::is_quadratic);
            let is_doubtful = is_nielsen && allowance > 9 * FIRST_ROUND && !is_quadratic(search);
            let steps = if is_doubtful { allowance / 4 } else { allowance };
            match budget.attempt(steps, |budget| search.run(&self.problem, budget)) {
                Ok(Some(())) => {
                    let covering = self.searches.remove(at).covering(&self.problem, budget)?;
                    if is_nielsen {
                        self.searches.clear();
                    }
                    return Ok(Some(covering));
                }
                Ok(None) if is_nielsen && is_quadratic(search) => break,
                Ok(None) => at += 1,
                Err(Exhausted::Size) => drop(self.searches.remove(at)),
                Err(reason) => return Err(reason),
            }
        }
        if self.searches.is_empty() { Err(Exhausted::Size) } else { Ok(None) }
    }

    /// That of Nielsen's moves so far, with open leaves.
    pub fn open(&mut self, budget: &Budget) -> Result<Covering, Exhausted> {
        match self.searches.first_mut().filter(|search| search.entry.is_some()) {
            Some(search) => search.covering(&self.problem, budget),
            None => Ok(Covering { is_relaxed: false, nodes: vec![vec![Rule::Open]] }),
        }
    }
}

impl Search {
    fn covering(&mut self, problem: &Problem, budget: &Budget) -> Result<Covering, Exhausted> {
        let (log, is_relaxed) = (RefCell::default(), self.strategy != Strategy::Nielsen);
        let mut rewriter = Rewriter {
            is_checkable: true,
            log: Some(&log),
            ..Rewriter::new(&mut self.domains, budget, !is_relaxed)
        };
        // The nodes of the search, in the checker's order. That has the problem before them.
        let mut order: IndexSet<usize> = IndexSet::new();
        if rewriter.root(problem)?.is_some() {
            rewriter.note(|| Rule::Node(1 + order.insert_full(0).0));
        }
        let mut nodes = vec![log.take()];
        while let Some(&node) = order.get_index(nodes.len() - 1) {
            let state = &self.nodes[node];
            let children = match self.choices.get(node) {
                _ if state.equations.is_empty() => Err(Rule::Solved),
                Some(choice) => rewriter.again(state, choice)?.ok_or(Rule::Open),
                None => Err(Rule::Open),
            };
            let children = children.unwrap_or_else(|leaf| {
                rewriter.note(|| leaf);
                Vec::new()
            });
            // The checker makes the ways from a common root to the end by itself.
            let has_loops =
                |child: &Child| child.moves.iter().any(|own| matches!(own, Move::Pump(_)));
            let mut children = children.into_iter().filter(|child| !has_loops(child));
            let mut rules = log.take();
            for rule in rules.iter_mut().filter(|rule| matches!(rule, Rule::Node(_))) {
                let child = children.next().expect("each has been noted");
                let known = self.nodes.get_index_of(&child.state).expect("the move is the same");
                *rule = Rule::Node(1 + order.insert_full(known).0);
            }
            nodes.push(rules);
        }
        Ok(Covering { is_relaxed, nodes })
    }
}

impl Rewriter<'_> {
    /// The children of a move, if the checker has rules for it.
    fn again(&mut self, state: &State, choice: &Choice) -> Result<Option<Vec<Child>>, Exhausted> {
        let branches = match choice {
            Choice::Solved | Choice::Compression => return Ok(None),
            Choice::Planned(play) => return self.play(state, play).map(Some),
            &Choice::Emptiness(variable) => self.decide_emptiness(state, variable)?,
            Choice::Definition => self.unfold_definition(state)?.unwrap_or_default(),
            &Choice::Nielsen(facing) => self.nielsen(state, facing)?,
        };
        self.simplify_all(branches).map(Some)
    }
}

/// The hull of the letter counts at each vertex, by Karr's analysis.
pub fn hulls(paths: &Paths, budget: &Budget) -> Result<Vec<Hull>, Exhausted> {
    let incoming = paths.edges_by(|edge| edge.to);
    let mut hulls = vec![Hull::default(); paths.vertices];
    let mut pending = VecDeque::from([(paths.solved, Vector::ZERO)]);
    while let Some((vertex, point)) = pending.pop_front() {
        if hulls[vertex].insert(&point, budget)? {
            for edge in incoming[vertex].iter().map(|&edge| &paths.edges[edge]) {
                let before = edge.counts_before(vec![point.clone()], paths.letters, budget)?;
                pending.extend(before.into_iter().map(|point| (edge.from, point)));
            }
        }
    }
    Ok(hulls)
}
