//! Minimal deterministic automata.

use std::collections::VecDeque;
use std::hash::Hash;

use parikh_core::Budget;

use crate::{Blowup, Letter, States, mark_backwards, minimize};

/// A complete, minimal automaton with states in breadth-first order from the start state 0.
/// Two are equal exactly when their languages are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    letters: usize,
    next: Vec<u32>,
    accepting: Vec<bool>,
}

impl Dfa {
    /// The automaton of all that `step` reaches from `start`.
    pub fn explore<S: Hash + Eq + Clone>(
        letters: usize,
        start: S,
        mut step: impl FnMut(&S, Letter) -> S,
        accepts: impl Fn(&S) -> bool,
        budget: &Budget,
    ) -> Result<Self, Blowup> {
        let (mut states, mut next, mut accepting) = (States::new(), Vec::new(), Vec::new());
        states.number(start)?;
        while let Some(state) = states.get(accepting.len()) {
            budget.spend(8 * letters + 1)?;
            accepting.push(accepts(&state));
            for letter in 0..letters {
                next.push(states.number(step(&state, letter))? as u32);
            }
        }
        let class = minimize::classes(letters, &next, &accepting, budget)?;
        Ok(Self { letters, next, accepting }.quotient(&class))
    }

    /// One state for each class, in breadth-first order.
    fn quotient(&self, class: &[usize]) -> Self {
        let mut minimal = Self { letters: self.letters, next: Vec::new(), accepting: Vec::new() };
        let mut representatives = vec![0];
        let mut numbers = vec![None; class.len()];
        numbers[class[0]] = Some(0);
        while let Some(&state) = representatives.get(minimal.states()) {
            minimal.accepting.push(self.accepting[state]);
            for letter in 0..self.letters {
                let to = self.step(state, letter);
                minimal.next.push(*numbers[class[to]].get_or_insert_with(|| {
                    representatives.push(to);
                    representatives.len() as u32 - 1
                }));
            }
        }
        minimal
    }

    /// The automaton of all words.
    pub fn universal(letters: usize) -> Self {
        Self { letters, next: vec![0; letters], accepting: vec![true] }
    }

    /// The size of the alphabet.
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.accepting.len()
    }

    /// Where `letter` leads from `state`.
    ///
    /// # Panics
    /// If the automaton does not have that state or that letter.
    #[inline]
    pub fn step(&self, state: usize, letter: Letter) -> usize {
        assert!(letter < self.letters, "the letter is beyond the alphabet");
        self.next[state * self.letters + letter] as usize
    }

    /// Whether `state` accepts.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// Whether no word is accepted from `state`.
    pub fn is_dead(&self, state: usize) -> bool {
        !self.accepting[state] && (0..self.letters).all(|letter| self.step(state, letter) == state)
    }

    /// Whether `word` is accepted. One with a letter beyond the alphabet is not.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        let mut state = 0;
        for &letter in word {
            if letter >= self.letters {
                return false;
            }
            state = self.step(state, letter);
        }
        self.accepting[state]
    }

    /// The other words.
    pub fn complement(&self) -> Self {
        Self { accepting: self.accepting.iter().map(|accepts| !accepts).collect(), ..self.clone() }
    }

    /// The words for which `operation` holds of the two verdicts.
    ///
    /// # Panics
    /// If the alphabet of `other` is smaller.
    pub fn combine(
        &self,
        other: &Dfa,
        operation: fn(bool, bool) -> bool,
        budget: &Budget,
    ) -> Result<Self, Blowup> {
        let step = |&(p, q): &(usize, usize), letter| (self.step(p, letter), other.step(q, letter));
        Self::explore(
            self.letters,
            (0, 0),
            step,
            |&(p, q)| operation(self.accepting[p], other.accepting[q]),
            budget,
        )
    }

    /// The words of both.
    ///
    /// # Panics
    /// If the alphabet of `other` is smaller.
    pub fn intersection(&self, other: &Dfa, budget: &Budget) -> Result<Self, Blowup> {
        self.combine(other, |a, b| a && b, budget)
    }

    /// The words that lead from `start` to a state that passes `accepts`.
    pub fn between(
        &self,
        start: usize,
        accepts: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Self, Blowup> {
        Self::explore(
            self.letters,
            start,
            |&state, letter| self.step(state, letter),
            |&state| accepts(state),
            budget,
        )
    }

    /// The first of the shortest words, unless there is no word.
    pub fn shortest_word(&self) -> Option<Vec<Letter>> {
        let mut parent = vec![None; self.states()];
        let mut pending = VecDeque::from([0]);
        while let Some(state) = pending.pop_front() {
            if self.accepting[state] {
                let (mut word, mut at) = (Vec::new(), state);
                while let Some((from, letter)) = parent[at] {
                    word.push(letter);
                    at = from;
                }
                word.reverse();
                return Some(word);
            }
            for letter in 0..self.letters {
                let to = self.step(state, letter);
                if to != 0 && parent[to].is_none() {
                    parent[to] = Some((state, letter));
                    pending.push_back(to);
                }
            }
        }
        None
    }

    /// The word that it accepts, if it accepts just one.
    pub fn only_word(&self) -> Option<Vec<Letter>> {
        // Each state has just the transition that goes on with the word, and the last has none.
        let word = self.shortest_word()?;
        let mut state = 0;
        for &letter in &word {
            state = self.step(state, letter);
        }
        let accepting = (0..self.states()).filter(|&own| self.is_accepting(own));
        (self.live_transitions().len() == word.len() && accepting.eq([state])).then_some(word)
    }

    /// The transitions `(from, letter, to)` that some accepted word takes.
    pub fn live_transitions(&self) -> Vec<(usize, Letter, usize)> {
        let all = (0..self.next.len())
            .map(|at| (at / self.letters, at % self.letters, self.next[at] as usize));
        let mut live = self.accepting.clone();
        mark_backwards(&mut live, all.clone().map(|(from, _, to)| (from, to)));
        all.filter(|&(_, _, to)| live[to]).collect()
    }
}
