//! The answers to the standard requests.

use parikh_analysis::{Action, Effect, Hint, Outline, Span};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::convert::look;
use super::open::View;

/// The protocol's code for a request that was sound but cannot be met.
pub(super) fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

impl View {
    pub(super) fn hover(&self, offset: usize) -> Option<Hover> {
        let (span, markup) = self.snapshot.hover(offset)?;
        let (kind, value) = if self.abilities.markdown {
            (MarkupKind::Markdown, markup.markdown())
        } else {
            (MarkupKind::PlainText, markup.plain())
        };
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind, value }),
            range: Some(self.text.range(span)),
        })
    }

    pub(super) fn completion(&self, offset: usize) -> Option<CompletionResponse> {
        let (span, proposals, is_incomplete) = self.snapshot.completions(offset);
        let range = self.text.range(span);
        let item = |proposal: parikh_analysis::Completion| CompletionItem {
            kind: Some(look(proposal.sort).1),
            detail: look(proposal.sort).2.map(String::from),
            text_edit: Some(TextEdit::new(range, proposal.label.clone()).into()),
            label: proposal.label,
            ..CompletionItem::default()
        };
        Some(CompletionResponse::List(CompletionList {
            is_incomplete,
            items: proposals.into_iter().map(item).collect(),
        }))
    }

    /// The places of the name at `offset` that are `wanted`, by whether they define it.
    pub(super) fn locations(&self, offset: usize, wanted: impl Fn(bool) -> bool) -> Option<Vec<Location>> {
        let places = Some(self.snapshot.references(offset)).filter(|places| !places.is_empty())?;
        Some(places.into_iter().filter(|place| wanted(place.1)).map(|place| self.location(place.0)).collect())
    }

    pub(super) fn highlights(&self, offset: usize) -> Option<Vec<DocumentHighlight>> {
        let highlight = |(span, defines)| DocumentHighlight {
            range: self.text.range(span),
            kind: Some(if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        };
        Some(self.snapshot.references(offset).into_iter().map(highlight).collect())
    }

    pub(super) fn prepare_rename(&self, offset: usize) -> Option<PrepareRenameResponse> {
        let (span, placeholder) = self.snapshot.renamable(offset)?;
        Some(PrepareRenameResponse::RangeWithPlaceholder { range: self.text.range(span), placeholder })
    }

    pub(super) fn rename(&self, offset: usize, name: &str) -> Result<WorkspaceEdit> {
        self.snapshot.rename(offset, name).map(|edits| self.workspace_edit(&edits)).map_err(failed)
    }

    #[expect(deprecated, reason = "the protocol's structs have a field of that name that must be given")]
    pub(super) fn symbols(&self) -> Option<DocumentSymbolResponse> {
        let entries = self.snapshot.outline().into_iter();
        let nested = |Outline { name, sort, span, focus }| DocumentSymbol {
            name,
            detail: look(sort).2.map(String::from),
            kind: look(sort).0,
            range: self.text.range(span),
            selection_range: self.text.range(focus),
            tags: None,
            deprecated: None,
            children: None,
        };
        let flat = |Outline { name, sort, span, .. }| SymbolInformation {
            name,
            kind: look(sort).0,
            location: self.location(span),
            tags: None,
            deprecated: None,
            container_name: None,
        };
        Some(if self.abilities.nested_symbols {
            DocumentSymbolResponse::Nested(entries.map(nested).collect())
        } else {
            DocumentSymbolResponse::Flat(entries.map(flat).collect())
        })
    }

    pub(super) fn folds(&self) -> Option<Vec<FoldingRange>> {
        let fold = |(span, is_comment): (Span, bool)| {
            let Range { start, end } = self.text.range(span);
            FoldingRange {
                start_line: start.line,
                end_line: end.line,
                kind: is_comment.then_some(FoldingRangeKind::Comment),
                ..Default::default()
            }
        };
        Some(self.snapshot.folds().into_iter().map(fold).collect())
    }

    pub(super) fn semantic_tokens(&self) -> Option<SemanticTokensResult> {
        let mut previous = Position::default();
        let token = |(span, sort, defines)| {
            let Range { start, end } = self.text.range(span);
            let last = std::mem::replace(&mut previous, start);
            SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type: sort as u32,
                token_modifiers_bitset: u32::from(defines),
            }
        };
        Some(SemanticTokens { result_id: None, data: self.snapshot.symbols().map(token).collect() }.into())
    }

    pub(super) fn inlay_hints(&self, range: Range) -> Vec<InlayHint> {
        let hint = |Hint { span, label, detail, .. }| InlayHint {
            position: self.text.position(span.end),
            label: format!(" {label}").into(),
            tooltip: Some(detail.into()),
            padding_left: Some(true),
            kind: None,
            text_edits: None,
            padding_right: None,
            data: None,
        };
        let visible = self.text.span(range);
        self.snapshot.hints().into_iter().filter(|hint| hint.span.touches(visible)).map(hint).collect()
    }

    /// Beside inlay hints, a lens carries only the action, so that nothing is said twice.
    pub(super) fn lenses(&self, beside_hints: bool) -> Vec<CodeLens> {
        let lens = |Hint { span, label, action, .. }| {
            // Some clients draw `$(name)` in a title as an icon.
            let label = label.replace("$(", "$\u{200b}(");
            let command = match action {
                Some((name, effect)) => {
                    self.command(if beside_hints { name } else { format!("{label} · {name}") }, &effect)
                }
                None if beside_hints => return None,
                None => Command::new(label, String::new(), None),
            };
            Some(CodeLens { range: self.text.range(Span::at(span.start)), command: Some(command), data: None })
        };
        self.snapshot.hints().into_iter().filter_map(lens).collect()
    }

    pub(super) fn actions(&self, range: Range, context: &CodeActionContext) -> Vec<CodeActionOrCommand> {
        let action = |Action { title, effect, mends }| {
            let mended = context
                .diagnostics
                .iter()
                .filter(|diagnostic| mends.is_some_and(|span| self.text.range(span) == diagnostic.range));
            let (edit, command) = match &effect {
                Effect::Edit(edit) => (Some(self.workspace_edit(std::slice::from_ref(edit))), None),
                _ => (None, Some(self.command(title.clone(), &effect))),
            };
            let kind = if mends.is_some() { CodeActionKind::QUICKFIX } else { CodeActionKind::REFACTOR };
            CodeAction {
                title,
                kind: Some(kind),
                diagnostics: mends.map(|_| mended.cloned().collect()),
                edit,
                command,
                ..CodeAction::default()
            }
        };
        let wanted = |action: &CodeAction| {
            context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| Some(kind) == action.kind.as_ref()))
        };
        self.snapshot.actions(self.text.span(range)).into_iter().map(action).filter(wanted).map(Into::into).collect()
    }
}
