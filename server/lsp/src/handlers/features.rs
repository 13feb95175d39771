//! The answers to the standard requests.

use parikh_analysis::Outline;
use parikh_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::convert::{self, failed};
use crate::settings::Settings;
use crate::view::View;

impl View {
    pub(crate) fn hover(&self, offset: usize) -> Option<Hover> {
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

    pub(crate) fn completion(&self, offset: usize) -> Option<CompletionResponse> {
        let (span, proposals, is_incomplete) = self.snapshot.completions(offset);
        let range = self.text.range(span);
        let mut items = Vec::new();
        for proposal in proposals {
            let mut item = CompletionItem {
                kind: Some(convert::completion_kind(proposal.sort, &self.abilities)),
                detail: convert::sort_name(proposal.sort),
                text_edit: Some(TextEdit::new(range, proposal.label.clone()).into()),
                label: proposal.label,
                ..CompletionItem::default()
            };
            if let Some(template) = proposal.template {
                if !self.abilities.snippets {
                    continue;
                }
                item.kind = Some(CompletionItemKind::SNIPPET);
                item.detail = Some(template.description.into());
                item.insert_text_format = Some(InsertTextFormat::SNIPPET);
                item.text_edit = Some(TextEdit::new(range, template.body.into()).into());
            }
            items.push(item);
        }
        Some(CompletionResponse::List(CompletionList { is_incomplete, items }))
    }

    pub(crate) fn definitions(&self, offset: usize) -> Option<GotoDefinitionResponse> {
        Some(self.locations(offset, |defines| defines)?.into())
    }

    pub(crate) fn references(
        &self,
        offset: usize,
        with_definitions: bool,
    ) -> Option<Vec<Location>> {
        self.locations(offset, |defines| with_definitions || !defines)
    }

    /// The places of the name at `offset` that are `wanted`, by whether they define it.
    fn locations(&self, offset: usize, wanted: impl Fn(bool) -> bool) -> Option<Vec<Location>> {
        let places = self.snapshot.references(offset);
        if places.is_empty() {
            return None;
        }
        let mut locations = Vec::new();
        for (span, defines) in places {
            if wanted(defines) {
                locations.push(self.location(span));
            }
        }
        Some(locations)
    }

    pub(crate) fn highlights(&self, offset: usize) -> Option<Vec<DocumentHighlight>> {
        let highlight = |(span, defines)| DocumentHighlight {
            range: self.text.range(span),
            kind: Some(if defines {
                DocumentHighlightKind::WRITE
            } else {
                DocumentHighlightKind::READ
            }),
        };
        Some(self.snapshot.references(offset).into_iter().map(highlight).collect())
    }

    pub(crate) fn prepare_rename(&self, offset: usize) -> Option<PrepareRenameResponse> {
        let (span, placeholder) = self.snapshot.renamable(offset)?;
        Some(PrepareRenameResponse::RangeWithPlaceholder {
            range: self.text.range(span),
            placeholder,
        })
    }

    pub(crate) fn rename(&self, offset: usize, name: &str) -> Result<WorkspaceEdit> {
        let edits = self.snapshot.rename(offset, name).map_err(failed)?;
        Ok(self.workspace_edit(&edits))
    }

    #[expect(
        deprecated,
        reason = "the protocol's structs have a field of that name that must be given"
    )]
    pub(crate) fn symbols(&self) -> Option<DocumentSymbolResponse> {
        let entries = self.snapshot.outline().into_iter();
        let nested = |Outline { name, sort, span, focus }| DocumentSymbol {
            name,
            detail: convert::sort_name(sort),
            kind: convert::symbol_kind(sort, &self.abilities),
            range: self.text.range(span),
            selection_range: self.text.range(focus),
            tags: None,
            deprecated: None,
            children: None,
        };
        let flat = |Outline { name, sort, span, .. }| SymbolInformation {
            name,
            kind: convert::symbol_kind(sort, &self.abilities),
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

    pub(crate) fn folds(&self) -> Option<Vec<FoldingRange>> {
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

    pub(crate) fn semantic_tokens(&self) -> Option<SemanticTokensResult> {
        let mut data = Vec::new();
        let mut previous = Position::default();
        for (span, sort, defines) in self.snapshot.symbols() {
            let Range { start, end } = self.text.range(span);
            let counted_from = if start.line == previous.line { previous.character } else { 0 };
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - counted_from,
                length: end.character - start.character,
                token_type: sort as u32,
                token_modifiers_bitset: u32::from(defines),
            });
            previous = start;
        }
        Some(SemanticTokens { result_id: None, data }.into())
    }

    pub(crate) fn formatting(&self) -> Option<Vec<TextEdit>> {
        Some(self.snapshot.format().iter().map(|edit| self.text.text_edit(edit)).collect())
    }

    pub(crate) fn inlay_hints(&self, range: Range, settings: Settings) -> Vec<InlayHint> {
        if !settings.inlay_hints {
            return Vec::new();
        }
        let visible = self.text.span(range);
        let mut hints = Vec::new();
        for hint in self.snapshot.hints() {
            if !hint.span.touches(visible) {
                continue;
            }
            hints.push(InlayHint {
                position: self.text.position(hint.span.end),
                label: format!(" {}", hint.label).into(),
                tooltip: Some(hint.detail.into()),
                padding_left: Some(true),
                kind: None,
                text_edits: None,
                padding_right: None,
                data: None,
            });
        }
        hints
    }
}
