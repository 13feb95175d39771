//! A word of an intersection, by a search through the product of nondeterministic automata.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use indexmap::IndexSet;
use parikh_core::{Budget, deep};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Regex, Subsets};
use crate::{Blowup, Letter};

/// The most states of a product. Each takes about a hundred bytes.
const MOST_STATES: usize = 2_000_000;

impl Regex {
    /// A short word that matches, or `None` if there is none. Of an intersection or a complement at
    /// the top, only as much is built as the search reaches.
    pub fn some_word(
        &self,
        letters: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Letter>>, Blowup> {
        // An obstacle near one end is soon met from that end.
        let mut forward = Product::of(self, letters, budget)?;
        let mut backward = Product::of(&self.reversed(), letters, budget)?;
        loop {
            if let Some(word) = forward.advance()? {
                return Ok(word);
            }
            if let Some(word) = backward.advance()? {
                return Ok(word.map(|word| word.into_iter().rev().collect()));
            }
        }
    }

    fn reversed(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::reversed).collect::<Vec<_>>();
        deep(|| match self {
            Self::Letters(_) | Self::Any => self.clone(),
            Self::Concat(parts) => Self::Concat(all(parts).into_iter().rev().collect()),
            Self::Union(parts) => Self::Union(all(parts)),
            Self::Intersection(parts) => Self::Intersection(all(parts)),
            Self::Complement(inner) => Self::Complement(inner.reversed().into()),
            Self::Repeat(inner, least, most) => {
                Self::Repeat(inner.reversed().into(), *least, *most)
            }
        })
    }
}

/// One automaton of a product.
struct Factor<'a> {
    subsets: Subsets<'a>,
    kind: Kind,
    /// Where a letter leads from a place, as far as that has been asked.
    moves: FxHashMap<(u32, Letter), Vec<u32>>,
}

enum Kind {
    /// The word must match. A place is a state, and this tells how many letters it is from the end.
    Wanted(Vec<Option<usize>>),
    /// It must not. A place is the number of a set of states.
    Forbidden(IndexSet<Vec<u32>, FxBuildHasher>),
}

impl<'a> Factor<'a> {
    fn new(subsets: Subsets<'a>, is_wanted: bool) -> Self {
        let kind = match is_wanted {
            true => Kind::Wanted(distances(&subsets)),
            false => Kind::Forbidden(IndexSet::default()),
        };
        Self { subsets, kind, moves: FxHashMap::default() }
    }

    fn places(&mut self, mut states: Vec<u32>) -> Vec<u32> {
        match &mut self.kind {
            Kind::Wanted(distances) => {
                states.retain(|&state| distances[state as usize].is_some());
                states
            }
            Kind::Forbidden(sets) => vec![sets.insert_full(states).0 as u32],
        }
    }

    fn after(&mut self, place: u32, letter: Letter) -> &[u32] {
        if !self.moves.contains_key(&(place, letter)) {
            let states = match &self.kind {
                Kind::Wanted(_) => self.subsets.step(&[place], letter),
                Kind::Forbidden(sets) => self.subsets.step(&sets[place as usize], letter),
            };
            let places = self.places(states);
            self.moves.insert((place, letter), places);
        }
        &self.moves[&(place, letter)]
    }

    fn accepts(&self, place: u32) -> bool {
        let end = self.subsets.end as u32;
        match &self.kind {
            Kind::Wanted(_) => place == end,
            Kind::Forbidden(sets) => sets[place as usize].binary_search(&end).is_err(),
        }
    }

    fn distance(&self, place: u32) -> usize {
        match &self.kind {
            Kind::Wanted(distances) => distances[place as usize].unwrap_or(0),
            Kind::Forbidden(_) => 0,
        }
    }
}

