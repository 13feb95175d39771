//! Counting transducers as people write them, and the check that one is a function.
//!
//! Run two copies side by side and note the difference of their sums. The integers form a group, so the transducer is
//! functional exactly when each pair of states that can still accept is only ever reached with one difference, and
//! that difference is 0 at the end.

use std::collections::VecDeque;

use indexmap::IndexMap;
use parikh_sets::{Budget, Int, Vector};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Blowup, Dfa, Letter, MAX_STATES, States, Weighted, mark_backwards};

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

/// An edge that reads at most one letter: the letter, what is added, and the target.
type Step = (Option<Letter>, Int, usize);

/// A transducer with such edges, all of whose states are reachable.
struct Machine {
    initial: Vec<usize>,
    steps: Vec<Vec<Step>>,
    accepting: Vec<bool>,
}

impl Transducer {
    /// The function on the words of `domain`, in counter 0, if each of them has exactly one value.
    pub fn function(&self, domain: &Dfa, budget: &Budget) -> Result<Weighted, Fault> {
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

    fn within(&self, domain: &Dfa, budget: &Budget) -> Result<Machine, Blowup> {
        let mut own: Vec<Vec<Step>> = vec![Vec::new(); self.states];
        for Transition { from, word, add, to } in &self.transitions {
            let mut at = *from;
            for &letter in word.iter().take(word.len().saturating_sub(1)) {
                let next = own.len();
                own.push(Vec::new());
                own[at].push((Some(letter), Int::ZERO, next));
                at = next;
            }
            own[at].push((word.last().copied(), add.clone(), *to));
        }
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
            for (letter, add, to) in
                own[state].iter().filter(|step| step.0.is_none_or(|a| a < domain.letters()))
            {
                let place = letter.map_or(place, |letter| domain.step(place, letter));
                if !domain.is_dead(place) {
                    steps.push((*letter, add.clone(), states.number((*to, place))?));
                }
            }
            machine.steps.push(steps);
            machine.accepting.push(self.accepting.contains(&state) && domain.is_accepting(place));
        }
        Ok(machine)
    }
}

/// Two runs on one word.
#[derive(Clone, Default)]
struct Twin {
    word: Vec<Letter>,
    sums: [Int; 2],
}

/// A move of both copies or a silent move of one: source, letter, the two additions, target.
type Link = (usize, Option<Letter>, [Int; 2], usize);

impl Twin {
    fn follow<'a>(mut self, links: impl IntoIterator<Item = &'a Link>) -> Self {
        for (_, letter, adds, _) in links {
            self.word.extend(letter);
            self.sums.iter_mut().zip(adds).for_each(|(sum, add)| *sum += add);
        }
        self
    }
}

