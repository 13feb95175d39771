//! Atoms about strings, as equations and constraints for `parikh-equations`.

use parikh_automata::{Dfa, Regex};
use parikh_core::{Budget, Exhausted};
use parikh_equations::{Equation, Problem, Symbol};

use super::atoms::{Atom, Part, characters};
use crate::alphabet::Alphabet;

/// The longest literal from which a disequation becomes an automaton.
const LONGEST_AVOIDED: usize = 10_000;

/// How two words differ.
#[derive(Clone, Copy)]
pub(super) enum Difference {
    /// The one on this side goes on after the other has ended.
    Longer(usize),
    /// After a common prefix come two letters whose numbers differ in a binary digit. It is 1 on
    /// this side.
    Mismatch { digit: u32, side: usize },
}

impl Difference {
    /// All ways, over so many letters.
    pub(super) fn all(letters: usize) -> impl DoubleEndedIterator<Item = Self> {
        let digits = 0..letters.next_power_of_two().ilog2();
        let mismatches = digits.flat_map(|digit| [0, 1].map(|side| Self::Mismatch { digit, side }));
        (0..2).map(Self::Longer).chain(mismatches)
    }
}

/// A letter of a problem: a class of characters, and the one of them that a model shows.
#[derive(Clone, Copy)]
pub(crate) struct Letter {
    pub(crate) class: usize,
    pub(crate) point: u32,
}

/// Renaming the characters of a class keeps equations, memberships and counts. To keep `k`
/// disequations as well takes at most `k + 1` names, since a graph with `k` edges can be coloured
/// with that many. The first letters are the classes.
pub(crate) fn letters(alphabet: &Alphabet, disequations: usize) -> Vec<Letter> {
    let mut letters = Vec::new();
    for class in 0..alphabet.classes() {
        let members = alphabet.members(class).take(disequations + 1);
        letters.extend(members.enumerate().map(|(rank, point)| (rank, Letter { class, point })));
    }
    letters.sort_by_key(|&(rank, _)| rank);
    letters.into_iter().map(|(_, letter)| letter).collect()
}

/// Whether a literal is a disequation that is no membership.
pub(super) fn is_disequation(atom: &Atom, holds: bool) -> bool {
    matches!(atom, Atom::Equal(left, right) if !holds && avoided(left, right).is_none())
}

/// One side, and the other as a literal.
fn avoided<'w>(left: &'w [Part], right: &'w [Part]) -> Option<(&'w [Part], Vec<u32>)> {
    let read = |(word, other): (&'w [Part], &[Part])| Some((word, characters(other)?));
    [(left, right), (right, left)]
        .into_iter()
        .filter_map(read)
        .find(|own| own.1.len() <= LONGEST_AVOIDED)
}

#[derive(Clone)]
pub(crate) struct Encoder<'a> {
    alphabet: &'a Alphabet,
    letters: &'a [Letter],
    budget: Budget,
    pub(crate) problem: Problem,
}

impl<'a> Encoder<'a> {
    /// Starts with so many free variables.
    pub(crate) fn new(
        alphabet: &'a Alphabet,
        letters: &'a [Letter],
        variables: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        if letters.len().max(variables) > Problem::MAX_SYMBOLS {
            return Err(Exhausted::Size);
        }
        let constraints = vec![None; variables];
        let problem = Problem { letters: letters.len(), equations: Vec::new(), constraints };
        Ok(Self { alphabet, letters, budget: budget.clone(), problem })
    }

    pub(crate) fn contradiction(&mut self) {
        self.problem.equations.push(Equation([vec![Symbol::Letter(0)], Vec::new()]));
    }

    /// Adds a literal, and says whether it could. A disequation needs [`Encoder::differ`].
    pub(crate) fn assume(&mut self, atom: &Atom, holds: bool) -> Result<bool, Exhausted> {
        match atom {
            Atom::Equal(left, right) if holds => {
                self.problem.equations.push(Equation([self.symbols(left), self.symbols(right)]));
            }
            Atom::Equal(left, right) => {
                let Some((word, text)) = avoided(left, right) else { return Ok(false) };
                let others = self.compile(Regex::word(&self.alphabet.spell(&text)))?.complement();
                self.constrain(word, others)?;
            }
            Atom::Member(word, dfa) => {
                let step = |&state: &usize, at: usize| dfa.step(state, self.letters[at].class);
                let is_wanted = |&state: &usize| dfa.is_accepting(state) == holds;
                let own = Dfa::explore(self.letters.len(), 0, step, is_wanted, &self.budget)?;
                self.constrain(word, own)?;
            }
        }
        Ok(true)
    }

    pub(super) fn differ(&mut self, sides: [&[Part]; 2], how: Difference) -> Result<(), Exhausted> {
        let mut sides = sides.map(|side| self.symbols(side));
        match how {
            Difference::Longer(side) => {
                let not_empty = self.compile(Regex::Repeat(Box::new(Regex::Any), 1, None))?;
                sides[1 - side].push(self.fresh(Some(not_empty))?);
                self.problem.equations.push(Equation(sides));
            }
            Difference::Mismatch { digit, side } => {
                let prefix = self.fresh(None)?;
                for (own, symbols) in sides.into_iter().enumerate() {
                    let fits = |letter: &usize| (letter >> digit & 1 == 1) == (own == side);
                    let firsts = Regex::Letters((0..self.letters.len()).filter(fits).collect());
                    let starts_so = self.compile(Regex::Concat(vec![firsts, Regex::Any.star()]))?;
                    let rest = self.fresh(Some(starts_so))?;
                    self.problem.equations.push(Equation([symbols, vec![prefix, rest]]));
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
        Ok(regex.compile(self.letters.len(), &self.budget)?)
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
            dfa = earlier.intersection(&dfa, &self.budget)?;
        }
        self.problem.constraints[variable] = Some(dfa);
        Ok(())
    }
}
