//! Which rule is at fault for a violated claim, and which small edit mends it. `docs/repairs.md`
//! explains the search.
//!
//! Nothing here proves anything. It proposes edits, likeliest first, and a [`Judge`] asks the prover.
//!
//! ```
//! use parikh_checker::{Atom, Test};
//! use parikh_core::{Budget, Grammar, Item, Rule, Vector};
//! use parikh_kernel::{Claim, Term};
//!
//! // S -> a S b b | ε, of which it is claimed that |w|_a = |w|_b
//! let body = vec![Item::Terminal(0), Item::call(0), Item::Terminal(1), Item::Terminal(1)];
//! let rules = vec![Rule::plain(0, body), Rule::plain(0, vec![])];
//! let grammar = Grammar { terminals: 2, nonterminals: 1, start: 0, rules };
//! let balanced = Atom { form: Vector::dense([1, -1]), constant: 0.into(), test: Test::Zero(None) };
//! let claim = Claim::all_of(vec![Term::Count(0, 0), Term::Count(0, 1)], vec![balanced]);
//!
//! let balance = parikh_repair::Balance::of(&grammar, &[0, 1], &claim, &Budget::unlimited())?;
//! assert_eq!(balance.unwrap().faults, [(0, Vector::dense([1]))]);
//! # Ok::<(), parikh_core::Exhausted>(())
//! ```

mod balance;
mod case;
mod edits;
mod letters;
mod likelihood;
mod samples;
mod search;

pub use balance::Balance;
pub use case::{Amendment, Case, Written, difference};
pub use search::{Answer, Judge, search};
