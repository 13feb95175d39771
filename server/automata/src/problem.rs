//! Word equations with regular constraints, and their solutions, as plain data.

use parikh_core::{Int, Vector, Word};
use serde::{Deserialize, Serialize};

use crate::{Dfa, Letter, Weighted};

/// A letter or a variable, each numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Symbol {
    /// Stands for any word.
    Variable(u16),
    /// Stands for itself.
    Letter(u16),
}

impl Symbol {
    /// Its number, if it is a variable.
    pub fn variable(self) -> Option<u16> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }

    /// Its number, if it is a letter.
    pub fn letter(self) -> Option<u16> {
        if let Self::Letter(letter) = self { Some(letter) } else { None }
    }
}

/// Two sides that must spell the same word.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Equation(pub [Vec<Symbol>; 2]);

/// What an equation says about letter counts. For every letter, the scalar product of `surplus`
/// with its counts in the variables is its entry of `letters`.
pub struct Balance {
    /// How much more often each variable is on the left.
    pub surplus: Vector,
    /// How much more often each letter is on the right.
    pub letters: Vector,
}

/// What some variables of an equation can make up for of a letter that one side lacks.
#[derive(Default)]
pub struct Supply {
    divisor: Int,
    to_left: bool,
    to_right: bool,
}

impl Supply {
    /// That of the variables that may hold the letter, given how much more often each is on the left.
    pub fn of(surpluses: impl Iterator<Item = Int>) -> Self {
        let mut supply = Self::default();
        for times in surpluses {
            supply.divisor = supply.divisor.gcd(&times);
            supply.to_left |= times.is_positive();
            supply.to_right |= times.is_negative();
        }
        supply
    }

    /// Whether the right side can have the letter written so many more times, which is not 0.
    pub fn covers(&self, lacking: &Int) -> bool {
        let has_the_sign = if lacking.is_positive() { self.to_left } else { self.to_right };
        has_the_sign && lacking.modulo(&self.divisor).is_zero()
    }

    /// Whether it covers every number.
    pub fn is_unlimited(&self) -> bool {
        self.divisor.is_one() && self.to_left && self.to_right
    }
}

impl Equation {
    /// Those of both sides.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.0.iter().flatten().copied()
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = u16> + Clone {
        self.symbols().filter_map(Symbol::variable)
    }

    /// The number of symbols.
    #[allow(clippy::len_without_is_empty, reason = "nothing asks")]
    pub fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    /// What it says about letter counts.
    pub fn balance(&self) -> Balance {
        let (mut surplus, mut letters) = (Vec::new(), Vec::new());
        let add = |sums: &mut Vec<i64>, at: u16, sign: i64| {
            sums.resize(sums.len().max(usize::from(at) + 1), 0);
            sums[usize::from(at)] += sign;
        };
        for (side, sign) in self.0.iter().zip([1, -1]) {
            for &symbol in side {
                match symbol {
                    Symbol::Variable(variable) => add(&mut surplus, variable, sign),
                    Symbol::Letter(letter) => add(&mut letters, letter, -sign),
                }
            }
        }
        let sparse = |sums: Vec<i64>| {
            let entries = sums.into_iter().enumerate().filter(|&(_, sum)| sum != 0);
            entries.map(|(at, sum)| (at, sum.into())).collect()
        };
        Balance { surplus: sparse(surplus), letters: sparse(letters) }
    }
}

