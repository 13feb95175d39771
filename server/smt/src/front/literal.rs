//! String literals. Before version 2.6, solvers read the escapes of C in them.

use parikh_syntax::Span;

use super::error::{Error, ErrorKind, Outcome, fail};
use crate::alphabet::LAST_POINT;

const ADVICE: &str = "choose with `(set-info :smt-lib-version 2.5)` or `2.6`";

/// How a script is read, and what it has shown of its age if it does not say.
#[derive(Default)]
pub(super) struct Dialect {
    /// Whether the version that it states is below 2.6.
    is_old: Option<bool>,
    has_old_name: bool,
    /// Whether a literal that has an old escape was read by version 2.6.
    has_old_escape: bool,
    /// Whether that has turned out to be doubtful, so that no answer can be trusted.
    pub(super) is_misread: bool,
    pub(super) warning: Option<Error>,
}

impl Dialect {
    pub(super) fn state_version(&mut self, is_old: bool, span: Span) -> Outcome<()> {
        self.is_old = Some(is_old);
        if is_old && self.has_old_escape {
            self.is_misread = true;
            let message = "this version must be stated before the first string with an escape";
            return fail(ErrorKind::Syntax, span, message);
        }
        Ok(())
    }

    /// Notes an operator that has had another name since version 2.6.
    pub(super) fn meet_old_name(&mut self, name: &str, span: Span) -> Outcome<()> {
        self.has_old_name = true;
        if self.is_old.is_none() && self.has_old_escape {
            self.is_misread = true;
            let message = format!(
                "`{name}` is from before SMT-LIB 2.6, where a backslash in an earlier string \
                 meant something else; {ADVICE}"
            );
            return fail(ErrorKind::Syntax, span, message);
        }
        Ok(())
    }

    /// The characters of what is `written` between the quotes of the literal at `span`.
    pub(super) fn read(&mut self, written: &str, span: Span) -> Outcome<Vec<u32>> {
        let (mut points, mut rest) = (Vec::new(), written);
        while let Some(first) = rest.chars().next() {
            let at = span.end - 1 - rest.len();
            let (point, length) = match first {
                '"' => (first.into(), 2),
                '\\' => self.backslash(rest, Span::new(at, at + 1))?,
                _ => (first.into(), first.len_utf8()),
            };
            if point > LAST_POINT {
                let message =
                    "this string has a character beyond U+2FFFF, where SMT-LIB's alphabet ends";
                return fail(ErrorKind::Syntax, Span::new(span.start, span.start + 1), message);
            }
            points.push(point);
            rest = &rest[length..];
        }
        Ok(points)
    }

    /// The character that `text` starts with, and its length there.
    fn backslash(&mut self, text: &str, span: Span) -> Outcome<(u32, usize)> {
        if let Some(escape) = unicode_escape(text) {
            return Ok(escape);
        }
        match (self.is_old, old_escape(text)) {
            (Some(true), Some(escape)) => return Ok(escape),
            (Some(true), None) => {
                let message = "solvers before SMT-LIB 2.6 disagree on this escape; write `\\xNN`";
                return fail(ErrorKind::Syntax, span, message);
            }
            (None, Some((_, length))) => self.doubt(&text[..length], span)?,
            _ => {}
        }
        Ok(('\\'.into(), 1))
    }

    fn doubt(&mut self, escape: &str, span: Span) -> Outcome<()> {
        let fact = format!("`{escape}` is one character only before SMT-LIB 2.6");
        if self.has_old_name {
            let message = format!("{fact}, and the script has operators of that time; {ADVICE}");
            return fail(ErrorKind::Syntax, span, message);
        }
        if !std::mem::replace(&mut self.has_old_escape, true) {
            let message = format!("{fact}, and is read as {} here; {ADVICE}", escape.len());
            self.warning = Some(Error { kind: ErrorKind::Syntax, span, message });
        }
        Ok(())
    }
}

fn hexadecimal(digits: &str) -> Option<u32> {
    let point = u32::from_str_radix(digits, 16).ok()?;
    (point <= LAST_POINT && !digits.starts_with('+')).then_some(point)
}

/// The character that `#x41` stands for.
pub(super) fn code_point(word: &str) -> Option<u32> {
    hexadecimal(word.strip_prefix("#x")?)
}

/// `\uDDDD`, or `\u{D}` with up to five digits.
fn unicode_escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix("\\u")?;
    let Some(inner) = rest.strip_prefix('{') else {
        return Some((hexadecimal(rest.get(..4)?)?, 6));
    };
    let end = inner.bytes().take(6).position(|byte| byte == b'}')?;
    Some((hexadecimal(&inner[..end])?, end + 4))
}

/// `\xDD`, three octal digits, or a letter such as `\n`.
fn old_escape(text: &str) -> Option<(u32, usize)> {
    let point = match text.as_bytes().get(1)? {
        b'x' => return Some((hexadecimal(text.get(2..4)?)?, 4)),
        b'0'..=b'3' => return Some((u32::from_str_radix(text.get(1..4)?, 8).ok()?, 4)),
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => 0x09,
        b'n' => 0x0a,
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => 0x0d,
        b'\\' => 0x5c,
        _ => return None,
    };
    Some((point, 2))
}
