//! In equations, a claim on a line of its own. What can be an equation or a constraint is one.

use super::claim::NUMERIC;
use super::comparison::is_count;
use super::keywords::{is_claim_keyword, joins_facts};
use super::{Outcome, Parser};
use crate::lexer;

/// The most places of a line that are tried as the start of `n_a(X)`.
const MOST_TRIED: usize = 20;

impl Parser<'_> {
    pub(super) fn restriction(&mut self) -> Outcome {
        self.in_claim = true;
        let outcome = self.claim(0).and_then(|()| self.scope());
        self.in_claim = false;
        outcome
    }

    pub(super) fn at_restriction(&self) -> bool {
        let tokens: Vec<&str> = lexer::line(self.rest()).map(|token| token.1).collect();
        let line = &self.rest()[..lexer::line_length(self.rest())];
        let mut starts = line.match_indices(['n', '#']).take(MOST_TRIED);
        if starts.any(|(at, _)| is_count(&line[at..]))
            && self.would_parse(Self::restriction, Self::at_end)
        {
            return true;
        }
        let is_equation = self.would_parse(Self::equation, Self::at_end);
        if !is_equation && !self.would_parse(Self::constraint, Self::at_end) {
            // A broken line is taken for what it looks like, so that its error fits.
            let is_telling = |token: &&str| ["!", "≠"].contains(token) || NUMERIC.contains(token);
            let looks_like_claim = self.peek() == "|" || tokens.iter().any(is_telling);
            return looks_like_claim || self.would_parse(Self::restriction, Self::at_end);
        }
        self.has_impossible_letters(&tokens, is_equation)
            && self.would_parse(Self::restriction, Self::at_end)
    }

    /// Whether the line would be an error if its connectives and counters were read as letters.
    fn has_impossible_letters(&self, tokens: &[&str], is_equation: bool) -> bool {
        let conventions = self.conventions;
        // The keywords of a constraint are no letters.
        let own_keywords = match tokens.get(1) {
            _ if is_equation => 0,
            Some(second) if second.eq_ignore_ascii_case("not") => 3,
            _ => 2,
        };
        let rest = &tokens[own_keywords.min(tokens.len())..];
        for (at, &token) in rest.iter().enumerate() {
            let is_call =
                conventions.has_counters && lexer::is_name(token) && rest.get(at + 1) == Some(&"(");
            if (is_claim_keyword(token) || is_call) && conventions.is_outside_alphabet(token) {
                return true;
            }
        }
        // Without an alphabet a capital is a variable, and a regular expression has none.
        !is_equation
            && !conventions.has_alphabet
            && rest.iter().any(|token| joins_facts(token))
            && rest.iter().any(|token| token.starts_with(|c: char| c.is_ascii_uppercase()))
    }
}
