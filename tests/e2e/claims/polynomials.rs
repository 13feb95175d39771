//! `hull --degree`, polynomial claims as people write them, and what the editors get.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::{inputs, parikh, strings};

const SQUARES: &str = "S -> S[f] | A Q\nA[f] -> a A\nQ[f] -> Q B B b\nB[f] -> b B\n\
                       A[] -> ε\nQ[] -> ε\nB[] -> ε\n";
const URI: &str = "file:///squares.ixg";

fn verdict(text: &str, claim: &str) -> String {
    let found = parikh(&["check", "--json", "-", "--assert", claim], text).json();
    strings(&found["assertions"], "verdict").pop().unwrap_or_else(|| panic!("{found}"))
}

#[test]
fn a_product_may_be_written_in_many_ways() {
    for square in ["|w|_a^2", "|w|_a²", "|w|_a^{2}", "|w|_a * |w|_a", "|w|_a |w|_a", "(-|w|_a)^2"]
    {
        assert_eq!(verdict(SQUARES, &format!("|w|_b = {square}")), "holds", "{square}");
        assert_eq!(verdict(SQUARES, &format!("|w|_b = -{square}")), "violated", "{square}");
    }
    assert_eq!(verdict(SQUARES, "|w| = |w|_a (|w|_a + 1)"), "holds");
    assert_eq!(verdict(SQUARES, "|w|_b (|w|_b - 1) = 0 mod 12"), "holds");
    assert_eq!(verdict(SQUARES, "|w|_b (|w|_b - 1) = 0 mod 8"), "violated");
}

#[test]
fn no_relation_follows_from_those_of_lower_degree() {
    let found = parikh(&["hull", "--json", "--degree", "5", "-"], SQUARES).json();
    assert_eq!(found["relations"], json!(["|w|_a = |w|_b mod 2", "|w|_b = |w|_a^2"]));
    assert_eq!(found["status"], "exact");
}

#[test]
fn the_relations_of_each_case_can_be_asserted() {
    let mut polynomials = 0;
    for path in inputs("tests/cases/polynomials") {
        let (text, path) = (std::fs::read_to_string(&path).unwrap(), path.to_str().unwrap());
        let linear = parikh(&["hull", "--json", path], "").json();
        let found = parikh(&["hull", "--json", "--degree", "4", path], "").json();
        assert_eq!((&found["status"], &found["base"]), (&json!("exact"), &linear["base"]));
        let known = linear["relations"].as_array().unwrap().len();
        for relation in &found["relations"].as_array().unwrap()[known..] {
            assert_eq!(verdict(&text, relation.as_str().unwrap()), "holds", "{path}");
            polynomials += 1;
        }
    }
    assert!(polynomials > 3);
}

#[test]
fn too_many_monomials_give_a_limit_or_a_partial_result() {
    for claim in ["|w|_a^65 = 1", "((|w|_a + |w|_b + |w| + 1)^8)^8 = 1", "(9^999999)^9 = |w|"] {
        let found = parikh(&["check", "--json", "-", "--assert", claim], SQUARES).json();
        assert_eq!(strings(&found["diagnostics"], "code"), ["limit"], "{claim}");
    }
    let free = "S -> ε | aS | bS | cS | dS | eS | fS | gS | hS";
    let output = parikh(&["hull", "--json", "--degree", "30", "-"], free);
    assert!(output.json()["reason"].as_str().unwrap().contains("monomials"), "{}", output.stdout);
    assert_eq!(output.status, 3);
}

fn report_at_degree(client: &mut Client, degree: usize) -> Value {
    loop {
        let report = client.request("parikh/report", json!({ "textDocument": { "uri": URI } }));
        let own = &report["polynomials"];
        if own["degree"] == degree && own["status"] == "exact" && !report["plot"].is_null() {
            return report;
        }
        client.notification("parikh/status", |_| true);
    }
}

#[test]
fn the_editor_shows_draws_and_inserts_the_relation_up_to_its_degree() {
    let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
    let abilities = json!({ "codeAction": { "codeActionLiteralSupport": literals } });
    let mut client = Client::with(json!({ "textDocument": abilities }), json!({}));
    client.open(URI, SQUARES);
    let report = report_at_degree(&mut client, 2);
    assert_eq!(report["polynomials"]["relations"], json!(["|w|_b = |w|_a^2"]));
    assert!(report["plot"].as_str().unwrap().contains(">|w|_b = |w|_a^2</text>"));
    assert!(client.hover(URI, 0, 0).contains("|w|_b = |w|_a^2"));

    let place = json!({
        "textDocument": { "uri": URI },
        "range": range((0, 0), (0, 0)),
        "context": { "diagnostics": [] },
    });
    let actions = client.request("textDocument/codeAction", place);
    let is_it = |action: &&Value| action["title"] == "Assert |w|_b = |w|_a^2";
    let action = actions.as_array().unwrap().iter().find(is_it).unwrap();
    assert!(action["edit"].to_string().contains(r"assert |w|_b = |w|_a^2\n"), "{action}");

    let settings = json!({ "settings": { "parikh": { "degree": 1 } } });
    client.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(report_at_degree(&mut client, 1)["polynomials"]["relations"], json!([]));
    client.exit();
}
