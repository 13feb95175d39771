//! The tokens of every dialect but NLTK's.

use parikh_syntax::Span;

use super::brackets::{cannot_be_option, has_ranges, is_in_word, repeats_a_character};
use super::dialect::{Dialect, FEATURES, probability_length, starts_features};
use super::trial::{Fit, Trial, quoted};
use crate::cursor::Cursor;
use crate::reading::{Outcome, malformed};

/// What may stand between a head and its right sides, each before those that it starts with.
pub(super) const DEFINERS: [&str; 10] = ["::=", ":==", ":=", "-->", "->", "→", "⟶", "≔", "=", ":"];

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
    /// `#x20` or `[a-z]`.
    Class,
    /// `? anything ?`.
    Special,
    /// The sign of the first rule.
    Definer,
    /// Punctuation that may be an operator.
    Sign(&'static str),
    /// Punctuation that can only be a terminal.
    Bare,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) span: Span,
    pub(super) text: &'a str,
    /// Its column, if it starts a line.
    pub(super) indent: Option<usize>,
}

impl Token<'_> {
    pub(super) fn is(&self, signs: &[&str]) -> bool {
        matches!(self.kind, Kind::Sign(sign) if signs.contains(&sign))
    }

    pub(super) fn is_symbol(&self) -> bool {
        !matches!(self.kind, Kind::Sign(_) | Kind::Bare | Kind::Definer)
    }

    pub(super) fn is_string(&self) -> bool {
        matches!(self.kind, Kind::String(_))
    }

    pub(super) fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }
}

struct Lexer<'t, 'a> {
    trial: &'t mut Trial<'a>,
    cursor: Cursor<'a>,
    tokens: Vec<Token<'a>>,
    /// The end of a line, and whether its strings close without and with escaped quotes.
    quoting: (usize, [bool; 2]),
}

pub(super) fn lex<'a>(trial: &mut Trial<'a>) -> Outcome<Vec<Token<'a>>> {
    let cursor = Cursor::new(trial.text);
    let mut lexer = Lexer { trial, cursor, tokens: Vec::new(), quoting: (0, [false; 2]) };
    let outcome = lexer.all();
    lexer.trial.comments = lexer.cursor.comments;
    outcome.map(|()| lexer.tokens)
}

pub(super) fn is_arrow(sign: &str) -> bool {
    sign.ends_with(['>', '→', '⟶'])
}

/// The rest of the line, as far as a bracket may reach.
fn nearby(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(LONGEST_BRACKET)];
    // A search for one character is much faster than one for either of two.
    ['\n', '\r'].into_iter().fold(text, |line, end| &line[..line.find(end).unwrap_or(line.len())])
}

impl Lexer<'_, '_> {
    fn all(&mut self) -> Outcome {
        // The number of a rule is no token, so the head after it starts the line.
        let mut indent = Some(0);
        loop {
            indent = self.skip_trivia(indent)?;
            let start = self.cursor.at;
            let Some(first) = self.cursor.peek() else { break };
            if let Some(kind) = self.next(first, indent.is_some())? {
                let span = self.cursor.since(start);
                self.tokens.push(Token { kind, span, text: span.of(self.trial.text), indent });
                self.trial.count(span)?;
                self.check_dialect()?;
                indent = None;
            }
        }
        if self.trial.sign.is_empty() {
            let span = self.tokens.first().map_or(Span::at(0), |first| first.span);
            let message = "a grammar needs a rule, such as `<list> ::= x | x , <list>`";
            return malformed(span, message);
        }
        Ok(())
    }

    /// Whether this is BNF with arrows, which may have the habits of NLTK.
    fn has_arrows(&self) -> bool {
        self.trial.is_bare() && !self.trial.has_angles && is_arrow(self.trial.sign)
    }

