//! Finite unions of linear sets, and the operations of a grammar on them.

use parikh_core::{Budget, Exhausted, Vector};

use crate::LinearSet;

/// A union of linear sets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Semilinear(pub Vec<LinearSet>);

impl Semilinear {
    /// Just one vector.
    pub fn point(base: Vector) -> Self {
        Self(vec![LinearSet { base, periods: Vec::new() }])
    }

    /// A set that has a period is that set without it, together with the set one step further.
    fn of(sets: Vec<LinearSet>, budget: &Budget) -> Result<Self, Exhausted> {
        let mut sets = LinearSet::tidy(sets, budget)?;
        loop {
            let mut wider = Vec::new();
            for set in &sets {
                budget.spend(sets.len() * (1 + set.periods.len()) * set.base.cost())?;
                for step in set.periods.iter().filter(|step| step.is_below(&set.base)) {
                    let base = &set.base - step;
                    let is_start = |other: &LinearSet| {
                        other.base == base
                            && set.periods.iter().all(|it| it == step || other.periods.contains(it))
                    };
                    if sets.iter().any(is_start) {
                        wider.push(LinearSet { base, periods: set.periods.clone() });
                    }
                }
            }
            if wider.is_empty() {
                return Ok(Self(sets));
            }
            let tidied = LinearSet::tidy([wider, sets.clone()].concat(), budget)?;
            if tidied.len() >= sets.len() {
                return Ok(Self(sets));
            }
            sets = tidied;
        }
    }

    /// The members of either.
    pub fn union(&self, other: &Self, budget: &Budget) -> Result<Self, Exhausted> {
        match (&self.0[..], &other.0[..]) {
            ([], only) | (only, []) => Ok(Self(only.to_vec())),
            (own, others) => Self::of([own, others].concat(), budget),
        }
    }

    /// The sums of a member of each.
    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self, Exhausted> {
        let mut sets = Vec::new();
        for one in &self.0 {
            for other in &other.0 {
                let periods = [&one.periods[..], &other.periods].concat();
                budget.spend(32 * (1 + periods.len()))?;
                sets.push(LinearSet { base: &one.base + &other.base, periods });
            }
        }
        Self::of(sets, budget)
    }

    /// The sums of any number of members.
    pub fn sums(&self, budget: &Budget) -> Result<Self, Exhausted> {
        let mut all = Self::point(Vector::ZERO);
        for LinearSet { base, periods } in &self.0 {
            let periods =
                periods.iter().chain([base]).filter(|it| !it.is_zero()).cloned().collect();
            let some = Self(vec![LinearSet { base: base.clone(), periods }]);
            all = all.plus(&some.union(&Self::point(Vector::ZERO), budget)?, budget)?;
        }
        Ok(all)
    }
}
