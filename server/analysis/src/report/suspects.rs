//! The suspects of a violated assertion, as far as they are known.

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_frontends::{Code, Diagnostic, Fix, Severity, show};
use parikh_prover::{Outcome, Progress};
use parikh_syntax::{Span, Topic};

use crate::Snapshot;
use crate::markup::ticked;
use crate::suspects::{Repair, Suspect, Suspicion};

/// The most steps of a derivation that a note shows.
const NOTED_STEPS: usize = 12;
/// Of suspects that are each at fault by themselves, a message shows so many. It names as many
/// parts of one rule.
const NOTED: usize = 3;

/// A rule that may be why an assertion is violated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuspectReport {
    /// The rule, or the first part of it that is at fault.
    pub span: Span,
    /// The rule on one line.
    pub rule: String,
    /// One line that says what is wrong with it.
    pub message: String,
    /// After each of these the assertion is proved, and so is each other that holds now.
    pub repairs: Vec<Fix>,
}

impl Snapshot {
    fn suspicion(&self, at: usize) -> Option<Arc<Suspicion>> {
        self.suspects.get(at)?.peek().value().filter(|_| !self.has_faults())
    }

    fn are_joint(&self, at: usize) -> bool {
        self.suspicion(at).is_some_and(|suspicion| suspicion.is_joint)
    }

    /// Those of assertion number `at` that have been found so far, the likeliest first.
    pub fn suspects(&self, at: usize) -> Vec<SuspectReport> {
        let Some(suspicion) = self.suspicion(at) else { return Vec::new() };
        if !suspicion.is_joint {
            return suspicion.suspects.iter().map(|own| self.suspect(&[own])).collect();
        }
        let mut by_rule: IndexMap<Span, Vec<&Suspect>> = IndexMap::new();
        for suspect in &suspicion.suspects {
            by_rule.entry(self.lowered.written_rule(suspect.rule)).or_default().push(suspect);
        }
        by_rule.sort_keys();
        by_rule.values().map(|parts| self.suspect(parts)).collect()
    }

    /// Of one rule as it is written, the parts that are at fault.
    fn suspect(&self, parts: &[&Suspect]) -> SuspectReport {
        let first = parts[0];
        let (span, rule) = match &self.lowered.scheme {
            Some(_) => self.scheme_rule(first.rule),
            None => (self.lowered.rules[first.rule].span, self.as_written(first.rule)),
        };
        let mut complaints = IndexMap::new();
        for part in parts {
            let place = self.lowered.rules.get(part.rule).filter(|place| place.parent.is_some());
            let subject = place.map_or(ticked(&rule), |_| self.part_text(part.rule));
            complaints
                .entry(place.map(|it| it.span))
                .or_insert(format!("{subject} {}", part.complaint));
        }
        let mut message = Vec::from_iter(complaints.values().take(NOTED).cloned()).join("; ");
        if complaints.len() > NOTED {
            message += &format!("; and {} more", complaints.len() - NOTED);
        }
        if !complaints.contains_key(&None) {
            let head = ticked(self.lowered.head_text(&self.text, first.rule));
            message = format!("in the rule for {head}, {message}");
        }
        let repairs = first.repairs.iter().filter(|repair| self.breaks_nothing(repair));
        SuspectReport { span, rule, message, repairs: repairs.map(|it| it.fix.clone()).collect() }
    }

    /// The text of a right side or of a part of one, on one line, unless more than symbols stands in it.
    fn plain_text(&self, rule: usize) -> Option<String> {
        let place = self.lowered.body_place(&self.text, rule);
        let text = place.of(&self.text);
        let is_imported =
            self.lowered.reading.as_ref().is_some_and(|it| it.imports.contains(&place));
        let has_more = ["{ ", "{$", "{\n", "/*", "//", "(*"].iter().any(|mark| text.contains(mark));
        let words = Vec::from_iter(text.split_whitespace().take(80));
        (!has_more && !is_imported && !words.is_empty() && !self.notation.is_json())
            .then(|| words.join(" "))
    }

    fn as_written(&self, rule: usize) -> String {
        let whole = self.lowered.whole_rule(rule);
        let Some(body) = self.plain_text(whole) else { return self.rule_text(rule) };
        show::clipped(&format!("{} -> {body}", self.lowered.head_text(&self.text, rule)), 80)
    }

