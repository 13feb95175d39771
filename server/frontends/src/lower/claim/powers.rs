//! The word of `WORD in L`, which may have powers as a counterexample does: `a^200 (bc)^3`.

use parikh_automata::Letter;
use parikh_syntax::{Kind, Span, Token};
use unicode_normalization::UnicodeNormalization;

use crate::lower::Lowering;
use crate::lower::runs::ends_in_empty_word;
use crate::{Code, Sort};

/// The most letters in `WORD in L`. Parsing can take the cube of the length.
const LONGEST_WORD: usize = 20_000;

/// An exponent, and the tokens that it takes.
struct Power<'a> {
    times: usize,
    tokens: usize,
    /// What is left of the last one: the `b` of `a^2b`.
    rest: Option<Token<'a>>,
}

/// The word so far. A letter is missing where it is undefined.
#[derive(Default)]
struct Word {
    letters: Vec<Option<Letter>>,
    /// Where the operand of a power would start.
    operand: Option<usize>,
    /// Where each open group starts, and the place of its parenthesis.
    groups: Vec<(usize, Span)>,
}

impl<'a> Lowering<'a> {
    /// A sign that is a terminal stands for itself.
    pub(crate) fn word_with_powers(
        &mut self,
        tokens: &[Token<'a>],
        span: Span,
    ) -> Option<Vec<Letter>> {
        let has_groups = !self.is_letter("(") && !self.is_letter(")");
        let (mut word, mut at) = (Word::default(), 0);
        while let Some(&token) = tokens.get(at) {
            if let Some(power) = self.leading_power(&tokens[at..]) {
                self.repeat(&mut word, &tokens[..=at], power.times)?;
                if let Some(rest) = power.rest {
                    self.append(&mut word, rest);
                }
                at += power.tokens - 1;
            } else if has_groups && token.text == "(" {
                word.groups.push((word.letters.len(), token.span));
                word.operand = None;
            } else if token.text == ")"
                && let Some((start, _)) = word.groups.pop()
            {
                word.operand = Some(start);
            } else {
                self.append(&mut word, token);
            }
            if word.letters.len() > LONGEST_WORD {
                let message = format!("this word passes the limit of {LONGEST_WORD} letters");
                return self.reject(Code::Limit, span, message);
            }
            at += 1;
        }
        if let Some((_, opening)) = word.groups.pop() {
            return self.reject(Code::Syntax, opening, "this `(` is never closed");
        }
        word.letters.into_iter().collect()
    }

    fn is_letter(&self, name: &str) -> bool {
        self.find(Sort::Letter, name).is_some()
    }

    /// A power repeats only the last letter of a run.
    fn append(&mut self, word: &mut Word, token: Token<'a>) {
        let pieces = self.pieces(token);
        for piece in pieces.iter().take(LONGEST_WORD + 1) {
            word.letters.push(self.letter(piece));
        }
        word.operand = Some(word.letters.len() - usize::from(!ends_in_empty_word(token, &pieces)));
    }

    /// `tokens` end with the sign of the power. It writes no more than is needed to pass the limit.
    fn repeat(&mut self, word: &mut Word, tokens: &[Token], times: usize) -> Option<()> {
        let sign = tokens[tokens.len() - 1].span;
        let Some(start) = word.operand.take() else {
            return self.reject(Code::Syntax, sign, "a power follows a terminal or a group");
        };
        // `(())^2` is also how a counterexample shows `()()`.
        if let [.., before, closing, _] = tokens
            && closing.text == ")"
            && before.span.end == closing.span.start
            && self.is_letter(")")
        {
            let message = "this could repeat a group or the terminal `)`; write the group out, \
                           or put a space before the terminal";
            return self.reject(Code::Ambiguous, closing.span.to(sign), message);
        }
        let operand = word.letters.split_off(start);
        // An undefined letter must spoil the word even if it is repeated no times.
        let times = if operand.contains(&None) { 1 } else { times };
        let length = operand.len().saturating_mul(times).min(LONGEST_WORD + 1);
        word.letters.extend(operand.into_iter().cycle().take(length));
        Some(())
    }

    /// The `^2`, `^{2}` or `²` that `tokens` start with.
    fn leading_power(&self, tokens: &[Token<'a>]) -> Option<Power<'a>> {
        let number = |digits: &str| digits.parse().unwrap_or(usize::MAX);
        let is_raised = |token: &&Token| {
            token.text.starts_with(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)) && !self.is_letter(token.text)
        };
        let raised: String = tokens.iter().take_while(is_raised).map(|it| it.text).collect();
        if !raised.is_empty() {
            let tokens = tokens.iter().take_while(is_raised).count();
            return Some(Power {
                times: number(&raised.nfkc().collect::<String>()),
                tokens,
                rest: None,
            });
        }
        if tokens[0].text != "^" || self.is_letter("^") {
            return None;
        }
        let is_braced =
            matches!(tokens, [_, open, _, close, ..] if open.text == "{" && close.text == "}");
        let exponent = *tokens.get(1 + usize::from(is_braced))?;
        let rest = exponent.text.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &exponent.text[..exponent.text.len() - rest.len()];
        if digits.is_empty() || is_braced && !rest.is_empty() {
            return None;
        }
        let span = Span::new(exponent.span.start + digits.len(), exponent.span.end);
        let rest = (!rest.is_empty()).then_some(Token { kind: Kind::Name, text: rest, span });
        Some(Power { times: number(digits), tokens: if is_braced { 4 } else { 2 }, rest })
    }
}
