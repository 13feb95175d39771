//! The solution graph with single steps on its edges, and only the parts that can lead to a
//! solution.

pub(crate) mod covering;
pub(crate) mod dot;
pub(crate) mod periodic;
#[cfg(test)]
pub(crate) mod planted;
pub(crate) mod search;

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted, Word, WordId, Words, id};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::graph::search::{NodeId, Search, Strategy};
use crate::system::domain::{Domain, Domains};
use crate::system::state::{Meaning, Move, State, Step};
use crate::{Problem, Symbol};

id! {
    /// A system, or a place between two steps.
    Vertex
}

id! {
    /// The position of a step among those of a graph.
    StepId
}

/// Paths start here.
pub(crate) const ROOT: Vertex = Vertex(0);
/// Every path that ends here is a solution of the equations.
pub(crate) const SOLVED: Vertex = Vertex(1);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: Vertex,
    pub(crate) step: Option<StepId>,
    pub(crate) to: Vertex,
}

/// A vertex that stands for a system.
#[derive(Clone, Debug)]
pub(crate) struct SystemVertex {
    pub(crate) vertex: Vertex,
    pub(crate) state: State,
    pub(crate) is_unexplored: bool,
}

/// The solutions of a problem as paths, or some of them while the graph is open.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) problem: Arc<Problem>,
    /// How many variables its systems have. A plan adds one to those of the problem.
    pub(crate) variables: usize,
    pub(crate) steps: IndexSet<Step, FxBuildHasher>,
    /// The edges that leave each vertex.
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) systems: Vec<SystemVertex>,
    /// Whether the paths ignore constraints that the problem has.
    pub(crate) relaxed: bool,
    closed: bool,
}

impl Graph {
    /// The part of a search that leads to the solved system, or also to unexplored ones if
    /// `frontier` is set.
    pub(crate) fn new(
        problem: &Arc<Problem>,
        search: &Search,
        frontier: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        budget.spend(4 * search.nodes.len())?;
        let has_constraints = problem.constraints.iter().any(Option::is_some);
        let graph = Self {
            problem: problem.clone(),
            variables: problem.variables() + usize::from(search.planner.is_some()),
            steps: IndexSet::default(),
            edges: vec![Vec::new(); 2],
            systems: Vec::new(),
            relaxed: has_constraints && search.strategy != Strategy::Nielsen,
            closed: search.is_closed(),
        };
        let mut builder =
            Builder { graph, domains: &search.domains, budget, before: FxHashMap::default() };
        let vertices = builder.add_systems(search, frontier);
        if let (Some(moves), Some(&Some(first))) = (&search.entry, vertices.first()) {
            builder.connect(ROOT, moves, first)?;
        }
        for (&from, transitions) in vertices.iter().zip(&search.edges) {
            for transition in transitions {
                if let (Some(from), Some(to)) = (from, vertices[transition.to]) {
                    builder.connect(from, &transition.moves, to)?;
                }
            }
        }
        Ok(builder.graph)
    }

    pub(crate) fn step(&self, step: StepId) -> &Step {
        &self.steps[step.index()]
    }

    /// The edges into each vertex.
    pub(crate) fn incoming(&self) -> Vec<Vec<Edge>> {
        let mut incoming = vec![Vec::new(); self.edges.len()];
        for &edge in self.edges.iter().flatten() {
            incoming[edge.to].push(edge);
        }
        incoming
    }

    /// Whether every solution is a path.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The number of letters, real ones and made ones.
    pub(crate) fn width(&self) -> usize {
        let mut width = self.problem.letters;
        for step in &self.steps {
            let Step::Define(meanings) = step else { continue };
            for meaning in meanings {
                width = width.max(usize::from(meaning.letter) + 1);
            }
        }
        width
    }
}

/// A symbol of an image, once the meaning of the letters is known.
enum Factor {
    Word(WordId),
    Variable(u16),
}

/// The values of the variables along a path from the root to the solved system.
pub(crate) fn follow<'a>(problem: &Problem, path: impl Iterator<Item = &'a Step>) -> Vec<Word> {
    let mut words = Words::default();
    let empty = words.concat(&[]);
    let mut letters: FxHashMap<u16, WordId> =
        (0..problem.letters).map(|a: Letter| (a as u16, words.letter(a))).collect();
    // Letters get their meaning on the way down, and variables on the way back.
    let mut substitutions = Vec::new();
    for step in path {
        match step {
            Step::Define(meanings) => {
                let mut new = Vec::new();
                for Meaning { letter, word } in meanings {
                    let parts: Vec<WordId> = word.iter().map(|old| letters[old]).collect();
                    new.push((*letter, words.concat(&parts)));
                }
                letters.extend(new);
            }
            Step::Substitute(variable, image) => {
                let factor = |&symbol: &Symbol| match symbol {
                    Symbol::Letter(letter) => Factor::Word(letters[&letter]),
                    Symbol::Variable(variable) => Factor::Variable(variable),
                };
                substitutions.push((*variable, image.iter().map(factor).collect::<Vec<_>>()));
            }
        }
    }
    // A plan has one more variable.
    let mut values = vec![empty; problem.variables() + 1];
    for (variable, image) in substitutions.into_iter().rev() {
        let value = |factor| match factor {
            Factor::Word(word) => word,
            Factor::Variable(variable) => values[usize::from(variable)],
        };
        let parts: Vec<WordId> = image.into_iter().map(value).collect();
        values[usize::from(variable)] = words.concat(&parts);
    }
    words.words(&values[..problem.variables()])
}

