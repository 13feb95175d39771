//! Monadic second-order logic on words, and counting the positions that satisfy a formula.
//!
//! A formula becomes a DFA over letters that carry a mark for each free variable. It is only required to be right where
//! each position variable has exactly one mark; the quantifier of a position variable enforces that. To count, one
//! reads forwards through the DFA and guesses, backwards deterministically, from which states the rest is accepted.

use parikh_sets::{Budget, Vector, deep};

use crate::{Blowup, Dfa, Letter, MAX_FREE_VARIABLES, MAX_STATES, States, Weighted};

/// How two positions compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `≤`
    AtMost,
}

/// A formula. Variables are numbers, and each quantifier binds a number of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// The position holds the letter.
    Letter(Letter, usize),
    /// The position is the first.
    First(usize),
    /// The position is the last.
    Last(usize),
    /// The position is in the set.
    Member(usize, usize),
    /// `x` compared with `y + offset`.
    Compare(usize, Comparison, usize, i64),
    /// Negation.
    Not(Box<Formula>),
    /// All hold.
    And(Vec<Formula>),
    /// One holds.
    Or(Vec<Formula>),
    /// Both hold or neither does.
    Iff(Box<Formula>, Box<Formula>),
    /// It holds for some position.
    ExistsPosition(usize, Box<Formula>),
    /// It holds for some set of positions.
    ExistsSet(usize, Box<Formula>),
}

/// A DFA whose letter `class << free.len() | marks` has bit `i` of `marks` for the variable `free[i]`.
struct Marked {
    free: Vec<usize>,
    dfa: Dfa,
}

/// Letters that the formula does not name behave alike, so they share the last class.
struct Compiler<'a> {
    named: Vec<Letter>,
    budget: &'a Budget,
}

impl Formula {
    /// Counts, in counter 0, the positions that satisfy this formula as the value of `variable`, its only free one.
    pub fn count(
        &self,
        variable: usize,
        letters: usize,
        budget: &Budget,
    ) -> Result<Weighted, Blowup> {
        let mut compiler = Compiler { named: Vec::new(), budget };
        self.name_letters(&mut compiler.named);
        let dfa = compiler.widen(&compiler.compile(self)?, &[variable])?;
        let class = |letter| {
            compiler.named.iter().position(|&named| named == letter).unwrap_or(compiler.named.len())
        };
        let classes: Vec<usize> = (0..letters).map(class).collect();
        // A future is the set of states that accept the rest of the word, read without a mark.
        let mut futures = States::new();
        futures
            .number((0..dfa.states()).map(|state| dfa.is_accepting(state)).collect::<Vec<_>>())?;
        let (mut sets, mut onward) = (Vec::new(), vec![Vec::new()]);
        while let Some(future) = futures.get(sets.len()) {
            for (letter, class) in classes.iter().enumerate() {
                budget.spend(dfa.states())?;
                let earlier = futures.number(
                    (0..dfa.states()).map(|state| future[dfa.step(state, class << 1)]).collect(),
                )?;
                onward.resize(onward.len().max(earlier + 1), Vec::new());
                onward[earlier].push((letter, sets.len()));
            }
            sets.push(future);
        }
        let leaving = |&(state, future): &(usize, usize)| {
            let edge = |&(letter, next): &(Letter, usize)| {
                let counts = sets[next][dfa.step(state, classes[letter] << 1 | 1)];
                (
                    letter,
                    Vector::dense([u32::from(counts)]),
                    (dfa.step(state, classes[letter] << 1), next),
                )
            };
            Ok((onward[future].iter().map(edge).collect(), (future == 0).then_some(Vector::ZERO)))
        };
        Weighted::explore((0..sets.len()).map(|future| (0, future)), leaving, budget)?
            .reduced(budget)
    }

    fn name_letters(&self, named: &mut Vec<Letter>) {
        match self {
            Self::Letter(letter, _) if !named.contains(letter) => named.push(*letter),
            Self::Not(inner) | Self::ExistsPosition(_, inner) | Self::ExistsSet(_, inner) => {
                inner.name_letters(named)
            }
            Self::And(parts) | Self::Or(parts) => {
                parts.iter().for_each(|part| part.name_letters(named))
            }
            Self::Iff(left, right) => {
                [left, right].iter().for_each(|part| part.name_letters(named))
            }
            _ => {}
        }
    }
}

