//! What the protocol asks of a server, with clients of different abilities.

use std::process::Command;

use serde_json::{Value, json};

use crate::BINARY;
use crate::client::Client;

fn initialize(params: Value) -> Value {
    Client::spawn(&mut Command::new(BINARY)).request("initialize", params)["capabilities"].clone()
}

#[test]
fn an_unknown_dollar_request_is_refused_and_such_a_notification_ignored() {
    let mut client = Client::start();
    client.notify("$/unknown", json!({}));
    let id = client.ask("$/unknown", json!({}));
    let reply = client.receive(|_| true);
    assert_eq!((&reply["id"], &reply["error"]["code"]), (&json!(id), &json!(-32601)));
    client.exit();
}

#[test]
fn initialize_reads_what_it_knows_and_passes_over_the_rest() {
    let general = json!({ "positionEncodings": ["utf-7", "utf-8"] });
    for mut params in [
        json!({ "trace": "compact" }),
        json!({ "rootUri": "" }),
        json!({ "processId": -1, "workspaceFolders": [{ "uri": "no uri" }], "clientInfo": {} }),
        json!({ "capabilities": { "textDocument": { "hover": { "contentFormat": ["html"] } } } }),
        json!({ "capabilities": { "workspace": { "workspaceEdit": { "failureHandling": "new" } } } }),
        json!({ "capabilities": { "window": [], "textDocument": { "semanticTokens": {} } } }),
    ] {
        params["capabilities"]["general"] = general.clone();
        assert_eq!(initialize(params.clone())["positionEncoding"], "utf-8", "{params}");
    }
    assert_eq!(initialize(json!({}))["positionEncoding"], "utf-16");
}
