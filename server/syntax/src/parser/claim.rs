//! Assertions: facts, the connectives between them, and what they range over.

use super::comparison::SIGNS;
use super::keywords::{
    CONNECTIVES, MEMBERSHIPS, NEGATIONS, is_among, is_claim_keyword, joins_facts,
};
use super::{Outcome, Parser};
use crate::{Kind, Topic, lexer};

const EQUALITIES: &[&str] = &["==", "=", "!=", "≠"];
/// The relations that only numbers have.
pub(super) const NUMERIC: &[&str] = &["<", ">", "≤", "≥", "⩽", "⩾", "≡", "≢"];

const WHOLE_ASSERTION: &str = "`WORD in L` is a whole assertion about a grammar";

/// The tokens of a line, without the subscripts of counts, which may be any character.
fn outside_subscripts(line: &str) -> impl Iterator<Item = &str> {
    let mut tokens = lexer::line(line).map(|token| token.1);
    let mut previous = "";
    std::iter::from_fn(move || {
        let token = tokens.next()?;
        if previous == "|" && token == "_" && tokens.next() == Some("{") {
            tokens.find(|&inner| inner == "}");
        }
        previous = token;
        Some(token)
    })
}

/// The tokens of the fact that `line` starts with.
fn fact_tokens(line: &str) -> Vec<&str> {
    let mut tokens: Vec<&str> = Vec::new();
    let mut depth = 0;
    for token in outside_subscripts(line) {
        let starts_scope = tokens.last().is_some_and(|last| is_among(last, &["for"]));
        if starts_scope && is_among(token, &["every"]) {
            tokens.pop();
            break;
        }
        match token {
            ")" if depth == 0 => break,
            ")" => depth -= 1,
            "(" => depth += 1,
            _ if joins_facts(token) => break,
            _ => {}
        }
        tokens.push(token);
    }
    tokens
}

/// Whether the parenthesis that `line` starts with holds what no sum and no word can.
fn opens_claim(line: &str) -> bool {
    let mut depth = 0;
    for token in outside_subscripts(line) {
        match token {
            "(" => depth += 1,
            ")" if depth == 1 => return false,
            ")" => depth -= 1,
            "=" | "≠" => return true,
            _ if is_among(token, NUMERIC) || is_claim_keyword(token) => return true,
            _ => {}
        }
    }
    false
}

