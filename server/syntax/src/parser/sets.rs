//! Claims about a whole language: comparisons of sets, and nesting.

use super::keywords::{MEMBERSHIPS, is_among, is_claim_keyword};
use super::regex::RESERVED;
use super::{Outcome, Parser};
use crate::lexer::{is_prime, is_subscript, is_superscript, length_while};
use crate::{Kind, Topic};

const RELATIONS: &[&str] = &["==", "=", "<=", "≤", "⩽", "⊆", ">=", "≥", "⩾", "⊇"];
const OTHER_RELATIONS: &[&str] = &["!=", "≠", "<", ">", "⊂", "⊃", "⊊", "⊋"];
/// The raised letters, which are part of a name to the lexer.
const RAISED: &str = "ⁿᵐᵏⁱʲᵖˡʳˢᵗᴿ";

fn is_raised(c: char) -> bool {
    is_superscript(c) || RAISED.contains(c)
}

impl Parser<'_> {
    /// Whether `L` or `L(N)` is next, and then a relation. `L(w)` is the call of a counter.
    pub(super) fn at_sets(&self) -> bool {
        let tokens = Vec::from_iter(self.ahead().take(5).map(|token| token.1));
        let is_relation =
            |token: &str| RELATIONS.iter().chain(OTHER_RELATIONS).any(|it| it.starts_with(token));
        self.kind == Topic::Grammar
            && match tokens[..] {
                ["L", "(", name, ")", relation] => name != "w" && is_relation(relation),
                ["L", relation, ..] => is_relation(relation),
                _ => false,
            }
    }

    pub(super) fn sets(&mut self) -> Outcome {
        self.node(Kind::Sets, |p| {
            p.language()?;
            if !p.eat(Kind::Relation, RELATIONS) {
                return p.fail("two sets are compared by `=`, `<=` or `>=`");
            }
            p.in_claim = true;
            let outcome = match Vec::from_iter(p.ahead().take(5).map(|token| token.1))[..] {
                [] => p.expected("a set such as `{ a^n b^n }`, a regular expression, or `L(N)`"),
                ["L"] | ["L", "(", _, ")"] => p.language(),
                ["{", ..] if p.at_description() => p.description(),
                _ => p.union(),
            };
            p.in_claim = false;
            outcome?;
            if p.find(&["∪", "∩"]).is_some() {
                return p.fail("sets cannot be joined; use `or` and `and` in the conditions of one, or assert `>=` of each");
            }
            if !p.at_end() && (is_claim_keyword(p.peek()) || p.find(RELATIONS).is_some()) {
                return p.fail(
                    "a comparison of two sets is a whole assertion, so it needs its own line",
                );
            }
            Ok(())
        })
    }

    fn language(&mut self) -> Outcome {
        self.node(Kind::Language, |p| {
            p.take(Kind::Keyword, p.length());
            if p.peek() != "(" {
                return Ok(());
            }
            p.enclosed(Kind::Group, ")", |p| p.expect_name("a nonterminal"))
        })
    }

    /// Braces also list words, as in `{a, b}` and `{a b}*`. Such a list has no power and no condition.
    fn at_description(&self) -> bool {
        let inside = self.ahead().skip(1).take_while(|token| token.1 != "}");
        let describes = |(kind, text): (Kind, &str)| {
            kind != Kind::Quoted
                && (matches!(text, ":" | "|" | "∣" | "^" | "(" | "{" | "∈" | "in")
                    || text.contains(is_raised))
        };
        let is_last = self.ahead().nth(inside.clone().count() + 2).is_none();
        inside.clone().any(describes)
            || is_last
                && inside.clone().next().is_some()
                && !inside.clone().any(|token| token.1 == ",")
    }

    fn description(&mut self) -> Outcome {
        self.in_set = true;
        let outcome = self.enclosed(Kind::Description, "}", |p| {
            if p.at(Kind::Name)
                && p.ahead().nth(1).is_some_and(|it| is_among(it.1, &MEMBERSHIPS[..2]))
            {
                p.node(Kind::Constraint, Self::domain)?;
            } else {
                p.pattern()?;
            }
            if !p.eat(Kind::Relation, &[":", "|", "∣"]) {
                return Ok(());
            }
            loop {
                p.node(Kind::Condition, Self::condition)?;
                if !p.eat(Kind::Operator, &[","]) {
                    return Ok(());
                }
            }
        });
        self.in_set = false;
        outcome
    }

    /// `w in {a,b}*`, before the conditions. A `|` would begin those.
    fn domain(&mut self) -> Outcome {
        self.bump();
        self.take(Kind::Keyword, self.length());
        self.node(Kind::Union, |p| p.node(Kind::Intersection, |p| p.sequence(true)))
    }

    /// In `n, m >= 0`, the names before the last share its condition.
    fn condition(&mut self) -> Outcome {
        while self.at(Kind::Name) && self.ahead().nth(1).is_some_and(|token| token.1 == ",") {
            self.bump();
            self.take(Kind::Operator, 1);
        }
        self.claim(0)?;
        self.scope()
    }

    fn pattern(&mut self) -> Outcome {
        self.node(Kind::Sequence, |p| {
            let mut may_repeat = false;
            loop {
                if p.peek() == "^" || p.peek().starts_with(is_raised) {
                    if !std::mem::take(&mut may_repeat) {
                        return p.fail("a power follows a terminal, a word or a group; write `a^(2^n)` for a power in a power");
                    }
                    p.node(Kind::Power, Self::exponent)?;
                    continue;
                }
                if p.eat(Kind::Operator, &["·", "⋅"]) {
                    continue;
                }
                if p.peek() == "reverse" && p.at_call() {
                    p.node(Kind::Call, |p| {
                        p.take(Kind::Keyword, p.length());
                        p.enclosed(Kind::Group, ")", Self::pattern)
                    })?;
                } else if p.peek() == "(" {
                    p.enclosed(Kind::Group, ")", Self::pattern)?;
                } else if p.at(Kind::Name) {
                    p.take(Kind::Name, length_while(p.next.1.of(p.text), |c| !is_raised(c)));
                } else if p.find(&["*", "+", "?", ","]).is_some() {
                    return p.fail(format!(
                        "a pattern cannot have `{0}`; use a power such as `a^n`, or a word with a condition \
                         such as `u in a*`, or write \"{0}\" for the terminal",
                        p.peek()
                    ));
                } else if matches!(p.peek(), ":" | "∣") || !p.atom(RESERVED) {
                    return Ok(());
                }
                may_repeat = true;
            }
        })
    }

    /// Without brackets it is one number or one letter, as in TeX.
    fn exponent(&mut self) -> Outcome {
        if !self.eat(Kind::Operator, &["^"]) {
            self.take(Kind::Name, length_while(self.rest(), is_raised));
            return Ok(());
        }
        match self.peek() {
            "(" => self.enclosed(Kind::Group, ")", Self::sum),
            "{" => self.enclosed(Kind::Group, "}", Self::sum),
            _ if self.at_number() => self.number(),
            _ if self.at(Kind::Name) => {
                let name = self.next.1.of(self.text);
                let first = name.chars().next().map_or(0, char::len_utf8);
                // A digit that follows it may be a terminal.
                let is_indexed = name[first..].starts_with('_');
                let clings = |c: char| {
                    is_indexed && (c == '_' || c.is_ascii_digit()) || is_prime(c) || is_subscript(c)
                };
                self.take(Kind::Name, first + length_while(&name[first..], clings));
                Ok(())
            }
            _ => self.expected("an exponent such as `n`, `3` or `(n+1)`"),
        }
    }

    pub(super) fn at_nesting(&self) -> bool {
        let mut tokens = self.ahead().map(|token| token.1);
        self.kind == Topic::Grammar && ["w", "is"].iter().all(|word| tokens.next() == Some(word))
    }

    pub(super) fn nesting(&mut self) -> Outcome {
        self.node(Kind::Nesting, |p| {
            for keyword in ["w", "is", "nested", "by"] {
                p.expect(Kind::Keyword, keyword)?;
            }
            loop {
                if !p.atom(",") || !p.atom(",") {
                    return p.expected("an opener and its closer, such as `\"(\" \")\"`");
                }
                if p.at_end() {
                    return Ok(());
                }
                p.expect(Kind::Operator, ",")?;
            }
        })
    }
}