impl Machine {
    fn check_functional(&self, budget: &Budget) -> Result<(), Fault> {
        // Each pair of states, with the difference and the link that first reached it.
        let mut pairs: IndexMap<(usize, usize), (Int, Option<usize>), FxBuildHasher> =
            IndexMap::default();
        pairs.extend(
            self.initial
                .iter()
                .flat_map(|&p| self.initial.iter().map(move |&q| ((p, q), (Int::ZERO, None)))),
        );
        let mut links: Vec<Link> = Vec::new();
        let mut at = 0;
        while let Some((&(p, q), (difference, _))) = pairs.get_index(at) {
            let difference = difference.clone();
            let (left, right) = (&self.steps[p], &self.steps[q]);
            budget.spend((left.len() + 1) * (right.len() + 1) * 4).map_err(Blowup::from)?;
            let stay = |state| (None, Int::ZERO, state);
            let together =
                left.iter().flat_map(|a| right.iter().map(move |b| (a.clone(), b.clone())));
            let alone = left
                .iter()
                .map(|a| (a.clone(), stay(q)))
                .chain(right.iter().map(|b| (stay(p), b.clone())));
            for (a, b) in together.chain(alone).filter(|(a, b)| a.0 == b.0) {
                let entry = pairs.entry((a.2, b.2));
                let to = entry.index();
                entry.or_insert((&(&difference + &a.1) - &b.1, Some(links.len())));
                links.push((at, a.0, [a.1, b.1], to));
            }
            at += 1;
            if at > 50 * MAX_STATES {
                return Err(Blowup::States.into());
            }
        }
        let ends: Vec<usize> = (0..pairs.len())
            .filter(|&at| {
                pairs
                    .get_index(at)
                    .is_some_and(|(&(p, q), _)| self.accepting[p] && self.accepting[q])
            })
            .collect();
        let onward = shortest_ways(&links, &ends, pairs.len());
        let before = |pair: usize| {
            let back: Vec<usize> =
                std::iter::successors(pairs[pair].1, |&link| pairs[links[link].0].1).collect();
            Twin::default().follow(back.iter().rev().map(|&link| &links[link]))
        };
        let after = |twin: Twin, pair: usize| {
            let way = std::iter::successors(onward[pair].flatten(), |&link| {
                onward[links[link].3].flatten()
            });
            twin.follow(way.map(|link| &links[link]))
        };
        let clashes = |link: &&Link| {
            onward[link.3].is_some()
                && &(&pairs[link.0].0 + &link.2[0]) - &link.2[1] != pairs[link.3].0
        };
        let mut suspects: Vec<Twin> = ends
            .iter()
            .filter(|&&end| !pairs[end].0.is_zero())
            .take(1)
            .map(|&end| before(end))
            .collect();
        if let Some(link) = links.iter().find(clashes) {
            suspects.extend([
                after(before(link.3), link.3),
                after(before(link.0).follow([link]), link.3),
            ]);
        }
        match suspects
            .into_iter()
            .filter(|twin| twin.sums[0] != twin.sums[1])
            .min_by_key(|twin| twin.word.len())
        {
            Some(Twin { word, sums: [a, b] }) => {
                Err(Fault::TwoValues(word, a.clone().min(b.clone()), a.max(b)))
            }
            None => Ok(()),
        }
    }

    /// In a functional machine, all silent paths between two live states add the same, so any one will do.
    fn without_silent_steps(&self, budget: &Budget) -> Result<Weighted, Blowup> {
        let mut live = self.accepting.clone();
        let links = self
            .steps
            .iter()
            .enumerate()
            .flat_map(|(from, steps)| steps.iter().map(move |step| (from, step.2)));
        mark_backwards(&mut live, links);
        let leaving = |&state: &usize| {
            let (mut edges, mut last) = (Vec::new(), None);
            let mut sums = FxHashMap::from_iter([(state, Int::ZERO)]);
            let mut pending = vec![state];
            while let Some(state) = pending.pop() {
                budget.spend(self.steps[state].len() + 1)?;
                let sum = sums[&state].clone();
                last = last.or(self.accepting[state].then(|| Vector::dense([sum.clone()])));
                for (letter, add, to) in self.steps[state].iter().filter(|step| live[step.2]) {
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

/// For each pair that can reach one of `ends`, the first link of a shortest way there; no link for the ends themselves.
fn shortest_ways(links: &[Link], ends: &[usize], pairs: usize) -> Vec<Option<Option<usize>>> {
    let mut incoming = vec![Vec::new(); pairs];
    links.iter().enumerate().for_each(|(at, link)| incoming[link.3].push(at));
    let mut onward = vec![None; pairs];
    ends.iter().for_each(|&end| onward[end] = Some(None));
    let mut pending: VecDeque<usize> = ends.iter().copied().collect();
    while let Some(pair) = pending.pop_front() {
        for &link in &incoming[pair] {
            if onward[links[link].0].is_none() {
                onward[links[link].0] = Some(Some(link));
                pending.push_back(links[link].0);
            }
        }
    }
    onward
}
