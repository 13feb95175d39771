//! Decides claims about every word of a grammar, or every solution of some equations. Nothing here
//! has a name or a place in a text.
//!
//! ```
//! use parikh_core::{Grammar, Item, Rule};
//! use parikh_prover::{Atom, Claim, Outcome, Prover, Runner, Subject, Term, Test};
//! use parikh_core::Vector;
//!
//! // S -> a S b | ε
//! let body = vec![Item::Terminal(0), Item::call(0), Item::Terminal(1)];
//! let rules = vec![Rule::plain(0, body), Rule::plain(0, vec![])];
//! let subject = Subject::Grammar(Grammar { terminals: 2, nonterminals: 1, start: 0, rules }, None);
//!
//! // |w|_a - |w|_b = 0
//! let balanced = Atom { form: Vector::dense([1, -1]), constant: 0.into(), test: Test::Zero(None) };
//! let claim = Claim::all_of(vec![Term::Count(0, 0), Term::Count(0, 1)], vec![balanced]);
//!
//! let runner = Runner::alone(1_000_000);
//! let prover = Prover::new(subject.into(), Default::default(), &runner);
//! let verdict = prover.verdict(claim).finish(None).value().unwrap();
//! assert!(matches!(verdict.outcome, Outcome::Holds(_)) && verdict.checked().is_some());
//! ```

mod decide;
mod known;
mod methods;
mod prover;
mod reason;
mod schedule;
mod space;
mod verdict;

pub use decide::inequalities::Inequality;
pub use decide::points::{Occupancy, Points};
pub use known::closure::Closure;
pub use known::invariants::Invariants;
pub use known::summary::{Cache, Summary};
pub use parikh_checker::{Atom, Formula, Literal, PolynomialAtom, Test};
pub use parikh_kernel::{Certificate, Claim, Fact, Part, Scope, Subject, Term};
pub use prover::Prover;
pub use prover::bounds::Bounds;
pub use prover::certifier::refutation;
pub use prover::measure::Measure;
pub use prover::restriction::relations_between_counts;
pub use prover::solutions::Solutions;
pub use reason::{Bug, Reason};
pub use schedule::{
    Context, Instant, Limits, Memory, Progress, Runner, Scheduler, Task, system_clock,
};
pub use space::example::Example;
pub use verdict::{Compared, Difference, Half, Outcome, Proof, Verdict, Violation};
