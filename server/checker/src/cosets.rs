//! Checks the inclusions when each live node has a coset `b + Λ` of a lattice.
//!
//! A sum lies in the head's coset if the sum of the bases does and each part's lattice lies in the
//! head's. For a push, let φ replace each exit by the base of its return. A replacement in `u` is
//! φ(u) plus members of the lattices of those returns whose exits `u` has, and φ is linear.
//! A shared lattice is part of every Λ. It has no exits, so φ leaves it as it is.

use parikh_core::{Budget, Int, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::certificate::{Contexts, Cosets, Symbol};
use crate::inclusions::{Inclusion, return_of};
use crate::{Fault, Hull, Language, Locate, Site, Tested, item, require};

impl Language {
    /// A coset that holds the vector of every word.
    pub fn hull(&self, contexts: &Contexts, sets: &Cosets, budget: &Budget) -> Tested<Hull> {
        require(sets.cosets.len() == contexts.live.len(), Fault::NoSet).at(Site::Key("cosets"))?;
        for (node, coset) in sets.cosets.iter().enumerate() {
            item(&sets.lattices, coset.lattice).at(Site::LiveNode(node))?;
        }
        let shared = sets.shared.iter().flatten();
        let mut entries = shared.clone().flat_map(Vector::iter);
        require(entries.all(|(at, _)| at < self.dimension), Fault::SharedExit)
            .at(Site::Key("shared"))?;
        let mut checker =
            Checker { dimension: self.dimension, sets, compared: FxHashSet::default(), budget };
        let start = self.check_inclusions(contexts, budget, |head, inclusion, _| {
            checker.check(head, inclusion)
        })?;
        let rows = |start| checker.rows(start).iter().chain(shared).cloned().collect();
        let coset = start.map(|start| (sets.cosets[start].base.clone(), rows(start)));
        Ok(Hull { dimension: self.dimension, coset })
    }
}

struct Checker<'a> {
    dimension: usize,
    sets: &'a Cosets,
    /// Pairs of lattices of which the first has been seen to lie in the second.
    compared: FxHashSet<[usize; 2]>,
    budget: &'a Budget,
}

impl<'a> Checker<'a> {
    fn rows(&self, node: usize) -> &'a [Vector] {
        &self.sets.lattices[self.sets.cosets[node].lattice]
    }

    fn check(&mut self, head: usize, inclusion: Inclusion) -> Tested {
        let cosets = &self.sets.cosets;
        let point = match inclusion {
            Inclusion::Exit(exit) => Vector::unit(self.dimension + exit as usize),
            Inclusion::Sum { counts, parts } => {
                let mut sum = counts.clone();
                for part in parts {
                    self.require_sublattice(part, head)?;
                    sum = &sum + &cosets[part].base;
                }
                sum
            }
            Inclusion::Push { counts, inner, returns } => {
                for row in self.rows(inner) {
                    let image = self.replace_exits(row, &returns, head)?;
                    self.require_member(image, head)?;
                }
                counts + &self.replace_exits(&cosets[inner].base, &returns, head)?
            }
        };
        self.require_member(&point - &cosets[head].base, head)
    }

    /// φ, which also sees to the lattices of the returns that it uses.
    fn replace_exits(
        &mut self,
        vector: &Vector,
        returns: &FxHashMap<Symbol, usize>,
        head: usize,
    ) -> Tested<Vector> {
        let mut entries: Vec<(usize, Int)> = Vec::new();
        for (coordinate, times) in vector.iter() {
            let Some(exit) = coordinate.checked_sub(self.dimension) else {
                entries.push((coordinate, times.clone()));
                continue;
            };
            let node = return_of(returns, exit)?;
            self.require_sublattice(node, head)?;
            let base = &self.sets.cosets[node].base;
            self.budget.spend(base.cost() * (1 + times.excess_bits() / 512))?;
            entries.extend(base.iter().map(|(at, count)| (at, count * times)));
        }
        Ok(entries.into_iter().collect())
    }

    fn require_sublattice(&mut self, part: usize, head: usize) -> Tested {
        let pair = [part, head].map(|node| self.sets.cosets[node].lattice);
        if pair[0] != pair[1] && self.compared.insert(pair) {
            for row in self.rows(part) {
                self.require_member(row.clone(), head)?;
            }
        }
        Ok(())
    }

    /// Subtracts multiples of rows until nothing is left, which no order of the rows can fake.
    fn require_member(&self, vector: Vector, node: usize) -> Tested {
        let rest = match &self.sets.shared {
            Some(shared) => {
                let rest = reduce(vector, self.rows(node), self.dimension, self.budget)?;
                reduce(rest, shared, 0, self.budget)?
            }
            None => reduce(vector, self.rows(node), 0, self.budget)?,
        };
        require(rest.is_zero(), Fault::CosetTooSmall)
    }
}

/// Subtracts multiples of rows, to clear the coordinates from `from` on.
pub fn reduce(
    mut rest: Vector,
    mut rows: &[Vector],
    from: usize,
    budget: &Budget,
) -> Tested<Vector> {
    while let Some((coordinate, value)) = first_entry(&rest, from) {
        budget.spend(rest.cost())?;
        let is_early = |row: &Vector| first_entry(row, from).is_none_or(|(at, _)| at < coordinate);
        let [row, later @ ..] = &rows[rows.partition_point(is_early)..] else { break };
        let Some((_, pivot)) = first_entry(row, from).filter(|(_, pivot)| pivot.is_positive())
        else {
            break;
        };
        rest = rest.plus_times(&-value.div_floor(pivot), row);
        rows = later;
    }
    Ok(rest)
}

fn first_entry(vector: &Vector, from: usize) -> Option<(usize, &Int)> {
    vector.iter().find(|&(coordinate, _)| coordinate >= from)
}
