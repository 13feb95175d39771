//! What a case of a claim about equations means, and the certificates for such claims.
//!
//! A case is a choice of [further systems](systems). For each, a covering gives paths that hold all
//! its solutions, and some [`Ground`] shows that none of those meets the case's arithmetic.

mod grammar;
mod systems;

use std::sync::Arc;

pub use grammar::about_paths;
use parikh_automata::Problem;
use parikh_checker::certificate::Argument;
use parikh_checker::{Atom, Fault, Formula, Literal, Locate, Site, Test, Tested, require};
use parikh_core::{Int, Vector};
use parikh_covering::{Coset, Covering, Family, Parametrization};
use serde::{Deserialize, Serialize};
pub use systems::Systems;

use crate::{Certificate, Claim, Conditions, Fact, Layout, Scope, Term};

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
    /// No word of [their grammar](about_paths) does. It has the proof under the empty name.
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

/// A family whose members solve the equations.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The value of each variable.
    pub family: Family,
    /// The variables whose constraints a member must still meet.
    pub constrained: Vec<usize>,
}

impl Obeyed {
    /// The one case in which its claim fails.
    pub const FAILS: [Literal; 1] = [Literal { fact: 0, holds: false }];

    /// The claim that it holds, with a term for each count that it has.
    pub fn claim(&self, problem: &Problem) -> Tested<Claim> {
        let is_known = self.form.iter().all(|(cell, _)| cell < problem.dimension());
        require(is_known && self.modulus.as_ref().is_none_or(Int::is_positive), Fault::OtherClaim)
            .at(Site::Key("relations"))?;
        let count = |(cell, _)| Term::Count(cell / problem.letters, cell % problem.letters);
        let form = Vector::dense(self.form.iter().map(|(_, factor)| factor.clone()));
        let atom = Atom { form, constant: -&self.value, test: Test::Zero(self.modulus.clone()) };
        Ok(Claim::all_of(self.form.iter().map(count).collect(), vec![atom]))
    }
}

impl Claim {
    /// The variables that its terms are about.
    pub fn counted_variables(&self) -> Vec<usize> {
        let of_term = |term: &Term| match term {
            Term::Count(variable, _) | Term::Length(variable) => vec![*variable],
            Term::Read(_, variables) => variables.clone(),
        };
        self.terms.iter().flat_map(of_term).collect()
    }

    /// The claim that the arithmetic ones among `literals` do not all hold, about the part of a
    /// problem that has these variables. `None` if a term has another.
    pub fn denial(&self, literals: &[Literal], variables: &[usize]) -> Option<Self> {
        let place = |variable: &usize| variables.binary_search(variable).ok();
        let mut terms = Vec::new();
        for term in &self.terms {
            terms.push(match term {
                Term::Count(variable, letter) => Term::Count(place(variable)?, *letter),
                Term::Length(variable) => Term::Length(place(variable)?),
                Term::Read(function, own) => {
                    Term::Read(function.clone(), own.iter().map(place).collect::<Option<_>>()?)
                }
            });
        }
        let mut facts = Vec::new();
        for literal in literals {
            facts.extend(match &self.facts[literal.fact] {
                fact if fact.is_arithmetic() && literal.holds => Some(fact.clone()),
                Fact::Linear(atom) => Some(Fact::Linear(atom.negated())),
                Fact::Polynomial(atom) => Some(Fact::Polynomial(atom.negated())),
                Fact::Member(..) | Fact::Identity(_) => None,
            });
        }
        let all = Formula::And((0..facts.len()).map(Formula::Fact).collect());
        Some(Self::new(terms, facts, Formula::Not(all.into()), Scope::Whole))
    }

    /// Of a [denial](Self::denial): what a counterexample's letter counts would meet. Atoms with a
    /// counter are left out.
    pub fn denied_counts(&self, problem: &Problem) -> Vec<Atom> {
        let all = Vec::from_iter((0..self.facts.len()).map(|fact| Literal { fact, holds: true }));
        let layout = Layout { letters: problem.letters, counters_from: problem.dimension() };
        let mut atoms = Conditions::of(self, &all, layout).atoms;
        atoms.retain(|atom| atom.form.iter().all(|(cell, _)| cell < problem.dimension()));
        atoms
    }
}
