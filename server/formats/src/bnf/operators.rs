//! Plain BNF has no quotes and no operators but `|`, so its `(` and `+` are terminals. Extended BNF
//! looks the same and means operators. This decides which each sign of a right side is.

use super::lexer::{Kind, Token};

/// Whether a file puts punctuation in quotes. Then what it leaves bare are operators.
pub(super) fn quotes_punctuation(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::String(text) => text.contains(|c: char| c.is_ascii_punctuation() && c != '_'),
        _ => false,
    })
}

/// Turns the signs of a rule's right sides that are terminals into [`Kind::Bare`]. Operators are:
/// `*`, `+` and `?` straight after an operand, unless the next one follows as closely; brackets and
/// braces in pairs; and parentheses that hold alternatives or are repeated.
pub(super) fn mark_terminals(body: &mut [Token]) {
    let mut is_operator = vec![false; body.len()];
    // The brackets that are open, and whether each holds a `|` so far.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for at in 0..body.len() {
        let Kind::Sign(sign) = body[at].kind else { continue };
        match sign {
            "|" => {
                is_operator[at] = true;
                if let Some(innermost) = open.last_mut() {
                    innermost.1 = true;
                }
            }
            "(" | "[" | "{" => open.push((at, false)),
            ")" | "]" | "}" => {
                let Some((start, has_choice)) = open.pop() else { continue };
                let is_pair = matches!(
                    (&body[start].kind, sign),
                    (Kind::Sign("("), ")") | (Kind::Sign("["), "]") | (Kind::Sign("{"), "}")
                );
                let is_filled = start + 1 < at && body[start + 1].kind != Kind::Sign("|");
                if is_pair && is_filled && (sign != ")" || has_choice || is_postfix(body, at + 1)) {
                    is_operator[start] = true;
                    is_operator[at] = true;
                }
            }
            "…" => is_operator[at] = true,
            _ => is_operator[at] = is_postfix(body, at),
        }
    }
    for (token, is_operator) in body.iter_mut().zip(is_operator) {
        if matches!(token.kind, Kind::Sign(_)) && !is_operator {
            token.kind = Kind::Bare;
        }
    }
}

fn is_postfix(body: &[Token], at: usize) -> bool {
    let (Some(sign), Some(before)) = (body.get(at), body[..at].last()) else { return false };
    let is_operand = |token: &Token| !matches!(token.kind, Kind::Sign(_) | Kind::Bare);
    let follows_operand = before.span.end == sign.span.start
        && (is_operand(before) || matches!(before.kind, Kind::Sign(")" | "]" | "}")));
    let is_infix = body.get(at + 1).is_some_and(|after| {
        after.span.start == sign.span.end
            && (is_operand(after) || after.kind == Kind::Sign("(") || after.kind == sign.kind)
    });
    matches!(sign.kind, Kind::Sign("*" | "+" | "?")) && follows_operand && !is_infix
}