    fn part_text(&self, rule: usize) -> String {
        let described = self.lowered.body_text(&self.text, rule);
        let has_symbols = self.lowered.symbols.iter().any(|symbol| symbol.0 == rule);
        let is_optional = |text: &str| text.ends_with(['?', '*']) || text.starts_with(['[', '{']);
        match self.plain_text(rule) {
            Some(text) if !has_symbols && is_optional(&text) => {
                format!("the way without {}", ticked(&show::clipped(&text, 40)))
            }
            text => ticked(&show::clipped(text.as_deref().unwrap_or(described), 40)),
        }
    }

    fn breaks_nothing(&self, repair: &Repair) -> bool {
        repair.unless_proved.iter().all(|&other| match self.verdicts[other].peek() {
            Progress::Running(_) => false,
            Progress::Done(verdict) => {
                !matches!(verdict.outcome, Outcome::Holds(_) | Outcome::Derived(_))
            }
            Progress::Failed(_) => true,
        })
    }

    /// Once the search has ended: that it has found no rule which is at fault by itself.
    pub fn lack_of_a_suspect(&self, at: usize) -> Option<String> {
        let Progress::Done(suspicion) = self.suspects.get(at)?.peek() else { return None };
        let is_violated =
            matches!(self.verdict(at)?.outcome, Outcome::Violated(_) | Outcome::Underivable(_));
        match self.suspects(at).len() {
            _ if !is_violated || self.topic() != Topic::Grammar => None,
            0 if !suspicion.is_complete && self.compared(at).is_some() => None,
            0 if suspicion.is_complete && self.translated.is_some() => {
                Some("no single rule is at fault: no edit of one terminal mends this".into())
            }
            0 if suspicion.is_complete => {
                Some("no single rule is at fault: no small edit of one mends this".into())
            }
            0 => Some("no rule at fault was found within the limits of the search".into()),
            count @ 2.. if suspicion.is_joint => {
                Some(format!("no single rule is at fault, but {count} together are"))
            }
            _ => None,
        }
    }

    pub(super) fn add_suspects(&self, at: usize, diagnostic: &mut Diagnostic) {
        let (suspects, are_joint) = (self.suspects(at), self.are_joint(at));
        let shown = if are_joint { suspects.len() } else { NOTED };
        for (rank, suspect) in suspects.iter().take(shown).enumerate() {
            let or = if rank == 0 || are_joint { "" } else { "or else " };
            diagnostic.related.push((suspect.span, format!("{or}{}", suspect.message)));
        }
        diagnostic
            .fixes
            .extend(suspects.first().into_iter().flat_map(|first| first.repairs.clone()));
        let Some(mut note) = self.lack_of_a_suspect(at) else { return };
        // That of a scheme is in a note already.
        if let Some(tree) =
            self.derivation(at).filter(|_| suspects.is_empty() && self.translated.is_none())
        {
            let mut lines = tree.lines();
            if lines.len() > NOTED_STEPS {
                lines.truncate(NOTED_STEPS - 1);
                lines.push("… (`parikh explain` shows more)".into());
            }
            let is_run = self.range_noun(at) == "run";
            let how = if is_run { "the run goes" } else { "the word is derived" };
            note += &format!("; {how} so:\n{}", lines.join("\n"));
        }
        diagnostic.note(note);
    }

    /// A mark at each suspect. An editor shows these beside [`Snapshot::diagnostics`].
    pub fn marks_of_suspects(&self) -> Vec<Diagnostic> {
        let mut marks = Vec::new();
        for (at, assertion) in self.lowered.assertions.iter().enumerate() {
            for (rank, suspect) in self.suspects(at).into_iter().enumerate() {
                let (which, severity) = match rank == 0 || self.are_joint(at) {
                    true => ("suspect", Severity::Warning),
                    false => ("less likely suspect", Severity::Information),
                };
                let message = format!("{which} for {}: {}", self.quoted_claim(at), suspect.message);
                let related = vec![(assertion.span, "the assertion that is violated".into())];
                let mark = Diagnostic::new(Code::Suspect, suspect.span, message);
                marks.push(Diagnostic { severity, related, ..mark });
            }
        }
        marks
    }
}
