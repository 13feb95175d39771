//! A search for single solutions that always goes on from the shortest system, so it dives towards a solution long
//! before a graph could close. Length constraints follow the substitutions and prune.
//!
//! Its operations cover all solutions, so if it runs out of systems, there is no further solution.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use parikh_grammar::Word;
use parikh_sets::{Budget, Exhausted, Feasibility, Int, Polyhedron, Vector};
use rustc_hash::FxBuildHasher;

use crate::domain::{Domain, Domains};
use crate::graph::follow;
use crate::lengths::Lengths;
use crate::simplify::Workshop;
use crate::state::{Child, Move, State, Step};
use crate::{Arithmetic, Problem, Solution, Symbol};

/// How often a polyhedron is split in the search for lengths.
const BRANCHES: usize = 200;
/// How many ends are compared before one is taken.
const ENDS: usize = 6;

/// A solution, and the values of the unknowns that are not lengths.
pub(crate) struct Model {
    pub(crate) solution: Solution,
    pub(crate) extra: Vec<Int>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    state: State,
    arithmetic: Arithmetic,
    /// Variables that have left the equations but not the arithmetic.
    free: Vec<(u16, Domain)>,
}

pub(crate) struct Dive<'a> {
    problem: &'a Problem,
    arithmetic: &'a Arithmetic,
    domains: Domains,
    nodes: IndexSet<Node, FxBuildHasher>,
    /// For each arrival at a node: the arrival before it, the moves since, the node, and its depth.
    arrivals: Vec<(Option<usize>, Vec<Move>, usize, usize)>,
    /// By promise; among equals, the latest first.
    pending: BinaryHeap<(Reverse<usize>, usize)>,
    started: bool,
    /// Whether some lengths were neither found nor ruled out, so that running out proves nothing.
    pub(crate) has_gaps: bool,
}

impl<'a> Dive<'a> {
    pub(crate) fn new(problem: &'a Problem, arithmetic: &'a Arithmetic) -> Self {
        let (nodes, arrivals, pending) = Default::default();
        Self {
            problem,
            arithmetic,
            domains: Domains::new(problem.letters),
            nodes,
            arrivals,
            pending,
            started: false,
            has_gaps: false,
        }
    }

