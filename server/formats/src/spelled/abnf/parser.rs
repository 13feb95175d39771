//! The syntax of ABNF. Any line end will do for CRLF, and the rules may be indented, as in an RFC.

use parikh_syntax::Span;

use crate::builder::{Count, deeper, tally};
use crate::characters::{Characters, END};
use crate::cursor::Cursor;
use crate::reading::{Outcome, check_decoded, malformed};
use crate::spelled::{Written, character, class, counted};
use crate::{Expr, Fix, Remark, RemarkKind, Repetition, Shape};

pub(super) struct Definition<'a> {
    pub(super) name: &'a str,
    pub(super) name_span: Span,
    /// The place of `=` or `=/`.
    pub(super) sign: Span,
    pub(super) is_incremental: bool,
    pub(super) alternatives: Vec<Expr<Written>>,
    /// The right side with a space after each token, and no comments.
    pub(super) spelling: String,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) definitions: Vec<Definition<'a>>,
    /// The first string that has more than one text, since it ignores case.
    pub(super) first_cased: Option<Span>,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    file: File<'a>,
    /// The width of what stands before the rule at hand on its line.
    margin: usize,
    /// How many the file has so far.
    symbols: usize,
    /// Whether no token has come since the last line end.
    is_new_line: bool,
    /// Where the last token ends.
    end: usize,
    spelling: String,
}

pub(super) fn parse<'a>(text: &'a str, comments: &mut Vec<Span>) -> Outcome<File<'a>> {
    let mut parser = Parser::new(text);
    let outcome = parser.rules();
    *comments = parser.cursor.comments;
    outcome.map(|()| parser.file)
}

