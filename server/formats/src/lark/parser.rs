//! The syntax of a Lark file.

use parikh_syntax::Span;

use crate::builder::{Count, deeper, tally};
use crate::cursor::Cursor;
use crate::reading::{Outcome, check_decoded, malformed};
use crate::{Expr, Repetition};

/// A string, a range or a regular expression. Two that are equal are one token.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub(super) is_string: bool,
    /// With its escapes evaluated.
    pub(super) value: String,
    /// In alphabetical order.
    pub(super) flags: String,
}

#[derive(Clone, Debug)]
pub(super) enum Written {
    Name(String),
    /// With its text in the file.
    Pattern(Pattern, String),
    /// A template with its arguments.
    Use(String, Vec<Expr<Written>>),
    Counted(Count, Box<Expr<Written>>),
    /// Within a terminal, the definition that a name had at the end of its file.
    Bound(usize),
    /// A terminal of Lark's own library, of which only the name is known.
    Library(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    Define,
    Override,
    Extend,
}

pub(super) struct Statement {
    pub(super) verb: Verb,
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) parameters: Vec<String>,
    /// There are none after `%declare`.
    pub(super) alternatives: Vec<Expr<Written>>,
}

pub(super) struct Import {
    pub(super) is_relative: bool,
    pub(super) path: Vec<String>,
    pub(super) name: String,
    pub(super) alias: String,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) statements: Vec<Statement>,
    pub(super) imports: Vec<Import>,
    pub(super) first_ignore: Option<Span>,
    pub(super) first_priority: Option<Span>,
}

pub(super) fn is_terminal(name: &str) -> bool {
    // An imported name starts with that of its file, so the last letter decides.
    name.chars().rfind(char::is_ascii_alphabetic).is_some_and(|last| last.is_ascii_uppercase())
}

