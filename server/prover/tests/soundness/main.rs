//! Tries to get a false "holds". `PARIKH_CASES` sets the number of inputs of each test.

mod boolean;
mod certificates;
mod coverings;
mod definition;
mod equations;
mod grammars;
mod polynomials;
mod random;
mod restrictions;
mod stacks;

use std::sync::Arc;

use parikh_core::Budget;
use parikh_kernel::{Certificate, Kernel, Origin};
use parikh_prover::{Claim, Outcome, Progress, Prover, Reason, Runner, Subject, Verdict};

/// Enough for every method to have a turn on a small input.
const STEPS: u64 = 4_000_000;

fn cases(usually: u64) -> u64 {
    std::env::var("PARIKH_CASES").map_or(usually, |cases| cases.parse().unwrap())
}

fn prover(subject: &Subject) -> Prover {
    prover_with(subject, STEPS)
}

fn prover_with(subject: &Subject, steps: u64) -> Prover {
    Prover::new(Arc::new(subject.clone()), Arc::default(), &Runner::alone(steps))
}

/// A verdict that came without a panic and without a failed check.
fn verdict(prover: &Prover, claim: &Claim) -> Arc<Verdict> {
    let Progress::Done(verdict) = prover.verdict(claim.clone()).finish(None) else {
        panic!("the prover failed on {claim:?}");
    };
    if let Outcome::Unknown(reason @ Reason::Rejected(_)) = verdict.outcome {
        panic!("{reason}: {claim:?}");
    }
    verdict
}

/// What a fresh kernel makes of the proof that is called "claim", if there is one.
fn verify(
    certificate: &Certificate,
    subject: &Subject,
    claim: &Claim,
    budget: &Budget,
) -> Option<Result<(), Reason>> {
    let kernel = Kernel::new(subject.clone().into(), Origin::Written);
    let checked = match certificate.reasonings.get("claim") {
        Some(reasoning) => kernel.follow(claim, reasoning.clone(), budget),
        None => certificate.cases("claim")?.and_then(|cases| kernel.verify(claim, cases, budget)),
    };
    Some(checked.map(drop).map_err(Reason::from))
}
