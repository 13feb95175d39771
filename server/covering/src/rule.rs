//! The certificate that a graph holds every solution. None of it is trusted.
#![allow(missing_docs, reason = "the fields are explained with their rules")]

use parikh_automata::{Equation, Symbol};
use parikh_core::Vector;
use serde::{Deserialize, Serialize};

/// For each node a tree of rules, in preorder. Node 0 is the problem, and any other is the system
/// of the first branch that leads to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Covering {
    /// Whether the regular constraints are set aside.
    pub is_relaxed: bool,
    pub nodes: Vec<Vec<Rule>>,
}

/// An end of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    Left,
    Right,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// A word as it is read from this end. Doing so twice gives it back.
    pub(crate) fn read(self, word: &[Symbol]) -> Vec<Symbol> {
        if self == Self::Left { word.to_vec() } else { word.iter().rev().copied().collect() }
    }

    /// The two symbols at this end, unless a side is empty.
    pub(crate) fn of(self, Equation([left, right]): &Equation) -> Option<[Symbol; 2]> {
        match self {
            Self::Left => Some([*left.first()?, *right.first()?]),
            Self::Right => Some([*left.last()?, *right.last()?]),
        }
    }
}

/// What is done with a system. A number of an equation is its place since the last `Tidy`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// The variable is empty, or it is not.
    Emptiness(u16),
    /// Two symbols that face each other are equal, or one is longer.
    Levi { end: End, variable: u16, other: Symbol },
    /// The variable is a whole side, and so it starts with the other side's first symbol.
    Peel { variable: u16, first: Symbol },
    /// A side has `length` symbols and then the variable that the other side has at this end. That
    /// is a `power` of those symbols, and then a prefix of them.
    Power { equation: usize, end: End, side: usize, length: usize, power: u16 },
    /// An equation says what the variable is.
    Define { variable: u16, image: Vec<Symbol> },
    /// The lengths leave no letter for the variable.
    Erase(u16),
    /// The language of the variable has one word.
    OnlyWord(u16),
    /// The two sides are equally long before these places, or after them.
    Cut { equation: Equation, places: [usize; 2] },
    /// No variable of the equation may hold the letter, so it falls apart there.
    Marker { equation: Equation, letter: u16 },
    /// The equation's letter counts say which letters lie between these places.
    Gap { equation: usize, places: [usize; 2] },
    /// From `start` on, a side has one side of the equation `by`, which is replaced by the other.
    Rewrite { equation: usize, side: usize, start: usize, by: usize, from: usize },
    /// Sorts the equations, and lets each variable that none of them has take any value that it may.
    Tidy,
    /// Some equation has ends that cannot agree.
    Clash,
    /// Some equation has lengths or letter counts that cannot agree.
    Imbalance,
    /// So has the sum of these multiples of the equations.
    Sum(Vector),
    /// All symbols are powers of one word, by the graph lemma.
    CommonRoot,
    /// Nothing is left.
    Solved,
    /// Nothing more is claimed than what the letter counts of the equations say.
    Open,
    /// The system is that of this node.
    Node(usize),
}

impl Rule {
    /// Whether a solution is smaller in each child: by the total length of its values, or else by
    /// its variables and those that may be empty. No rule makes one larger.
    pub(crate) fn shrinks(&self) -> bool {
        match self {
            Self::Emptiness(_) | Self::Levi { .. } | Self::Peel { .. } | Self::Power { .. } => true,
            Self::Define { .. } | Self::Erase(_) | Self::OnlyWord(_) => true,
            // These have no child.
            Self::Clash | Self::Imbalance | Self::Sum(_) => true,
            Self::CommonRoot | Self::Solved | Self::Open => true,
            Self::Cut { .. } | Self::Marker { .. } | Self::Gap { .. } => false,
            Self::Rewrite { .. } | Self::Tidy | Self::Node(_) => false,
        }
    }
}
