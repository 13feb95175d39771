//! Checks a coset of letter counts for each vertex.
//!
//! The counts before a step are an affine function of those after it. So a coset is carried into
//! another if its base is, and the sum of its base with each row.

use parikh_checker::certificate::Argument;
use parikh_checker::{Atom, Fault, Hull, Locate, Site, Tested, reduce, require};
use parikh_core::{Budget, Exhausted, Vector};
use serde::{Deserialize, Serialize};

use crate::{Edge, Paths};

/// A point and the rows of a lattice, which come by rising first coordinate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are explained together")]
pub struct Coset {
    pub base: Vector,
    pub rows: Vec<Vector>,
}

impl Edge {
    /// Points whose integer affine combinations hold the letter counts before the edge, where
    /// those of `points` hold the ones after it. Variable `x` has letter `a` in coordinate
    /// `x · letters + a`.
    pub fn counts_before(
        &self,
        mut points: Vec<Vector>,
        letters: usize,
        budget: &Budget,
    ) -> Result<Vec<Vector>, Exhausted> {
        for step in self.steps.iter().rev() {
            let mut before = Vec::new();
            for (at, point) in points.iter().enumerate() {
                let mut own = step.counts_before(point, letters);
                budget.spend(step.size() * (8 + point.cost()) * own.len())?;
                // The directions of a free variable are the same at every point.
                let kept = if at == 0 { own.len() } else { 1 };
                before.extend(own.drain(own.len() - kept..));
            }
            points = before;
        }
        Ok(points)
    }
}

impl Paths {
    /// For each vertex, a coset that holds the letter counts of all paths from it.
    pub fn hulls(&self, cosets: &[Option<Coset>], budget: &Budget) -> Tested<Vec<Hull>> {
        require(cosets.len() == self.vertices, Fault::NoSet).at(Site::Key("cosets"))?;
        let coset = |vertex: usize| cosets[vertex].as_ref().ok_or(Fault::NoSet);
        let holds = |vertex: usize, point: &Vector| {
            let Coset { base, rows } = coset(vertex)?;
            require(reduce(point - base, rows, 0, budget)?.is_zero(), Fault::CosetTooSmall)
        };
        holds(self.solved, &Vector::ZERO).at(Site::Key("cosets"))?;
        for (number, edge) in self.edges.iter().enumerate() {
            let Coset { base, rows } = coset(edge.to).map_err(Into::into).at(Site::Edge(number))?;
            let points = [base.clone()].into_iter().chain(rows.iter().map(|row| base + row));
            for point in edge.counts_before(points.collect(), self.letters, budget)? {
                holds(edge.from, &point).at(Site::Edge(number))?;
            }
        }
        let dimension = self.variables * self.letters;
        let hull =
            |own: &Option<Coset>| Hull::new(dimension, own.clone().map(|own| (own.base, own.rows)));
        Ok(cosets.iter().map(hull).collect())
    }

    /// Checks that no solution meets all of `atoms`. Each goal of [their chase](Self::chase) has an
    /// argument about the hull of its vertex, or else is followed further.
    pub fn excludes(
        &self,
        hulls: &[Hull],
        atoms: Vec<Atom>,
        arguments: &[Option<Argument>],
        budget: &Budget,
    ) -> Tested {
        let mut arguments = arguments.iter();
        let is_ruled_out =
            |vertex: usize, atoms: &[Atom]| match arguments.next().ok_or(Fault::PathLeft)? {
                Some(argument) => hulls[vertex].excludes(atoms, argument, budget).map(|()| true),
                None => Ok(false),
            };
        self.chase(atoms, budget, is_ruled_out)
            .and_then(|is_done| require(is_done, Fault::PathLeft))
            .at(Site::Key("ground"))
    }
}
