//! Finds a few families that are all the solutions: see [`Parametrization`].
//!
//! The families of a vertex are made from those after it. On a cycle that would never end, so each
//! new family is [widened](widening), until what the edges make of them [is covered](matching). All of
//! this is guesswork, which compares values by a hash. Only the checker's word counts.

mod matching;
mod pattern;
mod widening;

use std::collections::VecDeque;

use parikh_core::efforts::covering::{CYCLE_STEPS, MOST_FAMILIES, MOST_PASSES};
use parikh_core::{Budget, Exhausted};
use parikh_covering::{Cover, Edge, Family, Parametrization, Paths, Step};

use self::matching::cover;
pub use self::pattern::with_powers_first;
use self::pattern::{normalised, size};
use self::widening::Widener;
use crate::Problem;

/// The families that are kept of a vertex whose cycles have no closed form.
const KEPT: usize = 4;

/// Of a partial result, only families with so few exponents are worth reading and checking.
const FEW_EXPONENTS: usize = 3;

/// What the search for families has come to.
pub enum Found {
    /// It seems to have all solutions.
    All(Parametrization),
    /// These seem to be made of solutions.
    Some(Vec<Family>),
}

struct Finder<'a> {
    problem: &'a Problem,
    paths: &'a Paths,
    /// For the component at hand.
    budget: Budget,
    leaving: Vec<Vec<usize>>,
    /// For each vertex, the last edge of a shortest path from the root.
    arrivals: Vec<Option<usize>>,
    families: Vec<Vec<Family>>,
    covers: Vec<Vec<Cover>>,
    is_complete: bool,
}

/// Families for the paths of a problem. Open edges are left out.
pub fn families(problem: &Problem, paths: &Paths, budget: &Budget) -> Result<Found, Exhausted> {
    let mut leaving = paths.edges_by(|edge| edge.from);
    leaving.iter_mut().for_each(|own| own.retain(|&edge| !paths.edges[edge].is_open));
    let mut finder = Finder {
        problem,
        paths,
        budget: budget.clone(),
        leaving,
        arrivals: Vec::new(),
        families: vec![Vec::new(); paths.vertices],
        covers: vec![Vec::new(); paths.edges.len()],
        is_complete: paths.is_closed(),
    };
    finder.arrivals = finder.shortest_paths(0, |_| true)?;
    finder.families[paths.solved].push(Family::empty(paths.variables));
    for component in finder.components() {
        finder.settle(&component, budget)?;
    }
    let Finder { mut families, covers, is_complete, .. } = finder;
    Ok(match is_complete {
        true => Found::All(Parametrization { families, covers }),
        false => {
            let mut some = families.swap_remove(0);
            some.retain(|family| family.parameters()[1].len() <= FEW_EXPONENTS);
            Found::Some(some)
        }
    })
}

