//! Builds a solution graph breadth first, by one of three strategies.
//!
//! *Nielsen* carries the constraints along, and closes on quadratic systems and on equations in one
//! variable. *Hybrid* leaves the constraints for later and closes on every system. With a fixed set
//! of variables it bounds their occurrences `n`; a step adds at most `2n` letters; and once more
//! than `2n` pairs can be compressed, they are. So the systems have `O(n²)` symbols, and up to the
//! names of letters there are finitely many. *Planned* is the hybrid, but with a [`Planner`] in
//! place of compression while there are many variables.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use parikh_core::efforts::graph::{EVEN_PRICE_BITS, HIGHEST_PRICE_BITS, SLACK, TRIAL};
use parikh_core::{Budget, Exhausted, id};
use rustc_hash::FxBuildHasher;

use crate::moves::compress::{Cut, Pair, Progress, Sink, greedy_cut};
use crate::moves::nielsen::Facing;
use crate::moves::plan::{Planner, Play};
use crate::moves::simplify::Rewriter;
use crate::system::domain::{Domain, Domains};
use crate::system::state::{Child, Meaning, Move, State, Step};
use crate::{Problem, Symbol};

id! {
    /// A system, numbered in the order in which the search has found it.
    NodeId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Nielsen,
    Hybrid,
    Planned,
    /// The hybrid without Nielsen's moves between variables, and compressing whenever it can.
    Recompression,
}

enum Operation {
    Nielsen(Facing),
    Guess(Facing, u16),
    Pairs(Cut),
    Runs(u16),
}

/// What has been done at a node.
pub(crate) enum Choice {
    Solved,
    Emptiness(u16),
    Definition,
    Nielsen(Facing),
    Planned(Play),
    Compression,
}

/// The moves from a system to one of its children.
pub(crate) struct Transition {
    pub(crate) moves: Vec<Move>,
    pub(crate) to: NodeId,
}

/// A graph under construction. The nodes from `edges.len()` on are unexplored.
pub(crate) struct Search {
    pub(crate) strategy: Strategy,
    pub(crate) domains: Domains,
    /// The moves from the problem to node 0. Once the search has started, no node means no
    /// solution.
    pub(crate) entry: Option<Vec<Move>>,
    pub(crate) nodes: IndexSet<State, FxBuildHasher>,
    pub(crate) edges: Vec<Vec<Transition>>,
    /// For each node that has edges.
    pub(crate) choices: Vec<Choice>,
    /// Whether it keeps to what the checker has a rule for.
    pub(crate) is_checkable: bool,
    most_occurrences: usize,
    pub(crate) planner: Option<Planner>,
}

impl Search {
    pub(crate) fn new(problem: &Problem, strategy: Strategy) -> Self {
        let most_occurrences =
            problem.equations.iter().map(|equation| equation.variables().count()).sum::<usize>()
                + SLACK;
        let (entry, nodes, edges) = Default::default();
        Self {
            strategy,
            domains: Domains::new(problem.letters),
            entry,
            nodes,
            edges,
            choices: Vec::new(),
            is_checkable: false,
            most_occurrences,
            planner: (strategy == Strategy::Planned).then(Planner::default),
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.entry.is_some() && self.edges.len() == self.nodes.len()
    }

    /// Whether its graph is worth reading. One that waits for a plan has little but its root.
    pub(crate) fn tells_something(&self) -> bool {
        self.is_closed() || self.entry.is_some() && self.planner.is_none()
    }

    /// Explores until the graph closes. After an error it can go on where it stopped.
    pub(crate) fn run(&mut self, problem: &Problem, budget: &Budget) -> Result<(), Exhausted> {
        let mut rewriter = Rewriter {
            is_checkable: self.is_checkable,
            ..Rewriter::new(&mut self.domains, budget, self.strategy == Strategy::Nielsen)
        };
        if self.entry.is_none() {
            let root = rewriter.root(problem)?;
            let entry = self.entry.insert(Vec::new());
            if let Some(Child { mut moves, mut state }) = root {
                // A plan may need one more variable, which is no part of a solution.
                if self.planner.is_some() {
                    moves
                        .push(Move::Step(Step::Substitute(state.domains.len() as u16, Vec::new())));
                    state.domains.push(Domain::Gone);
                }
                *entry = moves;
                self.nodes.insert(state);
            }
        }
        while let Some(state) = self.nodes.get_index(self.edges.len()) {
            let chooser = Chooser {
                state,
                known: &self.nodes,
                strategy: if self.planner.is_some() { Strategy::Hybrid } else { self.strategy },
                most_occurrences: self.most_occurrences,
            };
            let (choice, children) = chooser.children(self.planner.as_mut(), &mut rewriter)?;
            let mut edges = Vec::new();
            for Child { moves, state } in children {
                edges.push(Transition { moves, to: NodeId::new(self.nodes.insert_full(state).0) });
            }
            self.edges.push(edges);
            self.choices.push(choice);
        }
        Ok(())
    }
}

/// Picks the operation for one node.
struct Chooser<'a> {
    state: &'a State,
    known: &'a IndexSet<State, FxBuildHasher>,
    strategy: Strategy,
    most_occurrences: usize,
}

