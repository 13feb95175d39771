//! The kinds of path that count as words, and what each does at a node.

use parikh_core::Letter;

use crate::Scheme;
use crate::automaton::{Pair, State};

/// Which paths from the root are words. A word has the terminal of each node, the last one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Paths {
    /// Those that end in a leaf.
    ToLeaves,
    /// Those that end at any node, and the empty one.
    Prefixes,
    /// Those that end at a node whose formula is false, by way of pairs that the formulas above it
    /// need. Without an automaton there is none.
    Rejected,
}

/// What a path does where it could do something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Of several rules for one name, it takes this one, from 0.
    Rule(usize),
    /// At a node with this terminal, it goes on to this child, from 0, or ends.
    Node(Letter, Option<usize>),
    /// It is empty.
    Nothing,
}

/// What a path can do at a node.
#[derive(Default)]
pub(crate) struct Node {
    pub(crate) ends_word: bool,
    /// The children where a word can go on, each in a state.
    pub(crate) children: Vec<Pair>,
}

impl Scheme {
    /// Only for [`Paths::Rejected`] does the state ever change.
    pub(crate) fn node(&self, paths: Paths, letter: Letter, state: State) -> Node {
        if paths != Paths::Rejected {
            let arity = self.terminals[letter].arity;
            let ends_word = arity == 0 || paths == Paths::Prefixes;
            return Node { ends_word, children: (0..arity).map(|child| (child, state)).collect() };
        }
        let Some(automaton) = &self.automaton else { return Node::default() };
        match automaton.needed(state, letter) {
            Some(pairs) => Node { ends_word: false, children: pairs.into() },
            None => Node { ends_word: true, children: Vec::new() },
        }
    }
}
