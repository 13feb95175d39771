//! The lines that `nltk.grammar.read_grammar` reads, with or without probabilities.

use parikh_syntax::Span;

use super::dialect::{FEATURES, probability_length, starts_features};
use super::layout::CONTEXT_SENSITIVE;
use super::names::is_empty_word;
use super::tree::deriving;
use super::trial::{Fit, Trial, Written};
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Rule};

pub(super) fn read(trial: &mut Trial) -> Outcome {
    let mut cursor = Cursor::new(trial.text);
    let outcome = Reader { trial, cursor: &mut cursor }.lines();
    trial.comments = cursor.comments;
    outcome?;
    let (mut has_strings, mut has_missing, mut has_epsilon) = (false, false, false);
    let mut rules = std::mem::take(&mut trial.rules);
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        *alternative = alternative.substitute(&mut |written, span| match written {
            Written::Missing(name) if let Some(head) = trial.head(name) => {
                Expr::symbol(Written::Rule(head), span)
            }
            _ => {
                has_strings |= matches!(written, Written::Terminal(_));
                has_missing |= matches!(written, Written::Missing(_));
                has_epsilon |= matches!(written, Written::Missing(name) if is_empty_word(name));
                Expr::symbol(written.clone(), span)
            }
        });
    }
    trial.rules = rules;
    if has_missing && !trial.is_declared {
        trial.fit = Fit::Mixed;
        let start = trial.start.and_then(|span| trial.head(span.of(trial.text))).unwrap_or(0);
        if !has_strings || has_epsilon || !deriving(trial, true)[start] {
            return trial.refuse(Span::at(0), "the names without a rule are meant as terminals");
        }
    }
    Ok(())
}

struct Reader<'t, 'a> {
    trial: &'t mut Trial<'a>,
    cursor: &'t mut Cursor<'a>,
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\n' | '\r')
}

impl Reader<'_, '_> {
    fn lines(&mut self) -> Outcome {
        loop {
            self.cursor.skip_spaces();
            if self.cursor.rest().starts_with('#') || self.cursor.eat("//") {
                self.cursor.line_comment();
            } else if self.cursor.eat("%") {
                self.directive()?;
            } else if self.cursor.peek().is_some() {
                self.rule()?;
            } else if self.trial.rules.is_empty() {
                return malformed(
                    Span::at(0),
                    "a grammar needs a rule, such as `S -> 'a' S | 'b'`",
                );
            } else {
                return Ok(());
            }
        }
    }

    /// Passes a backslash that ends its line, and the spaces at the start of the next.
    fn continuation(&mut self) -> bool {
        let start = self.cursor.at;
        if self.cursor.eat("\\") {
            self.cursor.take_while(is_blank);
            if self.cursor.eat("\r\n") || self.cursor.eat("\n") || self.cursor.eat("\r") {
                self.cursor.take_while(is_blank);
                return true;
            }
        }
        self.cursor.at = start;
        false
    }

    /// Passes spaces, and tells whether the line goes on.
    fn goes_on(&mut self) -> bool {
        self.cursor.take_while(is_blank);
        while self.continuation() {}
        self.cursor.peek().is_some_and(|c| !matches!(c, '\n' | '\r'))
    }

    fn directive(&mut self) -> Outcome {
        self.goes_on();
        if !self.cursor.eat("start") || !self.cursor.peek().is_some_and(is_blank) {
            return self.cursor.expected("`start` and a nonterminal");
        }
        self.goes_on();
        self.trial.start = Some(self.name()?);
        if self.goes_on() { self.cursor.expected("the end of the line") } else { Ok(()) }
    }

    fn name(&mut self) -> Outcome<Span> {
        let start = self.cursor.at;
        let is_first = |c: char| c.is_alphanumeric() || "_/".contains(c);
        // A rule for such a name would be a comment.
        if !self.cursor.peek().is_some_and(is_first) || self.cursor.rest().starts_with("//") {
            return self.cursor.expected("a nonterminal");
        }
        let name = self.cursor.take_while(|c| is_first(c) || "^<>-".contains(c));
        if starts_features(name, self.cursor.rest()) {
            return malformed(Span::new(self.cursor.at, self.cursor.at + 1), FEATURES);
        }
        Ok(self.cursor.since(start))
    }

    fn rule(&mut self) -> Outcome {
        let head_span = self.name()?;
        self.goes_on();
        if !self.cursor.eat("->") {
            let line = self.cursor.rest().lines().next().unwrap_or_default();
            return match line.split_once("->") {
                Some((left, _)) if !left.contains(['=', ':']) => {
                    malformed(head_span, CONTEXT_SENSITIVE)
                }
                _ if self.trial.rules.is_empty() => {
                    self.trial.refuse(head_span, "expected ` -> ` after this name")
                }
                _ => malformed(head_span, "expected ` -> ` after this name"),
            };
        }
        let mut opening = self.cursor.since(self.cursor.at - 2);
        let mut alternatives = vec![self.sequence(opening)?];
        while self.cursor.eat("|") {
            opening = self.cursor.since(self.cursor.at - 1);
            alternatives.push(self.sequence(opening)?);
        }
        let head = self.trial.define(head_span.of(self.trial.text));
        self.trial.rules.push(Rule { head, head_span, alternatives });
        Ok(())
    }

    fn sequence(&mut self, opening: Span) -> Outcome<Expr<Written>> {
        self.trial.count(opening)?;
        let mut parts: Vec<Expr<Written>> = Vec::new();
        while self.goes_on() && self.cursor.peek() != Some('|') {
            let start = self.cursor.at;
            if let Some(length) = probability_length(self.cursor.rest()) {
                self.cursor.at += length;
                self.trial.ignored.push(("probabilities", self.cursor.since(start)));
                continue;
            }
            let written = match self.cursor.peek() {
                Some(quote @ ('"' | '\'')) => Written::Terminal(self.string(quote)?),
                _ => Written::Missing(self.name()?.of(self.trial.text).into()),
            };
            self.trial.count(self.cursor.since(start))?;
            parts.push(Expr::symbol(written, self.cursor.since(start)));
        }
        let ends = parts.first().zip(parts.last());
        let span = ends.map_or(opening, |(first, last)| first.span.to(last.span));
        Ok(Expr::sequence(parts, span))
    }

    /// Lines are joined with one space before strings are looked for.
    fn string(&mut self, quote: char) -> Outcome<String> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut text = String::new();
        loop {
            if self.continuation() {
                text.truncate(text.trim_end().len());
                text.push(' ');
                continue;
            }
            match self.cursor.bump() {
                None | Some('\n' | '\r') => {
                    return malformed(Span::new(start, start + 1), "this string is never closed");
                }
                Some(c) if c == quote => break,
                Some(c) => text.push(c),
            }
        }
        if text.is_empty() {
            let span = self.cursor.since(start);
            let message = "for NLTK this is a token without text, and not the empty word";
            let answers = [
                ("Make it the empty word", span, " ".into()),
                ("Give the token a text", span, "'EMPTY'".into()),
            ];
            self.trial.ask(span, message, &answers);
        }
        Ok(text)
    }
}
