//! Letter counts along the graph.
//!
//! How often each variable holds each letter is, at a parent, an affine function of the same at its
//! child, for both kinds of step. So an indexed grammar gets the right counts by pushing a path and
//! popping it with one nonterminal for each occurrence of a letter in a variable. The same maps
//! carry an upper bound back from the unexplored systems.

use std::collections::VecDeque;

use parikh_automata::Balance;
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Rule, Vector, id};
use parikh_sets::Hull;
use rustc_hash::FxHashSet;

use crate::graph::{Edge, ROOT, SOLVED, StepId, Vertex};
use crate::system::domain::Domains;
use crate::system::state::{State, Step};
use crate::{Graph, Symbol};

/// What it costs to write down a rule.
const RULE_STEPS: usize = 10;

id! {
    /// A variable with a letter, real or made. It is the coordinate that counts the one in the
    /// other.
    Cell
}

/// Numbers the cells.
#[derive(Clone, Copy)]
struct Cells {
    variables: usize,
    /// The number of letters.
    width: usize,
}

impl Cells {
    fn count(self) -> usize {
        self.variables * self.width
    }

    fn cell(self, variable: u16, letter: u16) -> Cell {
        Cell::new(usize::from(variable) * self.width + usize::from(letter))
    }

    /// Its variable and its letter.
    fn split(self, cell: Cell) -> (u16, u16) {
        ((cell.index() / self.width) as u16, (cell.index() % self.width) as u16)
    }

    /// Its coordinate in the counts of a solution over so many real letters.
    fn coordinate(self, cell: Cell, letters: usize) -> usize {
        let (variable, letter) = self.split(cell);
        usize::from(variable) * letters + usize::from(letter)
    }

    /// What one letter in one variable of the child is at the parent.
    fn image(self, step: &Step, cell: Cell) -> Vec<Cell> {
        let (own, letter) = self.split(cell);
        match step {
            Step::Substitute(variable, image) => {
                let copies = image.iter().filter(|&&symbol| symbol == Symbol::Variable(own));
                let mut cells = vec![self.cell(*variable, letter); copies.count()];
                if own != *variable {
                    cells.push(cell);
                }
                cells
            }
            Step::Define(meanings) => {
                match meanings.iter().find(|meaning| meaning.letter == letter) {
                    Some(meaning) => meaning.word.iter().map(|&old| self.cell(own, old)).collect(),
                    None => vec![cell],
                }
            }
        }
    }

    /// The letters that the step itself puts into a variable.
    fn constant(self, step: &Step) -> Vec<Cell> {
        let Step::Substitute(variable, image) = step else { return Vec::new() };
        image.iter().filter_map(|symbol| Some(self.cell(*variable, symbol.letter()?))).collect()
    }

    /// The counts at the parent, given those at the child.
    fn carry(self, step: &Step, counts: &Vector) -> Vector {
        let mut entries = Vec::new();
        for (cell, count) in counts.iter() {
            for image in self.image(step, Cell::new(cell)) {
                entries.push((image.index(), count.clone()));
            }
        }
        entries.extend(self.constant(step).into_iter().map(|cell| (cell.index(), Int::ONE)));
        entries.into_iter().collect()
    }
}

impl Graph {
    fn cells(&self) -> Cells {
        Cells { variables: self.variables, width: self.width() }
    }

    /// A grammar whose words have the counts of the paths, and the step of each of its first rules,
    /// which push the path. Its nonterminals are the vertices, then one that writes the constants,
    /// then the cells.
    pub(crate) fn counting_grammar(
        &self,
        budget: &Budget,
    ) -> Result<(Grammar, Vec<Option<StepId>>), Exhausted> {
        let (cells, letters) = (self.cells(), self.problem.letters);
        let constants = self.edges.len();
        let nonterminal = |cell: Cell| constants + 1 + cell.index();
        let calls = |cells: Vec<Cell>| cells.into_iter().map(|cell| Item::call(nonterminal(cell)));
        let popping =
            |head, step: StepId, body| Rule { pop: vec![step.index()], ..Rule::plain(head, body) };
        let finishing = |head, body| Rule { whole_stack: true, ..Rule::plain(head, body) };

        let (mut rules, mut steps) = (Vec::new(), Vec::new());
        for &Edge { from, step, to } in self.edges.iter().flatten() {
            budget.spend(RULE_STEPS)?;
            let push = Vec::from_iter(step.map(StepId::index));
            let call = Item::Call { target: to.index(), push, fresh: false };
            rules.push(Rule::plain(from.index(), vec![call]));
            steps.push(step);
        }
        rules.push(Rule::plain(SOLVED.index(), vec![Item::call(constants)]));
        rules.push(finishing(constants, Vec::new()));
        for (id, step) in StepId::enumerate(&self.steps) {
            let mut body = vec![Item::call(constants)];
            body.extend(calls(cells.constant(step)));
            rules.push(popping(constants, id, body));
        }
        for (step, cell) in self.cells_at_steps(cells, budget)? {
            let body: Vec<Item> = calls(cells.image(self.step(step), cell)).collect();
            budget.spend(RULE_STEPS + body.len())?;
            rules.push(popping(nonterminal(cell), step, body));
        }
        for cell in (0..cells.count()).map(Cell::new) {
            budget.spend(RULE_STEPS)?;
            // No made letter gets this far, and no variable that the problem lacks. Letting them
            // finish gives all paths the same context.
            let (variable, letter) = cells.split(cell);
            let mut body = Vec::new();
            if usize::from(letter) < letters && usize::from(variable) < self.problem.variables() {
                body.push(Item::Terminal(cells.coordinate(cell, letters)));
            }
            rules.push(finishing(nonterminal(cell), body));
        }
        let (terminals, nonterminals) = (self.problem.dimension(), constants + 1 + cells.count());
        Ok((Grammar { terminals, nonterminals, start: ROOT.index(), rules }, steps))
    }