struct Builder<'a> {
    graph: Graph,
    domains: &'a Domains,
    budget: &'a Budget,
    /// The vertex from which a move leads to a vertex. Sharing them merges the tails of edges.
    before: FxHashMap<(Move, Vertex), Vertex>,
}

impl Builder<'_> {
    fn vertex(&mut self) -> Vertex {
        self.graph.edges.push(Vec::new());
        Vertex::new(self.graph.edges.len() - 1)
    }

    fn edge(&mut self, from: Vertex, step: Option<Step>, to: Vertex) {
        let step = step.map(|step| StepId::new(self.graph.steps.insert_full(step).0));
        self.graph.edges[from].push(Edge { from, step, to });
    }

    /// A vertex for each node that leads to the solved system, or else to the `frontier`.
    fn add_systems(&mut self, search: &Search, frontier: bool) -> Vec<Option<Vertex>> {
        let mut parents = vec![Vec::new(); search.nodes.len()];
        for (from, transitions) in NodeId::enumerate(&search.edges) {
            for transition in transitions {
                parents[transition.to].push(from);
            }
        }
        let mut pending = Vec::new();
        for (node, state) in NodeId::enumerate(&search.nodes) {
            if state.equations.is_empty() || frontier && node.index() >= search.edges.len() {
                pending.push(node);
            }
        }
        let mut vertices = vec![None; search.nodes.len()];
        while let Some(node) = pending.pop() {
            if vertices[node].is_some() {
                continue;
            }
            let state = search.nodes[node.index()].clone();
            let is_solved = state.equations.is_empty();
            let vertex = if is_solved { SOLVED } else { self.vertex() };
            let is_unexplored = !is_solved && node.index() >= search.edges.len();
            self.graph.systems.push(SystemVertex { vertex, state, is_unexplored });
            vertices[node] = Some(vertex);
            pending.extend(&parents[node]);
        }
        vertices
    }

    fn connect(&mut self, from: Vertex, moves: &[Move], to: Vertex) -> Result<(), Exhausted> {
        let (first, rest) = match moves {
            [Move::Step(step), rest @ ..] => (Some(step.clone()), rest),
            _ => (None, moves),
        };
        let mut next = to;
        for action in rest.iter().rev() {
            next = self.entry(action, next)?;
        }
        self.edge(from, first, next);
        self.budget.spend(30)
    }

    /// The vertex from which `action` leads to `to`.
    fn entry(&mut self, action: &Move, to: Vertex) -> Result<Vertex, Exhausted> {
        self.budget.spend(30)?;
        let key = (action.clone(), to);
        if let Some(&known) = self.before.get(&key) {
            return Ok(known);
        }
        let from = self.vertex();
        match action {
            Move::Step(step) => self.edge(from, Some(step.clone()), to),
            Move::Free(variable, domain) => self.any_value(from, *variable, *domain, to)?,
            Move::Fresh(letter) => self.any_meaning(from, *letter, to),
            Move::Pump(loops) => {
                for steps in loops {
                    let moves: Vec<Move> = steps.iter().cloned().map(Move::Step).collect();
                    self.connect(from, &moves, from)?;
                }
                self.edge(from, None, to);
            }
        }
        self.before.insert(key, from);
        Ok(from)
    }

    /// A copy of the automaton of `domain`, whose edges write the variable letter by letter.
    fn any_value(
        &mut self,
        from: Vertex,
        variable: u16,
        domain: Domain,
        to: Vertex,
    ) -> Result<(), Exhausted> {
        let dfa = self.domains.dfa(domain, self.budget)?;
        self.budget.spend(10 * dfa.states() * dfa.letters())?;
        let mut vertices = vec![from];
        vertices.resize_with(dfa.states(), || self.vertex());
        for (source, letter, target) in dfa.live_transitions() {
            let image = vec![Symbol::Letter(letter as u16), Symbol::Variable(variable)];
            self.edge(vertices[source], Some(Step::Substitute(variable, image)), vertices[target]);
        }
        for state in (0..dfa.states()).filter(|&state| dfa.is_accepting(state)) {
            self.edge(vertices[state], Some(Step::Substitute(variable, Vec::new())), to);
        }
        Ok(())
    }

    /// Edges that define `letter` as a real letter, and then add any number of others.
    fn any_meaning(&mut self, from: Vertex, letter: u16, to: Vertex) {
        let define = |word| Some(Step::Define(vec![Meaning { letter, word }]));
        let growing = self.vertex();
        for real in 0..self.domains.letters() as u16 {
            self.edge(from, define(vec![real]), growing);
            self.edge(growing, define(vec![letter, real]), growing);
        }
        self.edge(growing, None, to);
    }
}
