//! The rules of BNF and EBNF. A rule reaches up to the next head.

use std::ops::Range;

use parikh_syntax::Span;

use super::characters::Class;
use super::lexer::{Kind, Lexed, Token};
use super::{Dialect, doubts, operators};
use crate::builder::{Builder, deeper, printable};
use crate::reading::{Outcome, malformed};
use crate::{Expr, RemarkKind, Repetition, Rule, Shape};

#[derive(Clone)]
pub(super) enum Written {
    /// A nonterminal, if it has a rule.
    Name(String),
    /// A bare word where nonterminals have angle brackets.
    Word(String),
    String(String),
    Class(Class),
    /// `a - b`.
    Difference(Box<[Expr<Written>; 2]>),
}

/// Where the tokens of one rule are.
struct Extent {
    head: Range<usize>,
    body: Range<usize>,
}

pub(super) fn parse(builder: &mut Builder, lexed: Lexed) -> Outcome<Vec<Rule<Written>>> {
    let Lexed { dialect, mut tokens, .. } = lexed;
    let has_commas = tokens.iter().any(|token| token.kind == Kind::Sign(","));
    let mut extents = extents(&tokens, dialect)?;
    drop_terminators(&tokens, &mut extents, dialect)?;
    let mut heads = Vec::new();
    for Extent { head, .. } in &extents {
        let span = tokens[head.start].span.to(tokens[head.end - 1].span);
        heads.push((builder.define(&name(span.of(builder.text))), span));
    }
    let is_plain = dialect.has_bare_terminals() && !operators::quotes_punctuation(&tokens);
    let joins_words = dialect == Dialect::Iso && has_commas;
    let mut rules = Vec::new();
    for (Extent { body, .. }, (head, head_span)) in extents.into_iter().zip(heads) {
        if is_plain {
            operators::mark_terminals(&mut tokens[body.clone()]);
        }
        let tokens = &tokens[..body.end];
        let mut parser = Parser { builder, tokens, at: body.start, dialect, is_plain, joins_words };
        let alternatives = parser.alternatives(0)?;
        if parser.peek().is_some() {
            return parser.unexpected();
        }
        rules.push(Rule { head, head_span, alternatives });
    }
    doubts::raise(builder, &tokens, dialect, is_plain);
    Ok(rules)
}

/// A name without its angle brackets, and with single spaces.
fn name(text: &str) -> String {
    let inner = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text);
    inner.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn is_terminator(token: &Token) -> bool {
    matches!(token.kind, Kind::Sign(";" | "."))
}

fn extents(tokens: &[Token], dialect: Dialect) -> Outcome<Vec<Extent>> {
    let mut extents: Vec<Extent> = Vec::new();
    for (sign, token) in tokens.iter().enumerate() {
        if token.kind != Kind::Definer {
            continue;
        }
        let Some(Kind::Word | Kind::Angle) = tokens[..sign].last().map(|head| &head.kind) else {
            return malformed(token.span, "expected the name of a rule before this sign");
        };
        let mut first = sign - 1;
        while dialect == Dialect::Iso
            && !tokens[first].starts_line
            && tokens[first - 1].kind == Kind::Word
        {
            first -= 1;
        }
        let stands_apart = tokens[first].starts_line || is_terminator(&tokens[first - 1]);
        let is_short = token.span.end - token.span.start < "::=".len();
        match extents.last_mut() {
            None if first > 0 => return malformed(tokens[0].span, "a rule starts with one name"),
            // In `<assignment> = <name> = <value>`, the second sign is a terminal.
            Some(_) if !stands_apart && dialect == Dialect::Angles && is_short => {
                continue;
            }
            Some(_) if !stands_apart => {
                let message = "a rule has one name on its left, and starts a line or follows a `;`";
                return malformed(tokens[first].span, message);
            }
            Some(last) => last.body.end = first,
            None => {}
        }
        extents.push(Extent { head: first..sign, body: sign + 1..tokens.len() });
    }
    Ok(extents)
}

/// Where punctuation can be a terminal, `;` ends rules only if it ends them all.
fn drop_terminators(tokens: &[Token], extents: &mut [Extent], dialect: Dialect) -> Outcome {
    let is_ended = |extent: &Extent| is_terminator(&tokens[extent.body.end - 1]);
    if let Some(open) = extents.iter().find(|extent| !is_ended(extent)) {
        if dialect.has_bare_terminals() {
            return Ok(());
        }
        if dialect == Dialect::Iso && extents.iter().any(is_ended) {
            let end = Span::at(tokens[open.body.end - 1].span.end);
            return malformed(end, "this rule lacks the `;` or `.` that ends the others");
        }
    }
    for extent in extents {
        extent.body.end -= usize::from(is_ended(extent));
    }
    Ok(())
}

