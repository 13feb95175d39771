//! The state of each assertion, and of the file.

use std::sync::Arc;

use parikh_frontends::model::Shape;
use parikh_frontends::{Code, Diagnostic, show};
use parikh_prover::{Outcome, Progress, Proof, Reason, Scope, Verdict};
use parikh_syntax::Span;

use super::Sample;
use super::outcomes::QUOTED;
use crate::snapshot::Memory;
use crate::{Snapshot, State};

/// The most rules that a violation points at.
const MOST_BLAMED: usize = 100;

/// An assertion with its verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssertionReport {
    /// What follows `assert`.
    pub span: Span,
    /// The text there.
    pub text: String,
    /// How it stands.
    pub state: State,
    /// One line that says why.
    pub message: String,
    /// The counterexample. For a claim about prefixes, suffixes or factors, it is that part.
    pub witness: Option<Sample>,
    /// Of several entry rules, the one that derives the counterexample.
    pub entry: Option<String>,
    /// While there is no state for the current text: the last one, with its message.
    pub stale: Option<(State, String)>,
}

impl Snapshot {
    /// The assertions that are well formed.
    pub fn assertions(&self) -> Vec<AssertionReport> {
        (0..self.verdicts.len()).map(|at| self.assertion(at)).collect()
    }

    /// How the file stands, and a few words on that.
    pub fn state(&self) -> (State, String) {
        let faults =
            self.lowered.diagnostics.iter().filter(|diagnostic| diagnostic.is_fault()).count();
        if faults > 0 {
            return (State::Error, show::count(faults, "error"));
        }
        let states: Vec<State> = (0..self.verdicts.len()).map(|at| self.standing(at).0).collect();
        let summary = self.saturation.summary().peek();
        let own = match summary.clone().value() {
            _ if self.lowered.ignores_words() => State::Ready,
            Some(summary) if summary.is_empty() => State::Vacuous,
            Some(summary) if !summary.examples.is_empty() => State::Ready,
            _ if summary.is_running() => State::Working,
            _ if states.is_empty() => State::Unknown,
            _ => State::Ready,
        };
        let state = states.iter().copied().fold(own, State::max);
        let (alike, total) = (
            states.iter().filter(|&&other| other == state).count(),
            show::count(states.len(), "assertion"),
        );
        let message = match state {
            State::Ready => "no assertions".into(),
            State::Holds => format!("{total} proved"),
            State::Vacuous if own != State::Vacuous => format!("{alike} of {total} vacuous"),
            State::Vacuous => format!("there is no {}", self.lowered.names.noun()),
            State::Working => "checking".into(),
            _ if states.is_empty() => "nothing is known".into(),
            _ => format!("{alike} of {total} {}", state.name()),
        };
        (state, message)
    }

    pub(crate) fn remembered(&self) -> Memory {
        let mut memory = if self.has_faults() { (*self.memory).clone() } else { Memory::default() };
        for at in 0..self.verdicts.len() {
            let (text, standing) =
                (self.lowered.assertions[at].span.of(&self.text), self.standing(at));
            let last = if matches!(standing.0, State::Working | State::Error) {
                self.memory.get(text).cloned()
            } else {
                Some(standing)
            };
            memory.extend(last.map(|last| (text.into(), last)));
        }
        memory
    }

    pub(crate) fn verdict(&self, at: usize) -> Option<Arc<Verdict>> {
        self.verdicts[at].peek().value().filter(|_| !self.has_faults())
    }

    pub(crate) fn assertion(&self, at: usize) -> AssertionReport {
        let (span, (state, message)) = (self.lowered.assertions[at].span, self.standing(at));
        let text = span.of(&self.text).to_string();
        let (witness, entry) = match self.verdict(at).as_deref().map(|verdict| &verdict.outcome) {
            Some(Outcome::Violated(violation)) if state == State::Violated => {
                (Some(self.witness(violation)), self.entry(violation).map(String::from))
            }
            _ => (self.comparison(at).and_then(|own| own.missing), None),
        };
        let stale = self
            .memory
            .get(&text)
            .filter(|_| matches!(state, State::Working | State::Error))
            .cloned();
        AssertionReport { span, text, state, message, witness, entry, stale }
    }

    fn standing(&self, at: usize) -> (State, String) {
        let text = self.quoted_claim(at);
        if self.has_faults() {
            return (State::Error, format!("{text} is not checked while the file has errors"));
        }
        let cause = || self.cause(at).unwrap_or_default();
        let unknown = || (State::Unknown, format!("no verdict on {text}: {}", cause()));
        let verdict = match self.verdicts[at].peek() {
            Progress::Running(_) => return (State::Working, format!("{text} is being checked")),
            Progress::Failed(_) => return unknown(),
            Progress::Done(verdict) => verdict,
        };
        let (state, message) = match &verdict.outcome {
            _ if let Some(message) = self.difference_message(at) => (State::Violated, message),
            _ if let Some(ways) = self.ways_of_proof(at) => {
                (State::Holds, self.proof_message(at, &ways))
            }
            Outcome::Holds(_) if verdict.is_vacuous => (
                State::Vacuous,
                format!("{text} holds only because no finished derivation has that nonterminal"),
            ),
            Outcome::Holds(proof) => self.standing_of_proof(at, *proof),
            Outcome::Derived(_) => (State::Holds, self.proof_message(at, "by a derivation")),
            Outcome::Violated(found) => (State::Violated, self.violation_message(at, found)),
            Outcome::Underivable(_) => (State::Violated, format!("L violates {text}: {}", cause())),
            Outcome::Unknown(_) => unknown(),
        };
        match self.caveat(at) {
            Some(caveat) if state != State::Working => (state, format!("{message}; {caveat}")),
            _ => (state, message),
        }
    }