    /// Another solution. After an error it can go on where it stopped.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Model>, Exhausted> {
        if !self.started {
            let root = Workshop { domains: &mut self.domains, budget, regular: true }
                .root(self.problem)?;
            let root = root
                .map(|root| self.descend(self.arithmetic, &[], root, budget))
                .transpose()?
                .flatten();
            root.into_iter().for_each(|root| self.arrive(None, root));
            self.started = true;
        }
        while let Some(&(_, arrival)) = self.pending.peek() {
            let node = self.nodes[self.arrivals[arrival].2].clone();
            if node.state.equations.is_empty() {
                let model = self.finish(arrival, &node, budget)?;
                self.pending.pop();
                if model.is_some() {
                    return Ok(model);
                }
            } else {
                let children = self.children(&node, budget)?;
                self.pending.pop();
                children.into_iter().for_each(|child| self.arrive(Some(arrival), child));
            }
        }
        Ok(None)
    }

    fn arrive(&mut self, before: Option<usize>, (moves, node): (Vec<Move>, Node)) {
        let depth = before.map_or(0, |before| self.arrivals[before].3 + 1);
        let (size, solved) = (node.state.size(), node.state.equations.is_empty());
        let promise = if solved { 0 } else { 4 * size + depth };
        let (number, new) = self.nodes.insert_full(node);
        if new || solved {
            self.pending.push((Reverse(promise), self.arrivals.len()));
            self.arrivals.push((before, moves, number, depth));
        }
    }

    /// The children at the end that leaves the fewest.
    fn children(
        &mut self,
        node: &Node,
        budget: &Budget,
    ) -> Result<Vec<(Vec<Move>, Node)>, Exhausted> {
        let mut workshop = Workshop { domains: &mut self.domains, budget, regular: true };
        let mut options = Vec::new();
        if let Some(branches) = workshop.unfold_definition(&node.state)? {
            options.push(workshop.simplify_all(branches)?);
        } else {
            for facing in node.state.facings().into_iter().take(ENDS) {
                let branches = workshop.nielsen(&node.state, facing)?;
                options.push(workshop.simplify_all(branches)?);
                if options.last().is_some_and(|children| {
                    children.iter().all(|child| child.1.size() < node.state.size())
                }) {
                    break;
                }
            }
        }
        let price = |children: &Vec<Child>| {
            (
                children.iter().filter(|child| child.1.size() >= node.state.size()).count(),
                children.len(),
            )
        };
        let best = options.into_iter().min_by_key(price).unwrap_or_default();
        best.into_iter()
            .filter_map(|child| {
                self.descend(&node.arithmetic, &node.free, child, budget).transpose()
            })
            .collect()
    }

    /// Carries the arithmetic along the moves, unless it then has no solution.
    fn descend(
        &self,
        arithmetic: &Arithmetic,
        free: &[(u16, Domain)],
        (moves, state): Child,
        budget: &Budget,
    ) -> Result<Option<(Vec<Move>, Node)>, Exhausted> {
        let mut node = Node { state, arithmetic: arithmetic.clone(), free: free.to_vec() };
        for action in &moves {
            match action {
                Move::Step(Step::Substitute(variable, image)) => {
                    node.arithmetic.substitute(*variable, image)
                }
                Move::Free(variable, domain) => node.free.push((*variable, *domain)),
                _ => {}
            }
        }
        node.free.retain(|(x, _)| {
            node.arithmetic.bounds.iter().any(|(form, _)| !form.get((*x).into()).is_zero())
        });
        if node.arithmetic.bounds.is_empty() {
            return Ok(Some((moves, node)));
        }
        let mut lengths = self.polyhedron(&node, 0);
        budget.spend(
            50 * (node.arithmetic.bounds.len()
                + node.state.equations.len()
                + node.state.domains.len()),
        )?;
        for (surplus, letters) in node.state.equations.iter().map(|equation| equation.balance()) {
            lengths.equal(&surplus, &letters.total());
        }
        for (variable, domain) in node
            .state
            .live_variables()
            .map(|x| (x, node.state.domain(x)))
            .chain(node.free.iter().copied())
        {
            let own = Vector::unit(variable.into());
            lengths.at_least(&own, &self.domains.shortest(domain).into());
            self.domains
                .longest(domain)
                .into_iter()
                .for_each(|longest| lengths.at_most(&own, &longest.into()));
        }
        Ok((lengths.integer_point(4, budget)? != Feasibility::Empty).then_some((moves, node)))
    }

    fn polyhedron(&self, node: &Node, more: usize) -> Polyhedron {
        let mut polyhedron =
            Polyhedron::new(self.problem.variables() + self.arithmetic.extra + more);
        node.arithmetic.impose(&mut polyhedron, |unknown| (Vector::unit(unknown), Int::ZERO));
        polyhedron
    }

    /// Chooses lengths and words for the free variables of a solved system.
    fn finish(
        &mut self,
        arrival: usize,
        node: &Node,
        budget: &Budget,
    ) -> Result<Option<Model>, Exhausted> {
        let lengths = |domain: Domain| Lengths::of(self.domains.dfa(domain, budget)?, budget);
        let choices: Vec<_> = node
            .free
            .iter()
            .map(|(_, domain)| Ok(lengths(*domain)?.progressions()))
            .collect::<Result<_, Exhausted>>()?;
        let counters = self.problem.variables() + self.arithmetic.extra;
        let mut pending = vec![(self.polyhedron(node, choices.len()), 0)];
        let point = loop {
            let Some((polyhedron, done)) = pending.pop() else { return Ok(None) };
            match (
                polyhedron
                    .integer_point(if done == choices.len() { BRANCHES } else { 0 }, budget)?,
                choices.get(done),
            ) {
                (Feasibility::Empty, _) => {}
                (Feasibility::Undecided, None) => self.has_gaps = true,
                (Feasibility::Point(point), None) => break point,
                (_, Some(progressions)) => {
                    pending.extend(progressions.iter().rev().map(|&(first, step)| {
                        let mut chosen = polyhedron.clone();
                        let form = Vector::unit(node.free[done].0.into())
                            .plus_times(&-Int::from(step), &Vector::unit(counters + done));
                        chosen.equal(&form, &first.into());
                        (chosen, done + 1)
                    }))
                }
            }
        };
        let path: Vec<usize> =
            std::iter::successors(Some(arrival), |&at| self.arrivals[at].0).collect();
        let mut steps = Vec::new();
        for action in path.iter().rev().flat_map(|&at| &self.arrivals[at].1) {
            budget.spend(20)?;
            match action {
                Move::Step(step) => steps.push(step.clone()),
                Move::Free(variable, domain) => {
                    let chosen = node.free.iter().any(|free| free.0 == *variable);
                    let length = if chosen {
                        point.get((*variable).into()).to_usize()
                    } else {
                        Some(self.domains.shortest(*domain))
                    };
                    let Some(length) = length.filter(|&length| length <= Word::LONGEST) else {
                        self.has_gaps = true;
                        return Ok(None);
                    };
                    budget.spend(4 * length)?;
                    let word = lengths(*domain)?
                        .word(length)
                        .into_iter()
                        .map(|letter| Symbol::Letter(letter as u16));
                    steps.push(Step::Substitute(*variable, word.collect()));
                }
                Move::Fresh(_) | Move::Pump(_) => unreachable!("the dive does not compress"),
            }
        }
        let values = follow(self.problem, steps.iter());
        let Some(spelled) = self.problem.spelled(&values) else {
            self.has_gaps = true;
            return Ok(None);
        };
        budget.spend(spelled.iter().map(|value| 8 * value.len()).sum())?;
        let solution =
            self.problem.solution(&spelled).expect("every path of the dive is a solution");
        Ok(Some(Model {
            solution,
            extra: (self.problem.variables()..counters).map(|unknown| point.get(unknown)).collect(),
        }))
    }
}
