//! yacc and Bison: declarations, `%%`, and rules.

mod lexer;

use parikh_syntax::Span;

use crate::builder::Builder;
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};
use crate::{Expr, RemarkKind, Rule, Symbol};
use lexer::{Kind, Token};

const PRECEDENCE: [&str; 5] = ["left", "right", "nonassoc", "precedence", "binary"];

/// The tokens that Bison declares itself, apart from `error`.
const PREDEFINED: [&str; 2] = ["YYEOF", "YYUNDEF"];

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let mut cursor = Cursor::new(builder.text);
    let tokens = lexer::tokens(&mut cursor);
    builder.comments = cursor.comments;
    let tokens = tokens?;
    let mut parser = Parser { builder, tokens: &tokens, at: 0, start: None, rules: Vec::new() };
    parser.declarations()?;
    parser.rules()?;
    let Parser { start, rules, .. } = parser;
    for rule in &rules {
        let name = rule.head_span.of(builder.text);
        if builder.find_token(name).is_some() || is_error(name) {
            return malformed(rule.head_span, format!("`{name}` is a token, but it heads a rule"));
        }
    }
    if let Some(span) = start {
        builder.set_start(span, span.of(builder.text));
    }
    builder.resolve(&rules, meaning)
}

fn is_error(name: &str) -> bool {
    matches!(name, "error" | "YYerror")
}

fn meaning(builder: &mut Builder, kind: &&Kind, span: Span) -> Outcome<Expr<Symbol>> {
    let name = span.of(builder.text);
    let terminal = match kind {
        Kind::Character(character) => builder.literal(character, span),
        Kind::String(string) => builder.string(string, span),
        _ => match (builder.nonterminal(name), builder.find_token(name)) {
            (Some(number), _) => return Ok(Expr::symbol(Symbol::Nonterminal(number), span)),
            (None, Some(token)) => token,
            (None, None) => {
                if !PREDEFINED.contains(&name) {
                    let message = format!("`{name}` heads no rule, and no `%token` declares it");
                    builder.remark(RemarkKind::Undefined, span, message);
                }
                builder.token(name, span)
            }
        },
    };
    Ok(Expr::symbol(Symbol::Terminal(terminal), span))
}

struct Parser<'b, 't, 'a> {
    builder: &'b mut Builder<'a>,
    /// The last one is [`Kind::End`].
    tokens: &'t [Token],
    at: usize,
    start: Option<Span>,
    rules: Vec<Rule<&'t Kind>>,
}

