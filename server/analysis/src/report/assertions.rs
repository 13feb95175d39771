//! The state of each assertion, and of the file.

use std::sync::Arc;

use parikh_syntax::Span;

use super::{Sample, internal_error};
use crate::snapshot::Memory;
use crate::{Code, Diagnostic, Snapshot, State, Topic, show};
use parikh_prover::Progress;
use parikh_prover::{Outcome, Reason, Verdict, Violation};

/// The most rules that a violation points at.
const MOST_BLAMED: usize = 100;
/// The most characters of an assertion that a message repeats.
const QUOTED: usize = 200;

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
    /// The counterexample.
    pub witness: Option<Sample>,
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
        let witness = match self.verdict(at).as_deref().map(|verdict| &verdict.outcome) {
            Some(Outcome::Violated(violation)) if state == State::Violated => {
                Some(self.sample(&violation.example.counts, violation.example.words()))
            }
            _ => None,
        };
        let stale = self
            .memory
            .get(&text)
            .filter(|_| matches!(state, State::Working | State::Error))
            .cloned();
        AssertionReport { span, text, state, message, witness, stale }
    }

    fn standing(&self, at: usize) -> (State, String) {
        let (assertion, names) = (&self.lowered.assertions[at], &self.lowered.names);
        let (text, noun) = (show::clipped(assertion.span.of(&self.text), QUOTED), names.noun());
        let working = || (State::Working, format!("{text} is being checked"));
        let verdict = match self.verdicts[at].peek() {
            _ if self.has_faults() => {
                return (State::Error, format!("{text} is not checked while the file has errors"));
            }
            Progress::Running(_) => return working(),
            Progress::Failed(message) => {
                return (
                    State::Unknown,
                    format!("no verdict on {text}: {}", internal_error(&message)),
                );
            }
            Progress::Done(verdict) => verdict,
        };
        match &verdict.outcome {
            Outcome::Violated(violation) => {
                let Violation { example, values, .. } = &**violation;
                let shown = names.example(example.words(), show::SHORT);
                let values: Vec<String> = assertion
                    .labels
                    .iter()
                    .zip(values)
                    .map(|(label, value)| format!("{label} = {}", show::number(value)))
                    .collect();
                let message = match names.topic {
                    Topic::Grammar if values.is_empty() => {
                        format!("L violates {text}: it has the word {shown}")
                    }
                    Topic::Grammar => {
                        format!("L violates {text}: {shown} has {}", values.join(", "))
                    }
                    Topic::Equations => format!("a solution violates {text}: {shown}"),
                };
                (State::Violated, message)
            }
            Outcome::Unknown(reason) => {
                (State::Unknown, format!("no verdict on {text}: {}", self.reason(*reason)))
            }
            Outcome::Holds(proof) => {
                let summary = self.saturation.summary().peek();
                let proof = proof.describe(noun);
                match summary.clone().value() {
                    Some(summary) if summary.is_empty() => {
                        (State::Vacuous, format!("{text} holds only because there is no {noun}"))
                    }
                    Some(summary) if !summary.examples.is_empty() => {
                        (State::Holds, format!("{text} holds for every {noun}, {proof}"))
                    }
                    _ if summary.is_running() => working(),
                    _ => (
                        State::Holds,
                        format!(
                            "{text} holds for every {noun}, {proof}; whether there is any is unknown"
                        ),
                    ),
                }
            }
        }
    }

    /// What is proved about the terms of an assertion, in their own spelling.
    pub(crate) fn term_relations(
        &self,
        at: usize,
        write: fn(&parikh_sets::Int) -> String,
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
            Some(Outcome::Violated(violation)) => {
                let rules = &violation.rules;
                let places = rules.iter().take(MOST_BLAMED).map(|&rule| {
                    (
                        self.lowered.rules[rule].span,
                        format!("the word uses {}", self.rule_text(rule)),
                    )
                });
                diagnostic.related = places.collect();
                if rules.len() > MOST_BLAMED {
                    diagnostic
                        .note(format!("it uses {} more rules as well", rules.len() - MOST_BLAMED));
                }
            }
            Some(Outcome::Unknown(Reason::Exhausted(_))) => {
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
            diagnostic
                .note(format!("every {noun} has {}", show::clipped(&known.join(", "), 2 * QUOTED)));
        }
        Some(diagnostic)
    }

    /// A rule with just one right side, on one line.
    pub(crate) fn rule_text(&self, rule: usize) -> String {
        let place = self.lowered.rules[rule];
        let body =
            Some(place.body.of(&self.text).trim()).filter(|body| !body.is_empty()).unwrap_or("ε");
        show::clipped(&format!("{} -> {body}", place.head.of(&self.text)), 80)
    }
}
