//! Doubts about where a rule, or a part of it, ends.

use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use crate::bnf::brackets::is_in_word;
use crate::bnf::layout::{Row, is_terminator};
use crate::bnf::lexer::{Kind, Token};
use crate::bnf::names::is_ruleless;
use crate::bnf::trial::{Trial, name, quoted};

pub(in crate::bnf) fn ask(trial: &mut Trial, rows: &[Row]) {
    lines(trial, rows);
    if trial.is_bare() {
        comments(trial, rows);
        remarks(trial, rows);
        terminators(trial, rows);
    } else {
        commas(trial, rows);
    }
    for row in rows {
        empty_body(trial, row);
    }
}

/// A line that starts where heads do may be prose, or a rule with a slip in its sign. And some
/// manuals give each alternative a line, and no `|`.
fn lines(trial: &mut Trial, rows: &[Row]) {
    let margin = rows.iter().filter_map(|row| row.indent).min();
    let has_bars = rows.iter().any(|row| row.body.iter().any(|token| token.is(&["|"])));
    // The full stop after a single plain rule may be that of a sentence.
    let is_single = rows.len() == 1 && trial.is_bare();
    for row in rows.iter().filter(|row| row.terminator.is_none() || is_single) {
        let is_list = !has_bars && row.body.first().is_some_and(|it| it.indent.is_some());
        for (at, pair) in row.body.windows(2).enumerate() {
            let [before, token] = pair else { continue };
            if token.indent.is_none()
                || token.is(&["|", ")", "]", "}"])
                || before.is(&["|", ",", "(", "[", "{"])
            {
                continue;
            }
            let start = Span::at(token.span.start);
            let is_unlike_symbols = is_ruleless(trial, token)
                || row.body[at + 1..].iter().take(2).any(|it| it.kind == Kind::Bare);
            if is_list && !trial.is_declared {
                let answers = [
                    ("Make each line an alternative", start, "| ".into()),
                    trial.by_the_standard("Read the lines as one sequence"),
                ];
                trial.ask(
                    token.span,
                    "this line may be an alternative, or go on with the one above",
                    &answers,
                );
            } else if token.indent <= margin && is_unlike_symbols {
                let line = row.body[at + 2..].iter().take_while(|it| it.indent.is_none());
                let line = token.span.to(line.last().unwrap_or(token).span);
                let answers = [
                    ("Indent the line, as part of the rule above", start, "    ".into()),
                    ("Make the line a comment", line, format!("// {}", line.of(trial.text))),
                ];
                let message =
                    "this line is no rule, and is not indented like a part of the one above";
                trial.ask(line, message, &answers);
            }
        }
    }
}

/// `<op> ::= + | // | mod`, and `<s> ::= a # b`. Prose is a comment.
fn comments(trial: &mut Trial, rows: &[Row]) {
    let text = trial.text;
    let tokens: Vec<&Token> = rows.iter().flat_map(|row| &row.body).collect();
    if tokens.iter().any(|token| token.is_string())
        && !tokens
            .iter()
            .any(|it| it.kind == Kind::Bare || it.kind == Kind::Word && is_ruleless(trial, it))
    {
        return;
    }
    let symbols: FxHashSet<&str> = tokens.iter().map(|token| token.text).collect();
    let mut previous = 0;
    for comment in trial.comments.clone() {
        let Some(row) = rows[..rows.partition_point(|row| row.sign.end <= comment.start)].last()
        else {
            continue;
        };
        let before = row.body[..row.body.partition_point(|it| it.span.end <= comment.start)].last();
        let after = before.map_or(row.sign, |token| token.span).end;
        if after < std::mem::replace(&mut previous, comment.end) {
            continue;
        }
        let gap = &text[after..comment.start];
        let mark = Span::new(comment.start - gap.trim_start().len(), comment.start);
        let (mark, inside, mut ways) = match (gap.trim_start(), comment.of(text)) {
            ("", inside) => (Span::new(mark.start, mark.start + 1), &inside[1..], "\"#\" "),
            ("//", inside) => (mark, inside, "\"//\" "),
            ("/*", inside) => (mark, inside, "/ * "),
            ("(*", inside) => (mark, inside, "( * "),
            _ => continue,
        };
        if inside.starts_with(' ') {
            ways = ways.trim_end();
        }
        let mut words = inside.split(|c| !is_in_word(c)).filter(|word| !word.is_empty());
        let is_like_rule = inside.contains(['|', '<'])
            || before.is_none_or(|token| token.is(&["|"])) && words.clone().count() < 2
            || mark.of(text) == "#" && inside.starts_with(is_in_word) && trial.has_angles
            || words.all(|word| word.chars().count() == 1 || symbols.contains(word));
        let keyword = inside.trim_start().to_lowercase();
        let is_ours = keyword.starts_with("assert") || keyword.starts_with("parikh ");
        let means_empty = ["empty", "nothing", "epsilon", "ε"].contains(&keyword.trim_end());
        if is_like_rule && !is_ours && !means_empty && !gap.contains(['\n', '\r']) {
            let line_end = if text[comment.end..].starts_with("\r\n") { "\r\n" } else { "\n" };
            let answers = [
                ("Read it as terminals", mark, ways.into()),
                ("Move the comment to a line of its own", Span::at(mark.start), line_end.into()),
            ];
            trial.ask(mark, "this may start a comment, or be a terminal", &answers);
        }
    }
}

