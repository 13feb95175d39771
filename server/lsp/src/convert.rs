//! The protocol's names for what the analysis has.

use parikh_frontends::{Code, Severity, Sort};
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::*;

use crate::abilities::Abilities;
use crate::text::Text;

/// In the order of [`Sort`].
pub(crate) const TOKEN_TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::TYPE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::STRING,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::KEYWORD,
];

/// The protocol's code for a request that was sound but cannot be met.
pub(crate) fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

pub(crate) fn sort_name(sort: Option<Sort>) -> Option<String> {
    let name = match sort? {
        Sort::Nonterminal => "nonterminal",
        Sort::Index => "index",
        Sort::Letter => "letter",
        Sort::Variable | Sort::Position => "variable",
        Sort::Counter => "counter",
        Sort::State => "state",
        Sort::Notation => "count",
    };
    Some(name.into())
}

/// The icon in an outline. Each newer kind has an older one to stand in for it.
pub(crate) fn symbol_kind(sort: Option<Sort>, abilities: &Abilities) -> SymbolKind {
    let either = |newer, older| if abilities.symbol_kinds.contains(&newer) { newer } else { older };
    match sort {
        Some(Sort::Nonterminal) => SymbolKind::CLASS,
        Some(Sort::Index) => either(SymbolKind::TYPE_PARAMETER, SymbolKind::PROPERTY),
        Some(Sort::Letter) => SymbolKind::CONSTANT,
        Some(Sort::Variable | Sort::Position) => SymbolKind::VARIABLE,
        Some(Sort::Counter) => SymbolKind::FUNCTION,
        Some(Sort::State) => either(SymbolKind::ENUM_MEMBER, SymbolKind::ENUM),
        Some(Sort::Notation) => SymbolKind::NUMBER,
        None => either(SymbolKind::OPERATOR, SymbolKind::BOOLEAN),
    }
}

/// The icon in a list of completions.
pub(crate) fn completion_kind(sort: Option<Sort>, abilities: &Abilities) -> CompletionItemKind {
    let either =
        |newer, older| if abilities.completion_kinds.contains(&newer) { newer } else { older };
    match sort {
        Some(Sort::Nonterminal) => CompletionItemKind::CLASS,
        Some(Sort::Index) => {
            either(CompletionItemKind::TYPE_PARAMETER, CompletionItemKind::PROPERTY)
        }
        Some(Sort::Letter) => either(CompletionItemKind::CONSTANT, CompletionItemKind::VALUE),
        Some(Sort::Variable | Sort::Position) => CompletionItemKind::VARIABLE,
        Some(Sort::Counter) => CompletionItemKind::FUNCTION,
        Some(Sort::State) => either(CompletionItemKind::ENUM_MEMBER, CompletionItemKind::ENUM),
        Some(Sort::Notation) => CompletionItemKind::VALUE,
        None => CompletionItemKind::KEYWORD,
    }
}

pub(crate) fn code(code: Code) -> NumberOrString {
    NumberOrString::String(code.name().into())
}

pub(crate) fn diagnostic(
    found: &parikh_frontends::Diagnostic,
    uri: &Url,
    text: &Text,
    abilities: &Abilities,
) -> Diagnostic {
    let severity = match found.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Information => DiagnosticSeverity::INFORMATION,
    };
    let mut diagnostic = Diagnostic {
        range: text.range(found.span),
        severity: Some(severity),
        code: Some(code(found.code)),
        source: Some("parikh".into()),
        message: found.message.clone(),
        ..Diagnostic::default()
    };
    for note in &found.notes {
        diagnostic.message.push('\n');
        diagnostic.message.push_str(note);
    }
    if abilities.related_information {
        // Beside a suspect, the other rules of the counterexample would only be in the way.
        for (span, message) in if found.related.is_empty() { &found.used } else { &found.related } {
            let location = Location::new(uri.clone(), text.range(*span));
            let related = DiagnosticRelatedInformation { location, message: message.clone() };
            diagnostic.related_information.get_or_insert_default().push(related);
        }
    }
    if found.code == Code::Unused && abilities.diagnostic_tags.contains(&DiagnosticTag::UNNECESSARY)
    {
        diagnostic.tags = Some(vec![DiagnosticTag::UNNECESSARY]);
    }
    diagnostic
}
