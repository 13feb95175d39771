//! Finite automata over the letters `0..n`: regular expressions, monadic second-order logic and
//! counting transducers. A [`Problem`] is word equations with such automata as constraints.
//!
//! Constructions that can blow up stop with a [`Blowup`] that names the limit. Letters and states
//! are plain numbers, and a function panics if it is given one that its automaton does not have.
//!
//! ```
//! use parikh_automata::{Regex, Weighted};
//! use parikh_core::{Budget, Vector};
//!
//! // In the words of (ab)*, count the factors ba.
//! let budget = Budget::unlimited();
//! let words = Weighted::accepting(&Regex::word(&[0, 1]).star().compile(2, &budget)?);
//! let counter = words.product(&Weighted::factor(&[1, 0], 2, &budget)?, &budget)?;
//! assert_eq!(counter.value(&[0, 1, 0, 1, 0, 1]), Some(Vector::dense([2])));
//! assert_eq!(counter.value(&[1, 0]), None);
//! # Ok::<(), parikh_automata::Blowup>(())
//! ```

mod dfa;
mod minimize;
mod mso;
mod problem;
mod regex;
mod transducer;
mod weighted;

use std::fmt;
use std::hash::Hash;

pub use dfa::Dfa;
pub use mso::{Comparison, Formula};
use parikh_core::Exhausted;
pub use problem::{Balance, Equation, Problem, Reader, Solution, Supply, Symbol};
pub use regex::Regex;
pub use transducer::{Fault, Transducer, Transition};
pub use weighted::{Edge, Weighted};

/// A letter, numbered from 0.
pub type Letter = usize;

/// The most states of any automaton, the intermediate ones included. With more, larger formulas
/// compile, and one that blows up takes longer to say so.
pub const MAX_STATES: usize = 20_000;
/// The most variables that may be free at one place in a formula. Each one doubles the alphabet.
pub(crate) const MAX_FREE_VARIABLES: usize = 10;

/// A construction grew too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blowup {
    /// More than [`MAX_STATES`] states.
    States,
    /// Too many variables that are free at once.
    Variables,
    /// The budget ran out.
    Budget(Exhausted),
}

impl From<Exhausted> for Blowup {
    fn from(reason: Exhausted) -> Self {
        Self::Budget(reason)
    }
}

/// Where an automaton is only a means, its limit is one more way for the search to end.
impl From<Blowup> for Exhausted {
    fn from(blowup: Blowup) -> Self {
        match blowup {
            Blowup::Budget(reason) => reason,
            Blowup::States | Blowup::Variables => Exhausted::Size,
        }
    }
}

impl fmt::Display for Blowup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::States => write!(f, "its automaton passes the limit of {MAX_STATES} states"),
            Self::Variables => write!(
                f,
                "it passes the limit of {MAX_FREE_VARIABLES} variables in use at one place"
            ),
            Self::Budget(Exhausted::Steps) => {
                f.write_str("building its automaton passes the limit on work")
            }
            Self::Budget(reason) => reason.fmt(f),
        }
    }
}

impl std::error::Error for Blowup {}

/// Numbers the states of a construction as they are found.
struct States<S>(indexmap::IndexSet<S, rustc_hash::FxBuildHasher>);

impl<S: Hash + Eq + Clone> States<S> {
    fn new() -> Self {
        Self(indexmap::IndexSet::default())
    }

    fn number(&mut self, state: S) -> Result<usize, Blowup> {
        let (number, _) = self.0.insert_full(state);
        if number < MAX_STATES { Ok(number) } else { Err(Blowup::States) }
    }

    fn get(&self, number: usize) -> Option<S> {
        self.0.get_index(number).cloned()
    }
}

/// Marks every state that has a path along `edges` to one that is marked already.
fn mark_backwards(marked: &mut [bool], edges: impl Iterator<Item = (usize, usize)>) {
    let mut predecessors = vec![Vec::new(); marked.len()];
    for (from, to) in edges {
        predecessors[to].push(from);
    }
    let mut pending: Vec<usize> = (0..marked.len()).filter(|&state| marked[state]).collect();
    while let Some(state) = pending.pop() {
        for &from in &predecessors[state] {
            if !marked[from] {
                marked[from] = true;
                pending.push(from);
            }
        }
    }
}
