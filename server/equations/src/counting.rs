//! Letter counts along the graph.
//!
//! How often each variable holds each letter is, at a parent, an affine function of the same at its child, for both
//! kinds of step. So an indexed grammar gets the right counts by pushing a path and popping it with one nonterminal for
//! each occurrence of a letter in a variable. The same maps carry an upper bound back from the unexplored systems.

use std::collections::VecDeque;

use parikh_grammar::{Grammar, Item, Rule};
use parikh_sets::{Budget, Exhausted, Hull, Int, Vector};

use crate::domain::Domains;
use crate::graph::{ROOT, SOLVED};
use crate::state::{State, Step};
use crate::{Graph, Symbol};

/// Numbers the pairs of a variable and a letter, real or made.
#[derive(Clone, Copy)]
struct Cells {
    width: usize,
}

impl Cells {
    fn cell(self, variable: u16, letter: u16) -> usize {
        usize::from(variable) * self.width + usize::from(letter)
    }

    /// What one letter in one variable of the child is at the parent.
    fn image(self, step: &Step, cell: usize) -> Vec<usize> {
        let (own, letter) = ((cell / self.width) as u16, (cell % self.width) as u16);
        match step {
            Step::Substitute(variable, image) => {
                let copies = image
                    .iter()
                    .filter(|&&symbol| symbol == Symbol::Variable(own))
                    .map(|_| self.cell(*variable, letter));
                copies.chain((own != *variable).then_some(cell)).collect()
            }
            Step::Define(meanings) => match meanings.iter().find(|meaning| meaning.0 == letter) {
                Some((_, old)) => old.iter().map(|&old| self.cell(own, old)).collect(),
                None => vec![cell],
            },
        }
    }

    /// The letters that the step itself puts into a variable.
    fn constant(self, step: &Step) -> Vec<usize> {
        let Step::Substitute(variable, image) = step else { return Vec::new() };
        image.iter().filter_map(|symbol| Some(self.cell(*variable, symbol.letter()?))).collect()
    }
}

impl Graph {
    /// A grammar whose words have the counts of the paths, and the step of each of its first rules, which push the path.
    pub(crate) fn counting_grammar(
        &self,
        budget: &Budget,
    ) -> Result<(Grammar, Vec<Option<usize>>), Exhausted> {
        let (cells, letters) = (Cells { width: self.width() }, self.problem.letters);
        let (unit, count) = (self.edges.len(), self.problem.variables() * cells.width);
        let calls = |cells: Vec<usize>| cells.into_iter().map(|cell| Item::call(unit + 1 + cell));
        let (mut rules, mut steps) = (Vec::new(), Vec::new());
        for (from, edges) in self.edges.iter().enumerate() {
            for &(step, target) in edges {
                rules.push(Rule::plain(
                    from,
                    vec![Item::Call { target, push: Vec::from_iter(step), fresh: false }],
                ));
                steps.push(step);
            }
        }
        rules.push(Rule::plain(SOLVED, vec![Item::call(unit)]));
        rules.push(Rule { whole_stack: true, ..Rule::plain(unit, Vec::new()) });
        let popping = |head: usize, step: usize, body: Vec<Item>| Rule {
            pop: vec![step],
            ..Rule::plain(head, body)
        };
        for (number, step) in self.steps.iter().enumerate() {
            rules.push(popping(
                unit,
                number,
                [Item::call(unit)].into_iter().chain(calls(cells.constant(step))).collect(),
            ));
        }
        for (number, cell) in self.cells_at_steps(cells, count, budget)? {
            rules.push(popping(
                unit + 1 + cell,
                number,
                calls(cells.image(&self.steps[number], cell)).collect(),
            ));
        }
        for cell in 0..count {
            // No made letter gets this far. Letting them finish gives all paths the same context.
            let terminal = (cell % cells.width < letters)
                .then_some(Item::Terminal(cell / cells.width * letters + cell % cells.width));
            rules.push(Rule {
                whole_stack: true,
                ..Rule::plain(unit + 1 + cell, Vec::from_iter(terminal))
            });
        }
        Ok((
            Grammar {
                terminals: self.problem.dimension(),
                nonterminals: unit + 1 + count,
                start: ROOT,
                rules,
            },
            steps,
        ))
    }

    /// The edges into each vertex, as step and source.
    pub(crate) fn incoming(&self) -> Vec<Vec<(Option<usize>, usize)>> {
        let mut incoming = vec![Vec::new(); self.edges.len()];
        self.edges.iter().enumerate().for_each(|(from, edges)| {
            edges.iter().for_each(|&(step, to)| incoming[to].push((step, from)))
        });
        incoming
    }

