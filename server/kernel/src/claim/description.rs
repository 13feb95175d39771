//! Sets as textbooks write them, such as `{ a^n b^m : n <= m }`, and their words by the definition.

mod counts;
mod members;
mod numbers;
mod translation;
mod words;

use parikh_checker::Formula;
use parikh_core::{Int, Letter, Polynomial, Vector};

pub use counts::Keys;

use super::{Claim, Fact, Term};

/// A part of a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// A terminal.
    Letter(Letter),
    /// The value of a variable that is a word.
    Word(usize),
    /// These, from the last letter to the first.
    Reversed(Vec<Piece>),
    /// These, so many times.
    Power(Vec<Piece>, Exponent),
}

/// How often something is repeated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exponent {
    /// Over the variables. Where it is negative, the pattern has no value.
    Polynomial(Polynomial),
    /// A positive constant, to the power of a variable.
    Exponential(usize, usize),
}

/// The values of a pattern, for all values of its variables that meet the conditions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Description {
    /// The size of the alphabet.
    pub letters: usize,
    /// For each variable, whether it is a natural number. Otherwise it is a word.
    pub is_number: Vec<bool>,
    /// What a word looks like.
    pub pattern: Vec<Piece>,
    /// A number stands in them as the length of its variable. One about prefixes, suffixes or
    /// factors has just one variable that is a word, and ranges over the parts of that.
    pub conditions: Vec<Claim>,
}

impl Exponent {
    /// Its value, which stops at `usize::MAX`, unless it is negative.
    fn value(&self, sizes: &[usize]) -> Option<usize> {
        match self {
            Self::Polynomial(polynomial) => {
                let value = polynomial.value(&Vector::dense(sizes.iter().map(|&it| Int::from(it))));
                (!value.is_negative()).then(|| value.to_usize().unwrap_or(usize::MAX))
            }
            Self::Exponential(base, variable) => {
                Some(base.saturating_pow(sizes[*variable].try_into().unwrap_or(u32::MAX)))
            }
        }
    }

    /// Whether it never falls as a variable grows.
    fn is_rising(&self) -> bool {
        let Self::Polynomial(polynomial) = self else { return true };
        polynomial.terms().all(|(monomial, factor)| monomial.is_empty() || factor.is_positive())
    }
}

/// Each exponent of a pattern, the inner ones too.
fn exponents(pieces: &[Piece]) -> Vec<&Exponent> {
    let mut all = Vec::new();
    for piece in pieces {
        if let Piece::Reversed(inner) | Piece::Power(inner, _) = piece {
            all.extend(exponents(inner));
        }
        if let Piece::Power(_, exponent) = piece {
            all.push(exponent);
        }
    }
    all
}

/// The one word of some pieces, if they are all letters.
fn constant(pieces: &[Piece]) -> Option<Vec<Letter>> {
    pieces
        .iter()
        .map(|piece| if let Piece::Letter(letter) = piece { Some(*letter) } else { None })
        .collect()
}

/// The numbers of the facts of a formula.
fn facts_of(formula: &Formula) -> Vec<usize> {
    let mut facts = match formula {
        Formula::Fact(fact) => vec![*fact],
        Formula::Not(inner) => facts_of(inner),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().flat_map(facts_of).collect(),
        Formula::Iff(sides) => sides.iter().flat_map(facts_of).collect(),
    };
    facts.sort_unstable();
    facts.dedup();
    facts
}

impl Claim {
    /// The variables that its formula speaks of, in rising order.
    pub fn variables(&self) -> Vec<usize> {
        let (mut terms, mut variables) = (Vec::new(), Vec::new());
        for fact in facts_of(&self.formula) {
            match &self.facts[fact] {
                Fact::Linear(atom) => terms.extend(atom.form.iter().map(|entry| entry.0)),
                Fact::Polynomial(atom) => terms.extend(atom.polynomial.variables()),
                Fact::Member(variable, _) => variables.push(*variable),
                Fact::Identity(equation) => {
                    for symbol in equation.0.iter().flatten() {
                        if let parikh_automata::Symbol::Variable(variable) = symbol {
                            variables.push(usize::from(*variable));
                        }
                    }
                }
            }
        }
        for term in terms {
            match &self.terms[term] {
                Term::Count(variable, _) | Term::Length(variable) => variables.push(*variable),
                Term::Read(_, arguments) => variables.extend(arguments),
            }
        }
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Claims that hold together just where this one does: one for each part of an `and`.
    fn conjuncts(&self) -> Vec<Self> {
        let Formula::And(parts) = &self.formula else { return vec![self.clone()] };
        let part =
            |formula: &Formula| Self { formula: formula.clone(), ..self.clone() }.conjuncts();
        parts.iter().flat_map(part).collect()
    }
}
