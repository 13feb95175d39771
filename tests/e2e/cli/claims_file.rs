//! `--claims`.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::{BINARY, Output, run};

const CLAIMS: &str = "// Blocks.\r\ncounter late = positions x where b(x)\r\n\r\nassert late(w) = |w|_a\r\nassert |w| = 0\r\n";

fn call(files: &[(&str, &str)], arguments: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    run(
        Command::new(BINARY)
            .current_dir(&folder)
            .args(arguments.split(' '))
            .args(["--timeout", "600"]),
        "",
    )
}

#[test]
fn they_are_added_to_each_notation_and_keep_their_places() {
    let jflap = "<structure><type>grammar</type><production><left>S</left><right>ab</right></production></structure>";
    for file in [
        ("g.ixg", "S -> a S b | a b // no line end"),
        ("g.abnf", "s = %x61 [s] %x62"),
        ("g.gbnf", "root ::= \"a\" root? \"b\""),
        ("g.lark", "start: \"a\" start? \"b\""),
        ("g.jff", jflap),
        ("g.y", "%%\ns: 'a' 'b';\n%%\nint main() {}"),
        (
            "g.grammar.json",
            r#"{"name": "g", "rules": {"s": {"type": "SEQ", "members": [{"type": "STRING", "value": "a"}, {"type": "STRING", "value": "b"}]}}}"#,
        ),
        ("g.hrs", "%BEGING\nS -> a (b c).\n%ENDG"),
    ] {
        let files = [file, ("claims.ixg", CLAIMS)];
        let found = call(&files, "check . --claims claims.ixg --assert |w|>0 --json").json();
        let each = found["assertions"].as_array().unwrap().iter();
        let places =
            json!(Vec::from_iter(each.map(|it| json!([it["claims"], it["line"], it["verdict"]]))));
        let expected = json!([
            [null, null, "holds"],
            ["claims.ixg", 4, "holds"],
            ["claims.ixg", 5, "violated"]
        ]);
        assert_eq!(places, expected, "{found}");
        let text = call(&files, &format!("check {} --claims claims.ixg", file.0)).stdout;
        assert!(text.contains("--> claims.ixg:5:8") && text.contains("claims.ixg:4: "), "{text}");
    }
}

#[test]
fn they_cannot_change_the_grammar_or_be_empty() {
    for (claims, part) in [
        ("assert |w| = 1\nS -> b", "line 2: expected `assert`"),
        ("  | b", "line 1: expected `assert`"),
        ("w in b*", "line 1: expected `assert`"),
        ("// assert |w| = 1", "no line with `assert`"),
    ] {
        let output = call(&[("g.ixg", "S -> a"), ("c", claims)], "check g.ixg --claims c");
        assert!(output.status == 2 && output.stderr.contains(part), "{}", output.stderr);
    }
}

#[test]
fn their_characters_are_told_apart() {
    let files = [("g.gbnf", "root ::= [^a]"), ("c", "assert |w|_ж = 0")];
    assert_eq!(call(&files, "check g.gbnf --claims c").status, 1);
    assert!(call(&files, "explain g.gbnf --claims c").stdout.contains('ж'));
}
