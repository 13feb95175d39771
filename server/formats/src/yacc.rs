//! yacc and Bison: declarations, `%%`, and rules.

mod lexer;

use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use crate::builder::Builder;
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};
use crate::terminals::Writing;
use crate::{Expr, Remark, RemarkKind, Rule, Symbol, Texts};
use lexer::{Kind, Token};

const PRECEDENCE: [&str; 5] = ["left", "right", "nonassoc", "precedence", "binary"];

/// What the declarations and the rules say.
#[derive(Default)]
struct File<'t, 'a> {
    starts: Vec<Span>,
    /// The names of the token with number 0.
    ends: Vec<&'a str>,
    /// The tokens that have their alias.
    aliased: FxHashSet<usize>,
    rules: Vec<Rule<&'t Kind>>,
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    read_bison(builder).map_err(|mistake| relative(builder.text, mistake))
}

/// A mistake that shows the file to be for another tool with the same extension says so.
fn relative(text: &str, mistake: Remark) -> Remark {
    let starts = |words: &[&str]| {
        text.lines()
            .any(|line| line.split_whitespace().next().is_some_and(|it| words.contains(&it)))
    };
    let tool = if !starts(&["%%"]) && text.contains("::=") {
        "Lemon"
    } else if !starts(&["%%"]) && starts(&["rule"]) {
        "Racc"
    } else if starts(&["%lex", "%ebnf"]) {
        "Jison"
    } else if starts(&["%rule"]) || text[mistake.span.start..].starts_with(['(', '?', '*', '+']) {
        "Lrama, whose rules have parameters and `?`, `*` and `+`"
    } else {
        return mistake;
    };
    let message = format!("{}; Parikh reads yacc and Bison, but not {tool}", mistake.message);
    Remark { message, ..mistake }
}

fn read_bison(builder: &mut Builder) -> Outcome {
    let mut cursor = Cursor::new(builder.text);
    let tokens = lexer::tokens(&mut cursor);
    builder.comments = cursor.comments;
    let tokens = tokens?;
    let file = File { ends: vec!["YYEOF"], ..File::default() };
    let mut parser = Parser { builder, tokens: &tokens, at: 0, file };
    parser.declarations()?;
    parser.rules()?;
    let File { starts, ends, rules, .. } = parser.file;
    for rule in &rules {
        let name = rule.head_span.of(builder.text);
        if builder.find_token(name).is_some() || is_error(name) || ends.contains(&name) {
            return malformed(rule.head_span, format!("`{name}` is a token, but it heads a rule"));
        }
    }
    for span in starts {
        builder.set_start(span, span.of(builder.text));
    }
    builder.resolve(&rules, |builder, kind, span| {
        Ok(Expr::symbol(meaning(builder, kind, &ends, span), span))
    })
}

fn is_error(name: &str) -> bool {
    matches!(name, "error" | "YYerror")
}

fn meaning(builder: &mut Builder, kind: &Kind, ends: &[&str], span: Span) -> Symbol {
    let name = span.of(builder.text);
    Symbol::Terminal(match kind {
        Kind::Character(character) => builder.literal(character, span),
        Kind::String(string) => builder
            .aliased(string)
            .unwrap_or_else(|| builder.terminal(Writing::String, string, span)),
        _ if ends.contains(&name) => builder.end(span),
        _ if let Some(number) = builder.nonterminal(name) => return Symbol::Nonterminal(number),
        _ => {
            if builder.find_token(name).is_none() && name != "YYUNDEF" {
                let message = format!("`{name}` heads no rule, and no `%token` declares it");
                builder.remark(RemarkKind::Undefined, span, message);
            }
            builder.token(name, span)
        }
    })
}

struct Parser<'b, 't, 'a> {
    builder: &'b mut Builder<'a>,
    /// The last one is [`Kind::End`].
    tokens: &'t [Token],
    at: usize,
    file: File<'t, 'a>,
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
        if directive == "rule" {
            return malformed(span, "`%rule` is no directive of Bison");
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
                Kind::Name if directive == "start" => self.file.starts.push(*span),
                Kind::Name if (has_aliases || has_precedence) && !is_error(text) => {
                    let number = &self.tokens[self.at + 1];
                    let is_zero =
                        number.span.of(self.builder.text).trim_matches(['0', 'x', 'X']).is_empty();
                    if number.kind == Kind::Number && is_zero {
                        self.file.ends.push(text);
                    }
                    last_token = Some(match self.file.ends.contains(&text) {
                        true => self.builder.end(*span),
                        false => self.builder.declare(text, *span),
                    });
                }
                Kind::Character(character) if has_aliases => {
                    last_token = Some(self.builder.literal(character, *span));
                }
                Kind::String(alias) if has_aliases => {
                    // A character is its own text, whatever its alias says.
                    let is_character = matches!(self.tokens[self.at - 1].kind, Kind::Character(_));
                    // A second alias is a token of its own, as Bison warns.
                    let token = last_token.take().filter(|&it| self.file.aliased.insert(it));
                    if let Some(token) = token {
                        self.builder.alias(alias, token);
                        if !is_character {
                            self.builder.spell(token, Texts::just(alias));
                        }
                    }
                }
                _ => {}
            }
            self.at += 1;
        }
        Ok(())
    }

    fn rules(&mut self) -> Outcome {
        loop {
            match self.peek().kind {
                Kind::End if !self.file.rules.is_empty() => return Ok(()),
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
        self.file.rules.push(Rule { head, head_span, alternatives });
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
            ("%prec", Kind::Name) => {
                let name = self.text();
                if !is_error(name) && !self.file.ends.contains(&name) {
                    self.builder.token(name, self.peek().span);
                }
                Ok(())
            }
            ("%prec", Kind::Character(_) | Kind::String(_)) => Ok(()),
            ("%merge", Kind::Tag) => Ok(()),
            ("%dprec" | "%expect" | "%expect-rr", Kind::Number) => Ok(()),
            _ => self.expected(&format!("the argument of `{directive}`")),
        }
    }
}
