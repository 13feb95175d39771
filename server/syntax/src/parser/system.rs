//! The statements of an L-system, which is a grammar file with a line `axiom`.

use super::{Outcome, Parser};
use crate::Kind;

/// The characters that are symbols only in quotes. Brackets are not among them.
pub(super) const RESERVED: &str = "|,;·⋅";
/// Those within the parentheses of `(A -> AB)`.
const RESERVED_IN_PARENTHESES: &str = "|,;·⋅)";
/// The further ways to write the arrow of a morphism.
const MAPS_TO: &[&str] = &["↦", "⟼", "|->", "⇒", "=>"];

const DECLARATIONS: &[&str] =
    &["axiom", "table", "control", "variables", "constants", "alphabet", "rules", "angle"];

impl Parser<'_> {
    /// Reads a line that only an L-system has, or that it reads in its own way. Tells whether the
    /// line is one.
    pub(super) fn system_statement(&mut self) -> bool {
        if self.find(&["assert", "counter"]).is_some() {
            return false;
        }
        let maps = |token: (Kind, &str)| matches!(token.1, "↦" | "⟼");
        let is_rule = self.peek() == "|"
            || self.has_arrow_ahead()
            || self.ahead().any(maps)
            || self.at_image()
            || self.would_parse(Self::head_and_arrow, |_| true);
        if is_rule {
            self.line(Kind::Rules, Self::productions);
        } else if self.find(DECLARATIONS).is_some() {
            self.line(Kind::Declaration, Self::system_declaration);
        } else if self.find(&["start", "indices", "linear", "ebnf"]).is_some() {
            let message = format!("`{}` does not belong in a file with an `axiom`", self.peek());
            self.line(Kind::Junk, |p| p.fail(message));
        } else if self.ahead().nth(1).is_some_and(|token| token.1 == "=") {
            let message = "a rule of an L-system is written `a -> ab` or `h(a) = ab`";
            self.line(Kind::Junk, |p| p.fail(message));
        } else {
            return false;
        }
        true
    }

    /// Whether `h(a) =` is next.
    fn at_image(&self) -> bool {
        let tokens = Vec::from_iter(self.ahead().take(5).map(|token| token.1));
        self.at(Kind::Name) && matches!(tokens[..], [_, "(", _, ")", "="])
    }

    fn system_declaration(&mut self) -> Outcome {
        let keyword = self.peek().to_ascii_lowercase();
        self.take(Kind::Keyword, self.length());
        let is_alone = self.ahead().nth(1).is_none() && keyword == "axiom" && !self.is_adjacent();
        if !is_alone {
            self.eat(Kind::Operator, &[":", "="]);
        }
        match &*keyword {
            "axiom" if self.at_end() => self.expected("a word, such as `a` or `ε`"),
            "axiom" => self.words(RESERVED, None),
            "table" => self.table_name(),
            "control" if self.at_end() => self.expected("a regular expression over the tables"),
            "control" => self.union(),
            "rules" => Ok(()),
            _ => {
                while self.atom(RESERVED) || self.eat(Kind::Operator, &[",", ";"]) {}
                Ok(())
            }
        }
    }

    fn table_name(&mut self) -> Outcome {
        self.expect_name("the name of the table")?;
        self.eat(Kind::Operator, &[":"]);
        Ok(())
    }

    /// A line of rules, perhaps after `table one:` or a label such as `φ:`.
    fn productions(&mut self) -> Outcome {
        let is_colon = |at: usize| self.ahead().nth(at).is_some_and(|token| token.1 == ":");
        if self.find(&["table"]).is_some() && is_colon(2) {
            self.node(Kind::Declaration, |p| {
                p.take(Kind::Keyword, p.length());
                p.table_name()
            })?;
        } else if self.at(Kind::Name) && is_colon(1) {
            self.node(Kind::Declaration, Self::table_name)?;
        }
        let mut continues = self.peek() == "|";
        loop {
            self.node(Kind::Rule, |p| p.production(std::mem::take(&mut continues)))?;
            let separator = self.next.1;
            if !self.eat(Kind::Operator, &[",", ";"]) || self.at_end() {
                return Ok(());
            }
            let starts_rule = self.at_image() || self.would_parse(Self::head_and_arrow, |_| true);
            if !starts_rule && !self.at_parenthesised_rule() {
                let text = separator.of(self.text);
                let message = format!(
                    "`{text}` separates rules, but no rule follows; write \"{text}\" for the symbol"
                );
                return self.fail_at(separator, message);
            }
        }
    }

    fn at_parenthesised_rule(&self) -> bool {
        let inside = |p: &mut Self| {
            p.expect(Kind::Operator, "(")?;
            p.head_and_arrow()
        };
        !self.would_parse(Self::head_and_arrow, |_| true) && self.would_parse(inside, |_| true)
    }

    fn production(&mut self, continues: bool) -> Outcome {
        let mut morphism = None;
        if continues {
            self.take(Kind::Operator, 1);
        } else if self.at_image() {
            morphism = Some(self.peek().to_owned());
            self.node(Kind::Call, |p| {
                p.bump();
                p.take(Kind::Operator, 1);
                p.symbol_as_head()?;
                p.expect(Kind::Operator, ")")
            })?;
            self.take(Kind::Arrow, 1);
        } else if self.at_parenthesised_rule() {
            self.take(Kind::Operator, 1);
            self.head_and_arrow()?;
            self.words(RESERVED_IN_PARENTHESES, None)?;
            return self.expect(Kind::Operator, ")");
        } else {
            self.head_and_arrow()?;
        }
        self.words(RESERVED, morphism.as_deref())
    }

    fn symbol_as_head(&mut self) -> Outcome {
        self.node(Kind::Head, |p| if p.atom(RESERVED) { Ok(()) } else { p.expected("a symbol") })
    }

    fn head_and_arrow(&mut self) -> Outcome {
        self.symbol_as_head()?;
        let Some(length) = self.arrow().or_else(|| self.find(MAPS_TO)) else {
            return self.fail(format!(
                "expected an arrow, found `{}`: a rule has one symbol on its left, \
                 and contexts, parameters and probabilities are not read",
                self.peek()
            ));
        };
        self.take(Kind::Arrow, length);
        Ok(())
    }

    /// Alternatives, perhaps of a `morphism` with a name.
    fn words(&mut self, reserved: &str, morphism: Option<&str>) -> Outcome {
        loop {
            self.node(Kind::Alternative, |p| {
                while !p.at(Kind::Arrow) && p.find(&MAPS_TO[..3]).is_none() {
                    let is_applied = morphism == Some(p.peek())
                        && p.ahead().nth(1).is_some_and(|token| token.1 == "(");
                    if is_applied || p.at_image() {
                        return p.fail(
                            "an image is a word; put `,` between two rules on a line, or write \
                             \"(\" for the symbol",
                        );
                    }
                    if !p.atom(reserved) && !p.eat(Kind::Operator, &["·", "⋅"]) {
                        return Ok(());
                    }
                }
                p.fail("a rule has one arrow; put `,` between two rules on a line")
            })?;
            if !self.eat(Kind::Operator, &["|"]) {
                return Ok(());
            }
        }
    }
}
