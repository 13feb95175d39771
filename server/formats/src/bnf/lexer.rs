//! The tokens of BNF and EBNF.

use parikh_syntax::Span;

use super::Dialect;
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};

/// What may stand between a head and its right sides, each before those that it starts with.
const DEFINERS: [&str; 10] = ["::=", ":==", ":=", "-->", "->", "→", "⟶", "≔", "=", ":"];

/// The most bytes of a name in angle brackets, or of a character class. Looking further for the
/// closing bracket would take quadratic time on a long line.
const LONGEST_BRACKET: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a number.
    Word,
    /// `<name>`.
    Angle,
    String(String),
    /// `#x20`, or `[a-z]` where it cannot be an option.
    Class,
    /// `? anything ?`.
    Special,
    /// The sign of the first rule.
    Definer,
    /// `[0.25]`.
    Probability,
    /// `[ wfc: … ]` or `[ vc: … ]`.
    Constraint,
    /// Any other punctuation.
    Sign(&'static str),
    /// Punctuation that is a terminal.
    Bare,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
    pub(super) starts_line: bool,
}

pub(super) struct Lexed {
    pub(super) dialect: Dialect,
    pub(super) tokens: Vec<Token>,
    /// The name after `%start`.
    pub(super) start: Option<Span>,
}

struct Lexer<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    /// Known from the first rule's sign on.
    style: Option<(Dialect, &'static str)>,
    tokens: Vec<Token>,
    start: Option<Span>,
}

