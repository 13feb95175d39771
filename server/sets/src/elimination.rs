//! The lattice of very many sparse generators.
//!
//! The Hermite normal form pivots on the first entry, whatever that does to the other rows. Here a
//! generator with an entry of ±1 is solved for that coordinate, the sparsest generators go first,
//! and the normal form is only taken at the end. All steps are invertible over the integers.

use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Lattice;

/// Wider generators are let in once a pass settles less than one in so many of those that wait.
/// With more, the rows stay sparser, and there are more passes.
const PATIENCE: usize = 64;

/// A lattice, and generators that are enough for it.
pub struct Spanned {
    /// The lattice.
    pub lattice: Lattice,
    /// The positions of those generators, in rising order.
    pub chosen: Vec<usize>,
}

impl Lattice {
    /// The lattice of `generators`. Among equally sparse ones, the earlier are chosen.
    ///
    /// ```
    /// use parikh_core::{Budget, Vector};
    /// use parikh_sets::Lattice;
    ///
    /// let generators = [[1, 1], [2, 2], [0, 2]].map(Vector::dense).to_vec();
    /// let spanned = Lattice::of_sparse(generators, &Budget::unlimited())?;
    /// assert_eq!(spanned.lattice.basis(), [[1, 1], [0, 2]].map(Vector::dense));
    /// assert_eq!(spanned.chosen, [0, 2]);
    /// # Ok::<(), parikh_core::Exhausted>(())
    /// ```
    pub fn of_sparse(generators: Vec<Vector>, budget: &Budget) -> Result<Spanned, Exhausted> {
        let mut elimination = Elimination::default();
        let mut waiting: Vec<(usize, Vector)> = generators.into_iter().enumerate().collect();
        let (mut chosen, mut widest) = (Vec::new(), 2);
        while !waiting.is_empty() {
            let before = waiting.len();
            for (position, generator) in std::mem::take(&mut waiting) {
                let reduced = elimination.reduce(generator, budget)?;
                if reduced.support() > widest {
                    waiting.push((position, reduced));
                } else if elimination.insert(reduced, budget)? {
                    chosen.push(position);
                }
            }
            if PATIENCE * (before - waiting.len()) < before {
                widest += widest / 2;
            }
        }
        chosen.sort_unstable();
        Ok(Spanned { lattice: elimination.into_lattice(budget)?, chosen })
    }
}

#[derive(Default)]
struct Elimination {
    /// For each solved coordinate, a member that has 1 there, and 0 at the other solved ones.
    solved: FxHashMap<usize, Vector>,
    /// For each other coordinate, the solved ones whose member may have an entry there.
    users: FxHashMap<usize, FxHashSet<usize>>,
    /// The members that have 0 at every solved coordinate.
    rest: Lattice,
}

impl Elimination {
    /// Subtracts members until the solved coordinates are 0.
    fn reduce(&self, vector: Vector, budget: &Budget) -> Result<Vector, Exhausted> {
        budget.spend(vector.cost())?;
        let mut entries = Vec::new();
        for (coordinate, value) in vector.iter() {
            if let Some(member) = self.solved.get(&coordinate) {
                budget.spend(member.cost())?;
                entries.extend(member.iter().map(|(at, entry)| (at, -(entry * value))));
            }
        }
        if entries.is_empty() {
            return Ok(vector);
        }
        Ok(&vector + &entries.into_iter().collect())
    }

    /// Adds a reduced generator, and tells whether the lattice grew.
    fn insert(&mut self, generator: Vector, budget: &Budget) -> Result<bool, Exhausted> {
        if self.rest.contains(&generator, budget)? {
            return Ok(false);
        }
        let units = generator.iter().filter(|(_, value)| value.abs().is_one());
        let users = |&(at, _): &(usize, &Int)| self.users.get(&at).map_or(0, FxHashSet::len);
        match units.min_by_key(users) {
            Some((coordinate, sign)) => self.solve(coordinate, generator.times(sign), budget)?,
            None => _ = self.rest.insert(generator, budget)?,
        }
        Ok(true)
    }

    /// Clears `coordinate` everywhere else with a member that has 1 there.
    fn solve(
        &mut self,
        coordinate: usize,
        member: Vector,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let cleared = |row: &Vector| row.plus_times(&-row.get(coordinate), &member);
        let mut users = self.users.remove(&coordinate).unwrap_or_default();
        for user in &users {
            let row = self.solved.get_mut(user).expect("only solved coordinates are users");
            budget.spend(row.cost() + member.cost())?;
            *row = cleared(row);
        }
        users.insert(coordinate);
        for (other, _) in member.iter().filter(|&(other, _)| other != coordinate) {
            self.users.entry(other).or_default().extend(&users);
        }
        budget.spend(self.rest.basis().len())?;
        if self.rest.basis().iter().any(|row| !row.get(coordinate).is_zero()) {
            self.rest = Lattice::spanned_by(self.rest.basis().iter().rev().map(cleared), budget)?;
        }
        self.solved.insert(coordinate, member);
        Ok(())
    }

    fn into_lattice(self, budget: &Budget) -> Result<Lattice, Exhausted> {
        let mut solved = Vec::from_iter(self.solved);
        solved.sort_unstable_by_key(|&(coordinate, _)| coordinate);
        let mut lattice = self.rest;
        // From the last on, so that few rows lie above a new one.
        for (_, member) in solved.into_iter().rev() {
            lattice.insert(member, budget)?;
        }
        Ok(lattice)
    }
}