    /// A proof is worth little until there is a word that it is about.
    fn standing_of_proof(&self, at: usize, proof: Proof) -> (State, String) {
        let (text, noun) = (self.quoted_claim(at), self.lowered.names.noun());
        let message = self.proof_message(at, &proof.describe(noun));
        let assertion = &self.lowered.assertions[at];
        if assertion.shape == Shape::Automaton {
            return (State::Holds, Self::acceptance_message(proof));
        }
        // Every tree has the empty prefix, and every grammar the empty run.
        if self.lowered.other_paths(assertion).is_some() || assertion.claim.scope == Scope::Runs {
            return (State::Holds, message);
        }
        let names_noun = message.starts_with(&format!("{text} holds for"));
        let which = if names_noun { String::new() } else { format!(" {noun}") };
        let summary = self.saturation.summary().peek();
        match summary.clone().value() {
            Some(summary) if summary.is_empty() => {
                (State::Vacuous, format!("{text} holds only because there is no {noun}"))
            }
            Some(summary) if !summary.examples.is_empty() => (State::Holds, message),
            _ if summary.is_running() => (State::Working, format!("{text} is being checked")),
            _ => (State::Holds, format!("{message}; whether there is any{which} is unknown")),
        }
    }

    /// What is proved about the terms of an assertion, in their own spelling.
    pub(crate) fn term_relations(
        &self,
        at: usize,
        write: fn(&parikh_core::Int) -> String,
    ) -> Vec<String> {
        self.verdict(at)
            .map(|verdict| {
                show::relations(&verdict.relations, &self.lowered.assertions[at].labels, write)
            })
            .unwrap_or_default()
    }

    pub(super) fn assertion_diagnostic(&self, at: usize) -> Option<Diagnostic> {
        let (assertion, (state, message)) = (&self.lowered.assertions[at], self.standing(at));
        let mut diagnostic = match state {
            State::Violated => Diagnostic::new(Code::Violated, assertion.span, message),
            State::Unknown => Diagnostic::new(Code::Unknown, assertion.span, message),
            State::Working => {
                let (_, last) = self
                    .memory
                    .get(assertion.span.of(&self.text))
                    .filter(|last| last.0 == State::Violated)?;
                return Some(Diagnostic::new(
                    Code::Stale,
                    assertion.span,
                    format!("rechecking; before the last edit, {last}"),
                ));
            }
            _ => return None,
        };
        let noun = self.lowered.names.noun();
        match self.verdict(at).as_deref().map(|verdict| &verdict.outcome) {
            Some(Outcome::Violated(_)) if self.lowered.scheme.is_some() => {
                self.blame_calls(at, &mut diagnostic);
            }
            Some(Outcome::Violated(violation)) => {
                let mut rules = violation.rules.clone();
                rules.retain(|&it| {
                    self.lowered.rules[it].parent.is_none() && !self.lowered.is_made_up(it)
                });
                let user = if assertion.claim.scope == Scope::Runs { "run" } else { "word" };
                let places = rules.iter().take(MOST_BLAMED).map(|&rule| {
                    (
                        self.lowered.rules[rule].span,
                        format!("the {user} uses {}", self.rule_text(rule)),
                    )
                });
                diagnostic.used = places.collect();
                if rules.len() > MOST_BLAMED {
                    diagnostic
                        .note(format!("it uses {} more rules as well", rules.len() - MOST_BLAMED));
                }
            }
            Some(Outcome::Unknown(Reason::Exhausted(_)))
                if self.lowered.scheme.is_none() && assertion.claim.comparison().is_none() =>
            {
                let found = self
                    .saturation
                    .summary()
                    .peek()
                    .value()
                    .map_or(0, |summary| summary.examples.len());
                diagnostic.note(if found == 0 {
                    format!("no {noun} has been found so far")
                } else {
                    format!("no {noun} found so far violates it")
                });
            }
            _ => {}
        }
        let known = self.term_relations(at, show::number);
        if !known.is_empty() {
            let noun = self.range_noun(at);
            diagnostic
                .note(format!("every {noun} has {}", show::clipped(&known.join(", "), 2 * QUOTED)));
        }
        self.add_differences(at, &mut diagnostic);
        self.add_suspects(at, &mut diagnostic);
        Some(diagnostic)
    }

    pub(crate) fn rule_text(&self, rule: usize) -> String {
        self.lowered.rule_text(&self.text, rule)
    }
}
