//! Counting transducers as people write them, and the functions that they compute.

mod functional;

use parikh_core::{Budget, Int, Vector};
use rustc_hash::FxHashMap;

use crate::{Blowup, Dfa, Letter, States, Weighted, mark_backwards};

/// An edge of a [`Transducer`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The source state.
    pub from: usize,
    /// What is read, possibly nothing.
    pub word: Vec<Letter>,
    /// What is added.
    pub add: Int,
    /// The target state.
    pub to: usize,
}

/// A nondeterministic automaton that adds up integers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transducer {
    /// The number of states.
    pub states: usize,
    /// Where a run may start.
    pub initial: Vec<usize>,
    /// Where a run may end.
    pub accepting: Vec<usize>,
    /// The edges.
    pub transitions: Vec<Transition>,
}

/// Why a transducer is not a counting function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// This word has these two values.
    TwoValues(Vec<Letter>, Int, Int),
    /// This word has no value.
    NoValue(Vec<Letter>),
    /// The check grew too large.
    Blowup(Blowup),
}

impl From<Blowup> for Fault {
    fn from(blowup: Blowup) -> Self {
        Self::Blowup(blowup)
    }
}

/// An edge that reads at most one letter.
#[derive(Clone)]
struct Step {
    letter: Option<Letter>,
    add: Int,
    to: usize,
}

/// A transducer with such edges, all of whose states are reachable.
struct Machine {
    initial: Vec<usize>,
    steps: Vec<Vec<Step>>,
    accepting: Vec<bool>,
}

impl Transducer {
    /// The function on the words of `domain`, in counter 0, if each of them has exactly one value.
    ///
    /// # Panics
    /// If a state is not below [`Transducer::states`].
    pub fn function(&self, domain: &Dfa, budget: &Budget) -> Result<Weighted, Fault> {
        let ends = self.transitions.iter().flat_map(|edge| [&edge.from, &edge.to]);
        let mut named = ends.chain(&self.initial).chain(&self.accepting);
        assert!(named.all(|&state| state < self.states), "the transducer has no such state");
        let machine = self.within(domain, budget)?;
        machine.check_functional(budget)?;
        let function = machine.without_silent_steps(budget)?;
        let step = |set: &Vec<usize>, letter| {
            let edges = set
                .iter()
                .flat_map(|&state| &function.edges[state])
                .filter(|edge| edge.letter == letter);
            let mut next: Vec<usize> = edges.map(|edge| edge.to).collect();
            next.sort_unstable();
            next.dedup();
            next
        };
        let accepts = |set: &Vec<usize>| set.iter().any(|&state| function.last[state].is_some());
        let defined =
            Dfa::explore(domain.letters(), function.initial.clone(), step, accepts, budget)?;
        match domain.intersection(&defined.complement(), budget)?.shortest_word() {
            Some(word) => Err(Fault::NoValue(word)),
            None => Ok(function),
        }
    }

    /// The steps that leave each state, with new states inside the words of the transitions.
    fn letter_by_letter(&self) -> Vec<Vec<Step>> {
        let mut steps: Vec<Vec<Step>> = vec![Vec::new(); self.states];
        for Transition { from, word, add, to } in &self.transitions {
            let mut at = *from;
            for &letter in word.iter().take(word.len().saturating_sub(1)) {
                let next = steps.len();
                steps.push(Vec::new());
                steps[at].push(Step { letter: Some(letter), add: Int::ZERO, to: next });
                at = next;
            }
            steps[at].push(Step { letter: word.last().copied(), add: add.clone(), to: *to });
        }
        steps
    }

    /// The product with `domain`.
    fn within(&self, domain: &Dfa, budget: &Budget) -> Result<Machine, Blowup> {
        let own = self.letter_by_letter();
        let mut states = States::new();
        let initial = self
            .initial
            .iter()
            .map(|&state| states.number((state, 0)))
            .collect::<Result<_, _>>()?;
        let mut machine = Machine { initial, steps: Vec::new(), accepting: Vec::new() };
        while let Some((state, place)) = states.get(machine.steps.len()) {
            budget.spend(own[state].len() + self.accepting.len())?;
            let mut steps = Vec::new();
            for step in &own[state] {
                let place = match step.letter {
                    Some(letter) if letter >= domain.letters() => continue,
                    Some(letter) => domain.step(place, letter),
                    None => place,
                };
                if !domain.is_dead(place) {
                    steps.push(Step { to: states.number((step.to, place))?, ..step.clone() });
                }
            }
            machine.steps.push(steps);
            machine.accepting.push(self.accepting.contains(&state) && domain.is_accepting(place));
        }
        Ok(machine)
    }
}

impl Machine {
    /// In a functional machine, all silent paths between two live states add the same, so any one
    /// will do.
    fn without_silent_steps(&self, budget: &Budget) -> Result<Weighted, Blowup> {
        let mut live = self.accepting.clone();
        let links = self
            .steps
            .iter()
            .enumerate()
            .flat_map(|(from, steps)| steps.iter().map(move |step| (from, step.to)));
        mark_backwards(&mut live, links);
        let leaving = |&state: &usize| {
            let (mut edges, mut last) = (Vec::new(), None);
            let mut sums = FxHashMap::from_iter([(state, Int::ZERO)]);
            let mut pending = vec![state];
            while let Some(state) = pending.pop() {
                budget.spend(self.steps[state].len() + 1)?;
                let sum = sums[&state].clone();
                last = last.or(self.accepting[state].then(|| Vector::dense([sum.clone()])));
                for Step { letter, add, to } in
                    self.steps[state].iter().filter(|step| live[step.to])
                {
                    match letter {
                        Some(letter) => edges.push((*letter, Vector::dense([&sum + add]), *to)),
                        None if sums.contains_key(to) => {}
                        None => {
                            sums.insert(*to, &sum + add);
                            pending.push(*to);
                        }
                    }
                }
            }
            edges.sort();
            edges.dedup();
            Ok((edges, last))
        };
        Weighted::explore(self.initial.iter().copied(), leaving, budget)
    }
}
