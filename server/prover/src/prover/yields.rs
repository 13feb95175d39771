//! Claims about what one nonterminal yields, or about the runs, as claims about the words of another grammar.

use std::sync::Arc;

use parikh_core::Grammar;
use parikh_kernel::{Runs, Yields};

use super::Private;
use crate::{Claim, Outcome, Prover, Runner, Scope, Subject, Task, Verdict};

pub(super) fn verdict(grammar: &Grammar, claim: &Claim, runner: &Arc<Runner>) -> Task<Verdict> {
    let (grammar, origins) = if let Scope::Yields(nonterminal) = claim.scope {
        let Yields { grammar, origins } = Yields::of(grammar, nonterminal);
        (grammar, origins)
    } else {
        let Runs { grammar, origins } = Runs::of(grammar);
        (grammar, Some(origins))
    };
    let own = Private(Prover::new(Subject::Grammar(grammar, None).into(), Arc::default(), runner));
    let claim = Claim { scope: Scope::Whole, ..claim.clone() };
    Task::of(runner, move |budget| {
        let Private(prover) = &own;
        let is_vacuous = prover.summary().needed(budget, |_| false)?.is_empty();
        let mut verdict = prover.decide(&claim, budget)?;
        if let (Outcome::Violated(found), Some(origins)) = (&mut verdict.outcome, &origins) {
            for rules in [&mut found.derivation, &mut found.rules] {
                *rules = rules.iter().filter_map(|&rule| origins[rule]).collect();
            }
            found.rules.sort_unstable();
            found.rules.dedup();
        }
        Some(Verdict { is_vacuous, ..verdict })
    })
}
