//! Automata that add up vectors as they read.

use parikh_core::{Budget, Vector};
use rustc_hash::FxHashMap;

use crate::{Blowup, Dfa, Letter, States, mark_backwards};

/// A transition of a [`Weighted`] automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// What it reads.
    pub letter: Letter,
    /// What it adds.
    pub weight: Vector,
    /// Where it leads.
    pub to: usize,
}

/// An automaton without silent edges in which all accepting runs on one word have the same weight.
/// So it is a partial function from words to vectors. Coordinate `i` of the weights is called
/// *counter* `i`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weighted {
    /// The states where a run may start.
    pub initial: Vec<usize>,
    /// The edges that leave each state.
    pub edges: Vec<Vec<Edge>>,
    /// For each accepting state, what is added at the end.
    pub last: Vec<Option<Vector>>,
}

impl Weighted {
    /// The automaton of all that `leaving` reaches from `initial`, without the states that lead
    /// nowhere.
    pub fn explore<S: std::hash::Hash + Eq + Clone>(
        initial: impl IntoIterator<Item = S>,
        mut leaving: impl FnMut(&S) -> Result<(Vec<(Letter, Vector, S)>, Option<Vector>), Blowup>,
        budget: &Budget,
    ) -> Result<Self, Blowup> {
        let (mut states, mut all) = (States::new(), Self::default());
        all.initial =
            initial.into_iter().map(|state| states.number(state)).collect::<Result<_, _>>()?;
        while let Some(state) = states.get(all.last.len()) {
            let (edges, last) = leaving(&state)?;
            budget.spend(8 * edges.len() + 1)?;
            let edges = edges
                .into_iter()
                .map(|(letter, weight, to)| Ok(Edge { letter, weight, to: states.number(to)? }));
            all.edges.push(edges.collect::<Result<_, Blowup>>()?);
            all.last.push(last);
        }
        let mut live: Vec<bool> = all.last.iter().map(Option::is_some).collect();
        let links = all
            .edges
            .iter()
            .enumerate()
            .flat_map(|(from, edges)| edges.iter().map(move |edge| (from, edge.to)));
        mark_backwards(&mut live, links);
        all.initial.retain(|&state| live[state]);
        for edges in &mut all.edges {
            edges.retain(|edge| live[edge.to]);
        }
        Ok(all)
    }

    /// Merges the states that behave alike. Products with a grammar are cubic in the states, so it
    /// pays.
    pub(crate) fn reduced(&self, budget: &Budget) -> Result<Self, Blowup> {
        let (mut class, mut count) = (vec![0; self.last.len()], 0);
        let behaviour = |class: &[usize], state: usize| {
            let mut edges: Vec<_> = self.edges[state]
                .iter()
                .map(|e| (e.letter, e.weight.clone(), class[e.to]))
                .collect();
            edges.sort();
            edges.dedup();
            (edges, self.last[state].clone())
        };
        loop {
            budget.spend(self.edges.iter().map(|edges| 8 * edges.len() + 1).sum())?;
            let mut kinds = States::new();
            let finer = (0..class.len())
                .map(|state| kinds.number((class[state], behaviour(&class, state))));
            let finer: Vec<usize> = finer.collect::<Result<_, _>>()?;
            if std::mem::replace(&mut count, kinds.0.len()) == kinds.0.len() {
                let behaviours: FxHashMap<usize, _> = kinds.0.into_iter().collect();
                let initial: std::collections::BTreeSet<usize> =
                    self.initial.iter().map(|&state| class[state]).collect();
                return Self::explore(initial, |class| Ok(behaviours[class].clone()), budget);
            }
            class = finer;
        }
    }

    /// Accepts what `dfa` accepts, and counts nothing.
    pub fn accepting(dfa: &Dfa) -> Self {
        let mut edges = vec![Vec::new(); dfa.states()];
        for (from, letter, to) in dfa.live_transitions() {
            edges[from].push(Edge { letter, weight: Vector::ZERO, to });
        }
        let last = (0..dfa.states())
            .map(|state| dfa.is_accepting(state).then_some(Vector::ZERO))
            .collect();
        Self { initial: vec![0], edges, last }
    }

