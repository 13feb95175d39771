//! A best-first search for single solutions. It always goes on from the shortest system, so it
//! finds one long before a graph could close. Length constraints follow the substitutions and
//! prune.
//!
//! Its operations cover all solutions, so if it runs out of systems, there is no further solution.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use parikh_core::efforts::best_first::{BRANCHES, ENDS, PRUNING_BRANCHES, SYMBOL_WEIGHT};
use parikh_core::{Budget, Exhausted, Int, Vector, Word, id};
use parikh_sets::{Feasibility, Polyhedron};
use rustc_hash::FxBuildHasher;

use crate::find::counts::Counts;
use crate::graph::follow;
use crate::moves::simplify::Rewriter;
use crate::system::domain::{Domain, Domains};
use crate::system::lengths::{Affine, Lengths, Progression};
use crate::system::state::{Child, Move, State, Step};
use crate::{Arithmetic, Problem, Solution, Symbol};

id! {
    /// A system, numbered in the order in which the search has found it.
    NodeId
}

id! {
    /// The position of an [`Arrival`] among all.
    ArrivalId
}

/// A solution, and the values of the unknowns that are not lengths.
pub(crate) struct Model {
    pub(crate) solution: Solution,
    pub(crate) extra: Vec<Int>,
}

/// A variable that has left the equations but not the arithmetic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Free {
    variable: u16,
    domain: Domain,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    state: State,
    arithmetic: Arithmetic,
    free: Vec<Free>,
}

/// A node with the moves that lead to it.
struct Successor {
    moves: Vec<Move>,
    node: Node,
}

/// The end of a path from the root.
struct Arrival {
    before: Option<ArrivalId>,
    /// The moves since then.
    moves: Vec<Move>,
    node: NodeId,
    depth: usize,
}

pub(crate) struct BestFirst<'a> {
    problem: &'a Problem,
    arithmetic: &'a Arithmetic,
    /// If the extra unknowns are the letter counts.
    pub(crate) counts: Option<Counts>,
    domains: Domains,
    nodes: IndexSet<Node, FxBuildHasher>,
    arrivals: Vec<Arrival>,
    /// The lightest first; among equals, the latest.
    pending: BinaryHeap<(Reverse<usize>, ArrivalId)>,
    started: bool,
    /// Whether some lengths were neither found nor ruled out, so that running out proves nothing.
    pub(crate) has_gaps: bool,
}

impl<'a> BestFirst<'a> {
    pub(crate) fn new(problem: &'a Problem, arithmetic: &'a Arithmetic) -> Self {
        Self {
            problem,
            arithmetic,
            counts: None,
            domains: Domains::new(problem.letters),
            nodes: IndexSet::default(),
            arrivals: Vec::new(),
            pending: BinaryHeap::new(),
            started: false,
            has_gaps: false,
        }
    }

