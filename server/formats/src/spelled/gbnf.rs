//! GBNF, the grammars of llama.cpp.

use parikh_syntax::Span;

use super::{Written, by_name, character, class, counted, doubt, fill};
use crate::builder::{Builder, Count, deeper, tally};
use crate::characters::{Characters, END};
use crate::cursor::Cursor;
use crate::reading::{Outcome, check_decoded, malformed};
use crate::{Expr, Repetition, Rule};

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    builder.comment_marks = ["# ", ""];
    let mut parser = Parser { cursor: Cursor::new(builder.text), end: 0, symbols: 0 };
    let rules = parser.rules(builder);
    builder.comments = parser.cursor.comments;
    fill(builder, &rules?, &mut by_name)?;
    builder.start_at("root")
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    /// Where the last token ends.
    end: usize,
    /// How many the file has so far.
    symbols: usize,
}

impl Parser<'_> {
    fn skip(&mut self, passes_lines: bool) {
        loop {
            self.cursor.take_while(|c| c.is_whitespace() && (passes_lines || !is_line_end(c)));
            if !self.cursor.eat("#") {
                return;
            }
            self.cursor.line_comment();
        }
    }

    /// Ends a token, and goes on to the next.
    fn took(&mut self, passes_lines: bool) {
        self.end = self.cursor.at;
        self.skip(passes_lines);
    }

    fn rules(&mut self, builder: &mut Builder) -> Outcome<Vec<Rule<Written>>> {
        let (mut rules, mut places) = (Vec::new(), Vec::<Span>::new());
        self.skip(true);
        while self.cursor.peek().is_some() {
            let start = self.cursor.at;
            let name = self.cursor.take_while(is_in_name);
            if name.is_empty() {
                return self.cursor.expected("a rule, since the one before ends with its line");
            }
            let head_span = self.cursor.since(start);
            self.took(false);
            if !self.cursor.eat("::=") {
                return self.cursor.expected("`::=`");
            }
            self.took(true);
            let alternatives = self.alternatives(0)?;
            let (head, span) = (builder.define(name), Span::new(start, self.end));
            match places.get(head) {
                Some(first) if first.of(builder.text) == span.of(builder.text) => {}
                Some(&first) => {
                    let message = format!(
                        "`{name}` is defined a second time, and llama.cpp would drop the first rule without a word"
                    );
                    let readings = [
                        ("Remove the earlier rule", first, String::new()),
                        ("Remove this rule", span, String::new()),
                    ];
                    return Err(doubt(head_span, message, readings));
                }
                None => {
                    places.push(span);
                    rules.push(Rule { head, head_span, alternatives });
                }
            }
        }
        Ok(rules)
    }

    /// A line may also start with the `|`, which can mean nothing else.
    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
        let mut alternatives = Vec::new();
        loop {
            alternatives.push(self.sequence(depth)?);
            if depth == 0 && self.cursor.peek().is_some_and(|c| !is_line_end(c) && c != '|') {
                if self.cursor.rest().starts_with("::=") {
                    let message = "the rule before goes on into this one, since a line end after `|` or `::=` does not end it; the empty word is `\"\"`";
                    return malformed(Span::new(self.cursor.at, self.cursor.at + 3), message);
                }
                return self.cursor.expected("the end of the rule");
            }
            self.skip(true);
            if !self.cursor.eat("|") {
                return Ok(alternatives);
            }
            self.took(true);
        }
    }

    fn sequence(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let (before, first, mut parts) = (self.end, self.cursor.at, Vec::new());
        loop {
            let start = self.cursor.at;
            let Some(mut part) = self.element(depth)? else { break };
            tally(&mut self.symbols, 1, part.span)?;
            self.took(depth > 0);
            let mut levels = depth;
            while let Some(operator) = self.cursor.peek().filter(|c| "*+?{".contains(*c)) {
                self.cursor.bump();
                part = match Repetition::of_operator(&operator.to_string()) {
                    Some(repetition) => part.repeated(repetition, self.cursor.since(start)),
                    None => {
                        let count = self.count(depth)?;
                        levels = deeper(levels, self.cursor.since(start))?;
                        counted(count, part, self.cursor.since(start))
                    }
                };
                self.took(depth > 0);
            }
            parts.push(part);
        }
        let span = if parts.is_empty() { Span::at(before) } else { Span::new(first, self.end) };
        tally(&mut self.symbols, usize::from(parts.is_empty()), span)?;
        Ok(Expr::sequence(parts, span))
    }

    /// What follows a `{`.
    fn count(&mut self, depth: usize) -> Outcome<Count> {
        let start = self.cursor.at - 1;
        let Some(least) = self.bound(depth)? else { return self.cursor.expected("a number") };
        let most = if self.cursor.eat(",") { self.bound(depth)? } else { Some(least) };
        if !self.cursor.eat("}") {
            return self.cursor.expected("`}`");
        }
        Count::new(least, most, self.cursor.since(start))
    }

    fn bound(&mut self, depth: usize) -> Outcome<Option<u64>> {
        self.skip(depth > 0);
        let start = self.cursor.at;
        let digits = self.cursor.take_while(|c| c.is_ascii_digit());
        let bound = Count::bound(digits, self.cursor.since(start));
        self.skip(depth > 0);
        bound
    }

    fn element(&mut self, depth: usize) -> Outcome<Option<Expr<Written>>> {
        let start = self.cursor.at;
        let opening = Span::new(start, start + 1);
        Ok(Some(match self.cursor.peek() {
            Some('"') => self.string(opening)?,
            Some('[') => self.class(opening)?,
            Some('.') => {
                self.cursor.bump();
                class(Characters::default().complement(), opening)?
            }
            Some('(') => {
                self.cursor.bump();
                self.took(true);
                let inside = self.alternatives(deeper(depth, opening)?)?;
                if !self.cursor.eat(")") {
                    return self.cursor.expected("`)`");
                }
                Expr::choice(inside, self.cursor.since(start))
            }
            Some('<' | '!') => {
                return malformed(
                    opening,
                    "a token of a model is not read, since its text depends on the vocabulary",
                );
            }
            Some(first) if is_in_name(first) => {
                let name = self.cursor.take_while(is_in_name);
                Expr::symbol(Written::Name(name.into()), self.cursor.since(start))
            }
            _ => return Ok(None),
        }))
    }

    fn string(&mut self, opening: Span) -> Outcome<Expr<Written>> {
        self.cursor.bump();
        let mut characters = Vec::new();
        while !self.cursor.eat("\"") {
            let start = self.cursor.at;
            match char::from_u32(self.code(opening)?) {
                Some(next) => characters.push(next),
                None => {
                    return malformed(
                        self.cursor.since(start),
                        "this escape stands for no character",
                    );
                }
            }
        }
        let span = self.cursor.since(opening.start);
        check_decoded(self.cursor.text, span)?;
        tally(&mut self.symbols, characters.len().saturating_sub(1), span)?;
        Ok(Expr::sequence(characters.into_iter().map(|it| character(it, span)).collect(), span))
    }

    fn class(&mut self, opening: Span) -> Outcome<Expr<Written>> {
        self.cursor.bump();
        let (is_negated, mut ranges) = (self.cursor.eat("^"), Vec::new());
        while !self.cursor.eat("]") {
            let start = self.cursor.at;
            let first = self.code(opening)?;
            let is_range = !self.cursor.rest().starts_with("-]") && self.cursor.eat("-");
            let last = if is_range { self.code(opening)? } else { first };
            if last < first {
                return malformed(self.cursor.since(start), "this range ends before it starts");
            }
            ranges.push((first.min(END), last.saturating_add(1).min(END)));
        }
        let span = self.cursor.since(opening.start);
        check_decoded(self.cursor.text, span)?;
        if ranges.is_empty() {
            return malformed(
                span,
                "this class lists no character; `]` is written `\\]`, and any character `.`",
            );
        }
        let listed = Characters::new(ranges);
        class(if is_negated { listed.complement() } else { listed }, span)
    }

    /// The next character of a string or a class.
    fn code(&mut self, opening: Span) -> Outcome<u32> {
        let start = self.cursor.at;
        let code = match self.cursor.bump() {
            None => {
                let sign = opening.of(self.cursor.text);
                return malformed(opening, format!("this `{sign}` is never closed"));
            }
            // It would depend on how the file was saved.
            Some('\r') => {
                return malformed(
                    opening,
                    "a line ends in this; close it, or write `\\r` or `\\n`",
                );
            }
            Some('\\') => match self.cursor.bump() {
                Some('x') => self.cursor.hexadecimal(2),
                Some('u') => self.cursor.hexadecimal(4),
                Some('U') => self.cursor.hexadecimal(8),
                Some('t') => Some(9),
                Some('n') => Some(10),
                Some('r') => Some(13),
                Some(sign @ ('\\' | '"' | '[' | ']' | '-')) => Some(sign.into()),
                _ => None,
            },
            Some(other) => Some(other.into()),
        };
        let message = r#"GBNF has only the escapes \xXX, \uXXXX, \UXXXXXXXX, \t, \n, \r, \\, \", \[, \] and \-"#;
        code.map_or_else(|| malformed(self.cursor.since(start), message), Ok)
    }
}
