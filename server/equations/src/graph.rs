//! The solution graph with single steps on its edges, and only the parts that can lead to a solution.

use std::sync::Arc;

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_grammar::{Word, WordId, Words};
use parikh_sets::{Budget, Exhausted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::domain::Domains;
use crate::search::{Search, Strategy};
use crate::state::{Move, State, Step};
use crate::{Problem, Symbol};

/// Paths start here.
pub(crate) const ROOT: usize = 0;
/// Every path that ends here is a solution of the equations.
pub(crate) const SOLVED: usize = 1;

/// The solutions of a problem as paths, or some of them while the graph is open.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) problem: Arc<Problem>,
    pub(crate) steps: IndexSet<Step, FxBuildHasher>,
    /// For each vertex: the number of a step, if the edge has one, and the target.
    pub(crate) edges: Vec<Vec<(Option<usize>, usize)>>,
    /// The vertices that stand for a system, and whether that is unexplored.
    pub(crate) systems: Vec<(usize, State, bool)>,
    /// Whether the paths ignore constraints that the problem has.
    pub(crate) relaxed: bool,
    closed: bool,
}

impl Graph {
    /// The part of a search that leads to the solved system, or also to unexplored ones if `frontier` is set.
    pub(crate) fn new(
        problem: &Arc<Problem>,
        search: &Search,
        frontier: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let count = search.nodes.len();
        let mut sources = vec![Vec::new(); count];
        search
            .edges
            .iter()
            .enumerate()
            .for_each(|(from, edges)| edges.iter().for_each(|edge| sources[edge.1].push(from)));
        let is_end = |&node: &usize| {
            search.nodes[node].equations.is_empty() || frontier && node >= search.edges.len()
        };
        let (mut pending, mut vertices): (Vec<usize>, _) =
            ((0..count).filter(is_end).collect(), vec![None; count]);
        budget.spend(4 * count)?;
        let relaxed =
            search.strategy != Strategy::Nielsen && problem.constraints.iter().any(Option::is_some);
        let (steps, systems) = Default::default();
        let graph = Self {
            problem: problem.clone(),
            steps,
            edges: vec![Vec::new(); 2],
            systems,
            relaxed,
            closed: search.is_closed(),
        };
        let mut builder =
            Builder { graph, domains: &search.domains, budget, before: FxHashMap::default() };
        while let Some(node) = pending.pop() {
            if vertices[node].is_none() {
                let solved = search.nodes[node].equations.is_empty();
                let vertex = if solved { SOLVED } else { builder.vertex() };
                builder.graph.systems.push((
                    vertex,
                    search.nodes[node].clone(),
                    !solved && node >= search.edges.len(),
                ));
                vertices[node] = Some(vertex);
                pending.extend(&sources[node]);
            }
        }
        if let (Some(moves), Some(&Some(first))) = (&search.entry, vertices.first()) {
            builder.connect(ROOT, moves, first)?;
        }
        for (from, edges) in vertices.iter().zip(&search.edges) {
            for (moves, to) in edges {
                from.zip(vertices[*to])
                    .map_or(Ok(()), |(from, to)| builder.connect(from, moves, to))?;
            }
        }
        Ok(builder.graph)
    }

    /// Whether every solution is a path.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The number of letters, real ones and made ones.
    pub(crate) fn width(&self) -> usize {
        let defined = self
            .steps
            .iter()
            .flat_map(|step| if let Step::Define(meanings) = step { &meanings[..] } else { &[] });
        defined.map(|meaning| usize::from(meaning.0) + 1).fold(self.problem.letters, usize::max)
    }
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
                let word = |(letter, old): &(u16, Vec<u16>)| {
                    (*letter, words.concat(&old.iter().map(|a| letters[a]).collect::<Vec<_>>()))
                };
                let new: Vec<_> = meanings.iter().map(word).collect();
                letters.extend(new);
            }
            Step::Substitute(variable, image) => {
                substitutions.push((
                    variable,
                    image
                        .iter()
                        .map(|s| (s.variable(), s.letter().map_or(empty, |a| letters[&a])))
                        .collect::<Vec<_>>(),
                ));
            }
        }
    }
    let mut values = vec![empty; problem.variables()];
    for (variable, image) in substitutions.into_iter().rev() {
        let parts: Vec<WordId> = image
            .into_iter()
            .map(|(variable, word)| variable.map_or(word, |x| values[usize::from(x)]))
            .collect();
        values[usize::from(*variable)] = words.concat(&parts);
    }
    words.words(&values)
}

struct Builder<'a> {
    graph: Graph,
    domains: &'a Domains,
    budget: &'a Budget,
    /// The vertex from which a move leads to a vertex. Sharing them merges the tails of edges.
    before: FxHashMap<(Move, usize), usize>,
}

impl Builder<'_> {
    fn vertex(&mut self) -> usize {
        self.graph.edges.push(Vec::new());
        self.graph.edges.len() - 1
    }

    fn edge(&mut self, from: usize, step: Option<Step>, to: usize) {
        let step = step.map(|step| self.graph.steps.insert_full(step).0);
        self.graph.edges[from].push((step, to));
    }

    fn connect(&mut self, from: usize, moves: &[Move], to: usize) -> Result<(), Exhausted> {
        let (first, rest) = match moves {
            [Move::Step(step), rest @ ..] => (Some(step.clone()), rest),
            _ => (None, moves),
        };
        let next = rest.iter().rev().try_fold(to, |to, earlier| self.entry(earlier, to))?;
        self.edge(from, first, next);
        self.budget.spend(30)
    }

    fn entry(&mut self, action: &Move, to: usize) -> Result<usize, Exhausted> {
        self.budget.spend(30)?;
        let key = (action.clone(), to);
        if let Some(&known) = self.before.get(&key) {
            return Ok(known);
        }
        let from = self.vertex();
        match action {
            Move::Step(step) => self.edge(from, Some(step.clone()), to),
            Move::Free(variable, domain) => {
                let dfa = self.domains.dfa(*domain, self.budget)?;
                self.budget.spend(10 * dfa.states() * dfa.letters())?;
                (1..dfa.states()).for_each(|_| _ = self.vertex());
                for (source, letter, target) in dfa.live_transitions() {
                    let image = vec![Symbol::Letter(letter as u16), Symbol::Variable(*variable)];
                    self.edge(
                        from + source,
                        Some(Step::Substitute(*variable, image)),
                        from + target,
                    );
                }
                for state in (0..dfa.states()).filter(|&state| dfa.is_accepting(state)) {
                    self.edge(from + state, Some(Step::Substitute(*variable, Vec::new())), to);
                }
            }
            Move::Fresh(letter) => {
                let growing = self.vertex();
                for real in 0..self.domains.letters() as u16 {
                    self.edge(from, Some(Step::Define(vec![(*letter, vec![real])])), growing);
                    self.edge(
                        growing,
                        Some(Step::Define(vec![(*letter, vec![*letter, real])])),
                        growing,
                    );
                }
                self.edge(growing, None, to);
            }
            Move::Pump(loops) => {
                for steps in loops {
                    self.connect(
                        from,
                        &steps.iter().cloned().map(Move::Step).collect::<Vec<_>>(),
                        from,
                    )?;
                }
                self.edge(from, None, to);
            }
        }
        self.before.insert(key, from);
        Ok(from)
    }
}
