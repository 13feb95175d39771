//! Equations, constraints and regular expressions.

use super::claim::NUMERIC;
use super::{Outcome, Parser};
use crate::lexer::{is_superscript, length_while, line};
use crate::{Kind, Span};

/// The characters that are letters only in quotes.
pub(super) const RESERVED: &str = "=()^|&*+?.{},;[]·⋅∈∉≠≤≥⁰¹²³⁴⁵⁶⁷⁸⁹";

impl Parser<'_> {
    pub(super) fn equation(&mut self) -> Outcome {
        let start = self.next.1;
        self.sequence(false)?;
        if self.at_end() {
            return self.fail_at(
                start.to(Span::at(self.done)),
                "expected an equation such as `abX = Xab`, or a constraint such as `X in a*`",
            );
        }
        while self.eat(Kind::Relation, &["==", "="]) {
            self.sequence(false)?;
        }
        match self.peek() {
            "" => Ok(()),
            _ if self.at(Kind::Arrow) => self.fail(
                "an equation is written with `=`, and rules \
                 belong in a .ixg file",
            ),
            "," | ";" => self.fail("each equation or constraint needs a line of its own"),
            ")" => self.fail("this `)` closes nothing"),
            other => self.fail(format!(
                "`{other}` is an operator that an equation cannot have; write \
                 \"{other}\" for the letter"
            )),
        }
    }

    pub(super) fn constraint(&mut self) -> Outcome {
        self.expect_name("a variable")?;
        if !self.eat(Kind::Keyword, &["∈", "∉"]) {
            self.eat(Kind::Keyword, &["not"]);
            self.expect(Kind::Keyword, "in")?;
        }
        if self.at_end() || self.at_claim_keyword() || self.in_claim && self.peek() == ")" {
            return self.expected("a regular expression");
        }
        self.union()
    }

    pub(super) fn union(&mut self) -> Outcome {
        let intersection =
            |p: &mut Self| p.separated(Kind::Intersection, &["&"], |p| p.sequence(true));
        self.separated(Kind::Union, &["|"], intersection)
    }

    fn separated(
        &mut self,
        kind: Kind,
        separators: &[&str],
        part: impl Fn(&mut Self) -> Outcome,
    ) -> Outcome {
        self.node(kind, |p| {
            part(p)?;
            while p.eat(Kind::Operator, separators) {
                part(p)?;
            }
            Ok(())
        })
    }

    /// A side of an equation, or with `regular` a concatenation in a regular expression.
    pub(super) fn sequence(&mut self, regular: bool) -> Outcome {
        self.node(Kind::Sequence, |p| {
            let mut has_operand = false;
            loop {
                let ends_word = p.in_claim && (p.find(NUMERIC).is_some() || p.at_modulus());
                if p.at_claim_keyword()
                    || ends_word && !regular
                    || p.in_set && matches!(p.peek(), ":" | "∣")
                {
                    return Ok(());
                }
                if regular && has_operand && p.raised_postfix() {
                    continue;
                }
                let postfix = regular && p.find(&["*", "+", "?"]).is_some();
                if postfix || p.at_power() {
                    if !has_operand {
                        return p.fail(format!(
                            "`{0}` has nothing before it to repeat; write \"{0}\" for the letter",
                            p.peek()
                        ));
                    }
                    if postfix {
                        p.take(Kind::Operator, 1)
                    } else {
                        p.node(Kind::Power, Self::power)?
                    }
                } else if p.find(&["("]).is_some() {
                    p.enclosed(Kind::Group, ")", |p| {
                        if regular {
                            p.union()?
                        } else {
                            p.sequence(false)?
                        }
                        let is_closed = line(p.rest()).any(|token| token.1 == ")");
                        if p.at_claim_keyword() && is_closed { p.refuse_keyword() } else { Ok(()) }
                    })?;
                } else if regular && p.find(&["{"]).is_some() {
                    p.braces(RESERVED)?;
                } else if regular && p.find(&["["]).is_some() {
                    return p.fail(
                        "a choice of letters is written `{a,b}` or `(a|b)`; \
                         write \"[\" for the letter",
                    );
                } else if p.eat(Kind::Operator, &["·", "⋅"]) {
                    continue;
                } else if p.find(&["!=", "<=", ">="]).is_some()
                    || !(regular && p.eat(Kind::Operator, &["."]) || p.atom(RESERVED))
                {
                    return Ok(());
                }
                has_operand = true;
            }
        })
    }

    /// Letters in braces.
    pub(super) fn braces(&mut self, reserved: &str) -> Outcome {
        self.enclosed(Kind::Braces, "}", |p| {
            while p.atom(reserved) || p.eat(Kind::Operator, &[",", "·", "⋅"]) {}
            Ok(())
        })
    }

    /// Takes `^*`, `^+` or `^{*}`, if that is next.
    pub(super) fn raised_postfix(&mut self) -> bool {
        let Some(length) = self.find(&["^*", "^+", "^{*}", "^{+}"]) else { return false };
        for _ in 0..length {
            self.take(Kind::Operator, 1);
        }
        true
    }

    pub(super) fn at_power(&self) -> bool {
        self.find(&["^"]).is_some() || self.peek().starts_with(is_superscript)
    }

    pub(super) fn power(&mut self) -> Outcome {
        if !self.eat(Kind::Operator, &["^"]) {
            self.take(Kind::Number, length_while(self.rest(), is_superscript));
            return Ok(());
        }
        let braced = self.eat(Kind::Operator, &["{"]);
        if self.find(&["-", "−", "(-"]).is_some() {
            return self.fail("a negative power is an inverse, which Parikh does not read");
        }
        if self.peek() == "R" && self.in_set {
            return self.fail(
                "only a pattern can reverse a word; the palindromes are `{ u v u^R : |v| <= 1 }`",
            );
        }
        if self.peek() == "R" {
            return self.fail("`^R` is a reversal, which Parikh does not read");
        }
        if self.in_set && self.at(Kind::Name) && !self.at_number() {
            self.bump();
        } else {
            self.number()?;
        }
        if braced { self.expect(Kind::Operator, "}") } else { Ok(()) }
    }
}
