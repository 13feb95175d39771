//! Regular expressions with intersection and complement.

mod witness;

use parikh_core::{Budget, deep};

use crate::{Blowup, Dfa, Letter, MAX_STATES};

/// The most states before the subset construction. Most of them vanish in it, so there may be more
/// than in a [`Dfa`]. With more, longer repetitions compile, and a hopeless one is given up later.
const MAX_NFA_STATES: usize = 8 * MAX_STATES;

/// A regular expression.
///
/// ```
/// use parikh_automata::Regex;
/// use parikh_core::Budget;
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

    /// The minimal automaton over an alphabet of `letters`. Any other letter matches nothing.
    pub fn compile(&self, letters: usize, budget: &Budget) -> Result<Dfa, Blowup> {
        let mut subsets = Subsets::of(self, letters, budget)?;
        let (first, end) = (subsets.closure(vec![0]), subsets.end);
        let accepts = |set: &Vec<u32>| set.binary_search(&(end as u32)).is_ok();
        Dfa::explore(letters, first, |set, letter| subsets.step(set, letter), accepts, budget)
    }
}

/// The subset construction. A set holds only the states that read, and the end.
struct Subsets<'a> {
    /// It starts in the state 0.
    nfa: Nfa<'a>,
    end: usize,
    /// For each state, the last round that has reached it.
    seen: Vec<usize>,
    round: usize,
}

impl<'a> Subsets<'a> {
    fn of(regex: &Regex, letters: usize, budget: &'a Budget) -> Result<Self, Blowup> {
        let mut nfa = Nfa { letters, budget, silent: Vec::new(), reading: Vec::new() };
        let start = nfa.state()?;
        let end = nfa.add(regex, start)?;
        Ok(Self { seen: vec![0; nfa.silent.len()], nfa, end, round: 0 })
    }

    fn step(&mut self, set: &[u32], letter: Letter) -> Vec<u32> {
        let edges = set.iter().flat_map(|&state| &self.nfa.reading[state as usize]);
        let taken = edges.filter(|edge| edge.letter.is_none_or(|own| own == letter));
        self.closure(taken.map(|edge| edge.to).collect())
    }

    /// All that silent edges reach.
    fn closure(&mut self, mut pending: Vec<usize>) -> Vec<u32> {
        self.round += 1;
        let (mut set, mut visited) = (Vec::new(), 0);
        while let Some(state) = pending.pop() {
            visited += 1;
            if self.seen[state] == self.round {
                continue;
            }
            self.seen[state] = self.round;
            if state == self.end || !self.nfa.reading[state].is_empty() {
                set.push(state as u32);
            }
            pending.extend(&self.nfa.silent[state]);
        }
        // The caller polls; this only keeps the account right.
        let _ = self.nfa.budget.spend(set.len() + visited / 2);
        set.sort_unstable();
        set
    }
}

struct Edge {
    /// Without one, it reads any.
    letter: Option<Letter>,
    to: usize,
}

/// Thompson's construction.
struct Nfa<'a> {
    letters: usize,
    budget: &'a Budget,
    silent: Vec<Vec<usize>>,
    reading: Vec<Vec<Edge>>,
}

impl Nfa<'_> {
    fn state(&mut self) -> Result<usize, Blowup> {
        self.budget.spend(8)?;
        self.silent.push(Vec::new());
        self.reading.push(Vec::new());
        if self.silent.len() > MAX_NFA_STATES {
            return Err(Blowup::States);
        }
        Ok(self.silent.len() - 1)
    }

    /// Adds paths for `regex` that never return to `from`, and gives their end, which has no edge
    /// yet.
    fn add(&mut self, regex: &Regex, from: usize) -> Result<usize, Blowup> {
        let end = self.state()?;
        match regex {
            Regex::Letters(letters) => {
                for &letter in letters {
                    self.reading[from].push(Edge { letter: Some(letter), to: end });
                }
            }
            Regex::Any => self.reading[from].push(Edge { letter: None, to: end }),
            Regex::Concat(parts) => {
                let mut last = from;
                // Two equal stars in a row say no more than one.
                let is_star = |part: &Regex| matches!(part, Regex::Repeat(_, 0, None));
                for equal in parts.chunk_by(|one, next| is_star(one) && one == next) {
                    last = deep(|| self.add(&equal[0], last))?;
                }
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
                    let own = deep(|| part.compile(self.letters, self.budget))?;
                    dfa = dfa.intersection(&own, self.budget)?;
                }
                self.embed(&dfa, from, end)?;
            }
            Regex::Complement(inner) => {
                let dfa = deep(|| inner.compile(self.letters, self.budget))?;
                self.embed(&dfa.complement(), from, end)?;
            }
            Regex::Repeat(inner, least, most) => self.repeat(inner, *least, *most, from, end)?,
        }
        Ok(end)
    }

    fn repeat(
        &mut self,
        inner: &Regex,
        least: usize,
        most: Option<usize>,
        from: usize,
        end: usize,
    ) -> Result<(), Blowup> {
        let mut at = from;
        for done in 0..most.unwrap_or(least) {
            if done >= least {
                self.silent[at].push(end);
            }
            at = deep(|| self.add(inner, at))?;
        }
        if most.is_none() {
            let hub = self.state()?;
            self.silent[at].push(hub);
            let last = deep(|| self.add(inner, hub))?;
            self.silent[last].push(hub);
            at = hub;
        }
        if most.is_none_or(|most| most >= least) {
            self.silent[at].push(end);
        }
        Ok(())
    }

    fn embed(&mut self, dfa: &Dfa, from: usize, end: usize) -> Result<(), Blowup> {
        let states = (0..dfa.states()).map(|_| self.state()).collect::<Result<Vec<_>, _>>()?;
        self.silent[from].push(states[0]);
        for (source, letter, target) in dfa.live_transitions() {
            self.reading[states[source]].push(Edge { letter: Some(letter), to: states[target] });
        }
        for state in (0..dfa.states()).filter(|&state| dfa.is_accepting(state)) {
            self.silent[states[state]].push(end);
        }
        Ok(())
    }
}
