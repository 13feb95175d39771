//! Why an assertion holds or fails. The command line, hovers and the panels show this one text.

use parikh_prover::{Instant, Outcome, Progress, Task};

use crate::markup::Markup;
use crate::report::internal_error;
use crate::{Snapshot, State};

impl Snapshot {
    /// Whether assertion number `at` has a proof that can be written out.
    pub fn has_written_proof(&self, at: usize) -> bool {
        let is_checked = |verdict: &parikh_prover::Verdict| {
            matches!(verdict.outcome, Outcome::Holds(_))
                && (verdict.checked().is_some() || verdict.compared.is_some())
        };
        self.lowered.scheme.is_none() && self.verdict(at).as_deref().is_some_and(is_checked)
    }

    /// Starts writing out each proof as soon as it is found.
    pub fn start_explanations(&self) {
        self.proofs.iter().filter(|_| !self.has_faults()).for_each(Task::start);
    }

    /// The verdict on assertion number `at`, with its reasons. It waits for those until `deadline`,
    /// or without one for as long as the limits allow.
    pub fn explanation(&self, at: usize, deadline: Option<Instant>) -> Markup {
        if !self.has_faults() {
            self.proofs[at].finish(deadline);
            self.suspects[at].finish(deadline);
        }
        let (report, mut markup) = (self.assertion(at), Markup::default());
        let claim = self.quoted_claim(at);
        match report.state {
            State::Holds | State::Vacuous => markup.strong("Holds.").prose(" ").code(&claim),
            State::Violated => markup.strong("Violated.").prose(" ").code(&report.message),
            _ => markup.strong("No verdict.").prose(" ").code(&report.message),
        };
        markup.append(self.reasons(at));
        markup
    }

    /// What follows the verdict, as far as it is known.
    pub(super) fn reasons(&self, at: usize) -> Markup {
        let mut markup = Markup::default();
        for sentence in self.about_differences(at) {
            markup.line().quoting(&(sentence[..1].to_uppercase() + &sentence[1..])).prose(".");
        }
        if let Some(tree) = self.derivation(at) {
            let noun = match self.range_noun(at) {
                _ if self.lowered.scheme.is_some() => "path",
                "run" => "run",
                _ => "word",
            };
            markup.line().prose(format!("The {noun} is derived so:")).table(tree.rows());
        }
        if let Some(lack) = self.lack_of_a_suspect(at) {
            markup.line().prose(format!("N{}.", &lack[1..]));
        }
        let mut offered = Vec::new();
        for suspect in self.suspects(at) {
            markup.line().strong("Suspect:").prose(" ").quoting(&suspect.message).prose(".");
            for repair in suspect.repairs {
                if !offered.contains(&repair) {
                    markup.line().prose("Repair: ").quoting(&repair.title).prose(".");
                    offered.push(repair);
                }
            }
        }
        let Some(verdict) = self.verdict(at) else { return markup };
        let Outcome::Holds(proof) = verdict.outcome else { return markup };
        let how = proof.describe(self.lowered.names.noun());
        match self.proofs[at].peek() {
            _ if verdict.checked().is_none() && verdict.compared.is_none() => {
                markup.line().prose(format!("It holds {how}. That has no certificate, from which a proof could be written out."))
            }
            _ if self.lowered.scheme.is_some() => markup.line().prose(format!(
                "It holds {how}. The checked proof is about a grammar that is made of the scheme, and has none of its names."
            )),
            Progress::Running(_) => markup.line().prose("The proof is being written out."),
            Progress::Failed(message) => markup.line().prose(internal_error(&message)),
            Progress::Done(written) => match &*written {
                Ok(proof) => markup.append(proof.clone()),
                Err(reason) => markup.line().prose(format!("The proof is not written out: {}.", self.reason(*reason))),
            },
        };
        markup
    }
}
