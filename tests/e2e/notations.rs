//! Other notations and other tools' files, on the command line and in the server.

mod twins;

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, at, range};
use crate::{parikh, repository, strings};

const ASSERTED: &str = "%token A\n%%\nlist: A | list A;\n// assert |w|_A = 1\n";

fn first_words(path: &str, input: &str, count: usize) -> Vec<String> {
    let found = parikh(&["words", "--json", "--count", &count.to_string(), path], input).json();
    let spaced = |word: &Value| {
        let letters = word["word"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        letters.collect::<Vec<_>>().join(" ")
    };
    let mut words: Vec<String> = found["words"].as_array().unwrap().iter().map(spaced).collect();
    words.sort();
    words
}

#[test]
fn each_case_has_its_answer_and_so_has_its_conversion() {
    let folder = repository().join("tests/cases/notations");
    let mut cases = 0;
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let answer = folder.join(format!("{}.json", name.split('.').next().unwrap()));
        if path != answer {
            cases += 1;
            check_case(&path, &serde_json::from_slice(&fs::read(answer).unwrap()).unwrap());
        }
    }
    assert!(cases >= 12);
}

fn check_case(path: &Path, expected: &Value) {
    let path = path.to_str().unwrap();
    let mut arguments = vec!["check", "--json", path];
    for claim in expected["asserts"].as_array().into_iter().flatten() {
        arguments.extend(["--assert", claim.as_str().unwrap()]);
    }
    let found = parikh(&arguments, "").json();
    assert_eq!(json!(strings(&found["assertions"], "verdict")), expected["verdicts"], "{found}");
    let is_doubt = |it: &&Value| it["code"] == "ambiguous" && it["severity"] != "information";
    let doubts = found["diagnostics"].as_array().unwrap().iter().filter(is_doubt);
    assert_eq!(doubts.map(|it| it["line"].clone()).collect::<Value>(), expected["ambiguous"]);
    let Ok(mut words) = serde_json::from_value::<Vec<String>>(expected["words"].clone()) else {
        return;
    };
    words.sort();
    assert_eq!(first_words(path, "", words.len()), words, "{path}");
    let converted = parikh(&["convert", path], "").stdout;
    assert_eq!(first_words("-", &converted, words.len()), words, "{converted}");
}

#[test]
fn a_folder_search_takes_only_the_foreign_files_with_an_assertion() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a.y", ASSERTED), ("b.y", "%% broken"), ("setup.cfg", "[tool]\nassert = 1")];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let path = folder.path().to_str().unwrap();
    let output = parikh(&["check", "--json", path], "");
    assert!(output.json()["file"].as_str().unwrap().ends_with("a.y"));
    assert_eq!(output.status, 1);
    assert_eq!(parikh(&["check", &format!("{path}/b.y")], "").status, 2);
    assert_eq!(parikh(&["fmt", path], "").status, 0);
    assert_eq!(fs::read_to_string(folder.path().join("a.y")).unwrap(), ASSERTED);
}

#[test]
fn formatting_keeps_the_bytes_of_a_comment() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("old.ixg");
    fs::write(&file, b"S->a // \xe9 \xef\xbf\xbd \xff\xfe\n").unwrap();
    assert_eq!(parikh(&["fmt", file.to_str().unwrap()], "").status, 0);
    assert_eq!(fs::read(&file).unwrap(), b"S -> a  // \xe9 \xef\xbf\xbd \xff\xfe\n");
}

#[test]
fn every_command_warns_of_doubtful_text() {
    for command in ["hull", "slice", "words", "convert"] {
        let output = parikh(&[command, "-"], "S -> a*");
        assert!(output.stderr.contains("an operator of EBNF"), "{command}: {}", output.stderr);
        assert_eq!(output.status, 2);
    }
    assert_eq!(parikh(&["convert", "-"], "XY = YX").status, 2);
}

#[test]
fn the_server_speaks_of_a_foreign_file_only_while_it_has_an_assertion() {
    let (mut client, uri) = (Client::start(), "file:///list.y");
    client.open(uri, ASSERTED);
    assert_eq!(client.diagnostics(uri)[0]["range"], range((3, 10), (3, 19)));
    assert!(client.hover(uri, 2, 0).contains("The language of"));
    // This also breaks the rule.
    client.edit(uri, range((2, 4), (3, 5)), " /* ");
    assert_eq!(client.diagnostics(uri), json!([]));
    assert_eq!(client.request("textDocument/hover", at(uri, 2, 0)), Value::Null);
    client.exit();
}

