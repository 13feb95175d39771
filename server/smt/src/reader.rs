//! S-expressions, in one flat list so that their depth costs no stack.

use parikh_syntax::{MAX_FILE_SIZE, Span};

use crate::alphabet::LAST_POINT;
use crate::error::{ErrorKind, Outcome, fail};

/// The deepest nesting of parentheses. Expanding a term takes stack for each level.
const MAX_DEPTH: usize = 5_000;

pub(crate) enum Shape<'a> {
    /// A symbol without its bars, a keyword or a number.
    Atom(&'a str),
    /// Code points.
    String(Vec<u32>),
    List(Vec<usize>),
}

pub(crate) struct Expression<'a> {
    pub(crate) shape: Shape<'a>,
    pub(crate) span: Span,
}

pub(crate) struct Forest<'a> {
    pub(crate) expressions: Vec<Expression<'a>>,
    /// The numbers of those that are in no list.
    pub(crate) top: Vec<usize>,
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

pub(crate) fn read(text: &str) -> Outcome<Forest<'_>> {
    if text.len() > MAX_FILE_SIZE {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        return fail(ErrorKind::Limit, Span::at(0), message);
    }
    let mut expressions = Vec::new();
    let mut open: Vec<OpenList> = Vec::new();
    let mut items = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let (token, length) = token(text, at, first)?;
        let span = Span::new(at, at + length);
        at = span.end;
        let expression = match token {
            Token::Blank => continue,
            Token::Open if open.len() == MAX_DEPTH => {
                let message = format!("this is nested deeper than the limit of {MAX_DEPTH} levels");
                return fail(ErrorKind::Limit, span, message);
            }
            Token::Open => {
                open.push(OpenList { start: span.start, outer_items: std::mem::take(&mut items) });
                continue;
            }
            Token::Close => {
                let Some(list) = open.pop() else {
                    return fail(ErrorKind::Syntax, span, "this `)` closes nothing");
                };
                let shape = Shape::List(std::mem::replace(&mut items, list.outer_items));
                Expression { shape, span: Span::new(list.start, span.end) }
            }
            Token::Leaf(shape) => Expression { shape, span },
        };
        items.push(expressions.len());
        expressions.push(expression);
    }
    if let Some(list) = open.first() {
        return fail(
            ErrorKind::Syntax,
            Span::new(list.start, list.start + 1),
            "this `(` is never closed",
        );
    }
    Ok(Forest { expressions, top: items })
}

/// The token that starts with `first` at the offset `at`, and its length.
fn token(text: &str, at: usize, first: char) -> Outcome<(Token<'_>, usize)> {
    let rest = &text[at..];
    let malformed = |message: &str| fail(ErrorKind::Syntax, Span::new(at, at + 1), message);
    match first {
        ';' => Ok((Token::Blank, rest.find(['\n', '\r']).unwrap_or(rest.len()))),
        '(' => Ok((Token::Open, 1)),
        ')' => Ok((Token::Close, 1)),
        '|' => {
            let Some((name, _)) = rest[1..].split_once('|') else {
                return malformed("this `|` is never closed");
            };
            Ok((Token::Leaf(Shape::Atom(name)), name.len() + 2))
        }
        '"' => {
            let Some((points, length)) = string(rest) else {
                return malformed("this string is never closed");
            };
            if points.iter().any(|&point| point > LAST_POINT) {
                return malformed(
                    "this string has a character beyond U+2FFFF, where SMT-LIB's alphabet ends",
                );
            }
            Ok((Token::Leaf(Shape::String(points)), length))
        }
        _ if first.is_whitespace() => Ok((Token::Blank, first.len_utf8())),
        _ => {
            let length = rest
                .find(|c: char| c.is_whitespace() || "();|\"".contains(c))
                .unwrap_or(rest.len());
            Ok((Token::Leaf(Shape::Atom(&rest[..length])), length))
        }
    }
}

/// The character that `#x41` stands for.
pub(crate) fn code_point(atom: &str) -> Option<u32> {
    u32::from_str_radix(atom.strip_prefix("#x")?, 16).ok().filter(|&point| point <= LAST_POINT)
}

/// The characters of the literal that `text` starts with, and its length in the text.
fn string(text: &str) -> Option<(Vec<u32>, usize)> {
    let (mut points, mut rest) = (Vec::new(), &text[1..]);
    loop {
        let first = rest.chars().next()?;
        let (point, length) = match first {
            '"' if rest.starts_with("\"\"") => (first.into(), 2),
            '"' => return Some((points, text.len() - rest.len() + 1)),
            _ => escape(rest).unwrap_or((first.into(), first.len_utf8())),
        };
        points.push(point);
        rest = &rest[length..];
    }
}

/// `\uDDDD`, or `\u{D}` with up to five digits. Any other backslash stands for itself.
fn escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let (digits, length) = match rest.strip_prefix('{') {
        Some(inner) => inner
            .bytes()
            .take(6)
            .position(|byte| byte == b'}')
            .map(|end| (&inner[..end], end + 4))?,
        None => (rest.get(..4)?, 6),
    };
    let point = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    (point <= LAST_POINT).then_some((point, length))
}
