//! Checks that some families are all the solutions.
//!
//! Each vertex has families. At the end of the paths, the first is that of empty values. What an edge
//! makes of a family lies in the families before it. So by induction, every path lies in those of
//! the root. And each of those solves the equations, whatever its parameters are.

mod equality;
pub(crate) mod family;

use parikh_automata::{Equation, Problem};
use parikh_checker::{Fault, Locate, Site, Tested, item, require};
use parikh_core::{Budget, Exhausted};
use serde::{Deserialize, Serialize};

use self::equality::are_equal;
use crate::{Family, Instance, Paths};

/// Why each member of a family is one of some others.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cover {
    /// It is this instance of the family with this number.
    Instance(usize, Instance),
    /// This exponent is 0, or one more than some number.
    Split(u16, Box<[Cover; 2]>),
}

/// Families for the vertices of some paths. None of it is trusted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parametrization {
    /// For each vertex.
    pub families: Vec<Vec<Family>>,
    /// For each edge, and each family after it.
    pub covers: Vec<Vec<Cover>>,
}

impl Parametrization {
    /// The families of the root, once it is checked that they have every solution, and that each
    /// member solves the equations.
    pub fn check(&self, problem: &Problem, paths: &Paths, budget: &Budget) -> Tested<&[Family]> {
        let fits = paths.is_closed()
            && self.families.len() == paths.vertices
            && self.covers.len() == paths.edges.len()
            && self
                .families
                .iter()
                .flatten()
                .all(|own| own.is_over(paths.variables, paths.letters))
            && self.families[paths.solved].first() == Some(&Family::empty(paths.variables));
        require(fits, Fault::FamilyMissing).at(Site::Key("families"))?;
        for (number, (edge, covers)) in paths.edges.iter().zip(&self.covers).enumerate() {
            let after = &self.families[edge.to];
            require(covers.len() == after.len(), Fault::FamilyMissing).at(Site::Edge(number))?;
            for (family, cover) in after.iter().zip(covers) {
                let before = family.before(&edge.steps, budget)?;
                cover.check(&before, &self.families[edge.from], budget).at(Site::Edge(number))?;
            }
        }
        for (number, family) in self.families[0].iter().enumerate() {
            require(family.solves(problem, budget)?, Fault::NoSolution).at(Site::Family(number))?;
        }
        Ok(&self.families[0])
    }
}

impl Family {
    /// Whether each member solves the equations. The constraints are left aside.
    pub fn solves(&self, problem: &Problem, budget: &Budget) -> Result<bool, Exhausted> {
        for Equation([left, right]) in &problem.equations {
            if !are_equal(&self.spell(left, budget)?, &self.spell(right, budget)?, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Cover {
    fn check(&self, family: &Family, others: &[Family], budget: &Budget) -> Tested {
        match self {
            Self::Instance(number, instance) => {
                let other = item(others, *number)?.instance(instance, budget)?;
                for (own, other) in family.0.iter().zip(&other.0) {
                    require(are_equal(own, other, budget)?, Fault::FamilyMissing)?;
                }
                Ok(())
            }
            Self::Split(exponent, covers) => {
                let cases = family.split(*exponent, budget)?;
                cases
                    .iter()
                    .zip(covers.iter())
                    .try_for_each(|(case, own)| own.check(case, others, budget))
            }
        }
    }
}
