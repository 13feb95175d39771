//! The paths of a recursion scheme, in its own names.

use std::sync::Arc;

use parikh_frontends::{Code, Diagnostic, Severity, Sort, show};
use parikh_prover::{Outcome, Proof, Summary, Violation};
use parikh_schemes::{Event, Paths, Run};
use parikh_syntax::Span;

use crate::Snapshot;
use crate::translation::Language;

/// The most characters of a rule on one line.
const RULE_WIDTH: usize = 80;

impl Snapshot {
    /// The paths that assertion number `at` is about.
    pub(super) fn paths_of(&self, at: usize) -> Paths {
        self.lowered.other_paths(&self.lowered.assertions[at]).unwrap_or(Paths::ToLeaves)
    }

    fn language_of(&self, at: usize) -> Option<Arc<Language>> {
        self.translated.as_ref()?.known(self.paths_of(at))
    }

    /// What the translation has met, once that has ended.
    pub(super) fn remarks_on_translation(&self) -> Vec<Diagnostic> {
        let mut remarks = Vec::new();
        let (Some(translated), Some(file)) = (&self.translated, &self.lowered.scheme) else {
            return remarks;
        };
        if let Some(Ok(specialisation)) = translated.specialisation.peek().value().as_deref() {
            for span in specialisation.stuck.iter().map(|&place| file.matches[place]) {
                let keyword = span.of(&self.text);
                let what =
                    if keyword == "_case" { "that has no branch" } else { "that is no pair" };
                let message =
                    format!("this `{keyword}` may get a value {what}, where a path breaks off");
                remarks.push(Diagnostic::new(Code::Unused, span, message));
            }
        }
        if translated.known(Paths::ToLeaves).is_some_and(|words| words.bounds.upper.is_some()) {
            let message = format!(
                "this scheme of order {} has too many kinds of call to list, so only bounds on \
                 its paths are known",
                translated.scheme.order()
            );
            let mut remark = Diagnostic::new(Code::Limit, self.lowered.anchor, message);
            remark.note("verdicts are proofs as ever, but more claims stay unknown");
            remarks.push(Diagnostic { severity: Severity::Information, ..remark });
        }
        remarks
    }

    /// The calls that make the path which refutes assertion number `at`, or which it says is in L.
    pub(crate) fn run(&self, at: usize) -> Option<Run> {
        let verdict = self.verdict(at)?;
        let (Outcome::Violated(found) | Outcome::Derived(found)) = &verdict.outcome else {
            return None;
        };
        self.language_of(at)?.run(self.lowered.sound_scheme()?, found)
    }

    /// Where a rule or a lambda is written, and its text on one line.
    pub(crate) fn scheme_rule(&self, rule: usize) -> (Span, String) {
        let span = self.lowered.scheme.as_ref().map_or(Span::at(0), |file| file.rules[rule].span);
        let words: Vec<&str> = span.of(&self.text).split_whitespace().take(RULE_WIDTH).collect();
        (span, show::clipped(&words.join(" "), RULE_WIDTH))
    }

    /// Points at the rules that the counterexample calls.
    pub(super) fn blame_calls(&self, at: usize, diagnostic: &mut Diagnostic) {
        let Some(run) = self.run(at) else { return };
        let mut rules = Vec::new();
        for event in &run.events {
            if let Event::Call { rule, .. } = event {
                rules.push(*rule);
            }
        }
        rules.sort_unstable();
        rules.dedup();
        for (span, text) in rules.into_iter().map(|rule| self.scheme_rule(rule)) {
            diagnostic.used.push((span, format!("the path uses {text}")));
        }
        if let Some(calls) = outline_of_calls(&run) {
            diagnostic.note(format!("its calls are {calls}"));
        }
    }

    pub(super) fn acceptance_message(proof: Proof) -> String {
        let how = match proof {
            Proof::FiniteModel => "by evaluation in a finite model",
            _ => "since the grammar of rejected paths is empty",
        };
        format!("the automaton accepts the tree, {how}")
    }

    pub(super) fn rejection_message(&self, at: usize, violation: &Violation) -> String {
        let names = &self.lowered.names;
        let language = self.language_of(at);
        if let Some((rule, part)) = language.as_ref().and_then(|own| own.rejected_part.as_ref())
            && violation.derivation.first() == Some(rule)
        {
            return format!("the automaton rejects the tree, which starts with {part}");
        }
        let path = names.example(violation.example.words(), show::SHORT);
        let mut message = format!("the automaton rejects the path {path}");
        if let Some(Run { events, is_complete: true, state: Some(state), has_transition }) =
            self.run(at)
            && let Some(Event::Node { letter, .. }) = events.last()
        {
            let (state, letter) = (&names[Sort::State][state], &names[Sort::Letter][*letter]);
            message += &match has_transition {
                true => format!(": the transition of `{state}` for `{letter}` is false"),
                false => format!(": `{state}` has no transition for `{letter}`"),
            };
        }
        message
    }

    pub(super) fn scheme_warnings(&self, summary: &Summary) -> Vec<Diagnostic> {
        if !summary.is_empty() || self.lowered.ignores_words() {
            return Vec::new();
        }
        let message = "no path ends in a leaf, so there is no word";
        let mut warning = Diagnostic::new(Code::Vacuous, self.lowered.anchor, message);
        warning.note("a claim `for every prefix` also covers the paths that never end");
        vec![warning]
    }
}

/// The nonterminals that are called, as many as fit into a note.
fn outline_of_calls(run: &Run) -> Option<String> {
    let mut heads = Vec::new();
    for event in &run.events {
        if let Event::Call { text, .. } = event {
            heads.extend(text.split(' ').next());
        }
    }
    if heads.is_empty() {
        return None;
    }
    if !run.is_complete {
        heads.push("…");
    }
    Some(show::clipped(&heads.join(", "), 2 * RULE_WIDTH))
}
