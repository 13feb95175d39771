//! Bounds a linear form from above by a convex polyhedron for each node.
//!
//! A polyhedron ranges over the form's value and the exits, and is closed downwards in the value.
//! The inclusions are applied to vertices and rays until nothing grows. A node on a cycle is
//! *widened* once it has grown a few times, so this ends, but may lose what would have held.

use std::collections::BTreeSet;

use parikh_checker::certificate::{Bound, Lemma, NodeBounds};
use parikh_core::efforts::grammar::{MANY_GENERATORS, NARROWINGS};
use parikh_core::{Budget, Exhausted, Int, Vector, deep};
use parikh_sets::Convex;
use rustc_hash::FxHashSet;

use crate::System;
use crate::normal::Symbol;
use crate::system::{NodeId, START, Way};

/// Where a generator keeps what.
const DENOMINATOR: usize = 0;
const VALUE: usize = 1;
const EXITS: usize = 2;

/// Polyhedra that hold the summaries of a system.
pub struct Polyhedra<'a> {
    system: &'a System,
    form: &'a Vector,
    sets: Vec<Convex>,
    budget: &'a Budget,
}

impl System {
    /// Polyhedra for `form`, in which a node may grow `patience` times before it is widened.
    pub fn polyhedra<'a>(
        &'a self,
        form: &'a Vector,
        patience: usize,
        budget: &'a Budget,
    ) -> Result<Polyhedra<'a>, Exhausted> {
        if let Some(reason) = self.unfinished() {
            return Err(reason);
        }
        let mut polyhedra = Polyhedra {
            system: self,
            form,
            sets: vec![Convex::default(); self.nodes.len()],
            budget,
        };
        let order = Order::of(self);
        polyhedra.grow(&order, patience)?;
        for _ in 0..NARROWINGS {
            for &node in &order.nodes {
                polyhedra.sets[node] = Convex::of(&polyhedra.derived(node)?, budget)?;
            }
        }
        Ok(polyhedra)
    }
}

/// The nodes, with what they depend on first, as far as cycles allow.
struct Order {
    nodes: Vec<NodeId>,
    /// For each node, its place in `nodes`.
    places: Vec<Option<usize>>,
    /// Every cycle passes one of these.
    closes_cycle: Vec<bool>,
    users: Vec<Vec<NodeId>>,
}

impl Order {
    fn of(system: &System) -> Self {
        let count = system.nodes.len();
        let (places, closes_cycle, users) =
            (vec![None; count], vec![false; count], vec![Vec::new(); count]);
        let mut order = Self { nodes: Vec::new(), places, closes_cycle, users };
        order.visit(system, START);
        order
    }

    fn visit(&mut self, system: &System, node: NodeId) {
        for used in system.nodes[node].dependencies() {
            let is_new = used != START && self.users[used].is_empty();
            self.users[used].push(node);
            if is_new {
                deep(|| self.visit(system, used));
            } else if self.places[used].is_none() {
                self.closes_cycle[used] = true;
            }
        }
        self.places[node] = Some(self.nodes.len());
        self.nodes.push(node);
    }
}

