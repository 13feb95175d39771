//! What is claimed of every word or solution.

use std::sync::Arc;

use parikh_automata::{Dfa, Letter, Weighted};
use parikh_checker::{Atom, Formula, Literal, PolynomialAtom, Test};
use parikh_core::{Budget, Int, Vector};
use parikh_equations::Equation;
use parikh_sets::Relation;

use crate::Reason;
use crate::counterexample::evaluate;
use crate::reading::Layout;

/// A number that a word or a solution has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// How often a variable holds a letter.
    Count(usize, Letter),
    /// The length of a variable.
    Length(usize),
    /// A counter or a factor, and the variables that it reads.
    Read(Arc<Weighted>, Vec<usize>),
}

/// Something that is true or false of a word or a solution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// An atom over the values of the terms.
    Linear(Atom),
    /// The value of a variable lies in a regular language over the alphabet.
    Member(usize, Arc<Dfa>),
    /// Both sides spell the same word. Only for equations.
    Identity(Equation),
    /// An atom whose variables are the terms.
    Polynomial(PolynomialAtom),
}

impl Fact {
    /// Whether the values of the terms settle it.
    pub(crate) fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Linear(_) | Self::Polynomial(_))
    }

    /// The same fact with so many terms before its own.
    fn shifted(&self, terms: usize) -> Self {
        match self {
            Self::Linear(atom) => {
                Self::Linear(Atom { form: atom.form.shifted(terms), ..atom.clone() })
            }
            Self::Polynomial(PolynomialAtom { polynomial, test }) => {
                let mut summands = Vec::new();
                for (monomial, factor) in polynomial.terms() {
                    summands
                        .push((monomial.iter().map(|term| term + terms).collect(), factor.clone()));
                }
                let polynomial = summands.into_iter().collect();
                Self::Polynomial(PolynomialAtom { polynomial, test: test.clone() })
            }
            Self::Member(..) | Self::Identity(_) => self.clone(),
        }
    }
}

/// What a claim ranges over. For equations, it is always the whole solutions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Every word or solution.
    #[default]
    Whole,
    /// Every prefix of every word, the empty one and the whole word too.
    Prefixes,
    /// Likewise every suffix.
    Suffixes,
    /// Likewise every factor.
    Factors,
    /// It only says that this word is in the language. It has no terms and no facts.
    Derivable(Vec<Letter>),
}

/// A Boolean combination of facts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    /// What the linear facts are about.
    pub terms: Vec<Term>,
    /// What the formula refers to.
    pub facts: Vec<Fact>,
    /// What is claimed.
    pub formula: Formula,
    /// What it is claimed of.
    pub scope: Scope,
}

impl Claim {
    /// The claim that `formula` holds throughout `scope`.
    pub fn new(terms: Vec<Term>, facts: Vec<Fact>, formula: Formula, scope: Scope) -> Self {
        Self { terms, facts, formula, scope }
    }

    /// The claim that all of `atoms` hold of the values of `terms`.
    pub fn all_of(terms: Vec<Term>, atoms: Vec<Atom>) -> Self {
        let formula = Formula::And((0..atoms.len()).map(Formula::Fact).collect());
        Self::new(terms, atoms.into_iter().map(Fact::Linear).collect(), formula, Scope::Whole)
    }

    /// The claim that a grammar derives `word`.
    pub fn derivable(word: Vec<Letter>) -> Self {
        Self::new(Vec::new(), Vec::new(), Formula::And(Vec::new()), Scope::Derivable(word))
    }

    /// The claim that this one holds wherever `premise` does. Its terms and its facts keep their
    /// numbers.
    pub(crate) fn given(&self, premise: &Self) -> Self {
        let facts = premise.facts.iter().map(|fact| fact.shifted(self.terms.len()));
        let fails = Formula::Not(shifted(&premise.formula, self.facts.len()).into());
        Self::new(
            [&self.terms[..], &premise.terms].concat(),
            self.facts.iter().cloned().chain(facts).collect(),
            Formula::Or(vec![fails, self.formula.clone()]),
            self.scope.clone(),
        )
    }

    /// Whether it is true where each variable has its word, over so many letters.
    pub fn holds_of(&self, words: &[&[Letter]], letters: usize) -> bool {
        let found = evaluate(self, words, letters);
        found.is_some_and(|(_, literals)| self.formula.value(&literals) == Ok(true))
    }

    /// The equations and congruences between letter counts that it states outright.
    pub fn relations_between_counts(&self, letters: usize) -> Vec<Relation> {
        let forms = Layout { letters, counters_from: 0 }.forms(self);
        let is_count = |(term, _): (usize, &Int)| !matches!(self.terms[term], Term::Read(..));
        let mut relations = Vec::new();
        for (fact, own) in self.facts.iter().enumerate() {
            if let Fact::Linear(Atom { form, constant, test: Test::Zero(modulus) }) = own
                && form.iter().all(is_count)
                && self.formula.value(&[Literal { fact, holds: false }]) == Ok(false)
            {
                let mut counts = Vector::ZERO;
                for (term, factor) in form.iter() {
                    counts = counts.plus_times(factor, &forms[term]);
                }
                let modulus = modulus.clone();
                relations.push(Relation { form: counts, value: -constant, modulus });
            }
        }
        relations
    }

    /// The claim that no word of the language is `word`.
    pub(crate) fn lacks(word: &[Letter], letters: usize, budget: &Budget) -> Result<Self, Reason> {
        let step = |matched: &Option<usize>, letter| {
            matched.filter(|&at| word.get(at) == Some(&letter)).map(|at| at + 1)
        };
        let only =
            Dfa::explore(letters, Some(0), step, |matched| *matched == Some(word.len()), budget)?;
        let formula = Formula::Not(Box::new(Formula::Fact(0)));
        Ok(Self::new(Vec::new(), vec![Fact::Member(0, Arc::new(only))], formula, Scope::Whole))
    }
}

/// The same formula with so many facts before its own.
fn shifted(formula: &Formula, facts: usize) -> Formula {
    let each = |parts: &[Formula]| parts.iter().map(|part| shifted(part, facts)).collect();
    match formula {
        Formula::Fact(fact) => Formula::Fact(fact + facts),
        Formula::Not(inner) => Formula::Not(shifted(inner, facts).into()),
        Formula::And(parts) => Formula::And(each(parts)),
        Formula::Or(parts) => Formula::Or(each(parts)),
        Formula::Iff(sides) => Formula::Iff(sides.each_ref().map(|own| shifted(own, facts)).into()),
    }
}
