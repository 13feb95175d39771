//! Editing sessions with the real server.

use serde_json::{Value, json};

use crate::client::{Client, at, range};
use crate::{hard_grammar, strings};

const GRAMMAR: &str = "file:///test.ixg";
const EQUATIONS: &str = "file:///test.weq";

#[test]
fn a_violation_is_shown_fixed_and_gone() {
    let mut client = Client::start();
    client.open(GRAMMAR, "S -> a S b | a\nassert |w|_a = |w|_b\n");
    let found = client.diagnostics(GRAMMAR);
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("L violates |w|_a = |w|_b: a has |w|_a = 1, |w|_b = 0\n")
    );
    assert_eq!(
        (&found[0]["code"], &found[0]["range"]),
        (&json!("violated"), &range((1, 7), (1, 20)))
    );
    assert_eq!(found[0]["relatedInformation"][0]["location"]["range"], range((0, 13), (0, 14)));
    client.edit(GRAMMAR, range((0, 13), (0, 14)), "ε");
    assert_eq!(client.diagnostics(GRAMMAR), json!([]));
    let hover = client.hover(GRAMMAR, 0, 0);
    assert!(
        ["```text\n|w|_a = |w|_b\n```", "dimension 1", "`ε`, `ab`", "(0, 0) + ⟨(1, 1)⟩"]
            .iter()
            .all(|part| hover.contains(part)),
        "{hover}"
    );
    client.exit();
}

#[test]
fn one_edit_turns_the_papers_first_equation_into_its_second() {
    let mut client = Client::start();
    client.open(
        EQUATIONS,
        "abX1cX1ba = X1abcX2X3\nX1 in (a|b)*\nX2 in (ab)*ba\nX3 in (a|b)*\nassert |X3| = 0\n",
    );
    assert_eq!(client.diagnostics(EQUATIONS), json!([]));
    assert!(client.hover(EQUATIONS, 4, 2).starts_with("**Holds.**"));
    assert!(client.hover(EQUATIONS, 3, 0).contains("|X3|_a = |X3|_b = |X3|_c = 0"));
    client.edit(EQUATIONS, range((0, 12), (0, 16)), "abX1");
    assert!(
        strings(&client.diagnostics(EQUATIONS), "message")[0]
            .starts_with("a solution violates |X3| = 0: X1 = ba, X2 = ba, X3 = ba")
    );
    client.exit();
}

#[test]
fn positions_count_in_the_negotiated_units() {
    for (encoding, column) in [("utf-16", 10), ("utf-8", 15)] {
        let mut client =
            Client::with(json!({ "general": { "positionEncodings": [encoding] } }), json!({}));
        client.open(GRAMMAR, "// \u{2028}\rS → ε 😀 |T\r\n");
        let place = range((1, column), (1, column + 1));
        assert_eq!(client.diagnostics(GRAMMAR)[0]["range"], place);
        client.edit(GRAMMAR, place, "a");
        assert_eq!(client.diagnostics(GRAMMAR), json!([]));
        assert!(
            client.hover(GRAMMAR, 1, 0).starts_with("The language of S\n"),
            "a client without Markdown gets plain text"
        );
    }
}

#[test]
fn slow_work_shows_progress_marks_the_last_result_stale_and_hides_no_syntax_error() {
    let mut client = Client::with(json!({ "window": { "workDoneProgress": true } }), json!({}));
    client.open(GRAMMAR, "S -> a a\nassert |w|_a = 1\n");
    assert_eq!(strings(&client.diagnostics(GRAMMAR), "code"), ["violated", "suspect"]);
    client.edit(GRAMMAR, range((0, 0), (2, 0)), &hard_grammar());
    assert_eq!(
        strings(&client.diagnostics_when(GRAMMAR, |status| status["state"] == "working"), "code"),
        ["stale"]
    );
    client.notification("$/progress", |progress| progress["value"]["kind"] == "begin");
    assert!(
        client
            .request("textDocument/hover", at(GRAMMAR, 0, 0))
            .to_string()
            .contains("Still working")
    );

    client.open(EQUATIONS, "aX = Xa\nassert |X| = 0");
    assert_eq!(
        strings(&client.diagnostics(EQUATIONS), "code"),
        ["violated"],
        "one hard file does not starve another"
    );
    client.edit(GRAMMAR, range((0, 0), (0, 0)), "[\n");
    assert_eq!(strings(&client.diagnostics(GRAMMAR), "code"), ["syntax"]);
    client.notification("$/progress", |progress| progress["value"]["kind"] == "end");

    client.edit(GRAMMAR, range((0, 0), (1, 0)), "");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "parikh": { "timeout": 0.05 } } }),
    );
    assert!(
        strings(&client.diagnostics(GRAMMAR), "message")[0]
            .contains("the time budget of 0.05 s ran out")
    );
    client.exit();
}

