//! An alternating automaton that reads a tree from its root. A state *rejects* a tree if its formula
//! for the root is false, once each pair whose state rejects its child is. Only finite parts count.

use parikh_core::{Letter, id};
use rustc_hash::FxHashMap;

id!(
    /// A state of the automaton.
    State
);

/// That a child, from 0, is accepted in a state.
pub(crate) type Pair = (usize, State);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    True,
    False,
    Pair(Pair),
    And,
    Or,
}

/// In postfix order, so that its depth costs no stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Formula(pub(crate) Vec<Symbol>);

impl Formula {
    pub(crate) fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.0.iter().filter_map(|symbol| match symbol {
            Symbol::Pair(pair) => Some(*pair),
            _ => None,
        })
    }

    /// The value in a lattice. `constant` gives its two ends.
    fn value<T>(
        &self,
        constant: impl Fn(bool) -> T,
        pair: impl Fn(Pair) -> T,
        and: impl Fn(T, T) -> T,
        or: impl Fn(T, T) -> T,
    ) -> T {
        let mut stack = Vec::new();
        let pop = |stack: &mut Vec<T>| stack.pop().expect("the parser has made a whole formula");
        for &symbol in &self.0 {
            let value = match symbol {
                Symbol::True | Symbol::False => constant(symbol == Symbol::True),
                Symbol::Pair(own) => pair(own),
                Symbol::And | Symbol::Or => {
                    let (right, left) = (pop(&mut stack), pop(&mut stack));
                    if symbol == Symbol::And { and(left, right) } else { or(left, right) }
                }
            };
            stack.push(value);
        }
        pop(&mut stack)
    }

    pub(crate) fn holds(&self, is_true: impl Fn(Pair) -> bool) -> bool {
        self.value(|truth| truth, is_true, |a, b| a && b, |a, b| a || b)
    }

    /// If the formula is false: some of the false pairs that are enough to make it so.
    pub(crate) fn why_false(&self, is_false: impl Fn(Pair) -> bool) -> Option<Vec<Pair>> {
        self.value(
            |truth| (!truth).then(Vec::new),
            |pair| is_false(pair).then(|| vec![pair]),
            |a, b| a.into_iter().chain(b).min_by_key(Vec::len),
            |a, b| Some(joined(a?, b?)),
        )
    }

    /// The pairs without any one of which it is false, in order. `None` if it is false anyway.
    fn needed(&self) -> Option<Vec<Pair>> {
        let common = |a: Option<Vec<Pair>>, b: Option<Vec<Pair>>| match (a, b) {
            (Some(mut a), Some(mut b)) => {
                b.sort_unstable();
                a.retain(|pair| b.binary_search(pair).is_ok());
                Some(a)
            }
            (a, b) => a.or(b),
        };
        let all = |a: Option<_>, b: Option<_>| Some(joined(a?, b?));
        let mut needed =
            self.value(|truth| truth.then(Vec::new), |own| Some(vec![own]), all, common)?;
        needed.sort_unstable();
        needed.dedup();
        Some(needed)
    }
}

/// The shorter list is the one that is copied.
fn joined(a: Vec<Pair>, b: Vec<Pair>) -> Vec<Pair> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.extend(short);
    long
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) formula: Formula,
    /// See [`Formula::needed`].
    needed: Option<Vec<Pair>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Automaton {
    pub(crate) states: usize,
    /// One that is missing is `false`.
    pub(crate) transitions: FxHashMap<(State, Letter), Transition>,
    /// Whether each formula is false or the conjunction of the pairs that it needs. Then a rejected
    /// tree has a rejected path.
    pub(crate) is_conjunctive: bool,
}

impl Automaton {
    pub(crate) fn new(states: usize, formulas: FxHashMap<(State, Letter), Formula>) -> Self {
        let (mut transitions, mut is_conjunctive) = (FxHashMap::default(), true);
        for (key, formula) in formulas {
            let needed = formula.needed();
            if let Some(needed) = &needed {
                is_conjunctive &= formula.holds(|pair| needed.binary_search(&pair).is_ok());
            }
            transitions.insert(key, Transition { formula, needed });
        }
        Self { states, transitions, is_conjunctive }
    }

    /// The pairs that a state needs at a node, each of them. `None` if it rejects any such node.
    pub(crate) fn needed(&self, state: State, letter: Letter) -> Option<&[Pair]> {
        self.transitions.get(&(state, letter))?.needed.as_deref()
    }
}
