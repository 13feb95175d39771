//! An immutable view of a file. The reports and the editor features add their methods to it.

use std::sync::Arc;

use parikh_core::Exhausted;
use parikh_frontends::model::Lowered;
use parikh_frontends::{Diagnostic, Notation};
use parikh_prover::{Instant, Prover, Task, Verdict};
use parikh_schemes::Paths;
use parikh_syntax::{Node, Parse, Topic};
use rustc_hash::FxHashMap;

use crate::markup::Markup;
use crate::suspects::Suspicion;
use crate::translation::Translated;
use crate::{Limits, State};

/// See [`Snapshot::look_ahead`].
const MOST_COUNTS_AHEAD: usize = 32;

/// The last state and message of each assertion that has had a verdict, by its text.
pub(crate) type Memory = FxHashMap<String, (State, String)>;

/// One version of a file, with the results that have come in so far.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) text: Arc<str>,
    pub(crate) notation: &'static Notation,
    pub(crate) lowered: Arc<Lowered>,
    pub(crate) saturation: Arc<Prover>,
    /// For a recursion scheme without errors.
    pub(crate) translated: Option<Arc<Translated>>,
    pub(crate) verdicts: Vec<Task<Verdict>>,
    /// For each assertion, the rules at fault if it is violated.
    pub(crate) suspects: Vec<Task<Suspicion>>,
    /// For each assertion, its checked proof in words if it has one.
    pub(crate) proofs: Vec<Task<Result<Markup, Exhausted>>>,
    pub(crate) memory: Arc<Memory>,
    pub(crate) limits: Limits,
    /// Up to which polynomial equations are looked for.
    pub(crate) degree: usize,
    /// The letter counts that are shown, if not all.
    pub(crate) counted: Option<Arc<[usize]>>,
}

impl Snapshot {
    /// Stops the work that `successor` does not share.
    pub(crate) fn cancel(&self, successor: Option<&Snapshot>) {
        self.suspects.iter().for_each(Task::cancel);
        self.proofs.iter().for_each(Task::cancel);
        self.verdicts
            .iter()
            .filter(|task| !successor.is_some_and(|new| new.verdicts.contains(task)))
            .for_each(Task::cancel);
        if !successor.is_some_and(|new| Arc::ptr_eq(&new.saturation, &self.saturation)) {
            self.saturation.cancel();
            self.translated.iter().for_each(|translated| translated.cancel());
        }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the file is about.
    pub fn topic(&self) -> Topic {
        self.notation.topic
    }

    /// The root of the syntax tree, if the notation has one.
    pub(crate) fn root(&self) -> Option<Node<'_>> {
        self.lowered.tree.as_deref().map(Parse::root)
    }

    /// Whether the input is at fault. Then no work is done on it.
    pub fn has_faults(&self) -> bool {
        self.lowered.has_faults()
    }

    /// The diagnostics about the input, which need no saturation.
    pub fn input_diagnostics(&self) -> &[Diagnostic] {
        &self.lowered.diagnostics
    }

    /// Starts the work on the hull, the verdicts and the suspects, in the background.
    pub fn start(&self) {
        if !self.has_faults() {
            self.saturation.summary().start();
            self.verdicts.iter().for_each(Task::start);
            self.suspects.iter().for_each(Task::start);
        }
    }

    /// Starts the work on the slice closure and the polynomial equations, so that a hover finds them
    /// ready. With many counts they seldom end, and would only slow the next edit, so there they
    /// wait until they are asked for.
    pub fn look_ahead(&self) {
        if !self.has_faults() && self.lowered.subject.dimension() <= MOST_COUNTS_AHEAD {
            self.saturation.closure().start();
            self.start_polynomials();
            self.saturation.solutions().start();
        }
    }

    /// A number that grows whenever the hull, a verdict, its suspects or its explanation has
    /// something new.
    pub fn results(&self) -> usize {
        self.saturation.summary().results()
            + self.saturation.solutions().results()
            + self.verdicts.iter().map(Task::results).sum::<usize>()
            + self.suspects.iter().map(Task::results).sum::<usize>()
            + self.proofs.iter().map(Task::results).sum::<usize>()
    }

    /// Whether the work on the slice closure has ended.
    pub fn has_closure(&self) -> bool {
        !self.saturation.closure().peek().is_running()
    }

    /// Starts the work, and waits until the diagnostics are final or `deadline` has come. Tells
    /// whether they are.
    pub fn settle(&self, deadline: Option<Instant>) -> bool {
        let has_ended = |task: &Task<Suspicion>| !task.finish(deadline).is_running();
        self.has_faults() || self.decide(deadline) && self.suspects.iter().all(has_ended)
    }

    /// Waits for just the verdicts and the suspects, for as long as the limits allow.
    pub fn settle_assertions(&self) {
        for (verdict, suspects) in
            self.verdicts.iter().zip(&self.suspects).filter(|_| !self.has_faults())
        {
            verdict.finish(None);
            suspects.finish(None);
        }
    }

    /// As [`Self::settle`], without the suspects.
    pub fn decide(&self, deadline: Option<Instant>) -> bool {
        if self.has_faults() {
            return true;
        }
        self.start();
        if self.lowered.ignores_words() {
            let words = self.translated.as_ref().map(|own| own.task(Paths::ToLeaves));
            // The warnings of a grammar rest on its summary.
            return (words.is_some() || !self.saturation.summary().finish(deadline).is_running())
                && words.is_none_or(|words| !words.finish(deadline).is_running())
                && self.verdicts.iter().all(|verdict| !verdict.finish(deadline).is_running());
        }
        // For equations, one solution is enough to know that no proof is vacuous.
        let summary =
            self.saturation.summary().wait(deadline, |summary| !summary.examples.is_empty());
        let inhabited = !summary.is_running()
            || summary.value().is_some_and(|summary| !summary.examples.is_empty());
        inhabited && self.verdicts.iter().all(|verdict| !verdict.finish(deadline).is_running())
    }
}
