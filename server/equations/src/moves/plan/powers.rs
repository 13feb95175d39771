//! The move for a variable `X` that faces `uX`, where Nielsen's moves would take one `u` at a time.
//!
//! `X` is a prefix of `uX`, so it is a power of `u` and then a proper prefix of `u`. The power
//! becomes a variable `P`, with the equation `Pu = uP`, and cancels at this end. In each branch the
//! variables are shorter in total than before. All of this holds in mirror image at the right end.

use parikh_covering::Rule;

use crate::system::domain::Domain;
use crate::system::end::End;
use crate::system::state::{Branch, State};
use crate::{Equation, Symbol};

/// The most symbols of `u`. With more, there are more moves to choose from, with more branches.
const LONGEST_PERIOD: usize = 6;

/// One side of an equation starts with a variable, and the other with a word and then that variable.
#[derive(Clone)]
pub(crate) struct Period {
    equation: usize,
    end: End,
    variable: u16,
    /// The side that has the word.
    side: usize,
    /// From the end inwards.
    word: Vec<Symbol>,
}

impl State {
    /// The periods of the variables that occur elsewhere too. For others, Nielsen's moves cycle.
    pub(super) fn periods(&self) -> Vec<Period> {
        let (occurrences, mut periods) = (self.occurrences(), Vec::new());
        for (at, equation) in self.equations.iter().enumerate() {
            for (end, side) in End::BOTH.into_iter().flat_map(|end| [(end, 0), (end, 1)]) {
                let Some(&own @ Symbol::Variable(variable)) = end.nth(&equation.0[1 - side], 0)
                else {
                    continue;
                };
                let inwards = (0..=LONGEST_PERIOD).map_while(|at| end.nth(&equation.0[side], at));
                let mut word: Vec<Symbol> = inwards.copied().collect();
                let Some(length) = word.iter().position(|&symbol| symbol == own) else { continue };
                word.truncate(length);
                if length > 0 && occurrences[usize::from(variable)] > 2 {
                    periods.push(Period { equation: at, end, variable, side, word });
                }
            }
        }
        periods
    }
}

impl Period {
    pub(super) fn rule(&self, power: u16) -> Rule {
        let Self { equation, end, side, .. } = *self;
        Rule::Power { equation, end: end.into(), side, length: self.word.len(), power }
    }

    /// All that the variable can be. No variable may be empty, and `power` must be gone.
    pub(super) fn branches(&self, state: &State, power: u16) -> Vec<Branch> {
        let (short, long) = (Branch::of(state), self.with_power(state, power));
        let mut branches = vec![short.with(self.variable, self.written(&self.word))];
        // For a whole power, one `u` is written out, so that `P` is shorter than `X`.
        let one_more = self.followed_by(&self.word, power);
        branches.push(long.with(self.variable, Vec::new()).with(power, one_more));
        for start in [short, long] {
            for (length, &next) in self.word.iter().enumerate() {
                let passed = &self.word[..length];
                if length > 0 {
                    branches.push(start.with(self.variable, self.written(passed)));
                }
                // Or it ends inside the next symbol.
                if let Symbol::Variable(next) = next {
                    let mut branch = start.clone();
                    if length > 0 {
                        branch.substitute(self.variable, self.followed_by(passed, self.variable));
                    }
                    branch.substitute(
                        next,
                        self.followed_by(&[Symbol::Variable(self.variable)], next),
                    );
                    branches.push(branch);
                }
            }
        }
        branches
    }

    /// `X = PX` and `Pu = uP`, which turns `X… = uX…` into the same once `P` is cancelled.
    fn with_power(&self, state: &State, power: u16) -> Branch {
        let (own, new) = (Symbol::Variable(self.variable), Symbol::Variable(power));
        let mut branch = Branch::of(state);
        branch.domains[usize::from(power)] = Domain::NonEmpty;
        let equation = branch.settled.remove(self.equation);
        branch.substitute(self.variable, self.end.attach(new, own));
        let mut sides = [Vec::new(), Vec::new()];
        for (at, side) in sides.iter_mut().enumerate() {
            let cancels_at = if at == self.side { self.word.len() } else { 0 };
            for (depth, symbol) in self.written(&equation.0[at]).into_iter().enumerate() {
                if symbol == own && depth != cancels_at {
                    side.push(new);
                }
                side.push(symbol);
            }
        }
        let commuting = [[&self.word[..], &[new]].concat(), [&[new], &self.word[..]].concat()];
        for sides in [sides, commuting] {
            branch.changed.push(Equation(sides.map(|side| self.written(&side))));
        }
        branch
    }

    /// Turns a word as it is read from the end into the word as it is written, and back.
    fn written(&self, word: &[Symbol]) -> Vec<Symbol> {
        (0..).map_while(|depth| self.end.nth(word, depth).copied()).collect()
    }

    /// As it is written: a word from the end inwards, and then a variable.
    fn followed_by(&self, word: &[Symbol], variable: u16) -> Vec<Symbol> {
        self.written(&[word, &[Symbol::Variable(variable)]].concat())
    }
}