#[test]
fn a_result_comes_with_the_notes_on_how_the_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("a.bnf", "s ::= 'a' [^a]", "1: the terminal `[^a]` stands for all characters"),
        ("b.bnf", "<s> ::= 'a' <B>", "1: `B` has no rule"),
        ("c.y", "%%\ns: 'a' | error;\n// assert nothing", "2: rules with `error` are left out"),
        ("d.ixg", "T -> a\nS -> TT", "2: the start symbol `T` never leads to `S`"),
        ("e.hrs", "%BEGING\nS -> br e (_case 1 1 e).\n%ENDG", "2: this `_case` may get a value"),
    ];
    for (name, text, expected) in cases {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        for command in ["hull", "slice", "words"] {
            let output = parikh(&[command, path.to_str().unwrap()], "");
            let notes = Vec::from_iter(output.stderr.lines().filter(|it| it.starts_with("note:")));
            let [note] = notes[..] else { panic!("{command} {name}: {}", output.stderr) };
            assert!(note.contains(&format!("{name}:{expected}")), "{command}: {note}");
            assert_eq!(output.status, 0);
        }
    }
    assert_eq!(parikh(&["hull", "-"], "S -> aSb | ab").stderr, "");
}

#[test]
fn many_notes_are_cut_short() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("classes.bnf");
    let classes: String =
        ('b'..='k').map(|letter| format!(" [#x{:X}00-#xFFFF]", u32::from(letter))).collect();
    fs::write(&path, format!("s ::= 'a'{classes}")).unwrap();
    let notes = parikh(&["hull", path.to_str().unwrap()], "").stderr;
    assert_eq!(notes.lines().skip(8).collect::<Vec<_>>(), ["note: `parikh check` shows 2 more"]);
}

const PARSER: &str = "parser grammar P; options { tokenVocab = L; }\n\
                      // assert |w|_'(' = |w|_')'\nfile: A ')' EOF;\nother: '(' EOF;\n";

#[test]
fn a_doubt_leaves_no_result_of_any_command() {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("proof.json");
    let proof = proof.to_str().unwrap();
    let claim = "\nassert |w|_a = 1";
    assert_eq!(
        parikh(&["check", "-", "--certificate", proof], format!("S -> a\"*\" b{claim}")).status,
        0
    );
    let commands: [&[&str]; 6] = [
        &["verify", "-", proof],
        &["check", "-"],
        &["hull", "-"],
        &["slice", "-"],
        &["words", "-"],
        &["convert", "-"],
    ];
    for command in commands {
        let output = parikh(command, format!("S -> a* b{claim}"));
        let all = output.stdout + &output.stderr;
        assert!(output.status == 2 && all.contains("1 + S -> a\"*\" b"), "{all}");
        assert!(!["holds", "certified", "obeys"].iter().any(|word| all.contains(word)), "{all}");
    }
    fs::remove_file(proof).unwrap();
    parikh(&["check", "-", "--certificate", proof], format!("S -> a* b{claim}"));
    assert!(!Path::new(proof).exists());
}

#[test]
fn the_lexer_comes_from_the_folder_and_the_entry_can_be_picked() {
    let folder = tempfile::tempdir().unwrap();
    let parser = folder.path().join("P.g4");
    fs::write(&parser, PARSER).unwrap();
    let parser = parser.to_str().unwrap();
    assert!(parikh(&["check", parser], "").stdout.contains("`L.g4` is not in this file's folder"));
    fs::write(folder.path().join("L.g4"), "lexer grammar L; A: '('; B: ')';").unwrap();
    let found = parikh(&["check", "--json", parser], "").json();
    assert_eq!(found["read"]["start"], json!(["file", "other"]));
    assert_eq!(found["assertions"][0]["entry"], "other");
    assert_eq!(parikh(&["check", "--start", "file", parser], "").status, 0);
    assert_eq!(parikh(&["hull", "--start", "nothing", parser], "").status, 2);
}

#[test]
fn the_server_notices_a_change_to_the_lexer() {
    let folder = tempfile::tempdir().unwrap();
    let uri = format!("file://{}/P.g4", folder.path().display());
    let mut client = Client::start();
    client.open(&uri, &format!("{PARSER}// parikh start file\n"));
    let mut await_state =
        |state: &str| client.notification("parikh/status", |status| status["state"] == state);
    await_state("error");
    for (lexer, state) in [("A: '('; B: ')';", "holds"), ("A: 'a'; B: ')'; C: '(';", "violated")] {
        fs::write(folder.path().join("L.g4"), format!("lexer grammar L; {lexer}")).unwrap();
        await_state(state);
    }
}
