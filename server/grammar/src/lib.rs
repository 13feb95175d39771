//! Exact counting properties of indexed languages, after Ciobanu and Zetzsche, "Slice closures of
//! indexed languages and word equations with counting constraints".
//!
//! A [`Grammar`](parikh_core::Grammar) becomes a [`Language`] in normal form, which can be
//! restricted and given counters. Its [`System`] holds just the derivations that finish, and
//! saturating that gives hulls, slices and [`Witness`]es.
//!
//! ```
//! use parikh_core::{Grammar, Item, Rule};
//! use parikh_grammar::Language;
//! use parikh_core::{Budget, Vector};
//!
//! // S -> a S b | ε
//! let body = vec![Item::Terminal(0), Item::call(0), Item::Terminal(1)];
//! let rules = vec![Rule::plain(0, body), Rule::plain(0, vec![])];
//! let grammar = Grammar { terminals: 2, nonterminals: 1, start: 0, rules };
//! let budget = Budget::unlimited();
//! let found = Language::of(&grammar).system(&budget)?.hull(&budget);
//! assert_eq!(found.closure.coset().unwrap().lattice.basis(), [Vector::dense([1, 1])]);
//! # Ok::<(), parikh_core::Exhausted>(())
//! ```

mod certificate;
mod contexts;
mod convex;
mod exits;
mod image;
mod normal;
mod reuse;
mod saturation;
mod shortest;
mod stacks;
mod system;
mod witness;
mod zones;

pub use convex::Polyhedra;
pub use image::ParikhImage;
pub use normal::Language;
pub use reuse::Summaries;
pub use saturation::closure::Saturated;
pub use saturation::extremes::Extremum;
pub use saturation::spans::Spanning;
pub use shortest::ShortestWords;
pub use stacks::Sought;
pub use system::System;
pub use witness::Witness;
