//! The S-expressions of one command, in a flat list so that their depth costs no stack.

use parikh_core::Int;
use parikh_syntax::{LOST, LOST_MESSAGE, NUL_MESSAGE, Span};

use super::error::{ErrorKind, Outcome, fail};
use super::stream::{Piece, ends_word};
use crate::evaluate::LONGEST_VALUE;

/// The deepest nesting of parentheses. Expanding a term takes stack for each level.
const MAX_DEPTH: usize = 5_000;

/// Gives back the text at `span`, unless some of it was lost.
pub(super) fn readable(text: &str, span: Span) -> Outcome<&str> {
    if text.contains(LOST) {
        return fail(ErrorKind::Syntax, span, LOST_MESSAGE);
    }
    Ok(text)
}

pub(super) enum Shape<'a> {
    /// A symbol, a reserved word, a keyword or a number.
    Plain(&'a str),
    /// What is between bars, which is always a symbol.
    Quoted(&'a str),
    /// What is between the quotes, as it is written.
    String(&'a str),
    List(Vec<usize>),
}

/// Expressions are known by their numbers.
pub(super) struct Tree<'a> {
    piece: Piece<'a>,
    expressions: Vec<(Shape<'a>, Span)>,
}

/// A list that has not been closed yet.
struct OpenList {
    start: usize,
    /// The items before it in the list around it.
    outer_items: Vec<usize>,
}

enum Token<'a> {
    /// A space or a comment.
    Blank,
    Open,
    Close,
    Leaf(Shape<'a>),
}

impl<'a> Tree<'a> {
    pub(super) fn read(piece: Piece<'a>) -> Outcome<Self> {
        let (mut expressions, mut items) = (Vec::new(), Vec::new());
        let mut open: Vec<OpenList> = Vec::new();
        let mut rest = piece.text;
        while let Some(first) = rest.chars().next() {
            let at = piece.offset + piece.text.len() - rest.len();
            let (token, length) = token(rest, first, at)?;
            let span = Span::new(at, at + length);
            rest = &rest[length..];
            let expression = match token {
                Token::Blank => continue,
                Token::Open if open.len() == MAX_DEPTH => {
                    let message =
                        format!("this is nested deeper than the limit of {MAX_DEPTH} levels");
                    return fail(ErrorKind::Limit, span, message);
                }
                Token::Open => {
                    open.push(OpenList { start: at, outer_items: std::mem::take(&mut items) });
                    continue;
                }
                Token::Close => {
                    let Some(list) = open.pop() else {
                        return fail(ErrorKind::Syntax, span, "this `)` closes nothing");
                    };
                    let shape = Shape::List(std::mem::replace(&mut items, list.outer_items));
                    (shape, Span::new(list.start, span.end))
                }
                Token::Leaf(Shape::Plain(word)) if word.contains('\0') => {
                    return fail(ErrorKind::Syntax, span, NUL_MESSAGE);
                }
                Token::Leaf(shape) => (shape, span),
            };
            items.push(expressions.len());
            expressions.push(expression);
        }
        if let Some(list) = open.first() {
            let span = Span::new(list.start, list.start + 1);
            return fail(ErrorKind::Syntax, span, "this `(` is never closed");
        }
        Ok(Self { piece, expressions })
    }

    /// The whole command.
    pub(super) fn root(&self) -> usize {
        self.expressions.len() - 1
    }

    pub(super) fn shape(&self, at: usize) -> &Shape<'a> {
        &self.expressions[at].0
    }

    pub(super) fn span(&self, at: usize) -> Span {
        self.expressions[at].1
    }

    /// An expression as it is written.
    pub(super) fn source(&self, at: usize) -> &'a str {
        let (span, offset) = (self.span(at), self.piece.offset);
        &self.piece.text[span.start - offset..span.end - offset]
    }

    pub(super) fn list(&self, at: usize) -> Outcome<&[usize]> {
        match self.shape(at) {
            Shape::List(items) => Ok(items),
            _ => fail(ErrorKind::Syntax, self.span(at), "expected `(`"),
        }
    }

    pub(super) fn name(&self, at: usize) -> Outcome<&'a str> {
        match self.shape(at) {
            Shape::Plain(name) | Shape::Quoted(name) => readable(name, self.span(at)),
            _ => fail(ErrorKind::Syntax, self.span(at), "expected a name"),
        }
    }

    /// A word without bars, as a reserved word or a number must be.
    pub(super) fn plain(&self, at: usize) -> Option<&'a str> {
        if let Shape::Plain(word) = self.shape(at) { Some(word) } else { None }
    }

    pub(super) fn numeral(&self, at: usize) -> Option<Int> {
        self.plain(at).filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))?.parse().ok()
    }

    pub(super) fn index(&self, at: usize) -> Outcome<usize> {
        match self.numeral(at).and_then(|index| index.to_usize()) {
            Some(index) if index <= LONGEST_VALUE => Ok(index),
            _ => {
                let message = format!("expected a number up to the limit of {LONGEST_VALUE}");
                fail(ErrorKind::Limit, self.span(at), message)
            }
        }
    }

    /// The pairs of a list such as `((x 1) (y 2))`.
    pub(super) fn pairs(&self, at: usize) -> Outcome<Vec<(&'a str, usize)>> {
        let pair = |&pair: &usize| match *self.list(pair)? {
            [name, value] => Ok((self.name(name)?, value)),
            _ => fail(ErrorKind::Syntax, self.span(pair), "expected a name and one more item"),
        };
        self.list(at)?.iter().map(pair).collect()
    }
}

/// The symbols, keywords and numbers of a text, as far as it can be read.
pub(super) fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next()
        && let Ok((token, length)) = token(text, first, 0)
    {
        if let Token::Leaf(Shape::Plain(word) | Shape::Quoted(word)) = token {
            words.push(word);
        }
        text = &text[length..];
    }
    words
}

/// The token that `rest` starts with, at the offset `at`, and its length.
fn token(rest: &str, first: char, at: usize) -> Outcome<(Token<'_>, usize)> {
    let malformed = |message: &str| fail(ErrorKind::Syntax, Span::new(at, at + 1), message);
    match first {
        ';' => Ok((Token::Blank, rest.find(['\n', '\r']).unwrap_or(rest.len()))),
        '(' => Ok((Token::Open, 1)),
        ')' => Ok((Token::Close, 1)),
        '|' => match rest[1..].split_once('|') {
            Some((name, _)) => Ok((Token::Leaf(Shape::Quoted(name)), name.len() + 2)),
            None => malformed("this `|` is never closed"),
        },
        '"' => match closing_quote(rest) {
            Some(end) => Ok((Token::Leaf(Shape::String(&rest[1..end])), end + 1)),
            None => malformed("this string is never closed"),
        },
        _ if first.is_whitespace() => Ok((Token::Blank, first.len_utf8())),
        _ => {
            let length = rest.find(ends_word).unwrap_or(rest.len());
            Ok((Token::Leaf(Shape::Plain(&rest[..length])), length))
        }
    }
}

fn closing_quote(literal: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += literal[at..].find('"')?;
        if !literal[at..].starts_with("\"\"") {
            return Some(at);
        }
        at += 2;
    }
}