impl Compiler<'_> {
    fn letters(&self, variables: usize) -> Result<usize, Blowup> {
        if variables > MAX_FREE_VARIABLES {
            Err(Blowup::Variables)
        } else {
            Ok((self.named.len() + 1) << variables)
        }
    }

    /// An atom over `x` and `y`, which may be the same. `step` sees a class and whether each of the two is here.
    fn atom<S: std::hash::Hash + Eq + Clone>(
        &self,
        [x, y]: [usize; 2],
        start: S,
        step: impl Fn(&S, usize, bool, bool) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> Result<Marked, Blowup> {
        let free = if x == y { vec![x] } else { vec![x, y] };
        let step = |state: &S, letter: Letter| {
            step(state, letter >> free.len(), letter & 1 == 1, letter >> (free.len() - 1) & 1 == 1)
        };
        Ok(Marked {
            dfa: Dfa::explore(self.letters(free.len())?, start, step, accepts, self.budget)?,
            free,
        })
    }

    fn compile(&self, formula: &Formula) -> Result<Marked, Blowup> {
        let yes = |state: &bool| *state;
        deep(|| match formula {
            Formula::Letter(letter, x) => self.atom(
                [*x; 2],
                false,
                |seen, class, x, _| *seen || x && self.named.get(class) == Some(letter),
                yes,
            ),
            Formula::First(x) => self.atom(
                [*x; 2],
                None,
                |first, _, x, _| first.or(Some(x)),
                |first| *first == Some(true),
            ),
            Formula::Last(x) => self.atom([*x; 2], false, |_, _, x, _| x, yes),
            Formula::Member(x, set) => {
                self.atom([*x, *set], false, |seen, _, x, member| *seen || x && member, yes)
            }
            Formula::Compare(x, comparison, y, offset) => {
                self.compare([*x, *y], *comparison, *offset)
            }
            Formula::Not(inner) => {
                self.compile(inner).map(|inner| Marked { dfa: inner.dfa.complement(), ..inner })
            }
            Formula::And(parts) => self.connect(parts, |a, b| a && b, true),
            Formula::Or(parts) => self.connect(parts, |a, b| a || b, false),
            Formula::Iff(left, right) => self.connect([&**left, &**right], |a, b| a == b, true),
            Formula::ExistsSet(set, inner) => self.project(self.compile(inner)?, *set),
            Formula::ExistsPosition(x, inner) => {
                let once = self.atom(
                    [*x; 2],
                    0,
                    |marks, _, x, _| (marks + u8::from(x)).min(2),
                    |marks| *marks == 1,
                )?;
                self.project(self.combine(self.compile(inner)?, once, |a, b| a && b)?, *x)
            }
        })
    }

    fn compare(
        &self,
        variables: [usize; 2],
        comparison: Comparison,
        offset: i64,
    ) -> Result<Marked, Blowup> {
        if offset.unsigned_abs() > MAX_STATES as u64 {
            return Err(Blowup::States);
        }
        // Which of the two has been seen, and x − y so far, kept just wide enough to compare.
        let reach = offset.abs() + 1;
        let step = |&(seen_x, seen_y, gap): &(bool, bool, i64), _, x, y| {
            (
                seen_x || x,
                seen_y || y,
                (gap + i64::from(seen_y) - i64::from(seen_x)).clamp(-reach, reach),
            )
        };
        let accepts = |&(_, _, gap): &(bool, bool, i64)| {
            gap == offset || comparison == Comparison::AtMost && gap < offset
        };
        self.atom(variables, (false, false, 0), step, accepts)
    }

    fn connect<'f>(
        &self,
        parts: impl IntoIterator<Item = &'f Formula>,
        operation: fn(bool, bool) -> bool,
        neutral: bool,
    ) -> Result<Marked, Blowup> {
        let all = Dfa::universal(self.letters(0)?);
        let start = Marked { free: Vec::new(), dfa: if neutral { all } else { all.complement() } };
        parts
            .into_iter()
            .try_fold(start, |sum, part| self.combine(sum, self.compile(part)?, operation))
    }

    fn combine(
        &self,
        left: Marked,
        right: Marked,
        operation: fn(bool, bool) -> bool,
    ) -> Result<Marked, Blowup> {
        let mut free = left.free.clone();
        free.extend(right.free.iter().filter(|variable| !left.free.contains(variable)));
        let dfa = self.widen(&left, &free)?.combine(
            &self.widen(&right, &free)?,
            operation,
            self.budget,
        )?;
        Ok(Marked { free, dfa })
    }

    /// The same formula over the marks of `free`, which holds all its variables.
    fn widen(&self, narrow: &Marked, free: &[usize]) -> Result<Dfa, Blowup> {
        let own = |letter: Letter| {
            let marked = |variable: &usize| {
                free.iter().position(|v| v == variable).is_some_and(|at| letter >> at & 1 == 1)
            };
            narrow.free.iter().rev().fold(letter >> free.len(), |own, variable| {
                own << 1 | usize::from(marked(variable))
            })
        };
        let table: Vec<Letter> = (0..self.letters(free.len())?).map(own).collect();
        let step = |&state: &usize, letter: Letter| narrow.dfa.step(state, table[letter]);
        Dfa::explore(table.len(), 0, step, |&state| narrow.dfa.is_accepting(state), self.budget)
    }

    fn project(&self, inner: Marked, variable: usize) -> Result<Marked, Blowup> {
        let free: Vec<usize> =
            inner.free.iter().copied().filter(|&other| other != variable).collect();
        let dfa = self.widen(&inner, &[&[variable], free.as_slice()].concat())?;
        let step = |set: &Vec<usize>, letter: Letter| {
            // The caller polls; this only keeps the account right.
            let _ = self.budget.spend(4 * set.len());
            let mut next: Vec<usize> = set
                .iter()
                .flat_map(|&state| [0, 1].map(|mark| dfa.step(state, letter << 1 | mark)))
                .collect();
            next.sort_unstable();
            next.dedup();
            next
        };
        let accepts = |set: &Vec<usize>| set.iter().any(|&state| dfa.is_accepting(state));
        Ok(Marked {
            dfa: Dfa::explore(self.letters(free.len())?, vec![0], step, accepts, self.budget)?,
            free,
        })
    }
}
