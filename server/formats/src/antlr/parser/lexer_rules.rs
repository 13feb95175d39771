//! The syntax of a lexer rule, as far as it tells what the parser gets.

use parikh_syntax::Span;

use super::{Parser, Reference};
use crate::builder::deeper;
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};
use crate::terminals::fingerprint;
use crate::{Expr, Shape, Texts};

/// A part of a lexer rule.
pub(crate) enum Piece {
    Texts(Texts),
    Rule(String),
}

pub(crate) struct LexerRule {
    pub(crate) name: Reference,
    pub(crate) is_fragment: bool,
    pub(crate) mode: String,
    pub(crate) has_predicate: bool,
    /// Nothing if the grammar's option decides.
    pub(crate) ignores_case: Option<bool>,
    pub(crate) fingerprint: u64,
    /// The literal that it consists of, which a parser rule may write in its place.
    pub(crate) literal: Option<String>,
    pub(crate) alternatives: Vec<(Expr<Piece>, Commands)>,
}

/// What follows the `->` of an alternative.
#[derive(Default)]
pub(crate) struct Commands {
    /// It is skipped, or on another channel.
    pub(crate) is_hidden: bool,
    /// Its text is the start of the next token's.
    pub(crate) is_more: bool,
    pub(crate) retyped_as: Option<String>,
    pub(crate) next_mode: Option<String>,
}

impl Parser<'_> {
    pub(crate) fn lexer_rule(&mut self, name: Reference, is_fragment: bool) -> Outcome<LexerRule> {
        let ignores_case = if self.keyword(&["options"])? { self.options()? } else { None };
        self.expect(":")?;
        let start = self.cursor.at;
        let (predicates, mut alternatives, mut literal) = (self.predicates, Vec::new(), None);
        loop {
            let starts_with_literal = self.at("'");
            let body = self.lexer_sequence(0)?;
            if let Shape::Symbol(Piece::Texts(texts)) = &body.shape {
                literal = texts.listed.first().filter(|_| starts_with_literal).cloned();
            }
            alternatives.push((body, self.commands()?));
            if !self.eat("|")? {
                break;
            }
        }
        let definition = self.cursor.since(start).of(self.cursor.text);
        let fingerprint = fingerprint(Vec::from_iter(definition.split_whitespace()));
        if !self.eat(";")? {
            return self.cursor.expected("the `;` that ends a lexer rule");
        }
        let literal = literal.filter(|_| alternatives.len() == 1);
        let (mode, has_predicate) = (self.mode.clone(), self.predicates > predicates);
        Ok(LexerRule {
            name,
            is_fragment,
            mode,
            has_predicate,
            ignores_case,
            fingerprint,
            literal,
            alternatives,
        })
    }

    fn commands(&mut self) -> Outcome<Commands> {
        let mut commands = Commands::default();
        let mut separator = "->";
        while self.eat(std::mem::replace(&mut separator, ","))? {
            let command = self.name("a lexer command")?.text;
            let mut argument = "";
            if self.eat("(")? {
                argument = self.word();
                self.eat(argument)?;
                self.expect(")")?;
            }
            match &*command {
                "skip" => commands.is_hidden = true,
                "more" => commands.is_more = true,
                "channel" => {
                    commands.is_hidden = !matches!(argument, "0" | "DEFAULT_TOKEN_CHANNEL")
                }
                "type" => commands.retyped_as = Some(argument.into()),
                "mode" | "pushMode" => commands.next_mode = Some(argument.into()),
                _ => {}
            }
        }
        Ok(commands)
    }

    fn lexer_sequence(&mut self, depth: usize) -> Outcome<Expr<Piece>> {
        let (start, mut parts) = (self.cursor.at, Vec::new());
        while !matches!(self.cursor.peek(), None | Some('|' | ')' | ';' | ':')) && !self.at("->") {
            if self.code('{', '}')? {
                self.predicates += usize::from(self.eat("?")?);
            } else if !self.code('<', '>')? && !self.eat("=")? && !self.eat("+=")? {
                let part = self.lexer_element(depth)?;
                // A label, which old releases of ANTLR allow.
                if !self.at("=") && !self.at("+=") {
                    parts.push(self.repetition(part)?);
                }
            }
        }
        Ok(Expr::sequence(parts, self.cursor.since(start)))
    }

    fn lexer_element(&mut self, depth: usize) -> Outcome<Expr<Piece>> {
        let start = self.cursor.at;
        let opening = Span::new(start, start + 1);
        let piece = if self.eat("(")? {
            let mut choices = vec![self.lexer_sequence(deeper(depth, opening)?)?];
            while self.eat("|")? {
                choices.push(self.lexer_sequence(depth + 1)?);
            }
            self.expect(")")?;
            return Ok(Expr::choice(choices, opening));
        } else if self.eat("~")? {
            self.lexer_element(deeper(depth, opening)?)?;
            Piece::Texts(Texts::default())
        } else if self.at("'") {
            // Half of a surrogate pair is fine here, though it is no character.
            let text = Cursor::new(self.enclosed('\'')?).string();
            if self.eat("..")? {
                self.enclosed('\'')?;
                Piece::Texts(Texts::default())
            } else {
                self.check_literal(start)?;
                Piece::Texts(text.map_or(Texts::default(), |text| Texts::just(&text)))
            }
        } else if self.at("[") {
            Piece::Texts(members(self.enclosed(']')?))
        } else if self.eat(".")? {
            Piece::Texts(Texts::default())
        } else if self.keyword(&["EOF"])? {
            Piece::Texts(Texts::just(""))
        } else {
            Piece::Rule(self.name("the `;` that ends a lexer rule")?.text)
        };
        Ok(Expr::symbol(piece, opening))
    }

    /// Takes what the next character opens, up to `closing`.
    fn enclosed(&mut self, closing: char) -> Outcome<&str> {
        let start = self.cursor.at;
        self.cursor.bump();
        let opening = self.cursor.since(start);
        loop {
            match self.cursor.bump() {
                Some('\\') => _ = self.cursor.bump(),
                Some(c) if c == closing => break,
                None | Some('\n' | '\r') => {
                    let text = opening.of(self.cursor.text);
                    return malformed(opening, format!("this `{text}` is never closed"));
                }
                Some(_) => {}
            }
        }
        let whole = self.cursor.since(start).of(self.cursor.text);
        self.advance().map(|()| whole)
    }
}

/// The characters of a set such as `[(\]]`, if it has no range or class.
fn members(set: &str) -> Texts {
    let mut cursor = Cursor::new(&set[1..set.len() - 1]);
    let mut members = Vec::new();
    while let Some(next) = cursor.bump() {
        members.push(match next {
            '-' if !members.is_empty() && cursor.peek().is_some() => return Texts::default(),
            '\\' if let Ok(escaped) = cursor.escape() => escaped,
            '\\' => return Texts::default(),
            _ => next,
        });
    }
    Texts::any_of(members.into_iter().map(String::from))
}
