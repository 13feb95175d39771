//! Systems of equations and their solutions.

use parikh_automata::{Dfa, Letter};
use parikh_grammar::Word;
use parikh_sets::{Int, Vector};

/// A letter or a variable, each numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// Stands for any word.
    Variable(u16),
    /// Stands for itself.
    Letter(u16),
}

impl Symbol {
    pub(crate) fn variable(self) -> Option<u16> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }

    pub(crate) fn letter(self) -> Option<u16> {
        if let Self::Letter(letter) = self { Some(letter) } else { None }
    }
}

/// Two sides that must spell the same word.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Equation(pub [Vec<Symbol>; 2]);

impl Equation {
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.0.iter().flatten().copied()
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = u16> + Clone {
        self.symbols().filter_map(Symbol::variable)
    }

    pub(crate) fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    /// How much more often each variable is on the left, and each letter on the right. So for every letter, the scalar
    /// product of the first with the variables' counts is that letter's entry of the second.
    pub(crate) fn balance(&self) -> (Vector, Vector) {
        let mut sums = [Vec::new(), Vec::new()];
        for (side, sign) in self.0.iter().zip([1i64, -1]) {
            for symbol in side {
                let (sums, at, sign) = match *symbol {
                    Symbol::Variable(variable) => (&mut sums[0], usize::from(variable), sign),
                    Symbol::Letter(letter) => (&mut sums[1], usize::from(letter), -sign),
                };
                sums.resize(sums.len().max(at + 1), 0);
                sums[at] += sign;
            }
        }
        sums.map(|sums| {
            sums.into_iter()
                .enumerate()
                .filter(|entry| entry.1 != 0)
                .map(|(at, sum)| (at, sum.into()))
                .collect()
        })
        .into()
    }
}

/// Equations and regular constraints over a finite alphabet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    /// The size of the alphabet, from 1 to [`Problem::MAX_SYMBOLS`].
    pub letters: usize,
    /// The equations.
    pub equations: Vec<Equation>,
    /// For each of at most [`Problem::MAX_SYMBOLS`] variables, the language that it must lie in, if any.
    pub constraints: Vec<Option<Dfa>>,
}

impl Problem {
    /// The most letters, and the most variables.
    pub const MAX_SYMBOLS: usize = 5_000;

    /// The most letters that substituting values back may write.
    pub const MAX_CHECKED: usize = 50_000_000;

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.constraints.len()
    }

    /// The number of entries in [`Solution::counts`].
    pub fn dimension(&self) -> usize {
        self.variables() * self.letters
    }

    /// An equation and a letter of which its two sides can never have equally many, if there are any.
    pub fn imbalance(&self) -> Option<(usize, Letter)> {
        self.equations.iter().enumerate().find_map(|(at, equation)| {
            let (surplus, letters) = equation.balance();
            let helps = |lacking: &Int| {
                surplus.iter().any(|(_, times)| times.is_positive() == lacking.is_positive())
            };
            let hopeless = letters.iter().find(|(_, lacking)| {
                !helps(lacking) || !lacking.modulo(&surplus.content()).is_zero()
            });
            hopeless.map(|(letter, _)| (at, letter))
        })
    }

    /// Whether these values, substituted back, satisfy every equation and constraint.
    pub fn is_solved_by(&self, values: &[&[Letter]]) -> bool {
        self.constraints
            .iter()
            .zip(values)
            .all(|(dfa, value)| dfa.as_ref().is_none_or(|dfa| dfa.accepts(value)))
            && self
                .equations
                .iter()
                .all(|Equation([left, right])| spell(left, values).eq(spell(right, values)))
    }

    /// Whether these values are short enough to be substituted back.
    pub fn can_substitute(&self, values: &[Word]) -> bool {
        self.spelled(values).is_some()
    }

    /// The letters of the values, if they are short enough to be substituted back.
    pub(crate) fn spelled<'a>(&self, values: &'a [Word]) -> Option<Vec<&'a [Letter]>> {
        let spelled: Vec<_> =
            values.iter().map(|value| value.letters.as_deref()).collect::<Option<_>>()?;
        let lengths = self
            .equations
            .iter()
            .flat_map(Equation::variables)
            .map(|x| spelled[usize::from(x)].len());
        (lengths.sum::<usize>() <= Self::MAX_CHECKED).then_some(spelled)
    }

    /// The solution with these values, if they pass the check. Values that are too long to spell out can only be
    /// checked by their letter counts.
    pub(crate) fn checked(&self, values: Vec<Word>, counts: Vector) -> Option<Solution> {
        let balanced = |equation: &Equation| {
            let (surplus, letters) = equation.balance();
            let side = |letter: usize| {
                surplus
                    .iter()
                    .map(|(x, times)| times * &counts.get(x * self.letters + letter))
                    .sum::<Int>()
            };
            (0..self.letters).all(|letter| side(letter) == letters.get(letter))
        };
        let passes = match self.spelled(&values) {
            Some(spelled) => self.is_solved_by(&spelled) && counts == self.count(&spelled),
            None => self.equations.iter().all(balanced),
        };
        passes.then_some(Solution { values, counts })
    }

    fn count(&self, values: &[&[Letter]]) -> Vector {
        let mut counts = vec![0usize; self.dimension()];
        (0..).zip(values).for_each(|(x, value)| {
            value.iter().for_each(|letter| counts[x * self.letters + letter] += 1)
        });
        Vector::dense(counts)
    }

    /// The solution with these values, if they are one.
    pub fn solution(&self, values: &[&[Letter]]) -> Option<Solution> {
        self.checked(values.iter().map(|value| Word::spelled(value)).collect(), self.count(values))
    }
}

fn spell(side: &[Symbol], values: &[&[Letter]]) -> impl Iterator<Item = Letter> {
    side.iter().flat_map(|symbol| {
        let value = symbol.variable().map_or(&[][..], |x| values[usize::from(x)]);
        symbol.letter().map(Letter::from).into_iter().chain(value.iter().copied())
    })
}

/// A solution that has been substituted back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The value of each variable.
    pub values: Vec<Word>,
    /// How often variable `x` holds letter `a`, in coordinate `x · letters + a`.
    pub counts: Vector,
}