/// Each name is passed through `rename`. In another file than the user's, all stands at `place`.
pub(super) fn parse(
    text: &str,
    rename: &dyn Fn(&str) -> String,
    place: Option<Span>,
) -> (Outcome<File>, Vec<Span>) {
    let mut parser = Parser {
        cursor: Cursor::new(text),
        file: File::default(),
        rename,
        place,
        end: 0,
        symbols: 0,
    };
    (parser.statements().map(|()| parser.file), parser.cursor.comments)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File,
    rename: &'a dyn Fn(&str) -> String,
    place: Option<Span>,
    /// Where the last token ends.
    end: usize,
    /// How many the file has so far.
    symbols: usize,
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

impl<'a> Parser<'a> {
    fn since(&self, start: usize) -> Span {
        self.place.unwrap_or(Span::new(start, self.end))
    }

    fn skip(&mut self, passes_lines: bool) {
        loop {
            self.cursor.take_while(|c| c.is_whitespace() && (passes_lines || !is_line_end(c)));
            let after = self.cursor.rest().strip_prefix('\\').map(|it| it.trim_start_matches(' '));
            if let Some(after) = after.filter(|it| it.starts_with(is_line_end)) {
                self.cursor.at = self.cursor.text.len() - after.len();
                self.cursor.eat("\r");
                self.cursor.eat("\n");
            } else if self.cursor.eat("//") || self.cursor.eat("#") {
                self.cursor.line_comment();
            } else {
                return;
            }
        }
    }

    /// Ends a token, and goes on to the next on its line.
    fn took(&mut self) {
        self.end = self.cursor.at;
        self.skip(false);
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_there = self.cursor.eat(sign);
        if is_there {
            self.took();
        }
        is_there
    }

    fn expect(&mut self, sign: &str) -> Outcome {
        if self.eat(sign) { Ok(()) } else { self.cursor.expected(&format!("`{sign}`")) }
    }

    fn name(&mut self) -> Outcome<&'a str> {
        let start = self.cursor.at;
        let name = self.cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
        if name.is_empty() {
            return self.cursor.expected("a name");
        }
        let has = |test: fn(&char) -> bool| name.chars().any(|c| test(&c));
        if !name.strip_prefix('_').unwrap_or(name).starts_with(|c: char| c.is_ascii_alphabetic())
            || has(char::is_ascii_lowercase) && has(char::is_ascii_uppercase)
        {
            let message = "a name starts with a letter, or `_` and a letter, and is in lower case for a rule and in capitals for a terminal";
            return malformed(self.cursor.since(start), message);
        }
        self.took();
        Ok(name)
    }

    /// Things with commas between them, up to a closing sign.
    fn list<T>(
        &mut self,
        closing: &str,
        item: impl Fn(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(closing).map(|()| items)
    }

    fn statements(&mut self) -> Outcome {
        loop {
            self.skip(true);
            let start = self.cursor.at;
            if self.cursor.peek().is_none() {
                return Ok(());
            } else if self.eat("%import") {
                self.import()?;
            } else if self.eat("%declare") {
                self.declarations()?;
            } else if self.eat("%ignore") {
                let span = self.since(start);
                self.file.first_ignore.get_or_insert(span);
                self.alternatives(0)?;
            } else if self.eat("%override") {
                self.definition(Verb::Override)?;
            } else if self.eat("%extend") {
                self.definition(Verb::Extend)?;
            } else {
                self.definition(Verb::Define)?;
            }
            let gap = &self.cursor.text[self.end..self.cursor.at];
            let has_ended = gap.contains(is_line_end);
            if !has_ended && self.cursor.peek().is_some_and(|next| !is_line_end(next)) {
                return self.cursor.expected("the end of the line");
            }
        }
    }

    fn import(&mut self) -> Outcome {
        let (start, is_relative) = (self.cursor.at, self.eat("."));
        let mut path = vec![self.name()?.to_string()];
        while self.eat(".") {
            path.push(self.name()?.into());
        }
        let names = if self.eat("(") {
            self.list(")", |parser| {
                let (start, name) = (parser.cursor.at, parser.name()?.to_string());
                Ok((name.clone(), name, parser.since(start)))
            })?
        } else {
            let name = path.pop().unwrap_or_default();
            let alias = if self.eat("->") { self.name()?.into() } else { name.clone() };
            if path.is_empty() || is_terminal(&name) != is_terminal(&alias) {
                let message = "an import names a file, and then a rule that stays a rule or a terminal that stays one";
                return malformed(Span::new(start, self.end), message);
            }
            vec![(name, alias, self.since(start))]
        };
        for (name, alias, span) in names {
            self.file.imports.push(Import { is_relative, path: path.clone(), name, alias, span });
        }
        Ok(())
    }

    fn declarations(&mut self) -> Outcome {
        while self.cursor.peek().is_some_and(|next| !is_line_end(next)) {
            let (start, name) = (self.cursor.at, self.name()?);
            if !is_terminal(name) {
                return malformed(Span::new(start, self.end), "only a terminal can be declared");
            }
            let (name, span, (parameters, alternatives)) =
                ((self.rename)(name), self.since(start), Default::default());
            self.file.statements.push(Statement {
                verb: Verb::Define,
                name,
                span,
                parameters,
                alternatives,
            });
        }
        Ok(())
    }

    fn definition(&mut self, verb: Verb) -> Outcome {
        // These shape the tree, and leave the words as they are.
        self.cursor.take_while(|c| c == '?' || c == '!');
        let (start, name) = (self.cursor.at, self.name()?);
        let span = self.since(start);
        let parameters = match !is_terminal(name) && self.eat("{") {
            true => self.list("}", |parser| parser.name().map(parser.rename))?,
            false => Vec::new(),
        };
        if self.eat(".") {
            let _ = self.eat("-") || self.eat("+");
            self.number()?;
            self.file.first_priority.get_or_insert(span);
        }
        self.expect(":")?;
        let alternatives = self.alternatives(0)?;
        self.file.statements.push(Statement {
            verb,
            name: (self.rename)(name),
            span,
            parameters,
            alternatives,
        });
        Ok(())
    }

    fn number(&mut self) -> Outcome<u64> {
        let start = self.cursor.at;
        let digits = self.cursor.take_while(|c| c.is_ascii_digit());
        let Some(number) = Count::bound(digits, self.cursor.since(start))? else {
            return self.cursor.expected("a number");
        };
        self.took();
        Ok(number)
    }

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
        let mut alternatives = Vec::new();
        loop {
            tally(&mut self.symbols, 1, Span::at(self.end))?;
            alternatives.push(self.sequence(depth)?);
            if self.eat("->") {
                self.name()?;
            }
            self.skip(true);
            if !self.eat("|") {
                return Ok(alternatives);
            }
        }
    }

    fn sequence(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let (before, mut first, mut parts) = (self.end, None, Vec::new());
        loop {
            // Within brackets, a line end can end nothing.
            self.skip(depth > 0);
            let start = self.cursor.at;
            if !self.cursor.peek().is_some_and(|c| c.is_ascii_alphabetic() || "_\"/([".contains(c))
            {
                return Ok(Expr::sequence(parts, self.since(first.unwrap_or(before))));
            }
            first.get_or_insert(start);
            let part = self.atom(depth)?;
            let operator = ["?", "*", "+"].into_iter().find(|operator| self.eat(operator));
            parts.push(match operator.and_then(Repetition::of_operator) {
                Some(repetition) => part.repeated(repetition, self.since(start)),
                None if self.eat("~") => {
                    let least = self.number()?;
                    let most = if self.eat("..") { self.number()? } else { least };
                    let count = Count::new(least, Some(most), Span::new(start, self.end))?;
                    Expr::symbol(Written::Counted(count, Box::new(part)), self.since(start))
                }
                None => part,
            });
        }
    }

    fn atom(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.cursor.at;
        for (opening, closing) in [("(", ")"), ("[", "]")] {
            if self.eat(opening) {
                let inside = self.alternatives(deeper(depth, Span::new(start, self.end))?)?;
                self.expect(closing)?;
                let (span, group) = (self.since(start), Expr::choice(inside, self.since(start)));
                return Ok(if opening == "[" {
                    group.repeated(Repetition::Optional, span)
                } else {
                    group
                });
            }
        }
        self.value(depth)
    }

    fn value(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.cursor.at;
        tally(&mut self.symbols, 1, Span::at(start))?;
        let written = if self.cursor.peek().is_some_and(|c| c == '"' || c == '/') {
            let mut pattern = self.literal()?;
            if pattern.is_string && self.eat("..") {
                pattern = self.range(&pattern, start)?;
            }
            Written::Pattern(pattern, self.cursor.text[start..self.end].into())
        } else {
            let name = self.name().map(self.rename)?;
            if self.eat("{") {
                let depth = deeper(depth, Span::new(start, self.end))?;
                Written::Use(name, self.list("}", |parser| parser.value(depth))?)
            } else {
                Written::Name(name)
            }
        };
        Ok(Expr::symbol(written, self.since(start)))
    }

    fn range(&mut self, first: &Pattern, start: usize) -> Outcome<Pattern> {
        if self.cursor.peek() != Some('"') {
            return self.cursor.expected("a string");
        }
        let last = self.literal()?;
        match (first.value.parse::<char>(), last.value.parse::<char>()) {
            (Ok(low), Ok(high))
                if low <= high && first.flags.is_empty() && last.flags.is_empty() =>
            {
                Ok(Pattern {
                    is_string: false,
                    value: format!("[{low}-{high}]"),
                    flags: String::new(),
                })
            }
            _ => malformed(
                Span::new(start, self.end),
                "a range goes from one character up to another",
            ),
        }
    }

    /// As in Lark, a backslash stays where it starts no escape of Python's that Lark knows.
    fn literal(&mut self) -> Outcome<Pattern> {
        let (start, quote) = (self.cursor.at, self.cursor.bump());
        let (is_string, mut value, mut has_lines) = (quote == Some('"'), String::new(), false);
        let unclosed = || malformed(Span::new(start, start + 1), "this is never closed");
        loop {
            match self.cursor.bump() {
                None => return unclosed(),
                next if next == quote => break,
                Some('\\') => self.escape(is_string, &mut value)?,
                Some(other) => {
                    has_lines |= is_line_end(other);
                    value.push(other);
                }
            }
        }
        let flags = if is_string {
            if self.cursor.eat("i") { "i" } else { "" }
        } else {
            self.cursor.take_while(|c| "imslux".contains(c))
        };
        let span = self.cursor.since(start);
        if has_lines && !flags.contains('x') {
            return unclosed();
        } else if value.is_empty() {
            return malformed(
                span,
                "Lark has no empty terminal; an empty alternative is the empty word",
            );
        }
        check_decoded(self.cursor.text, span)?;
        self.took();
        Ok(Pattern {
            is_string,
            value,
            flags: "ilmsux".chars().filter(|c| flags.contains(*c)).collect(),
        })
    }

    fn escape(&mut self, is_string: bool, value: &mut String) -> Outcome {
        let start = self.cursor.at - 1;
        let code = match self.cursor.bump() {
            Some('x') => self.cursor.hexadecimal(2),
            Some('u') => self.cursor.hexadecimal(4),
            Some('U') => self.cursor.hexadecimal(8),
            Some('t') => Some(9),
            Some('n') => Some(10),
            Some('f') => Some(12),
            Some('r') => Some(13),
            Some('"') => Some('"'.into()),
            Some('\\') if is_string => Some('\\'.into()),
            other => {
                value.push('\\');
                other.filter(|c| !is_string || !is_line_end(*c)).map(u32::from)
            }
        };
        match code.map(char::from_u32) {
            Some(Some(next)) => value.push(next),
            // A pattern may name surrogates, and is never matched here.
            Some(None) if !is_string => *value += self.cursor.since(start).of(self.cursor.text),
            _ => return malformed(self.cursor.since(start), "this escape stands for no character"),
        }
        Ok(())
    }
}
