//! Text that would be read as terminals, but that a book or a standard prints with another meaning.

use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use crate::bnf::layout::Row;
use crate::bnf::lexer::{Kind, Token, is_arrow};
use crate::bnf::names::{TERMINAL, is_empty_word, is_ruleless};
use crate::bnf::trial::{Trial, name, quoted};
use crate::reading::{Outcome, malformed};
use crate::terminals::printable;

/// As a whole alternative, these are never plain.
const EMPTY: [&str; 21] = [
    "ɛ",
    "є",
    "𝜖",
    "∈",
    "∊",
    "∅",
    "ø",
    "<null string>",
    "empty string",
    "(empty)",
    "<empty string>",
    "<empty word>",
    "<empty-string>",
    "<void>",
    "<none>",
    "%empty",
    "<null>",
    "<nil>",
    "\\epsilon",
    "\\varepsilon",
    "\\lambda",
];
/// These are plain beside their like, or in a file that has the empty word or another use for them.
const PERHAPS_EMPTY: [&str; 8] = ["<>", "e", "nil", "null", "none", "φ", "$", "^"];

/// The most tokens at the end of a line that are tried as a remark.
const LONGEST_REMARK: usize = 40;

/// Refuses what cannot be meant as it stands, and asks about the rest.
pub(in crate::bnf) fn check(trial: &mut Trial, rows: &[Row]) -> Outcome {
    foreign_sign(trial, rows)?;
    heading(trial, rows);
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for token in rows.iter().flat_map(|row| &row.body) {
        *uses.entry(token.text).or_default() += 1;
    }
    let has_empty = uses.keys().any(|text| is_empty_word(&name(text)) || *text == "\"\"");
    let has_strings = rows.iter().any(|row| row.body.iter().any(Token::is_string));
    for row in rows {
        (0..row.body.len()).for_each(|at| signs(trial, &row.body[at..]));
        if !has_strings {
            (0..row.body.len()).for_each(|at| bar(trial, &row.body[at..]));
        }
        let alternatives = Vec::from_iter(row.body.split(|token| token.is(&["|"])));
        let is_sign = |tokens: &&&[Token]| matches!(tokens, [only] if !only.is_symbol());
        let has_signs = alternatives.iter().filter(is_sign).count() > 1;
        let is_plain = |text: &str| match text {
            _ if has_empty || alternatives.len() < 2 || uses.get(text) > Some(&1) => true,
            "<>" => uses.contains_key("<=") || uses.contains_key("="),
            "e" => uses.contains_key("d"),
            "$" | "^" => has_signs,
            _ => ["true", "some", "ψ"].iter().any(|like| uses.contains_key(like)),
        };
        for tokens in alternatives.iter().filter(|tokens| !tokens.is_empty()) {
            empty_word(trial, tokens, is_plain);
            if trial.is_bare() && !trial.is_declared {
                range(trial, tokens);
                weight(trial, tokens);
                options(trial, row, tokens);
            }
        }
        if trial.is_bare() && !trial.is_declared {
            for line in row.body.chunk_by(|_, next| next.indent.is_none()) {
                remark(trial, line);
                last_column(trial, line);
            }
        }
    }
    labels(trial, rows);
    Ok(())
}

