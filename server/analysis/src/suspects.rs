//! The rules at fault for a violated assertion, and the edits of the text that mend them.
//!
//! `parikh-repair` proposes edits of the rules. Here they are proved, and written in the user's own
//! notation. `docs/repairs.md` says what is guaranteed.

mod grammar;
mod scheme;
mod trial;
mod wording;
mod writing;

use std::sync::Arc;

use parikh_core::efforts::repair::{SHARE_OF_A_COMPARISON, STEPS, STEPS_PER_RULE};
use parikh_frontends::Fix;
use parikh_kernel::Set;
use parikh_prover::{Outcome, Runner, Subject, Task};

use crate::version::Asked;

#[derive(Clone)]
pub(crate) struct Repair {
    pub(crate) fix: Fix,
    /// Other assertions that were not decided before the edit, and are not proved after it. It is
    /// only a repair once they are known not to hold now.
    pub(crate) unless_proved: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Suspect {
    /// Its number in the grammar or the scheme.
    pub(crate) rule: usize,
    /// What is wrong with it. It follows the rule in a sentence.
    pub(crate) complaint: String,
    /// The likeliest first.
    pub(crate) repairs: Vec<Repair>,
    /// Lower for a likelier one.
    price: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Suspicion {
    /// The likeliest first.
    pub(crate) suspects: Vec<Suspect>,
    /// Whether they are at fault together, and not each for itself.
    pub(crate) is_joint: bool,
    /// Whether the search has come to its end within its limits.
    pub(crate) is_complete: bool,
}

impl Suspicion {
    fn add(&mut self, rule: usize, complaint: String, price: u32, repair: Option<Repair>) {
        let known = self.suspects.iter().position(|suspect| suspect.rule == rule);
        let at = known.unwrap_or_else(|| {
            self.suspects.push(Suspect {
                rule,
                complaint: complaint.clone(),
                repairs: Vec::new(),
                price,
            });
            self.suspects.len() - 1
        });
        let suspect = &mut self.suspects[at];
        if price < suspect.price || suspect.repairs.is_empty() && repair.is_some() {
            (suspect.complaint, suspect.price) = (complaint, price.min(suspect.price));
        }
        suspect.repairs.extend(repair);
        self.suspects.sort_by_key(|suspect| suspect.price);
    }
}

/// It waits for the verdict, and never the other way round.
pub(crate) fn task(asked: Asked, runner: &Arc<Runner>) -> Task<Suspicion> {
    let task = Task::new(runner, move |context| {
        let lowered = &asked.version.lowered;
        let Subject::Grammar(grammar, _) = &*lowered.subject else {
            return Some(Suspicion::default());
        };
        let verdict = asked.verdict.needed(&context.budget, |_| false)?;
        let violation = match &verdict.outcome {
            Outcome::Violated(violation) => Some(&**violation),
            Outcome::Underivable(_) => None,
            _ => return Some(Suspicion::default()),
        };
        let comparison = asked.assertion().claim.comparison();
        if comparison.is_some_and(|own| own.sets[0] != Set::Language) {
            return Some(Suspicion::default());
        }
        let _phase = tracing::info_span!("suspects").entered();
        let steps = STEPS + STEPS_PER_RULE * grammar.rules.len() as u64;
        let budget = context.budget.with_steps(if comparison.is_some() {
            STEPS / SHARE_OF_A_COMPARISON
        } else {
            steps
        });
        let publish = |so_far: &Suspicion| context.publish(so_far.clone());
        match &asked.translated {
            Some(translated) => scheme::suspects(&asked, translated, violation, &publish, &budget),
            None => grammar::suspects(&asked, grammar, &verdict, &publish, &budget),
        }
    });
    task.unhurried()
}
