//! The plain data that the solver and the checker share: integers, vectors, words, grammars and budgets.
//! Nothing here searches, rounds or overflows.
//!
//! ```
//! use parikh_core::{Grammar, Item, Rule};
//!
//! // S -> a S | ε
//! let body = vec![Item::Terminal(0), Item::call(0)];
//! let rules = vec![Rule::plain(0, body), Rule::plain(0, vec![])];
//! let grammar = Grammar { terminals: 1, nonterminals: 1, start: 0, rules };
//! assert_eq!(grammar.replay(&[0, 0, 1]).unwrap().word, Some(vec![0, 0]));
//! ```

mod budget;
mod draw;
pub mod efforts;
mod grammar;
mod id;
mod int;
mod polynomial;
mod rounds;
mod serial;
mod stack;
mod turns;
mod vector;
mod word;

pub use budget::{Budget, Clock, Exhausted, Supervisor};
pub use draw::Draw;
pub use grammar::{Grammar, Item, Replay, Rule, Step};
pub use int::Int;
pub use polynomial::{Monomial, Polynomial};
pub use rounds::Rounds;
pub use stack::*;
pub use turns::Turns;
pub use vector::Vector;
pub use word::{Piece, Word, WordId, Words, primitive_root};

/// A letter, numbered from 0.
pub type Letter = usize;
