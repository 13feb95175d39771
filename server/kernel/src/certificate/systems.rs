//! The certificates about equations.
//!
//! A case is a choice of further systems. For each, a covering gives paths that hold all its
//! solutions, and some [`Ground`] shows that none of those meets the case's arithmetic.

use std::sync::Arc;

use parikh_checker::Literal;
use parikh_checker::certificate::Argument;
use parikh_core::{Int, Vector};
use parikh_covering::{Coset, Covering, Parametrization};
use serde::{Deserialize, Serialize};

use super::Certificate;

/// A covering, and perhaps a coset for each vertex of its paths.
#[derive(Serialize, Deserialize)]
#[allow(missing_docs, reason = "the checker explains the types of the fields")]
pub struct Survey {
    pub covering: Covering,
    pub cosets: Option<Vec<Option<Coset>>>,
}

/// Why no path meets the arithmetic of a case.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    /// There is no path.
    NoPath,
    /// Each comes to a vertex whose coset rules that out. There is an entry for each goal.
    Cosets(Vec<Option<Argument>>),
    /// No word of [their grammar](crate::about_paths) does. It has the proof under the empty name.
    Grammar(Certificate),
}

/// Why no solution of one system meets the arithmetic of a case.
#[derive(Clone, Serialize, Deserialize)]
pub struct Exclusion {
    /// Only these variables are kept, in rising order, with the equations that have no others.
    pub variables: Vec<usize>,
    /// The number of a survey of that part.
    pub survey: usize,
    /// Why none of its paths does.
    pub ground: Ground,
}

/// Why no solution meets some literals.
#[derive(Clone, Serialize, Deserialize)]
pub struct SystemCase {
    /// What is the case.
    pub literals: Vec<Literal>,
    /// For each disequation, the number of a survey which shows that its symbols are powers of one
    /// word, if there is one.
    pub roots: Vec<Option<usize>>,
    /// One for each system.
    pub exclusions: Vec<Exclusion>,
}

/// Cases about equations, and the surveys that they share.
#[derive(Clone, Default, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are explained with their types")]
pub struct SystemProof {
    pub surveys: Vec<Arc<Survey>>,
    pub cases: Vec<SystemCase>,
}

/// `form · counts = value`, perhaps only up to a modulus.
#[derive(Clone, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are explained together")]
pub struct Obeyed {
    pub form: Vector,
    pub value: Int,
    pub modulus: Option<Int>,
}

/// That every solution obeys some relations. Each has one case: that it fails.
#[derive(Clone, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the fields are explained together")]
pub struct HullProof {
    pub relations: Vec<Obeyed>,
    pub proof: SystemProof,
}

/// That the families of the root are all solutions.
#[derive(Clone, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the checker explains the types of the fields")]
pub struct FamilyProof {
    pub covering: Covering,
    pub parametrization: Parametrization,
}
