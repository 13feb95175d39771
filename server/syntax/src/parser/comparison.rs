//! Comparisons and their polynomials.

use super::{Outcome, Parser, is_claim_keyword};
use crate::{Kind, lexer};

pub(super) const RELATIONS: &[&str] =
    &["==", "=", "≡", "<=", "≤", "⩽", "<", ">=", "≥", "⩾", ">", "!=", "≠", "≢"];
pub(super) const SIGNS: &[&str] = &["+", "-", "−", "–"];

/// Whether `text` starts with a count that is written `#_a(w)` or `n_a(w)`.
pub(super) fn is_count(text: &str) -> bool {
    let Some(subscript) = text.strip_prefix("#_").or(text.strip_prefix("n_")) else { return false };
    let mut tokens = lexer::line(subscript).map(|token| token.1);
    if subscript.starts_with(char::is_whitespace)
        || tokens.next() == Some("{") && !tokens.any(|it| it == "}")
    {
        return false;
    }
    tokens.next() == Some("(") && tokens.nth(1) == Some(")")
}

impl Parser<'_> {
    pub(super) fn comparison_of_sums(&mut self) -> Outcome {
        self.sum()?;
        if self.at_modulus() {
            return self.fail("the modulus comes last, as in `|w| = 0 mod 2`");
        }
        if self.find(RELATIONS).is_none() {
            return self.expected("a relation such as `=` or `<=`");
        }
        while let Some(length) = self.find(RELATIONS) {
            self.refuse_foreign_connective()?;
            self.take(Kind::Relation, length);
            self.sum()?;
        }
        if !self.at_modulus() {
            return Ok(());
        }
        let modulus = |p: &mut Self| p.expect(Kind::Keyword, "mod").and_then(|()| p.number());
        if self.peek() == "(" {
            self.enclosed(Kind::Modulus, ")", modulus)
        } else {
            self.node(Kind::Modulus, modulus)
        }
    }

    pub(super) fn at_modulus(&self) -> bool {
        !self.at_end()
            && self
                .ahead()
                .nth(usize::from(self.peek() == "("))
                .is_some_and(|token| token.1.eq_ignore_ascii_case("mod"))
    }

    pub(super) fn sum(&mut self) -> Outcome {
        self.node(Kind::Sum, |p| {
            loop {
                while p.eat(Kind::Operator, SIGNS) {}
                p.node(Kind::Product, Self::product)?;
                if p.find(SIGNS).is_none() {
                    return Ok(());
                }
            }
        })
    }

    fn product(&mut self) -> Outcome {
        loop {
            self.factor()?;
            self.power_of_factor()?;
            let juxtaposed = self.find(&["|", "("]).is_some() && self.find(&["||"]).is_none()
                || self.at_counter() && !self.at_number()
                || self.at_variable()
                || is_count(self.rest());
            if self.at_modulus() || !juxtaposed && !self.eat(Kind::Operator, &["*", "·", "⋅", "×"])
            {
                return Ok(());
            }
        }
    }

    /// Whether a name is next that stands for a number of a set.
    fn at_variable(&self) -> bool {
        let is_call = || self.at_call() && self.would_parse(Self::call, |_| true);
        self.in_set
            && self.at(Kind::Name)
            && !self.at_number()
            && !self.at_claim_keyword()
            && !self.at_modulus()
            && !is_count(self.rest())
            && !is_call()
    }

    fn power_of_factor(&mut self) -> Outcome {
        if self.at_power() {
            self.node(Kind::Power, Self::power)?;
        }
        if self.at_power() {
            return self.fail("a power of a power needs parentheses, as in `(|w|^2)^3`");
        }
        if self.find(&["**"]).is_some() {
            return self.fail("a power is written with `^`, as in `|w|^2`");
        }
        Ok(())
    }

    pub(super) fn at_call(&self) -> bool {
        matches!(self.next.0, Kind::Name | Kind::Quoted)
            && self.ahead().nth(1).is_some_and(|token| token.1 == "(")
    }

    /// A counter may be named like a connective, if its arguments follow without a space.
    pub(super) fn at_counter(&self) -> bool {
        if !self.in_claim || !is_claim_keyword(self.peek()) {
            return self.at_call();
        }
        self.at(Kind::Name)
            && self.text[self.next.1.end..].starts_with('(')
            && self.would_parse(Self::call, |_| true)
    }

    fn factor(&mut self) -> Outcome {
        if self.at_number() {
            self.number()
        } else if self.at_variable() {
            self.bump();
            Ok(())
        } else if self.find(&["|"]).is_some() {
            self.node(Kind::Count, Self::count)
        } else if matches!(self.peek(), "#" | "n_") && is_count(self.rest()) {
            // `n_a` is one name, which may be that of a counter.
            self.node(Kind::Count, |p| {
                p.take(Kind::Operator, 2);
                p.subscript()?;
                p.enclosed(Kind::Group, ")", |p| p.expect_name("`w` or a variable"))
            })
        } else if self.find(&["("]).is_some() {
            self.enclosed(Kind::Group, ")", Self::sum)
        } else if self.at(Kind::Name) && self.at_counter() {
            self.call()
        } else {
            self.expected("a number, a count such as `|w|_a`, or a counter such as `f(w)`")
        }
    }

    pub(super) fn call(&mut self) -> Outcome {
        self.node(Kind::Call, |p| {
            p.bump();
            p.enclosed(Kind::Group, ")", |p| {
                p.expect_name("an argument")?;
                while p.eat(Kind::Operator, &[","]) {
                    p.expect_name("an argument")?;
                }
                Ok(())
            })
        })
    }

    fn count(&mut self) -> Outcome {
        self.take(Kind::Operator, 1);
        self.expect_name("`w` or a variable")?;
        self.expect(Kind::Operator, "|")?;
        if self.is_adjacent() && self.peek().starts_with(lexer::is_subscript) {
            self.bump();
        } else if self.eat(Kind::Operator, &["_"]) {
            self.subscript()?;
        }
        Ok(())
    }

    fn subscript(&mut self) -> Outcome {
        if self.find(&["{"]).is_some() {
            return self.braces("},·⋅");
        }
        if !self.is_adjacent() || !self.atom("|") {
            return self.expected("a letter straight after `_`");
        }
        Ok(())
    }
}
