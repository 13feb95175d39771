//! What the user can have done: code lenses and code actions.

use parikh_analysis::{Action, Effect};
use parikh_syntax::Span;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::commands::{APPLY_EDIT, ASSERT_INVARIANTS, EXPLAIN, SHOW_DERIVATION, SHOW_GRAMMAR};
use crate::settings::Settings;
use crate::view::View;

impl View {
    pub(crate) fn lenses(&self, settings: Settings) -> Vec<CodeLens> {
        if !settings.code_lens {
            return Vec::new();
        }
        // Beside inlay hints, a lens carries only the action, so that nothing is said twice.
        let beside_hints = settings.inlay_hints && self.abilities.inlay_hints;
        let mut lenses = Vec::new();
        for hint in self.snapshot.hints() {
            // Some clients draw `$(name)` in a title as an icon.
            let label = hint.label.replace("$(", "$\u{200b}(");
            let action = hint.action.filter(|(_, effect)| self.can_run(effect));
            let command = match action {
                Some((name, effect)) if beside_hints => self.lens_command(name, &effect),
                Some((name, effect)) => self.lens_command(format!("{label} · {name}"), &effect),
                None if beside_hints => continue,
                None => Command::new(label, String::new(), None),
            };
            let range = self.text.range(Span::at(hint.span.start));
            lenses.push(CodeLens { range, command: Some(command), data: None });
        }
        lenses
    }

    pub(crate) fn actions(
        &self,
        range: Range,
        context: &CodeActionContext,
    ) -> Vec<CodeActionOrCommand> {
        let mut offered = Vec::new();
        for action in self.snapshot.actions(self.text.span(range)) {
            if context.only.as_ref().is_some_and(|kinds| !kinds.contains(&kind_of(&action))) {
                continue;
            }
            if self.abilities.action_literals {
                offered.push(self.code_action(action, &context.diagnostics).into());
            } else if self.can_run(&action.effect) {
                offered.push(self.command(action.title, &action.effect).into());
            }
        }
        offered
    }

    fn code_action(&self, action: Action, diagnostics: &[Diagnostic]) -> CodeAction {
        let mut literal = CodeAction {
            title: action.title.clone(),
            kind: Some(kind_of(&action)),
            is_preferred: (action.is_preferred && self.abilities.preferred_actions).then_some(true),
            ..CodeAction::default()
        };
        if let Some(span) = action.mends {
            let range = self.text.range(span);
            literal.diagnostics =
                Some(diagnostics.iter().filter(|found| found.range == range).cloned().collect());
        }
        match action.effect {
            Effect::Edit(edit) => literal.edit = Some(self.workspace_edit(&[edit])),
            effect => literal.command = Some(self.command(action.title, &effect)),
        }
        literal
    }

    /// Whether a command can have this effect in the client.
    fn can_run(&self, effect: &Effect) -> bool {
        self.abilities.apply_edit || !matches!(effect, Effect::Edit(_))
    }

    /// The only edit of a lens is to assert the invariants. It is worked out at the click, since a
    /// lens can stay while the text changes.
    fn lens_command(&self, title: String, effect: &Effect) -> Command {
        match effect {
            Effect::Edit(_) => {
                Command::new(title, ASSERT_INVARIANTS.into(), Some(vec![json!(self.uri)]))
            }
            _ => self.command(title, effect),
        }
    }

    fn command(&self, title: String, effect: &Effect) -> Command {
        let mut arguments = vec![json!(self.uri)];
        let name = match effect {
            Effect::Edit(edit) => {
                arguments.extend([json!(self.version), json!(self.text.text_edit(edit))]);
                APPLY_EDIT
            }
            Effect::ShowGrammar => SHOW_GRAMMAR,
            Effect::ShowDerivation(span) | Effect::Explain(span) => {
                arguments.push(json!(self.text.position(span.start).line));
                if matches!(effect, Effect::Explain(_)) { EXPLAIN } else { SHOW_DERIVATION }
            }
        };
        Command::new(title, name.into(), Some(arguments))
    }
}

fn kind_of(action: &Action) -> CodeActionKind {
    if action.mends.is_some() { CodeActionKind::QUICKFIX } else { CodeActionKind::REFACTOR }
}