/// The children of an operation, and a guess at the work that the new ones will make.
#[derive(Default)]
struct Offer {
    price: u128,
    children: Vec<Child>,
}

impl Chooser<'_> {
    fn children(
        &self,
        planner: Option<&mut Planner>,
        rewriter: &mut Rewriter,
    ) -> Result<(Choice, Vec<Child>), Exhausted> {
        let state = self.state;
        if state.equations.is_empty() {
            return Ok((Choice::Solved, Vec::new()));
        }
        let undecided = state
            .live_variables()
            .find(|&x| self.strategy != Strategy::Nielsen && state.domain(x) == Domain::Any);
        let forced = match undecided {
            Some(variable) => Some(rewriter.decide_emptiness(state, variable)?),
            None => rewriter.unfold_definition(state)?,
        };
        if let Some(branches) = forced {
            let choice = undecided.map_or(Choice::Definition, Choice::Emptiness);
            return Ok((choice, rewriter.simplify_all(branches)?));
        }
        if let Some(planner) = planner.filter(|_| Planner::is_for(state, rewriter)) {
            let (play, children) = planner.children(state, rewriter)?;
            return Ok((Choice::Planned(play), children));
        }
        let facings = state.facings(rewriter.budget)?;
        if self.strategy != Strategy::Recompression && state.is_quadratic() {
            return self.at_one_end(rewriter, &facings);
        }
        self.cheapest(rewriter, &facings)
    }

    /// Keeping to the first end, unless another only shortens the system, keeps the graph small.
    fn at_one_end(
        &self,
        rewriter: &mut Rewriter,
        facings: &[Facing],
    ) -> Result<(Choice, Vec<Child>), Exhausted> {
        let mut first = None;
        for &facing in facings {
            let branches = rewriter.nielsen(self.state, facing)?;
            let children = rewriter.simplify_all(branches)?;
            if children.iter().all(|child| child.state.size() < self.state.size()) {
                return Ok((Choice::Nielsen(facing), children));
            }
            first.get_or_insert((Choice::Nielsen(facing), children));
        }
        Ok(first.expect("a simplified equation has a variable at each end"))
    }

    fn cheapest(
        &self,
        rewriter: &mut Rewriter,
        facings: &[Facing],
    ) -> Result<(Choice, Vec<Child>), Exhausted> {
        let mut best: Option<(Operation, Offer)> = None;
        for operation in self.operations(facings) {
            let limit = best.as_ref().map(|(_, best)| best.price);
            let trial = |budget: &Budget| {
                let mut rewriter = Rewriter { domains: rewriter.domains, budget, ..*rewriter };
                self.evaluate(&mut rewriter, &operation, limit)
            };
            let allowance = if best.is_some() { TRIAL } else { u64::MAX };
            let Some(Some(offer)) = rewriter.budget.attempt(allowance, trial)? else { continue };
            if best.insert((operation, offer)).1.price == 0 {
                break;
            }
        }
        Ok(match best.expect("every end has an operation that is always allowed") {
            (Operation::Nielsen(facing), offer) => (Choice::Nielsen(facing), offer.children),
            (_, offer) => (Choice::Compression, offer.children),
        })
    }

    /// The operations to choose from, cheap ones first.
    fn operations(&self, facings: &[Facing]) -> Vec<Operation> {
        if self.strategy == Strategy::Nielsen {
            return facings.iter().copied().map(Operation::Nielsen).collect();
        }
        let pairs = self.state.pairs();
        let (widest, covered) = widest_compression(&pairs);
        if covered > 2 * self.state.total_occurrences() {
            return vec![widest];
        }
        let mut operations = Vec::new();
        if self.strategy != Strategy::Recompression || covered == 0 {
            let between_variables = self.strategy == Strategy::Hybrid && !self.state.compressed;
            for &facing in facings {
                if between_variables || facing.other.letter().is_some() {
                    operations.push(Operation::Nielsen(facing));
                }
            }
            for &facing in facings {
                if let Symbol::Variable(other) = facing.other {
                    operations.push(Operation::Guess(facing, other));
                }
            }
        }
        for Pair { first, second, .. } in pairs {
            operations.push(if first == second {
                Operation::Runs(first)
            } else {
                Operation::Pairs([vec![first], vec![second]])
            });
        }
        operations
    }

    /// What an operation offers, unless it is not allowed or costs `limit` or more.
    fn evaluate(
        &self,
        rewriter: &mut Rewriter,
        operation: &Operation,
        limit: Option<u128>,
    ) -> Result<Option<Offer>, Exhausted> {
        let state = self.state;
        let compressed = state.compressed || !matches!(operation, Operation::Nielsen(_));
        let mut offer = Offer::default();
        let sink: Sink = &mut |rewriter, child| {
            let progress = self.receive(rewriter, child, compressed, &mut offer)?;
            let is_too_dear = limit.is_some_and(|limit| offer.price >= limit);
            Ok(if is_too_dear { ControlFlow::Break(()) } else { progress })
        };
        let progress = match operation {
            Operation::Nielsen(facing) => {
                let branches = rewriter.nielsen(state, *facing)?;
                rewriter.deliver_all(branches, sink)?
            }
            Operation::Guess(facing, other) => rewriter.guess(state, *facing, *other, sink)?,
            Operation::Pairs(cut) => rewriter.compress_pairs(state, cut, sink)?,
            Operation::Runs(letter) => rewriter.compress_runs(state, *letter, sink)?,
        };
        Ok(progress.is_continue().then_some(offer))
    }

    /// Adds a child to an offer, or calls the operation off if the child has too many variables.
    fn receive(
        &self,
        rewriter: &mut Rewriter,
        mut child: Child,
        compressed: bool,
        offer: &mut Offer,
    ) -> Progress {
        if compressed && self.strategy == Strategy::Hybrid && !child.state.is_quadratic() {
            let Some(shorter) = rewriter.compress_inner(child)? else {
                return Ok(ControlFlow::Continue(()));
            };
            child = shorter;
        }
        let same_variables =
            child.state.live_variables().count() == self.state.live_variables().count();
        if self.strategy != Strategy::Nielsen && same_variables {
            let occurrences = child.state.total_occurrences();
            if occurrences > self.most_occurrences && occurrences > self.state.total_occurrences() {
                return Ok(ControlFlow::Break(()));
            }
        }
        if compressed {
            rename_letters(&mut child, rewriter.domains.letters());
            child.state.compressed = same_variables
                && (self.strategy == Strategy::Recompression || !child.state.is_quadratic());
        }
        let is_known = self.known.contains(&child.state)
            || offer.children.iter().any(|other| other.state == child.state);
        if !is_known {
            let bits = (child.state.size() + EVEN_PRICE_BITS).saturating_sub(self.state.size());
            offer.price = offer.price.saturating_add(1 << bits.min(HIGHEST_PRICE_BITS));
        }
        offer.children.push(child);
        Ok(ControlFlow::Continue(()))
    }
}