/// `<s> ::= "a" ; a remark`, in a file that quotes its terminals or has other such comments.
fn remarks(trial: &mut Trial, rows: &[Row]) {
    let is_known = trial.comments.iter().any(|comment| comment.of(trial.text).starts_with(';'))
        || rows.iter().any(|row| row.body.iter().any(Token::is_string));
    let lines = rows.iter().flat_map(|row| row.body.chunk_by(|_, next| next.indent.is_none()));
    for line in lines.filter(|_| is_known) {
        let words = line.iter().rev().take_while(|token| token.kind == Kind::Word).count();
        if let Some(sign) =
            line[..line.len() - words].last().filter(|it| it.text == ";" && words > 0)
        {
            let answers = [
                ("Make it a comment", sign.span, "//".into()),
                ("Make it a terminal", sign.span, quoted(";")),
            ];
            trial.ask(sign.span, "this may start a comment, or be a terminal", &answers);
        }
    }
}

/// A `;` that ends each rule may be a terminal, and one that ends only some may end them.
fn terminators(trial: &mut Trial, rows: &[Row]) {
    let is_end = |token: &&Token| [";", "."].contains(&token.text) && !token.is_symbol();
    let ends: Vec<&Token> = rows
        .iter()
        .filter_map(|row| row.terminator.as_ref().or(row.body.last().filter(is_end)))
        .collect();
    let Some(first) = ends.first() else { return };
    let tokens = || rows.iter().flat_map(|row| &row.body);
    let bare = tokens().filter(|token| token.kind == Kind::Bare);
    let is_open = if is_terminator(first) {
        let has_one_head = rows.iter().all(|row| row.head == rows[0].head);
        bare.clone().any(|it| it.text == first.text)
            || ends.iter().any(|end| end.text != first.text)
            || rows.len() == 1 && bare.count() > 0
            || rows.len() > 1 && has_one_head && !tokens().any(Token::is_string)
    } else {
        rows.len() > 2 && ends.len() + 1 == rows.len()
            || bare.count() == ends.len()
                && tokens().any(Token::is_string)
                && !tokens().any(|it| it.kind == Kind::Word && is_ruleless(trial, it))
    };
    if !is_open || trial.is_declared {
        return;
    }
    for end in ends {
        let answers = [
            ("Remove it, as the mere end of the rule", end.span, String::new()),
            ("Make it a terminal", end.span, quoted(end.text)),
        ];
        trial.ask(
            end.span,
            format!("this `{}` may end the rule, or be a terminal", end.text),
            &answers,
        );
    }
}

/// `call = name "(" value { , value } ")"`.
fn commas(trial: &mut Trial, rows: &[Row]) {
    let tokens = || rows.iter().flat_map(|row| &row.body);
    let commas = || tokens().filter(|token| token.is(&[","]));
    let pairs = rows.iter().flat_map(|row| row.body.windows(2));
    let lacking = pairs.filter(|pair| {
        (pair[0].is_symbol() || pair[0].is(&[")", "]", "}"]))
            && (pair[1].is_symbol() || pair[1].is(&["(", "[", "{"]))
    });
    // With the `=` of ISO 14977, a tie is a forgotten comma.
    let is_common = lacking.count() >= commas().count() + usize::from(trial.sign == "=");
    let is_quoted = tokens().any(|token| token.kind == Kind::String(",".into()));
    if !trial.is_declared && !is_quoted && is_common {
        for comma in commas() {
            let answers = [
                ("Make the comma a terminal", comma.span, " \",\" ".into()),
                ("Remove the comma", comma.span, " ".into()),
            ];
            let message = "most sequences here have no commas, so this one may be a terminal";
            trial.ask(comma.span, message, &answers);
        }
    }
}

/// `letter = /* any letter */ .`, as in the definition of Go.
fn empty_body(trial: &mut Trial, row: &Row) {
    let (text, comments) = (trial.text, &trial.comments);
    let next = comments.get(comments.partition_point(|it| it.start < row.sign.end));
    let inside = row.terminator.as_ref().zip(next).filter(|(end, it)| it.end < end.span.start);
    let Some((_, comment)) = inside.filter(|_| row.body.is_empty()) else { return };
    let prose = comment.of(text).to_lowercase();
    if !["empty", "nothing", "epsilon", "ε"].iter().any(|word| prose.contains(word)) {
        let (place, head) = (Span::at(row.sign.end), name(row.head_span.of(text)));
        let answers = [
            ("Make it a terminal with the rule's name", place, format!(" {}", quoted(&head))),
            ("Make it the empty word", place, " \"\"".into()),
        ];
        let message = "this rule has only a comment, which may describe a terminal";
        trial.ask(row.head_span, message, &answers);
    }
}
