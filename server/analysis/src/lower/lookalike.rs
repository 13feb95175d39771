//! Notation from elsewhere, which this language reads as letters. A verdict would then be about
//! something else.

use parikh_syntax::Span;

use super::Lowering;
use crate::name::is_empty_word;
use crate::{Code, Severity, Sort, Topic};

impl Lowering<'_> {
    /// What may have been meant by the letter at `span`, if it looks like something else.
    fn advice(&self, span: Span) -> Option<&'static str> {
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let next_word =
            &after[..after.bytes().take(12).take_while(u8::is_ascii_alphabetic).count()];
        let equations = self.topic == Topic::Equations;
        Some(match span.of(self.text) {
            "𝜀" | "𝜖" | "ɛ" | "𝜆" => "the empty word is written `ε`",
            "\\" if is_empty_word(next_word) || ["varepsilon", "lambda"].contains(&next_word) => {
                "the empty word is written `ε` or `eps`"
            }
            "∣" | "│" | "｜" | "¦" => "alternatives are separated by `|`",
            "'" | "‘" if after.starts_with(char::is_alphanumeric) => {
                "strings are in double quotes"
            }
            "^" if after.starts_with(|c: char| c.is_ascii_digit()) => "a rule has no powers",
            // A grammar may well generate formulas.
            _ if !equations => return None,
            "∪" => "a union is written `|`",
            "∩" => "an intersection is written `&`",
            "∗" | "⁺" => "repetition is written `*` or `+`",
            "∅" => "the empty language is written `{}`",
            "~" | "¬" => "a complement is written `not in`",
            "∧" => "each equation needs a line of its own",
            "a" if next_word == "nd" && before.ends_with(' ') => {
                "each equation needs a line of its own"
            }
            "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9" if before.ends_with('{') => {
                "braces choose among words, and a power is written `^`"
            }
            "x" if self.names[Sort::Variable as usize].is_empty() => {
                "a variable is a capital, unless it is declared"
            }
            _ => return None,
        })
    }

    /// Warns once of each such letter. One that is quoted or declared is meant.
    pub(super) fn warn_of_lookalikes(&mut self) {
        if self.alphabet.is_some() {
            return;
        }
        let mut warned = vec![false; self.letters()];
        for at in 0..self.occurrences.len() {
            let (span, entity) = (self.occurrences[at].span, self.occurrences[at].entity);
            if entity.sort == Sort::Letter
                && span.end - span.start <= 4
                && !self.text[..span.start].ends_with('"')
                && let Some(advice) = self.advice(span)
                && !std::mem::replace(&mut warned[entity.number], true)
            {
                let message = format!("`{}` is read as a letter; {advice}", span.of(self.text));
                let warning = self.report(Code::Ambiguous, span, message);
                warning.severity = Severity::Warning;
                warning.note("to mean the letter, quote or declare it");
            }
        }
    }
}
