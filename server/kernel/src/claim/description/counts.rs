//! A description as claims about one word: where the pattern is that word, or where its letter
//! counts tell the numbers.

use std::sync::Arc;

use parikh_automata::Dfa;
use parikh_checker::{Atom, PolynomialAtom, Test};
use parikh_core::{Budget, Exhausted, Int, Letter, Polynomial, Vector};
use parikh_sets::LinearSet;

use super::numbers::linear;
use super::{Description, Exponent, Piece, constant};
use crate::claim::{Claim, Fact, Scope, Term};

/// For each number: a letter, and by how much its count exceeds that number in each value.
pub struct Keys(pub Vec<(Letter, Int)>);

/// A word that is repeated, and how often. No letter stands twice in all blocks of a pattern.
type Block = (Vec<Letter>, Polynomial);

/// With `values` in place of the variables.
fn substituted(polynomial: &Polynomial, values: &[Polynomial]) -> Polynomial {
    let mut sum = Polynomial::constant(Int::ZERO);
    for (monomial, factor) in polynomial.terms() {
        let product =
            monomial.iter().fold(Polynomial::constant(Int::ONE), |it, &at| it.times(&values[at]));
        sum = sum.plus_times(factor, &product);
    }
    sum
}

fn fact(polynomial: Polynomial, test: Test) -> Fact {
    match linear(&polynomial) {
        Some((form, constant)) => Fact::Linear(Atom { form, constant, test }),
        None => Fact::Polynomial(PolynomialAtom { polynomial, test }),
    }
}

impl Description {
    fn blocks(&self) -> Option<Vec<Block>> {
        let block = |piece: &Piece| match piece {
            Piece::Letter(letter) => Some((vec![*letter], Polynomial::constant(Int::ONE))),
            Piece::Power(inner, Exponent::Polynomial(times)) => {
                Some((constant(inner).filter(|word| !word.is_empty())?, times.clone()))
            }
            _ => None,
        };
        let blocks: Vec<Block> = self.pattern.iter().map(block).collect::<Option<_>>()?;
        let mut is_seen = vec![false; self.letters];
        let mut letters = blocks.iter().flat_map(|block| &block.0);
        letters.all(|&letter| !std::mem::replace(&mut is_seen[letter], true)).then_some(blocks)
    }

    /// If each variable is a number that the count of one letter tells.
    pub fn keys(&self) -> Option<Keys> {
        let blocks = self.blocks()?;
        let key = |variable: usize| {
            blocks.iter().find_map(|(word, times)| {
                let (form, excess) = linear(times)?;
                (form == Vector::unit(variable)).then(|| (word[0], excess))
            })
        };
        (0..self.is_number.len()).map(key).collect::<Option<_>>().map(Keys)
    }

    /// The counts of the keys, in their order, for all values and perhaps more.
    pub fn counts(
        &self,
        Keys(keys): &Keys,
        budget: &Budget,
    ) -> Result<Option<Vec<LinearSet>>, Exhausted> {
        let excess = Vector::dense(keys.iter().map(|key| key.1.clone()));
        let shifted = |set: LinearSet| LinearSet { base: &set.base + &excess, ..set };
        Ok(self
            .numbers(&self.conditions, budget)?
            .map(|sets| sets.into_iter().map(shifted).collect()))
    }

    /// Claims that a word obeys just if it is a value.
    pub(in crate::claim) fn claims(
        &self,
        budget: &Budget,
    ) -> Result<Option<Vec<Claim>>, Exhausted> {
        if self.pattern == [Piece::Word(0)] && self.is_number.len() == 1 {
            let has_identity =
                |claim: &Claim| claim.facts.iter().any(|it| matches!(it, Fact::Identity(_)));
            return Ok(Some(self.conditions.clone()).filter(|all| !all.iter().any(has_identity)));
        }
        let (Some(blocks), Some(Keys(keys))) = (self.blocks(), self.keys()) else {
            return Ok(None);
        };
        budget.spend(64 * blocks.len().pow(2))?;
        // Term `i` counts the first letter of block `i`.
        let terms = Vec::from_iter(blocks.iter().map(|block| Term::Count(0, block.0[0])));
        let count = |block: usize, less: &Int| Polynomial::linear(&Vector::unit(block), -less);
        let block_of = |letter| blocks.iter().position(|block| block.0[0] == letter).unwrap_or(0);
        let numbers =
            Vec::from_iter(keys.iter().map(|(letter, excess)| count(block_of(*letter), excess)));
        let mut facts = Vec::new();
        for (number, _) in numbers.iter().zip(&keys).filter(|(_, key)| key.1.is_positive()) {
            facts.push(fact(number.clone(), Test::NotNegative));
        }
        for (at, (_, times)) in blocks.iter().enumerate() {
            let difference =
                count(at, &Int::ZERO).plus_times(&-Int::ONE, &substituted(times, &numbers));
            if difference.terms().len() > 0 {
                facts.push(fact(difference, Test::Zero(None)));
            }
        }
        let mut claims = vec![Claim::within(Arc::new(self.shape(&blocks, budget)?))];
        for fact in facts {
            let formula = parikh_checker::Formula::Fact(0);
            claims.push(Claim::new(terms.clone(), vec![fact], formula, Scope::Whole));
        }
        for condition in &self.conditions {
            let Some(facts) = over_counts(condition, &numbers) else { return Ok(None) };
            claims.push(Claim::new(terms.clone(), facts, condition.formula.clone(), Scope::Whole));
        }
        Ok(Some(claims))
    }

    /// Any number of the first block's word, then of the second's, and so on.
    fn shape(&self, blocks: &[Block], budget: &Budget) -> Result<Dfa, Exhausted> {
        // A state is a block, and so many letters of its word.
        let step = |state: &Option<(usize, usize)>, letter| {
            let (block, read) = (*state)?;
            let mut later = block..if read == 0 { blocks.len() } else { block + 1 };
            let next = later.find(|&next| blocks[next].0[read] == letter)?;
            Some((next, (read + 1) % blocks[next].0.len()))
        };
        let accepts = |state: &Option<(usize, usize)>| state.is_some_and(|state| state.1 == 0);
        Ok(Dfa::explore(self.letters, Some((0, 0)), step, accepts, budget)?)
    }
}

/// The facts of a condition about numbers, with what the counts say of those.
fn over_counts(condition: &Claim, numbers: &[Polynomial]) -> Option<Vec<Fact>> {
    let value =
        |term: &Term| if let Term::Length(at) = term { Some(numbers[*at].clone()) } else { None };
    let values: Vec<Polynomial> = condition.terms.iter().map(value).collect::<Option<_>>()?;
    let translated = |own: &Fact| {
        let (polynomial, test) = match own {
            Fact::Linear(atom) => {
                (Polynomial::linear(&atom.form, atom.constant.clone()), &atom.test)
            }
            Fact::Polynomial(atom) => (atom.polynomial.clone(), &atom.test),
            Fact::Member(..) | Fact::Identity(_) => return None,
        };
        Some(fact(substituted(&polynomial, &values), test.clone()))
    };
    condition.facts.iter().map(translated).collect()
}
