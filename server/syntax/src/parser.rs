//! A recursive descent that reads one statement at a time, and gives up on a line at its first
//! mistake.

mod claim;
mod comparison;
mod conventions;
mod counter;
mod keywords;
mod regex;
mod reparse;
mod restriction;
mod rules;
mod sets;
mod system;

use conventions::Conventions;
pub use keywords::is_claim_keyword;
pub use reparse::reparse;
use rowan::{GreenNodeBuilder, SyntaxKind};

use crate::lexer::{self, Lexis, line_length};
use crate::{
    Kind, LOST, LOST_MESSAGE, MAX_FILE_SIZE, MAX_LINES, MAX_NESTING, MAX_TOKEN_SIZE, Mistake,
    Parse, Span, SyntaxError, Topic,
};

type Outcome = Result<(), SyntaxError>;

struct Parser<'a> {
    text: &'a str,
    kind: Topic,
    /// The tree holds the text up to here. Trivia after it are added with the next token.
    done: usize,
    /// The next token that is not trivia, or the end of the statement, as a `Newline` of no length.
    next: (Kind, Span),
    builder: GreenNodeBuilder<'static>,
    errors: Vec<SyntaxError>,
    nesting: usize,
    /// The open parentheses of a formula, which let it run on over line ends.
    open_in_formula: usize,
    conventions: Conventions,
    /// Whether connectives end words and regular expressions.
    in_claim: bool,
    /// Whether a name can be a number, and a comma or a brace ends a claim.
    in_set: bool,
}

/// Parses a whole file.
pub fn parse(text: &str, kind: Topic) -> Parse {
    parse_with(text, kind, Conventions::of(text, kind))
}

/// Parses the assertions about another tool's grammar. Terminals may be in single quotes, and names
/// may start with `_`.
pub fn parse_assertions(text: &str) -> Parse {
    parse_with(text, Topic::Grammar, Conventions::FOREIGN)
}

fn parse_with(text: &str, kind: Topic, conventions: Conventions) -> Parse {
    let mut parser = Parser::new(text, kind, conventions);
    if is_too_large(text) {
        let message = format!(
            "the file is larger than the limit of {} MiB or {MAX_LINES} lines",
            MAX_FILE_SIZE >> 20
        );
        parser.errors.push(SyntaxError { mistake: Mistake::Limit, span: Span::at(0), message });
        parser.emit(Kind::Unparsed, text.len());
    }
    while parser.next_line() {
        parser.statement();
    }
    parser.finish()
}

fn is_too_large(text: &str) -> bool {
    let lines = |end: u8| text.bytes().filter(|&byte| byte == end).count();
    text.len() > MAX_FILE_SIZE
        || text.len() > MAX_LINES && lines(b'\n').max(lines(b'\r')) > MAX_LINES
}

fn starts_with_keyword(line: &str, keywords: &[&str]) -> bool {
    lexer::line(line)
        .next()
        .is_some_and(|first| keywords.iter().any(|keyword| first.1.eq_ignore_ascii_case(keyword)))
}

/// Whether a line has an arrow outside its strings and its comment, which makes it a rule.
pub fn has_arrow(line: &str) -> bool {
    has_arrow_in(line, Lexis::default())
}

fn has_arrow_in(line: &str, lexis: Lexis) -> bool {
    lexer::line_in(line, lexis).any(|token| token.0 == Kind::Arrow)
}

