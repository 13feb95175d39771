//! The syntax of a `.g4` file. What `[` opens depends on the kind of rule, so there is no lexer.

use parikh_syntax::Span;

use crate::builder::{Builder, deeper};
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Repetition, Rule};

/// A symbol of a parser rule.
pub(super) enum Written<'a> {
    Rule(&'a str),
    Token(&'a str),
    Literal(String),
    /// `EOF`.
    End,
    /// `~(A | B)`, or `.` with nothing excluded.
    AnyBut(Vec<Written<'a>>),
}

#[derive(Default)]
pub(super) struct File<'a> {
    /// One for each nonterminal, and at least one.
    pub(super) rules: Vec<Rule<Written<'a>>>,
    /// The tokens that the lexer hands to the parser.
    pub(super) visible_tokens: Vec<usize>,
    pub(super) has_imports: bool,
    pub(super) has_lexer_elsewhere: bool,
}

pub(super) fn parse<'a>(builder: &mut Builder<'a>) -> Outcome<File<'a>> {
    let cursor = Cursor { has_single_quoted_strings: true, ..Cursor::new(builder.text) };
    let mut parser = Parser { builder, cursor, end: 0, file: File::default() };
    let outcome = parser.file();
    parser.builder.comments = parser.cursor.comments;
    outcome.map(|()| parser.file)
}

/// Between two steps, the cursor stands at a token.
struct Parser<'b, 'a> {
    builder: &'b mut Builder<'a>,
    cursor: Cursor<'a>,
    /// Where the last token ends.
    end: usize,
    file: File<'a>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Parser<'_, 'a> {
    fn advance(&mut self) -> Outcome {
        self.end = self.cursor.at;
        self.cursor.skip_trivia()
    }

    fn at(&self, prefix: &str) -> bool {
        self.cursor.rest().starts_with(prefix)
    }

    fn eat(&mut self, prefix: &str) -> Outcome<bool> {
        let found = self.cursor.eat(prefix);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, prefix: &str) -> Outcome {
        if self.eat(prefix)? { Ok(()) } else { self.cursor.expected(&format!("`{prefix}`")) }
    }

