//! Restricting lines in equations, under every command.

use serde_json::{Value, json};

use crate::{parikh, strings};

fn run(command: &[&str], text: &str) -> Value {
    parikh(&[command, &["--json", "-"]].concat(), text).json()
}

fn solutions(text: &str) -> Vec<String> {
    let found = run(&["words", "--count", "4"], text);
    assert_eq!(found["status"], "exact", "{found}");
    strings(&found["words"], "text")
}

#[test]
fn a_disequation_has_an_exact_hull_and_closure() {
    let text = "alphabet a b\nX in a|b|aab\nY in a|b\nXY = XY\nX != Y\nX != aab\n";
    let hull = run(&["hull"], text);
    assert_eq!(
        (&hull["status"], hull["directions"].as_array().unwrap().len()),
        (&json!("exact"), 1)
    );
    assert_eq!(solutions(text), ["X = a, Y = b", "X = b, Y = a"]);
    let closure = run(&["slice"], "aX = Xa\nX != aa\nX != ε\nX != a");
    assert_eq!(closure["components"], json!([{ "base": ["3", "0"], "periods": [["1", "0"]] }]));
    assert_eq!(closure["status"], "exact");
}

#[test]
fn a_far_solution_is_in_the_hull() {
    let hull = run(&["hull"], "aX = Xa\n|X| = 1000 or |X| = 1003");
    assert_eq!((&hull["status"], &hull["directions"]), (&json!("exact"), &json!([["3", "0"]])));
}

#[test]
fn a_verdict_does_not_wait_for_a_hull_that_stays_open() {
    // No method settles this hull, so to wait for it would be to use up the time.
    let text = "aX = Xa\nbY = Yb\n|X|^2 = 2|Y|^2 + 1\nassert |Y| = 0";
    let output = parikh(&["check", "-v", "--timeout", "100", "-"], text);
    assert!(output.stdout.contains("1 violated"), "{}", output.stdout);
    assert!(!output.stderr.contains("ran out"), "{}", output.stderr);
}

#[test]
fn a_polynomial_restriction_is_bounded_from_above_and_below() {
    let text = "aX = Xa\nbY = Yb\n|X|^2 = 2|Y|^2";
    let hull = run(&["hull", "--timeout", "3"], text);
    assert_eq!((&hull["status"], &hull["directions"]), (&json!("partial"), &json!([])));
    assert_eq!(hull["relations"], json!(["|X|_b = |Y|_a = 0"]));
    let hull = run(&["hull", "--degree", "2"], "aX = Xa\nbY = Yb\n|Y| = |X|^2 and |X| < 3");
    assert!(hull["witnesses"].as_array().unwrap().len() >= 3, "{hull}");
}

#[test]
fn a_line_that_was_an_equation_stays_one() {
    let verdicts = |text: &str| {
        let found = run(&["check", "--assert", "|X| = 1"], text);
        (strings(&found["assertions"], "verdict"), strings(&found["diagnostics"], "code"))
    };
    for text in [
        "alphabet a b\nX = X\nX = a or X = b",
        "X = X\n(X = a or X = b)",
        "X = X\nX in a or X in b",
    ] {
        assert_eq!(verdicts(text), (vec!["holds".into()], vec![]), "{text}");
    }
    assert_eq!(verdicts("alphabet a b o r\nX = a or b").0, ["violated"]);
    for text in ["X = a or b", "X in a or b"] {
        assert_eq!(verdicts(text), (vec![], vec!["ambiguous".into()]), "{text}");
    }
    let counter = "alphabet a b\ncounter f = positions x where a(x)\nX = (ab)Y\n";
    assert_eq!(solutions(&format!("{counter}f(Y) = 1"))[0], "X = aba, Y = a");
}

#[test]
fn the_graph_and_the_grammar_say_that_they_lack_the_restriction() {
    for command in ["graph", "grammar"] {
        let found = run(&[command], "XY = YX\nX != Y");
        assert!(found["reason"].as_str().unwrap().contains("restricting lines"), "{found}");
    }
}

#[test]
fn restricting_lines_are_formatted_like_claims() {
    let output = parikh(&["fmt", "-"], "XY=YX\n|X|=|Y|+1   or X!=Y\n");
    assert_eq!(output.stdout, "XY = YX\n|X| = |Y| + 1 or X != Y\n");
}