/// For each state, the fewest letters that lead from it to the end.
fn distances(Subsets { nfa, end, .. }: &Subsets) -> Vec<Option<usize>> {
    let mut entering = vec![Vec::new(); nfa.silent.len()];
    for from in 0..nfa.silent.len() {
        for &to in &nfa.silent[from] {
            entering[to].push((from, false));
        }
        for edge in &nfa.reading[from] {
            entering[edge.to].push((from, true));
        }
    }
    let (mut distances, mut pending) = (vec![None; entering.len()], VecDeque::from([(*end, 0)]));
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            for &(from, reads) in &entering[state] {
                match reads {
                    true => pending.push_back((from, distance + 1)),
                    false => pending.push_front((from, distance)),
                }
            }
        }
    }
    distances
}

struct Product<'a> {
    factors: Vec<Factor<'a>>,
    letters: usize,
    budget: &'a Budget,
    /// A place for each factor.
    states: IndexSet<Vec<u32>, FxBuildHasher>,
    /// The state and the letter that first led to each state.
    origins: Vec<Option<(usize, Letter)>>,
    /// Those that are nearest to the ends come first, and among them the oldest.
    pending: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<'a> Product<'a> {
    fn of(regex: &Regex, letters: usize, budget: &'a Budget) -> Result<Self, Blowup> {
        let (mut factors, mut parts) = (Vec::new(), vec![(regex, true)]);
        while let Some((part, is_wanted)) = parts.pop() {
            match (part, is_wanted) {
                (Regex::Intersection(all), true) | (Regex::Union(all), false) => {
                    parts.extend(all.iter().map(|own| (own, is_wanted)));
                }
                (Regex::Complement(inner), _) => parts.push((inner, !is_wanted)),
                _ => factors.push(Factor::new(Subsets::of(part, letters, budget)?, is_wanted)),
            }
        }
        let mut starts = Vec::new();
        for factor in &mut factors {
            let states = factor.subsets.closure(vec![0]);
            starts.push(factor.places(states));
        }
        let (states, origins, pending) = Default::default();
        let mut product = Self { factors, letters, budget, states, origins, pending };
        product.reach(&starts, None)?;
        Ok(product)
    }

    /// Notes each state that has one of the `choices` for each factor.
    fn reach(
        &mut self,
        choices: &[Vec<u32>],
        origin: Option<(usize, Letter)>,
    ) -> Result<(), Blowup> {
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        for mut code in 0..count {
            self.budget.spend(30 + 4 * choices.len())?;
            let mut state = Vec::with_capacity(choices.len());
            for own in choices {
                state.push(own[code % own.len()]);
                code /= own.len();
            }
            let distance = self.factors.iter().zip(&state).map(|(own, &at)| own.distance(at)).sum();
            if let (number, true) = self.states.insert_full(state) {
                if number == MOST_STATES {
                    return Err(Blowup::States);
                }
                self.origins.push(origin);
                self.pending.push(Reverse((distance, number)));
            }
        }
        Ok(())
    }

    /// Goes on from one state. Gives the answer of the search, once there is one.
    fn advance(&mut self) -> Result<Option<Option<Vec<Letter>>>, Blowup> {
        let Some(Reverse((_, number))) = self.pending.pop() else { return Ok(Some(None)) };
        let state = self.states[number].clone();
        if self.factors.iter().zip(&state).all(|(factor, &place)| factor.accepts(place)) {
            let steps = std::iter::successors(self.origins[number], |step| self.origins[step.0]);
            let mut word: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
            word.reverse();
            return Ok(Some(Some(word)));
        }
        let (mut choices, mut last) = (vec![Vec::new(); state.len()], Vec::new());
        for letter in 0..self.letters {
            self.budget.spend(4 * state.len())?;
            for ((factor, &place), own) in self.factors.iter_mut().zip(&state).zip(&mut choices) {
                factor.after(place, letter).clone_into(own);
            }
            // Neighbouring letters often lead to the same states.
            if choices != last {
                self.reach(&choices, Some((number, letter)))?;
                last.clone_from(&choices);
            }
        }
        Ok(None)
    }
}
