//! Signs within a right side that the dialect accepts, but that people also write with another
//! meaning.

use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use crate::bnf::brackets::is_in_word;
use crate::bnf::dialect::Dialect;
use crate::bnf::layout::Row;
use crate::bnf::lexer::{Kind, Token};
use crate::bnf::trial::{Fit, Trial, name, quoted};
use crate::cursor::Cursor;
use crate::terminals::printable;

/// The most tokens of a group, and the most copies of it, that a fix writes out.
const MOST_WRITTEN: usize = 100;

pub(in crate::bnf) fn ask<'a>(trial: &mut Trial<'a>, rows: &[Row<'a>]) {
    let tokens = || rows.iter().flat_map(|row| &row.body);
    let classes = tokens().filter(|token| token.kind == Kind::Class).count();
    let has_options = rows.iter().flat_map(|row| row.body.windows(3)).any(|three| {
        three[0].is(&["{"]) || three[0].is(&["["]) && !(is_tight(three) && three[2].is(&["]"]))
    });
    let angles = tokens().filter(|token| token.kind == Kind::Angle);
    let called = angles.filter_map(|token| trial.head(token.text)).chain([0]).collect();
    let has_strings = tokens().any(Token::is_string);
    let mut habits = Habits { trial, called, classes, has_strings, has_options };
    for row in rows {
        for at in 0..row.body.len() {
            let (before, rest) = (row.body[..at].last(), &row.body[at..]);
            habits.bars(before, rest);
            habits.brackets(rest);
            habits.repetitions(row, at);
            habits.strings(rest);
            habits.angles(rest);
        }
    }
}

struct Habits<'t, 'a> {
    trial: &'t mut Trial<'a>,
    /// The first head, and those that stand in angle brackets on a right side.
    called: FxHashSet<usize>,
    classes: usize,
    has_strings: bool,
    /// Whether some brackets or braces can only be those of EBNF.
    has_options: bool,
}

fn is_tight(tokens: &[Token]) -> bool {
    tokens.windows(2).all(|pair| pair[0].touches(&pair[1]))
}

fn number(token: &Token) -> Option<usize> {
    token.text.parse().ok().filter(|&number| token.kind == Kind::Word && number <= MOST_WRITTEN)
}

/// The other end of the symbol or group that the tokens start with, in either direction.
fn far_end<'t>(tokens: impl Iterator<Item = &'t Token<'t>>) -> Option<Span> {
    let mut depth = 0;
    for token in tokens.take(MOST_WRITTEN) {
        depth += i32::from(token.is(&["(", "[", "{"])) - i32::from(token.is(&[")", "]", "}"]));
        if depth == 0 {
            return (token.is_symbol() || token.is(&["(", "[", "{", ")", "]", "}"]))
                .then_some(token.span);
        }
    }
    None
}

fn written_out(operand: &str, least: usize, most: Option<usize>) -> String {
    let more = match most {
        Some(most) => format!("{operand}? ").repeat(most.saturating_sub(least)),
        None => format!("{operand}* "),
    };
    format!("{}{more}", format!("{operand} ").repeat(least)).trim_end().into()
}

