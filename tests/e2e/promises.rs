//! What the user docs promise from one release to the next: flags, JSON keys, settings and LSP
//! extensions. These lists may grow. To take anything off them needs an upgrade step in the
//! changelog.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::parikh;

const GRAMMAR: &str = "S -> a S b | ε\n";
const EQUATION: &str = "abX = Xab\n";
const URI: &str = "file:///promised.ixg";

/// Asserts that there is a value at each of the paths, such as `a/0/b`, between the spaces.
#[track_caller]
fn assert_has(value: &Value, paths: &str) {
    for path in paths.split_whitespace() {
        assert!(value.pointer(&format!("/{path}")).is_some(), "no {path} in {value}");
    }
}

fn json_of(call: &str, input: &str) -> Value {
    parikh(&Vec::from_iter(call.split(' ').chain(["--json", "-"])), input).json()
}

#[test]
fn commands_and_flags() {
    for (command, flags) in [
        ("check", "--assert --claims --deny --certificate --format"),
        ("explain", "--assert --claims --format"),
        ("compare", "--explain --format"),
        ("image", "--letters --of --smtlib"),
        ("verify", "--assert --claims"),
        ("hull", "--degree --letters --of"),
        ("slice", "--letters --of --smtlib --svg --axes --degree"),
        ("words", "--count -n --max-length"),
        ("convert", ""),
        ("grammar", ""),
        ("graph", ""),
        ("solve", ""),
        ("fmt", "--check"),
        ("lsp", ""),
        ("completions", ""),
    ] {
        let help = parikh(&[command, "--help"], "").stdout;
        let is_entry = |line: &&str| line.trim_start().starts_with('-');
        let entries = help.lines().filter(is_entry).map(|line| line.split([' ', ',']));
        let listed = entries.flat_map(|words| words.filter(|word| !word.is_empty()).take(2));
        let listed = Vec::from_iter(listed);
        for flag in format!("{flags} --json --timeout --steps --jobs --start -v").split_whitespace()
        {
            assert!(listed.contains(&flag), "{command} {flag}");
        }
    }
}

#[test]
fn the_keys_of_check() {
    let claims = "assert |w|_a = |w|_b\nassert |w|_a = 0 for every prefix\n";
    let found = json_of("check", &format!("{GRAMMAR}{claims}"));
    assert_has(&found, "file read/start read/terminals");
    assert_has(&found["assertions"][0], "text line verdict checked");
    assert_has(&found["assertions"][1], "witness/counts witness/text witness/word within/word");
    assert_has(&found["diagnostics"][0], "severity code line column message notes related fixes");
    assert_eq!(found["assertions"][0]["verdict"], "holds");
    assert_eq!(found["assertions"][1]["verdict"], "violated");

    let found = json_of("check --assert |X|=0", EQUATION);
    assert_has(&found, "read/variables read/letters assertions/0/witness/solution/X");
    assert_eq!(found["assertions"][0]["argument"], 1);
    assert_eq!(json_of("check", "S -> a S\nassert |w| = 0")["assertions"][0]["vacuous"], true);

    let fix = &json_of("check", "S -> a*")["diagnostics"][0]["fixes"][0];
    assert_has(fix, "title");
    assert_has(&fix["edits"][0], "text line column end_line end_column");
}

#[test]
fn the_keys_of_suspects_and_explanations() {
    let slip = "S -> a S b b | ε\nassert |w|_a = |w|_b";
    let suspect = &json_of("check", slip)["assertions"][0]["suspects"][0];
    assert_has(suspect, "line column rule message repairs/0/title");
    assert_has(&suspect["repairs"][0]["edits"][0], "text line column end_line end_column");
    assert_has(&json_of("explain", slip)["assertions"][0], "text line verdict explanation");

    let mut client = Client::start();
    client.open(URI, &format!("{slip}\nassert |w|_a <= |w|_b"));
    assert_eq!(client.diagnostics(URI)[1]["code"], "suspect");
    let report = client.request("parikh/report", json!({ "textDocument": { "uri": URI } }));
    assert_has(
        &report["counterexamples"][0],
        "note suspects/0/message suspects/0/range suspects/0/repairs/0",
    );
    assert_has(&report["explanations"][0], "assertion line text");
}

#[test]
fn the_keys_of_verify() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("proof.json");
    let (proof, text) = (proof.to_str().unwrap(), format!("{GRAMMAR}assert |w|_a = |w|_b\n"));
    assert_eq!(parikh(&["check", "-", "--certificate", proof], &text).status, 0);
    let found = parikh(&["verify", "--json", "-", proof], text + "assert |w| = 0").json();
    assert_has(&found, "file assertions/0/text assertions/0/line assertions/1/reason");
    assert_eq!([0, 1].map(|at| &found["assertions"][at]["certified"]), [true, false]);
}

