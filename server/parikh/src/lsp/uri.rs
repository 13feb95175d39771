//! What a document is called.

use percent_encoding::percent_decode_str;
use tower_lsp::lsp_types::Url;

/// The last part of the path, as the user knows it. The scheme need not be `file`.
pub(super) fn file_name(uri: &Url) -> String {
    let last = uri.path().rsplit('/').next().unwrap_or_default();
    percent_decode_str(last).decode_utf8_lossy().into_owned()
}
