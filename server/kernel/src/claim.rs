//! What is claimed of every word or solution.

mod comparison;
mod description;

use std::sync::Arc;

pub use comparison::{Comparison, Direction, Set, Side};
pub use description::{Description, Exponent, Keys, Piece};
use parikh_automata::{Dfa, Equation, Letter, Symbol, Weighted};
use parikh_checker::{Atom, Formula, Literal, PolynomialAtom};
use parikh_core::{Budget, Exhausted, Int, Vector};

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
    pub fn is_arithmetic(&self) -> bool {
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
    /// Every word that this nonterminal yields within a derivation of the grammar.
    Yields(usize),
    /// All that a leftmost derivation has written so far, whether or not it can finish.
    Runs,
    /// It only compares two sets. It has no terms and no facts.
    Compared(Arc<Comparison>),
}

impl Scope {
    /// Whether it is the prefixes, the suffixes or the factors.
    pub fn is_of_parts(&self) -> bool {
        matches!(self, Self::Prefixes | Self::Suffixes | Self::Factors)
    }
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

    /// What each letter adds to the form of an atom, if that is about counts alone.
    pub fn weights(&self, atom: &Atom, letters: usize) -> Option<Vector> {
        let mut entries = Vec::new();
        for (term, factor) in atom.form.iter() {
            match self.terms[term] {
                Term::Count(_, letter) => entries.push((letter, factor.clone())),
                Term::Length(_) => {
                    entries.extend((0..letters).map(|letter| (letter, factor.clone())))
                }
                Term::Read(..) => return None,
            }
        }
        Some(entries.into_iter().collect())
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
    pub fn given(&self, premise: &Self) -> Self {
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

    /// If it is false there, the value of each term.
    pub fn fails_of(&self, words: &[&[Letter]], letters: usize) -> Option<Vec<Int>> {
        let (values, literals) = evaluate(self, words, letters)?;
        (self.formula.value(&literals) == Ok(false)).then_some(values)
    }

    /// Whether it fails where the terms have these values, and the other `literals` hold.
    pub fn fails_at(&self, literals: &[Literal], values: &[Int]) -> bool {
        let point = Vector::dense(values.iter().cloned());
        let mut known = Vec::new();
        for (fact, own) in self.facts.iter().enumerate() {
            match own {
                Fact::Linear(atom) => known.push(Literal { fact, holds: atom.holds_at(&point) }),
                Fact::Polynomial(atom) => {
                    known.push(Literal { fact, holds: atom.holds_at(&point) })
                }
                Fact::Member(..) | Fact::Identity(_) => {
                    known.extend(literals.iter().find(|own| own.fact == fact))
                }
            }
        }
        self.formula.value(&known) == Ok(false)
    }

    /// The claim that no word of the language is `word`.
    pub fn lacks(word: &[Letter], letters: usize, budget: &Budget) -> Result<Self, Exhausted> {
        let step = |matched: &Option<usize>, letter| {
            matched.filter(|&at| word.get(at) == Some(&letter)).map(|at| at + 1)
        };
        let only =
            Dfa::explore(letters, Some(0), step, |matched| *matched == Some(word.len()), budget)?;
        let formula = Formula::Not(Box::new(Formula::Fact(0)));
        Ok(Self { formula, ..Self::within(Arc::new(only)) })
    }

    /// The claim that an automaton accepts each word.
    pub fn within(automaton: Arc<Dfa>) -> Self {
        Self::new(Vec::new(), vec![Fact::Member(0, automaton)], Formula::Fact(0), Scope::Whole)
    }

    /// The claim that a comparison holds.
    pub fn compared(comparison: Comparison) -> Self {
        Self::new(
            Vec::new(),
            Vec::new(),
            Formula::And(Vec::new()),
            Scope::Compared(Arc::new(comparison)),
        )
    }

    /// What it compares, if it is such a claim.
    pub fn comparison(&self) -> Option<&Comparison> {
        if let Scope::Compared(comparison) = &self.scope { Some(comparison) } else { None }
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

/// The value of each term and the truth of each fact, where each variable has its word.
fn evaluate(
    claim: &Claim,
    words: &[&[Letter]],
    separator: Letter,
) -> Option<(Vec<Int>, Vec<Literal>)> {
    let mut values: Vec<Int> = Vec::new();
    for term in &claim.terms {
        values.push(match term {
            Term::Count(variable, letter) => {
                words[*variable].iter().filter(|own| *own == letter).count().into()
            }
            Term::Length(variable) => words[*variable].len().into(),
            Term::Read(function, variables) => {
                let arguments: Vec<&[Letter]> = variables.iter().map(|&own| words[own]).collect();
                function.value(&arguments.join(&separator))?.get(0)
            }
        });
    }
    let spell = |side: &Vec<Symbol>| {
        let mut letters = Vec::new();
        for symbol in side {
            match *symbol {
                Symbol::Letter(letter) => letters.push(Letter::from(letter)),
                Symbol::Variable(variable) => letters.extend(words[usize::from(variable)]),
            }
        }
        letters
    };
    let point = Vector::dense(values.iter().cloned());
    let literal = |(fact, own): (usize, &Fact)| {
        let holds = match own {
            Fact::Linear(atom) => atom.holds_at(&point),
            Fact::Polynomial(atom) => atom.holds_at(&point),
            Fact::Member(variable, language) => language.accepts(words[*variable]),
            Fact::Identity(Equation([left, right])) => spell(left) == spell(right),
        };
        Literal { fact, holds }
    };
    Some((values, claim.facts.iter().enumerate().map(literal).collect()))
}
