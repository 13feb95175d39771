//! The syntax of a `.g4` file. What `[` opens depends on the kind of rule, so there is no lexer.

pub(crate) mod lexer_rules;

use lexer_rules::LexerRule;
use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use crate::builder::deeper;
use crate::cursor::Cursor;
use crate::reading::{Outcome, check_decoded, malformed};
use crate::{Expr, Repetition};

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

/// A symbol of a parser rule.
#[derive(Clone)]
pub(super) enum Written {
    Rule(String),
    Token(String),
    Literal(String),
    /// `EOF`.
    End,
    /// `~(A | B)`, or `.` with nothing excluded.
    AnyBut(Vec<Written>),
}

/// A name and its place.
#[derive(Clone, Default)]
pub(super) struct Reference {
    pub(super) text: String,
    pub(super) span: Span,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Combined,
    Parser,
    Lexer,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) kind: Kind,
    pub(super) name: Reference,
    /// The grammar that `tokenVocab` names.
    pub(super) vocabulary: Option<Reference>,
    pub(super) ignores_case: bool,
    pub(super) imports: Vec<Reference>,
    /// Those in `tokens { … }`.
    pub(super) tokens: Vec<Reference>,
    /// Each parser rule with its alternatives.
    pub(super) rules: Vec<(Reference, Vec<Expr<Written>>)>,
    pub(super) lexer_rules: Vec<LexerRule>,
    /// What has no part in the language, in the plural.
    pub(super) ignored: Vec<(&'static str, Span)>,
}

/// The file, and its comments as far as it could be read.
pub(super) fn parse(text: &str) -> (Outcome<File>, Vec<Span>) {
    let cursor = Cursor { is_antlr: true, ..Cursor::new(text) };
    let (file, heads, mode) = (File::default(), FxHashSet::default(), DEFAULT_MODE.into());
    let mut parser = Parser { cursor, end: 0, file, heads, mode, predicates: 0 };
    (parser.file().map(|()| parser.file), parser.cursor.comments)
}