/// Equations and regular constraints over a finite alphabet. Whatever solves a problem panics
/// unless it is [well formed](Problem::is_well_formed).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Problem {
    /// The size of the alphabet, from 1 to [`Problem::MAX_SYMBOLS`].
    pub letters: usize,
    /// The equations.
    pub equations: Vec<Equation>,
    /// For each of at most [`Problem::MAX_SYMBOLS`] variables, the language that it must lie in, if
    /// any.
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

    /// Whether its sizes are within the limits, each symbol of an equation is one of the problem,
    /// and each constraint is over its alphabet.
    pub fn is_well_formed(&self) -> bool {
        let exists = |symbol: Symbol| match symbol {
            Symbol::Variable(variable) => usize::from(variable) < self.variables(),
            Symbol::Letter(letter) => usize::from(letter) < self.letters,
        };
        self.letters.max(self.variables()) <= Self::MAX_SYMBOLS
            && self.equations.iter().flat_map(Equation::symbols).all(exists)
            && self.constraints.iter().flatten().all(|dfa| dfa.letters() == self.letters)
    }

    /// Whether no variable occurs more than twice.
    pub fn is_quadratic(&self) -> bool {
        let mut occurrences = vec![0; self.variables()];
        self.equations.iter().flat_map(Equation::variables).all(|variable| {
            occurrences[usize::from(variable)] += 1;
            occurrences[usize::from(variable)] <= 2
        })
    }

    /// The problem of some variables, which must rise: their constraints, and the equations that
    /// have no others. Each solution gives one of that.
    pub fn part(&self, variables: &[usize]) -> Self {
        self.part_with(variables, self.equations.iter())
    }

    /// Likewise, with only some of the equations to choose from.
    pub fn part_with<'a>(
        &self,
        variables: &[usize],
        equations: impl Iterator<Item = &'a Equation>,
    ) -> Self {
        let renumbered = |&symbol: &Symbol| match symbol {
            Symbol::Variable(old) => {
                Some(Symbol::Variable(variables.binary_search(&old.into()).ok()? as u16))
            }
            letter => Some(letter),
        };
        let side = |side: &[Symbol]| side.iter().map(renumbered).collect::<Option<_>>();
        let kept = |Equation([left, right]): &Equation| Some(Equation([side(left)?, side(right)?]));
        Self {
            letters: self.letters,
            equations: equations.filter_map(kept).collect(),
            constraints: variables.iter().map(|&old| self.constraints[old].clone()).collect(),
        }
    }

    /// Panics unless it is [well formed](Problem::is_well_formed).
    #[track_caller]
    pub fn assert_well_formed(&self) {
        assert!(self.is_well_formed(), "the problem is not well formed");
    }

    /// An equation and a letter of which its two sides can never have equally many, if there are
    /// any.
    pub fn imbalance(&self) -> Option<(usize, Letter)> {
        for (at, equation) in self.equations.iter().enumerate() {
            let Balance { surplus, letters } = equation.balance();
            let supply = Supply::of(surplus.iter().map(|(_, times)| times.clone()));
            if let Some((letter, _)) = letters.iter().find(|(_, lacking)| !supply.covers(lacking)) {
                return Some((at, letter));
            }
        }
        None
    }

    /// Whether these values, substituted back, satisfy every equation and constraint. There must
    /// be one for each variable.
    pub fn is_solved_by(&self, values: &[&[Letter]]) -> bool {
        if values.len() < self.variables() {
            return false;
        }
        for (constraint, value) in self.constraints.iter().zip(values) {
            if constraint.as_ref().is_some_and(|dfa| !dfa.accepts(value)) {
                return false;
            }
        }
        self.equations
            .iter()
            .all(|Equation([left, right])| spell(left, values).eq(spell(right, values)))
    }

    /// Whether these values are short enough to be substituted back.
    pub fn can_substitute(&self, values: &[Word]) -> bool {
        self.spelled(values).is_some()
    }

    /// The letters of the values, if they are short enough to be substituted back.
    pub fn spelled<'a>(&self, values: &'a [Word]) -> Option<Vec<&'a [Letter]>> {
        let spelled: Vec<_> =
            values.iter().map(|value| value.letters.as_deref()).collect::<Option<_>>()?;
        let mut written = 0;
        for variable in self.equations.iter().flat_map(Equation::variables) {
            written += spelled.get(usize::from(variable))?.len();
        }
        (written <= Self::MAX_CHECKED).then_some(spelled)
    }

    /// The solution with these values, if they pass the check. Values that are too long to spell
    /// out can only be checked by their letter counts.
    pub fn checked(&self, values: Vec<Word>, counts: Vector) -> Option<Solution> {
        let balanced = |equation: &Equation| {
            let Balance { surplus, letters } = equation.balance();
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
        for (variable, value) in values.iter().enumerate() {
            for letter in *value {
                counts[variable * self.letters + letter] += 1;
            }
        }
        Vector::dense(counts)
    }

    /// The solution with these values, if they are one.
    pub fn solution(&self, values: &[&[Letter]]) -> Option<Solution> {
        let is_foreign = |value: &&[Letter]| value.iter().any(|&letter| letter >= self.letters);
        if values.len() != self.variables() || values.iter().any(is_foreign) {
            return None;
        }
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
pub struct Solution {
    /// The value of each variable.
    pub values: Vec<Word>,
    /// How often variable `x` holds letter `a`, in coordinate `x · letters + a`.
    pub counts: Vector,
}

/// A counter applied to variables. Between two arguments it reads the letter just beyond the
/// alphabet.
#[derive(Clone, Debug)]
pub struct Reader {
    /// The arguments.
    pub variables: Vec<usize>,
    /// The function, in counter 0.
    pub function: Weighted,
}
