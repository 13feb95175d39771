//! Monadic second-order logic on words, and counting the positions that satisfy a formula.
//!
//! A formula becomes a DFA over letters that carry a mark for each free variable. It is only
//! required to be right where each position variable has exactly one mark; the quantifier of a
//! position variable enforces that. To count, one reads forwards through the DFA and guesses,
//! backwards deterministically, from which states the rest is accepted.

use parikh_core::{Budget, Vector, deep};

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

/// A DFA whose letter `class << free.len() | marks` has bit `i` of `marks` for the variable
/// `free[i]`.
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
    /// Counts, in counter 0, the positions that satisfy this formula as the value of `variable`,
    /// its only free one.
    ///
    /// # Panics
    /// If another variable is free.
    pub fn count(
        &self,
        variable: usize,
        letters: usize,
        budget: &Budget,
    ) -> Result<Weighted, Blowup> {
        let mut compiler = Compiler { named: Vec::new(), budget };
        self.name_letters(&mut compiler.named);
        let compiled = compiler.compile(self)?;
        assert!(compiled.free.iter().all(|&free| free == variable), "another variable is free");
        let dfa = compiler.widen(&compiled, &[variable])?;
        let class = |letter| {
            compiler.named.iter().position(|&named| named == letter).unwrap_or(compiler.named.len())
        };
        let classes: Vec<usize> = (0..letters).map(class).collect();
        let unmarked = |state: usize, letter: Letter| dfa.step(state, classes[letter] << 1);
        let marked = |state: usize, letter: Letter| dfa.step(state, classes[letter] << 1 | 1);
        let futures = Future::all(&dfa, letters, unmarked, budget)?;
        let leaving = |&(state, future): &(usize, usize)| {
            let mut edges = Vec::new();
            for &(letter, next) in &futures[future].onward {
                let counts = futures[next].accepting[marked(state, letter)];
                let to = (unmarked(state, letter), next);
                edges.push((letter, Vector::dense([u32::from(counts)]), to));
            }
            Ok((edges, (future == 0).then_some(Vector::ZERO)))
        };
        let initial = (0..futures.len()).map(|future| (0, future));
        Weighted::explore(initial, leaving, budget)?.reduced(budget)
    }

    fn name_letters(&self, named: &mut Vec<Letter>) {
        match self {
            Self::Letter(letter, _) if !named.contains(letter) => named.push(*letter),
            Self::Not(inner) | Self::ExistsPosition(_, inner) | Self::ExistsSet(_, inner) => {
                deep(|| inner.name_letters(named))
            }
            Self::And(parts) | Self::Or(parts) => {
                for part in parts {
                    deep(|| part.name_letters(named));
                }
            }
            Self::Iff(left, right) => {
                for part in [left, right] {
                    deep(|| part.name_letters(named));
                }
            }
            _ => {}
        }
    }
}

/// All that matters about the rest of a word.
#[derive(Clone, Default)]
struct Future {
    /// For each state, whether it accepts that rest, read without a mark.
    accepting: Vec<bool>,
    /// Each first letter that the rest can have, with the future after it.
    onward: Vec<(Letter, usize)>,
}

impl Future {
    /// The futures of all words. That of the empty word comes first.
    fn all(
        dfa: &Dfa,
        letters: usize,
        step: impl Fn(usize, Letter) -> usize,
        budget: &Budget,
    ) -> Result<Vec<Future>, Blowup> {
        let mut sets = States::<Vec<bool>>::new();
        sets.number((0..dfa.states()).map(|state| dfa.is_accepting(state)).collect())?;
        let mut futures = vec![Future::default()];
        let mut done = 0;
        while let Some(accepting) = sets.get(done) {
            for letter in 0..letters {
                budget.spend(dfa.states())?;
                let before = (0..dfa.states()).map(|state| accepting[step(state, letter)]);
                let earlier = sets.number(before.collect())?;
                futures.resize(futures.len().max(earlier + 1), Future::default());
                futures[earlier].onward.push((letter, done));
            }
            futures[done].accepting = accepting;
            done += 1;
        }
        Ok(futures)
    }
}

/// What an atom over `x` and `y` sees at one position.
#[derive(Clone, Copy)]
struct Position {
    class: usize,
    has_x: bool,
    has_y: bool,
}

/// Which of two positions have been passed, and `x − y` so far.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Distance {
    past_x: bool,
    past_y: bool,
    gap: i64,
}

impl Compiler<'_> {
    fn letters(&self, variables: usize) -> Result<usize, Blowup> {
        if variables > MAX_FREE_VARIABLES {
            Err(Blowup::Variables)
        } else {
            Ok((self.named.len() + 1) << variables)
        }
    }

    /// An atom over `x` and `y`, which may be the same.
    fn atom<S: std::hash::Hash + Eq + Clone>(
        &self,
        [x, y]: [usize; 2],
        start: S,
        step: impl Fn(&S, Position) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> Result<Marked, Blowup> {
        let free = if x == y { vec![x] } else { vec![x, y] };
        let step = |state: &S, letter: Letter| {
            let (has_x, has_y) = (letter & 1 == 1, letter >> (free.len() - 1) & 1 == 1);
            step(state, Position { class: letter >> free.len(), has_x, has_y })
        };
        Ok(Marked {
            dfa: Dfa::explore(self.letters(free.len())?, start, step, accepts, self.budget)?,
            free,
        })
    }

    fn compile(&self, formula: &Formula) -> Result<Marked, Blowup> {
        let yes = |state: &bool| *state;
        deep(|| match formula {
            Formula::Letter(letter, x) => {
                let fits = |at: Position| at.has_x && self.named.get(at.class) == Some(letter);
                self.atom([*x; 2], false, |seen, at| *seen || fits(at), yes)
            }
            Formula::First(x) => {
                let step = |first: &Option<bool>, at: Position| first.or(Some(at.has_x));
                self.atom([*x; 2], None, step, |first| *first == Some(true))
            }
            Formula::Last(x) => self.atom([*x; 2], false, |_, at| at.has_x, yes),
            Formula::Member(x, set) => {
                self.atom([*x, *set], false, |seen, at| *seen || at.has_x && at.has_y, yes)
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
                let count = |marks: &u8, at: Position| (marks + u8::from(at.has_x)).min(2);
                let once = self.atom([*x; 2], 0, count, |marks| *marks == 1)?;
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
        // The gap is kept just wide enough to compare.
        let reach = offset.abs() + 1;
        let step = |&Distance { past_x, past_y, gap }: &Distance, at: Position| Distance {
            past_x: past_x || at.has_x,
            past_y: past_y || at.has_y,
            gap: (gap + i64::from(past_y) - i64::from(past_x)).clamp(-reach, reach),
        };
        let accepts = |&Distance { gap, .. }: &Distance| match comparison {
            Comparison::Equal => gap == offset,
            Comparison::AtMost => gap <= offset,
        };
        self.atom(variables, Distance::default(), step, accepts)
    }

    fn connect<'f>(
        &self,
        parts: impl IntoIterator<Item = &'f Formula>,
        operation: fn(bool, bool) -> bool,
        neutral: bool,
    ) -> Result<Marked, Blowup> {
        let all = Dfa::universal(self.letters(0)?);
        let mut sum =
            Marked { free: Vec::new(), dfa: if neutral { all } else { all.complement() } };
        for part in parts {
            sum = self.combine(sum, self.compile(part)?, operation)?;
        }
        Ok(sum)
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
