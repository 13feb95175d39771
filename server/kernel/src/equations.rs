//! What a case of a claim about equations means: [further systems](systems), and conditions on their
//! letter counts or on [a grammar](grammar).

mod grammar;
mod systems;

pub use grammar::about_paths;
use parikh_automata::Problem;
use parikh_checker::{Atom, Fault, Formula, Literal, Locate, Site, Test, Tested, require};
use parikh_core::{Int, Vector};
use parikh_covering::Family;
pub use systems::Systems;

use crate::{Claim, Conditions, Fact, Layout, Obeyed, Scope, Term};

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