impl Finder<'_> {
    /// The strongly connected components that the root reaches, each after all that it leads to.
    fn components(&self) -> Vec<Vec<usize>> {
        let edges = &self.paths.edges;
        let (mut is_seen, mut finished) = (vec![false; self.paths.vertices], Vec::new());
        let mut stack = vec![(0, 0)];
        is_seen[0] = true;
        while let Some((vertex, done)) = stack.pop() {
            let Some(&edge) = self.leaving[vertex].get(done) else {
                finished.push(vertex);
                continue;
            };
            stack.push((vertex, done + 1));
            if !std::mem::replace(&mut is_seen[edges[edge].to], true) {
                stack.push((edges[edge].to, 0));
            }
        }
        // Kosaraju's second pass, which unmarks.
        let (incoming, mut components) = (self.paths.edges_by(|edge| edge.to), Vec::new());
        for &first in finished.iter().rev() {
            let (mut component, mut pending) = (Vec::new(), vec![first]);
            while let Some(vertex) = pending.pop() {
                if std::mem::replace(&mut is_seen[vertex], false) {
                    component.push(vertex);
                    let before = incoming[vertex].iter().map(|&edge| &edges[edge]);
                    pending.extend(before.filter(|edge| !edge.is_open).map(|edge| edge.from));
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components.reverse();
        components
    }

    /// For each vertex, the last edge of a shortest path to it from `start`.
    fn shortest_paths(
        &self,
        start: usize,
        may_pass: impl Fn(usize) -> bool,
    ) -> Result<Vec<Option<usize>>, Exhausted> {
        self.budget.spend(self.paths.vertices)?;
        let (mut arrivals, mut pending) =
            (vec![None; self.paths.vertices], VecDeque::from([start]));
        while let Some(vertex) = pending.pop_front() {
            self.budget.spend(4 * self.leaving[vertex].len())?;
            for &edge in &self.leaving[vertex] {
                let to = self.paths.edges[edge].to;
                if to != start && may_pass(to) && arrivals[to].is_none() {
                    arrivals[to] = Some(edge);
                    pending.push_back(to);
                }
            }
        }
        Ok(arrivals)
    }

    /// The steps of the path to a vertex.
    fn steps_to(&self, mut vertex: usize, arrivals: &[Option<usize>]) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some(edge) = arrivals[vertex].map(|edge| &self.paths.edges[edge]) {
            steps.extend(edge.steps.iter().rev().cloned());
            vertex = edge.from;
        }
        steps.reverse();
        steps
    }

    /// For each edge that leaves the vertex and can lead back to it, a shortest cycle.
    fn cycles(&self, vertex: usize, component: &[usize]) -> Result<Vec<Vec<Step>>, Exhausted> {
        let is_inside = |own: usize| component.binary_search(&own).is_ok();
        let mut cycles = Vec::new();
        for Edge { steps, to, .. } in
            self.leaving[vertex].iter().map(|&edge| &self.paths.edges[edge])
        {
            if is_inside(*to) {
                let back = self.steps_to(vertex, &self.shortest_paths(*to, is_inside)?);
                cycles.push([&steps[..], &back].concat());
            }
        }
        Ok(cycles)
    }

    /// Where the cycles of a component get no closed form, its vertices keep a few families.
    fn settle(&mut self, component: &[usize], budget: &Budget) -> Result<(), Exhausted> {
        let mut sorted = component.to_vec();
        sorted.sort_unstable();
        let is_inside = |&edge: &usize| sorted.binary_search(&self.paths.edges[edge].to).is_ok();
        let has_cycle = self.leaving[component[0]].iter().any(is_inside);
        let steps = if self.is_complete { CYCLE_STEPS } else { CYCLE_STEPS / 16 };
        self.budget =
            if has_cycle || !self.is_complete { budget.with_steps(steps) } else { budget.clone() };
        match self.close(component, &sorted, has_cycle) {
            Ok(true) => return Ok(()),
            Ok(false) | Err(Exhausted::Steps | Exhausted::Size) => budget.check()?,
            Err(reason) => return Err(reason),
        }
        self.is_complete = false;
        for &vertex in component {
            self.families[vertex].sort_by_key(size);
            self.families[vertex].truncate(KEPT);
        }
        Ok(())
    }

    /// Passes over the edges that leave a component, and tells whether one pass finds nothing new.
    fn close(
        &mut self,
        component: &[usize],
        sorted: &[usize],
        has_cycle: bool,
    ) -> Result<bool, Exhausted> {
        for _ in 0..MOST_PASSES {
            let mut has_grown = false;
            for &vertex in component {
                has_grown |= self.pass(vertex, sorted)?;
                if has_cycle && self.families[vertex].len() > MOST_FAMILIES {
                    return Ok(false);
                }
            }
            if !has_grown {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tells whether the vertex has needed a new family.
    fn pass(&mut self, vertex: usize, component: &[usize]) -> Result<bool, Exhausted> {
        let (budget, mut widener) = (&self.budget.clone(), None);
        for edge in self.leaving[vertex].clone() {
            let Edge { steps, to, .. } = &self.paths.edges[edge];
            self.covers[edge].clear();
            for after in self.families[*to].clone() {
                let family = after.before(steps, budget)?;
                if let Some(found) = cover(&family, &self.families[vertex], budget)? {
                    self.covers[edge].push(found);
                    continue;
                }
                if widener.is_none() {
                    let (way, cycles) =
                        (self.steps_to(vertex, &self.arrivals), self.cycles(vertex, component)?);
                    let minds_constraints = !self.paths.is_relaxed;
                    widener = Some(Widener {
                        problem: self.problem,
                        minds_constraints,
                        way,
                        cycles,
                        budget,
                    });
                }
                let family = normalised(&family, budget)?;
                let wider = widener.as_ref().expect("it has just been made").widened(&family)?;
                let is_seen = cover(&family, std::slice::from_ref(&wider), budget)?.is_some();
                self.add(vertex, if is_seen { wider } else { family })?;
            }
        }
        if widener.is_some() {
            self.thin(vertex)?;
        }
        Ok(widener.is_some())
    }

    fn add(&mut self, vertex: usize, family: Family) -> Result<(), Exhausted> {
        let families = &mut self.families[vertex];
        families.push(family);
        for at in (0..families.len() - 1).rev() {
            if cover(&families[at], &families[families.len() - 1..], &self.budget)?.is_some() {
                families.remove(at);
            }
        }
        Ok(())
    }

    /// Drops the families that several others cover together.
    fn thin(&mut self, vertex: usize) -> Result<(), Exhausted> {
        let families = &mut self.families[vertex];
        for at in (0..families.len()).rev() {
            let own = families.remove(at);
            if own.parameters()[1].is_empty() || cover(&own, families, &self.budget)?.is_none() {
                families.insert(at, own);
            }
        }
        Ok(())
    }
}