pub(super) fn lex(cursor: &mut Cursor) -> Outcome<Lexed> {
    let mut lexer = Lexer { cursor, style: None, tokens: Vec::new(), start: None };
    // The number of a rule is no token, so the head after it starts the line.
    let mut starts_line = false;
    loop {
        starts_line |= lexer.skip_trivia()?;
        let start = lexer.cursor.at;
        let Some(first) = lexer.cursor.peek() else { break };
        if let Some(kind) = lexer.next(first, starts_line)? {
            lexer.tokens.push(Token { kind, span: lexer.cursor.since(start), starts_line });
            starts_line = false;
        }
    }
    match lexer.style {
        Some((dialect, _)) => Ok(Lexed { dialect, tokens: lexer.tokens, start: lexer.start }),
        None => {
            let span = lexer.tokens.first().map_or(Span::at(0), |first| first.span);
            malformed(span, "a grammar needs a rule, such as `list ::= item | item \",\" list`")
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Lexer<'_, 'a> {
    fn is(&self, dialect: Dialect) -> bool {
        self.style.is_some_and(|style| style.0 == dialect)
    }

    /// The rest of the line, as far as a bracket may reach.
    fn nearby(&self) -> &'a str {
        let rest = self.cursor.rest();
        let rest = &rest[..rest.floor_char_boundary(LONGEST_BRACKET)];
        &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())]
    }

    /// Tells whether the next token is the first of its line.
    fn skip_trivia(&mut self) -> Outcome<bool> {
        let mut starts_line = self.tokens.is_empty();
        loop {
            let start = self.cursor.at;
            self.cursor.skip_spaces();
            starts_line |= self.cursor.since(start).of(self.cursor.text).contains(['\n', '\r']);
            let rest = self.cursor.rest();
            if rest.starts_with("\\\n") || rest.starts_with("\\\r") {
                self.cursor.bump();
            } else if rest.starts_with("(*") {
                self.nested_comment()?;
            } else if self.at_line_comment(starts_line) {
                self.cursor.line_comment();
            } else if !self.cursor.comment()? {
                return Ok(starts_line);
            }
        }
    }

    fn at_line_comment(&self, starts_line: bool) -> bool {
        let rest = self.cursor.rest();
        if rest.starts_with('#') {
            return !(at_code(rest) && self.style.is_some() && !self.is(Dialect::Nltk))
                && (starts_line || !self.is(Dialect::Angles) || rest.starts_with("# "));
        }
        // Alone on its line, or in ISO's dialect, a `;` ends the rule above.
        starts_line
            && rest.starts_with(';')
            && (self.style.is_none()
                || self.is(Dialect::Angles) && {
                    let text = self.nearby()[1..].trim_start();
                    text.starts_with(|c: char| c.is_alphanumeric() || c == ';')
                })
    }

    fn nested_comment(&mut self) -> Outcome {
        let opening = Span::new(self.cursor.at, self.cursor.at + 2);
        let mut depth = 0;
        loop {
            let end = self.cursor.at;
            if self.cursor.eat("(*") {
                depth += 1;
            } else if self.cursor.eat("*)") {
                depth -= 1;
            } else if self.cursor.bump().is_none() {
                return malformed(opening, "this comment is never closed");
            }
            if depth == 0 {
                self.cursor.comments.push(Span::new(opening.end, end));
                return Ok(());
            }
        }
    }

    /// Nothing for what is no part of a rule.
    fn next(&mut self, first: char, starts_line: bool) -> Outcome<Option<Kind>> {
        if self.definer() {
            return Ok(Some(Kind::Definer));
        }
        Ok(Some(match first {
            '%' if starts_line && (self.cursor.eat("%start") || self.cursor.eat("% start")) => {
                return self.start_symbol();
            }
            '"' | '\'' | '`' | '“' | '‘' => Kind::String(self.string(first)?),
            '[' => return Ok(self.bracket(starts_line)),
            '<' if self.angle() => Kind::Angle,
            '?' if self.is(Dialect::Iso) && self.special() => Kind::Special,
            '#' if at_code(self.cursor.rest()) => {
                self.cursor.eat("#x");
                self.cursor.take_while(|c| c.is_ascii_hexdigit());
                Kind::Class
            }
            _ if is_in_word(first) => {
                self.word();
                Kind::Word
            }
            _ => self.sign(),
        }))
    }

    /// The first such sign fixes the dialect, and only its like starts later rules.
    fn definer(&mut self) -> bool {
        let rest = self.cursor.rest();
        let Some(sign) = DEFINERS.into_iter().find(|sign| rest.starts_with(sign)) else {
            return false;
        };
        let is_arrow = |sign: &str| sign.ends_with(['>', '→', '⟶']);
        let dialect = match self.tokens.last() {
            Some(Token { kind: Kind::Angle, .. }) => Dialect::Angles,
            _ if is_arrow(sign) => Dialect::Nltk,
            _ if sign == "=" => Dialect::Iso,
            _ => Dialect::W3c,
        };
        let (_, own) = *self.style.get_or_insert((dialect, sign));
        (sign == own || sign == "::=" || is_arrow(sign) && is_arrow(own)) && self.cursor.eat(sign)
    }

    fn start_symbol(&mut self) -> Outcome<Option<Kind>> {
        self.cursor.take_while(|c| matches!(c, ' ' | '\t'));
        let start = self.cursor.at;
        if self.cursor.take_while(|c| !c.is_whitespace()).is_empty() {
            return malformed(Span::at(start), "expected the start symbol after `%start`");
        }
        if self.start.replace(self.cursor.since(start)).is_some() {
            return malformed(
                self.cursor.since(start),
                "the start symbol has been declared already",
            );
        }
        Ok(None)
    }

    /// A hyphen or a prime may be part of a name, and in NLTK also the `/` and `^` of `VP/NP`.
    fn word(&mut self) {
        loop {
            self.cursor.take_while(is_in_word);
            let rest = self.cursor.rest();
            let joins = if self.style.is_none() || self.is(Dialect::Nltk) { "-/^" } else { "-" };
            let is_joint = rest
                .strip_prefix(|c| joins.contains(c))
                .is_some_and(|after| after.starts_with(is_in_word));
            let is_prime = rest.starts_with('′')
                || rest.strip_prefix('\'').is_some_and(|after| {
                    after.chars().next().is_none_or(char::is_whitespace) && !after.starts_with(" '")
                });
            if !is_joint && !is_prime {
                return;
            }
            self.cursor.bump();
        }
    }

    /// A backslash escapes nothing in these dialects. Still, `"\""` and `""""` can only be a quote.
    fn string(&mut self, quote: char) -> Outcome<String> {
        for quoted_quote in [r#""\"""#, r#""""""#, r"'\''", "''''"] {
            if self.cursor.eat(quoted_quote) {
                return Ok(quote.into());
            }
        }
        let start = self.cursor.at;
        self.cursor.bump();
        let opening = self.cursor.since(start);
        let closing = match quote {
            '“' => '”',
            '‘' => '’',
            _ => quote,
        };
        let text = self.cursor.take_while(|c| c != closing && !matches!(c, '\n' | '\r'));
        if self.cursor.bump() != Some(closing) {
            return malformed(opening, "this string is never closed");
        }
        Ok(text.into())
    }

    fn angle(&mut self) -> bool {
        let Some((name, _)) = self.nearby()[1..].split_once('>') else { return false };
        let is_name =
            name.starts_with(is_in_word) && !name.ends_with(' ') && !name.contains(['<', '|', '"']);
        if is_name {
            self.cursor.at += name.len() + 2;
        }
        is_name
    }

    /// After an operand and without a space, `?` makes that optional.
    fn special(&mut self) -> bool {
        let is_postfix = self.tokens.last().is_some_and(|last| {
            last.span.end == self.cursor.at
                && !matches!(last.kind, Kind::Definer | Kind::Sign("|" | "," | "(" | "[" | "{"))
        });
        let Some((text, _)) = self.nearby()[1..].split_once('?').filter(|_| !is_postfix) else {
            return false;
        };
        self.cursor.at += text.len() + 2;
        true
    }

    fn bracket(&mut self, starts_line: bool) -> Option<Kind> {
        let Some((inside, after)) = self.nearby()[1..].split_once(']') else {
            return Some(self.sign());
        };
        let is_numbering = starts_line
            && inside.starts_with(|c: char| c.is_ascii_digit())
            && inside.chars().all(char::is_alphanumeric)
            && after.contains("::=");
        let label = inside.trim_start().to_lowercase();
        let kind = if is_numbering {
            None
        } else if label.starts_with("wfc:") || label.starts_with("vc:") {
            Some(Kind::Constraint)
        } else if self.is(Dialect::Nltk) && inside.parse::<f64>().is_ok_and(f64::is_finite) {
            Some(Kind::Probability)
        } else if self.is_class(inside) {
            Some(Kind::Class)
        } else {
            return Some(self.sign());
        };
        self.cursor.at += inside.len() + 2;
        kind
    }

    /// `[abc]` is left to the parser, which knows whether `abc` has a rule.
    fn is_class(&self, inside: &str) -> bool {
        let is_range = |part: &[u8]| match *part {
            [low, b'-', high] => low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric(),
            _ => false,
        };
        let only_ranges = !inside.is_empty() && inside.as_bytes().chunks(3).all(is_range);
        if !self.is(Dialect::W3c) || only_ranges {
            return only_ranges;
        }
        // `[a-z_-]` is no option of a name.
        let ranges = inside.trim_matches(['-', '_']).as_bytes();
        if !ranges.is_empty() && ranges.chunks(3).all(is_range) {
            return true;
        }
        let is_string = |quote: char| inside.starts_with(quote) && inside[1..].contains(quote);
        let is_name = inside.starts_with(char::is_alphabetic)
            && inside.chars().all(|c| is_in_word(c) || c == '-');
        let has_words =
            inside.contains(' ') && inside.contains(is_in_word) && !inside.contains('\\');
        let is_option =
            is_name || is_string('"') || is_string('\'') || inside.is_empty() || has_words;
        inside.starts_with('^') || !is_option
    }

    fn sign(&mut self) -> Kind {
        if self.is(Dialect::Iso) {
            // ISO 14977 has second spellings for small character sets.
            let others =
                [("(/", "["), ("/)", "]"), ("(:", "{"), (":)", "}"), ("/", "|"), ("!", "|")];
            if let Some((_, sign)) = others.into_iter().find(|(other, _)| self.cursor.eat(other)) {
                return Kind::Sign(sign);
            }
        }
        if self.cursor.eat("...") || self.cursor.eat("..") || self.cursor.eat("…") {
            return Kind::Sign("…");
        }
        let signs = ["|", "(", ")", "[", "]", "{", "}", "*", "+", "?", ",", ";", ".", "-"];
        if let Some(sign) = signs.into_iter().find(|sign| self.cursor.eat(sign)) {
            return Kind::Sign(sign);
        }
        // `:=` and `<=` are one terminal each.
        self.cursor.bump();
        self.cursor.take_while(|c| matches!(c, '=' | '&'));
        Kind::Bare
    }
}

fn at_code(text: &str) -> bool {
    text.strip_prefix("#x").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()))
}
