//! Takes a system apart, so that the work grows with the sum of its parts.
//!
//! Two things are done in turn: equations that share no variable are [separated](product), and
//! variables that only name a word in the others are [left out](definitions). The solutions of the
//! whole are then made from those of the *leaves*, which are the systems that are left.

pub(crate) mod concerned;
mod definitions;
mod product;
#[cfg(test)]
mod properties;

use indexmap::IndexSet;
use parikh_core::efforts::solution_hull::FEW_VARIABLES;
use parikh_core::{Budget, Exhausted};
use rustc_hash::FxBuildHasher;

use self::definitions::Definitions;
use self::product::Product;
use crate::Problem;
use crate::solve::known::Bounds;

/// A system as its leaves.
pub(crate) struct Parts {
    /// Those that differ only in the names of their variables are here once.
    pub(crate) leaves: IndexSet<Problem, FxBuildHasher>,
    shape: Shape,
}

enum Shape {
    Leaf(usize),
    Product(Product, Vec<Shape>),
    Defined(Definitions, Box<Shape>),
}

impl Parts {
    /// The parts of a problem, if it pays to solve them one by one.
    pub(crate) fn worthwhile(
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let is_large = problem.variables() > FEW_VARIABLES;
        if !is_large && problem.equations.len() < 2 {
            return Ok(None);
        }
        let parts = Self::of(problem, budget)?;
        let pays = match parts.shape {
            Shape::Leaf(_) => false,
            _ => is_large || parts.systems(&parts.shape) > 1,
        };
        Ok(pays.then_some(parts))
    }

    fn of(problem: &Problem, budget: &Budget) -> Result<Self, Exhausted> {
        let mut leaves = IndexSet::default();
        let shape = Shape::of(problem.clone(), &mut leaves, budget)?;
        Ok(Self { leaves, shape })
    }

    /// How many leaves of a shape have both equations and variables.
    fn systems(&self, shape: &Shape) -> usize {
        match shape {
            Shape::Leaf(at) => {
                let leaf = &self.leaves[*at];
                usize::from(!leaf.equations.is_empty() && leaf.variables() > 0)
            }
            Shape::Product(_, factors) => factors.iter().map(|own| self.systems(own)).sum(),
            Shape::Defined(_, rest) => self.systems(rest),
        }
    }

    /// What is known of the whole, given what is known of each leaf.
    pub(crate) fn joined(&self, leaves: &[Bounds], budget: &Budget) -> Result<Bounds, Exhausted> {
        if leaves.iter().any(Bounds::is_empty) {
            return Ok(Bounds::empty());
        }
        self.shape.bounds(leaves, budget)
    }
}

impl Shape {
    /// No definition is left after one pass, so this goes at most four levels deep.
    fn of(
        problem: Problem,
        leaves: &mut IndexSet<Problem, FxBuildHasher>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let symbols: usize = problem.equations.iter().map(|equation| equation.len()).sum();
        budget.spend(20 * (symbols + problem.variables()))?;
        if let Some((product, problems)) = Product::of(&problem) {
            let factors = problems.into_iter().map(|own| Self::of(own, leaves, budget));
            return Ok(Self::Product(product, factors.collect::<Result<_, _>>()?));
        }
        Ok(match Definitions::of(&problem, budget)? {
            Some((definitions, rest)) => {
                Self::Defined(definitions, Box::new(Self::of(rest, leaves, budget)?))
            }
            None => Self::Leaf(leaves.insert_full(problem).0),
        })
    }

    fn bounds(&self, leaves: &[Bounds], budget: &Budget) -> Result<Bounds, Exhausted> {
        match self {
            Self::Leaf(at) => Ok(Bounds { graph: None, ..leaves[*at].clone() }),
            Self::Product(product, factors) => {
                let factors = factors.iter().map(|factor| factor.bounds(leaves, budget));
                product.bounds(&factors.collect::<Result<Vec<_>, _>>()?, budget)
            }
            Self::Defined(definitions, rest) => {
                definitions.bounds(&rest.bounds(leaves, budget)?, budget)
            }
        }
    }
}
