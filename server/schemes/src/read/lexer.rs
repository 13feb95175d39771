//! Tokens and comments.

use parikh_syntax::Span;

use super::{Problem, ProblemKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It starts with a capital.
    Capitalised,
    Name,
    Number,
    /// `%BEGING` and the like.
    Section,
    Fun,
    Case,
    Dcons,
    /// `->` or `=`.
    Arrow,
    Period,
    Comma,
    Open,
    Close,
    /// `/\` or `\/`.
    Connective,
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) struct Lexed<'a> {
    /// The last one is [`Kind::End`].
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) comments: Vec<Span>,
    pub(super) unclosed: Option<Problem>,
}

/// Whether a text is one name, of a nonterminal if it starts with a capital.
pub fn is_name(text: &str) -> bool {
    !text.is_empty()
        && matches!(token(text), (Kind::Name | Kind::Capitalised, length) if length == text.len())
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'')).unwrap_or(text.len())
}

/// The kind and the length of the token that a text starts with.
fn token(text: &str) -> (Kind, usize) {
    if text.starts_with("->") {
        return (Kind::Arrow, 2);
    }
    if text.starts_with("/\\") || text.starts_with("\\/") {
        return (Kind::Connective, 2);
    }
    if text.starts_with("//") {
        return (Kind::Stray, text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let word = &text[..word_length(text)];
    let kind = match first {
        '%' => return (Kind::Section, 1 + word_length(&text[1..])),
        '=' => return (Kind::Arrow, 1),
        '.' => return (Kind::Period, 1),
        ',' => return (Kind::Comma, 1),
        '(' => return (Kind::Open, 1),
        ')' => return (Kind::Close, 1),
        _ if word.is_empty() || first == '\'' => return (Kind::Stray, first.len_utf8()),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Number,
        _ if first.is_numeric() => Kind::Stray,
        _ if first.is_uppercase() => Kind::Capitalised,
        _ if word == "_fun" => Kind::Fun,
        _ if word == "_case" => Kind::Case,
        _ if word == "_dcons" => Kind::Dcons,
        _ => Kind::Name,
    };
    (kind, word.len())
}

/// The length of the comment that a text starts with, if that is closed. Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1_usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    Some(at)
}

pub(super) fn lex(text: &str) -> Lexed<'_> {
    let mut lexed = Lexed { tokens: Vec::new(), comments: Vec::new(), unclosed: None };
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let start = text.len() - rest.len();
        if rest.starts_with("/*") {
            let Some(length) = comment_length(rest) else {
                let message = "this comment is never closed; each `/*` in it needs a `*/` too";
                let span = Span::new(start, start + 2);
                lexed.unclosed = Some(Problem::new(ProblemKind::Syntax, span, message));
                rest = "";
                continue;
            };
            lexed.comments.push(Span::new(start, start + length));
            rest = &rest[length..];
            continue;
        }
        let (kind, length) = token(rest);
        let span = Span::new(start, start + length);
        lexed.tokens.push(Token { kind, text: &rest[..length], span });
        if kind == Kind::End {
            return lexed;
        }
        rest = &rest[length..];
    }
}