impl Parser<'_> {
    pub(super) fn assertion(&mut self) -> Outcome {
        self.take(Kind::Keyword, self.length());
        if self.at_sets() {
            return self.sets();
        }
        if self.at_nesting() {
            return self.nesting();
        }
        // A line that is one comparison has no connectives, whatever its counters are called.
        if self.at_comparison(Self::at_end) {
            return self.comparison_of_sums();
        }
        if let Some(length) = self.length_of_word_in_language() {
            return self.word_in_language(length);
        }
        self.in_claim = true;
        let outcome = self.claim(0).and_then(|()| self.scope());
        self.in_claim = false;
        outcome
    }

    /// Whether a comparison of sums is next, up to a place where `ends` holds.
    fn at_comparison(&self, ends: fn(&Self) -> bool) -> bool {
        self.would_parse(Self::comparison_of_sums, ends) && !self.at_powers_of_words()
    }

    /// In equations, `0^2 = 00` and `a(XY)^2 = a(YX)^2` can be read as sums, but are about words.
    fn at_powers_of_words(&self) -> bool {
        if self.kind != Topic::Equations {
            return false;
        }
        let tokens = fact_tokens(self.rest());
        let is_power = |token: &&str| *token == "^" || token.starts_with(lexer::is_superscript);
        let is_call = |pair: &[&str]| lexer::is_name(pair[0]) && pair[1] == "(";
        let has_counter = self.conventions.has_counters && tokens.windows(2).any(is_call);
        tokens.iter().any(is_power) && !has_counter && self.is_about_words(&tokens)
    }

    /// Whether a keyword of claims is next, which ends a word or a regular expression.
    pub(super) fn at_claim_keyword(&self) -> bool {
        if !self.in_claim {
            return false;
        }
        // `for` alone is a common terminal.
        let quantifies = |token: (Kind, &str)| is_among(token.1, &["every", "each", "all"]);
        is_claim_keyword(self.peek())
            || is_among(self.peek(), &["for"]) && self.ahead().nth(1).is_some_and(quantifies)
    }

    fn at_end_of_fact(&self) -> bool {
        self.at_end()
            || joins_facts(self.peek())
            || is_among(self.peek(), &[")", "for"])
            || self.in_set && matches!(self.peek(), "," | "}")
    }

    /// If the line ends in `in L` or the like: the number of tokens before that.
    fn length_of_word_in_language(&self) -> Option<usize> {
        if self.kind != Topic::Grammar || self.at_end() {
            return None;
        }
        let (mut last, mut length) = ([""; 3], 0);
        for (_, token) in self.ahead() {
            last = [last[1], last[2], token];
            length += 1;
        }
        if last[2] != "L" || !is_among(last[1], MEMBERSHIPS) {
            return None;
        }
        let is_negated = is_among(last[0], &["not"]) && is_among(last[1], &["in"]);
        Some(length - 2 - usize::from(is_negated))
    }

    fn word_in_language(&mut self, length: usize) -> Outcome {
        self.node(Kind::Alternative, |p| {
            for _ in 0..length {
                if !p.atom(p.reserved()) && !p.eat(Kind::Operator, &["·", "⋅"]) {
                    return p.fail(format!(
                        "{WHOLE_ASSERTION}, and its word has only terminals; \
                         write \"{}\" for the terminal",
                        p.peek()
                    ));
                }
            }
            Ok(())
        })?;
        while !self.at_end() {
            self.take(Kind::Keyword, self.length());
        }
        Ok(())
    }

    pub(super) fn claim(&mut self, level: usize) -> Outcome {
        let Some(connectives) = CONNECTIVES.get(level) else { return self.unary_claim() };
        self.node(Kind::Connective, |p| {
            p.claim(level + 1)?;
            while p.eat(Kind::Keyword, connectives) {
                p.claim(level + 1)?;
            }
            Ok(())
        })
    }

    fn unary_claim(&mut self) -> Outcome {
        if self.at_comparison(Self::at_end_of_fact) {
            self.node(Kind::Comparison, Self::comparison_of_sums)?;
        } else if self.find(NEGATIONS).is_some() {
            self.nested(Kind::Negation, |p| {
                p.take(Kind::Keyword, p.length());
                p.unary_claim()
            })?;
        } else if self.peek() == "(" && opens_claim(self.rest()) {
            self.enclosed(Kind::Group, ")", |p| {
                p.claim(0)?;
                if p.find(&["for"]).is_some() {
                    return p.fail("`for every` comes last, and covers the whole claim");
                }
                Ok(())
            })?;
        } else {
            self.fact()?;
        }
        self.refuse_foreign_connective()
    }

    pub(super) fn refuse_foreign_connective(&self) -> Outcome {
        if self.find(&["<=>"]).is_some() {
            self.fail("an equivalence is written `iff`")
        } else if self.at(Kind::Arrow) || self.find(&["=>"]).is_some() {
            self.fail("an implication is written `implies`")
        } else if self.find(&["&"]).is_some() {
            self.fail("a conjunction is written `and`")
        } else if self.find(&["||"]).is_some() {
            self.fail("a disjunction is written `or`")
        } else {
            Ok(())
        }
    }

    /// A fact that is no sound comparison of sums. Its tokens tell what it is meant to be.
    fn fact(&mut self) -> Outcome {
        if self.at_end() || self.peek() == ")" || self.at_claim_keyword() && !self.at_counter() {
            return self.expected("a claim");
        }
        let tokens = fact_tokens(self.rest());
        let telling = tokens.iter().position(|&token| {
            matches!(token, "|" | "=" | "≠")
                || self.in_set && token == ","
                || is_among(token, MEMBERSHIPS)
        });
        if let Some(at) = telling.filter(|&at| is_among(tokens[at], MEMBERSHIPS)) {
            let subject = at - usize::from(at > 0 && is_among(tokens[at - 1], &["not"]));
            if subject != 1 || !self.at(Kind::Name) {
                return self.refuse_subject(tokens.get(at + 1) == Some(&"L"));
            }
            return self.node(Kind::Constraint, Self::membership);
        }
        if !self.in_set && self.is_about_words(&tokens) {
            return self.node(Kind::Equation, Self::identity);
        }
        self.node(Kind::Comparison, Self::comparison_of_sums)
    }

    fn refuse_subject(&self, is_in_language: bool) -> Outcome {
        match self.kind {
            _ if is_in_language => self.fail(WHOLE_ASSERTION),
            Topic::Grammar => self.fail("only `w` can be in a regular expression"),
            Topic::Equations => self.fail("only a variable can be in a regular expression"),
        }
    }

    fn is_about_words(&self, tokens: &[&str]) -> bool {
        let has = |wanted: &[&str]| tokens.iter().any(|token| is_among(token, wanted));
        if self.kind == Topic::Grammar {
            return self.peek() == "w" && !self.at_call()
                || tokens.ends_with(&["w"]) && has(&["=", "≠"]) && !has(&["|"]);
        }
        let starts_like_sum = self.at_number() || self.at_call() || self.find(SIGNS).is_some();
        let goes_on_like_sum = has(NUMERIC) || has(&["mod", "+", "*", ","]);
        !(has(&["|"]) || starts_like_sum && goes_on_like_sum)
    }

    fn membership(&mut self) -> Outcome {
        self.constraint()?;
        if self.find(NEGATIONS).is_some() || self.find(MEMBERSHIPS).is_some() {
            return self.refuse_keyword();
        }
        Ok(())
    }

    pub(super) fn refuse_keyword(&self) -> Outcome {
        self.fail(format!(
            "`{0}` is a keyword that cannot stand here; write \"{0}\" for the letter",
            self.peek()
        ))
    }

    fn identity(&mut self) -> Outcome {
        self.side_of_identity()?;
        if self.find(EQUALITIES).is_none() {
            return self.expected("`=`, `!=` or `in`");
        }
        while self.find(&["=>"]).is_none() && self.eat(Kind::Relation, EQUALITIES) {
            self.side_of_identity()?;
        }
        Ok(())
    }

    fn side_of_identity(&mut self) -> Outcome {
        let start = self.done;
        if !self.at_end() && !self.at_claim_keyword() && self.find(&[")", "=", "≠"]).is_none() {
            self.sequence(false)?;
        }
        if self.done == start {
            return self.expected("a word, such as `ab` or `ε`");
        }
        if self.find(&["<=>"]).is_none() && self.find(NUMERIC).is_some() || self.at_modulus() {
            return self.fail("words are only compared by `=` and `!=`; a length is in `| |`");
        }
        if self.find(&["||"]).is_none() && self.find(&["*", "+", "?", ".", "|", "{"]).is_some() {
            return self.fail(format!(
                "a word cannot have `{0}`; use `in` for a regular expression, \
                 or write \"{0}\" for the letter",
                self.peek()
            ));
        }
        Ok(())
    }

    pub(super) fn scope(&mut self) -> Outcome {
        if self.peek() == ")" {
            return self.fail("this `)` closes nothing");
        }
        if self.find(&["for"]).is_none() {
            return Ok(());
        }
        if self.kind == Topic::Equations {
            return self.fail(
                "`for every` is only for grammars; a claim about equations is \
                 about whole solutions",
            );
        }
        self.node(Kind::Quantifier, |p| {
            p.take(Kind::Keyword, p.length());
            p.expect(Kind::Keyword, "every")?;
            if p.eat(Kind::Keyword, &["word"]) {
                p.expect(Kind::Keyword, "of")?;
                return p.expect_name("a nonterminal");
            }
            if !p.eat(Kind::Keyword, &["prefix", "suffix", "factor", "run"]) {
                return p.expected("`prefix`, `suffix`, `factor`, `run` or `word of`");
            }
            Ok(())
        })?;
        if joins_facts(self.peek()) {
            return self.fail("`for every` comes last, and covers the whole claim");
        }
        Ok(())
    }
}