/// What a class such as `[+|-]`, `[;]` or `[args]` holds if it is an option.
fn as_option(trial: &Trial, class: &Token, classes: usize) -> Option<String> {
    let inside = class.text.strip_prefix('[')?.strip_suffix(']')?;
    let is_w3c = trial.dialect == Dialect::W3c;
    if class.kind != Kind::Class || is_w3c && trial.is_declared {
        return None;
    }
    let signs = Vec::from_iter(inside.split('|').map(str::trim));
    let is_sign = |text: &&str| text.len() == 1 && !text.contains(is_in_word);
    if signs.iter().all(is_sign)
        && (signs.len() > 1 || trial.sign == "=" || "-+;,".contains(inside))
    {
        return Some(Vec::from_iter(signs.into_iter().map(quoted)).join(" | "));
    }
    // A class lists its letters in order, or in both cases.
    let is_word = inside.len() > 2
        && (inside.bytes().all(|it| it.is_ascii_lowercase())
            || inside.bytes().all(|it| it.is_ascii_uppercase()))
        && !inside.bytes().is_sorted()
        && inside.contains(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    // Without another class, the dialects disagree in any case.
    (is_w3c && classes > 1 && is_word && trial.head(inside).is_none()).then(|| inside.into())
}

impl Habits<'_, '_> {
    /// A `|` before the first line of a list, `||` and `|=`.
    fn bars(&mut self, before: Option<&Token>, rest: &[Token]) {
        let [bar, next, after @ ..] = rest else { return };
        if bar.text != "|" || !bar.is(&["|"]) {
            return;
        }
        let (span, empty) = (bar.span.to(next.span), self.trial.empty_word());
        let is_apart = before.is_some_and(|it| !it.touches(bar))
            && after.first().is_some_and(|it| !next.touches(it));
        if bar.indent.is_some() && before.is_none_or(|it| it.is(&["(", "[", "{", "|"])) {
            let answers = [
                ("Remove the first `|`", bar.span, " ".into()),
                ("Write the empty alternative", bar.span, format!("{empty} |")),
            ];
            self.trial.ask(
                bar.span,
                "this `|` may open a list, or follow an empty alternative",
                &answers,
            );
        } else if bar.touches(next)
            && (next.text == "|" || is_apart && ["=", ">"].contains(&next.text))
        {
            let spaced =
                if next.text == "|" { format!("| {empty} |") } else { format!("| {}", next.text) };
            let answers = [
                ("Make the two signs a terminal", span, quoted(span.of(self.trial.text))),
                ("Start an alternative at each `|`", span, spaced),
            ];
            self.trial.ask(span, "this may be one terminal, or start an alternative", &answers);
        }
    }

    /// `[eE]` and `['a'-'z']`, which are classes for some and options for others.
    fn brackets(&mut self, rest: &[Token]) {
        let trial = &mut *self.trial;
        let message = "these brackets may hold a class of characters, or an option";
        if let Some(option) = as_option(trial, &rest[0], self.classes) {
            let (span, inside) = (rest[0].span, &rest[0].text[1..rest[0].text.len() - 1]);
            let choices = Vec::from_iter(inside.chars().map(|c| quoted(&c.to_string())));
            let answers = [
                ("Make it one of these characters", span, format!("({})", choices.join(" | "))),
                ("Make it an option", span, format!("({option})?")),
            ];
            trial.ask(span, message, &answers);
        }
        match rest {
            [class, ..] if trial.dialect == Dialect::W3c && class.kind == Kind::Class => {
                // The other dialects go first, or ask.
                let words = class.text.split(|c| !is_in_word(c) && c != '-');
                let is_name = |word: &str| {
                    trial.head(word).is_some() && (word.len() > 1 || class.text.len() == 3)
                };
                if !class.text.starts_with("[^") && words.into_iter().any(is_name) {
                    trial.fit = Fit::Mixed;
                }
            }
            [opening, word, closing, ..]
                if opening.is(&["["]) && word.kind == Kind::Word && closing.is(&["]"]) =>
            {
                if !is_tight(&rest[..3]) || trial.is_declared || trial.is_bare() {
                    return;
                }
                let mut letters: Vec<char> = word.text.chars().collect();
                let has_both_cases =
                    letters.windows(2).any(|two| two[0].eq_ignore_ascii_case(&two[1]));
                // With `=`, brackets are an option in every standard, so a class needs surer signs.
                let is_listing = letters.iter().all(char::is_ascii_digit) && trial.sign != "="
                    || letters.is_sorted_by_key(char::to_ascii_lowercase)
                        && !letters.iter().all(|c| c.is_uppercase())
                        && (has_both_cases
                            || word.text.eq_ignore_ascii_case("aeiou")
                            || trial.sign != "=" && (letters.len() > 1 || self.has_strings));
                letters.sort_unstable();
                let is_open = letters.windows(2).all(|pair| pair[0] != pair[1])
                    && match trial.head(word.text) {
                        None => is_listing || self.classes > 0,
                        Some(_) => letters.len() < 3 && trial.sign != "=" && !self.has_options,
                    };
                if is_open {
                    let span = opening.span.to(closing.span);
                    let choices = Vec::from_iter(word.text.chars().map(|c| quoted(&c.to_string())));
                    let option = match trial.head(word.text) {
                        Some(_) => "Make it an optional nonterminal",
                        None => "Make it an optional terminal",
                    };
                    let answers = [
                        (
                            "Make it one of these characters",
                            span,
                            format!("({})", choices.join(" | ")),
                        ),
                        (option, span, format!("({})?", word.text)),
                    ];
                    trial.fit = Fit::Mixed;
                    trial.ask(span, message, &answers);
                }
            }
            [opening, low, sign, high, ..]
                if opening.is(&["["])
                    && low.is_string()
                    && sign.is(&["-", "…"])
                    && high.is_string() =>
            {
                let Some(end) = far_end(rest.iter()).filter(|_| !trial.is_declared) else { return };
                let (span, inside) =
                    (opening.span.to(end), &trial.text[opening.span.end..end.start]);
                let answers = [
                    (
                        "Make it one of these characters",
                        span,
                        format!("({})", inside.replace(',', " |")),
                    ),
                    ("Make it an optional range", span, format!("({inside})?")),
                ];
                trial.ask(span, message, &answers);
            }
            _ => {}
        }
    }

    /// ABNF's `*"b"`, `1*"b"`, `2*3"b"` and `3"b"`, and the `{2,3}` and `{ x }+` of others.
    fn repetitions(&mut self, row: &Row, at: usize) {
        let (text, before, rest) = (self.trial.text, &row.body[..at], &row.body[at..]);
        if let [closing, sign, ..] = rest
            && closing.is(&["}"])
            && sign.is(&["+", "?"])
            && let Some(opening) = far_end(row.body[..=at].iter().rev())
        {
            let span = opening.to(sign.span);
            let answers = [
                (
                    "Let the braces only group",
                    span,
                    format!("({}){}", &text[opening.end..closing.span.start], sign.text),
                ),
                ("Let the braces repeat", sign.span, String::new()),
            ];
            self.trial.ask(
                sign.span,
                "braces repeat any number of times, which leaves nothing for this sign to say",
                &answers,
            );
        }
        let is_operand = |token: &&Token| token.is_symbol() || token.is(&[")", "]", "}", "*"]);
        if before.last().filter(is_operand).is_some_and(|operand| operand.touches(&rest[0])) {
            let Some(end) = rest.iter().take(5).position(|it| it.text == "}") else { return };
            let (least, most) = match &rest[..end] {
                [opening, ..] if opening.text != "{" => return,
                [_, times] => (number(times), number(times)),
                [_, least, comma] if comma.text == "," => (number(least), None),
                [_, least, comma, most] if comma.text == "," => (number(least), number(most)),
                _ => return,
            };
            let (Some(least), Some(start)) = (least, far_end(before.iter().rev())) else { return };
            let braces = rest[0].span.to(rest[end].span);
            let answers = [
                (
                    "Write the repetitions out",
                    start.to(braces),
                    written_out(&text[start.start..braces.start], least, most),
                ),
                ("Repeat the terminals in the braces", Span::at(braces.start), " ".into()),
            ];
            return self.trial.ask(braces, "these braces may hold a count, or terminals", &answers);
        }
        let least = number(&rest[0]);
        let mut length = usize::from(least.is_some());
        let has_star = rest.get(length).is_some_and(|it| it.text == "*" && !it.is_symbol());
        length += usize::from(has_star);
        let most = rest.get(length).and_then(number).filter(|_| has_star);
        length += usize::from(most.is_some());
        let Some(operand) = rest.get(length).filter(|_| length > 0) else { return };
        // ISO 14977 has `2*"b"` too, for just two, and ends its rules with a sign.
        let is_iso = row.terminator.is_some() && has_star && least > Some(1) && most.is_none();
        let is_bare = self.trial.is_bare()
            && !operand.is_string()
            && !(has_star && least.is_some() && operand.kind == Kind::Angle);
        if is_tight(&rest[..=length])
            && !(is_iso || is_bare || self.trial.is_declared || operand.is(&[")", "]", "}"]))
            && let Some(end) = far_end(rest[length..].iter())
        {
            let (count, repeated) = (rest[0].span.to(rest[length - 1].span), operand.span.to(end));
            let most = if has_star { most } else { least };
            let apart = Vec::from_iter(rest[..length].iter().map(|token| token.text)).join(" ");
            let answers = [
                (
                    "Repeat what follows, as in ABNF",
                    count.to(end),
                    written_out(repeated.of(text), least.unwrap_or(0), most),
                ),
                ("Set it apart from what follows", count, apart + " "),
            ];
            self.trial.ask(
                count,
                "in ABNF this repeats what follows, but not in this dialect",
                &answers,
            );
        }
    }

    /// `"\x41"`, `"a""b"`, `" <text> "` and ABNF's `%x41`.
    fn strings(&mut self, rest: &[Token]) {
        let trial = &mut *self.trial;
        let (token, next) = (&rest[0], rest.get(1).filter(|next| rest[0].touches(next)));
        if let Some(code) =
            next.filter(|_| token.text == "%").and_then(|it| it.text.strip_prefix('x'))
            && code.split('-').all(|part| part.len() > 1 && u32::from_str_radix(part, 16).is_ok())
        {
            let span = token.span.to(rest[1].span);
            let class = code
                .split_once('-')
                .map_or(format!("#x{code}"), |(low, high)| format!("[#x{low}-#x{high}]"));
            let answers = [
                ("Write the code with `#x`", span, class),
                ("Keep two terminals", token.span, "% ".into()),
            ];
            trial.ask(span, "this may be ABNF's code of a character, or two terminals", &answers);
        }
        let (Kind::String(text), false) = (&token.kind, trial.is_declared) else { return };
        let keep = "Keep the string as it stands";
        let is_code = |after: &str| {
            let digits =
                |text: &str, radix| text.chars().take(2).filter(|c| c.is_digit(radix)).count();
            match after.strip_prefix(['x', 'u', 'U']) {
                Some(code) => digits(code.trim_start_matches('{'), 16) == 2,
                None => digits(after, 8) == 2,
            }
        };
        if text.replace("\\\\", "").split('\\').skip(1).any(is_code)
            && let Ok(meant) = Cursor::new(token.text).string()
        {
            let new = match meant.parse::<char>() {
                Ok(c) if !c.is_ascii_graphic() => format!("#x{:X}", u32::from(c)),
                _ => quoted(&printable(&meant)),
            };
            let answers =
                [("Write the character itself", token.span, new), trial.by_the_standard(keep)];
            trial.ask(
                token.span,
                "this backslash may start the code of a character, or be part of the terminal",
                &answers,
            );
        }
        if let Some(Token { kind: Kind::String(more), span, text: written, .. }) = next
            && trial.sign == "="
            && let Some(quote) = written.chars().next().filter(|&it| token.text.ends_with(it))
        {
            let answers = [
                (
                    "Make it one string",
                    token.span.to(*span),
                    quoted(&format!("{text}{quote}{more}")),
                ),
                ("Keep two strings", Span::at(span.start), " ".into()),
            ];
            trial.ask(
                token.span.to(*span),
                "two quotes may stand for one within a string, or part two strings",
                &answers,
            );
        }
        let inside = text.trim();
        let first = inside.split_inclusive('>').next().filter(|_| inside.starts_with('<'));
        let head = first.filter(|_| inside.ends_with('>')).and_then(|first| trial.head(first));
        // `"<body>"` is a tag if the rule `<body>` has another use.
        let is_symbol =
            head.is_some_and(|head| inside.len() < text.len() || !self.called.contains(&head));
        if trial.has_angles && (is_symbol || text == " | ") && token.text.is_ascii() {
            let quote = quoted(&token.text[..1]);
            let answers = [
                ("Make the quotes terminals", token.span, format!("{quote}{text}{quote}")),
                trial.by_the_standard(keep),
            ];
            trial.ask(token.span, "these quotes may make a string, or be terminals", &answers);
        }
    }

    /// `<e >` and `< e>`. With both spaces the signs are terminals, unless `e` has a rule.
    fn angles(&mut self, rest: &[Token]) {
        if rest[0].text != "<" || !self.trial.has_angles {
            return;
        }
        let words = rest[1..].iter().take_while(|token| token.kind == Kind::Word).count();
        let Some(closing) = rest.get(words + 1).filter(|it| it.text == ">" && words > 0) else {
            return;
        };
        let inside = &self.trial.text[rest[0].span.end..closing.span.start];
        if inside.starts_with(' ') != inside.ends_with(' ') || self.trial.head(inside).is_some() {
            let span = rest[0].span.to(closing.span);
            let answers = [
                ("Make it a name", span, format!("<{}>", name(inside))),
                (
                    "Make the angle brackets terminals",
                    span,
                    format!("\"<\" {} \">\"", inside.trim()),
                ),
            ];
            self.trial.ask(
                span,
                "with a space inside, these angle brackets may hold a name, or be terminals",
                &answers,
            );
        }
    }
}