    /// The name that is next, which may be empty.
    fn word(&self) -> &'a str {
        Cursor::new(self.cursor.rest()).take_while(is_in_name)
    }

    fn keyword(&mut self, keywords: &[&str]) -> Outcome<bool> {
        let word = self.word();
        if keywords.contains(&word) { self.eat(word) } else { Ok(false) }
    }

    fn name(&mut self, what: &str) -> Outcome<Span> {
        let (start, word) = (self.cursor.at, self.word());
        if !word.starts_with(char::is_alphabetic) {
            return self.cursor.expected(what);
        }
        self.eat(word)?;
        Ok(Span::new(start, self.end))
    }

    /// Passes code in these brackets, if it is next.
    fn code(&mut self, opening: char, closing: char) -> Outcome<bool> {
        let found = self.cursor.peek() == Some(opening);
        if found {
            self.cursor.code(opening, closing)?;
            self.advance()?;
        }
        Ok(found)
    }

    fn block(&mut self) -> Outcome {
        if self.code('{', '}')? { Ok(()) } else { self.cursor.expected("`{`") }
    }

    fn file(&mut self) -> Outcome {
        self.advance()?;
        let start = self.cursor.at;
        if self.keyword(&["lexer"])? {
            let message = "a lexer grammar has no rules over tokens; take the parser grammar";
            return malformed(Span::new(start, self.end), message);
        }
        self.file.has_lexer_elsewhere = self.keyword(&["parser"])?;
        if !self.keyword(&["grammar"])? {
            return self.cursor.expected("`grammar`");
        }
        let name = self.name("the name of the grammar")?;
        self.expect(";")?;
        while self.cursor.peek().is_some() {
            self.statement()?;
        }
        if self.file.rules.is_empty() {
            return malformed(name, "this grammar has no parser rule");
        }
        Ok(())
    }

    fn statement(&mut self) -> Outcome {
        if self.at("@") {
            return self.named_action();
        }
        while self.keyword(&["public", "private", "protected"])? {}
        let is_fragment = self.keyword(&["fragment"])?;
        let span = self.name("a rule")?;
        match span.of(self.cursor.text) {
            "options" | "channels" if self.at("{") => {
                self.block()?;
                let block = Span::new(span.end, self.end).of(self.cursor.text);
                self.file.has_lexer_elsewhere |= block.contains("tokenVocab");
                Ok(())
            }
            "tokens" if self.at("{") => self.token_list(),
            "mode" if !self.at(":") => self.name("a mode").and_then(|_| self.expect(";")),
            "import" if !self.at(":") => self.imports(),
            name if name.starts_with(char::is_uppercase) => self.lexer_rule(span, is_fragment),
            _ => self.parser_rule(span),
        }
    }

    /// `@header { … }` or `@lexer::members { … }`.
    fn named_action(&mut self) -> Outcome {
        let start = self.cursor.at;
        self.expect("@")?;
        self.name("the name of an action")?;
        if self.eat("::")? {
            self.name("the name of an action")?;
        }
        self.builder.ignore("actions", Span::new(start, self.end));
        self.block()
    }

    fn imports(&mut self) -> Outcome {
        self.file.has_imports = true;
        self.file.has_lexer_elsewhere = true;
        loop {
            let name = self.name("the name of a grammar")?;
            self.builder.ignore("imports", name);
            if !self.eat(",")? && !self.eat("=")? {
                return self.expect(";");
            }
        }
    }

    fn token_list(&mut self) -> Outcome {
        self.expect("{")?;
        while !self.eat("}")? {
            let span = self.name("a token or `}`")?;
            let token = self.builder.declare(span.of(self.cursor.text), span);
            self.file.visible_tokens.push(token);
            self.eat(",")?;
        }
        Ok(())
    }

    /// All that matters is whether it is one literal, and whether the parser gets its tokens.
    fn lexer_rule(&mut self, head: Span, is_fragment: bool) -> Outcome {
        if self.keyword(&["options"])? {
            self.block()?;
        }
        self.expect(":")?;
        let body = self.cursor.at;
        let mut literal = None;
        while !self.at(";") && !self.at("->") {
            let is_first = self.cursor.at == body;
            if self.code('{', '}')? {
                self.eat("?")?;
                continue;
            }
            literal = self.lexer_element()?.filter(|_| is_first);
        }
        let (mut is_visible, mut seen_as) = (!is_fragment, head);
        while !self.eat(";")? {
            // The commands, and any further alternatives.
            if self.keyword(&["type"])? {
                self.expect("(")?;
                seen_as = self.name("a token").unwrap_or(head);
            } else if self.keyword(&["channel"])? {
                self.expect("(")?;
                is_visible &= matches!(self.word(), "0" | "DEFAULT_TOKEN_CHANNEL");
            }
            is_visible &= !matches!(self.word(), "skip" | "more");
            if self.at("|") {
                literal = None;
            }
            if !self.code('{', '}')? {
                self.lexer_element()?;
            }
        }
        if is_fragment {
            return Ok(());
        }
        let token = self.builder.declare(head.of(self.cursor.text), head);
        if is_visible {
            self.file
                .visible_tokens
                .push(self.builder.token(seen_as.of(self.cursor.text), seen_as));
        }
        if let Some(literal) = literal {
            self.builder.alias(&literal, token);
        }
        Ok(())
    }

    /// Passes a token of a lexer rule. Gives its text if it is a literal.
    fn lexer_element(&mut self) -> Outcome<Option<String>> {
        let start = self.cursor.at;
        let mut literal = None;
        match self.cursor.peek() {
            None | Some(':') => return self.cursor.expected("the `;` that ends a lexer rule"),
            Some('\'') => {
                self.skip_up_to('\'')?;
                // Half of a surrogate pair is fine here, though it is no character.
                literal = Cursor::new(&self.cursor.text[start..]).string().ok();
            }
            Some('[') => self.skip_up_to(']')?,
            Some(c) if is_in_name(c) => _ = self.cursor.take_while(is_in_name),
            Some(_) => _ = self.cursor.bump(),
        }
        self.advance()?;
        Ok(literal)
    }

    fn skip_up_to(&mut self, closing: char) -> Outcome {
        let opening = Span::new(self.cursor.at, self.cursor.at + 1);
        self.cursor.bump();
        loop {
            match self.cursor.bump() {
                Some('\\') => _ = self.cursor.bump(),
                Some(c) if c == closing => return Ok(()),
                None | Some('\n' | '\r') => {
                    let text = opening.of(self.cursor.text);
                    return malformed(opening, format!("this `{text}` is never closed"));
                }
                Some(_) => {}
            }
        }
    }

    fn parser_rule(&mut self, head_span: Span) -> Outcome {
        let name = head_span.of(self.cursor.text);
        if self.builder.nonterminal(name).is_some() {
            return malformed(head_span, format!("`{name}` has a rule already"));
        }
        let head = self.builder.define(name);
        self.code('[', ']')?;
        self.prequel()?;
        self.expect(":")?;
        let alternatives = self.alternatives(0)?;
        self.expect(";")?;
        while self.keyword(&["catch", "finally"])? {
            self.code('[', ']')?;
            self.block()?;
        }
        self.file.rules.push(Rule { head, head_span, alternatives });
        Ok(())
    }

    /// What may stand before the `:` of a rule or of a group.
    fn prequel(&mut self) -> Outcome {
        loop {
            if self.keyword(&["returns", "locals"])? {
                self.code('[', ']')?;
            } else if self.keyword(&["throws"])? || self.eat(",")? || self.eat(".")? {
                self.name("an exception")?;
            } else if self.keyword(&["options"])? {
                self.block()?;
            } else if self.at("@") {
                self.named_action()?;
            } else {
                return Ok(());
            }
        }
    }

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written<'a>>>> {
        let mut alternatives = Vec::new();
        loop {
            let opening = Span::new(self.end - 1, self.end);
            let mut parts = Vec::new();
            while !matches!(self.cursor.peek(), None | Some('|' | ')' | ';' | '#')) {
                parts.extend(self.element(depth)?);
            }
            let span = match (parts.first(), parts.last()) {
                (Some(first), Some(last)) => first.span.to(last.span),
                _ => opening,
            };
            alternatives.push(Expr::sequence(parts, span));
            if self.eat("#")? {
                self.name("the label of the alternative")?;
            }
            if !self.eat("|")? {
                return Ok(alternatives);
            }
        }
    }

    /// Nothing for what has no part in the language.
    fn element(&mut self, depth: usize) -> Outcome<Option<Expr<Written<'a>>>> {
        let start = self.cursor.at;
        let opening = Span::new(start, start + 1);
        if self.code('{', '}')? {
            let things = if self.eat("?")? { "predicates" } else { "actions" };
            self.builder.ignore(things, opening);
            return Ok(None);
        }
        if self.code('<', '>')? {
            self.builder.ignore("options such as `<assoc=right>`", opening);
            return Ok(None);
        }
        let mut part = if self.eat("(")? {
            self.group(opening, depth)?
        } else {
            let written = self.atom()?;
            let span = Span::new(start, self.end);
            let is_name = matches!(written, Written::Rule(_) | Written::Token(_));
            if is_name && (self.eat("=")? || self.eat("+=")?) {
                // It was the label of what follows.
                return Ok(None);
            }
            if is_name && self.at(":") {
                return malformed(span, "the rule before this one lacks its `;`");
            }
            self.code('[', ']')?;
            self.code('<', '>')?;
            self.builder.spend(1, span)?;
            Expr::symbol(written, span)
        };
        if let Some(repetition) = self.cursor.rest().get(..1).and_then(Repetition::of_operator) {
            self.eat(repetition.operator())?;
            // Whether it is greedy does not change what it can match.
            self.eat("?")?;
            part = part.repeated(repetition, Span::new(start, self.end));
        }
        Ok(Some(part))
    }

    fn group(&mut self, opening: Span, depth: usize) -> Outcome<Expr<Written<'a>>> {
        let depth = deeper(depth, opening)?;
        if self.word() == "options" || self.at("@") {
            self.prequel()?;
        }
        self.eat(":")?;
        let alternatives = self.alternatives(depth)?;
        if !self.eat(")")? {
            return malformed(opening, "this `(` is never closed");
        }
        Ok(Expr::choice(alternatives, Span::new(opening.start, self.end)))
    }

    fn atom(&mut self) -> Outcome<Written<'a>> {
        if self.eat(".")? {
            return Ok(Written::AnyBut(Vec::new()));
        }
        if !self.eat("~")? {
            return self.symbol();
        }
        let is_set = self.eat("(")?;
        let mut excluded = Vec::new();
        loop {
            if self.word().starts_with(char::is_lowercase) {
                return self.cursor.expected("a token");
            }
            excluded.push(self.symbol()?);
            if !is_set || !self.eat("|")? {
                break;
            }
        }
        if is_set {
            self.expect(")")?;
        }
        Ok(Written::AnyBut(excluded))
    }

    fn symbol(&mut self) -> Outcome<Written<'a>> {
        let start = self.cursor.at;
        if self.at("'") {
            let literal = self.cursor.string()?;
            self.advance()?;
            if literal.is_empty() {
                return malformed(Span::new(start, self.end), "a token cannot be empty");
            }
            if self.at("..") {
                return malformed(Span::new(start, self.end), "only a lexer rule can have a range");
            }
            return Ok(Written::Literal(literal));
        }
        Ok(match self.name("a rule, a token or a literal")?.of(self.cursor.text) {
            "EOF" => Written::End,
            name if name.starts_with(char::is_uppercase) => Written::Token(name),
            name => Written::Rule(name),
        })
    }
}
