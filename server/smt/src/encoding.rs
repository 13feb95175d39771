//! Atoms about strings, as equations and constraints for `parikh-equations`.

use parikh_automata::{Dfa, Regex};
use parikh_equations::{Equation, Problem, Symbol};
use parikh_sets::{Budget, Exhausted};

use crate::alphabet::Alphabet;
use crate::formula::{Formulas, Part, characters};

/// How two words differ.
#[derive(Clone, Copy)]
pub(crate) enum Difference {
    /// The one on this side goes on after the other has ended.
    Longer(usize),
    /// After a common prefix, the left one has the letter of this number and the right one another.
    Mismatch(usize),
}

/// A letter of a problem: a class of characters, and the one of them that a model shows.
#[derive(Clone, Copy)]
pub(crate) struct Letter {
    pub(crate) class: usize,
    pub(crate) point: u32,
}

pub(crate) struct Encoder<'a> {
    alphabet: &'a Alphabet,
    letters: &'a [Letter],
    budget: &'a Budget,
    problem: Problem,
}

impl<'a> Encoder<'a> {
    /// Starts with a free variable for each declared string.
    pub(crate) fn new(
        formulas: &'a Formulas,
        letters: &'a [Letter],
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        if letters.len().max(formulas.strings) > Problem::MAX_SYMBOLS {
            return Err(Exhausted::Size);
        }
        let problem = Problem {
            letters: letters.len(),
            equations: Vec::new(),
            constraints: vec![None; formulas.strings],
        };
        Ok(Self { alphabet: &formulas.alphabet, letters, budget, problem })
    }

    pub(crate) fn finish(self) -> Problem {
        self.problem
    }

    pub(crate) fn contradiction(&mut self) {
        self.problem.equations.push(Equation([vec![Symbol::Letter(0)], Vec::new()]));
    }

    pub(crate) fn equal(&mut self, left: &[Part], right: &[Part]) {
        self.problem.equations.push(Equation([self.symbols(left), self.symbols(right)]));
    }

    /// A disequation with a side that has no variable is a regular constraint on the other side.
    pub(crate) fn differ_from_constant(
        &mut self,
        left: &[Part],
        right: &[Part],
    ) -> Result<(), Exhausted> {
        let (word, constant) = match characters(right) {
            Some(constant) => (left, constant),
            None => (right, characters(left).expect("one side has no variable")),
        };
        let classes: Vec<usize> =
            constant.into_iter().map(|point| self.alphabet.class(point)).collect();
        let others = self.compile(Regex::word(&classes))?.complement();
        self.constrain(word, others)
    }

    /// Says that `dfa`, which reads classes, accepts the word or else that it rejects it.
    pub(crate) fn member(
        &mut self,
        word: &[Part],
        dfa: &Dfa,
        accepts: bool,
    ) -> Result<(), Exhausted> {
        let step = |&state: &usize, letter: usize| dfa.step(state, self.letters[letter].class);
        let is_wanted = |&state: &usize| dfa.is_accepting(state) == accepts;
        let on_letters = Dfa::explore(self.letters.len(), 0, step, is_wanted, self.budget)?;
        self.constrain(word, on_letters)
    }

    pub(crate) fn differ(
        &mut self,
        left: &[Part],
        right: &[Part],
        how: Difference,
    ) -> Result<(), Exhausted> {
        let mut sides = [self.symbols(left), self.symbols(right)];
        match how {
            Difference::Longer(side) => {
                let not_empty = self.compile(Regex::Repeat(Box::new(Regex::Any), 1, None))?;
                sides[1 - side].push(self.fresh(Some(not_empty))?);
                self.problem.equations.push(Equation(sides));
            }
            Difference::Mismatch(letter) => {
                let prefix = self.fresh(None)?;
                let others = (0..self.letters.len()).filter(|&other| other != letter).collect();
                for (side, firsts) in sides.into_iter().zip([vec![letter], others]) {
                    let starts_so = self
                        .compile(Regex::Concat(vec![Regex::Letters(firsts), Regex::Any.star()]))?;
                    let rest = self.fresh(Some(starts_so))?;
                    self.problem.equations.push(Equation([side, vec![prefix, rest]]));
                }
            }
        }
        Ok(())
    }

    fn symbols(&self, word: &[Part]) -> Vec<Symbol> {
        let symbol = |part: &Part| match *part {
            Part::Character(point) => Symbol::Letter(self.alphabet.class(point) as u16),
            Part::Variable(variable) => Symbol::Variable(variable as u16),
        };
        word.iter().map(symbol).collect()
    }

    fn compile(&self, regex: Regex) -> Result<Dfa, Exhausted> {
        Ok(regex.compile(self.letters.len(), self.budget)?)
    }

    fn fresh(&mut self, constraint: Option<Dfa>) -> Result<Symbol, Exhausted> {
        let variable = self.problem.variables();
        if variable >= Problem::MAX_SYMBOLS {
            return Err(Exhausted::Size);
        }
        self.problem.constraints.push(constraint);
        Ok(Symbol::Variable(variable as u16))
    }

    fn constrain(&mut self, word: &[Part], mut dfa: Dfa) -> Result<(), Exhausted> {
        let [Part::Variable(variable)] = *word else {
            let variable = self.fresh(Some(dfa))?;
            self.problem.equations.push(Equation([vec![variable], self.symbols(word)]));
            return Ok(());
        };
        if let Some(earlier) = &self.problem.constraints[variable] {
            dfa = earlier.intersection(&dfa, self.budget)?;
        }
        self.problem.constraints[variable] = Some(dfa);
        Ok(())
    }
}
