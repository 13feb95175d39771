//! What the server offers.

use tower_lsp::lsp_types::*;

use super::commands::{
    APPLY_EDIT, ASSERT_INVARIANTS, COMPARE, EXPLAIN, SHOW_DERIVATION, SHOW_GRAMMAR,
};
use crate::abilities::Abilities;
use crate::convert::TOKEN_TYPES;

pub(crate) fn offer(abilities: &Abilities) -> ServerCapabilities {
    let legend = SemanticTokensLegend {
        token_types: TOKEN_TYPES.into(),
        token_modifiers: vec![SemanticTokenModifier::DEFINITION],
    };
    let tokens = SemanticTokensOptions {
        legend,
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let rename = if abilities.prepare_rename {
        OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })
    } else {
        OneOf::Left(true)
    };
    let mut commands =
        vec![SHOW_GRAMMAR.into(), SHOW_DERIVATION.into(), EXPLAIN.into(), COMPARE.into()];
    if abilities.apply_edit {
        commands.extend([ASSERT_INVARIANTS.into(), APPLY_EDIT.into()]);
    }
    ServerCapabilities {
        position_encoding: Some(if abilities.utf8 {
            PositionEncodingKind::UTF8
        } else {
            PositionEncodingKind::UTF16
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["[".into(), "_".into()]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    }
}
