//! Builds a solution graph breadth first, by one of two strategies.
//!
//! *Nielsen* carries the constraints along, and closes on quadratic systems and on equations in one variable.
//! *Hybrid* leaves the constraints for later and closes on every system. With a fixed set of variables it bounds their
//! occurrences `n`; a step adds at most `2n` letters; and once more than `2n` pairs can be compressed, they are. So the
//! systems have `O(n²)` symbols, and up to the names of letters there are finitely many.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use parikh_sets::{Budget, Exhausted};
use rustc_hash::FxBuildHasher;

use crate::compress::{Cut, Progress, Sink, greedy_cut};
use crate::domain::{Domain, Domains};
use crate::nielsen::Facing;
use crate::simplify::Workshop;
use crate::state::{Child, Move, State, Step};
use crate::{Problem, Symbol};

/// How many more occurrences of variables than the root has Nielsen's moves may make in the hybrid.
const SLACK: usize = 8;
/// What it may cost to try a compression that is only one option among others. With less, long runs go uncompressed.
const TRIAL: u64 = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Nielsen,
    Hybrid,
    /// The hybrid without Nielsen's moves between variables, and compressing whenever it can.
    Recompression,
}

enum Operation {
    Nielsen(Facing),
    Guess(Facing, u16),
    Pairs(Cut),
    Runs(u16),
}