    /// Each step with the cells that can be filled just after it.
    fn cells_at_steps(
        &self,
        cells: Cells,
        count: usize,
        budget: &Budget,
    ) -> Result<Vec<(usize, usize)>, Exhausted> {
        budget.spend((self.edges.len() + self.steps.len()) * count / 16)?;
        let incoming = self.incoming();
        let (mut filled, mut met) =
            (vec![false; self.edges.len() * count], vec![false; self.steps.len() * count]);
        let sources =
            self.edges.iter().enumerate().flat_map(|(from, edges)| {
                edges.iter().filter_map(move |edge| Some((from, edge.0?)))
            });
        let mut pending: Vec<(usize, usize)> = sources
            .flat_map(|(from, step)| {
                cells.constant(&self.steps[step]).into_iter().map(move |cell| (from, cell))
            })
            .collect();
        while let Some((vertex, cell)) = pending.pop() {
            if std::mem::replace(&mut filled[vertex * count + cell], true) {
                continue;
            }
            for &(step, from) in &incoming[vertex] {
                budget.spend(10)?;
                step.into_iter().for_each(|step| met[step * count + cell] = true);
                pending.extend(
                    step.map_or(vec![cell], |step| cells.image(&self.steps[step], cell))
                        .into_iter()
                        .map(|cell| (from, cell)),
                );
            }
        }
        Ok((0..met.len()).filter(|&at| met[at]).map(|at| (at / count, at % count)).collect())
    }

    /// A hull around the counts of all solutions, in which an unexplored system stands for all that
    /// its letter counts allow.
    pub(crate) fn upper_bound(
        &self,
        domains: &Domains,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let cells = Cells { width: self.width() };
        let mut seeds = VecDeque::from([(SOLVED, Vector::ZERO)]);
        for (vertex, state, _) in self.systems.iter().filter(|system| system.2) {
            seeds.extend(
                allowed_counts(state, cells, domains, budget)?
                    .into_iter()
                    .map(|point| (*vertex, point)),
            );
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
        mut pending: VecDeque<(usize, Vector)>,
        budget: &Budget,
    ) -> Result<Hull, Exhausted> {
        let (cells, incoming) = (Cells { width: self.width() }, self.incoming());
        let mut hulls = vec![Hull::default(); self.edges.len()];
        while let Some((vertex, point)) = pending.pop_front() {
            if !hulls[vertex].insert(&point, budget)? {
                continue;
            }
            for &(step, from) in &incoming[vertex] {
                budget.spend(8 * point.cost())?;
                let moved = step.map(|step| &self.steps[step]).map_or(point.clone(), |step| {
                    let images = point.iter().flat_map(|(cell, count)| {
                        cells.image(step, cell).into_iter().map(|cell| (cell, count.clone()))
                    });
                    images
                        .chain(cells.constant(step).into_iter().map(|cell| (cell, Int::ONE)))
                        .collect()
                });
                pending.push_back((from, moved));
            }
        }
        let real = |point: &Vector| {
            point
                .iter()
                .map(|(cell, n)| {
                    (cell / cells.width * self.problem.letters + cell % cells.width, n.clone())
                })
                .collect()
        };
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
    let balances: Vec<(Vector, Vector)> =
        state.equations.iter().map(|equation| equation.balance()).collect();
    let made =
        state.letters().into_iter().filter(|&letter| usize::from(letter) >= domains.letters());
    let (mut base, mut directions) = (Vector::ZERO, Vec::new());
    for letter in (0..domains.letters() as u16).chain(made) {
        let holders: Vec<u16> = state
            .live_variables()
            .filter(|&x| domains.allows(state.domain(x), letter, None))
            .collect();
        let equation = |(surplus, letters): &(Vector, Vector)| {
            (
                Vector::dense(holders.iter().map(|&x| surplus.get(x.into()))),
                letters.get(letter.into()),
            )
        };
        budget.spend(40 * holders.len())?;
        let solutions = Hull::solving(
            &balances.iter().map(equation).collect::<Vec<_>>(),
            holders.len(),
            budget,
        )?;
        let Some(coset) = solutions.coset() else { return Ok(Vec::new()) };
        let spread = |vector: &Vector| -> Vector {
            vector
                .iter()
                .map(|(at, count)| (cells.cell(holders[at], letter), count.clone()))
                .collect()
        };
        base = &base + &spread(&coset.base);
        directions.extend(coset.lattice.basis().iter().map(spread));
    }
    Ok(std::iter::once(base.clone())
        .chain(directions.iter().map(|direction| &base + direction))
        .collect())
}
