//! Searches for a word that tells two languages apart, and for a proof that none does.
//! `docs/comparing.md` explains the methods, and `parikh-inclusion` checks the proofs.
//!
//! ```
//! use parikh_compare::{Parser, Stage, lemmas};
//! use parikh_core::{Budget, Grammar, Item, Rule};
//! use parikh_inclusion::{Pair, Skeleton};
//!
//! // S -> a S | ε and S -> S a | ε
//! let (a, s, budget) = (Item::Terminal(0), Item::call(0), Budget::unlimited());
//! let [left, right] = [vec![a.clone(), s.clone()], vec![s, a]].map(|body| {
//!     let rules = vec![Rule::plain(0, body), Rule::plain(0, vec![])];
//!     Grammar { terminals: 1, nonterminals: 1, start: 0, rules }
//! });
//! assert!(Parser::new(&Skeleton::of(&left)).parse(&[0, 0], &budget)?.is_accepted());
//!
//! let pair = Pair::of(&left, &right);
//! let found = lemmas(&pair, Stage::ALL[1], &budget)?.unwrap();
//! assert!(pair.check(&found, &budget).is_ok());
//! # Ok::<(), parikh_core::Exhausted>(())
//! ```

mod blocks;
mod chart;
mod digits;
mod imitation;
mod lemmas;
mod nesting;
mod profile;
mod regular;
mod samples;
mod table;
mod words;

pub use blocks::Blocks;
pub use chart::{Chart, Parser};
pub use digits::least_outside;
pub use imitation::simulation;
pub use lemmas::{Stage, lemmas};
pub use nesting::{Nesting, nesting};
pub use regular::{guesses, learned};
pub use samples::{Samples, least_alike};
pub use table::Table;
pub use words::{Node, Words};
