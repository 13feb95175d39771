//! Whether a grammar derives one word. A derivation is a counterexample to the claim that it does not.

use parikh_automata::{Dfa, Letter, Weighted};
use parikh_core::Budget;
use parikh_grammar::Language;
use parikh_kernel::Checked;

use crate::decide::decide;
use crate::known::setting::Shared;
use crate::space::backing::even_late;
use crate::{Claim, Outcome, Reason, Subject, Verdict, Violation};

/// `None` if the work is cancelled.
pub(crate) fn derive(word: &[Letter], shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let denial = match Claim::lacks(word, shared.subject.letters(), budget) {
        Ok(denial) if matches!(*shared.subject, Subject::Grammar(..)) => denial,
        Ok(_) => return Some(Verdict::new(Outcome::Unknown(Reason::NoMethod))),
        Err(reason) => return Some(Verdict::new(Outcome::Unknown(reason.into()))),
    };
    let verdict = decide(&denial, shared, budget)?;
    Some(match verdict.outcome {
        Outcome::Violated(found) => derived(word, found, shared, budget),
        Outcome::Holds(_) => {
            let prefix = longest_prefix(word, &shared.subject, budget).unwrap_or(None);
            Verdict { outcome: Outcome::Underivable(prefix), ..verdict }
        }
        _ => Verdict { open_case: Vec::new(), ..verdict },
    })
}

/// The replay of the counterexample has the certificate of the word.
fn derived(word: &[Letter], found: Box<Violation>, shared: &Shared, budget: &Budget) -> Verdict {
    let claim = Claim::derivable(word.to_vec());
    let verify = |replayed: &Checked| {
        even_late(budget, |budget| shared.kernel.verify(&claim, replayed.cases().to_vec(), budget))
    };
    match found.replayed.as_ref().map(verify).transpose() {
        Ok(checked) => Verdict { checked, ..Verdict::new(Outcome::Derived(found)) },
        Err(rejection) => Verdict::new(Outcome::Unknown(rejection.into())),
    }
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