impl<'t, 'a> Parser<'_, 't, 'a> {
    fn peek(&self) -> &'t Token {
        &self.tokens[self.at]
    }

    fn text(&self) -> &'a str {
        self.peek().span.of(self.builder.text)
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        self.at += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Outcome<T> {
        let span = self.peek().span;
        if self.peek().kind == Kind::End {
            return malformed(span, format!("expected {what} before the end of the grammar"));
        }
        Cursor { at: span.start, ..Cursor::new(self.builder.text) }.expected(what)
    }

    /// Whether `name:` or `name[label]:` is next. The `;` before it is optional.
    fn at_head(&self) -> bool {
        let mut later = self.tokens[self.at..].iter().map(|token| &token.kind);
        later.next() == Some(&Kind::Name)
            && later.find(|kind| **kind != Kind::Label) == Some(&Kind::Colon)
    }

    fn declarations(&mut self) -> Outcome {
        while !self.eat(&Kind::Separator) {
            match self.peek().kind {
                Kind::Directive => self.declaration()?,
                Kind::Prologue | Kind::Semicolon => self.at += 1,
                _ if self.at_head() => {
                    return malformed(self.peek().span, "rules start after `%%`");
                }
                _ => return self.expected("a declaration or `%%`"),
            }
        }
        Ok(())
    }

    /// Only those of tokens and of the start symbol bear on the language.
    fn declaration(&mut self) -> Outcome {
        let (directive, span) = (&self.text()[1..], self.peek().span);
        self.at += 1;
        let has_aliases = matches!(directive, "token" | "term");
        let has_precedence = PRECEDENCE.contains(&directive);
        if has_precedence {
            self.builder.ignore("precedences", span);
        }
        if directive == "start" && self.peek().kind != Kind::Name {
            return self.expected("the start symbol");
        }
        let mut last_token = None;
        while !self.at_head() {
            let (Token { kind, span }, text) = (self.peek(), self.text());
            match kind {
                Kind::Directive
                | Kind::Prologue
                | Kind::Separator
                | Kind::Semicolon
                | Kind::End => {
                    break;
                }
                Kind::Name if directive == "start" => self.start_symbol()?,
                Kind::Name if (has_aliases || has_precedence) && !is_error(text) => {
                    last_token = Some(self.builder.declare(text, *span));
                }
                Kind::Character(character) if has_aliases => {
                    last_token = Some(self.builder.literal(character, *span));
                }
                Kind::String(alias) if has_aliases => {
                    if let Some(token) = last_token.take() {
                        self.builder.alias(alias, token);
                    }
                }
                _ => {}
            }
            self.at += 1;
        }
        Ok(())
    }

    fn start_symbol(&mut self) -> Outcome {
        match self.start.replace(self.peek().span) {
            Some(first) if first.of(self.builder.text) != self.text() => {
                malformed(self.peek().span, "a language has one start symbol, and this is a second")
            }
            _ => Ok(()),
        }
    }

    fn rules(&mut self) -> Outcome {
        loop {
            match self.peek().kind {
                Kind::End if !self.rules.is_empty() => return Ok(()),
                Kind::Directive => self.declaration()?,
                Kind::Prologue | Kind::Semicolon => self.at += 1,
                _ if self.at_head() => self.rule()?,
                Kind::Name => {
                    self.at += 1;
                    return self.expected("`:`");
                }
                _ => return self.expected("a rule"),
            }
        }
    }

    fn rule(&mut self) -> Outcome {
        let (head, head_span) = (self.builder.define(self.text()), self.peek().span);
        while !self.eat(&Kind::Colon) {
            self.at += 1;
        }
        let mut alternatives = Vec::new();
        loop {
            alternatives.extend(self.alternative()?);
            // yacc lets `|` go on even after a `;`.
            while self.eat(&Kind::Semicolon) {}
            if !self.eat(&Kind::Bar) {
                break;
            }
        }
        self.rules.push(Rule { head, head_span, alternatives });
        Ok(())
    }

    /// One right side, unless it is there to recover from an error.
    fn alternative(&mut self) -> Outcome<Option<Expr<&'t Kind>>> {
        let mut place = self.tokens[self.at - 1].span;
        let mut symbols: Vec<Expr<&Kind>> = Vec::new();
        let mut recovers = false;
        while !self.at_head() {
            let Token { kind, span } = self.peek();
            match kind {
                Kind::Name if is_error(self.text()) => {
                    let message = "rules with `error` are left out: recovery is no part of the \
                                   language";
                    self.builder.remark(RemarkKind::Ignored, *span, message);
                    recovers = true;
                }
                Kind::String(text) | Kind::Character(text) if text.is_empty() => {
                    return malformed(*span, "a token cannot be empty");
                }
                Kind::Name | Kind::Character(_) | Kind::String(_) => {
                    self.builder.spend(1, *span)?;
                    symbols.push(Expr::symbol(kind, *span));
                }
                Kind::Code => self.builder.ignore("actions", Span::new(span.start, span.start + 1)),
                Kind::Predicate => {
                    self.builder.ignore("predicates", Span::new(span.start, span.start + 2));
                }
                Kind::Label | Kind::Tag => {}
                // The oldest way to write an action.
                Kind::Other
                    if self.text() == "=" && self.tokens[self.at + 1].kind == Kind::Code => {}
                Kind::Directive => match self.text() {
                    "%empty" => place = *span,
                    "%prec" | "%dprec" | "%merge" | "%expect" | "%expect-rr" => {
                        self.annotation()?
                    }
                    _ => break,
                },
                Kind::Bar | Kind::Semicolon | Kind::Prologue | Kind::End => break,
                _ => return self.expected("a symbol, an action, `|` or `;`"),
            }
            self.at += 1;
        }
        if let (Some(first), Some(last)) = (symbols.first(), symbols.last()) {
            place = first.span.to(last.span);
        }
        Ok((!recovers).then(|| Expr::sequence(symbols, place)))
    }

    /// Moves from a directive such as `%prec` to its argument.
    fn annotation(&mut self) -> Outcome {
        let (directive, span) = (self.text(), self.peek().span);
        if directive.ends_with("prec") {
            self.builder.ignore("precedences", span);
        }
        self.at += 1;
        match (directive, &self.peek().kind) {
            ("%prec", Kind::Name | Kind::Character(_) | Kind::String(_)) => Ok(()),
            ("%merge", Kind::Tag) => Ok(()),
            ("%dprec" | "%expect" | "%expect-rr", Kind::Number) => Ok(()),
            _ => self.expected(&format!("the argument of `{directive}`")),
        }
    }
}
