//! Messages as bytes: their frames and their JSON.

use std::io::{self, BufRead, Read, Write};

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

/// A longer header line is read in pieces, so that it cannot fill the memory.
const LONGEST_HEADER: u64 = 1 << 16;

/// The body of the next message, or `None` at the end. A header without a length is skipped.
pub fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if line.trim().is_empty()
            && let Some(length) = length
        {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

/// Writes one message with its header.
pub fn write_frame(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

pub(crate) enum Message {
    /// A request or a notification.
    Request(Request),
    Response(Response),
    /// It makes no sense, and this is the reply.
    Invalid(Response),
}

pub(crate) fn decode(body: &[u8]) -> Message {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok(mut value): serde_json::Result<Value> = parsed else {
        return Message::Invalid(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = Id::deserialize(&value["id"]).unwrap_or(Id::Null);
    mend_params(&mut value);
    crate::uri::keep_spelling(&mut value);
    let message = if value.get("method").is_some() {
        serde_json::from_value(value).map(Message::Request)
    } else {
        serde_json::from_value(value).map(Message::Response)
    };
    message.unwrap_or_else(|_| Message::Invalid(Response::from_error(id, Error::invalid_request())))
}

/// tower-lsp rejects `"params": null`, and any parameters to `shutdown`.
fn mend_params(message: &mut Value) {
    let has_none = message["params"].is_null() || message["method"] == "shutdown";
    if has_none && let Some(message) = message.as_object_mut() {
        message.remove("params");
    }
}

/// An editor can hold half a surrogate pair, which Rust cannot. U+FFFD is as wide, so the edit is
/// not lost.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let mut mended = String::new();
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let sound = match escaped_unit(rest) {
            Some(0xd800..0xdc00)
                if matches!(escaped_unit(&rest[ESCAPE..]), Some(0xdc00..0xe000)) =>
            {
                2 * ESCAPE
            }
            Some(0xd800..0xe000) => {
                mended += r"\ufffd";
                rest = &rest[ESCAPE..];
                continue;
            }
            // The second backslash begins no escape.
            _ if rest.starts_with(r"\\") => 2,
            _ => 1,
        };
        mended += &rest[..sound];
        rest = &rest[sound..];
    }
    mended + rest
}

/// The UTF-16 unit of the `\u` escape that `text` begins with.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix(r"\u")?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}
