//! Checks certificates. Finding the least summaries of a grammar is hard, but seeing that some sets
//! are large enough takes one pass, and that is all that a proof needs.
//!
//! The checker trusts a [`Grammar`](parikh_core::Grammar), an [`Automaton`] and some [`Atom`]s. All
//! in [`certificate`] is mere advice: if it is wrong, the answer is a [`Rejection`].
//!
//! ```
//! use parikh_checker::certificate::*;
//! use parikh_checker::{Atom, Language, Test};
//! use parikh_core::{Budget, Grammar, Item, Rule, Vector};
//!
//! // S -> a a has an even length.
//! let rules = vec![Rule::plain(0, vec![Item::Terminal(0); 2])];
//! let grammar = Grammar { terminals: 1, nonterminals: 1, start: 0, rules };
//! let right = RightSide { action: Action::Keep, parts: vec![Part::Terminal(0); 2] };
//! let normal = NormalForm { helpers: vec![], rules: vec![(0, right)] };
//! let live = vec![Node { symbol: 0, context: None }];
//! let contexts = Contexts { exit_sets: vec![vec![]], reach: vec![0], live, dead: vec![] };
//! let cosets = vec![Coset { base: Vector::dense([2]), lattice: 0 }];
//! let cosets = Cosets { lattices: vec![vec![]], cosets, shared: None };
//!
//! let budget = Budget::unlimited();
//! let hull = Language::of(&grammar, &normal, &budget)?.hull(&contexts, &cosets, &budget)?;
//! let odd = Atom { form: Vector::unit(0), constant: 0.into(), test: Test::NotZero(Some(2.into())) };
//! hull.excludes(&[odd], &Argument::Residue, &budget)?;
//! # Ok::<(), parikh_checker::Rejection>(())
//! ```

mod arithmetic;
mod atom;
mod bounds;
mod cases;
pub mod certificate;
mod cosets;
mod derivation;
mod extremes;
mod inclusions;
mod language;
mod points;
mod product;
mod refusal;
mod spans;

pub use arithmetic::Hull;
pub use atom::{Atom, PolynomialAtom, Test};
pub use cases::{Formula, Literal};
pub use cosets::reduce;
pub use derivation::spelling::{Occurrences, deal};
pub use inclusions::Inclusion;
pub use language::{Language, Production};
pub use points::monoid::{Factors, Limited, Monoid};
pub use product::{Automaton, Transition};
pub use refusal::{Fault, Locate, Refusal, Rejection, Site, Tested, item, require};
pub use spans::consequences::{Ending, known_at_first, linear_atom};