    /// Another solution. After an error it can go on where it stopped.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Model>, Exhausted> {
        if !self.started {
            self.start(budget)?;
        }
        while let Some(&(_, arrival)) = self.pending.peek() {
            let node = self.nodes[self.arrivals[arrival].node.index()].clone();
            if node.state.equations.is_empty() {
                let model = self.finish(arrival, &node, budget)?;
                self.pending.pop();
                if model.is_some() {
                    return Ok(model);
                }
                continue;
            }
            let mut successors = Vec::new();
            for child in self.children(&node.state, budget)? {
                successors.extend(self.descend(&node.arithmetic, &node.free, child, budget)?);
            }
            self.pending.pop();
            for successor in successors {
                self.arrive(Some(arrival), successor);
            }
        }
        Ok(None)
    }

    fn rewriter<'b>(&'b mut self, budget: &'b Budget) -> Rewriter<'b> {
        Rewriter::new(&mut self.domains, budget, true)
    }

    fn start(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let problem = self.problem;
        if let Some(root) = self.rewriter(budget).root(problem)?
            && let Some(root) = self.descend(self.arithmetic, &[], root, budget)?
        {
            self.arrive(None, root);
        }
        self.started = true;
        Ok(())
    }

    fn arrive(&mut self, before: Option<ArrivalId>, Successor { moves, node }: Successor) {
        let depth = before.map_or(0, |before| self.arrivals[before].depth + 1);
        let is_solved = node.state.equations.is_empty();
        let weight = if is_solved { 0 } else { SYMBOL_WEIGHT * node.state.size() + depth };
        let (number, is_new) = self.nodes.insert_full(node);
        if is_new || is_solved {
            self.pending.push((Reverse(weight), ArrivalId::new(self.arrivals.len())));
            self.arrivals.push(Arrival { before, moves, node: NodeId::new(number), depth });
        }
    }

    /// The children at the end that leaves the fewest that are not shorter, and then the fewest.
    fn children(&mut self, state: &State, budget: &Budget) -> Result<Vec<Child>, Exhausted> {
        let mut rewriter = self.rewriter(budget);
        if let Some(branches) = rewriter.unfold_definition(state)? {
            return rewriter.simplify_all(branches);
        }
        let not_shorter = |children: &[Child]| {
            children.iter().filter(|child| child.state.size() >= state.size()).count()
        };
        let mut options = Vec::new();
        for facing in state.facings(budget)?.into_iter().take(ENDS) {
            let branches = rewriter.nielsen(state, facing)?;
            let children = rewriter.simplify_all(branches)?;
            if not_shorter(&children) == 0 {
                return Ok(children);
            }
            options.push(children);
        }
        let best =
            options.into_iter().min_by_key(|children| (not_shorter(children), children.len()));
        Ok(best.unwrap_or_default())
    }

    /// Carries the arithmetic along the moves, unless it then has no solution.
    fn descend(
        &self,
        arithmetic: &Arithmetic,
        free: &[Free],
        Child { moves, state }: Child,
        budget: &Budget,
    ) -> Result<Option<Successor>, Exhausted> {
        let mut node = Node { state, arithmetic: arithmetic.clone(), free: free.to_vec() };
        for action in &moves {
            match *action {
                Move::Step(Step::Substitute(variable, ref image)) => {
                    if let Some(counts) = self.counts {
                        counts.substitute(&mut node.arithmetic, variable, image);
                    }
                    node.arithmetic.substitute(variable, image)
                }
                Move::Free(variable, domain) => node.free.push(Free { variable, domain }),
                _ => {}
            }
        }
        node.free.retain(|&Free { variable, .. }| {
            node.arithmetic.mentions(variable)
                || self
                    .counts
                    .is_some_and(|counts| counts.are_mentioned(&node.arithmetic, variable))
        });
        if !node.arithmetic.bounds.is_empty() && self.lengths_clash(&node, budget)? {
            return Ok(None);
        }
        Ok(Some(Successor { moves, node }))
    }

    /// Whether no lengths fit the arithmetic, the equations and the domains at once.
    fn lengths_clash(&self, node: &Node, budget: &Budget) -> Result<bool, Exhausted> {
        let State { equations, domains, .. } = &node.state;
        let rows = node.arithmetic.bounds.len() + equations.len() + domains.len();
        budget.spend(50 * (rows + self.counts.map_or(0, |_| self.problem.dimension())))?;
        let mut lengths = self.polyhedron(node, 0);
        for equation in equations {
            let balance = equation.balance();
            lengths.equal(&balance.surplus, &balance.letters.total());
        }
        let mut bound = |variable: u16, domain: Domain| {
            let own = Vector::unit(variable.into());
            lengths.at_least(&own, &self.domains.shortest(domain).into());
            if let Some(longest) = self.domains.longest(domain) {
                lengths.at_most(&own, &longest.into());
            }
        };
        for variable in node.state.live_variables() {
            bound(variable, node.state.domain(variable));
        }
        for free in &node.free {
            bound(free.variable, free.domain);
        }
        Ok(lengths.integer_point(PRUNING_BRANCHES, budget)? == Feasibility::Empty)
    }

    /// The lengths of the variables, and the extra unknowns.
    fn unknowns(&self) -> usize {
        self.problem.variables() + self.arithmetic.extra
    }

    fn polyhedron(&self, node: &Node, more_unknowns: usize) -> Polyhedron {
        let mut polyhedron = Polyhedron::new(self.unknowns() + more_unknowns);
        node.arithmetic.impose(&mut polyhedron, Affine::unknown);
        if let Some(counts) = self.counts {
            counts.impose(&node.state, &mut polyhedron);
            let live = node.state.live_variables();
            let live = live.map(|variable| Free { variable, domain: node.state.domain(variable) });
            for Free { variable, domain } in live.chain(node.free.iter().copied()) {
                let allows = |letter| self.domains.allows(domain, letter, None);
                counts.forbid(variable, allows, &mut polyhedron);
            }
        }
        polyhedron
    }

    /// Likewise, where counts are carried, with a run for each free variable's automaton.
    fn with_runs(
        &self,
        node: &Node,
        mut more: usize,
        budget: &Budget,
    ) -> Result<Polyhedron, Exhausted> {
        let Some(counts) = self.counts else { return Ok(self.polyhedron(node, more)) };
        let mut runs = Vec::new();
        for free in node.free.iter().filter(|free| matches!(free.domain, Domain::Regular(_))) {
            let (dfa, first) = (self.domains.dfa(free.domain, budget)?, self.unknowns() + more);
            budget.spend(50 * dfa.states() * dfa.letters())?;
            more += Counts::unknowns_to_follow(&dfa);
            runs.push((free.variable, dfa, first));
        }
        let mut polyhedron = self.polyhedron(node, more);
        for (variable, dfa, first) in runs {
            counts.follow(variable, &dfa, first, &mut polyhedron);
        }
        Ok(polyhedron)
    }

    fn lengths(&self, domain: Domain, budget: &Budget) -> Result<Lengths, Exhausted> {
        Lengths::of(self.domains.dfa(domain, budget)?, budget)
    }

    /// Chooses lengths and words for the free variables of a solved system.
    fn finish(
        &mut self,
        arrival: ArrivalId,
        node: &Node,
        budget: &Budget,
    ) -> Result<Option<Model>, Exhausted> {
        let Some(point) = self.choose_lengths(node, budget)? else { return Ok(None) };
        let values = self
            .steps(arrival, node, &point, budget)?
            .map(|steps| follow(self.problem, steps.iter()));
        let Some(spelled) = values.as_ref().and_then(|values| self.problem.spelled(values)) else {
            // The solution is too long to be checked.
            self.has_gaps = true;
            return Ok(None);
        };
        budget.spend(spelled.iter().map(|value| 8 * value.len()).sum())?;
        let solution =
            self.problem.solution(&spelled).expect("every path of the search is a solution");
        let extra = (self.problem.variables()..self.unknowns()).map(|unknown| point.get(unknown));
        Ok(Some(Model { solution, extra: extra.collect() }))
    }

    /// Values of the unknowns in which each free variable has a length of its domain. The variables
    /// pick a progression one by one, and each gets one more unknown for its place in that.
    fn choose_lengths(
        &mut self,
        node: &Node,
        budget: &Budget,
    ) -> Result<Option<Vector>, Exhausted> {
        let mut choices = Vec::new();
        for free in &node.free {
            choices.push(self.lengths(free.domain, budget)?.progressions());
        }
        let mut pending = vec![(self.with_runs(node, choices.len(), budget)?, 0)];
        while let Some((polyhedron, done)) = pending.pop() {
            let Some(progressions) = choices.get(done) else {
                match polyhedron.integer_point(BRANCHES, budget)? {
                    Feasibility::Point(point) => return Ok(Some(point)),
                    Feasibility::Undecided => self.has_gaps = true,
                    Feasibility::Empty => {}
                }
                continue;
            };
            if polyhedron.integer_point(0, budget)? == Feasibility::Empty {
                continue;
            }
            let length = Vector::unit(node.free[done].variable.into());
            let place = Vector::unit(self.unknowns() + done);
            for &Progression { first, step } in progressions.iter().rev() {
                let mut chosen = polyhedron.clone();
                chosen.equal(&length.plus_times(&-Int::from(step), &place), &first.into());
                pending.push((chosen, done + 1));
            }
        }
        Ok(None)
    }

    /// The steps from the root, with a word for each free variable. `None` if one is too long.
    fn steps(
        &self,
        arrival: ArrivalId,
        node: &Node,
        lengths: &Vector,
        budget: &Budget,
    ) -> Result<Option<Vec<Step>>, Exhausted> {
        let path: Vec<ArrivalId> =
            std::iter::successors(Some(arrival), |&at| self.arrivals[at].before).collect();
        let mut steps = Vec::new();
        for action in path.iter().rev().flat_map(|&at| &self.arrivals[at].moves) {
            budget.spend(20)?;
            match *action {
                Move::Step(ref step) => steps.push(step.clone()),
                Move::Free(variable, domain) => {
                    let is_chosen = node.free.iter().any(|free| free.variable == variable);
                    let length = if is_chosen {
                        lengths.get(variable.into()).to_usize().unwrap_or(usize::MAX)
                    } else {
                        self.domains.shortest(domain)
                    };
                    if length > Word::LONGEST {
                        return Ok(None);
                    }
                    budget.spend(4 * length)?;
                    let counted = self.counts.filter(|_| is_chosen);
                    let word = match counted.map(|counts| counts.word(variable, lengths)) {
                        Some(word) if self.domains.accepts(domain, word.iter().copied()) => word,
                        _ => self.lengths(domain, budget)?.word(length),
                    };
                    let image = word.into_iter().map(|letter| Symbol::Letter(letter as u16));
                    steps.push(Step::Substitute(variable, image.collect()));
                }
                Move::Fresh(_) | Move::Pump(_) => unreachable!("this search does not compress"),
            }
        }
        Ok(Some(steps))
    }
}
