//! Rules of a grammar.

use super::{Outcome, Parser};
use crate::{Kind, lexer};

/// The characters that are terminals only in quotes.
pub(super) const RESERVED: &str = "[]|,;·⋅";
/// Those after the line `ebnf`.
const RESERVED_IN_EBNF: &str = "[]|,;·⋅()*+?";

impl Parser<'_> {
    pub(super) fn rules(&mut self) -> Outcome {
        let mut continued = self.find(&["|"]).is_some();
        loop {
            self.node(Kind::Rule, |p| {
                if !std::mem::take(&mut continued) {
                    let is_claim = p.find(&["assert"]).is_some();
                    p.node(Kind::Head, Self::head)?;
                    if is_claim && !p.at(Kind::Arrow) {
                        return p.refuse_arrow_in_claim();
                    }
                    if p.arrow().is_none() {
                        return p.fail(format!(
                            "expected an arrow, found `{}`: a rule has one nonterminal on its left, \
                             and context-sensitive rules are not read",
                            p.peek()
                        ));
                    }
                }
                match p.arrow() {
                    Some(length) => p.take(Kind::Arrow, length),
                    None => p.take(Kind::Operator, p.length()),
                }
                p.alternatives()
            })?;
            let separator = self.next.1;
            if !self.eat(Kind::Operator, &[",", ";"]) || self.at_end() {
                return Ok(());
            }
            if !self.has_arrow_ahead() && self.peek() != "#" {
                let text = separator.of(self.text);
                return self.fail_at(
                    separator,
                    format!(
                        "`{text}` separates rules, but no rule follows; write \
                         \"{text}\" for the terminal"
                    ),
                );
            }
        }
    }

    /// The length of the arrow that is next, which may have more dashes than one.
    pub(super) fn arrow(&self) -> Option<usize> {
        if self.at(Kind::Arrow) {
            return Some(self.peek().len());
        }
        let shaft = lexer::length_while(self.rest(), |c| c == '-');
        (shaft > 0 && self.rest()[shaft..].starts_with('>')).then_some(shaft + 1)
    }

    /// A line with an arrow is a rule, but one that starts with `assert` was hardly meant as one.
    fn refuse_arrow_in_claim(&self) -> Outcome {
        let mut arrow = self.next.1;
        while let Some((kind, length)) = lexer::next(&self.text[arrow.start..]) {
            arrow.end = arrow.start + length;
            if kind == Kind::Arrow {
                break;
            }
            arrow.start = arrow.end;
        }
        self.fail_at(arrow, "an implication is written `implies`; an arrow makes this line a rule")
    }

    fn head(&mut self) -> Outcome {
        self.expect_name("a nonterminal")?;
        // Indices may follow straight after, as in `U⊥`.
        while self.is_adjacent()
            && !self.at(Kind::Quoted)
            && (self.conventions.dash_is_index || self.arrow().is_none())
            && self.atom(RESERVED)
        {}
        if self.find(&["["]).is_some() { self.stack() } else { Ok(()) }
    }

    fn alternatives(&mut self) -> Outcome {
        loop {
            self.node(Kind::Alternative, Self::alternative)?;
            if !self.eat(Kind::Operator, &["|"]) {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Outcome {
        let (start, is_ebnf) = (self.done, self.conventions.is_ebnf(self.done));
        let reserved = if is_ebnf { RESERVED_IN_EBNF } else { RESERVED };
        loop {
            if self.find(&["["]).is_some() {
                self.stack()?;
            } else if self.at(Kind::Arrow) {
                return self.fail("a rule has one arrow; put `,` between two rules on a line");
            } else if self.find(&["]"]).is_some() {
                return self.fail("this `]` closes nothing; write \"]\" for the terminal");
            } else if is_ebnf && self.find(&["("]).is_some() {
                self.enclosed(Kind::Group, ")", Self::alternatives)?;
            } else if is_ebnf && self.nesting == 0 && self.find(&[")"]).is_some() {
                return self.fail("this `)` closes nothing; write \")\" for the terminal");
            } else if is_ebnf && self.done > start && self.is_adjacent() && self.raised_postfix() {
                continue;
            } else if is_ebnf && self.find(&["*", "+", "?"]).is_some() {
                if self.done == start {
                    let operator = self.peek();
                    return self.fail(format!(
                        "this `{operator}` repeats nothing; write \"{operator}\" for the terminal"
                    ));
                }
                self.take(Kind::Operator, 1);
            } else if !self.atom(reserved) && !self.eat(Kind::Operator, &["·", "⋅"]) {
                return Ok(());
            }
        }
    }

    fn stack(&mut self) -> Outcome {
        self.enclosed(Kind::Stack, "]", |p| {
            while p.eat(Kind::Symbol, &["...", "..", "··", "⋅⋅", "∘∘"])
                || p.atom(RESERVED)
                || p.eat(Kind::Operator, &[",", "·", "⋅"])
            {}
            Ok(())
        })
    }

    /// Says what is wrong with a line of a grammar that is no statement.
    pub(super) fn junk(&mut self) -> Outcome {
        let start = self.next.1;
        if self.at(Kind::Unparsed) {
            return self.expected("a rule");
        }
        let hint = match self.ahead().any(|token| token.1 == "=")
            && self.rest().starts_with(char::is_alphabetic)
        {
            true => "a rule is written with `->`, and equations belong in a .weq file",
            false => "a rule needs an arrow, as in `S -> a S b`",
        };
        self.fail_at(start, format!("this line is no rule, declaration or assertion: {hint}"))
    }
}
