//! What the protocol asks of a server, with clients of different abilities.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, at, range};
use crate::{BINARY, strings};

const URI: &str = "file:///test.ixg";
const VIOLATED: &str = "S -> a S b | a\nassert |w|_a = |w|_b\n";

/// A client whose document has its verdicts.
fn editing(capabilities: Value, text: &str) -> Client {
    let mut client = Client::with(capabilities, json!({}));
    client.open(URI, text);
    client.diagnostics(URI);
    client
}

fn about_document(client: &mut Client, feature: &str) -> Value {
    client.request(&format!("textDocument/{feature}"), json!({ "textDocument": { "uri": URI } }))
}

fn actions_on_assertion(client: &mut Client) -> Value {
    let params = json!({
        "textDocument": { "uri": URI },
        "range": range((1, 0), (1, 0)),
        "context": { "diagnostics": [] },
    });
    client.request("textDocument/codeAction", params)
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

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

#[test]
fn the_clients_order_of_preference_decides() {
    for (formats, expected) in [
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown", "plaintext"]), "markdown"),
        (json!([]), "plaintext"),
    ] {
        let mut client =
            editing(json!({ "textDocument": { "hover": { "contentFormat": formats } } }), VIOLATED);
        assert_eq!(
            client.request("textDocument/hover", at(URI, 0, 0))["contents"]["kind"],
            expected
        );
    }
    let general = json!({ "positionEncodings": ["utf-32", "utf-16", "utf-8"] });
    assert_eq!(
        initialize(json!({ "capabilities": { "general": general } }))["positionEncoding"],
        "utf-16"
    );
}

#[test]
fn preparing_a_rename_is_offered_only_to_a_client_that_can() {
    for (can, expected) in [(true, json!({ "prepareProvider": true })), (false, json!(true))] {
        let capabilities = json!({ "textDocument": { "rename": { "prepareSupport": can } } });
        assert_eq!(initialize(json!({ "capabilities": capabilities }))["renameProvider"], expected);
    }
}

#[test]
fn a_client_with_literals_gets_the_edit_in_the_code_action() {
    let kinds = json!({ "codeActionKind": { "valueSet": [] } });
    let literals = json!({ "codeActionLiteralSupport": kinds, "isPreferredSupport": true });
    let mut client = editing(json!({ "textDocument": { "codeAction": literals } }), VIOLATED);
    let actions = actions_on_assertion(&mut client);
    assert_eq!(
        strings(&actions, "kind"),
        ["quickfix", "quickfix", "quickfix", "refactor", "refactor"]
    );
    assert_eq!(column(&actions, "isPreferred"), json!([true, null, null, null, null]));
    assert_eq!(actions[2]["edit"]["changes"][URI][0]["newText"], "|w|_a = |w|_b + 1");
}

#[test]
fn a_client_without_literals_gets_commands_that_make_the_edit() {
    let mut client = editing(json!({ "workspace": { "applyEdit": true } }), VIOLATED);
    let actions = actions_on_assertion(&mut client);
    assert_eq!(
        strings(&actions, "command")[2..],
        ["parikh.applyEdit", "parikh.showDerivation", "parikh.applyEdit"]
    );
    client.request("workspace/executeCommand", actions[2].clone());
    assert_eq!(
        client.notification("workspace/applyEdit", |_| true)["edit"]["changes"][URI],
        json!([{ "range": range((1, 7), (1, 20)), "newText": "|w|_a = |w|_b + 1" }])
    );

    client.edit(URI, range((0, 0), (0, 0)), "\n");
    let stale = client.reply("workspace/executeCommand", actions[2].clone());
    assert_eq!(stale["error"]["code"], -32801);
}

#[test]
fn a_client_that_applies_no_edits_is_offered_none() {
    let mut able = editing(json!({ "workspace": { "applyEdit": true } }), VIOLATED);
    let lens = about_document(&mut able, "codeLens")[0]["command"].clone();
    assert_eq!(lens["command"], "parikh.assertInvariants");

    let mut client = editing(json!({}), VIOLATED);
    assert_eq!(strings(&actions_on_assertion(&mut client), "command"), ["parikh.showDerivation"]);
    assert_eq!(
        about_document(&mut client, "codeLens")[0]["command"],
        json!({ "title": "⊨ |w|_a = |w|_b + 1", "command": "" })
    );
    assert_eq!(client.reply("workspace/executeCommand", lens)["error"]["code"], -32803);
    assert_eq!(
        initialize(json!({}))["executeCommandProvider"]["commands"],
        json!(["parikh.showGrammar", "parikh.showDerivation", "parikh.explain", "parikh.compare"])
    );
}

#[test]
fn newer_kinds_go_only_to_a_client_that_lists_them() {
    let all = json!({ "valueSet": Vec::from_iter(1..=26) });
    let newer = json!({ "documentSymbol": { "symbolKind": all }, "completion": { "completionItemKind": all } });
    for (text_document, assertion, letter) in [(newer, 25, 21), (json!({}), 17, 12)] {
        let mut client = editing(json!({ "textDocument": text_document }), VIOLATED);
        assert_eq!(
            column(&about_document(&mut client, "documentSymbol"), "kind"),
            json!([5, assertion])
        );
        let completions = client.request("textDocument/completion", at(URI, 1, 11));
        assert_eq!(column(&completions["items"], "kind"), json!([letter, letter]));
    }
}

#[test]
fn related_places_and_tags_go_only_to_a_client_that_takes_them() {
    for takes in [true, false] {
        let tags = if takes { json!([1]) } else { json!([2]) };
        let support = json!({ "relatedInformation": takes, "tagSupport": { "valueSet": tags } });
        let text = "S -> a\nT -> b\nassert |w| = 0\n";
        let found = editing(json!({ "textDocument": { "publishDiagnostics": support } }), text)
            .diagnostics(URI);
        assert_eq!(strings(&found, "code"), ["unused", "violated", "suspect"]);
        assert_eq!(found[0]["tags"] == json!([1]), takes);
        assert_eq!(found[1]["relatedInformation"].is_array(), takes);
    }
}

#[test]
fn settings_are_pulled_at_the_start_and_after_a_change_without_values() {
    let mut client = Client::spawn(&mut Command::new(BINARY));
    let capabilities = json!({ "workspace": { "configuration": true } });
    client.request("initialize", json!({ "capabilities": capabilities }));
    for (method, params, code_lens) in [
        ("initialized", Value::Null, false),
        ("workspace/didChangeConfiguration", json!({ "settings": null }), true),
        ("workspace/didChangeConfiguration", json!({ "settings": {} }), false),
    ] {
        client.settings = json!({ "codeLens": code_lens });
        client.notify(method, params);
        let pull = client.receive(|message| message["method"] == "workspace/configuration");
        assert_eq!(pull["params"]["items"], json!([{ "section": "parikh" }]));
        client.open(URI, VIOLATED);
        assert_eq!(about_document(&mut client, "codeLens") != json!([]), code_lens, "{method}");
    }
}

#[test]
fn a_client_without_settings_keeps_its_initialization_options() {
    let options = json!({ "initializationOptions": { "codeLens": false } });
    let mut client = Client::with(json!({ "workspace": { "configuration": true } }), options);
    client.notification("workspace/configuration", |_| true);
    client.open(URI, VIOLATED);
    assert_eq!(about_document(&mut client, "codeLens"), json!([]));
}

#[test]
fn a_request_is_answered_from_its_own_text_however_many_edits_wait_behind_it() {
    let filler = "// Enough text for the analysis to fall behind.\n".repeat(2000);
    let mut client = editing(json!({}), &format!("S -> a S | b\n{filler}"));
    let mut ids = Vec::new();
    for line in 0..30 {
        ids.push(client.ask("textDocument/definition", at(URI, line, 7)));
        client.edit(URI, range((0, 0), (0, 0)), "\n");
    }
    for _ in 0..ids.len() {
        let reply = client.receive(|message| message.get("method").is_none());
        let line = ids.iter().position(|&id| reply["id"] == id).unwrap();
        assert_eq!(reply["result"][0]["range"]["start"]["line"], line, "{reply}");
    }
}

#[test]
fn each_uri_comes_back_as_the_client_wrote_it() {
    let capabilities = json!({
        "workspace": { "applyEdit": true },
        "textDocument": { "publishDiagnostics": { "relatedInformation": true } },
    });
    let mut client = Client::with(capabilities, json!({}));
    let uris = [
        "file:////server/share/a.ixg",
        "file:///server/share/a.ixg",
        "file://localhost/a.ixg",
        "file://SERVER/x/../a b ε.ixg",
        "file:/C|/a.ixg#top",
        "file:///a.ixg#as-written=b",
        "file://my server/a.ixg",
        r"C:\files\a.ixg",
        "a.ixg",
    ];
    for (count, uri) in uris.into_iter().enumerate() {
        client.open(uri, &format!("S -> {}\nassert |w| = 0\n", "a ".repeat(count + 1)));
    }
    for (count, uri) in uris.into_iter().enumerate() {
        let violation = &client.diagnostics(uri)[0];
        assert_eq!(violation["relatedInformation"][0]["location"]["uri"], uri);
        assert!(violation["message"].as_str().unwrap().contains(&format!("|w| = {}", count + 1)));
        assert_eq!(client.request("textDocument/definition", at(uri, 0, 0))[0]["uri"], uri);

        let lenses = client.request("textDocument/codeLens", at(uri, 0, 0));
        assert_eq!(lenses[0]["command"]["arguments"][0], uri);
        client.request("workspace/executeCommand", lenses[0]["command"].clone());
        client.notification("workspace/applyEdit", |it| it["edit"]["changes"][uri].is_array());
    }
}

#[test]
fn only_a_client_with_snippets_is_offered_them() {
    for has_snippets in [true, false] {
        let completion = json!({ "completionItem": { "snippetSupport": has_snippets } });
        let mut client =
            editing(json!({ "textDocument": { "completion": completion } }), "S -> a\npus");
        let list = client.request("textDocument/completion", at(URI, 1, 3));
        assert_eq!(list.to_string().contains("${1:S} -> "), has_snippets, "{list}");
    }
}
