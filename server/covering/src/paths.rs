//! A graph among whose paths is every solution.

use parikh_automata::{Problem, Symbol};
use parikh_checker::{Fault, Locate, Site, Tested, require};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::natural_solutions;
use rustc_hash::FxHashMap;

use crate::languages::{ANY, FILLED, Language, Languages, Operation};
use crate::replay::{Leaf, Replay};
use crate::system::{Balance, Change, System};
use crate::{Covering, Ending, Node, Step};

/// The highest power that a step may spell.
const HIGHEST_EXPONENT: usize = 10_000;

/// The values at `from` are what the steps make of those at `to`, the last step first.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are explained together")]
pub struct Edge {
    pub from: usize,
    pub steps: Vec<Step>,
    pub to: usize,
    /// Whether it only stands for letter counts, since it comes from an open leaf.
    pub is_open: bool,
}

/// Vertex 0 is the root, and at `solved` all values are empty. For each solution, some path from the
/// one to the other has its values, or if it has an open edge its letter counts. Only
/// [`Paths::of`] makes one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Paths {
    /// The size of the alphabet.
    pub letters: usize,
    /// Those of the problem, one for powers and one for common roots.
    pub variables: usize,
    /// Whether the problem has constraints that the paths ignore.
    pub is_relaxed: bool,
    /// They are the first vertices.
    pub nodes: Vec<Node>,
    /// The vertex at which paths end.
    pub solved: usize,
    /// The number of vertices.
    pub vertices: usize,
    /// Those from which `solved` can be reached.
    pub edges: Vec<Edge>,
}

impl Paths {
    /// Checks a covering of a problem.
    pub fn of(problem: &Problem, covering: &Covering, budget: &Budget) -> Tested<Self> {
        require(problem.is_well_formed() && problem.letters > 0, Fault::OtherSystem)
            .at(Site::Node(0))?;
        let Replay { languages, nodes, leaves, .. } =
            Replay::of(problem, covering, Languages::new(problem.letters, budget)?)?;
        let solved = nodes.len().max(1);
        let paths = Self {
            letters: problem.letters,
            variables: problem.variables() + 2,
            is_relaxed: covering.is_relaxed && problem.constraints.iter().any(Option::is_some),
            nodes,
            solved,
            vertices: solved + 1,
            edges: Vec::new(),
        };
        let mut builder = Builder { paths, languages, copies: FxHashMap::default() };
        for leaf in leaves {
            builder.add_leaf(leaf)?;
        }
        Ok(builder.paths.trimmed())
    }

    /// Whether there is no path, and so no solution.
    pub fn is_empty(&self) -> bool {
        self.edges.iter().all(|edge| edge.from != 0)
    }

    /// Whether each solution is a path with its letters in order.
    pub fn is_closed(&self) -> bool {
        self.edges.iter().all(|edge| !edge.is_open)
    }

    /// For each vertex, the numbers of the edges that `end` at it.
    pub fn edges_by(&self, end: fn(&Edge) -> usize) -> Vec<Vec<usize>> {
        let mut numbers = vec![Vec::new(); self.vertices];
        for (number, edge) in self.edges.iter().enumerate() {
            numbers[end(edge)].push(number);
        }
        numbers
    }

    fn trimmed(mut self) -> Self {
        let incoming = self.edges_by(|edge| edge.to);
        let (mut is_live, mut pending) = (vec![false; self.vertices], vec![self.solved]);
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut is_live[vertex], true) {
                pending.extend(incoming[vertex].iter().map(|&edge| self.edges[edge].from));
            }
        }
        self.edges.retain(|edge| is_live[edge.to]);
        self
    }
}

struct Builder<'a> {
    paths: Paths,
    languages: Languages<'a>,
    /// The vertex from which a variable takes any word of a language, on the way to a vertex.
    copies: FxHashMap<(u16, Language, usize), usize>,
}

