//! Code actions.

use parikh_frontends::model::Shape;
use parikh_frontends::{Edit, show};
use parikh_syntax::{Span, Topic};

use super::replacement::Replacement;
use crate::Snapshot;

/// The most characters of a relation in a title. More shows more of it, in a wider menu.
const TITLE_WIDTH: usize = 80;

/// What an action does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Changes the text.
    Edit(Edit),
    /// Opens the indexed grammar of the solutions.
    ShowGrammar,
    /// Opens the derivation that proves or refutes the assertion at this place.
    ShowDerivation(Span),
    /// Opens the explanation of the assertion at this place.
    Explain(Span),
}

/// Something that the user can have done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// What it does, as an imperative.
    pub title: String,
    /// How.
    pub effect: Effect,
    /// For a quick fix: the place of the diagnostic that it mends, or of the line that it adds.
    pub mends: Option<Span>,
    /// Whether it is the likeliest repair, which an editor may apply with one key.
    pub is_preferred: bool,
}

impl Action {
    fn quick_fix(title: &str, edit: Edit, mends: Span) -> Self {
        Self { mends: Some(mends), ..Self::new(title, Effect::Edit(edit)) }
    }

    fn new(title: &str, effect: Effect) -> Self {
        Self { title: title.into(), effect, mends: None, is_preferred: false }
    }
}

pub(super) fn whole_lines(text: &str, range: Span) -> Span {
    let start = text[..range.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let end = text[range.end..].find(['\n', '\r']).map_or(text.len(), |at| range.end + at);
    Span::new(start, end)
}

impl Snapshot {
    /// The repairs of the suspects on these lines, and those of all suspects of an assertion there.
    fn repairs(&self, lines: Span) -> Vec<Action> {
        let mut actions: Vec<Action> = Vec::new();
        for (at, assertion) in self.lowered.assertions.iter().enumerate() {
            for suspect in self.suspects(at) {
                let places = [suspect.span, assertion.span];
                let Some(place) = places.into_iter().find(|place| place.touches(lines)) else {
                    continue;
                };
                for fix in suspect.repairs {
                    let Some(edit) = fix.as_one_edit(&self.text) else { continue };
                    let action = Action::quick_fix(&fix.title, edit, place);
                    if actions.iter().all(|known| known.effect != action.effect) {
                        actions.push(Action { is_preferred: actions.is_empty(), ..action });
                    }
                }
            }
        }
        actions
    }

    /// The actions for the lines of a range.
    pub fn actions(&self, range: Span) -> Vec<Action> {
        let lines = whole_lines(&self.text, range);
        let mut actions = Vec::new();
        for diagnostic in
            self.lowered.diagnostics.iter().filter(|diagnostic| diagnostic.span.touches(lines))
        {
            for fix in &diagnostic.fixes {
                let Some(edit) = fix.as_one_edit(&self.text) else { continue };
                actions.push(Action::quick_fix(&fix.title, edit, diagnostic.span));
            }
        }
        if self.has_faults() {
            return actions;
        }
        actions.extend(self.repairs(lines));
        let mut on_subject = self.lowered.anchor.touches(lines)
            || self.lowered.equations.iter().any(|span| span.touches(lines));
        for (at, assertion) in self.lowered.assertions.iter().enumerate() {
            if !assertion.statement.touches(lines) {
                continue;
            }
            on_subject = true;
            if let Some(Replacement { claim, free }) = self.replacement(at) {
                let mut title = format!("Replace with {}", show::clipped(&claim, TITLE_WIDTH));
                if !free.is_empty() {
                    let free = show::clipped(&free.join(" or "), TITLE_WIDTH);
                    title += &format!(" (no relation is known for {free})");
                }
                let edit = Edit::new(assertion.span, claim);
                actions.push(Action::quick_fix(&title, edit, assertion.span));
            }
            if self.derivation(at).is_some() {
                let title = match assertion.shape {
                    Shape::Word => "Show the word's derivation",
                    _ => "Show the counterexample's derivation",
                };
                actions.push(Action::new(title, Effect::ShowDerivation(assertion.span)));
            } else if self.has_written_proof(at) {
                actions.push(Action::new("Explain why it holds", Effect::Explain(assertion.span)));
            }
        }
        if !on_subject {
            return actions;
        }
        if let Some(edit) = self.assert_invariants() {
            actions.push(Action::new("Assert the discovered invariants", Effect::Edit(edit)));
        }
        for relation in self.unasserted_polynomials() {
            let title = format!("Assert {}", show::clipped(&relation, TITLE_WIDTH));
            let edit = self.append_assertions(&[relation]);
            actions.push(Action::quick_fix(&title, edit.clone(), edit.span));
        }
        if self.topic() == Topic::Equations {
            actions.push(Action::new(
                "Open the indexed grammar of the solutions",
                Effect::ShowGrammar,
            ));
        }
        actions
    }
}