fn extent(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Asks about signs that plain BNF takes for terminals.
fn ask(trial: &mut Trial, span: Span, other: &str, title: &'static str, new: impl Into<String>) {
    let answers = [(title, span, new.into()), trial.by_the_standard("Keep the terminals")];
    trial.ask(span, format!("this may be terminals, or {other}"), &answers);
}

/// `=>`, `:-` and `:: =`, whose first character is a sign that is read.
fn foreign_sign(trial: &Trial, rows: &[Row]) -> Outcome {
    let tail = |row: &Row| {
        let (first, later) = row.body.split_first()?;
        let touches = row.sign.end == first.span.start;
        let goes_on = match row.sign.of(trial.text) {
            ":" if touches => first.text.starts_with([':', '=', '-', '≡']),
            ":" => first.text.starts_with([':', '=']),
            _ => touches && first.text.starts_with(['>', '=']),
        };
        (goes_on && later.first().is_some_and(|it| !it.is(&["|"]))).then(|| row.sign.to(first.span))
    };
    let adds = |row: &&Row| trial.sign == "=" && trial.text[row.sign.end..].starts_with("/ ");
    if let Some(row) = rows.iter().find(adds) {
        return malformed(row.sign, "ABNF's `=/` is not read; a second rule with `=` adds as well");
    }
    match rows.iter().map(tail).collect::<Option<Vec<Span>>>() {
        Some(signs) => malformed(signs[0], "this is not the sign of a rule; write `::=` or `->`"),
        None => Ok(()),
    }
}

/// `Syntax:` above the rules.
fn heading(trial: &mut Trial, rows: &[Row]) {
    if let [first, second, ..] = rows
        && first.body.is_empty()
        && first.sign.of(trial.text) != second.sign.of(trial.text)
    {
        let answers = [
            ("Make the line a comment", Span::at(first.head_span.start), "// ".into()),
            (
                "Make it the empty word",
                Span::at(first.sign.end),
                format!(" {}", trial.empty_word()),
            ),
        ];
        trial.ask(first.head_span, "this may be a heading, or a rule for the empty word", &answers);
    }
}

fn signs(trial: &mut Trial, rest: &[Token]) {
    match rest {
        [bar, ..] if ["∣", "│", "｜", "¦"].contains(&bar.text) => {
            let answers =
                [("Write `|`", bar.span, "|".into()), (TERMINAL, bar.span, quoted(bar.text))];
            trial.ask(bar.span, "this may be a terminal, or start an alternative", &answers);
        }
        [symbol, label, ..]
            if symbol.kind == Kind::Angle
                && label.text.chars().all(|c| ('₀'..='₉').contains(&c)) =>
        {
            let answers = [
                ("Remove the label", label.span, String::new()),
                (TERMINAL, label.span, quoted(label.text)),
            ];
            trial.ask(label.span, "this may be a terminal, or a label of the name", &answers);
        }
        _ => {}
    }
}

/// As a choice, `( <f> | <f> )` and `| | |` would say one thing twice.
fn bar(trial: &mut Trial, rest: &[Token]) {
    let bar = match rest {
        [left, bar, right, ..] if left.is(&["|"]) && right.is(&["|"]) && !bar.touches(right) => bar,
        [opening, left, bar, right, closing, ..]
            if opening.is(&["("]) && closing.is(&[")"]) && left.text == right.text =>
        {
            bar
        }
        _ => return,
    };
    if bar.is(&["|"]) && trial.is_bare() && !trial.is_declared {
        let keep = trial.by_the_standard("Keep the choice");
        let answers = [("Make it a terminal", bar.span, quoted("|")), keep];
        trial.ask(bar.span, "this `|` may be a terminal, or repeat an alternative", &answers);
    }
}

fn empty_word(trial: &mut Trial, tokens: &[Token], is_plain: impl Fn(&str) -> bool) {
    let span = extent(tokens);
    let text = span.of(trial.text);
    let is_asked = EMPTY.contains(&text)
        || trial.is_bare() && PERHAPS_EMPTY.contains(&text) && !is_plain(text);
    if is_asked && (trial.head(text).is_none() || is_ruleless(trial, &tokens[0])) {
        let kept = Vec::from_iter(tokens.iter().map(|token| quoted(&name(token.text)))).join(" ");
        let answers =
            [("Make it the empty word", span, trial.empty_word().into()), (TERMINAL, span, kept)];
        let message = format!("`{}` may be a terminal, or the empty word", printable(text));
        trial.ask(span, message, &answers);
    }
}

/// `. . .` as an alternative, and `a - z`.
fn range(trial: &mut Trial, tokens: &[Token]) {
    let is_dot = |token: &Token| [".", "·", "⋅"].contains(&token.text);
    match tokens {
        [only] if only.text == "⋯" => ask(trial, only.span, "a range", "Make it a range", "…"),
        [_, _, _] if tokens.iter().all(is_dot) => {
            ask(trial, extent(tokens), "a range", "Make it a range", "…");
        }
        [low, dash, high] if ["-", "–", "—"].contains(&dash.text) => {
            let ends = [low.text, high.text].map(|end| end.trim_matches(['"', '\'']));
            if matches!(ends, ["a", "z" | "f"] | ["A", "Z" | "F"] | ["0" | "1", "7" | "9"])
                && (is_ruleless(trial, low) || low.is_string() && dash.text != "-")
            {
                ask(trial, dash.span, "a range", "Make it a range", "…");
            }
        }
        _ => {}
    }
}

/// The probability of `NP -> John 0.5`, `(0.5)` or `; .5`.
fn weight(trial: &mut Trial, tokens: &[Token]) {
    let is_weight = |at: &usize| {
        let number = extent(&tokens[*at..]).of(trial.text).trim_matches(['(', ')', ';', ' ']);
        let fraction = number.trim_start_matches(['0', '1']).strip_prefix('.');
        !tokens[at - 1].touches(&tokens[*at]) && fraction.is_some_and(is_number)
    };
    let first = (tokens.len().saturating_sub(5).max(1)..tokens.len()).find(is_weight);
    if let Some(first) = first.filter(|_| is_arrow(trial.sign)) {
        ask(trial, extent(&tokens[first..]), "a probability", "Remove the probability", "");
    }
}

/// The option of `NP -> Det (Adj) N`.
fn options(trial: &mut Trial, row: &Row, tokens: &[Token]) {
    let is_phrase = |token: &Token| {
        let head = trial.head(token.text).filter(|_| token.kind == Kind::Word);
        token.is(&["(", ")"]) || head.is_some_and(|head| head != row.head)
    };
    if trial.has_angles || tokens.len() < 4 || !tokens.iter().all(is_phrase) {
        return;
    }
    for (at, three) in tokens.windows(3).enumerate() {
        let [opening, inner, closing] = three else { continue };
        let is_apart = tokens[..at].last().is_none_or(|before| !before.touches(opening));
        if opening.is(&["("]) && closing.is(&[")"]) && opening.touches(inner) && is_apart {
            let span = extent(three);
            let answers = [
                ("Make it an option", span, format!("{}?", inner.text)),
                ("Make the parentheses terminals", span, format!("\"(\" {} \")\"", inner.text)),
            ];
            trial.ask(span, "these parentheses may be terminals, or hold an option", &answers);
        }
    }
}

/// `-- a remark`, `% a remark` and `(base case)` at the end of a line.
fn remark(trial: &mut Trial, line: &[Token]) {
    let is_prose = |token: &&Token| token.kind == Kind::Word || token.is(&[",", ".", ")"]);
    let prose = line.iter().rev().take(LONGEST_REMARK).take_while(is_prose).count();
    let (rule, prose) = line.split_at(line.len() - prose);
    let is_long = |token: &&Token| token.text.len() > 2 && is_ruleless(trial, token);
    let words = prose.iter().filter(is_long).count();
    let marks = rule.chunk_by(|mark, next| mark.touches(next)).next_back().unwrap_or_default();
    let Some(before) = rule[..rule.len() - marks.len()].last().filter(|_| words > 0) else {
        return;
    };
    let is_far = trial.text[before.span.end..marks[0].span.start].contains("  ");
    let is_remark = match extent(marks).of(trial.text) {
        "--" | "!!" => true,
        "%" | ";" => is_far || words > 1 || prose.len() > 1 && prose[0].text == "a",
        "(" => marks[0].touches(&prose[0]) && (is_far || words > 1 && prose.len() == words + 1),
        _ => false,
    };
    if is_remark {
        let span = extent(marks).to(extent(prose));
        ask(trial, span, "a remark", "Make it a comment", format!("// {}", span.of(trial.text)));
    }
}

/// Words that end a line after a wide gap, where books put a description.
fn last_column(trial: &mut Trial, line: &[Token]) {
    let is_word = |token: &&Token| token.kind == Kind::Word && is_ruleless(trial, token);
    let words = line.iter().rev().take(LONGEST_REMARK).take_while(is_word).count();
    let gap = |at: usize| &trial.text[line[at - 1].span.end..line[at].span.start];
    // A tab sets a column apart, unless tabs are what stands between all symbols.
    let has_plain_gap = (1..line.len()).any(|at| !gap(at).contains('\t'));
    let is_wide = |&at: &usize| {
        let tabs = gap(at).matches('\t').count();
        (gap(at).contains("    ") || tabs > usize::from(!has_plain_gap)) && !line[at - 1].is(&["|"])
    };
    if let Some(first) = ((line.len() - words).max(1)..line.len()).find(is_wide) {
        ask(trial, extent(&line[first..]), "a description", "Remove the description", "");
    }
}

/// `(1)` or `[1]` at the end of the first rule, and so on.
fn labels(trial: &mut Trial, rows: &[Row]) {
    let mut found = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        let end = row.body.last().map_or(row.sign, |last| last.span).end;
        let labels = [format!(" ({})", number + 1), format!(" [{}]", number + 1)];
        let Some(label) = labels.iter().find(|it| trial.text[..end].ends_with(*it)) else { return };
        found.push(Span::new(end + 1 - label.len(), end));
    }
    for span in found.into_iter().filter(|_| rows.len() > 1) {
        if !trial.is_declared {
            ask(trial, span, "the number of the rule", "Remove the number", "");
        }
    }
}