impl Builder<'_> {
    fn vertex(&mut self) -> usize {
        self.paths.vertices += 1;
        self.paths.vertices - 1
    }

    fn edge(&mut self, from: usize, steps: Vec<Step>, to: usize) {
        self.paths.edges.push(Edge { from, steps, to, is_open: false });
    }

    /// A vertex from which the steps lead to another.
    fn before(&mut self, steps: Vec<Step>, to: usize) -> usize {
        if steps.is_empty() {
            return to;
        }
        let from = self.vertex();
        self.edge(from, steps, to);
        from
    }

    fn add_leaf(&mut self, Leaf { node, child, ending }: Leaf) -> Tested {
        let first_edge = self.paths.edges.len();
        let mut to = match ending {
            Ending::Node(node) => node,
            Ending::CommonRoot => self.powers_of_one_word(&child.system)?,
            Ending::Open => self.any_counts(&child.system)?,
            _ => self.paths.solved,
        };
        let last_open = if ending == Ending::Open { self.paths.edges.len() } else { first_edge };
        self.paths.edges[first_edge..last_open].iter_mut().for_each(|edge| edge.is_open = true);
        // The steps since the last vertex, the last one first.
        let mut steps = Vec::new();
        for change in child.changes.into_iter().rev() {
            self.languages.budget.spend(20)?;
            match change {
                Change::Substitute(variable, image) => {
                    // So the counts of the free variables have a coset of their own.
                    if let Some(Step::Any { .. }) = steps.last() {
                        to = self.before(steps.drain(..).rev().collect(), to);
                    }
                    steps.push(Step::Substitute(variable, image))
                }
                Change::Free(variable, own @ (ANY | FILLED)) => {
                    steps.push(Step::Any { variable, is_filled: own == FILLED })
                }
                Change::Free(variable, language) => {
                    let next = self.before(steps.drain(..).rev().collect(), to);
                    to = self.any_word(variable, language, next)?;
                }
            }
        }
        steps.reverse();
        self.edge(node, steps, to);
        Ok(())
    }

    /// A copy of an automaton, whose edges write the variable letter by letter.
    fn any_word(&mut self, variable: u16, language: Language, to: usize) -> Tested<usize> {
        if let Some(&known) = self.copies.get(&(variable, language, to)) {
            return Ok(known);
        }
        let (dfa, first) = (self.languages.automaton(language).clone(), self.paths.vertices);
        self.languages.budget.spend(20 * dfa.states() * dfa.letters())?;
        self.paths.vertices += dfa.states();
        let mut is_spelled = vec![true; dfa.states()];
        for (state, is_spelled) in is_spelled.iter_mut().enumerate() {
            // Only such a state can have all words, or all but the empty one.
            let next = dfa.step(state, 0);
            let is_universal =
                |own| dfa.is_accepting(own) && (0..dfa.letters()).all(|a| dfa.step(own, a) == own);
            let rest = match is_universal(next) {
                true => self.languages.result(Operation::After(language, state))?,
                false => None,
            };
            if let Some(own @ (ANY | FILLED)) = rest {
                *is_spelled = false;
                self.edge(
                    first + state,
                    vec![Step::Any { variable, is_filled: own == FILLED }],
                    to,
                );
            } else if dfa.is_accepting(state) {
                self.edge(first + state, vec![Step::Substitute(variable, Vec::new())], to);
            }
        }
        for (from, letter, next) in dfa.live_transitions() {
            if is_spelled[from] {
                let image = vec![Symbol::Letter(letter as u16), Symbol::Variable(variable)];
                self.edge(first + from, vec![Step::Substitute(variable, image)], first + next);
            }
        }
        self.copies.insert((variable, language, to), first);
        Ok(first)
    }

    /// The root is the one letter that is written, or else any word. The equations then only say
    /// that the exponents add up, and each of those is at least 1.
    fn powers_of_one_word(&mut self, system: &System) -> Tested<usize> {
        let mut letters: Vec<Symbol> =
            system.equations.iter().flat_map(|own| own.symbols()).collect();
        letters.retain(|symbol| symbol.letter().is_some());
        letters.dedup();
        let spare = self.paths.variables as u16 - 1;
        let root = match letters[..] {
            [] => Symbol::Variable(spare),
            [letter] => letter,
            _ => return Ok(self.vertex()),
        };
        let variables = system.variables();
        let mut last: Vec<Step> =
            variables.iter().map(|&x| Step::Substitute(x, vec![root])).collect();
        last.extend(root.variable().map(|variable| Step::Any { variable, is_filled: true }));
        let to = self.before(last, self.paths.solved);
        let surplus = |own: &Balance| own.letters.total() + own.variables.total();
        let start = self.exponents(&system.balances(), surplus, &variables, root, to)?;
        Ok(self.before(
            Vec::from_iter(root.variable().map(|own| Step::Substitute(own, Vec::new()))),
            start,
        ))
    }

    /// Each variable takes the letters one after the other, in any numbers that balance.
    fn any_counts(&mut self, system: &System) -> Tested<usize> {
        let (balances, mut to) = (system.balances(), self.paths.solved);
        for letter in 0..self.paths.letters {
            let mut holders = Vec::new();
            for variable in system.variables() {
                let allows = self.languages.facts(system.language(variable)?).allows[letter];
                holders.extend(allows.then_some(variable));
            }
            let surplus = |own: &Balance| own.letters.get(letter);
            to = self.exponents(&balances, surplus, &holders, Symbol::Letter(letter as u16), to)?;
        }
        Ok(to)
    }

    /// Edges that put powers of `root` before the variables, with all exponents that make up for
    /// the `surplus` of each balance: a least solution, and then any sum of the Hilbert basis.
    fn exponents(
        &mut self,
        balances: &[Balance],
        surplus: impl Fn(&Balance) -> Int,
        variables: &[u16],
        root: Symbol,
        to: usize,
    ) -> Result<usize, Exhausted> {
        let budget = self.languages.budget;
        budget.spend(balances.len() * variables.len())?;
        let form =
            |own: &Balance| Vector::dense(variables.iter().map(|&x| own.variables.get(x.into())));
        let equations: Vec<_> = balances.iter().map(|own| (form(own), -surplus(own))).collect();
        let solutions = natural_solutions(&equations, variables.len(), budget)?;
        let (start, pump) = (self.vertex(), self.vertex());
        for (from, all) in [(start, solutions.least), (pump, solutions.basis)] {
            for exponents in all {
                let mut steps = Vec::new();
                for (at, exponent) in exponents.iter() {
                    let exponent = exponent.to_usize().filter(|&own| own <= HIGHEST_EXPONENT);
                    let mut image = vec![root; exponent.ok_or(Exhausted::Size)?];
                    budget.spend(20 + image.len())?;
                    image.push(Symbol::Variable(variables[at]));
                    steps.push(Step::Substitute(variables[at], image));
                }
                self.edge(from, steps, pump);
            }
        }
        self.edge(pump, Vec::new(), to);
        Ok(start)
    }
}
