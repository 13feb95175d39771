//! The right sides of every dialect but NLTK's. The lexer has refused the signs that one lacks.

use parikh_syntax::Span;

use super::dialect::Dialect;
use super::layout::Row;
use super::lexer::{Kind, Token};
use super::names::is_empty_word;
use super::trial::{Trial, Written, name};
use crate::builder::deeper;
use crate::characters::Characters;
use crate::reading::{Outcome, malformed};
use crate::terminals::{printable, text_of};
use crate::{Expr, Repetition, Rule, Shape};

const NO_RANGE: &str = "a range lies between two single characters";

pub(super) fn parse<'a>(trial: &mut Trial<'a>, rows: &[Row<'a>]) -> Outcome {
    for row in rows {
        let mut parser = Parser { trial, tokens: &row.body, sign: row.sign, at: 0 };
        let alternatives = parser.alternatives(0)?;
        if parser.peek().is_some() {
            return parser.unexpected();
        }
        trial.rules.push(Rule { head: row.head, head_span: row.head_span, alternatives });
    }
    Ok(())
}

struct Parser<'t, 'a> {
    trial: &'t mut Trial<'a>,
    tokens: &'t [Token<'a>],
    /// The rule's own sign.
    sign: Span,
    at: usize,
}

fn character(token: &Token) -> Option<char> {
    match &token.kind {
        Kind::String(text) => text.parse().ok(),
        Kind::Word => token.text.parse().ok(),
        Kind::Class => {
            char::from_u32(u32::from_str_radix(token.text.strip_prefix("#x")?, 16).ok()?)
        }
        _ => None,
    }
}

impl<'t, 'a> Parser<'t, 'a> {
    fn peek(&self) -> Option<&'t Token<'a>> {
        self.tokens.get(self.at)
    }

    fn last(&self) -> Span {
        self.tokens[..self.at].last().map_or(self.sign, |token| token.span)
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.peek().is_some_and(|token| token.is(&[sign]));
        self.at += usize::from(found);
        found
    }

    fn at_end_of_term(&self) -> bool {
        self.peek().is_none_or(|token| token.is(&[",", "|", ")", "]", "}"]))
    }

