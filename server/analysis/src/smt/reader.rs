//! S-expressions, in one flat list so that their depth costs no stack.

use parikh_syntax::{MAX_FILE_SIZE, Span};

use super::alphabet::LAST_POINT;
use crate::{Code, Diagnostic};

/// The deepest nesting of parentheses.
const MAX_DEPTH: usize = 5_000;

pub(super) type Outcome<T> = Result<T, Box<Diagnostic>>;

pub(super) fn fail<T>(code: Code, span: Span, message: impl Into<String>) -> Outcome<T> {
    Err(Diagnostic::new(code, span, message).into())
}

pub(super) enum Shape<'a> {
    /// A symbol without its bars, a keyword or a number.
    Atom(&'a str),
    /// Code points.
    String(Vec<u32>),
    List(Vec<usize>),
}

pub(super) struct Expression<'a> {
    pub(super) shape: Shape<'a>,
    pub(super) span: Span,
}

/// All expressions, and the numbers of those at the top.
pub(super) fn read(text: &str) -> Outcome<(Vec<Expression<'_>>, Vec<usize>)> {
    if text.len() > MAX_FILE_SIZE {
        return fail(
            Code::Limit,
            Span::at(0),
            format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20),
        );
    }
    let (mut all, mut items, mut open, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let (rest, mut start) = (&text[at..], at);
        let here = Span::new(at, at + first.len_utf8());
        let unclosed = |what: &str| fail(Code::Syntax, here, format!("this {what} is never closed"));
        let (shape, length) = match first {
            ';' => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '(' if open.len() == MAX_DEPTH => {
                return fail(Code::Limit, here, format!("this is nested deeper than the limit of {MAX_DEPTH} levels"));
            }
            '(' => {
                open.push((at, std::mem::take(&mut items)));
                (None, 1)
            }
            ')' => {
                let Some((opening, outer)) = open.pop() else {
                    return fail(Code::Syntax, here, "this `)` closes nothing");
                };
                start = opening;
                (Some(Shape::List(std::mem::replace(&mut items, outer))), 1)
            }
            '|' => rest[1..]
                .find('|')
                .map_or_else(|| unclosed("`|`"), |end| Ok((Some(Shape::Atom(&rest[1..=end])), end + 2)))?,
            '"' => string(rest)
                .map_or_else(|| unclosed("string"), |(points, length)| Ok((Some(Shape::String(points)), length)))?,
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ => {
                let length = rest.find(|c: char| c.is_whitespace() || "();|\"".contains(c)).unwrap_or(rest.len());
                (Some(Shape::Atom(&rest[..length])), length)
            }
        };
        at += length;
        if let Some(shape) = shape {
            if matches!(&shape, Shape::String(points) if points.iter().any(|&point| point > LAST_POINT)) {
                return fail(
                    Code::Syntax,
                    here,
                    "this string has a character beyond U+2FFFF, where SMT-LIB's alphabet ends",
                );
            }
            items.push(all.len());
            all.push(Expression { shape, span: Span::new(start, at) });
        }
    }
    match open.first() {
        Some(&(opening, _)) => fail(Code::Syntax, Span::new(opening, opening + 1), "this `(` is never closed"),
        None => Ok((all, items)),
    }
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
        Some(inner) => inner.bytes().take(6).position(|byte| byte == b'}').map(|end| (&inner[..end], end + 4))?,
        None => (rest.get(..4)?, 6),
    };
    let point = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    (point <= LAST_POINT).then_some((point, length))
}
