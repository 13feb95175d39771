//! Signs and words from notations that no dialect has, and that one would take for something else.

use crate::bnf::layout::Row;
use crate::bnf::lexer::{Kind, Token};
use crate::bnf::names::{TERMINAL, is_ruleless};
use crate::bnf::trial::{Trial, name, quoted};
use crate::reading::{Outcome, malformed};

/// The greatest count of ABNF that a fix writes out.
const MOST_WRITTEN: usize = 20;

pub(in crate::bnf) fn check(trial: &mut Trial, rows: &[Row]) -> Outcome {
    let tokens = || rows.iter().flat_map(|row| &row.body);
    let has_strings = tokens().any(Token::is_string);
    let has_bars = tokens().any(|token| token.text == "|");
    let is_keyword = |it: &Token| is_ruleless(trial, it) && it.text.starts_with(char::is_lowercase);
    let has_keywords = tokens().any(is_keyword);
    for row in rows {
        for at in 0..row.body.len() {
            let (before, rest) = (row.body[..at].last(), &row.body[at..]);
            refuse(trial, before, rest)?;
            raised_sign(trial, before, rest);
            counted_name(trial, &rest[0]);
            if !trial.is_declared {
                other_bar(trial, before, rest, has_bars)?;
            }
            if has_strings {
                bare_name(trial, row, &rest[0]);
            }
        }
        if has_keywords && !has_strings && !trial.is_bare() && !trial.is_declared {
            block(trial, row);
        }
    }
    Ok(())
}

fn refuse(trial: &Trial, before: Option<&Token>, rest: &[Token]) -> Outcome {
    let (span, message) = match rest {
        [quote, ..] if quote.kind == Kind::Bare && ["”", "’", "„"].contains(&quote.text) => {
            (quote.span, "this quote opens no string; write straight quotes")
        }
        [Token { kind: Kind::String(inside), text, span, .. }, ..]
            if text.starts_with('`') && inside.matches('\'').count() == 1 && inside.len() > 2 =>
        {
            (*span, "a string that starts with ` ends with `; write straight quotes")
        }
        [one, of, ..] if [one.text, of.text] == ["one", "of"] && is_ruleless(trial, one) => {
            (one.span.to(of.span), "`one of` is not read; put `|` between the words")
        }
        [but, not, ..] if [but.text, not.text] == ["but", "not"] && is_ruleless(trial, but) => {
            (but.span.to(not.span), "a difference is written `-`")
        }
        [low, word, high, ..]
            if ["to", "through"].contains(&word.text) && low.is_string() && high.is_string() =>
        {
            (word.span, "a range is written `…`; put quotes around the word for the terminal")
        }
        [opt, ..]
            if (opt.text == "[opt]"
                || ["opt", "_opt"].contains(&opt.text) && is_ruleless(trial, opt))
                && before.is_some_and(|it| !it.is(&["|"])) =>
        {
            (opt.span, "an option is written `x?`; write \"opt\" for the terminal")
        }
        [sign, again, ..]
            if sign.is(&["*", "+"]) && sign.text == again.text && !trial.is_bare() =>
        {
            (sign.span.to(again.span), "a list with a separator is written `x ( \",\" x )*`")
        }
        [plus, lazy, ..] if plus.is(&["+"]) && lazy.is(&["?"]) && plus.touches(lazy) => {
            (lazy.span, "no repetition is lazy here; write `+` or `*` alone")
        }
        [escape, bar, ..] if escape.text == "\\" && bar.text == "|" && escape.touches(bar) => {
            (escape.span, "a backslash escapes nothing; write `|` alone, or \"|\" for the terminal")
        }
        [slash, class, ..]
            if slash.text == "/" && class.kind == Kind::Class && slash.touches(class) =>
        {
            (slash.span, "a pattern is written without slashes")
        }
        _ => return Ok(()),
    };
    malformed(span, message)
}

/// ISO 14977 has `/` and `!` for `|`, and plain BNF has them as terminals.
fn other_bar(trial: &mut Trial, before: Option<&Token>, rest: &[Token], has_bars: bool) -> Outcome {
    let (sign, after) = (&rest[0], rest.get(1));
    if !["/", "!"].contains(&sign.text) {
        return Ok(());
    }
    let is_between = before.zip(after).is_some_and(|(before, after)| {
        !before.is(&["(", "[", "{", ","]) && before.touches(sign) == sign.touches(after)
    });
    if sign.is(&["|"]) && (has_bars || !is_between) {
        let message = "patterns and lookahead are not read; between alternatives, write `|`";
        return malformed(sign.span, message);
    }
    if trial.is_bare() && sign.text == "/" && is_between && !has_bars {
        let keep = trial.by_the_standard("Keep the terminal");
        let answers = [("Write `|`", sign.span, "|".into()), keep];
        trial.ask(sign.span, "this may be a terminal, or start an alternative", &answers);
    }
    Ok(())
}

/// `<term>∗`, `<term>⁺` and `<term>^*`.
fn raised_sign(trial: &mut Trial, before: Option<&Token>, rest: &[Token]) {
    let (span, sign) = match rest {
        [star, ..] if star.text == "∗" => (star.span, "*"),
        [plus, ..] if plus.text == "⁺" => (plus.span, "+"),
        [caret, sign, ..] if caret.text == "^" && sign.is(&["*", "+"]) && caret.touches(sign) => {
            (caret.span.to(sign.span), sign.text)
        }
        _ => return,
    };
    if before.is_some_and(|operand| operand.touches(&rest[0])) {
        let kept = quoted(span.of(trial.text));
        let answers = [("Make it a repetition", span, sign.into()), (TERMINAL, span, kept)];
        trial.ask(span, "this may be a terminal, or a repetition", &answers);
    }
}

/// ABNF's `2DIGIT`.
fn counted_name(trial: &mut Trial, word: &Token) {
    let name = word.text.trim_start_matches(|c: char| c.is_ascii_digit());
    let Ok(times) = word.text[..word.text.len() - name.len()].parse::<usize>() else { return };
    if times <= MOST_WRITTEN && name.len() > 1 && is_ruleless(trial, word) {
        let answers = [
            ("Repeat the name, as in ABNF", word.span, vec![name; times].join(" ")),
            (TERMINAL, word.span, quoted(word.text)),
        ];
        trial.ask(word.span, "this may be one terminal, or a name with a count", &answers);
    }
}

/// `term` beside a rule for `<term>`, in a file that quotes terminals.
fn bare_name(trial: &mut Trial, row: &Row, word: &Token) {
    let is_bare = word.kind == Kind::Word && trial.has_angles && trial.is_bare();
    if is_bare && trial.head(word.text).is_some_and(|head| head != row.head) {
        let answers = [
            ("Make it a name", word.span, format!("<{}>", name(word.text))),
            (TERMINAL, word.span, quoted(word.text)),
        ];
        trial.ask(word.span, "this may be a terminal, or lack its angle brackets", &answers);
    }
}

/// `block ::= { statements }`, in a file whose terminals are all bare.
fn block(trial: &mut Trial, row: &Row) {
    for alternative in row.body.split(|token| token.is(&["|"])) {
        let [opening, inner, closing] = alternative else { continue };
        if opening.is(&["{"]) && closing.is(&["}"]) && trial.sign != "=" {
            let span = opening.span.to(closing.span);
            let answers = [
                ("Make the braces terminals", span, format!("\"{{\" {} \"}}\"", inner.text)),
                ("Make it a repetition", span, format!("{}*", inner.text)),
            ];
            trial.ask(opening.span, "these braces may be terminals, or a repetition", &answers);
        }
    }
}