/// The length of the blank lines, comment lines and indentation that `text` starts with, with a
/// call for each token.
fn blank_lines(text: &str, mut each: impl FnMut(Kind, usize)) -> usize {
    let mut at = 0;
    loop {
        let (kind, length) = match lexer::next(&text[at..]) {
            Some((Kind::Symbol, _))
                if text[at..].starts_with(['#', '%']) && !comparison::is_count(&text[at..]) =>
            {
                (Kind::Comment, line_length(&text[at..]))
            }
            Some(token) if token.0.is_trivia() => token,
            _ => return at,
        };
        each(kind, length);
        at += length;
    }
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, kind: Topic, conventions: Conventions) -> Self {
        let (mut builder, errors, next) =
            (GreenNodeBuilder::new(), Vec::new(), (Kind::Newline, Span::default()));
        builder.start_node(SyntaxKind(Kind::File as u16));
        Self {
            text,
            kind,
            done: 0,
            next,
            builder,
            errors,
            nesting: 0,
            open_in_formula: 0,
            conventions,
            in_claim: false,
            in_set: false,
        }
    }

    /// Whether `part` would succeed from here, and stop at a place where `ends` holds.
    fn would_parse(&self, part: fn(&mut Self) -> Outcome, ends: fn(&Self) -> bool) -> bool {
        let mut trial = Self { builder: GreenNodeBuilder::new(), errors: Vec::new(), ..*self };
        part(&mut trial).is_ok() && ends(&trial)
    }

    fn finish(mut self) -> Parse {
        self.builder.finish_node();
        Parse { tree: self.builder.finish(), errors: self.errors }
    }

    fn emit(&mut self, kind: Kind, length: usize) {
        self.builder.token(SyntaxKind(kind as u16), &self.text[self.done..][..length]);
        self.done += length;
    }

    /// Moves to the first token of the next statement, if there is one.
    fn next_line(&mut self) -> bool {
        blank_lines(&self.text[self.done..], |kind, length| self.emit(kind, length));
        self.look();
        self.done < self.text.len()
    }

    fn token_at(&self, at: usize) -> Option<(Kind, usize)> {
        let rest = &self.text[at..];
        // The `_` after a bar is that of a count.
        if self.conventions.has_foreign_names
            && rest.starts_with('_')
            && !self.text[..at].ends_with('|')
        {
            return Some((Kind::Name, lexer::name_length(rest)));
        }
        lexer::next_in(rest, self.conventions.lexis(at))
    }

    /// The tokens from the next one to the end of the line.
    fn ahead(&self) -> impl Iterator<Item = (Kind, &'a str)> + Clone + use<'a> {
        lexer::line_in(self.rest(), self.conventions.lexis(self.next.1.start))
    }

    fn has_arrow_ahead(&self) -> bool {
        self.ahead().any(|token| token.0 == Kind::Arrow)
    }

    fn look(&mut self) {
        let mut at = self.done;
        self.next = loop {
            match self.token_at(at) {
                Some((Kind::Space, length)) => at += length,
                Some((Kind::Newline | Kind::Comment, _)) if self.open_in_formula > 0 => {
                    at += blank_lines(&self.text[at..], |_, _| {});
                    if !counter::continues_formula(&self.text[at..]) {
                        break (Kind::Newline, Span::at(self.done));
                    }
                }
                Some((Kind::Newline | Kind::Comment, _)) | None => {
                    break (Kind::Newline, Span::at(self.done));
                }
                Some((kind, length)) => break (kind, Span::new(at, at + length)),
            }
        };
    }

    /// Adds the trivia before the next token, so that no node starts with them.
    fn catch_up(&mut self) {
        blank_lines(&self.text[self.done..self.next.1.start], |kind, length| {
            self.emit(kind, length)
        });
    }

    fn rest(&self) -> &'a str {
        &self.text[self.next.1.start..]
    }

    fn peek(&self) -> &'a str {
        crate::tree::composed(self.next.1.of(self.text))
    }

    fn at(&self, kind: Kind) -> bool {
        self.next.0 == kind
    }

    fn at_end(&self) -> bool {
        self.at(Kind::Newline)
    }

    /// Whether the next token follows the last without a space.
    fn is_adjacent(&self) -> bool {
        !self.at_end() && self.next.1.start == self.done
    }

    /// The length of the one of `options` that comes next: a whole word in any case, or the start
    /// of some punctuation.
    fn find(&self, options: &[&str]) -> Option<usize> {
        let length = |option: &&str| match self.next.0 {
            Kind::Name | Kind::Symbol if self.peek().eq_ignore_ascii_case(option) => {
                Some(self.length())
            }
            // A stroke or an accent makes it another sign.
            Kind::Symbol => {
                let after = self.rest().strip_prefix(option)?;
                (!after.starts_with(lexer::is_mark)).then_some(option.len())
            }
            _ => None,
        };
        options.iter().find_map(length)
    }

    /// The bytes of the next token.
    fn length(&self) -> usize {
        self.next.1.end - self.next.1.start
    }

    fn take(&mut self, kind: Kind, length: usize) {
        self.catch_up();
        self.emit(kind, length);
        self.look();
    }

    fn bump(&mut self) {
        self.take(self.next.0, self.length());
    }

    fn eat(&mut self, kind: Kind, options: &[&str]) -> bool {
        self.find(options).map(|length| self.take(kind, length)).is_some()
    }

    fn expect(&mut self, kind: Kind, text: &str) -> Outcome {
        if self.eat(kind, &[text]) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn expect_name(&mut self, what: &str) -> Outcome {
        if !self.at(Kind::Name) {
            return self.expected(what);
        }
        self.bump();
        Ok(())
    }

    fn at_number(&self) -> bool {
        self.peek().starts_with(|c: char| c.is_ascii_digit())
    }

    fn number(&mut self) -> Outcome {
        if !self.at_number() {
            return self.expected("a whole number");
        }
        self.take(Kind::Number, lexer::length_while(self.peek(), |c| c.is_ascii_digit()));
        Ok(())
    }

    /// Takes a name, a string, or a character that is not among `reserved`, if one is next.
    fn atom(&mut self, reserved: &str) -> bool {
        let unclear = self.peek() == "#" && !self.conventions.hash_is_declared;
        let found = self.next.0.is_atom()
            && !unclear
            && !(self.at(Kind::Symbol) && self.peek().starts_with(|c| reserved.contains(c)));
        found.then(|| self.bump()).is_some()
    }

    fn fail_at(&self, span: Span, message: impl Into<String>) -> Outcome {
        Err(SyntaxError { mistake: Mistake::Malformed, span, message: message.into() })
    }

    /// Fails at the next token. If no statement could hold that token, that is the cause to name.
    fn fail(&self, message: impl Into<String>) -> Outcome {
        let span = self.next.1;
        match self.peek().chars().next() {
            _ if self.peek().len() > MAX_TOKEN_SIZE => Err(SyntaxError {
                mistake: Mistake::Limit,
                span: Span::at(span.start),
                message: format!(
                    "without a space, this passes the limit of {MAX_TOKEN_SIZE} bytes"
                ),
            }),
            Some('#') if !self.conventions.hash_is_declared => Err(SyntaxError {
                mistake: Mistake::Hash,
                span,
                message: "this `#` could be a letter or start a comment".into(),
            }),
            Some('"' | '“' | '„' | '\'' | '‘')
                if self.at(Kind::Unparsed) && self.text[span.end..].starts_with(LOST) =>
            {
                self.fail_at(Span::new(span.end, span.end + LOST.len_utf8()), LOST_MESSAGE)
            }
            Some('"' | '“' | '„' | '\'' | '‘') if self.at(Kind::Unparsed) => {
                let cut_short = self.text[span.end..].starts_with(|c| !matches!(c, '\n' | '\r'));
                self.fail_at(
                    span,
                    if cut_short {
                        "this string holds a control character"
                    } else {
                        "this string is never closed"
                    },
                )
            }
            Some(LOST) => self.fail_at(span, LOST_MESSAGE),
            Some(c) if self.at(Kind::Unparsed) => self
                .fail_at(span, format!("an invisible character, U+{:04X}, stands here", c as u32)),
            _ => self.fail_at(span, message),
        }
    }

    fn expected(&self, what: &str) -> Outcome {
        let found: String = self.peek().chars().take(30).collect();
        self.fail(if self.at_end() {
            format!("expected {what} before the end of the line")
        } else {
            format!("expected {what}, found `{found}`")
        })
    }

    fn node(&mut self, kind: Kind, inside: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.catch_up();
        self.builder.start_node(SyntaxKind(kind as u16));
        let outcome = inside(self);
        self.builder.finish_node();
        outcome
    }

    fn nested(&mut self, kind: Kind, inside: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if self.nesting == MAX_NESTING {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            return Err(SyntaxError { mistake: Mistake::Limit, span: self.next.1, message });
        }
        self.nesting += 1;
        let outcome = self.node(kind, inside);
        self.nesting -= 1;
        outcome
    }

    /// A node from the opening bracket that is next up to `closing`.
    fn enclosed(
        &mut self,
        kind: Kind,
        closing: &str,
        inside: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        self.nested(kind, |p| {
            let opening = Span::new(p.next.1.start, p.next.1.start + 1);
            p.take(Kind::Operator, 1);
            inside(p)?;
            if p.eat(Kind::Operator, &[closing]) {
                Ok(())
            } else if p.ahead().any(|token| token.1 == closing) && kind != Kind::Stack
                || p.at(Kind::Unparsed)
                || p.peek() == "#"
            {
                p.expected(&format!("`{closing}`"))
            } else {
                p.fail_at(opening, format!("this `{}` is never closed", opening.of(p.text)))
            }
        })
    }

    /// A node that must take up the rest of its line. Tells whether it was without a mistake.
    fn line(&mut self, kind: Kind, inside: impl FnOnce(&mut Self) -> Outcome) -> bool {
        self.builder.start_node(SyntaxKind(kind as u16));
        let outcome = inside(self).and_then(|()| {
            if self.at_end() { Ok(()) } else { self.expected("the end of the line") }
        });
        let sound = outcome.map_err(|error| self.give_up(error)).is_ok();
        self.builder.finish_node();
        sound
    }

    /// Records a mistake, and skips the rest of the line, or of the formula.
    fn give_up(&mut self, error: SyntaxError) {
        self.errors.push(error);
        self.catch_up();
        let mut end = self.done;
        while !self.at_end() {
            end = self.next.1.end;
            self.open_in_formula = match self.peek() {
                "(" if self.open_in_formula > 0 => self.open_in_formula + 1,
                ")" => self.open_in_formula.saturating_sub(1),
                _ => self.open_in_formula,
            };
            let done = std::mem::replace(&mut self.done, end);
            self.look();
            self.done = done;
        }
        self.open_in_formula = 0;
        self.take_unparsed(end);
    }

    fn take_unparsed(&mut self, end: usize) {
        self.emit(Kind::Unparsed, end - self.done);
        self.look();
    }

    fn statement(&mut self) {
        if self.conventions.is_system && self.system_statement() {
            return;
        }
        let (line, grammar) = (self.rest(), self.kind == Topic::Grammar);
        let mut tokens = lexer::line(line).map(|token| token.1).skip(1);
        let (second, third) = (tokens.next().unwrap_or(""), tokens.next());
        let counter = self.find(&["counter"]).is_some();
        let declarations: &[&str] = if grammar {
            &["terminals", "indices", "start", "linear", "ebnf"]
        } else {
            &["alphabet", "variables"]
        };
        let foreign: &[&str] =
            if grammar { &["alphabet", "variables"] } else { &["terminals", "indices"] };
        let membership = |word: &str| {
            ["in", "not", "∈", "∉"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
        };
        let _ = if counter && third == Some("{") && lexer::is_name(second) {
            self.transducer()
        } else if grammar
            && !(counter && third == Some("="))
            && (line.starts_with('|') || self.has_arrow_ahead())
        {
            self.line(Kind::Rules, Self::rules)
        } else if counter {
            self.line(Kind::Positions, Self::positions)
        } else if self.find(&["assert"]).is_some() {
            self.line(Kind::Assertion, Self::assertion)
        } else if self.find(declarations).is_some() {
            self.line(Kind::Declaration, Self::declaration)
        } else if self.find(foreign).is_some() {
            let own = if grammar {
                "a grammar declares `terminals` and `indices`"
            } else {
                "equations declare an `alphabet` and `variables`"
            };
            self.line(Kind::Junk, |p| {
                p.fail(format!("`{}` does not belong in this kind of file: {own}", p.peek()))
            })
        } else if !grammar && self.at_restriction() {
            self.line(Kind::Connective, Self::restriction)
        } else if membership(second) && (grammar || !lexer::line(line).any(|token| token.1 == "="))
        {
            self.line(Kind::Constraint, Self::constraint)
        } else if grammar {
            self.line(Kind::Junk, Self::junk)
        } else {
            self.line(Kind::Equation, Self::equation)
        };
    }

    /// The characters that are terminals only in quotes.
    fn reserved(&self) -> &'static str {
        if self.conventions.is_system { system::RESERVED } else { rules::RESERVED }
    }

    fn declaration(&mut self) -> Outcome {
        let single = self.find(&["start"]).is_some();
        let bare = self.find(&["linear", "ebnf"]).is_some();
        let takes_colon = self.find(&["ebnf"]).is_none();
        self.take(Kind::Keyword, self.length());
        if takes_colon && self.is_adjacent() {
            self.eat(Kind::Operator, &[":"]);
        }
        if single || bare {
            return if bare { Ok(()) } else { self.expect_name("the start symbol") };
        }
        let reserved = if self.kind == Topic::Grammar { self.reserved() } else { regex::RESERVED };
        loop {
            if !self.atom(reserved) {
                return if self.at(Kind::Symbol) {
                    self.fail(format!(
                        "`{0}` is an operator; write \"{0}\" for the letter",
                        self.peek()
                    ))
                } else {
                    self.expected("a name")
                };
            }
            self.eat(Kind::Operator, &[",", ";"]);
            if self.at_end() {
                return Ok(());
            }
        }
    }
}
