//! Asks the prover what would hold after an edit.

use std::sync::Arc;

use parikh_core::efforts::repair::MOST_UNDECIDED;
use parikh_core::{Budget, Exhausted};
use parikh_frontends::model::Lowered;
use parikh_grammar::Language;
use parikh_kernel::Runs;
use parikh_prover::{
    Cache, Outcome, Progress, Prover, Reason, Runner, Scope, Subject, Task, Verdict,
};
use parikh_repair::Answer;
use parikh_schemes::Paths;
use rustc_hash::FxHashMap;

use crate::translation::Translated;

/// The work on one subject, which runs on this thread and stops when this goes.
struct Trial<'a> {
    /// What has the claims.
    lowered: &'a Lowered,
    prover: Prover,
    translated: Option<Translated>,
}

impl<'a> Trial<'a> {
    fn new(lowered: &'a Lowered, subject: &Arc<Subject>, cache: &Arc<Cache>, steps: u64) -> Self {
        let runner = Runner::alone(steps);
        let translated = lowered
            .sound_scheme()
            .map(|scheme| Translated::new(scheme, subject.letters(), &runner));
        let prover = match &translated {
            Some(translated) => translated.prover(Paths::ToLeaves),
            None => Prover::new(subject.clone(), cache.clone(), &runner),
        };
        Self { lowered, prover, translated }
    }

    fn verdict(&self, at: usize, budget: &Budget) -> Result<Arc<Verdict>, Exhausted> {
        let assertion = &self.lowered.assertions[at];
        let claim = self.lowered.claim_of(assertion);
        let task = match (&self.translated, self.lowered.other_paths(assertion)) {
            (Some(translated), Some(paths)) => translated.verdict(claim, paths),
            _ => self.prover.verdict(claim),
        };
        let verdict = result(&task, budget);
        task.cancel();
        verdict
    }
}

impl Drop for Trial<'_> {
    fn drop(&mut self) {
        self.prover.cancel();
        self.translated.iter().for_each(Translated::cancel);
        self.prover.summary().wind_up();
    }
}

fn result<T: Send + Sync + 'static>(task: &Task<T>, budget: &Budget) -> Result<Arc<T>, Exhausted> {
    match task.finish_here(budget)? {
        Progress::Failed(message) => std::panic::resume_unwind(Box::new(message)),
        progress => progress.value().ok_or(Exhausted::Cancelled),
    }
}

/// Whether it holds, if that is known.
fn holds(verdict: &Verdict) -> Option<bool> {
    match verdict.outcome {
        Outcome::Holds(_) | Outcome::Derived(_) => Some(true),
        Outcome::Violated(_) | Outcome::Underivable(_) => Some(false),
        Outcome::Unknown(_) => None,
    }
}

/// For each rule, whether some run comes to its last symbol. An edit that only keeps the runs from
/// getting there mends nothing.
fn run_through(subject: &Subject, budget: &Budget) -> Result<Vec<bool>, Exhausted> {
    let Subject::Grammar(grammar, _) = subject else { return Ok(Vec::new()) };
    let runs = Runs::of(grammar);
    let used = Language::with_budget(&runs.grammar, budget)?.system(budget)?.rules();
    let mut is_reached = vec![false; grammar.rules.len()];
    // The last copy of a rule is its longest cut.
    for (copy, origin) in runs.origins.iter().enumerate() {
        if let Some(rule) = *origin {
            is_reached[rule] = used.binary_search(&copy).is_ok();
        }
    }
    Ok(is_reached)
}

/// What must not get lost.
pub(super) enum Kept<'a> {
    /// These rules must still be used.
    Rules(&'a [usize]),
    /// There must still be a word.
    Words,
    Nothing,
}

/// Tries edits that are to mend one assertion.
pub(super) struct Court<'a> {
    lowered: &'a Lowered,
    at: usize,
    kept: Kept<'a>,
    cache: Arc<Cache>,
    /// The text as it is, once another assertion has been asked about.
    unedited: Option<Trial<'a>>,
    /// What that has said of the other assertions.
    before: FxHashMap<usize, Option<bool>>,
}

impl<'a> Court<'a> {
    pub(super) fn new(lowered: &'a Lowered, at: usize, kept: Kept<'a>) -> Self {
        let (cache, unedited, before) = Default::default();
        Self { lowered, at, kept, cache, unedited, before }
    }

    /// Whether `subject` is a repair, with the assertions of `edited`. If so, it gives the other
    /// assertions that must turn out not to hold now. Each proof gets so many steps.
    pub(super) fn hear(
        &mut self,
        edited: &Lowered,
        subject: &Arc<Subject>,
        steps: u64,
        budget: &Budget,
    ) -> Result<Result<Vec<usize>, Answer>, Exhausted> {
        // The tasks of a trial do not count what it takes to set them up.
        budget.spend(20_000)?;
        let trial = Trial::new(edited, subject, &self.cache, steps);
        let verdict = trial.verdict(self.at, budget)?;
        if holds(&verdict) != Some(true) {
            return Ok(Err(self.failure(self.at, &verdict)));
        }
        if !matches!(self.kept, Kept::Nothing) {
            let summary = result(trial.prover.summary(), budget)?;
            match (&self.kept, &summary.used_rules) {
                (Kept::Rules(_), None) => return Ok(Err(Answer::Undecided)),
                (Kept::Rules(old), Some(new))
                    if old.iter().all(|it| new.binary_search(it).is_ok()) => {}
                (Kept::Words, _) if !summary.examples.is_empty() => {}
                _ => return Ok(Err(Answer::Rejected)),
            }
        }
        if edited.assertions[self.at].claim.scope == Scope::Runs {
            let (old, new) =
                (run_through(&self.lowered.subject, budget)?, run_through(subject, budget)?);
            if old.iter().zip(new).any(|(&old, new)| old && !new) {
                return Ok(Err(Answer::Rejected));
            }
        }
        let mut unless_proved = Vec::new();
        for other in 0..edited.assertions.len() {
            if other == self.at {
                continue;
            }
            if unless_proved.len() >= MOST_UNDECIDED {
                unless_proved.push(other);
                continue;
            }
            let before = self.held(other, steps, budget)?;
            if before == Some(false) {
                continue;
            }
            let after = trial.verdict(other, budget)?;
            match (before, holds(&after)) {
                (_, Some(true)) => {}
                (None, _) => unless_proved.push(other),
                _ => return Ok(Err(self.failure(other, &after))),
            }
        }
        Ok(Ok(unless_proved))
    }

    fn held(
        &mut self,
        other: usize,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<bool>, Exhausted> {
        if let Some(&known) = self.before.get(&other) {
            return Ok(known);
        }
        let Self { lowered, cache, .. } = self;
        let trial = self
            .unedited
            .get_or_insert_with(|| Trial::new(lowered, &lowered.subject, cache, steps));
        let held = holds(&*trial.verdict(other, budget)?);
        self.before.insert(other, held);
        Ok(held)
    }

    fn failure(&self, at: usize, verdict: &Verdict) -> Answer {
        match &verdict.outcome {
            Outcome::Violated(violation) => {
                let other = (at != self.at).then(|| self.lowered.assertions[at].claim.clone());
                Answer::Refuted(violation.derivation.clone(), other)
            }
            Outcome::Unknown(Reason::Exhausted(Exhausted::Steps)) => Answer::Undecided,
            _ => Answer::Rejected,
        }
    }
}