    /// Counts the occurrences of a factor that is not empty, overlapping ones too.
    ///
    /// ```
    /// use parikh_automata::Weighted;
    /// use parikh_core::{Budget, Vector};
    ///
    /// let aba = Weighted::factor(&[0, 1, 0], 2, &Budget::unlimited())?;
    /// assert_eq!(aba.value(&[0, 1, 0, 1, 0]), Some(Vector::dense([2])));
    /// # Ok::<(), parikh_automata::Blowup>(())
    /// ```
    ///
    /// # Panics
    /// If the factor is empty.
    pub fn factor(factor: &[Letter], letters: usize, budget: &Budget) -> Result<Self, Blowup> {
        assert!(!factor.is_empty(), "the factor is empty");
        // A state is the length of the longest proper prefix of the factor that the text ends with.
        let leaving = |&matched: &usize| {
            budget.spend(letters * matched)?;
            let edge = |letter| {
                let text = [&factor[..matched], &[letter]].concat();
                let next = (0..factor.len())
                    .rev()
                    .find(|&length| text.ends_with(&factor[..length]))
                    .unwrap_or(0);
                (letter, Vector::dense([u32::from(text == factor)]), next)
            };
            Ok(((0..letters).map(edge).collect(), Some(Vector::ZERO)))
        };
        Self::explore([0], leaving, budget)
    }

    /// Accepts the words of both, and adds their weights.
    pub fn product(&self, other: &Weighted, budget: &Budget) -> Result<Self, Blowup> {
        let initial = self.initial.iter().flat_map(|&p| other.initial.iter().map(move |&q| (p, q)));
        let leaving = |&(p, q): &(usize, usize)| {
            budget.spend(self.edges[p].len() * other.edges[q].len())?;
            let mut edges = Vec::new();
            for a in &self.edges[p] {
                for b in other.edges[q].iter().filter(|b| a.letter == b.letter) {
                    edges.push((a.letter, &a.weight + &b.weight, (a.to, b.to)));
                }
            }
            let last = self.last[p].as_ref().zip(other.last[q].as_ref());
            Ok((edges, last.map(|(a, b)| a + b)))
        };
        Self::explore(initial, leaving, budget)
    }

    /// The same automaton, with its counters `by` places further on.
    pub fn shifted(&self, by: usize) -> Self {
        let mut shifted = self.clone();
        let weights = shifted.edges.iter_mut().flatten().map(|edge| &mut edge.weight);
        for weight in weights.chain(shifted.last.iter_mut().flatten()) {
            *weight = weight.shifted(by);
        }
        shifted
    }

    /// The same automaton, reading any of `letters(a)` where it read `a`.
    pub fn relabelled(&self, letters: impl Fn(Letter) -> Vec<Letter>) -> Self {
        let copies = |edge: &Edge| {
            letters(edge.letter)
                .into_iter()
                .map(|letter| Edge { letter, ..edge.clone() })
                .collect::<Vec<_>>()
        };
        Self {
            edges: self.edges.iter().map(|edges| edges.iter().flat_map(copies).collect()).collect(),
            ..self.clone()
        }
    }

    /// Reads a word of this automaton, then a `separator` that neither reads, then a word of
    /// `next`.
    pub fn then(mut self, separator: Letter, next: &Weighted) -> Self {
        let offset = self.last.len();
        for (edges, last) in self.edges.iter_mut().zip(&mut self.last) {
            if let Some(weight) = last.take() {
                edges.extend(next.initial.iter().map(|to| Edge {
                    letter: separator,
                    weight: weight.clone(),
                    to: to + offset,
                }));
            }
        }
        let moved = |edge: &Edge| Edge { to: edge.to + offset, ..edge.clone() };
        self.edges.extend(next.edges.iter().map(|edges| edges.iter().map(moved).collect()));
        self.last.extend(next.last.iter().cloned());
        self
    }

    /// The weight of `word`, if it is accepted.
    pub fn value(&self, word: &[Letter]) -> Option<Vector> {
        let mut runs: FxHashMap<usize, Vector> =
            self.initial.iter().map(|&state| (state, Vector::ZERO)).collect();
        for &letter in word {
            let mut next = FxHashMap::default();
            for (&state, sum) in &runs {
                for edge in self.edges[state].iter().filter(|edge| edge.letter == letter) {
                    next.insert(edge.to, sum + &edge.weight);
                }
            }
            runs = next;
        }
        runs.iter().find_map(|(&state, sum)| Some(sum + self.last[state].as_ref()?))
    }
}
