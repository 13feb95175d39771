//! Equations, memberships and counters, with what each says of lengths and letter counts.

use std::rc::Rc;

use parikh_automata::Dfa;
use parikh_core::Exhausted;

use super::Words;
use super::replacer::Replacement;
use crate::logic::{Linear, Lit};
use crate::search::lower::Lower;
use crate::term::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Part {
    Character(u32),
    Variable(usize),
}

pub(super) type Word = Rc<[Part]>;

/// The characters of a word, if it has no variable.
pub(super) fn characters(word: &[Part]) -> Option<Vec<u32>> {
    let point = |part: &Part| if let Part::Character(point) = *part { Some(point) } else { None };
    word.iter().map(point).collect()
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Equal(Word, Word),
    /// The automaton reads classes of characters.
    Member(Word, Rc<Dfa>),
}

/// A number that a string has.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Measure {
    Length,
    /// How often it has this character.
    Letter(u32),
    /// How often the pattern would be replaced, after the replacements have been made.
    Pattern(Vec<Replacement>, Text),
}

impl Words<'_> {
    pub(super) fn fresh(&mut self) -> Part {
        let variable = Part::Variable(self.lengths.len());
        let length = self.measured(&[variable], &Measure::Length);
        let mut counts = Vec::new();
        for letter in self.counted.clone() {
            counts.push(self.measured(&[variable], &Measure::Letter(letter)));
        }
        let fits = self.logic().at_most(&Linear::sum(&counts), &length);
        self.logic().lemma(&[fits]);
        self.lengths.push(length);
        variable
    }

    /// The sum over the parts. For a pattern, the word must be one variable.
    pub(super) fn measured(&mut self, word: &[Part], measure: &Measure) -> Linear {
        let (mut summands, mut constant) = (Vec::new(), 0usize);
        for &part in word {
            match part {
                Part::Character(point) => {
                    constant +=
                        usize::from([Measure::Length, Measure::Letter(point)].contains(measure));
                }
                Part::Variable(variable) => summands.push(self.unknown(variable, measure)),
            }
        }
        Linear::sum(&summands).plus(constant)
    }

    pub(super) fn size(&mut self, word: &[Part]) -> Linear {
        self.measured(word, &Measure::Length)
    }

    fn unknown(&mut self, variable: usize, measure: &Measure) -> Linear {
        let key = (variable, measure.clone());
        if let Some(known) = self.unknowns.get(&key) {
            return known.clone();
        }
        let number = self.logic().natural();
        self.measures.extend(number.unknowns().map(|unknown| (unknown, key.clone())));
        self.unknowns.insert(key, number.clone());
        number
    }

    /// The literal of an atom, and whether it is new.
    fn literal(&mut self, atom: Atom) -> (Lit, bool) {
        if let Some(&literal) = self.literals.get(&atom) {
            return (literal, false);
        }
        let literal = self.logic().boolean();
        self.atoms.insert(literal, atom.clone());
        self.literals.insert(atom, literal);
        (literal, true)
    }

    pub(super) fn equal(&mut self, left: &[Part], right: &[Part]) -> Result<Lit, Exhausted> {
        self.lowered.budget.spend((10 + 4 * self.counted.len()) * (left.len() + right.len()))?;
        let start = left.iter().zip(right).take_while(|(a, b)| a == b).count();
        let (left, right) = (&left[start..], &right[start..]);
        let end = left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
        let (left, right) = (&left[..left.len() - end], &right[..right.len() - end]);
        let clash = |ends: [Option<&Part>; 2]| {
            matches!(ends, [Some(&Part::Character(_)), Some(&Part::Character(_))])
        };
        if left == right
            || clash([left.first(), right.first()])
            || clash([left.last(), right.last()])
        {
            return Ok(self.logic().constant(left == right));
        }
        let (holds, is_new) =
            self.literal(Atom::Equal(left.min(right).into(), left.max(right).into()));
        if !is_new {
            return Ok(holds);
        }
        let letters = self.counted.iter().map(|&letter| Measure::Letter(letter));
        for measure in letters.chain([Measure::Length]).collect::<Vec<_>>() {
            let (own, other) = (self.measured(left, &measure), self.measured(right, &measure));
            let same = self.logic().equal(&own, &other);
            self.logic().lemma(&[!holds, same]);
        }
        let total = &self.size(left) + &self.size(right);
        let are_empty = self.logic().at_most(&total, &Linear::ZERO);
        self.logic().lemma(&[holds, !are_empty]);
        Ok(holds)
    }

    pub(super) fn member(&mut self, word: &[Part], dfa: Rc<Dfa>) -> Result<Lit, Exhausted> {
        self.lowered.budget.spend(10 * (word.len() + dfa.states() * dfa.letters()))?;
        if let Some(text) = characters(word) {
            let is_member = dfa.accepts(&self.languages.alphabet.spell(&text));
            return Ok(self.logic().constant(is_member));
        }
        let (holds, is_new) = self.literal(Atom::Member(word.into(), dfa.clone()));
        if is_new {
            let length = self.size(word);
            self.lowered.bound_length(holds, &dfa, &length);
        }
        Ok(holds)
    }
}
