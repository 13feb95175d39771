//! `--assert`, and what is reported of claims about words and their parts.

mod polynomials;
mod systems;

use serde_json::{Value, json};

use crate::client::Client;
use crate::{parikh, strings};

const URI: &str = "file:///claims.ixg";

#[test]
fn added_claims_follow_those_of_the_file_however_it_ends() {
    for end in ["", "\n", "\r", " // a comment", "\n# a comment"] {
        let text = format!("S -> a S b | ε\nassert |w|_a = |w|_b{end}");
        let call = ["check", "--json", "--assert", "-|w| = 1", "-", "--assert=w in a*b*"];
        let output = parikh(&call, text);
        let found = &output.json()["assertions"];
        assert_eq!(strings(found, "verdict"), ["holds", "violated", "holds"], "{end:?}");
        assert_eq!((&found[0]["line"], &found[2]["line"]), (&json!(2), &Value::Null));
        assert_eq!((&found[2]["argument"], output.status), (&json!(2), 1));
    }
}

#[test]
fn a_mistake_is_shown_in_its_argument() {
    let call = ["check", "-", "--assert", "|w| = 1", "--assert", "w in c*"];
    let output = parikh(&call, "S -> a");
    let expected = "\
error[undefined]: `c` is not a terminal: no rule writes it
 --> --assert:2:6
  |
2 | w in c*
  |      ^

";
    assert_eq!((output.stdout.as_str(), output.status), (expected, 2));
    for (claim, column) in [("", 1), ("// nothing", 1), ("|w| =", 6)] {
        let found = parikh(&["check", "--json", "-", "--assert", claim], "S -> a").json();
        let found = &found["diagnostics"][0];
        let place = json!([found["line"], found["argument"], found["column"]]);
        assert_eq!(place, json!([null, 1, column]), "{claim}");
    }
}

#[test]
fn a_mistake_at_the_end_of_the_file_stays_in_the_file() {
    let found = parikh(&["check", "--json", "-", "--assert=|w| = 1"], "S -> a\nassert |w| =");
    assert_eq!(found.json()["diagnostics"][0]["line"], 2);
}

#[test]
fn a_claim_cannot_add_a_statement() {
    for claim in ["|w| = 1\nS -> b", "|w| = 1\rw in b", "-> b", "[f] → b, S -> b"] {
        let output = parikh(&["check", "-", "--assert", claim], "S -> a");
        assert_eq!((output.stdout.as_str(), output.status), ("", 2), "{claim}");
        assert!(output.stderr.contains("--assert"), "{}", output.stderr);
    }
}

#[test]
fn an_added_claim_is_certified_and_verified() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proofs.json");
    let (path, text) = (path.to_str().unwrap(), "S -> a S b | ε");
    let claim = "--assert=|w|_a = |w|_b";
    assert_eq!(parikh(&["check", "-", claim, "--certificate", path], text).status, 0);
    let output = parikh(&["verify", "-", path, claim], text);
    assert_eq!(output.stdout, "--assert:1: |w|_a = |w|_b is certified\n1 of 1 certified\n");
    assert_eq!(parikh(&["verify", "-", path, "--assert=|w| = 0 mod 2"], text).status, 1);
}

#[test]
fn the_witness_is_the_part_and_a_missing_word_has_none() {
    let text = "S -> abc\nassert w != bc for every suffix\nassert ab in L";
    let found = &parikh(&["check", "--json", "-"], text).json()["assertions"];
    assert_eq!(strings(found, "verdict"), ["violated"; 2]);
    assert_eq!(found[0]["witness"]["counts"], json!(["0", "1", "1"]));
    assert_eq!(found[0]["witness"]["text"], "bc");
    assert_eq!(found[0]["within"]["text"], "abc");
    assert_eq!(found[1].get("witness"), None);
}

#[test]
fn the_panel_has_derivations_and_inequalities_that_can_be_asserted() {
    let text = "S -> a S b | a S | c\nassert ac in L\nassert w != b for every suffix\n";
    let mut client = Client::start();
    client.open(URI, text);
    client.diagnostics(URI);
    let report = loop {
        let report = client.request("parikh/report", json!({ "textDocument": { "uri": URI } }));
        if !report["inequalities"].is_null() {
            break report;
        }
        client.notification("parikh/status", |_| true);
    };
    assert_eq!(strings(&report["derivations"][0]["steps"], "rule"), ["S -> a S", "S -> c"]);
    assert_eq!(strings(&report["counterexamples"], "within"), ["acb"]);
    let command = json!({ "command": "parikh.showDerivation", "arguments": [URI, 1] });
    let shown = client.request("workspace/executeCommand", command);
    assert_eq!(shown, "ac in L holds, by a derivation\n\nS   S -> a S\nS   S -> c\n");
    client.exit();

    let inequalities = report["inequalities"].as_array().unwrap();
    assert!(inequalities.contains(&json!("|w|_a >= |w|_b")), "{inequalities:?}");
    for inequality in inequalities {
        let call = ["check", "-", "--assert", inequality.as_str().unwrap()];
        assert_eq!(parikh(&call, "S -> a S b | a S | c").status, 0, "{inequality}");
    }
}

#[test]
fn an_added_claim_never_passes_for_a_remark() {
    let output = parikh(&["check", "-", "--assert", "x > 0"], "%BEGING S -> a c. %ENDG");
    assert!(output.status == 2 && output.stdout.contains("error[syntax]"), "{}", output.stdout);
}
