//! Text that has two readings, where the other one is likely. Each gets a warning.

use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use super::Dialect;
use super::lexer::{Kind, Token};
use crate::RemarkKind;
use crate::builder::{Builder, printable};

/// A comment that is so many bytes behind the last token is no part of a rule.
const WIDEST_GAP: usize = 100;

/// `tokens` are those of the whole file, with its bare terminals marked if it `is_plain`.
pub(super) fn raise(builder: &mut Builder, tokens: &[Token], dialect: Dialect, is_plain: bool) {
    let mut doubts = Doubts { builder, tokens };
    doubts.classes_with_escapes();
    doubts.counts_in_braces();
    doubts.strings_with_codes();
    doubts.bars_in_operators();
    doubts.repetition_in_front(dialect);
    if dialect == Dialect::Angles {
        doubts.spaces_in_angles();
        doubts.dots_after_names();
    }
    if dialect.has_bare_terminals() {
        doubts.runs_of_letters();
    }
    if is_plain {
        doubts.comments_within_rules();
        doubts.terminators();
        doubts.brackets(dialect);
    }
}

struct Doubts<'d, 'a> {
    builder: &'d mut Builder<'a>,
    tokens: &'d [Token],
}

fn touch(pair: &[Token]) -> bool {
    pair[0].span.end == pair[1].span.start
}

fn opens_alternative(token: &Token) -> bool {
    matches!(token.kind, Kind::Definer | Kind::Sign("|"))
}

/// Whether what follows a backslash gives a character by its number.
fn starts_code(text: &str) -> bool {
    let digits = |text: &str, radix| text.chars().take_while(|c| c.is_digit(radix)).count();
    match text.strip_prefix(['x', 'u', 'U']) {
        Some(code) => digits(code.trim_start_matches('{'), 16) > 1,
        None => digits(text, 8) > 1,
    }
}