    fn unexpected<T>(&self) -> Outcome<T> {
        let Some(token) = self.peek() else {
            return malformed(Span::at(self.last().end), "expected a symbol before the rule ends");
        };
        let text = printable(token.text);
        let before = self.tokens[..self.at].last();
        let message = match token.kind {
            Kind::Sign("…")
                if before.is_some_and(|it| it.is_symbol() || it.is(&[")", "]", "}"])) =>
            {
                "dots lie between two characters, and do not repeat; write `( x )+` for once or \
                 more, and `{ x }` for any number of times"
                    .into()
            }
            Kind::Sign("…") => NO_RANGE.into(),
            Kind::Sign(")" | "]" | "}") => format!("this `{text}` closes nothing"),
            _ => format!("`{text}` cannot stand here; write \"{text}\" for the terminal"),
        };
        malformed(token.span, message)
    }

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
        let mut alternatives = vec![self.sequence(depth)?];
        while self.eat("|") {
            alternatives.push(self.sequence(depth)?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let (opening, first) = (self.last(), self.at);
        let mut parts = Vec::new();
        loop {
            if !self.at_end_of_term() {
                parts.push(self.term(depth)?);
            } else if !self.eat(",") {
                break;
            }
        }
        let span = if self.at > first { self.tokens[first].span.to(self.last()) } else { opening };
        Ok(Expr::sequence(parts, span))
    }

    fn term(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.tokens[self.at].span;
        let mut sides = vec![self.factor(depth, true)?];
        let mut lacks_empty_word = false;
        while self.eat("-") {
            let side = if self.at_end_of_term() { None } else { Some(self.factor(depth, false)?) };
            match side.filter(|side| side.shape != Shape::Sequence(Vec::new())) {
                Some(side) => sides.push(side),
                None => lacks_empty_word = true,
            }
        }
        let span = start.to(self.last());
        Ok(match (sides.len(), lacks_empty_word) {
            (1, false) => sides.remove(0),
            (1, true) => Expr::symbol(Written::NonEmpty(Box::new(sides.remove(0))), span),
            // A difference is read only between single terminals, which are not empty.
            _ => Expr::symbol(Written::Difference(sides), span),
        })
    }

    /// `is_first` unless it follows a `-`, where `'a' - 'e'` goes on taking away.
    fn factor(&mut self, depth: usize, is_first: bool) -> Outcome<Expr<Written>> {
        let Some(start) = self.peek() else { return self.unexpected() };
        let times = self.count();
        let mut part = match self.range(is_first)? {
            Some(range) => range,
            None => self.primary(depth)?,
        };
        while let Some(Token { kind: Kind::Sign(sign), .. }) = self.peek()
            && let Some(repetition) = Repetition::of_operator(sign)
        {
            self.at += 1;
            part = part.repeated(repetition, start.span.to(self.last()));
        }
        let Some(times) = times else { return Ok(part) };
        Ok(Expr::symbol(Written::Times(times, Box::new(part)), start.span.to(self.last())))
    }

    /// The `3 *` of ISO 14977.
    fn count(&mut self) -> Option<usize> {
        let [number, star, ..] = &self.tokens[self.at..] else { return None };
        let counts = self.trial.has_spaced_names()
            || self.trial.dialect == Dialect::Wirth && self.trial.sign == "=";
        if !counts || !star.is(&["*"]) || !number.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        self.at += 2;
        Some(number.text.parse().unwrap_or(usize::MAX))
    }

    /// `"a" … "z"`, `"a" | … | "z"`, and `"a" - "z"`, which as a difference takes nothing away.
    fn range(&mut self, is_first: bool) -> Outcome<Option<Expr<Written>>> {
        let is_alone = self.tokens[..self.at].last().is_none_or(|it| it.is(&["|", "(", "[", "{"]));
        let (low, between, high) = match &self.tokens[self.at..] {
            [low, bar, dots, other, high, after @ ..]
                if bar.is(&["|"]) && dots.is(&["…"]) && other.is(&["|"]) =>
            {
                let ends = after.first().is_none_or(|it| it.is(&["|", ")", "]", "}"]));
                if !is_alone || !ends {
                    return malformed(dots.span, NO_RANGE);
                }
                let earlier = self.at.checked_sub(2).and_then(|at| character(&self.tokens[at]));
                let step = earlier.zip(character(low)).map_or(1, |(a, b)| (a..b).take(6).count());
                if (2..6).contains(&step) && earlier.is_some_and(char::is_alphanumeric) {
                    return malformed(dots.span, "dots leave nothing out; list these characters");
                }
                (low, 3, high)
            }
            [low, sign, high, ..] if sign.is(&["…", "-"]) => (low, 1, high),
            _ => return Ok(None),
        };
        let ends = character(low).zip(character(high)).filter(|(first, last)| first < last);
        let Some((first, last)) = ends else { return Ok(None) };
        let (sign, span) = (&self.tokens[self.at + 1], low.span.to(high.span));
        if sign.is(&["-"]) {
            let has_names = low.kind == Kind::Word || high.kind == Kind::Word;
            if has_names || self.trial.is_declared && !self.trial.is_bare() {
                return Ok(None);
            }
            if !is_first {
                if low.touches(sign) {
                    let answers = [
                        ("Take away the range", span, format!("({} … {})", low.text, high.text)),
                        (
                            "Take away the two characters",
                            span,
                            format!("{} - {}", low.text, high.text),
                        ),
                    ];
                    self.trial.ask(span, "this may be a range, or go on taking away", &answers);
                }
                return Ok(None);
            }
        }
        self.at += between + 2;
        Ok(Some(Expr::symbol(Written::Class(Characters::range(first, last)), span)))
    }

    fn primary(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let Some(token) = self.peek() else { return self.unexpected() };
        let (closing, repetition) = match token.kind {
            Kind::Sign("(") => (")", None),
            Kind::Sign("[") if self.trial.dialect != Dialect::W3c => {
                ("]", Some(Repetition::Optional))
            }
            Kind::Sign("{") => ("}", Some(Repetition::Star)),
            _ => return self.symbol(token),
        };
        self.at += 1;
        let alternatives = self.alternatives(deeper(depth, token.span)?)?;
        if !self.eat(closing) {
            return malformed(token.span, format!("this `{}` is never closed", token.text));
        }
        let span = token.span.to(self.last());
        let group = Expr::choice(alternatives, span);
        Ok(match repetition {
            Some(repetition) => group.repeated(repetition, span),
            None => group,
        })
    }

    fn symbol(&mut self, token: &Token) -> Outcome<Expr<Written>> {
        let Token { span, text, .. } = *token;
        let is_word = token.kind == Kind::Word && self.trial.has_angles && self.trial.is_bare();
        let written = match &token.kind {
            Kind::String(string) if string.is_empty() => None,
            Kind::String(string) if self.trial.is_declared => {
                Some(Written::Terminal(string.clone()))
            }
            // No standard has escapes, but `"\n"` is always meant as one.
            Kind::String(string) => Some(Written::Terminal(text_of(string))),
            Kind::Class => Some(Written::Class(Characters::read(self.trial, token)?)),
            Kind::Special => match text[1..text.len() - 1].trim() {
                "" => return malformed(span, "a terminal needs a name"),
                inside => Some(Written::Special(inside.into())),
            },
            Kind::Word | Kind::Angle => match self.trial.head(text) {
                Some(head) if !is_word => Some(Written::Rule(head)),
                _ if is_empty_word(&name(text)) => None,
                _ if is_word => Some(Written::Terminal(text.into())),
                _ => Some(Written::Name(name(text))),
            },
            Kind::Bare if self.trial.is_bare() => Some(Written::Terminal(text.into())),
            _ => return self.unexpected(),
        };
        self.at += 1;
        Ok(written.map_or(Expr::empty(span), |written| Expr::symbol(written, span)))
    }
}