/// A graph under construction. The nodes from `edges.len()` on are unexplored.
pub(crate) struct Search {
    pub(crate) strategy: Strategy,
    pub(crate) domains: Domains,
    /// The moves from the problem to node 0. Once the search has started, no node means no solution.
    pub(crate) entry: Option<Vec<Move>>,
    pub(crate) nodes: IndexSet<State, FxBuildHasher>,
    pub(crate) edges: Vec<Vec<(Vec<Move>, usize)>>,
    most_occurrences: usize,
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
            most_occurrences,
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.entry.is_some() && self.edges.len() == self.nodes.len()
    }

    /// Explores until the graph closes. After an error it can go on where it stopped.
    pub(crate) fn run(&mut self, problem: &Problem, budget: &Budget) -> Result<(), Exhausted> {
        let mut workshop = Workshop {
            domains: &mut self.domains,
            budget,
            regular: self.strategy == Strategy::Nielsen,
        };
        if self.entry.is_none() {
            let (moves, state) = workshop.root(problem)?.unzip();
            self.entry = Some(moves.unwrap_or_default());
            self.nodes.extend(state);
        }
        while let Some(state) = self.nodes.get_index(self.edges.len()) {
            let chooser = Chooser {
                state,
                known: &self.nodes,
                strategy: self.strategy,
                most_occurrences: self.most_occurrences,
            };
            let children = chooser.children(&mut workshop)?;
            self.edges.push(
                children
                    .into_iter()
                    .map(|(moves, child)| (moves, self.nodes.insert_full(child).0))
                    .collect(),
            );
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

impl Chooser<'_> {
    fn children(&self, workshop: &mut Workshop) -> Result<Vec<Child>, Exhausted> {
        let state = self.state;
        if state.equations.is_empty() {
            return Ok(Vec::new());
        }
        let undecided = state
            .live_variables()
            .find(|&x| self.strategy != Strategy::Nielsen && state.domain(x) == Domain::Any);
        let forced = match undecided {
            Some(variable) => Some(workshop.decide_emptiness(state, variable)?),
            None => workshop.unfold_definition(state)?,
        };
        if let Some(branches) = forced {
            return workshop.simplify_all(branches);
        }
        let facings = state.facings();
        if self.strategy != Strategy::Recompression && state.is_quadratic() {
            // Keeping to one end, unless another leaves no choice, keeps the graph small.
            let mut options = Vec::new();
            for facing in facings {
                let branches = workshop.nielsen(state, facing)?;
                options.push(workshop.simplify_all(branches)?);
                if options.last().is_some_and(|children| {
                    children.iter().all(|child| child.1.size() < state.size())
                }) {
                    return Ok(options.pop().unwrap_or_default());
                }
            }
            return Ok(options.into_iter().next().unwrap_or_default());
        }
        let mut best: Option<(u128, Vec<Child>)> = None;
        for operation in self.operations(&facings) {
            let limit = best.as_ref().map(|best| best.0);
            let trial = |budget: &Budget| {
                self.evaluate(
                    &mut Workshop { domains: workshop.domains, budget, ..*workshop },
                    &operation,
                    limit,
                )
            };
            let allowance = if best.is_some() { TRIAL } else { u64::MAX };
            best = workshop.budget.attempt(allowance, trial)?.flatten().or(best);
            if best.as_ref().is_some_and(|best| best.0 == 0) {
                break;
            }
        }
        Ok(best.map(|best| best.1).expect("every end has an operation that is always allowed"))
    }

    /// The operations to choose from, cheap ones first.
    fn operations(&self, facings: &[Facing]) -> Vec<Operation> {
        let (state, nielsen) =
            (self.state, facings.iter().map(|&facing| Operation::Nielsen(facing)));
        if self.strategy == Strategy::Nielsen {
            return nielsen.collect();
        }
        let pairs = state.pairs();
        let (cut, covered) = greedy_cut(&pairs);
        let runs = pairs.iter().filter(|([a, b], _)| a == b);
        let compressions = runs
            .clone()
            .map(|([a, _], count)| (Operation::Runs(*a), *count))
            .chain([(Operation::Pairs(cut), covered)]);
        let (widest, covered) = compressions.max_by_key(|found| found.1).expect("there is a cut");
        if covered > 2 * state.occurrences().iter().sum::<usize>() {
            return vec![widest];
        }
        let between_variables = self.strategy == Strategy::Hybrid && !state.compressed;
        let allowed = |operation: &Operation| {
            between_variables
                || matches!(operation, Operation::Nielsen(facing) if facing.other.letter().is_some())
        };
        let guesses = facings
            .iter()
            .filter_map(|&facing| Some(Operation::Guess(facing, facing.other.variable()?)));
        let at_ends = nielsen.filter(allowed).chain(guesses);
        let single = pairs.iter().map(|&([a, b], _)| {
            if a == b { Operation::Runs(a) } else { Operation::Pairs([vec![a], vec![b]]) }
        });
        match self.strategy {
            Strategy::Recompression if covered > 0 => single.collect(),
            _ => at_ends.chain(single).collect(),
        }
    }

    /// The children of an operation and their price, unless it is not allowed or costs `limit` or more.
    fn evaluate(
        &self,
        workshop: &mut Workshop,
        operation: &Operation,
        limit: Option<u128>,
    ) -> Result<Option<(u128, Vec<Child>)>, Exhausted> {
        let (state, real) = (self.state, workshop.domains.letters());
        let occurrences = |state: &State| state.occurrences().iter().sum::<usize>();
        let (variables, most) =
            (state.live_variables().count(), occurrences(state).max(self.most_occurrences));
        let compressed = state.compressed || !matches!(operation, Operation::Nielsen(_));
        let (mut price, mut children) = (0u128, Vec::<Child>::new());
        let sink: Sink = &mut |workshop, mut child| {
            if compressed && self.strategy == Strategy::Hybrid && !child.1.is_quadratic() {
                let Some(shorter) = workshop.compress_inner(child)? else {
                    return Ok(ControlFlow::Continue(()));
                };
                child = shorter;
            }
            let same_variables = child.1.live_variables().count() == variables;
            if self.strategy != Strategy::Nielsen && same_variables && occurrences(&child.1) > most
            {
                return Ok(ControlFlow::Break(()));
            }
            if compressed {
                rename_letters(&mut child, real);
                child.1.compressed = same_variables
                    && (self.strategy == Strategy::Recompression || !child.1.is_quadratic());
            }
            if !self.known.contains(&child.1) && !children.iter().any(|other| other.1 == child.1) {
                let shift = (child.1.size() + 48).saturating_sub(state.size()).min(110);
                price = price.saturating_add(1 << shift);
            }
            children.push(child);
            Ok(if limit.is_some_and(|limit| price >= limit) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        let progress: Progress = match operation {
            Operation::Nielsen(facing) => {
                let branches = workshop.nielsen(state, *facing)?;
                workshop.deliver_all(branches, sink)
            }
            Operation::Guess(facing, other) => workshop.guess(state, *facing, *other, sink),
            Operation::Pairs(cut) => workshop.compress_pairs(state, cut, sink),
            Operation::Runs(letter) => workshop.compress_runs(state, *letter, sink),
        };
        Ok(progress?.is_continue().then_some((price, children)))
    }
}

/// Numbers the letters in order of appearance, after ordering the system in a way that ignores their names.
fn rename_letters((moves, state): &mut Child, real: usize) {
    let blank = |side: &[Symbol]| side.iter().map(|symbol| symbol.variable()).collect::<Vec<_>>();
    let mut equations: Vec<_> =
        std::mem::take(&mut state.equations).into_iter().map(Arc::unwrap_or_clone).collect();
    equations.iter_mut().for_each(|equation| equation.0.sort_by_cached_key(|side| blank(side)));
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
        .map(|(new, old)| (new, vec![old]))
        .collect();
    moves.extend((!renamed.is_empty()).then_some(Move::Step(Step::Define(renamed))));
}