impl<'a> Doubts<'_, 'a> {
    fn text(&self, token: &Token) -> &'a str {
        token.span.of(self.builder.text)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.builder.remark(RemarkKind::Doubt, span, message);
    }

    fn is_bare(&self, token: &Token, signs: &[&str]) -> bool {
        token.kind == Kind::Bare && signs.contains(&self.text(token))
    }

    /// `[\d]` and `[\x41]`.
    fn classes_with_escapes(&mut self) {
        for token in self.tokens.iter().filter(|token| token.kind == Kind::Class) {
            let text = self.text(token).replace("\\\\", "");
            if text.split('\\').skip(1).any(|after| !after.starts_with(['t', 'n', 'r', ']'])) {
                let message = "in a class, this backslash is read as a character; \
                               list the characters, or write one as `#x41`";
                self.warn(token.span, message);
            }
        }
    }

    /// `"\x41"`, `"\u0041"`, `"\101"`, and ABNF's `%x41`.
    fn strings_with_codes(&mut self) {
        for (at, token) in self.tokens.iter().enumerate() {
            if let Kind::String(text) = &token.kind
                && text.replace("\\\\", "").split('\\').skip(1).any(starts_code)
            {
                let message = "a backslash escapes nothing here, so this terminal has it in its \
                               name; write the character itself, or `#x41` without quotes";
                self.warn(token.span, message);
            }
            if let Some(pair @ [_, code]) = self.tokens.get(at..at + 2)
                && self.is_bare(token, &["%"])
                && touch(pair)
                && self.text(code).starts_with('x')
                && starts_code(self.text(code))
            {
                let message = "this is read as two terminals; a character is written `#x41`";
                self.warn(token.span.to(code.span), message);
            }
        }
    }

    /// `<id> || <id>`, and `<id> |= <id>`.
    fn bars_in_operators(&mut self) {
        for four in self.tokens.windows(4) {
            let [_, bar, next, _] = four else { continue };
            let stands_apart = !touch(&four[..2]) && !touch(&four[2..]);
            if bar.kind == Kind::Sign("|")
                && touch(&four[1..3])
                && stands_apart
                && matches!(self.text(next), "=" | ">")
            {
                let message = "this `|` is read as the start of an alternative; put quotes around \
                               an operator that has one";
                self.warn(bar.span.to(next.span), message);
            }
        }
        for pair in self.tokens.windows(2) {
            if touch(pair) && pair.iter().all(|token| self.text(token) == "|") {
                let message = "`||` is read as two bars around an empty alternative; write \"||\" \
                               for the terminal, or \"\" for the empty word";
                self.warn(pair[0].span.to(pair[1].span), message);
            }
        }
    }

    /// ABNF's `*"b"`, `1*"b"`, `2*3"b"` and `3"b"`.
    fn repetition_in_front(&mut self, dialect: Dialect) {
        // ISO 14977 has `2*"b"` too, for just two, and ends its rules with a sign.
        let has_counts = dialect == Dialect::Iso
            && self.tokens.iter().any(|token| matches!(token.kind, Kind::Sign(";" | ".")));
        for three in self.tokens.windows(3) {
            let [before, sign, after] = three else { continue };
            let is_number = |token: &Token| self.text(token).bytes().all(|it| it.is_ascii_digit());
            let is_string = matches!(after.kind, Kind::String(_));
            let is_operand = is_string
                || matches!(after.kind, Kind::Word | Kind::Angle | Kind::Class)
                || matches!(after.kind, Kind::Sign("(" | "["));
            let is_in_front = match sign.kind {
                _ if !touch(&three[1..]) || !is_operand => false,
                Kind::Sign("*") if is_number(before) && has_counts => {
                    matches!(self.text(before), "0" | "1")
                        || self.text(after).starts_with(|c: char| c.is_ascii_digit())
                }
                Kind::Sign("*") if is_number(before) => {
                    dialect == Dialect::Iso || !is_number(after)
                }
                Kind::Sign("*") => !touch(three),
                Kind::Bare => is_string && self.text(sign) == "*" && !touch(three),
                Kind::Word => is_string && is_number(sign),
                _ => false,
            };
            if is_in_front {
                let message = "this is not read as ABNF's repetition of what follows; \
                               write `x*` or `x+`, or write the repetitions out";
                self.warn(sign.span, message);
            }
        }
    }

    /// `<e >` and `< e>`. With both spaces the signs may be terminals, unless `e` has a rule.
    fn spaces_in_angles(&mut self) {
        for (at, opening) in self.tokens.iter().enumerate() {
            if !self.is_bare(opening, &["<"]) {
                continue;
            }
            let later = &self.tokens[at + 1..];
            let words = later.iter().take_while(|token| token.kind == Kind::Word).count();
            let Some(closing) = later.get(words).filter(|it| self.is_bare(it, &[">"])) else {
                continue;
            };
            let name: Vec<&str> = later[..words].iter().map(|word| self.text(word)).collect();
            let name = name.join(" ");
            let inside = Span::new(opening.span.end, closing.span.start).of(self.builder.text);
            let is_lopsided = inside.starts_with(' ') != inside.ends_with(' ');
            if is_lopsided || self.builder.nonterminal(&name).is_some() {
                let message = format!(
                    "with a space inside, these angle brackets are read as terminals; write \
                     `<{name}>`, or put quotes around them"
                );
                self.warn(opening.span.to(closing.span), message);
            }
        }
    }

    /// SQL's `<a>... <b>`.
    fn dots_after_names(&mut self) {
        for pair in self.tokens.windows(2) {
            if pair[0].kind == Kind::Angle && pair[1].kind == Kind::Sign("…") {
                let message = "these dots are read as a range of characters; \
                               write `x+` to repeat something";
                self.warn(pair[1].span, message);
            }
        }
    }

    /// `'a'{2,3}`.
    fn counts_in_braces(&mut self) {
        for three in self.tokens.windows(3) {
            let is_number = self.text(&three[2]).bytes().all(|byte| byte.is_ascii_digit());
            if three[1].kind == Kind::Sign("{") && touch(three) && is_number {
                let message = "these braces repeat the terminals in them, and hold no count; \
                               write the repetitions out";
                self.warn(three[1].span, message);
            }
        }
    }

    /// `001` beside `0` and `1`.
    fn runs_of_letters(&mut self) {
        let is_terminal = |token: &&Token| {
            token.kind == Kind::Word && self.builder.nonterminal(self.text(token)).is_none()
        };
        let words: Vec<&Token> = self.tokens.iter().filter(is_terminal).collect();
        let letters: FxHashSet<char> =
            words.iter().filter_map(|word| self.text(word).parse().ok()).collect();
        let is_compact = self
            .tokens
            .windows(2)
            .any(|pair| touch(pair) && pair[0].kind == Kind::Word && pair[1].kind == Kind::Angle);
        for word in words {
            let text = self.text(word);
            let known = text.chars().filter(|letter| letters.contains(letter)).count();
            let length = text.chars().count();
            if length > 1 && (known == length || is_compact && known > 0) {
                let message = format!(
                    "`{}` is read as one terminal; put spaces between its letters, or quotes \
                     around it",
                    printable(text)
                );
                return self.warn(word.span, message);
            }
        }
    }

    /// `<op> ::= + | // | mod`.
    fn comments_within_rules(&mut self) {
        for comment in self.builder.comments.clone() {
            let earlier = self.tokens.partition_point(|token| token.span.end <= comment.start);
            let Some(before) = self.tokens[..earlier].last() else { continue };
            let gap = Span::new(before.span.end, comment.start).of(self.builder.text);
            let inside = comment.of(self.builder.text).trim_start_matches(['#', ' ']);
            let is_on_that_line = gap.len() < WIDEST_GAP && !gap.contains(['\n', '\r']);
            let looks_like_rule = inside.contains(['|', '<']) || opens_alternative(before);
            if is_on_that_line
                && looks_like_rule
                && crate::comments::find_keyword(inside) != Some(0)
            {
                let message = "this is read as a comment; put quotes around its first sign if that \
                               is a terminal, or move it to a line of its own";
                let start = comment.start - gap.trim_start().len();
                return self.warn(Span::new(start, comment.end), message);
            }
        }
    }

    /// `<s> ::= x ; <s> | x ;`. A sign that ends a rule is not marked as bare.
    fn terminators(&mut self) {
        for sign in [";", "."] {
            let last = self.tokens.iter().find(|token| token.kind == Kind::Sign(sign));
            if let Some(last) = last
                && self.tokens.iter().any(|token| self.is_bare(token, &[sign]))
            {
                let message = format!(
                    "this `{sign}` is read as the end of the rule, though it is a terminal \
                     elsewhere; put quotes around the terminals"
                );
                self.warn(last.span, message);
            }
        }
    }

    /// `"x" ( "a" )`, and `( <s> ) | [ <s> ]`.
    fn brackets(&mut self, dialect: Dialect) {
        let Some(bare) = self.tokens.iter().find(|token| self.is_bare(token, &["("])) else {
            return;
        };
        let has_strings = self.tokens.iter().any(|token| matches!(token.kind, Kind::String(_)));
        let has_words = self.tokens.iter().any(|token| token.kind == Kind::Word);
        if has_strings && (dialect == Dialect::Nltk || !has_words) {
            let message = "these parentheses are read as terminals, since they group nothing; \
                           remove them, or put quotes around them";
            self.warn(bare.span, message);
        }
        for pair in self.tokens.windows(2) {
            if opens_alternative(&pair[0]) && matches!(pair[1].kind, Kind::Sign("[" | "{")) {
                let message = "this bracket is read as EBNF, though parentheses are terminals \
                               here; put quotes around those that are terminals";
                self.warn(pair[1].span, message);
            }
        }
    }
}