    /// Each step with the cells that can be filled just after it.
    fn cells_at_steps(
        &self,
        cells: Cells,
        budget: &Budget,
    ) -> Result<Vec<(StepId, Cell)>, Exhausted> {
        let mut pending: Vec<(Vertex, Cell)> = Vec::new();
        for edge in self.edges.iter().flatten() {
            let Some(step) = edge.step else { continue };
            let constant = cells.constant(self.step(step));
            budget.spend(1 + constant.len())?;
            pending.extend(constant.into_iter().map(|cell| (edge.from, cell)));
        }
        let incoming = self.incoming();
        let mut filled = vec![FxHashSet::default(); self.edges.len()];
        let mut met = vec![Vec::new(); self.steps.len()];
        while let Some((vertex, cell)) = pending.pop() {
            if !filled[vertex].insert(cell) {
                continue;
            }
            for &Edge { from, step, .. } in &incoming[vertex] {
                let Some(step) = step else {
                    budget.spend(10)?;
                    pending.push((from, cell));
                    continue;
                };
                met[step].push(cell);
                let image = cells.image(self.step(step), cell);
                budget.spend(10 + image.len())?;
                pending.extend(image.into_iter().map(|cell| (from, cell)));
            }
        }
        let mut found = Vec::new();
        for (step, mut own) in met.into_iter().enumerate() {
            budget.spend(own.len())?;
            own.sort_unstable();
            own.dedup();
            found.extend(own.into_iter().map(|cell| (StepId::new(step), cell)));
        }
        Ok(found)
    }

    /// A hull around the counts of all solutions, in which an unexplored system stands for all that
    /// its letter counts allow.
    pub(crate) fn upper_bound(
        &self,
        domains: &Domains,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let cells = self.cells();
        let mut seeds = VecDeque::from([(SOLVED, Vector::ZERO)]);
        for system in self.systems.iter().filter(|system| system.is_unexplored) {
            for point in allowed_counts(&system.state, cells, domains, budget)? {
                seeds.push_back((system.vertex, point));
            }
        }
        self.carry_to_root(seeds, budget)
    }

    /// The hull of the counts of the paths to the solved system, found without a grammar.
    pub(crate) fn hull_of_paths(&self, budget: &Budget) -> Result<Hull, Exhausted> {
        self.carry_to_root(VecDeque::from([(SOLVED, Vector::ZERO)]), budget)
    }

    /// The hull at the root of what counts at some vertices become along the edges. This is Karr's
    /// analysis of the graph as an affine program.
    fn carry_to_root(
        &self,
        mut pending: VecDeque<(Vertex, Vector)>,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let (cells, incoming) = (self.cells(), self.incoming());
        let mut hulls = vec![Hull::default(); self.edges.len()];
        while let Some((vertex, point)) = pending.pop_front() {
            if !hulls[vertex].insert(&point, budget)? {
                continue;
            }
            for edge in &incoming[vertex] {
                budget.spend(8 * point.cost())?;
                let moved = match edge.step {
                    Some(step) => cells.carry(self.step(step), &point),
                    None => point.clone(),
                };
                pending.push_back((edge.from, moved));
            }
        }
        let coordinate = |cell| cells.coordinate(Cell::new(cell), self.problem.letters);
        let real =
            |point: &Vector| point.iter().map(|(cell, n)| (coordinate(cell), n.clone())).collect();
        hulls[ROOT].image(real, budget)
    }
}

/// Points that span the integer solutions of the letter-count equations of a system.
fn allowed_counts(
    state: &State,
    cells: Cells,
    domains: &Domains,
    budget: &Budget,
) -> Result<Vec<Vector>, Exhausted> {
    let balances: Vec<Balance> =
        state.equations.iter().map(|equation| equation.balance()).collect();
    let made =
        state.letters().into_iter().filter(|&letter| usize::from(letter) >= domains.letters());
    let (mut base, mut directions) = (Vector::ZERO, Vec::new());
    for letter in (0..domains.letters() as u16).chain(made) {
        let holders: Vec<u16> = state
            .live_variables()
            .filter(|&x| domains.allows(state.domain(x), letter, None))
            .collect();
        let equation = |Balance { surplus, letters }: &Balance| {
            (
                Vector::dense(holders.iter().map(|&x| surplus.get(x.into()))),
                letters.get(letter.into()),
            )
        };
        budget.spend((40 + balances.len()) * holders.len())?;
        let equations: Vec<_> = balances.iter().map(equation).collect();
        let solutions = Hull::solving(&equations, holders.len(), budget)?;
        let Some(coset) = solutions.coset() else { return Ok(Vec::new()) };
        let spread = |vector: &Vector| -> Vector {
            vector
                .iter()
                .map(|(at, count)| (cells.cell(holders[at], letter).index(), count.clone()))
                .collect()
        };
        base = &base + &spread(&coset.base);
        directions.extend(coset.lattice.basis().iter().map(spread));
    }
    let mut points = vec![base.clone()];
    for direction in &directions {
        budget.spend(base.cost())?;
        points.push(&base + direction);
    }
    Ok(points)
}