/// The right side of a core rule.
pub(super) fn core(body: &str) -> Vec<Expr<Written>> {
    let mut parser = Parser { is_new_line: false, ..Parser::new(body) };
    parser.alternatives(0).expect("the core rules are sound")
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let (file, margin, symbols, spelling) = Default::default();
        Self {
            cursor: Cursor::new(text),
            file,
            margin,
            symbols,
            is_new_line: true,
            end: 0,
            spelling,
        }
    }

    fn skip(&mut self) {
        loop {
            self.is_new_line |= self.cursor.take_while(char::is_whitespace).contains(['\n', '\r']);
            if !self.cursor.eat(";") {
                return;
            }
            self.cursor.line_comment();
        }
    }

    /// Ends the token that starts there, and goes on to the next.
    fn took(&mut self, start: usize) -> Span {
        let span = self.cursor.since(start);
        (self.end, self.is_new_line) = (span.end, false);
        self.spelling += span.of(self.cursor.text);
        self.spelling.push(' ');
        self.skip();
        span
    }

    fn eat(&mut self, sign: &str) -> Option<Span> {
        let start = self.cursor.at;
        self.cursor.eat(sign).then(|| self.took(start))
    }

    fn indentation(&self) -> usize {
        let line =
            self.cursor.text[..self.cursor.at].rsplit(['\n', '\r']).next().unwrap_or_default();
        // A byte-order mark has become three spaces.
        let is_first = line.len() == self.cursor.at && line.starts_with("   ");
        let width = line.chars().fold(0, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
        width - if is_first { 3 } else { 0 }
    }

    /// Whether a line starts here with a name and `=`.
    fn is_at_rule(&self) -> bool {
        if !self.is_new_line {
            return false;
        }
        let rest = self.cursor.rest();
        let name = rest.strip_prefix('<').unwrap_or(rest).trim_start_matches(is_in_name);
        let mut after = name.strip_prefix('>').unwrap_or(name).trim_start();
        while after.starts_with(';') {
            after = after.trim_start_matches(|c| !matches!(c, '\n' | '\r')).trim_start();
        }
        name.len() < rest.len() && after.starts_with('=')
    }

    fn rules(&mut self) -> Outcome {
        self.skip();
        while self.cursor.peek().is_some() {
            if !self.is_at_rule() {
                return self.unexpected(if self.is_new_line {
                    "a rule, or an indented line"
                } else {
                    "the end of the rule"
                });
            }
            let (start, indentation) = (self.cursor.at, self.indentation());
            self.cursor.eat("<");
            let name = self.cursor.take_while(is_in_name);
            if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                return malformed(
                    self.cursor.since(start),
                    "the name of a rule starts with a letter",
                );
            }
            self.cursor.eat(">");
            self.margin = indentation;
            let name_span = self.took(start);
            let incremental = self.eat("=/");
            let sign = incremental.or_else(|| self.eat("=")).expect("it is at a rule");
            self.spelling.clear();
            let mut alternatives = self.alternatives(0)?;
            // The RFC allows brackets around a name, but `uri = <URI>` is no recursion.
            if let [Expr { shape: Shape::Symbol(Written::Prose(inside)), .. }] =
                &mut alternatives[..]
                && inside.eq_ignore_ascii_case(name)
            {
                inside.clear();
            }
            self.file.definitions.push(Definition {
                name,
                name_span,
                sign,
                is_incremental: incremental.is_some(),
                alternatives,
                spelling: std::mem::take(&mut self.spelling),
                span: Span::new(start, self.end),
            });
        }
        Ok(())
    }

    /// Fails at the next character, and names the habits of other notations.
    fn unexpected<T>(&self, what: &str) -> Outcome<T> {
        let span = Span::new(self.cursor.at, self.cursor.at + 1);
        let line = self.cursor.rest().lines().next().unwrap_or_default().trim_end();
        match self.cursor.peek() {
            _ if line.rsplit_once("[Page ").is_some_and(|it| it.1.ends_with(']')) => malformed(
                span,
                "this looks like the footer of a page of an RFC; remove it, and the header after it",
            ),
            Some('|') => {
                let fixes =
                    vec![Fix { title: "Write `/`".into(), edits: vec![(span, "/".into())] }];
                Err(Remark {
                    fixes,
                    ..Remark::new(RemarkKind::Malformed, span, "ABNF has `/` between alternatives")
                })
            }
            Some('#') => malformed(
                span,
                "HTTP's `#` is no ABNF, and means other lists to senders and recipients; write the list out",
            ),
            _ => self.cursor.expected(what),
        }
    }

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
        let mut alternatives = vec![self.concatenation(depth)?];
        while self.eat("/").is_some() {
            alternatives.push(self.concatenation(depth)?);
        }
        Ok(alternatives)
    }

    fn concatenation(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.cursor.at;
        if self.is_at_rule() {
            return malformed(
                Span::at(self.end),
                "expected an element before the next rule; the empty word is `\"\"`",
            );
        }
        let mut parts = vec![self.repetition(depth)?];
        while let Some(next) = self.cursor.peek() {
            let has_left = self.is_new_line && depth == 0 && self.indentation() <= self.margin;
            if has_left || self.is_at_rule() || !(is_in_name(next) || "*([\"%<".contains(next)) {
                break;
            }
            if self.cursor.at == self.end && (next == '*' || next.is_ascii_digit()) {
                return self.postfix(self.cursor.at);
            }
            parts.push(self.repetition(depth)?);
        }
        Ok(Expr::sequence(parts, Span::new(start, self.end)))
    }

    fn postfix<T>(&self, at: usize) -> Outcome<T> {
        malformed(
            Span::new(at, at + 1),
            "in ABNF a repetition stands apart from what is before it, and touches what it repeats: `a *b`",
        )
    }

    fn repetition(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.cursor.at;
        let least = self.cursor.take_while(|c| c.is_ascii_digit());
        let most = if self.cursor.eat("*") {
            self.cursor.take_while(|c| c.is_ascii_digit())
        } else {
            least
        };
        let span = self.cursor.since(start);
        if span.start == span.end {
            return self.element(depth);
        }
        // A number before a space repeats nothing, and `a * b` could be meant as `*a b`.
        if self.cursor.peek().is_none_or(char::is_whitespace) {
            return self.postfix(start);
        }
        self.spelling += span.of(self.cursor.text);
        let count =
            Count::new(Count::bound(least, span)?.unwrap_or(0), Count::bound(most, span)?, span)?;
        let part = self.element(depth)?;
        Ok(counted(count, part, Span::new(start, self.end)))
    }

    fn element(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.cursor.at;
        tally(&mut self.symbols, 1, Span::at(start))?;
        for (opening, closing) in [("(", ")"), ("[", "]")] {
            let Some(span) = self.eat(opening) else { continue };
            let inside = self.alternatives(deeper(depth, span)?)?;
            if self.eat(closing).is_none() {
                return self.unexpected(&format!("`{closing}`"));
            }
            let span = Span::new(start, self.end);
            let group = Expr::choice(inside, span);
            return Ok(if opening == "[" {
                group.repeated(Repetition::Optional, span)
            } else {
                group
            });
        }
        let part = match self.cursor.peek() {
            Some('"') => self.string(start, true)?,
            Some('%') => self.value(start)?,
            Some('<') => {
                let inside = self.enclosed('>', "this prose is never closed")?;
                Expr::symbol(Written::Prose(inside.into()), self.cursor.since(start))
            }
            Some(first) if first.is_ascii_alphabetic() => {
                let name = self.cursor.take_while(is_in_name);
                Expr::symbol(Written::Name(name.into()), self.cursor.since(start))
            }
            _ => return self.unexpected("a name, a string, a value or a group"),
        };
        self.took(start);
        Ok(part)
    }

    /// What stands between the next character and `closing`. There are no escapes.
    fn enclosed(&mut self, closing: char, mistake: &str) -> Outcome<&'a str> {
        let start = self.cursor.at;
        self.cursor.bump();
        let inside = self.cursor.take_while(|c| c != closing && !matches!(c, '\n' | '\r'));
        if self.cursor.bump() != Some(closing) {
            return malformed(Span::new(start, start + 1), mistake);
        }
        check_decoded(self.cursor.text, self.cursor.since(start)).map(|()| inside)
    }

    fn string(&mut self, start: usize, ignores_case: bool) -> Outcome<Expr<Written>> {
        let inside = self.enclosed('"', "this string is never closed")?;
        let (span, mut parts) = (self.cursor.since(start), Vec::new());
        tally(&mut self.symbols, inside.len(), span)?;
        for c in inside.chars() {
            if ignores_case && c.is_ascii_alphabetic() {
                self.file.first_cased.get_or_insert(span);
                let cases = [c.to_ascii_lowercase(), c.to_ascii_uppercase()];
                let both = Characters::new(cases.map(|it| (it.into(), u32::from(it) + 1)).into());
                parts.push(class(both, span)?);
            } else if ignores_case && (c.is_lowercase() || c.is_uppercase()) {
                let message = format!(
                    "ABNF does not say whether `{c}` ignores case; write `%s` before the string, or the codes"
                );
                return malformed(span, message);
            } else {
                parts.push(character(c, span));
            }
        }
        Ok(Expr::sequence(parts, span))
    }

    /// What starts with `%`.
    fn value(&mut self, start: usize) -> Outcome<Expr<Written>> {
        self.cursor.bump();
        let radix = match self.cursor.bump().map(|c| c.to_ascii_lowercase()) {
            Some(kind @ ('s' | 'i')) if self.cursor.peek() == Some('"') => {
                return self.string(start, kind == 'i');
            }
            Some('b') => 2,
            Some('d') => 10,
            Some('x') => 16,
            _ => {
                return malformed(
                    Span::new(start, start + 1),
                    "expected `%b`, `%d` or `%x` with a code, or `%s` or `%i` with a string",
                );
            }
        };
        let first = self.code(start, radix)?;
        if self.cursor.eat("-") {
            let last = self.code(start, radix)?;
            let span = self.cursor.since(start);
            if last < first {
                return malformed(span, "this range ends before it starts");
            }
            return class(Characters::new(vec![(first, (last + 1).min(END))]), span);
        }
        let mut codes = vec![first];
        while self.cursor.eat(".") {
            codes.push(self.code(start, radix)?);
        }
        let span = self.cursor.since(start);
        tally(&mut self.symbols, codes.len() - 1, span)?;
        let parts = codes
            .into_iter()
            .map(|code| class(Characters::new(vec![(code, (code + 1).min(END))]), span));
        Ok(Expr::sequence(parts.collect::<Outcome<_>>()?, span))
    }

    /// All codes past the last character are [`END`].
    fn code(&mut self, start: usize, radix: u32) -> Outcome<u32> {
        let digits = self.cursor.take_while(|c| c.is_ascii_alphanumeric());
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return malformed(self.cursor.since(start), format!("expected a code in base {radix}"));
        }
        Ok(u32::from_str_radix(digits, radix).map_or(END, |code| code.min(END)))
    }
}
