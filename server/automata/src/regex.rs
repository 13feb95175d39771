//! Regular expressions with intersection and complement.

use parikh_sets::{Budget, deep};

use crate::{Blowup, Dfa, Letter, MAX_STATES};

/// A regular expression.
///
/// ```
/// use parikh_automata::Regex;
/// use parikh_sets::Budget;
///
/// let dfa = Regex::word(&[0, 1]).star().compile(2, &Budget::unlimited())?;
/// assert!(dfa.accepts(&[0, 1, 0, 1]) && !dfa.accepts(&[0]));
/// # Ok::<(), parikh_automata::Blowup>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Regex {
    /// One of these letters.
    Letters(Vec<Letter>),
    /// Any one letter.
    Any,
    /// One after the other; with no part, the empty word.
    Concat(Vec<Regex>),
    /// Any of the parts.
    Union(Vec<Regex>),
    /// All of the parts.
    Intersection(Vec<Regex>),
    /// The other words.
    Complement(Box<Regex>),
    /// At least so many repetitions, and at most so many if there is a bound.
    Repeat(Box<Regex>, usize, Option<usize>),
}

impl Regex {
    /// Just this word.
    pub fn word(letters: &[Letter]) -> Self {
        Self::Concat(letters.iter().map(|&letter| Self::Letters(vec![letter])).collect())
    }

    /// Any number of repetitions.
    pub fn star(self) -> Self {
        Self::Repeat(Box::new(self), 0, None)
    }

    /// The minimal automaton over an alphabet of `letters`.
    pub fn compile(&self, letters: usize, budget: &Budget) -> Result<Dfa, Blowup> {
        let mut nfa = Nfa { letters, budget, silent: Vec::new(), reading: Vec::new() };
        let start = nfa.state()?;
        let end = nfa.add(self, start)?;
        let mut seen = vec![0; nfa.silent.len()];
        let mut round = 0;
        let mut close = |mut pending: Vec<usize>| {
            round += 1;
            let (mut set, mut visited) = (Vec::new(), 0);
            while let Some(state) = pending.pop() {
                visited += 1;
                if std::mem::replace(&mut seen[state], round) != round {
                    set.extend(
                        (state == end || !nfa.reading[state].is_empty()).then_some(state as u32),
                    );
                    pending.extend(&nfa.silent[state]);
                }
            }
            // The caller polls; this only keeps the account right.
            let _ = budget.spend(set.len() + visited / 2);
            set.sort_unstable();
            set
        };
        let first = close(vec![start]);
        let step = |set: &Vec<u32>, letter| {
            let edges = set.iter().flat_map(|&state| &nfa.reading[state as usize]);
            close(
                edges
                    .filter(|edge| edge.0.is_none_or(|own| own == letter))
                    .map(|edge| edge.1)
                    .collect(),
            )
        };
        Dfa::explore(letters, first, step, |set| set.binary_search(&(end as u32)).is_ok(), budget)
    }
}

/// Thompson's construction. An edge without a letter reads any.
struct Nfa<'a> {
    letters: usize,
    budget: &'a Budget,
    silent: Vec<Vec<usize>>,
    reading: Vec<Vec<(Option<Letter>, usize)>>,
}

impl Nfa<'_> {
    fn state(&mut self) -> Result<usize, Blowup> {
        self.budget.spend(8)?;
        self.silent.push(Vec::new());
        self.reading.push(Vec::new());
        Some(self.silent.len() - 1).filter(|&state| state < 8 * MAX_STATES).ok_or(Blowup::States)
    }

    /// Adds paths for `regex` that never return to `from`, and gives their end, which has no edge yet.
    fn add(&mut self, regex: &Regex, from: usize) -> Result<usize, Blowup> {
        let end = self.state()?;
        match regex {
            Regex::Letters(letters) => {
                self.reading[from].extend(letters.iter().map(|&letter| (Some(letter), end)))
            }
            Regex::Any => self.reading[from].push((None, end)),
            Regex::Concat(parts) => {
                let last = parts.iter().try_fold(from, |at, part| deep(|| self.add(part, at)))?;
                self.silent[last].push(end);
            }
            Regex::Union(parts) => {
                for part in parts {
                    let last = deep(|| self.add(part, from))?;
                    self.silent[last].push(end);
                }
            }
            Regex::Intersection(parts) => {
                let mut dfa = Dfa::universal(self.letters);
                for part in parts {
                    dfa = dfa.intersection(
                        &deep(|| part.compile(self.letters, self.budget))?,
                        self.budget,
                    )?;
                }
                self.embed(&dfa, from, end)?;
            }
            Regex::Complement(inner) => {
                self.embed(
                    &deep(|| inner.compile(self.letters, self.budget))?.complement(),
                    from,
                    end,
                )?;
            }
            Regex::Repeat(inner, least, most) => {
                let mut at = from;
                for done in 0..most.unwrap_or(*least) {
                    self.silent[at].extend((done >= *least).then_some(end));
                    at = deep(|| self.add(inner, at))?;
                }
                if most.is_none() {
                    let hub = self.state()?;
                    self.silent[at].push(hub);
                    let last = deep(|| self.add(inner, hub))?;
                    self.silent[last].push(hub);
                    at = hub;
                }
                self.silent[at].extend(most.is_none_or(|most| most >= *least).then_some(end));
            }
        }
        Ok(end)
    }

    fn embed(&mut self, dfa: &Dfa, from: usize, end: usize) -> Result<(), Blowup> {
        let states = (0..dfa.states()).map(|_| self.state()).collect::<Result<Vec<_>, _>>()?;
        self.silent[from].push(states[0]);
        for (source, letter, target) in dfa.live_transitions() {
            self.reading[states[source]].push((Some(letter), states[target]));
        }
        (0..dfa.states())
            .filter(|&state| dfa.is_accepting(state))
            .for_each(|state| self.silent[states[state]].push(end));
        Ok(())
    }
}