#[test]
fn the_keys_of_the_other_commands() {
    for (command, input, keys) in [
        ("hull", GRAMMAR, "base directions relations witnesses/0/counts witnesses/0/word"),
        ("slice", GRAMMAR, "components/0/base components/0/periods"),
        ("words", GRAMMAR, "words/0/text others"),
        ("convert", GRAMMAR, "grammar"),
        ("grammar", EQUATION, "grammar"),
        ("graph", EQUATION, "graph"),
    ] {
        let found = json_of(command, input);
        assert_has(&found, &format!("file coordinates {keys}"));
        assert_eq!(found["status"], "exact", "{command}");
        let faulty = json_of(command, "S -> T");
        assert_has(&faulty, "file diagnostics/0");
        assert_eq!(faulty["status"], "error", "{command}");
    }
    assert_eq!(json_of("hull", GRAMMAR)["base"], json!(["0", "0"]));
    assert_has(&json_of("fmt", GRAMMAR), "file changed diagnostics");
    let script = "(declare-const x Int) (declare-const r RegLan) (assert (= x 1)) (check-sat) \
                  (get-model)";
    let found = json_of("solve", script);
    assert_has(&found, "file");
    assert_eq!((&found["answers"], &found["model"]), (&json!(["sat"]), &json!({ "x": "1" })));
}

#[test]
fn the_extensions_of_the_protocol() {
    let mut client = Client::start();
    client.open(URI, &format!("{GRAMMAR}assert |w| = 0\nassert ab in L\n"));
    client.diagnostics(URI);
    let status = client.notification("parikh/status", |status| status["settled"] == true);
    assert_has(&status, "uri version message decided");
    assert_eq!(status["state"], "violated");

    let params = json!({ "textDocument": { "uri": URI }, "axes": [1, 0], "plot": false });
    let report = client.request("parikh/report", params.clone());
    assert_has(
        &report,
        "version state message errors coordinates hull/status hull/relations hull/text \
         polynomials/degree polynomials/status polynomials/relations polynomials/text \
         inequalities closure/status closure/text plot",
    );
    assert_eq!((&report["axes"], &report["plot"]), (&json!([1, 0]), &Value::Null));
    for list in ["counterexamples", "derivations"] {
        assert_has(&report[list][0], "assertion line word within text complete");
        assert_has(&report[list][0]["steps"][0], "label rule range parent");
    }
    client.open(URI, "S -> T");
    assert_has(&client.request("parikh/report", params), "errors/0/message errors/0/range");
}

#[test]
fn the_commands_and_token_types_of_the_server() {
    let mut client = Client::spawn(&mut std::process::Command::new(crate::BINARY));
    let capabilities = json!({ "workspace": { "applyEdit": true } });
    let offer = client.request("initialize", json!({ "capabilities": capabilities }));
    for (path, names) in [
        (
            "/capabilities/executeCommandProvider/commands",
            "parikh.assertInvariants parikh.applyEdit parikh.showDerivation parikh.showGrammar \
             parikh.explain parikh.compare",
        ),
        (
            "/capabilities/semanticTokensProvider/legend/tokenTypes",
            "type parameter string variable function enumMember property keyword",
        ),
    ] {
        let offered = offer.pointer(path).and_then(Value::as_array).unwrap();
        for name in names.split(' ') {
            assert!(offered.contains(&json!(name)), "{name}");
        }
    }
}

/// A client with these settings, once it has the diagnostics of `text`.
fn with_settings(settings: Value, text: &str) -> (Client, Value) {
    let mut client = Client::with(json!({}), json!({ "initializationOptions": settings }));
    client.open(URI, text);
    let diagnostics = client.diagnostics(URI);
    (client, diagnostics)
}

#[test]
fn settings() {
    let text = format!("{GRAMMAR}assert |w| = 0\n");
    let document = json!({ "textDocument": { "uri": URI }, "range": range((0, 0), (2, 0)) });
    for (setting, method) in
        [("inlayHints", "textDocument/inlayHint"), ("codeLens", "textDocument/codeLens")]
    {
        for is_on in [true, false] {
            let (mut client, _) = with_settings(json!({ setting: is_on }), &text);
            assert_eq!(
                client.request(method, document.clone()).get(0).is_some(),
                is_on,
                "{method}"
            );
        }
    }
    let (mut client, _) = with_settings(json!({ "degree": 3, "log": true }), &text);
    assert_eq!(client.request("parikh/report", document)["polynomials"]["degree"], 3);
    assert_has(&client.notification("window/logMessage", |_| true), "message");

    let (_, diagnostics) = with_settings(json!({ "timeout": 0.05 }), &crate::hard_grammar());
    assert!(diagnostics.to_string().contains("0.05 s"), "{diagnostics}");
}
