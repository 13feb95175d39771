//! What `check` tells besides its verdicts, and what no command lets through to the terminal.

use serde_json::{Value, json};

use crate::{parikh, strings};

fn first_line(text: &str) -> String {
    parikh(&["check", "-"], text).stdout.lines().next().unwrap().into()
}

#[test]
fn check_says_what_it_has_read() {
    let many: Vec<String> = (0..40).map(|number| format!("\"t{number}\"")).collect();
    for (text, line) in [
        ("E -> E \"+\" T | T\nT -> x", "-: start symbol E; terminals \"+\", x"),
        ("S -> ε", "-: start symbol S; no terminals"),
        (&format!("S -> {}", many.join(" | ")), "-: start symbol S; 40 terminals"),
        ("abX = Xba", "-: variable X; letters a, b"),
        ("%BEGING Main -> F c. F x -> a x. %ENDG", "-: start symbol Main; terminals a, c"),
    ] {
        assert_eq!(first_line(text), line);
    }
    let read = |text: &str| parikh(&["check", "--json", "-"], text).json()["read"].clone();
    assert_eq!(read("S -> a \"+\""), json!({ "start": ["S"], "terminals": ["+", "a"] }));
    assert_eq!(read("aX = Yb"), json!({ "variables": ["X", "Y"], "letters": ["a", "b"] }));
    assert_eq!(read("S -> ["), Value::Null);
}

#[test]
fn warnings_can_be_denied() {
    for (text, plain, denied) in [
        ("S -> a\nassert |w| = 1", 0, 0),
        ("S -> a\nT -> b\nassert |w| = 1", 0, 1),
        ("S -> a S\nassert |w| = 1", 0, 1),
        ("aX = Xb\nassert |X| = 1", 0, 1),
        ("%BEGING S -> a S. %ENDG /* assert |w| = 1 */", 0, 1),
        ("S -> [", 2, 2),
    ] {
        assert_eq!(parikh(&["check", "-"], text).status, plain, "{text}");
        for flags in [&[][..], &["--json"]] {
            let call = [&["check", "--deny", "warnings", "-"], flags].concat();
            assert_eq!(parikh(&call, text).status, denied, "{text}");
        }
    }
}

#[test]
fn an_assertion_that_holds_for_want_of_words_is_marked() {
    for (rule, vacuous) in [("S -> a S", json!(true)), ("S -> a", Value::Null)] {
        let found = parikh(&["check", "--json", "-", "--assert=|w| = 1"], rule).json();
        let assertion = &found["assertions"][0];
        assert_eq!((&assertion["verdict"], &assertion["vacuous"]), (&json!("holds"), &vacuous));
    }
}

#[test]
fn a_fix_shows_the_mended_line_and_is_an_edit_in_the_json() {
    let text = "%BEGING\r\nMain -> é (Lop c).\r\nLoop x -> x.\r\n%ENDG\r\n";
    let shown = parikh(&["check", "-"], text).stdout;
    assert!(shown.contains("help: change to `Loop`"), "{shown}");
    assert!(shown.contains("2 | Main -> é (Loop c)."), "{shown}");
    let found = parikh(&["check", "--json", "-"], text).json();
    let edit = json!({ "line": 2, "column": 12, "end_line": 2, "end_column": 15, "text": "Loop" });
    let fixes = json!([{ "title": "Change to `Loop`", "edits": [edit] }]);
    assert_eq!(found["diagnostics"][0]["fixes"], fixes);
}

#[test]
fn a_fix_of_an_added_claim_is_in_that_claim() {
    let (text, claim) = ("S -> \"open\" S | ε", "--assert=|w|_opne = 1");
    let shown = parikh(&["check", "-", "--assert=|w| = 1", claim], text).stdout;
    assert!(shown.contains("2 + |w|_open = 1"), "{shown}");
    let found = parikh(&["check", "--json", "-", claim], text).json();
    let edit = json!({
        "line": null, "column": 5, "end_line": null, "end_column": 9, "text": "open", "argument": 1,
    });
    assert_eq!(found["diagnostics"][0]["fixes"][0]["edits"], json!([edit]));
}

