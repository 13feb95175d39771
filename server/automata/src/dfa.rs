//! Minimal deterministic automata.

use std::collections::VecDeque;
use std::hash::Hash;

use parikh_sets::Budget;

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
        let (mut minimal, mut order, mut number) =
            (Self { letters, next: vec![], accepting: vec![] }, vec![0], vec![None; class.len()]);
        number[class[0]] = Some(0);
        while let Some(&state) = order.get(minimal.accepting.len()) {
            minimal.accepting.push(accepting[state]);
            for &to in &next[state * letters..][..letters] {
                minimal.next.push(*number[class[to as usize]].get_or_insert_with(|| {
                    order.push(to as usize);
                    order.len() as u32 - 1
                }));
            }
        }
        Ok(minimal)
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
    pub fn step(&self, state: usize, letter: Letter) -> usize {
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

    /// Whether `word` is accepted.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        self.accepting[word.iter().fold(0, |state, &letter| self.step(state, letter))]
    }

    /// The other words.
    pub fn complement(&self) -> Self {
        Self { accepting: self.accepting.iter().map(|accepts| !accepts).collect(), ..self.clone() }
    }

    /// The words for which `operation` holds of the two verdicts.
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
                let path = std::iter::successors(parent[state], |&(from, _): &(usize, Letter)| {
                    parent[from]
                });
                return Some(
                    path.map(|(_, letter)| letter).collect::<Vec<_>>().into_iter().rev().collect(),
                );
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

    /// The transitions `(from, letter, to)` that some accepted word takes.
    pub fn live_transitions(&self) -> Vec<(usize, Letter, usize)> {
        let all = (0..self.next.len())
            .map(|at| (at / self.letters, at % self.letters, self.next[at] as usize));
        let mut live = self.accepting.clone();
        mark_backwards(&mut live, all.clone().map(|(from, _, to)| (from, to)));
        all.filter(|&(_, _, to)| live[to]).collect()
    }
}
