//! Gets the client's first messages past tower-lsp's types.
//!
//! Those reject a whole `initialize` for one value that they do not know, even in a field that is
//! never read. So its parameters travel in the one field that takes any JSON.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::InitializeParams;

/// Leaves all other requests as they are.
pub(crate) fn wrap(request: Request) -> Request {
    let params = match request.method() {
        "initialize" => json!({ "capabilities": {}, "initializationOptions": request.params() }),
        // Some clients leave out these parameters, since they are empty.
        "initialized" => json!({}),
        _ => return request,
    };
    let (method, id, _) = request.into_parts();
    let wrapped = Request::build(method).params(params);
    match id {
        Some(id) => wrapped.id(id).finish(),
        None => wrapped.finish(),
    }
}

/// The parameters as the client sent them.
pub(crate) fn unwrap(params: InitializeParams) -> Value {
    params.initialization_options.unwrap_or_default()
}
