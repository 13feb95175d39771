//! The protocol's names for what the analysis has.

use std::collections::HashMap;

use parikh_analysis::{self as analysis, Code, Edit, Severity, Sort};
use tower_lsp::lsp_types::*;

use super::open::View;
use super::text::Text;

/// In the order of [`Sort`].
pub(super) const TOKEN_TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::TYPE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::STRING,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::KEYWORD,
];

/// The icons of a sort in an outline and in a list of completions, and its name.
pub(super) fn look(sort: Option<Sort>) -> (SymbolKind, CompletionItemKind, Option<&'static str>) {
    match sort {
        Some(Sort::Nonterminal) => (SymbolKind::CLASS, CompletionItemKind::CLASS, Some("nonterminal")),
        Some(Sort::Index) => (SymbolKind::TYPE_PARAMETER, CompletionItemKind::TYPE_PARAMETER, Some("index")),
        Some(Sort::Letter) => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT, Some("letter")),
        Some(Sort::Variable | Sort::Position) => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE, Some("variable")),
        Some(Sort::Counter) => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION, Some("counter")),
        Some(Sort::State) => (SymbolKind::ENUM_MEMBER, CompletionItemKind::ENUM_MEMBER, Some("state")),
        Some(Sort::Notation) => (SymbolKind::NUMBER, CompletionItemKind::VALUE, Some("count")),
        None => (SymbolKind::OPERATOR, CompletionItemKind::KEYWORD, None),
    }
}

impl View {
    pub(super) fn location(&self, span: analysis::Span) -> Location {
        Location::new(self.uri.clone(), self.text.range(span))
    }

    pub(super) fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        WorkspaceEdit::new(HashMap::from([(
            self.uri.clone(),
            edits.iter().map(|edit| self.text.text_edit(edit)).collect(),
        )]))
    }
}

pub(super) fn diagnostic(diagnostic: &analysis::Diagnostic, uri: &Url, text: &Text) -> Diagnostic {
    let related = diagnostic.related.iter().map(|(span, message)| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), text.range(*span)),
        message: message.clone(),
    });
    Diagnostic {
        range: text.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("parikh".into()),
        message: diagnostic.notes.iter().fold(diagnostic.message.clone(), |message, note| message + "\n" + note),
        related_information: Some(related.collect()).filter(|related: &Vec<_>| !related.is_empty()),
        tags: (diagnostic.code == Code::Unused).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}