#[test]
fn a_large_file_gets_a_new_syntax_error_first_and_does_not_flicker_otherwise() {
    let mut client = Client::start();
    client.open(GRAMMAR, &format!("S -> a\nS -> T\n{}", "// padding\n".repeat(3000)));
    assert_eq!(strings(&client.diagnostics(GRAMMAR), "code"), ["undefined"]);
    let mut published = |text: &str| {
        client.log.clear();
        client.edit(GRAMMAR, range((0, 6), (0, 6)), text);
        client.diagnostics(GRAMMAR);
        let lists = client.log.iter().filter_map(|message| message["params"].get("diagnostics"));
        lists.map(|list| strings(list, "code").join(" ")).collect::<Vec<_>>()
    };
    assert_eq!(published("a"), ["undefined"]);
    assert_eq!(published("]"), ["syntax", "syntax undefined"]);
    assert_eq!(published("a"), ["syntax undefined"]);
}

#[test]
fn every_feature_answers_over_the_protocol() {
    let capabilities = json!({ "window": { "showDocument": { "support": true } }, "workspace": { "applyEdit": true } });
    let mut client = Client::with(capabilities, json!({}));
    client.open(GRAMMAR, "S->aTb\n  |a\nT -> S\nassert |w|_a = |w|_b\n");
    let (diagnostics, document) =
        (client.diagnostics(GRAMMAR), json!({ "textDocument": { "uri": GRAMMAR } }));
    let with = |mut params: Value, more: Value| {
        more.as_object().unwrap().iter().for_each(|(key, value)| params[key] = value.clone());
        params
    };
    let mut ask =
        |feature: &str, params: Value| client.request(&format!("textDocument/{feature}"), params);
    assert_eq!(ask("definition", at(GRAMMAR, 0, 4))[0]["range"], range((2, 0), (2, 1)));
    assert_eq!(
        ask(
            "references",
            with(at(GRAMMAR, 2, 0), json!({ "context": { "includeDeclaration": false } }))
        )[0]["range"],
        range((0, 4), (0, 5))
    );
    assert_eq!(ask("documentHighlight", at(GRAMMAR, 0, 3)).as_array().unwrap().len(), 3);
    assert_eq!(ask("prepareRename", at(GRAMMAR, 0, 4))["placeholder"], "T");
    assert_eq!(
        strings(
            &ask("rename", with(at(GRAMMAR, 0, 4), json!({ "newName": "U" })))["changes"][GRAMMAR],
            "newText"
        ),
        ["U", "U"]
    );
    assert_eq!(strings(&ask("completion", at(GRAMMAR, 3, 11))["items"], "label"), ["a", "b"]);
    assert_eq!(
        strings(&ask("documentSymbol", document.clone()), "name"),
        ["S", "T", "assert |w|_a = |w|_b"]
    );
    assert_eq!(ask("foldingRange", document.clone()), json!([{ "startLine": 0, "endLine": 1 }]));
    assert_eq!(
        ask("semanticTokens/full", document.clone())["data"].as_array().unwrap()[5..20],
        [0, 3, 1, 2, 0, 0, 1, 1, 0, 0, 0, 1, 1, 2, 0]
    );
    assert_eq!(
        ask(
            "formatting",
            with(document.clone(), json!({ "options": { "tabSize": 2, "insertSpaces": true } }))
        )[0]["newText"],
        "S -> aTb\n   | a\n"
    );
    let everything = with(document.clone(), json!({ "range": range((0, 0), (9, 0)) }));
    assert_eq!(
        strings(&ask("inlayHint", everything.clone()), "label"),
        [" ⊨ |w|_a = |w|_b + 1", " ✗ violated by a"]
    );
    let actions = ask(
        "codeAction",
        with(
            document.clone(),
            json!({ "range": range((3, 0), (3, 0)), "context": { "diagnostics": diagnostics } }),
        ),
    );
    assert_eq!(
        strings(&actions, "title"),
        [
            "Insert `b` after `a` in the rule for `S`",
            "Delete one `a` from the rule for `S`",
            "Replace with |w|_a = |w|_b + 1",
            "Show the counterexample's derivation",
            "Assert the discovered invariants"
        ]
    );
    let lens = ask("codeLens", document.clone())[1]["command"].clone();
    assert!(
        client
            .request("workspace/executeCommand", lens)
            .as_str()
            .unwrap()
            .ends_with("S   S -> a\n")
    );
    assert!(
        client.notification("window/showDocument", |_| true)["uri"]
            .as_str()
            .unwrap()
            .ends_with("test.derivation.txt")
    );
    let report = client.request("parikh/report", document);
    assert!(
        report["plot"].as_str().unwrap().starts_with("<svg")
            && report["counterexamples"][0]["steps"][0]["range"] == range((1, 3), (1, 4))
    );
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "parikh": { "inlayHints": false } } }),
    );
    assert_eq!(client.request("textDocument/inlayHint", everything), json!([]));
    client.exit();
}
