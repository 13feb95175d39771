//! What a document is called.
//!
//! A client knows a document only by its own spelling of the URI, and tower-lsp's [`Url`] mends
//! spellings: `file:////server/share` loses a slash. So on the way in, a URI that would change gets
//! its spelling as a fragment, and on the way out it is that spelling again.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

const SPELLING: &str = "#as-written=";

/// The last part of the path, as the user knows it. The scheme need not be `file`.
pub(crate) fn file_name(uri: &Url) -> String {
    let last = uri.path().rsplit('/').next().unwrap_or_default();
    percent_decode_str(last).decode_utf8_lossy().into_owned()
}

/// For a message from the client.
pub(crate) fn keep_spelling(message: &mut Value) {
    for path in ["/params/textDocument/uri", "/params/arguments/0"] {
        if let Some(Value::String(uri)) = message.pointer_mut(path) {
            *uri = with_spelling(uri);
        }
    }
}

fn with_spelling(written: &str) -> String {
    let escaped = utf8_percent_encode(written, NON_ALPHANUMERIC);
    match Url::parse(written) {
        Ok(url) if url.as_str() == written && !written.contains(SPELLING) => url.into(),
        Ok(mut url) => {
            url.set_fragment(None);
            format!("{url}{SPELLING}{escaped}")
        }
        Err(_) => {
            let name = written.rsplit(['/', '\\']).next().unwrap_or_default();
            format!("unknown:{}{SPELLING}{escaped}", utf8_percent_encode(name, NON_ALPHANUMERIC))
        }
    }
}

/// For a message to the client. A URI is the value of `uri`, a key of `changes`, or the first of a
/// command's `arguments`.
pub(crate) fn restore_spelling(message: &mut Value) {
    let fields = match message {
        Value::Object(fields) => fields,
        Value::Array(items) => return items.iter_mut().for_each(restore_spelling),
        _ => return,
    };
    for (key, value) in fields {
        match (key.as_str(), value) {
            ("uri", Value::String(uri)) => *uri = as_written(uri),
            ("arguments", arguments) => {
                if let Some(Value::String(uri)) = arguments.get_mut(0) {
                    *uri = as_written(uri);
                }
            }
            ("changes", Value::Object(changes)) => {
                for (uri, edits) in std::mem::take(changes) {
                    changes.insert(as_written(&uri), edits);
                }
            }
            (_, value) => restore_spelling(value),
        }
    }
}

fn as_written(uri: &str) -> String {
    match uri.split_once(SPELLING) {
        Some((_, escaped)) => percent_decode_str(escaped).decode_utf8_lossy().into_owned(),
        None => uri.into(),
    }
}
