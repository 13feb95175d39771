//! Cuts the tokens into rules. A rule reaches up to the next head.

use parikh_syntax::Span;

use super::dialect::Dialect;
use super::lexer::{Kind, Token};
use super::trial::Trial;
use crate::reading::{Outcome, malformed};

pub(super) const CONTEXT_SENSITIVE: &str =
    "a rule has one name on its left; a context-sensitive rule is not read";

pub(super) struct Row<'a> {
    pub(super) head: usize,
    pub(super) head_span: Span,
    pub(super) indent: Option<usize>,
    pub(super) sign: Span,
    pub(super) body: Vec<Token<'a>>,
    /// The `;` or `.` after the body.
    pub(super) terminator: Option<Token<'a>>,
}

pub(super) fn is_terminator(token: &Token) -> bool {
    token.is(&[";", "."])
}

pub(super) fn rules<'a>(trial: &mut Trial<'a>, tokens: &[Token<'a>]) -> Outcome<Vec<Row<'a>>> {
    let mut rows: Vec<Row> = Vec::new();
    // Where the last rule's body and the current line start.
    let (mut body, mut line) = (0, 0);
    for (at, sign) in tokens.iter().enumerate() {
        if sign.indent.is_some() && sign.kind != Kind::Definer {
            line = at;
        }
        if sign.kind != Kind::Definer {
            continue;
        }
        let is_name = at > body && matches!(tokens[at - 1].kind, Kind::Word | Kind::Angle);
        let mut first = at.saturating_sub(1);
        while trial.has_spaced_names()
            && tokens[first].indent.is_none()
            && tokens[..first].last().is_some_and(|before| before.kind == Kind::Word)
        {
            first -= 1;
        }
        let follows_end = !rows.is_empty() && is_terminator(&tokens[first.saturating_sub(1)]);
        if !is_name || first > 0 && (rows.is_empty() || first != line && !follows_end) {
            let is_left_side = (body..at).contains(&line)
                && (rows.is_empty() || tokens[line].indent <= rows[0].indent)
                && tokens[line].is_symbol();
            // In `<assignment> = <name> = <value>`, the second sign is a terminal.
            if trial.has_angles && sign.text != "::=" && !rows.is_empty() && !is_left_side {
                continue;
            }
            let left = tokens[line.min(first)].span.to(tokens[at.saturating_sub(1)].span);
            return match (is_left_side, is_name) {
                _ if rows.is_empty() && line > 0 => {
                    malformed(tokens[0].span, "expected a rule or a comment")
                }
                (true, _) if trial.dialect == Dialect::Wirth => {
                    trial.refuse(left, CONTEXT_SENSITIVE)
                }
                (true, _) if at - line > 1 => malformed(left, CONTEXT_SENSITIVE),
                (false, true) => {
                    malformed(tokens[first].span, "a rule starts a line, or follows a `;`")
                }
                _ => malformed(sign.span, "expected the name of a rule before this sign"),
            };
        }
        if let Some(last) = rows.last_mut() {
            last.body = tokens[body..first].to_vec();
        }
        let head_span = tokens[first].span.to(tokens[at - 1].span);
        rows.push(Row {
            head: trial.define(head_span.of(trial.text)),
            head_span,
            indent: tokens[first].indent,
            sign: sign.span,
            body: Vec::new(),
            terminator: None,
        });
        body = at + 1;
    }
    rows.last_mut().expect("the lexer has seen a rule's sign").body = tokens[body..].to_vec();
    drop_terminators(trial, &mut rows)?;
    Ok(rows)
}

/// Where punctuation can be a terminal, `;` ends rules only if it ends them all.
fn drop_terminators(trial: &Trial, rows: &mut [Row]) -> Outcome {
    let is_ended = |row: &Row| row.body.last().is_some_and(is_terminator);
    if let Some(open) = rows.iter().find(|row| !is_ended(row)) {
        if trial.is_bare() {
            return Ok(());
        }
        // Elsewhere a `;` is optional, but a stray `.` may be meant as any character.
        let needs_end = |row: &Row| {
            is_ended(row) && (trial.sign == "=" || row.body.last().is_some_and(|it| it.is(&["."])))
        };
        if rows.iter().any(needs_end) {
            let end = Span::at(open.body.last().map_or(open.sign, |last| last.span).end);
            return malformed(end, "this rule lacks the `;` or `.` that ends the others");
        }
    }
    for row in rows {
        row.terminator = row.body.pop_if(|last| is_terminator(last));
    }
    Ok(())
}