struct Parser<'t, 'a> {
    builder: &'t mut Builder<'a>,
    /// All up to the end of the rule.
    tokens: &'t [Token],
    at: usize,
    dialect: Dialect,
    /// Whether [`operators::mark_terminals`] has told operators from terminals.
    is_plain: bool,
    /// Whether only a comma ends a name, as in `digit excluding zero, digit`.
    joins_words: bool,
}

impl<'t, 'a> Parser<'t, 'a> {
    fn peek(&self) -> Option<&'t Kind> {
        self.tokens.get(self.at).map(|token| &token.kind)
    }

    fn last(&self) -> Span {
        self.tokens[self.at - 1].span
    }

    fn text(&self, span: Span) -> &'a str {
        span.of(self.builder.text)
    }

    fn eat(&mut self, sign: &'static str) -> bool {
        let found = self.peek() == Some(&Kind::Sign(sign));
        self.at += usize::from(found);
        found
    }

    fn unexpected<T>(&self) -> Outcome<T> {
        let Some(Token { kind, span, .. }) = self.tokens.get(self.at) else {
            return malformed(Span::at(self.last().end), "expected a symbol before the rule ends");
        };
        if *kind == Kind::Sign("…") {
            return self.stray_dots(self.at);
        }
        let text = printable(self.text(*span));
        malformed(
            *span,
            match kind {
                Kind::Sign(")" | "]" | "}") => format!("this `{text}` closes nothing"),
                _ => format!("`{text}` cannot stand here; write \"{text}\" for the terminal"),
            },
        )
    }

    /// The mistake of the dots at `at`, which make no range. After a group or a name they are the
    /// repetition of the SQL standard.
    fn stray_dots<T>(&self, at: usize) -> Outcome<T> {
        let (before, dots) = (&self.tokens[at - 1], self.tokens[at].span);
        let repeats = match before.kind {
            Kind::Angle | Kind::Sign(")" | "]" | "}") => true,
            Kind::Word => self.text(before.span).chars().nth(1).is_some(),
            _ => false,
        };
        if !repeats {
            return malformed(dots, "a range lies between two single characters");
        }
        let message = "dots do not repeat; write `( x )+` for once or more, and `{ x }` for any \
                       number of times";
        malformed(dots, message)
    }

    fn alternatives(&mut self, depth: usize) -> Outcome<Vec<Expr<Written>>> {
        let mut alternatives = Vec::new();
        // A list may have a `|` before each of its lines, the first too.
        if self.tokens.get(self.at).is_some_and(|first| first.starts_line) && self.eat("|") {
            let message = "a `|` that opens the first line of a list adds no empty alternative; \
                           write \"\" for one, or remove the `|`";
            self.builder.remark(RemarkKind::Doubt, self.last(), message);
        }
        loop {
            if self.eat("…") {
                self.range_of_alternatives(&mut alternatives)?;
            } else {
                alternatives.push(self.sequence(depth)?);
            }
            if !self.eat("|") {
                return Ok(alternatives);
            }
        }
    }

    /// `"a" | … | "z"`, after the dots.
    fn range_of_alternatives(&mut self, alternatives: &mut Vec<Expr<Written>>) -> Outcome {
        let dots = self.last();
        match alternatives.pop() {
            Some(low) if self.eat("|") => alternatives.push(self.range(&low, dots)?),
            _ => return malformed(dots, "a range lies between two single characters"),
        }
        Ok(())
    }

    fn range(&mut self, low: &Expr<Written>, dots: Span) -> Outcome<Expr<Written>> {
        let character = |end: &Expr<Written>| match &end.shape {
            Shape::Symbol(Written::String(text) | Written::Word(text) | Written::Name(text)) => {
                text.parse::<char>().ok()
            }
            _ => None,
        };
        let high = self.symbol()?;
        match (character(low), character(&high)) {
            (Some(first), Some(last)) if first < last => {
                Ok(Expr::symbol(Written::Class(Class::range(first, last)), low.span.to(high.span)))
            }
            _ => malformed(dots, "a range lies between two single characters"),
        }
    }

    fn sequence(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let (opening, first) = (self.last(), self.at);
        let mut parts = Vec::new();
        loop {
            match self.peek() {
                None | Some(Kind::Sign("|" | ")" | "]" | "}")) => break,
                Some(Kind::Sign(",")) if !self.dialect.has_bare_terminals() => self.at += 1,
                Some(kind @ (Kind::Probability | Kind::Constraint)) => {
                    self.at += 1;
                    let things =
                        if *kind == Kind::Probability { "probabilities" } else { "constraints" };
                    self.builder.ignore(things, self.last());
                }
                Some(_) => parts.push(self.term(depth)?),
            }
        }
        let span = if self.at > first { self.tokens[first].span.to(self.last()) } else { opening };
        Ok(Expr::sequence(parts, span))
    }

    fn term(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let start = self.tokens[self.at].span;
        let left = self.factor(depth)?;
        if self.dialect.has_bare_terminals() || !self.eat("-") {
            return Ok(left);
        }
        if let Shape::Repeat(Repetition::Star, inner) = &left.shape
            && matches!(self.peek(), None | Some(Kind::Sign("," | "|" | ")" | "]" | "}")))
        {
            // `{ x }-` is ISO's way to say "at least once". It takes the empty word away, which
            // `x+` does too unless `x` can be empty.
            return Ok(inner.clone().repeated(Repetition::Plus, start.to(self.last())));
        }
        let right = self.factor(depth)?;
        Ok(Expr::symbol(Written::Difference(Box::new([left, right])), start.to(self.last())))
    }

    fn factor(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let Some(Token { span: start, .. }) = self.tokens.get(self.at) else {
            return self.unexpected();
        };
        let times = self.count();
        let mut part = self.primary(depth)?;
        while let Some(Kind::Sign(sign)) = self.peek()
            && let Some(repetition) = Repetition::of_operator(sign)
        {
            self.at += 1;
            self.note_operator(self.last());
            part = part.repeated(repetition, start.to(self.last()));
        }
        let Some(times) = times else { return Ok(part) };
        let span = start.to(self.last());
        self.builder.spend(size(&part).saturating_mul(times), span)?;
        Ok(Expr::sequence(vec![part; times], span))
    }

    /// The `3 *` of ISO 14977.
    fn count(&mut self) -> Option<usize> {
        let [number, Token { kind: Kind::Sign("*"), .. }, ..] = &self.tokens[self.at..] else {
            return None;
        };
        let digits = self.text(number.span);
        if self.dialect != Dialect::Iso || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        self.at += 2;
        Some(digits.parse().unwrap_or(usize::MAX))
    }

    fn note_operator(&mut self, span: Span) {
        if self.is_plain {
            let message = "brackets, braces and repetition signs like this one are read as EBNF; \
                           put quotes around those that are terminals";
            self.builder.remark(RemarkKind::Choice, span, message);
        }
    }

    fn primary(&mut self, depth: usize) -> Outcome<Expr<Written>> {
        let (closing, repetition) = match self.peek() {
            Some(Kind::Sign("(")) => (")", None),
            Some(Kind::Sign("[")) => ("]", Some(Repetition::Optional)),
            Some(Kind::Sign("{")) => ("}", Some(Repetition::Star)),
            _ => {
                let symbol = self.symbol()?;
                let at = self.at;
                if self.eat("…") {
                    return self.range(&symbol, self.last()).or_else(|_| self.stray_dots(at));
                }
                let is_range = self.eat_hyphen_of_range();
                return if is_range { self.range(&symbol, self.last()) } else { Ok(symbol) };
            }
        };
        let opening = self.tokens[self.at].span;
        if let Some(class) = self.class_of_letters()? {
            return Ok(class);
        }
        if self.dialect == Dialect::Nltk && closing == "]" && self.last().end == opening.start {
            return malformed(opening, "a grammar with features is not context-free as it stands");
        }
        self.at += 1;
        self.note_operator(opening);
        let alternatives = self.alternatives(deeper(depth, opening)?)?;
        if !self.eat(closing) {
            return malformed(opening, format!("this `{}` is never closed", self.text(opening)));
        }
        let span = opening.to(self.last());
        let group = Expr::choice(alternatives, span);
        Ok(match repetition {
            Some(repetition) => group.repeated(repetition, span),
            None => group,
        })
    }

    /// `'a'-'z'` is a range, since as a difference it would take nothing away.
    fn eat_hyphen_of_range(&mut self) -> bool {
        let [before, low, hyphen, high, ..] = &self.tokens[self.at - 2..] else { return false };
        let character = |token: &Token| match &token.kind {
            Kind::String(text) => text.parse::<char>().ok(),
            _ => None,
        };
        let is_range = self.text(hyphen.span) == "-"
            && character(low).zip(character(high)).is_some_and(|(low, high)| low < high)
            && (!self.dialect.has_bare_terminals() || low.span.end == hyphen.span.start);
        if is_range && before.kind == Kind::Sign("[") {
            let message = "these brackets make the range optional; a class is written `[a-z]`";
            self.builder.remark(RemarkKind::Doubt, before.span, message);
        }
        self.at += usize::from(is_range);
        is_range
    }

    /// For the W3C `[eE]` is one of two letters. Others who write `::=` mean an option by it.
    fn class_of_letters(&mut self) -> Outcome<Option<Expr<Written>>> {
        let [opening, word, closing, ..] = &self.tokens[self.at..] else { return Ok(None) };
        let (span, letters) = (opening.span.to(closing.span), self.text(word.span));
        if self.dialect != Dialect::W3c
            || self.text(span) != format!("[{letters}]")
            || word.kind != Kind::Word
            || self.builder.nonterminal(letters).is_some()
        {
            return Ok(None);
        }
        self.at += 3;
        let message = format!(
            "`[{letters}]` is read as one of these characters; an option is written `{letters}?`"
        );
        self.builder.remark(RemarkKind::Choice, span, message);
        Ok(Some(Expr::symbol(Written::Class(Class::parse(self.text(span), span)?), span)))
    }

    fn symbol(&mut self) -> Outcome<Expr<Written>> {
        let Some(Token { kind, span, .. }) = self.tokens.get(self.at) else {
            return self.unexpected();
        };
        let (mut span, text) = (*span, self.text(*span));
        self.builder.spend(1, span)?;
        let written = match kind {
            Kind::String(string) if string.is_empty() => {
                self.at += 1;
                return Ok(Expr::empty(span));
            }
            Kind::String(string) => Written::String(string.clone()),
            Kind::Class => Written::Class(Class::parse(text, span)?),
            Kind::Special => {
                let message =
                    "a special sequence is read as one terminal, with its text as its name";
                self.builder.remark(RemarkKind::Choice, span, message);
                Written::String(text[1..text.len() - 1].trim().into())
            }
            Kind::Word if self.dialect == Dialect::Angles => Written::Word(text.into()),
            Kind::Word | Kind::Angle => {
                while self.joins_words && self.continues_name(text) {
                    self.at += 1;
                    span = span.to(self.tokens[self.at].span);
                }
                Written::Name(name(self.text(span)))
            }
            Kind::Bare | Kind::Definer | Kind::Sign("," | ";" | "." | "-")
                if self.dialect.has_bare_terminals() =>
            {
                Written::String(text.into())
            }
            _ => return self.unexpected(),
        };
        self.at += 1;
        if matches!(&written, Written::String(name) if name.is_empty()) {
            return malformed(span, "a terminal needs a name");
        }
        Ok(Expr::symbol(written, span))
    }

    /// Whether the next word belongs to the name that starts with `first`. A forgotten comma
    /// between two nonterminals must not make a terminal of them.
    fn continues_name(&self, first: &str) -> bool {
        let later = &self.tokens[self.at + 1..];
        let words = later.iter().take(LONGEST_NAME).take_while(|token| token.kind == Kind::Word);
        let Some(last) = words.clone().last() else { return false };
        let start = self.tokens[self.at].span;
        let is_defined = |text: &str| self.builder.nonterminal(&name(text)).is_some();
        self.text(start) != first
            || is_defined(self.text(start.to(last.span)))
            || !is_defined(first) && !words.clone().any(|word| is_defined(self.text(word.span)))
    }
}

/// The most words of a name that are looked at.
const LONGEST_NAME: usize = 20;

/// The number of nodes.
fn size(expr: &Expr<Written>) -> usize {
    1 + match &expr.shape {
        Shape::Symbol(Written::Difference(sides)) => sides.iter().map(size).sum(),
        Shape::Symbol(_) => 0,
        Shape::Sequence(parts) | Shape::Choice(parts) => parts.iter().map(size).sum(),
        Shape::Repeat(_, inner) => size(inner),
    }
}