#[test]
#[cfg(unix)]
fn no_name_steers_the_terminal() {
    const NAME: &str = "x\u{1b}]0;y\u{7}\u{1b}[2J\u{9b}2J\u{202e}";
    let folder = tempfile::tempdir().unwrap();
    let file = |ending: &str, text: &str| {
        let path = folder.path().join(format!("{NAME}\nforged.{ending}"));
        std::fs::write(&path, text.replace('@', NAME)).unwrap();
        path.to_str().unwrap().to_string()
    };
    let grammar = file("ixg", "S->a S | b // @\nT -> b // @\nassert |w| = 0\nassert |w| > 0");
    let rule = json!({ "type": "REPEAT", "content": { "type": "STRING", "value": NAME } });
    let foreign = file("grammar.json", &json!({ "name": "g", "rules": { "s": rule } }).to_string());
    let (broken, missing) = (file("hrs", "%BEGING @"), format!("{grammar}.missing"));
    let script = file("smt2", "(declare-const |@| String)(assert (= |@| \"a\"))");
    let certificate = folder.path().join("proofs.json").to_str().unwrap().to_string();
    let mut calls = vec![
        vec!["check", &grammar, "--certificate", &certificate],
        vec!["verify", &grammar, &certificate],
        vec!["check", &foreign, "--assert=|w| = 0"],
        vec!["slice", &foreign, "--smtlib"],
        vec!["hull", &grammar, "--letters", NAME, "missing"],
        vec!["hull", &grammar, &grammar],
        vec!["fmt", "--check", &grammar],
    ];
    for path in [&grammar, &foreign, &broken, &script, &missing] {
        for verb in ["check", "hull", "slice", "words", "graph"] {
            calls.extend([vec![verb, path, "-vv"], vec![verb, path, "--json"]]);
        }
    }
    for call in calls {
        let mut command = std::process::Command::new(crate::BINARY);
        let output = crate::run(command.args(&call).env("CLICOLOR_FORCE", "1"), "");
        let all = output.stdout + &output.stderr;
        let mut parts = all.split('\u{1b}');
        let mut plain = parts.next().unwrap().to_string();
        for part in parts {
            let colour = |c: char| c.is_ascii_digit() || c == '[' || c == ';';
            plain += part.trim_start_matches(colour).strip_prefix('m').expect(&all);
        }
        assert!(!plain.contains(['\u{7}', '\u{9b}', '\u{202e}']), "{call:?}: {all:?}");
        // The parser of arguments quotes a line break as it is.
        assert!(plain.contains("Usage") || !plain.contains("\nforged"), "{call:?}: {all:?}");
    }
    // Programs get the names as they are.
    let found = parikh(&["words", "--json", &script], "").json();
    assert_eq!(
        (&found["file"], &found["words"][0]["solution"][NAME]),
        (&json!(script), &json!(["a"]))
    );
    let model =
        parikh(&["solve", "-"], format!("(declare-const |{NAME}| Int)(check-sat)(get-model)"));
    assert!(model.stdout.contains(NAME), "{}", model.stdout);
}

#[test]
fn each_verdict_on_an_added_claim_names_its_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("one.ixg"), "S -> a").unwrap();
    std::fs::write(folder.path().join("two.ixg"), "S -> a a").unwrap();
    let shown = parikh(&["check", folder.path().to_str().unwrap(), "--assert=|w| = 1"], "").stdout;
    assert!(shown.contains("one.ixg --assert:1: |w| = 1 holds"), "{shown}");
    assert!(shown.contains("two.ixg --assert:1:1\n"), "{shown}");
}

#[test]
fn a_long_list_of_words_starts_like_a_short_one() {
    let letters = Vec::from_iter(('a'..='z').map(String::from)).join(" | ");
    let text = format!("S -> ε | T T T T T T\nT -> A A A A\nA -> {letters}");
    let words = |count: &str| {
        strings(&parikh(&["words", "--json", "-", "-n", count], &text).json()["words"], "text")
    };
    let long = words("5000");
    assert_eq!((long.len(), &long[..50]), (5000, &words("50")[..]));
}
