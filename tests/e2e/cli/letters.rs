//! Grammars with many terminals, and `--letters`.

use serde_json::{Value, json};

use crate::{parikh, repository};

const NESTED: &str = "S -> a S b b | c S | S d e | ε\n";

fn answer(arguments: &[&str], text: &str) -> Value {
    parikh(&[arguments, &["--json", "--timeout", "600"]].concat(), text).json()
}

#[test]
fn the_letters_may_be_listed_in_several_ways() {
    for arguments in [
        &["hull", "-", "--letters", "b", "a"][..],
        &["hull", "--letters", "b", "a", "-"],
        &["hull", "--letters", "b,\"a\"", "-"],
        &["hull", "--letters=b", "-", "--letters", "a b"],
    ] {
        let found = answer(arguments, NESTED);
        assert_eq!(found["coordinates"], json!(["|w|_b", "|w|_a"]), "{arguments:?}");
        assert_eq!(found["relations"], json!(["2|w|_a = |w|_b"]));
        assert_eq!(found["directions"], json!([["2", "1"]]));
        assert_eq!(found["witnesses"][1]["counts"], json!(["2", "1"]));
    }
    let comma = answer(&["hull", "-", "--letters", ","], "S -> a \",\"");
    assert_eq!(comma["relations"], json!(["|w|_\",\" = 1"]));
    let refused = parikh(&["slice", "-", "--letters", "a", "z"], NESTED);
    assert_eq!(refused.status, 2);
    assert!(refused.stderr.contains("`z` is not a letter of the file, which has a b c d e"));
    assert_eq!(parikh(&["hull", "--letters", "a"], NESTED).status, 2);
}

#[test]
fn a_projection_is_as_if_the_other_letters_were_erased() {
    let cases = [
        // No two of these words are comparable until `c` is erased.
        ("S -> ccc | aacc | aaaaac", "S -> ε | aa | aaaaa"),
        ("S -> aSc | ε\nw in (aa)*c*", "S -> aaS | ε"),
        ("S -> S[f] | A\nA[f] -> A c A\nA[] -> a", "S -> S[f] | A\nA[f] -> A A\nA[] -> a"),
    ];
    for (whole, erased) in cases {
        for (command, key) in
            [("hull", "relations"), ("hull", "directions"), ("slice", "components")]
        {
            let found = answer(&[command, "-", "--letters", "a"], whole);
            assert_eq!(found["status"], "exact", "{whole}");
            assert_eq!(found[key], answer(&[command, "-"], erased)[key], "{whole}");
        }
    }
}

#[test]
fn equations_and_polynomials_are_projected_too() {
    let found = answer(&["hull", "-", "--letters", "b"], "X = YabY");
    assert_eq!(found["coordinates"], json!(["|X|_b", "|Y|_b"]));
    assert_eq!(found["relations"], json!(["|X|_b = 2|Y|_b + 1"]));
    let closure = answer(&["slice", "-", "--letters", "b"], "X = YabY");
    assert_eq!(closure["components"], json!([{ "base": ["1", "0"], "periods": [["2", "1"]] }]));
    let squares = "S -> S[f] | a S | B C\nB[f] -> b B\nC[f] -> C D D c\nD[f] -> c D\n\
                   B[] -> ε\nC[] -> ε\nD[] -> ε";
    let found = answer(&["hull", "-", "--degree", "2", "--letters", "b", "c"], squares);
    assert_eq!(found["relations"], json!(["|w|_b = |w|_c mod 2", "|w|_c = |w|_b^2"]));
}

#[test]
fn with_many_terminals_pairs_come_first_and_vectors_name_their_entries() {
    let unused: String = (0..40).map(|number| format!(" k{number}")).collect();
    let text = format!(
        "terminals x y z{unused} open close\nText -> x x y | z y Text | open Text close | y x x Text"
    );
    let hull = answer(&["hull", "-"], &text);
    assert_eq!(hull["relations"][0], "|w|_open = |w|_close");
    let closure = parikh(&["slice", "-", "--timeout", "600"], &text).stdout;
    assert!(closure.contains("(2 x, y) + ⟨") && closure.contains("(open, close)"), "{closure}");
}

#[test]
fn a_leak_that_only_long_words_have_gets_an_exact_closure() {
    let path = repository().join("tests/cases/grammars/program_10_leak.ixg");
    let found = answer(&["slice", path.to_str().unwrap()], "");
    assert_eq!(found["status"], "exact");
    let bases: Vec<&Value> =
        found["components"].as_array().unwrap().iter().map(|set| &set["base"]).collect();
    assert!(bases.contains(&&json!(["11", "10", "1"])), "{bases:?}");
}
