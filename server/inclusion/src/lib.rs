//! Checks proofs that one language lies in another. Nothing here searches, and
//! `docs/comparing.md` has the argument for each kind of proof.
//!
//! ```
//! use parikh_core::{Budget, Grammar, Item, Rule};
//! use parikh_inclusion::{By, Case, Fold, Lemma, Pair};
//!
//! // Each word of S -> a is one of S -> a | a S.
//! let once = Rule::plain(0, vec![Item::Terminal(0)]);
//! let again = Rule::plain(0, vec![Item::Terminal(0), Item::call(0)]);
//! let grammar = |rules| Grammar { terminals: 1, nonterminals: 1, start: 0, rules };
//! let pair = Pair::of(&grammar(vec![once.clone()]), &grammar(vec![once, again]));
//!
//! let fold = Case::Fold(vec![Fold { at: 0, by: By::Rule(1) }]);
//! let [left, right] = pair.starts.map(|start| vec![start]);
//! let proof = Case::Unfold { at: 0, cases: vec![fold] };
//! pair.check(&[Lemma { left, right, pivot: 0, rank: 0, proof }], &Budget::unlimited())?;
//! # Ok::<(), parikh_checker::Rejection>(())
//! ```

mod automata;
mod brackets;
mod induction;
mod simulation;
mod skeleton;

pub use automata::{Guesses, Table};
pub use brackets::{Brackets, Remainders};
pub use induction::{Border, By, Case, Fold, Form, Lemma, Pair};
pub use simulation::{IndexMap, Pairing, Rewriting, Simulation, rewritten};
pub use skeleton::{Production, Skeleton, Symbol};
