//! What a claim means, and the only maker of a [`Checked`] proof. Nothing here searches.
//!
//! A [`Kernel`] trusts its [`Subject`] and the [`Claim`] that it is asked about. It works out the
//! language and the conditions of each [`Case`] from those two, and has the checker test the
//! evidence against them.
//!
//! ```
//! use parikh_checker::Formula;
//! use parikh_core::{Budget, Grammar};
//! use parikh_kernel::{Claim, Fault, Kernel, Origin, Rejection, Scope, Subject};
//!
//! let grammar = Grammar { terminals: 1, nonterminals: 1, start: 0, rules: vec![] };
//! let kernel = Kernel::new(Subject::Grammar(grammar, None).into(), Origin::Written);
//! let verify = |formula| {
//!     let claim = Claim::new(vec![], vec![], formula, Scope::Whole);
//!     kernel.verify(&claim, vec![], &Budget::unlimited())
//! };
//!
//! // `true` cannot fail, so its proof needs no case. That of `false` does.
//! assert!(verify(Formula::And(vec![])).is_ok());
//! let Err(Rejection::Invalid(refusal)) = verify(Formula::Or(vec![])) else { panic!() };
//! assert_eq!(refusal.fault, Fault::CaseMissing);
//! ```

mod audit;
mod certificate;
mod claim;
mod conditions;
mod counterexample;
mod equations;
mod kernel;
mod reading;
mod runs;
mod subject;
mod tracking;
mod yields;

pub use audit::Audit;
pub use certificate::{
    Argument, Case, Certificate, Evidence, Exclusion, FamilyProof, Ground, HullProof, Hulls,
    Inclusion, Obeyed, Reasoning, Survey, Symbols, SystemCase, SystemProof,
};
pub use claim::{
    Claim, Comparison, Description, Direction, Exponent, Fact, Keys, Piece, Scope, Set, Side, Term,
};
pub use conditions::Conditions;
pub use counterexample::{Counterexample, Part, Refutation};
pub use equations::{Solved, Systems, about_paths};
pub use kernel::{Checked, Kernel, Origin, Trust};
pub use parikh_checker::{Fault, Refusal, Rejection};
pub use parikh_inclusion::Brackets;
pub use reading::{Layout, Reading, every_word};
pub use runs::Runs;
pub use subject::Subject;
pub use tracking::Tracker;
pub use yields::Yields;