    /// Refuses the last token if it is the mark of another dialect.
    fn check_dialect(&mut self) -> Outcome {
        let token = self.tokens.last().expect("it has just been read");
        let is_guess = !self.trial.is_declared;
        let looks_plain = self.trial.has_angles || is_arrow(self.trial.sign);
        let message = match (self.trial.dialect, &token.kind) {
            (Dialect::Bnf, Kind::String(_) | Kind::Class) if is_guess && !looks_plain => {
                "expected a rule"
            }
            (Dialect::Bnf | Dialect::W3c, _)
                if is_guess && !looks_plain && self.trial.sign == "=" =>
            {
                "expected `::=`"
            }
            (Dialect::Bnf, _) => return Ok(()),
            _ if is_guess && looks_plain => "expected a name and `=` or `::=`",
            (Dialect::W3c | Dialect::Wirth, Kind::Sign(",")) => {
                "a sequence has no commas; write \",\" for the terminal"
            }
            (Dialect::W3c, Kind::Sign("{")) => "braces do not repeat; write `( x )*`",
            (Dialect::W3c, Kind::Class) if is_guess && repeats_a_character(token.text) => {
                "this is no class of characters"
            }
            (Dialect::Wirth | Dialect::Iso, Kind::Class) => {
                self.trial.fit = Fit::Mixed;
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.trial.refuse(token.span, message)
    }

    /// Gives the column of the next token, if that starts a line.
    fn skip_trivia(&mut self, mut indent: Option<usize>) -> Outcome<Option<usize>> {
        loop {
            let start = self.cursor.at;
            self.cursor.skip_spaces();
            let spaces = self.cursor.since(start).of(self.cursor.text);
            if let Some(line_end) = spaces.rfind(['\n', '\r']) {
                indent = Some(spaces.len() - line_end - 1);
            } else if start == 0 {
                indent = Some(spaces.len());
            }
            let comment = self.cursor.at;
            if self.at_nested_comment(indent.is_some()) {
                self.nested_comment()?;
            } else if self.at_line_comment(indent.is_some()) {
                self.cursor.line_comment();
            } else if !self.continuation() && !self.cursor.comment()? {
                return Ok(indent);
            }
            indent = indent.map(|column| column + self.cursor.at - comment);
        }
    }

    /// Passes a backslash that joins its line to a next one, which is more of the rule.
    fn continuation(&mut self) -> bool {
        let Some(rest) = self.cursor.rest().strip_prefix('\\') else { return false };
        let rest = rest.trim_start_matches([' ', '\t']);
        let Some(next) = ["\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end)) else {
            return false;
        };
        let line = nearby(next).trim();
        let is_head = line.contains(self.trial.sign) && line.starts_with('<');
        if self.trial.has_angles && (line.is_empty() || is_head || line.starts_with(['#', '/'])) {
            return false;
        }
        self.cursor.at = self.cursor.text.len() - next.len();
        true
    }

    fn at_line_comment(&self, starts_line: bool) -> bool {
        let rest = self.cursor.rest();
        if let Some(after) = rest.strip_prefix('#') {
            let is_apart = self.tokens.last().is_none_or(|last| last.span.end < self.cursor.at);
            let is_text = after.starts_with(' ') || is_apart && after.starts_with(is_in_word);
            // `#'a+'`, `#13` and `#Method` are symbols in other notations.
            let is_symbol = after.starts_with(|c: char| !c.is_whitespace() && c != '#');
            if is_symbol && !starts_line && !self.trial.is_bare() {
                return false;
            }
            return !(at_code(rest) && !self.trial.sign.is_empty() && !self.has_arrows())
                && (starts_line || !self.trial.has_angles || is_text);
        }
        // Alone on its line, or in EBNF, a `;` ends the rule above.
        starts_line
            && rest.starts_with(';')
            && (self.trial.sign.is_empty()
                || self.trial.has_angles && {
                    let text = nearby(rest)[1..].trim_start();
                    text.starts_with(|c: char| c.is_alphanumeric() || c == ';')
                })
    }

    /// Within a plain rule, the `(*` of `(* <e> <e>)` opens none.
    fn at_nested_comment(&self, starts_line: bool) -> bool {
        let rest = self.cursor.rest();
        let is_like_rule = || !nearby(rest).contains("*)") && nearby(rest).contains(')');
        rest.starts_with("(*") && (starts_line || !self.trial.has_angles || !is_like_rule())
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
            '?' if self.has_iso_signs() && self.special() => Kind::Special,
            '#' if at_code(self.cursor.rest()) => {
                self.cursor.eat("#x");
                self.cursor.take_while(|c| c.is_ascii_hexdigit());
                Kind::Class
            }
            _ if is_in_word(first) => self.word()?,
            _ => self.sign(),
        }))
    }

    fn has_iso_signs(&self) -> bool {
        matches!(self.trial.dialect, Dialect::Iso | Dialect::Wirth)
            && (self.trial.sign == "=" || self.trial.has_spaced_names())
    }

    /// Only the like of the first such sign starts later rules.
    fn definer(&mut self) -> bool {
        let rest = self.cursor.rest();
        let Some(sign) = DEFINERS.into_iter().find(|sign| rest.starts_with(sign)) else {
            return false;
        };
        if self.trial.sign.is_empty() {
            self.trial.sign = sign;
            self.trial.has_angles = self.tokens.last().is_some_and(|it| it.kind == Kind::Angle);
            if self.has_arrows() {
                self.trial.fit = Fit::Mixed;
            }
        }
        let own = self.trial.sign;
        (sign == own || sign == "::=" || is_arrow(sign) && is_arrow(own)) && self.cursor.eat(sign)
    }

    fn start_symbol(&mut self) -> Outcome<Option<Kind>> {
        self.cursor.take_while(|c| matches!(c, ' ' | '\t'));
        let start = self.cursor.at;
        let is_angle = self.cursor.peek() == Some('<') && self.angle();
        if !is_angle && self.cursor.take_while(|c| !c.is_whitespace()).is_empty() {
            return malformed(Span::at(start), "expected the start symbol after `%start`");
        }
        let span = self.cursor.since(start);
        match self.trial.start.replace(span) {
            Some(_) => malformed(span, "the start symbol has been declared already"),
            None => Ok(None),
        }
    }

    /// A hyphen or a prime may be part of a name, and with arrows also the `/` and `^` of `VP/NP`.
    fn word(&mut self) -> Outcome<Kind> {
        let joints = if self.trial.sign.is_empty() || self.has_arrows() { "-/^" } else { "-" };
        loop {
            let word = self.cursor.take_while(is_in_word);
            let rest = self.cursor.rest();
            if self.has_arrows() && starts_features(word, rest) {
                return malformed(Span::new(self.cursor.at, self.cursor.at + 1), FEATURES);
            }
            let is_joint = rest
                .strip_prefix(|c| joints.contains(c))
                .is_some_and(|after| after.starts_with(is_in_word));
            let is_prime = rest.starts_with('′')
                || rest.strip_prefix('\'').is_some_and(|after| {
                    after.chars().next().is_none_or(char::is_whitespace) && !after.starts_with(" '")
                });
            if !is_joint && !is_prime {
                return Ok(Kind::Word);
            }
            self.cursor.bump();
        }
    }

    /// No standard has escapes, but many files write `"\""`. The strings of the line decide.
    fn string(&mut self, quote: char) -> Outcome<String> {
        if self.cursor.eat(r#""""""#) || self.cursor.eat("''''") {
            return Ok(quote.into());
        }
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let Some(plain) = string_length(rest, false) else {
            let opening = Span::new(start, start + quote.len_utf8());
            return malformed(opening, "this string is never closed");
        };
        let inside = |length: usize| {
            let mut characters = rest[..length].chars();
            characters.next();
            characters.next_back();
            characters.as_str()
        };
        self.cursor.at += plain;
        let mut text = inside(plain).to_string();
        let backslashes = text.len() - text.trim_end_matches('\\').len();
        if backslashes % 2 == 1 && matches!(quote, '"' | '\'') {
            if self.quoting.0 <= start {
                let line = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
                self.quoting = (start + line.len(), [false, true].map(|it| closes(line, it)));
            }
            let goes_on = rest[plain..].starts_with(|c| c == quote || is_in_word(c));
            let is_escaped = match self.quoting.1 {
                [false, false] => goes_on,
                [without, _] => !without,
            };
            let is_open = self.quoting.1 == [true, true] && !self.trial.is_declared;
            if is_escaped || is_open {
                let Some(length) = string_length(rest, true) else {
                    return malformed(Span::new(start, start + 1), "this string is never closed");
                };
                let span = Span::new(start, start + length);
                text = inside(length).replace(&format!("\\{quote}"), &quote.to_string());
                self.cursor.at = span.end;
                if is_open {
                    let message = "this backslash may escape the quote, or end the string";
                    let answers = [
                        ("Put the quote in the string", span, quoted(&text)),
                        self.trial.by_the_standard("End the string at the backslash"),
                    ];
                    self.trial.ask(span, message, &answers);
                }
            }
        }
        // Wirth writes a quote twice within a string.
        let doubles = self.trial.dialect == Dialect::Wirth && self.trial.is_declared;
        while doubles && self.cursor.peek() == Some(quote) {
            let Some(length) = string_length(self.cursor.rest(), false) else { break };
            text.push_str(&self.cursor.rest()[..length]);
            text.pop();
            self.cursor.at += length;
        }
        Ok(text)
    }

    fn angle(&mut self) -> bool {
        let Some((name, _)) = nearby(self.cursor.rest())[1..].split_once('>') else { return false };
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
            last.span.end == self.cursor.at && (last.is_symbol() || last.is(&[")", "]", "}"]))
        });
        let inside = nearby(self.cursor.rest())[1..].split_once('?').filter(|_| !is_postfix);
        self.cursor.at += inside.map_or(0, |(text, _)| text.len() + 2);
        inside.is_some()
    }

    fn bracket(&mut self, starts_line: bool) -> Option<Kind> {
        let (start, line) = (self.cursor.at, nearby(self.cursor.rest()));
        let Some((inside, after)) = line[1..].split_once(']') else { return Some(self.sign()) };
        let span = Span::new(start, start + inside.len() + 2);
        let is_numbering = starts_line
            && inside.starts_with(|c: char| c.is_ascii_digit())
            && inside.chars().all(char::is_alphanumeric)
            && after.contains("::=");
        let label = inside.split_once(':').map(|(label, _)| label.trim().to_lowercase());
        let is_standard_option = inside.starts_with(' ') && inside.ends_with(' ')
            || inside.chars().all(|c| "()[{}|, ".contains(c))
            || at_code(inside) && !inside[1..].contains('#');
        let is_class = match self.trial.dialect {
            Dialect::W3c => !inside.is_empty(),
            Dialect::Bnf if self.trial.has_angles || self.has_arrows() => {
                has_ranges(inside)
                    || inside.starts_with('^')
                    || at_code(inside) && inside.contains("-#x")
                    || ["+-", "-+"].contains(&inside)
            }
            _ if self.has_iso_signs() && is_standard_option => false,
            _ if inside == " " => true,
            _ => cannot_be_option(inside, after),
        };
        let mut kind = None;
        if matches!(label.as_deref(), Some("wfc" | "vc")) {
            self.trial.ignored.push(("constraints", span));
        } else if self.has_arrows() && probability_length(line).is_some() {
            self.trial.ignored.push(("probabilities", span));
        } else if !is_numbering {
            kind = Some(Kind::Class);
        }
        if kind.is_some() && !is_class {
            return Some(self.sign());
        }
        self.cursor.at = span.end;
        kind
    }

    fn sign(&mut self) -> Kind {
        if self.has_iso_signs() {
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

/// The length of the string that starts the text, with its quotes.
fn string_length(text: &str, has_escapes: bool) -> Option<usize> {
    let mut characters = text.char_indices().take_while(|(_, c)| !matches!(c, '\n' | '\r'));
    let closing = match characters.next()?.1 {
        '“' => '”',
        '‘' => '’',
        quote => quote,
    };
    loop {
        match characters.next()? {
            (at, c) if c == closing => return Some(at + c.len_utf8()),
            (_, '\\') if has_escapes => drop(characters.next()?),
            _ => {}
        }
    }
}

/// Whether each string of a line ends, and leaves no escaped quote outside.
fn closes(mut line: &str, has_escapes: bool) -> bool {
    while let Some(first) = line.chars().next() {
        let length = match first {
            _ if ["//", "/*", "(*", "# "].iter().any(|mark| line.starts_with(mark)) => break,
            '"' | '\'' => string_length(line, has_escapes),
            '\\' if line[1..].starts_with(['"', '\'']) => None,
            '[' if line.starts_with("[^") => line.find(']'),
            _ => Some(first.len_utf8()),
        };
        let Some(length) = length else { return false };
        line = &line[length..];
    }
    true
}

fn at_code(text: &str) -> bool {
    text.strip_prefix("#x").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()))
}