/// The compression that covers the most pairs, and how many.
fn widest_compression(pairs: &[Pair]) -> (Operation, usize) {
    let (cut, covered) = greedy_cut(pairs);
    let runs = pairs.iter().filter(|pair| pair.first == pair.second);
    match runs.max_by_key(|run| run.times) {
        Some(run) if run.times > covered => (Operation::Runs(run.first), run.times),
        _ => (Operation::Pairs(cut), covered),
    }
}

/// Numbers the letters in order of appearance, after ordering the system in a way that ignores
/// their names.
fn rename_letters(Child { moves, state }: &mut Child, real: usize) {
    let blank = |side: &[Symbol]| side.iter().map(|symbol| symbol.variable()).collect::<Vec<_>>();
    let mut equations: Vec<_> =
        std::mem::take(&mut state.equations).into_iter().map(Arc::unwrap_or_clone).collect();
    for equation in &mut equations {
        equation.0.sort_by_cached_key(|side| blank(side));
    }
    equations.sort_by_cached_key(|equation| equation.0.each_ref().map(|side| blank(side)));
    let mut names: Vec<u16> = Vec::new();
    for symbol in equations.iter_mut().flat_map(|equation| &mut equation.0).flatten() {
        if let Symbol::Letter(letter) = symbol {
            let place = names.iter().position(|name| name == letter).unwrap_or_else(|| {
                names.push(*letter);
                names.len() - 1
            });
            *letter = (real + place) as u16;
        }
    }
    state.equations = equations.into_iter().map(Arc::new).collect();
    let renamed: Vec<_> = (real as u16..)
        .zip(names)
        .filter(|(new, old)| new != old)
        .map(|(new, old)| Meaning { letter: new, word: vec![old] })
        .collect();
    if !renamed.is_empty() {
        moves.push(Move::Step(Step::Define(renamed)));
    }
}
