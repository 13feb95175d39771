//! Checks the inclusions when each live node has finitely many points.
//!
//! A point holds the value of each atom's form, and then the exits. It stands for itself plus any
//! *slack*: a lower value for an inequality, or more idle exits. Slack never helps to meet the
//! atoms, and idle exits only ever turn into slack, so checking the points alone is enough.

use parikh_core::{Budget, Int, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Contexts, Extremes};
use crate::inclusions::{Inclusion, return_of};
use crate::{Atom, Checked, Language, Test, require};

impl Language {
    /// Checks that no word meets all of `atoms`.
    pub fn excludes(
        &self,
        atoms: &[Atom],
        contexts: &Contexts,
        sets: &Extremes,
        budget: &Budget,
    ) -> Checked {
        require(sets.points.len() == contexts.live.len(), "a live node has no set")?;
        require(sets.idle.len() == self.productions.len(), "it is for another number of symbols")?;
        let checker = Checker { atoms, sets, budget };
        for symbol in (0..sets.idle.len()).filter(|&symbol| sets.idle[symbol]) {
            let productions = &self.productions[symbol];
            let parts = productions.iter().flat_map(|production| production.symbols());
            let stays_idle = parts
                .chain(self.pops[symbol].values().copied())
                .all(|next| sets.idle[next as usize]);
            let adds_slack =
                productions.iter().all(|own| checker.is_slack(&checker.values(&own.counts)));
            require(stays_idle && adds_slack, "a symbol that is said to be idle is not")?;
        }
        let start = self
            .check_inclusions(contexts, budget, |head, inclusion| checker.check(head, inclusion))?;
        for point in start.iter().flat_map(|&start| &sets.points[start]) {
            let meets = atoms.iter().enumerate().all(|(at, atom)| atom.allows(&point.get(at)));
            require(!meets, "the extreme words do not prove the claim")?;
        }
        Ok(())
    }
}

struct Checker<'a> {
    atoms: &'a [Atom],
    sets: &'a Extremes,
    budget: &'a Budget,
}

/// Points, by their entries in the coordinates that have no slack.
type Points = FxHashMap<Vector, Vec<Vector>>;

impl Checker<'_> {
    fn values(&self, counts: &Vector) -> Vector {
        Vector::dense(self.atoms.iter().map(|atom| atom.form.dot(counts)))
    }

    fn has_slack(&self, coordinate: usize) -> bool {
        match self.atoms.get(coordinate) {
            Some(atom) => atom.test == Test::NotNegative,
            None => self.sets.idle.get(coordinate - self.atoms.len()) == Some(&true),
        }
    }

    fn is_slack(&self, vector: &Vector) -> bool {
        vector
            .iter()
            .all(|(at, entry)| self.has_slack(at) && entry.is_negative() == (at < self.atoms.len()))
    }

    /// Adds a point unless another stands for it, and tells whether it did.
    fn insert(&self, points: &mut Points, point: Vector) -> Checked<bool> {
        let rivals = points.entry(point.filter(|at| !self.has_slack(at))).or_default();
        self.budget.spend(point.cost() * (8 + rivals.len()))?;
        if rivals.iter().any(|rival| self.is_slack(&(&point - rival))) {
            return Ok(false);
        }
        rivals.retain(|rival| !self.is_slack(&(rival - &point)));
        rivals.push(point);
        Ok(true)
    }

    fn sums(&self, left: &[Vector], right: &[Vector]) -> Checked<Vec<Vector>> {
        let mut sums = Points::default();
        for first in left {
            for second in right {
                self.insert(&mut sums, first + second)?;
            }
        }
        Ok(sums.into_values().flatten().collect())
    }

    /// Each of `sums` plus any `times` of `points`, by doubling.
    fn plus_copies(
        &self,
        mut sums: Vec<Vector>,
        points: &[Vector],
        times: &Int,
    ) -> Checked<Vec<Vector>> {
        require(times.is_positive(), "an exit occurs a negative number of times")?;
        let mut power = points.to_vec();
        for (place, bit) in times.bits().enumerate() {
            if place > 0 {
                power = self.sums(&power, &power)?;
            }
            if bit {
                sums = self.sums(&sums, &power)?;
            }
        }
        Ok(sums)
    }

    fn check(&self, head: usize, inclusion: Inclusion) -> Checked {
        let (points, exits_from) = (&self.sets.points, self.atoms.len());
        let mut derived = Vec::new();
        match inclusion {
            Inclusion::Exit(exit) => derived.push(Vector::unit(exits_from + exit as usize)),
            Inclusion::Sum { counts, parts } => {
                derived.push(self.values(counts));
                for part in parts {
                    derived = self.sums(&derived, &points[part])?;
                }
            }
            Inclusion::Push { counts, inner, returns } => {
                for point in &points[inner] {
                    let mut sums = vec![&self.values(counts) + &point.filter(|at| at < exits_from)];
                    for (at, times) in point.iter().filter(|entry| entry.0 >= exits_from) {
                        sums = self.plus_copies(
                            sums,
                            &points[return_of(&returns, at - exits_from)?],
                            times,
                        )?;
                    }
                    derived.extend(sums);
                }
            }
        }
        let mut own = Points::default();
        for point in &points[head] {
            self.insert(&mut own, point.clone())?;
        }
        for point in derived {
            require(!self.insert(&mut own, point)?, "a node lacks a point that a rule derives")?;
        }
        Ok(())
    }
}
