//! What is known about the solutions of a problem.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted, Vector, Word};
use parikh_sets::Hull;

use crate::{Encoding, Graph, Solution};

/// What is known about the letter counts of all solutions.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// The hull of `solutions`.
    pub lower: Hull,
    /// Real solutions.
    pub solutions: Vec<Sample>,
    /// A hull that holds the counts of every solution.
    pub upper: Option<Hull>,
    /// Whether the two hulls are the same.
    pub exact: bool,
    /// The graph as far as it was built, with its language. A system that was taken apart has none.
    pub graph: Option<Arc<(Graph, Encoding)>>,
    /// Why the work stopped before the hulls met.
    pub unfinished: Option<Exhausted>,
}

/// A solution among many that differ in few variables.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The value of each variable.
    pub values: Values,
    /// As in [`Solution::counts`].
    pub counts: Vector,
}

/// The values of the variables, most of which other solutions share.
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) shared: Arc<[Word]>,
    /// The variables that have other values than those.
    pub(crate) changed: Vec<(usize, Word)>,
}

impl Values {
    /// The value of each variable.
    pub fn to_vec(&self) -> Vec<Word> {
        let mut values = self.shared.to_vec();
        for (variable, value) in &self.changed {
            values[*variable] = value.clone();
        }
        values
    }
}

impl From<Solution> for Sample {
    fn from(solution: Solution) -> Self {
        let values = Values { shared: solution.values.into(), changed: Vec::new() };
        Self { values, counts: solution.counts }
    }
}

impl Bounds {
    /// That there is no solution.
    pub(crate) fn empty() -> Self {
        Self { upper: Some(Hull::default()), exact: true, ..Self::default() }
    }

    /// Whether it is proved that there is no solution.
    pub(crate) fn is_empty(&self) -> bool {
        self.upper.as_ref().is_some_and(|upper| upper.coset().is_none())
    }

    /// Whether more work can tell nothing more.
    pub(crate) fn is_final(&self) -> bool {
        self.exact || self.unfinished.is_some()
    }

    pub(crate) fn add(&mut self, solution: Solution, budget: &Budget) -> Result<(), Exhausted> {
        match self.lower.insert(&solution.counts, &budget.until_cancelled()) {
            Ok(true) => self.solutions.push(solution.into()),
            Ok(false) => {}
            Err(cancelled) => {
                // Half an insertion leaves the hull unspecified.
                *self = Self::default();
                return Err(cancelled);
            }
        }
        Ok(())
    }

    pub(crate) fn narrow(
        &mut self,
        upper: Hull,
        dimension: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let upper = match &self.upper {
            Some(old) => old.intersection(&upper, dimension, budget)?,
            None => upper,
        };
        self.exact = upper.same_as(&self.lower, budget)?;
        self.upper = Some(upper);
        Ok(())
    }
}
