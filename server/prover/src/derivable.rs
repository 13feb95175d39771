//! Whether a grammar derives one word. A derivation is a counterexample to the claim that it does not.

use std::sync::Arc;

use parikh_automata::{Dfa, Letter, Weighted};
use parikh_checker::Literal;
use parikh_core::Budget;
use parikh_grammar::{Language, Witness};

use crate::certificate::{Backing, Case, Evidence};
use crate::decide::decide;
use crate::setting::Shared;
use crate::{Claim, Outcome, Reason, Subject, Verdict, Violation};

/// `None` if the work is cancelled.
pub(crate) fn derive(word: &[Letter], shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let denial = match Claim::lacks(word, shared.subject.letters(), budget) {
        Ok(denial) if matches!(*shared.subject, Subject::Grammar(..)) => denial,
        other => {
            return Some(Verdict::new(Outcome::Unknown(other.err().unwrap_or(Reason::NoMethod))));
        }
    };
    let verdict = decide(&denial, shared, budget)?;
    Some(match verdict.outcome {
        Outcome::Violated(found) => {
            Verdict { cases: derivation(&found), ..Verdict::new(Outcome::Derived(found)) }
        }
        Outcome::Holds(_) => {
            let prefix = longest_prefix(word, &shared.subject, budget).unwrap_or(None);
            Verdict { outcome: Outcome::Underivable(prefix), ..verdict }
        }
        _ => Verdict { open_case: Vec::new(), ..verdict },
    })
}

fn derivation(found: &Violation) -> Option<Vec<Case>> {
    let (witness, audit) = found.example.derivation.as_ref().filter(|_| found.replayed)?;
    let evidence = Evidence::Derivation(Arc::new(Witness::derivations([witness])));
    let backing = Backing { tracked: Vec::new(), symbols: audit.symbols.clone(), evidence };
    Some(vec![Case { literals: vec![Literal { fact: 0, holds: true }], backing }])
}

/// The length of the longest prefix that some word of the language has, if it has any word.
fn longest_prefix(
    word: &[Letter],
    subject: &Subject,
    budget: &Budget,
) -> Result<Option<usize>, Reason> {
    let Subject::Grammar(grammar, restriction) = subject else { return Ok(None) };
    let language = Language::of(grammar);
    let is_prefix = |length: usize| -> Result<bool, Reason> {
        let step = |matched: &Option<usize>, letter| match *matched {
            Some(at) if at < length => (word[at] == letter).then_some(at + 1),
            done_or_failed => done_or_failed,
        };
        let mut words = Dfa::explore(
            grammar.terminals,
            Some(0),
            step,
            |matched| *matched == Some(length),
            budget,
        )?;
        if let Some(restriction) = restriction {
            words = words.intersection(restriction, budget)?;
        }
        let system = language.product(&Weighted::accepting(&words), 0, budget)?.system(budget)?;
        match system.unfinished() {
            Some(reason) => Err(reason.into()),
            None => Ok(!system.rules().is_empty()),
        }
    };
    // All lengths below `known` are prefixes, and none from `excluded` on.
    let (mut known, mut excluded) = (0, word.len() + 1);
    while known < excluded {
        let middle = (known + excluded) / 2;
        if is_prefix(middle)? { known = middle + 1 } else { excluded = middle }
    }
    Ok(known.checked_sub(1))
}
