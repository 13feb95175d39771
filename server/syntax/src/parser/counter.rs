//! Counters: transducers, and formulas of monadic second-order logic.

use super::comparison::{RELATIONS, SIGNS};
use super::keywords::CONNECTIVES;
use super::{Outcome, Parser, blank_lines, has_arrow, starts_with_keyword};
use crate::lexer::{self, line_length};
use crate::{Kind, Mistake, SyntaxError};

/// Whether a line may belong to a formula above. An open parenthesis must not swallow the
/// statements after it.
pub(super) fn continues_formula(line: &str) -> bool {
    !line.is_empty() && !has_arrow(line) && !starts_with_keyword(line, &["assert", "counter"])
}

fn is_transducer_line(line: &str) -> bool {
    let has_on = lexer::line(line).any(|token| token.1.eq_ignore_ascii_case("on"));
    starts_with_keyword(line, &["start", "final"]) || has_arrow(line) && has_on
}

fn is_closed(text: &str) -> bool {
    let mut lines = text
        .split(['\n', '\r'])
        .skip(1)
        .take_while(|line| !starts_with_keyword(line, &["assert", "counter"]) || has_arrow(line));
    lines.any(|line| starts_with_keyword(line, &["}"]))
}

impl Parser<'_> {
    pub(super) fn transducer(&mut self) -> bool {
        let closed = is_closed(self.rest());
        self.line(Kind::Transducer, |p| {
            p.take(Kind::Keyword, p.length());
            p.bump();
            let opening = p.next.1;
            p.take(Kind::Operator, 1);
            if !p.at_end() {
                let error = p.fail(
                    "a counter's statements each need a line of their own, and so does the `}`",
                );
                error.unwrap_or_else(|error| p.give_up(error));
            }
            let mut sound = true;
            loop {
                let rest = &p.text[p.done..];
                let line = &rest[blank_lines(rest, |_, _| {})..];
                if !closed && !is_transducer_line(&line[..line_length(line)]) || !p.next_line() {
                    let error = SyntaxError {
                        mistake: Mistake::Malformed,
                        span: opening,
                        message: "this `{` is never closed".into(),
                    };
                    p.errors
                        .insert(p.errors.partition_point(|earlier| earlier.span < opening), error);
                    sound = false;
                    break;
                }
                if p.eat(Kind::Operator, &["}"]) {
                    break;
                }
                let declares = p.find(&["start", "final"]).is_some() && !has_arrow(line);
                sound &= if declares {
                    p.line(Kind::Declaration, Self::states)
                } else {
                    p.line(Kind::Transition, Self::transition)
                };
            }
            if !sound {
                p.take_unparsed(p.done);
            }
            Ok(())
        })
    }

    fn states(&mut self) -> Outcome {
        self.take(Kind::Keyword, self.length());
        loop {
            self.expect_name("a state")?;
            self.eat(Kind::Operator, &[","]);
            if self.at_end() {
                return Ok(());
            }
        }
    }

    fn transition(&mut self) -> Outcome {
        self.expect_name("`start`, `final` or an edge such as `p -> q on a add 1`")?;
        if !self.at(Kind::Arrow) {
            return self.expected("an arrow");
        }
        self.bump();
        self.expect_name("a state")?;
        self.expect(Kind::Keyword, "on")?;
        self.node(Kind::Sequence, |p| {
            while p.find(&["add"]).is_none()
                && (p.atom("[]|,;·⋅") || p.eat(Kind::Operator, &["·", "⋅"]))
            {}
            Ok(())
        })?;
        if self.find(&[",", "|"]).is_some() {
            return self.fail("an edge reads one word; write an edge for each");
        }
        if !self.eat(Kind::Keyword, &["add"]) {
            return Ok(());
        }
        self.eat(Kind::Operator, SIGNS);
        self.number()
    }

    pub(super) fn positions(&mut self) -> Outcome {
        self.take(Kind::Keyword, self.length());
        self.expect_name("the counter's name")?;
        if !self.eat(Kind::Relation, &["="]) {
            return self.expected("`{` on this line, or `= positions x where …`");
        }
        self.expect(Kind::Keyword, "positions")?;
        self.expect_name("a position variable")?;
        self.expect(Kind::Keyword, "where")?;
        self.formula(0)
    }

    fn formula(&mut self, level: usize) -> Outcome {
        let Some(connectives) = CONNECTIVES.get(level) else { return self.operand() };
        self.node(Kind::Connective, |p| {
            p.formula(level + 1)?;
            while p.eat(Kind::Keyword, connectives) {
                p.formula(level + 1)?;
            }
            if p.at(Kind::Arrow) { p.fail("an implication is written `implies`") } else { Ok(()) }
        })
    }

    fn operand(&mut self) -> Outcome {
        if self.find(&["not", "¬"]).is_some() {
            self.nested(Kind::Negation, |p| {
                p.take(Kind::Keyword, p.length());
                p.operand()
            })
        } else if self.find(&["exists", "forall", "∃", "∀"]).is_some() {
            self.nested(Kind::Quantifier, |p| {
                p.take(Kind::Keyword, p.length());
                p.expect_name("a variable")?;
                while p.eat(Kind::Operator, &[","]) {
                    p.expect_name("a variable")?;
                }
                if p.eat(Kind::Operator, &[":", "."]) { p.formula(0) } else { p.expected("`:`") }
            })
        } else if self.find(&["("]).is_some() {
            self.open_in_formula += 1;
            self.enclosed(Kind::Group, ")", |p| {
                p.formula(0)?;
                p.open_in_formula -= usize::from(p.peek() == ")");
                Ok(())
            })
        } else if self.at_call() {
            self.call()
        } else {
            self.node(Kind::Comparison, Self::comparison)
        }
    }

    fn comparison(&mut self) -> Outcome {
        self.position("a formula such as `a(x)` or `x < y`")?;
        if self.eat(Kind::Relation, RELATIONS) {
            return self.position("a position");
        }
        let negated = self.eat(Kind::Keyword, &["not"]);
        if !self.eat(Kind::Keyword, if negated { &["in"] } else { &["in", "∈", "∉"] }) {
            return self.expected("`in` or a relation such as `<`");
        }
        self.expect_name("a set variable")
    }

    fn position(&mut self, what: &str) -> Outcome {
        self.node(Kind::Position, |p| {
            p.expect_name(what)?;
            if p.eat(Kind::Operator, SIGNS) { p.number() } else { Ok(()) }
        })
    }
}
