//! The command line.

mod claims_file;
mod comparing;
mod encodings;
mod files;
mod letters;
mod log;
mod manners;
mod steps;
mod timeout;

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::{BINARY, hard_grammar, parikh, run, strings};

#[test]
fn a_violation_looks_like_an_error_of_rustc() {
    let output =
        parikh(&["check", "-"], "S -> a S b\n   | a\nassert |w|_a = |w|_b\nassert |w| >= 1\n");
    let expected = "\
-: start symbol S; terminals a, b
error[violated]: L violates |w|_a = |w|_b: a has |w|_a = 1, |w|_b = 0
 --> -:3:8
  |
3 | assert |w|_a = |w|_b
  |        ^^^^^^^^^^^^^
  |
  = note: every word has |w|_a = |w|_b + 1
note: `S -> a` lacks one `b`
 --> -:2:6
  |
2 |    | a
  |      -
help: insert `b` after `a` in the rule for `S`
  |
2 |    | a b
  |        +

-:4: |w| >= 1 holds for every word, by the hull
2 assertions: 1 proved, 1 violated
";
    assert_eq!((output.stdout.as_str(), output.status), (expected, 1));
}

#[test]
fn a_fault_wins_over_a_violation_and_that_over_an_unknown() {
    let folder = tempfile::tempdir().unwrap();
    let status = || parikh(&["check", folder.path().to_str().unwrap()], "").status;
    assert_eq!(status(), 2);
    // It is true, since the square root of 2 is irrational.
    let undecided = "S -> a | aS | bS\nassert |w|_a^2 != 2|w|_b^2";
    for (name, text, expected) in [
        ("a.ixg", "S -> a", 0),
        ("b.ixg", undecided, 3),
        ("c.WEQ", "X = a\nassert |X| = 0", 1),
        ("d.ixg", "S -> [", 2),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
        assert_eq!(status(), expected, "{name}");
    }
    assert_eq!(
        parikh(&["check", "--json", folder.path().to_str().unwrap()], "").stdout.lines().count(),
        4
    );
    for call in [
        &["check", "missing.ixg"][..],
        &["hull"],
        &["check", "-", "--timeout", "-1"],
        &["grammar", "grammar-spec/examples/copy.ixg"],
    ] {
        let output = parikh(call, "");
        assert!(output.status == 2 && output.stderr.contains("error"), "{call:?}");
    }
}

#[test]
fn witnesses_are_spelled_out_unless_they_are_huge() {
    let witness = |text: &str| {
        parikh(&["check", "--json", "-"], text).json()["assertions"][0]["witness"].clone()
    };
    assert_eq!(
        witness("S -> ab\nassert |w| = 0"),
        json!({ "counts": ["1", "1"], "text": "ab", "word": ["a", "b"] })
    );
    assert_eq!(
        witness("XY = a\nassert |X| = 0"),
        json!({ "counts": ["1", "0", "0", "0"], "text": "X = a, Y = ε", "solution": { "X": ["a"], "Y": [] } })
    );
    let huge =
        witness(&format!("S -> c D[{}]\nD[f] -> D D\nD[] -> a b\nassert |w| = 0", "f".repeat(70)));
    assert_eq!(
        huge,
        json!({ "counts": ["1180591620717411303424", "1180591620717411303424", "1"], "text": "c (ab)^1180591620717411303424" })
    );
}

#[test]
fn when_time_runs_out_nothing_is_claimed() {
    let limited = |verb: &str| parikh(&[verb, "--json", "--timeout", "0.2", "-"], hard_grammar());
    assert_eq!(
        (strings(&limited("check").json()["assertions"], "verdict"), limited("check").status),
        (vec!["unknown".into()], 3)
    );
    for verb in ["hull", "slice", "words"] {
        let output = limited(verb);
        assert_eq!((&output.json()["status"], output.status), (&json!("partial"), 3), "{verb}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn when_memory_runs_out_the_verdict_is_unknown() {
    let output = run(
        Command::new("sh").args([
            "-c",
            "ulimit -v 600000 && exec \"$0\" check --timeout 600 -",
            BINARY,
        ]),
        hard_grammar(),
    );
    assert!(
        output.status == 3 && output.stdout.contains("the memory budget ran out"),
        "{}{}",
        output.stdout,
        output.stderr
    );
}

#[test]
fn a_closure_is_printed_for_people_for_solvers_and_as_a_picture() {
    let (text, folder) = ("S -> a b | a S | S \"<b>\"", tempfile::tempdir().unwrap());
    assert!(parikh(&["slice", "-"], text).stdout.ends_with("(0, 1, 1) + ⟨(1, 0, 0), (0, 1, 0)⟩\n"));
    let formula = parikh(&["slice", "--smtlib", "-"], text).stdout;
    assert!(formula.ends_with("(assert (exists ((k0 Int) (k1 Int)) (and (>= k0 0) (>= k1 0) (= count.0 k0) (= w_a (+ 1 k1)) (= w_b 1))))\n"), "{formula}");
    let file = folder.path().join("plot.svg");
    assert_eq!(
        parikh(&["slice", "-", "--svg", file.to_str().unwrap(), "--axes", "a", "<b>"], text).status,
        0
    );
    let svg = fs::read_to_string(file).unwrap();
    assert!(
        svg.contains("&lt;b&gt;")
            && !svg.contains("<b>")
            && ["real words", "slice closure", "hull"].iter().all(|name| svg.contains(name))
    );
}

#[test]
fn the_graph_quotes_its_labels() {
    let dot = parikh(&["graph", "-"], "X \"\\\"\" Y = Y \"\\\"\" X").stdout;
    assert!(
        dot.starts_with("digraph")
            && dot.contains(r#"label="X \" Y = Y \" X""#)
            && dot.contains("solved"),
        "{dot}"
    );
}

#[test]
fn formatting_keeps_the_encoding_and_checking_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("wide.ixg");
    let wide = |text: &str| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>()
    };
    fs::write(&file, wide("S→aS|ε\r\n")).unwrap();
    let statuses = [&["fmt", "--check"][..], &["fmt"], &["fmt", "--check"]]
        .map(|call| parikh(&[call, &[file.to_str().unwrap()]].concat(), "").status);
    assert_eq!((statuses, fs::read(file).unwrap()), ([1, 0, 0], wide("S → aS | ε\r\n")));
}

#[test]
fn the_help_names_every_extension() {
    let help = parikh(&["--help"], "").stdout;
    for notation in parikh_frontends::Notation::all() {
        for extension in notation.extensions {
            assert!(help.contains(&format!(" .{extension}")), "{extension}");
        }
    }
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(parikh(&["completions", shell], "").stdout.contains("slice"));
    }
}
