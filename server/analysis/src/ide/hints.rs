//! What is shown beside the text without being asked for: the invariants, and the state of each
//! assertion.

use parikh_frontends::show;
use parikh_syntax::{Node, Span};

use super::actions::whole_lines;
use crate::{Effect, Snapshot, State, Status};

/// The most characters of the invariants. More shows more of them, and crowds the line.
const WIDTH: usize = 80;
/// The most lines of a listing in the detail. More shows more relations, in a taller tooltip.
const DETAIL_LINES: usize = 12;

/// A short label for a statement. Editors show it at the end of the line or above it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The statement.
    pub span: Span,
    /// The label.
    pub label: String,
    /// More, as plain text.
    pub detail: String,
    /// What a click does, and its name.
    pub action: Option<(String, Effect)>,
}

fn badge(state: State) -> &'static str {
    match state {
        State::Holds => "✓ holds",
        State::Violated => "✗ violated",
        State::Vacuous => "∅ holds vacuously",
        State::Unknown => "? unknown",
        State::Working => "… checking",
        State::Ready | State::Error => "– not checked",
    }
}

impl Snapshot {
    /// The hints, in the order of the text.
    pub fn hints(&self) -> Vec<Hint> {
        let mut hints = Vec::from_iter(self.invariants_hint());
        for (at, assertion) in self.lowered.assertions.iter().enumerate() {
            let report = self.assertion(at);
            let label = match (&report.stale, &report.witness) {
                (Some((last, _)), _) => format!("↻ stale, was: {}", last.name()),
                (_, Some(witness)) => {
                    let word = show::clipped(&witness.brief, WIDTH / 2);
                    let part = match self.enclosing_word(at) {
                        Some(_) => format!("the {} ", self.range_noun(at)),
                        None => self
                            .comparison(at)
                            .and_then(|own| own.difference)
                            .map_or(String::new(), |kind| format!("the {kind} word ")),
                    };
                    format!("{} by {part}{word}", badge(report.state))
                }
                _ => badge(report.state).into(),
            };
            let action = match self.derivation(at) {
                Some(_) => {
                    Some(("Show the derivation".into(), Effect::ShowDerivation(assertion.span)))
                }
                None => self
                    .has_written_proof(at)
                    .then(|| ("Why?".into(), Effect::Explain(assertion.span))),
            };
            hints.push(Hint { span: assertion.statement, label, detail: report.message, action });
        }
        hints.sort_by_key(|hint| hint.span);
        hints
    }

    /// Where there is no syntax tree: from the head of the start rule to the end of the line on
    /// which that rule ends, since an action or a mark may follow its last symbol.
    fn start_rule(&self) -> Span {
        let (lowered, anchor) = (&self.lowered, self.lowered.anchor);
        let bodies = lowered.rules.iter().filter(|rule| rule.head == anchor).map(|rule| rule.body);
        let in_scheme = lowered.scheme.iter().filter_map(|file| Some(file.rules.first()?.span));
        let end = bodies.chain(in_scheme).map(|span| span.end).fold(anchor.end, usize::max);
        let after = self.text[end..].trim_start();
        // With more on its line, a `;` may begin a comment.
        let is_closed = after.split(['\n', '\r']).next().is_some_and(|line| line.trim() == ";");
        let last = if is_closed { self.text.len() - after.len() } else { end };
        Span::new(anchor.start, whole_lines(&self.text, Span::at(last)).end)
    }

    fn invariants_hint(&self) -> Option<Hint> {
        let progress = self.saturation.summary().peek();
        let summary = progress.clone().value().unwrap_or_default();
        let relations = show::clipped(
            &show::relations(&summary.relations, &self.lowered.names.coordinates(), show::number)
                .join(", "),
            WIDTH,
        );
        let label = match self.hull_status(&progress).0 {
            Status::Error => return None,
            Status::Empty if self.lowered.scheme.is_some() => "no path ends in a leaf".into(),
            Status::Empty => format!("∅ no {}", self.lowered.names.noun()),
            Status::Exact if relations.is_empty() => "no linear invariant".into(),
            Status::Exact => format!("⊨ {relations}"),
            Status::Working if relations.is_empty() => "… finding invariants".into(),
            Status::Partial if relations.is_empty() => "? invariants unknown".into(),
            Status::Working | Status::Partial => format!("⊨ {relations} (so far)"),
        };
        let anchor = self.lowered.anchor;
        let span = match self.root() {
            Some(root) => root.nodes().map(Node::span).find(|span| span.touches(anchor))?,
            None => self.start_rule(),
        };
        let action = self
            .assert_invariants()
            .map(|edit| ("Assert the invariants".into(), Effect::Edit(edit)));
        Some(Hint {
            span,
            label,
            detail: self.describe_hull(&progress, DETAIL_LINES).plain(),
            action,
        })
    }
}