impl Polyhedra<'_> {
    /// A number that the form exceeds on no word. `None` if none was found, or there is no word.
    pub fn most(&self) -> Option<Int> {
        self.sets[START].most(&Vector::unit(VALUE))
    }

    fn grow(&mut self, order: &Order, patience: usize) -> Result<(), Exhausted> {
        let mut growths = vec![0; self.sets.len()];
        let mut pending: BTreeSet<usize> = (0..order.nodes.len()).collect();
        let mut place = 0;
        // Sweeping round lets every cycle grow at the same pace.
        while let Some(&next) = pending.range(place..).next().or(pending.first()) {
            pending.remove(&next);
            place = next + 1;
            let node = order.nodes[next];
            let mut generators = self.derived(node)?;
            let old = &self.sets[node];
            self.budget.spend(
                generators.len() * (1 + old.constraints().len()) * old.coordinates().len(),
            )?;
            generators.retain(|generator| !old.contains(generator));
            if generators.is_empty() {
                continue;
            }
            let mut new = Convex::of(&[old.generators(), &generators].concat(), self.budget)?;
            growths[node] += 1;
            if order.closes_cycle[node] && growths[node] > patience {
                let exits = new.coordinates().iter().filter(|&&at| at >= EXITS);
                let never_negative: Vec<Vector> = exits.map(|&at| Vector::unit(at)).collect();
                new = old.widened(new, &never_negative, self.budget)?;
            }
            self.sets[node] = new;
            pending.extend(order.users[node].iter().filter_map(|&user| order.places[user]));
        }
        Ok(())
    }

    /// Generators of all that the inclusions of a node give.
    fn derived(&self, node: NodeId) -> Result<Vec<Vector>, Exhausted> {
        let node = &self.system.nodes[node];
        let mut generators = Vec::new();
        if let Some(exit) = node.exit {
            generators.push(&Vector::unit(DENOMINATOR) + &Vector::unit(EXITS + exit as usize));
        }
        for way in &node.ways {
            let written = Vector::dense([Int::ONE, self.form.dot(&way.production.counts)]);
            let mut sums = vec![written];
            if way.is_push() {
                sums = self.sum(&sums, &self.replaced(way)?)?;
            } else {
                for &part in &way.parts {
                    sums = self.sum(&sums, self.sets[part].generators())?;
                }
            }
            generators.extend(sums);
        }
        if !generators.is_empty() {
            generators.push(Vector::dense([0, -1]));
        }
        let mut seen = FxHashSet::default();
        generators.retain(|generator| seen.insert(generator.clone()));
        Ok(generators)
    }

    /// Generators of the sums of two polyhedra.
    fn sum(&self, left: &[Vector], right: &[Vector]) -> Result<Vec<Vector>, Exhausted> {
        let is_point = |generator: &&Vector| generator.get(DENOMINATOR).is_positive();
        let mut sums = Vec::new();
        for first in left.iter().filter(is_point) {
            for second in right.iter().filter(is_point) {
                self.budget.spend(4 * (first.cost() + second.cost()))?;
                let rest = second.filter(|at| at != DENOMINATOR);
                let sum = first
                    .times(&second.get(DENOMINATOR))
                    .plus_times(&first.get(DENOMINATOR), &rest);
                sums.push(sum.div_floor(&sum.content()));
            }
        }
        if sums.is_empty() {
            return Ok(sums);
        }
        sums.extend(left.iter().chain(right).filter(|generator| !is_point(generator)).cloned());
        if sums.len() > MANY_GENERATORS {
            return Ok(Convex::of(&sums, self.budget)?.generators().to_vec());
        }
        Ok(sums)
    }

    /// Generators of the inner node of a push with its exits replaced. The sums of `n` members of a
    /// convex set are `n` times that set, so all occurrences of an exit may take the same vertex.
    fn replaced(&self, way: &Way) -> Result<Vec<Vector>, Exhausted> {
        let mut all = Vec::new();
        for generator in self.sets[way.called()].generators() {
            let mut images = vec![&Vector::unit(DENOMINATOR) + &generator.filter(|at| at == VALUE)];
            for (at, times) in generator.iter().filter(|entry| entry.0 >= EXITS) {
                let scaled =
                    |own: &Vector| with_denominator(&own.times(times), &own.get(DENOMINATOR));
                let returned = self.sets[return_of(way, at)].generators();
                images = self.sum(&images, &returned.iter().map(scaled).collect::<Vec<_>>())?;
            }
            // The images of a ray are rays.
            let divided = |image: &Vector| {
                with_denominator(image, &(image.get(DENOMINATOR) * generator.get(DENOMINATOR)))
            };
            all.extend(images.iter().map(divided).filter(|image| !image.is_zero()));
        }
        Ok(all)
    }

    /// The bounds of each live node, with the lemmas that the checker will ask for. `None` if
    /// [`Polyhedra::most`] is.
    pub fn bounds(&self) -> Result<Option<Vec<NodeBounds>>, Exhausted> {
        let mut directions = vec![BTreeSet::new(); self.sets.len()];
        let mut ask = |node: NodeId, direction: &Vector| {
            let set = &self.sets[node];
            directions[node]
                .insert(direction.filter(|at| set.coordinates().binary_search(&at).is_ok()));
            set.most(direction)
        };
        ask(START, &Vector::unit(VALUE));
        for (node, set) in self.system.nodes.iter().zip(&self.sets) {
            for direction in set.constraints().iter().map(direction_of) {
                for way in &node.ways {
                    self.budget
                        .spend(16 * direction.cost() * (way.parts.len() + way.returns.len()))?;
                    let mut weights = direction.clone();
                    if way.is_push() {
                        weights = direction.filter(|at| at == VALUE);
                        for at in exits_of(&self.sets[way.called()]) {
                            let Some(most) = ask(return_of(way, at), &direction) else {
                                return Ok(None);
                            };
                            weights.add_at(at, most);
                        }
                    }
                    for &part in &way.parts {
                        ask(part, &weights);
                    }
                }
            }
        }
        let nodes = self
            .sets
            .iter()
            .zip(&directions)
            .map(|(set, directions)| self.node_bounds(set, directions));
        nodes.collect()
    }

    fn node_bounds(
        &self,
        set: &Convex,
        directions: &BTreeSet<Vector>,
    ) -> Result<Option<NodeBounds>, Exhausted> {
        // The checker has no denominator.
        let shifted = |direction: &Vector| {
            direction.iter().map(|(at, weight)| (at - VALUE, weight.clone())).collect()
        };
        let mut lemmas = Vec::new();
        for direction in directions {
            let Some(most) = set.most(direction) else { return Ok(None) };
            let Some((multipliers, divisor)) = set.explain(direction, &most, EXITS, self.budget)?
            else {
                return Ok(None);
            };
            lemmas.push(Lemma { direction: shifted(direction), multipliers, divisor });
        }
        let bound = |own: &Vector| Bound {
            direction: shifted(&direction_of(own)),
            most: own.get(DENOMINATOR),
        };
        let exits = exits_of(set).map(|at| (at - EXITS) as Symbol).collect();
        Ok(Some(NodeBounds {
            exits,
            bounds: set.constraints().iter().map(bound).collect(),
            lemmas,
        }))
    }
}

fn with_denominator(generator: &Vector, denominator: &Int) -> Vector {
    let mut result = generator.filter(|at| at != DENOMINATOR);
    result.add_at(DENOMINATOR, denominator.clone());
    result
}

/// What a constraint bounds from above.
fn direction_of(constraint: &Vector) -> Vector {
    &Vector::ZERO - &constraint.filter(|at| at != DENOMINATOR)
}

fn exits_of(set: &Convex) -> impl Iterator<Item = usize> {
    set.coordinates().iter().copied().filter(|&at| at >= EXITS)
}

/// The node that replaces the exit of this coordinate.
fn return_of(way: &Way, coordinate: usize) -> NodeId {
    way.return_of((coordinate - EXITS) as Symbol).expect("an exit that turns up has a return")
}