/// Between two steps, the cursor stands at a token.
pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    /// Where the last token ends.
    end: usize,
    file: File,
    heads: FxHashSet<String>,
    /// That of the lexer rules from here on.
    pub(super) mode: String,
    /// How many the lexer rules have had.
    pub(super) predicates: usize,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Parser<'a> {
    pub(super) fn advance(&mut self) -> Outcome {
        self.end = self.cursor.at;
        self.cursor.skip_trivia()
    }

    pub(super) fn at(&self, prefix: &str) -> bool {
        self.cursor.rest().starts_with(prefix)
    }

    pub(super) fn eat(&mut self, prefix: &str) -> Outcome<bool> {
        let found = self.cursor.eat(prefix);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, prefix: &str) -> Outcome {
        if self.eat(prefix)? { Ok(()) } else { self.cursor.expected(&format!("`{prefix}`")) }
    }

    /// The name that is next, which may be empty.
    pub(super) fn word(&self) -> &'a str {
        Cursor::new(self.cursor.rest()).take_while(is_in_name)
    }

    pub(super) fn keyword(&mut self, keywords: &[&str]) -> Outcome<bool> {
        let word = self.word();
        if keywords.contains(&word) { self.eat(word) } else { Ok(false) }
    }

    pub(super) fn name(&mut self, what: &str) -> Outcome<Reference> {
        let (start, word) = (self.cursor.at, self.word());
        if !word.starts_with(char::is_alphabetic) {
            return self.cursor.expected(what);
        }
        self.eat(word)?;
        Ok(Reference { text: word.into(), span: Span::new(start, self.end) })
    }

    /// Passes code in these brackets, if it is next.
    pub(super) fn code(&mut self, opening: char, closing: char) -> Outcome<bool> {
        let found = self.cursor.peek() == Some(opening);
        if found {
            self.cursor.code(opening, closing)?;
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn block(&mut self) -> Outcome {
        if self.code('{', '}')? { Ok(()) } else { self.cursor.expected("`{`") }
    }

    /// Bytes that are not UTF-8 all decode to one character, which would make two literals one.
    pub(super) fn check_literal(&self, start: usize) -> Outcome {
        check_decoded(self.cursor.text, Span::new(start, self.end))
    }

    fn file(&mut self) -> Outcome {
        self.advance()?;
        if self.keyword(&["lexer"])? {
            self.file.kind = Kind::Lexer;
        } else if self.keyword(&["parser"])? {
            self.file.kind = Kind::Parser;
        }
        if !self.keyword(&["grammar"])? {
            return self.cursor.expected("`grammar`");
        }
        self.file.name = self.name("the name of the grammar")?;
        self.expect(";")?;
        while self.cursor.peek().is_some() {
            self.statement()?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Outcome {
        if self.at("@") {
            return self.named_action();
        }
        while self.keyword(&["public", "private", "protected"])? {}
        let is_fragment = self.keyword(&["fragment"])?;
        let name = self.name("a rule")?;
        match &*name.text {
            "options" if self.at("{") => {
                self.file.ignores_case = self.options()?.unwrap_or(self.file.ignores_case);
                Ok(())
            }
            "channels" if self.at("{") => self.block(),
            "tokens" if self.at("{") => self.token_list(),
            "mode" if !self.at(":") => {
                self.mode = self.name("a mode")?.text;
                self.expect(";")
            }
            "import" if !self.at(":") => self.imports(),
            text if !self.heads.insert(text.into()) => {
                malformed(name.span, format!("`{text}` has a rule already"))
            }
            text if text.starts_with(char::is_uppercase) => {
                self.lexer_rule(name, is_fragment).map(|rule| self.file.lexer_rules.push(rule))
            }
            _ => self.parser_rule(name),
        }
    }

    /// Gives the value of `caseInsensitive`, if that is among them.
    fn options(&mut self) -> Outcome<Option<bool>> {
        let mut ignores_case = None;
        self.expect("{")?;
        while !self.eat("}")? {
            let option = self.name("an option or `}`")?;
            self.expect("=")?;
            let start = self.cursor.at;
            if self.at("'") {
                self.cursor.string()?;
            } else if !self.code('{', '}')? {
                self.cursor.take_while(|c| is_in_name(c) || c == '.');
            }
            let span = self.cursor.since(start);
            if option.text == "tokenVocab" {
                // Of a path or a package, only the name is looked for.
                let value = span.of(self.cursor.text).trim_matches('\'');
                let text = value.rsplit(|c| !is_in_name(c)).next().unwrap_or("").into();
                self.file.vocabulary = Some(Reference { text, span });
            }
            if option.text == "caseInsensitive" {
                ignores_case = Some(span.of(self.cursor.text) == "true");
            }
            self.advance()?;
            self.expect(";")?;
        }
        Ok(ignores_case)
    }

    /// `@header { … }` or `@lexer::members { … }`.
    fn named_action(&mut self) -> Outcome {
        let start = self.cursor.at;
        self.expect("@")?;
        self.name("the name of an action")?;
        if self.eat("::")? {
            self.name("the name of an action")?;
        }
        self.file.ignored.push(("actions", Span::new(start, self.end)));
        self.block()
    }

    fn imports(&mut self) -> Outcome {
        loop {
            let name = self.name("the name of a grammar")?;
            // In `import A = B`, the first name is a label.
            if self.eat("=")? {
                continue;
            }
            self.file.imports.push(name);
            if !self.eat(",")? {
                return self.expect(";");
            }
        }
    }

    fn token_list(&mut self) -> Outcome {
        self.expect("{")?;
        while !self.eat("}")? {
            let name = self.name("a token or `}`")?;
            self.file.tokens.push(name);
            self.eat(",")?;
        }
        Ok(())
    }

    fn parser_rule(&mut self, name: Reference) -> Outcome {
        self.code('[', ']')?;
        self.prequel()?;
        self.expect(":")?;
        let alternatives = self.alternatives(0)?;
        self.expect(";")?;
        while self.keyword(&["catch", "finally"])? {
            self.code('[', ']')?;
            self.block()?;
        }
        self.file.rules.push((name, alternatives));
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

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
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
    fn element(&mut self, depth: usize) -> Outcome<Option<Expr<Written>>> {
        let start = self.cursor.at;
        let opening = Span::new(start, start + 1);
        if self.code('{', '}')? {
            let things = if self.eat("?")? { "predicates" } else { "actions" };
            self.file.ignored.push((things, opening));
            return Ok(None);
        }
        if self.code('<', '>')? {
            self.file.ignored.push(("options such as `<assoc=right>`", opening));
            return Ok(None);
        }
        let part = if self.eat("(")? {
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
            Expr::symbol(written, span)
        };
        self.repetition(part).map(Some)
    }

    /// The part with the operator that follows it, if one does.
    pub(super) fn repetition<S>(&mut self, part: Expr<S>) -> Outcome<Expr<S>> {
        let Some(repetition) = self.cursor.rest().get(..1).and_then(Repetition::of_operator) else {
            return Ok(part);
        };
        self.eat(repetition.operator())?;
        // Whether it is greedy does not change what it can match.
        self.eat("?")?;
        let span = Span::new(part.span.start, self.end);
        Ok(part.repeated(repetition, span))
    }

    fn group(&mut self, opening: Span, depth: usize) -> Outcome<Expr<Written>> {
        let depth = deeper(depth, opening)?;
        if self.word() == "options" || self.at("@") {
            self.prequel()?;
        }
        self.eat(":")?;
        let alternatives = self.alternatives(depth)?;
        if !self.eat(")")? {
            return malformed(opening, "this `(` is never closed");
        }
        let span = Span::new(opening.start, self.end);
        Ok(Expr { span, ..Expr::choice(alternatives, span) })
    }

    fn atom(&mut self) -> Outcome<Written> {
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
            self.code('<', '>')?;
            if !is_set || !self.eat("|")? {
                break;
            }
        }
        if is_set {
            self.expect(")")?;
        }
        Ok(Written::AnyBut(excluded))
    }

    fn symbol(&mut self) -> Outcome<Written> {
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
            self.check_literal(start)?;
            return Ok(Written::Literal(literal));
        }
        let name = self.name("a rule, a token or a literal")?.text;
        Ok(match &*name {
            "EOF" => Written::End,
            _ if name.starts_with(char::is_uppercase) => Written::Token(name),
            _ => Written::Rule(name),
        })
    }
}
