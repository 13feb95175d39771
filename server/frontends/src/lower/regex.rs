//! Constraints and regular expressions.

use parikh_automata::{Dfa, MAX_STATES, Regex};
use parikh_syntax::{Element, Kind, Node, Span};
use unicode_normalization::UnicodeNormalization;

use super::runs::{Piece, ends_in_empty_word};
use super::{Compiled, Lowering, Recipe, every};
use crate::{Code, Edit};

/// The most postfix operators in a row. Each one deepens the expression, and so takes stack.
const MOST_POSTFIXES: usize = 8;

impl<'a> Lowering<'a> {
    /// The variable of a constraint, and the language that it must lie in.
    pub(super) fn constraint(&mut self, constraint: Node<'a>) -> Option<(usize, Regex)> {
        let variable = self.variable(constraint.token(Kind::Name)?);
        let regex = self.regex(constraint.node(Kind::Union)?)?;
        if constraint.has("not") || constraint.has("∉") {
            return Some((variable?, Regex::Complement(Box::new(regex))));
        }
        Some((variable?, regex))
    }

    pub(super) fn automaton(&mut self, regex: Regex, span: Span) -> Option<Dfa> {
        match (self.compile)(Recipe::Regex(regex, self.letters())) {
            Compiled::Language(dfa) => Some(dfa),
            failure => self.compiled(failure, "this regular expression", span).and(None),
        }
    }

    /// The number of a power or an offset, if it is at most `most`.
    pub(super) fn exponent(&mut self, power: Node, most: usize) -> Option<usize> {
        let Some(digits) = power.token(Kind::Number) else {
            power.token(Kind::Name).filter(|_| self.variables.is_some())?;
            let message = "a name can be the exponent in a pattern, or in a whole exponent `k^n`, but not here";
            return self.reject(Code::Syntax, power.span(), message);
        };
        let digits: String = digits.text.nfkc().collect();
        match digits.parse() {
            Ok(exponent) if exponent <= most => Some(exponent),
            _ => self.reject(
                Code::Limit,
                power.span(),
                format!("this number passes the limit of {most}"),
            ),
        }
    }

    pub(super) fn regex(&mut self, node: Node<'a>) -> Option<Regex> {
        let combine = match node.kind() {
            Kind::Sequence => return self.sequence(node),
            Kind::Braces => return self.choice(node),
            Kind::Intersection => Regex::Intersection,
            _ => Regex::Union,
        };
        let mut parts = every(node.nodes().map(|part| self.regex(part)))?;
        if parts.len() == 1 { parts.pop() } else { Some(combine(parts)) }
    }

    /// Any one of the words in braces. Commas separate them, or spaces if there is no comma.
    fn choice(&mut self, braces: Node<'a>) -> Option<Regex> {
        let tokens: Vec<_> =
            braces.tokens().filter(|token| token.kind.is_atom() || token.is(",")).collect();
        let has_commas = braces.has(",");
        let items = tokens.chunk_by(|a, b| {
            a.kind.is_atom() && b.kind.is_atom() && (has_commas || a.span.end == b.span.start)
        });
        let reported = self.diagnostics.len();
        let words = items.filter(|item| item[0].kind.is_atom()).map(|item| {
            let pieces: Vec<_> = item.iter().flat_map(|&token| self.pieces(token)).collect();
            every(pieces.iter().map(|piece| self.letter(piece)))
        });
        let Some(words) = every(words) else {
            self.explain_count(braces, reported);
            return None;
        };
        Some(match words.iter().all(|word| word.len() == 1) {
            true => Regex::Letters(words.concat()),
            false => Regex::Union(words.iter().map(|word| Regex::word(word)).collect()),
        })
    }

    /// `a{2}` and `a{2,3}` are counts in other tools. One error for that takes the place of those
    /// about its digits, which start at number `reported`.
    fn explain_count(&mut self, braces: Node, reported: usize) {
        let span = braces.span();
        let (before, inside) = (&self.text[..span.start], &self.text[span.start + 1..span.end - 1]);
        let is_count = before.ends_with(|c: char| c.is_alphanumeric() || ")}.\"'".contains(c))
            && inside.chars().all(|c| c.is_ascii_digit() || c == ',' || c == ' ');
        if !is_count || self.is_full || self.diagnostics.len() <= reported {
            return;
        }
        self.diagnostics.truncate(reported);
        let message = "braces list words, and hold no count; write `a^2` for `a{2}`, \
                       and `a^2 a?` for `a{2,3}`";
        let error = self.report(Code::Undefined, span, message);
        if inside.parse::<usize>().is_ok() {
            error.fix("Make it a power", Edit::new(Span::at(span.start), "^"));
        }
    }

    fn sequence(&mut self, sequence: Node<'a>) -> Option<Regex> {
        let (mut parts, mut postfixes): (Vec<Option<Regex>>, _) = (Vec::new(), 0);
        for element in sequence.elements() {
            let (bounds, span) = match element {
                Element::Node(power) if power.kind() == Kind::Power => {
                    (self.exponent(power, MAX_STATES).map(|n| (n, Some(n))), power.span())
                }
                Element::Token(token) if token.is("*") => (Some((0, None)), token.span),
                Element::Token(token) if token.is("+") => (Some((1, None)), token.span),
                Element::Token(token) if token.is("?") => (Some((0, Some(1))), token.span),
                Element::Token(token) if !token.kind.is_atom() && !token.is(".") => continue,
                operand => {
                    postfixes = 0;
                    self.operand(operand, &mut parts);
                    continue;
                }
            };
            postfixes += 1;
            if postfixes > MOST_POSTFIXES {
                return self.reject(
                    Code::Limit,
                    span,
                    format!(
                        "this passes the limit of {MOST_POSTFIXES} repetition operators in a row"
                    ),
                );
            }
            let repeated = parts
                .pop()?
                .zip(bounds)
                .map(|(inner, (least, most))| Regex::Repeat(Box::new(inner), least, most));
            parts.push(repeated);
        }
        parts.into_iter().collect::<Option<_>>().map(Regex::Concat)
    }

    fn letter_class(&mut self, piece: &Piece) -> Option<Regex> {
        if !self.strings.allows_choice {
            return Some(Regex::Letters(vec![self.letter(piece)?]));
        }
        let letters = self.letter_set(piece)?;
        if letters.len() > 1 {
            let choice = format!("({})", self.written(&letters).join(" | "));
            self.strings.spelled_out.push(Edit::new(piece.span, choice));
        }
        Some(Regex::Letters(letters))
    }

    /// A postfix operator repeats the last letter of a run, but all of a quoted string.
    fn operand(&mut self, operand: Element<'a>, parts: &mut Vec<Option<Regex>>) {
        match operand {
            Element::Node(node) => parts.push(self.regex(node)),
            Element::Token(token) if token.is(".") => parts.push(Some(Regex::Any)),
            Element::Token(token) => {
                let pieces = self.pieces(token);
                let letters: Vec<_> = pieces.iter().map(|piece| self.letter_class(piece)).collect();
                if token.kind == Kind::Quoted {
                    parts.push(letters.into_iter().collect::<Option<_>>().map(Regex::Concat));
                } else {
                    parts.extend(letters);
                    if ends_in_empty_word(token, &pieces) {
                        parts.push(Some(Regex::word(&[])));
                    }
                }
            }
        }
    }
}
