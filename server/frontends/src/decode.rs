//! From the bytes of a file to its text.

use parikh_syntax::Span;

use crate::{Code, Diagnostic};

/// Like [`decode`], but bytes that are not UTF-8 are a fault only in the places that `meaningful`
/// finds in the text.
pub(crate) fn decode_around(
    bytes: &[u8],
    meaningful: impl FnOnce(&str) -> Vec<Span>,
) -> (String, Option<Diagnostic>) {
    let (text, fault) = decode(bytes);
    let narrow = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    if fault.is_none() || text != String::from_utf8_lossy(narrow) {
        return (text, fault);
    }
    // Each place where the text has a replacement, with the first byte that it replaces.
    let mut lost = Vec::new();
    let mut at = 0;
    for chunk in narrow.utf8_chunks() {
        at += chunk.valid().len();
        lost.extend(chunk.invalid().first().map(|&byte| (at, byte)));
        at += char::REPLACEMENT_CHARACTER.len_utf8();
    }
    let first_within = |span: Span| {
        let next = lost.get(lost.partition_point(|&(at, _)| at < span.start))?;
        (next.0 < span.end.max(span.start + 1)).then_some(*next)
    };
    let first = meaningful(&text).into_iter().filter_map(first_within).min();
    (text, first.map(|(at, byte)| fault_at(at, &not_utf8(byte))))
}

fn fault_at(at: usize, cause: &str) -> Diagnostic {
    let message = format!("{cause}; save it as UTF-8, or as UTF-16 with a byte-order mark");
    Diagnostic::new(Code::Syntax, Span::at(at), message)
}

fn not_utf8(byte: u8) -> String {
    format!("the file's encoding is not UTF-8 (the byte here is 0x{byte:02X})")
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark. For anything else it gives the text as far as
/// it can be shown, and a diagnostic at the first place that cannot be read.
pub fn decode(bytes: &[u8]) -> (String, Option<Diagnostic>) {
    let fault = |text: String, at: usize, cause: &str| (text, Some(fault_at(at, cause)));
    let (wide, rest) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return fault(String::new(), 0, "the file is encoded as UTF-32");
        }
        [0xff, 0xfe, rest @ ..] => (Some(u16::from_le_bytes as fn(_) -> _), rest),
        [0xfe, 0xff, rest @ ..] => (Some(u16::from_be_bytes as _), rest),
        [0xef, 0xbb, 0xbf, rest @ ..] => (None, rest),
        _ if bytes.iter().take(64).filter(|&&byte| byte == 0).count() > 1 => {
            return fault(
                String::new(),
                0,
                "the file is binary, or in an encoding such as UTF-16 without a byte-order mark",
            );
        }
        _ => (None, bytes),
    };
    let Some(unit) = wide else {
        return match std::str::from_utf8(rest) {
            Ok(text) => (text.into(), None),
            Err(error) => {
                let cause = not_utf8(rest[error.valid_up_to()]);
                fault(String::from_utf8_lossy(rest).into(), error.valid_up_to(), &cause)
            }
        };
    };
    let (pairs, odd) = rest.as_chunks::<2>();
    let text = String::from_utf16_lossy(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    match text.find('\u{fffd}').or((!odd.is_empty()).then_some(text.len())) {
        Some(at) => fault(text, at, "the file starts as UTF-16, but its encoding breaks off here"),
        None => (text, None),
    }
}
