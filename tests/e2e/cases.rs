//! Every case of `tests/cases` against the answer beside it, and every example against its comments.

use std::fs::read_to_string;
use std::path::PathBuf;

use parikh_core::{Budget, Int, Vector};
use parikh_sets::{Hull, LinearSet};
use serde_json::{Value, json};

use crate::{inputs, parikh, strings};

/// A vector of `object`, with its entries in the alphabetical order of their coordinates.
fn vector(entries: &Value, object: &Value) -> Vector {
    let mut named: Vec<_> = object["coordinates"]
        .as_array()
        .unwrap()
        .iter()
        .map(Value::to_string)
        .zip(entries.as_array().unwrap())
        .collect();
    named.sort_by(|a, b| a.0.cmp(&b.0));
    Vector::dense(
        named
            .into_iter()
            .map(|(_, entry)| entry.to_string().trim_matches('"').parse::<Int>().unwrap()),
    )
}

fn linear_set(set: &Value, periods: &str, object: &Value) -> LinearSet {
    LinearSet {
        base: vector(&set["base"], object),
        periods: set[periods]
            .as_array()
            .unwrap()
            .iter()
            .map(|period| vector(period, object))
            .collect(),
    }
}

fn cases() -> impl Iterator<Item = (String, Value)> {
    // Those of other notations have answers of another kind, and a module of their own.
    let is_plain = |path: &PathBuf| !path.parent().unwrap().ends_with("notations");
    inputs("tests/cases").into_iter().filter(is_plain).map(|path| {
        // Integers beyond 64 bits survive as strings.
        let mut quoted = String::new();
        let answer = read_to_string(path.with_extension("json")).unwrap();
        for run in answer
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|run| std::str::from_utf8(run).unwrap())
        {
            quoted += &if run.len() > 18 && run.starts_with(|c: char| c.is_ascii_digit()) {
                format!("\"{run}\"")
            } else {
                run.into()
            };
        }
        (path.to_str().unwrap().into(), serde_json::from_str(&quoted).unwrap())
    })
}

#[test]
fn verdicts_and_errors_are_as_recorded() {
    for (path, expected) in cases() {
        let output = parikh(&["check", "--json", &path], "");
        let found = output.json();
        if let Some(error) = expected.get("error") {
            let places = found["diagnostics"]
                .as_array()
                .unwrap()
                .iter()
                .map(|d| json!({ "code": d["code"], "line": d["line"] }));
            assert!(
                places.clone().any(|place| place == *error) && output.status == 2,
                "{path}: {found}"
            );
        } else {
            let verdicts = strings(&found["assertions"], "verdict");
            assert_eq!(json!(verdicts), expected["verdicts"], "{path}");
            assert_eq!(output.status, i32::from(verdicts.contains(&"violated".into())), "{path}");
        }
    }
}

#[test]
fn hulls_are_as_recorded_and_their_relations_can_be_asserted() {
    let budget = Budget::unlimited();
    for (path, expected) in cases().filter(|case| case.1.get("hull").is_some()) {
        let found = parikh(&["hull", "--json", &path], "").json();
        if expected["hull"].is_null() {
            assert_eq!(found["status"], "empty", "{path}");
            continue;
        }
        let hull = |set: &Value, object| {
            Hull::of(linear_set(set, "directions", object).corners(), &budget).unwrap()
        };
        let spanned = Hull::of(
            found["witnesses"]
                .as_array()
                .unwrap()
                .iter()
                .map(|witness| vector(&witness["counts"], &found)),
            &budget,
        )
        .unwrap();
        for own in [hull(&found, &found), spanned] {
            assert!(
                found["status"] == "exact"
                    && own.same_as(&hull(&expected["hull"], &expected), &budget).unwrap(),
                "{path}"
            );
        }
        let text = encoding_rs::UTF_8.decode(&std::fs::read(&path).unwrap()).0.into_owned();
        let relations = found["relations"].as_array().unwrap();
        let extended = relations
            .iter()
            .fold(text, |text, relation| text + "\nassert " + relation.as_str().unwrap());
        let verdicts =
            strings(&parikh(&["check", "--json", "-"], extended).json()["assertions"], "verdict");
        assert_eq!(
            verdicts[expected["verdicts"].as_array().unwrap().len()..],
            vec!["holds"; relations.len()],
            "{path}"
        );
    }
}

#[test]
fn slice_closures_are_as_recorded() {
    let budget = Budget::unlimited();
    for (path, expected) in cases().filter(|case| case.1.get("slice").is_some()) {
        let found = parikh(&["slice", "--json", &path], "").json();
        let sets = |sets: &Value, object| {
            sets.as_array()
                .unwrap()
                .iter()
                .map(|set| linear_set(set, "periods", object))
                .collect::<Vec<_>>()
        };
        let (own, recorded) =
            (sets(&found["components"], &found), sets(&expected["slice"], &expected));
        assert_eq!(found["status"], if recorded.is_empty() { "empty" } else { "exact" }, "{path}");
        for (these, those) in [(&own, &recorded), (&recorded, &own)] {
            let mut points = these.iter().flat_map(|set| {
                set.corners().flat_map(|corner| {
                    LinearSet { base: corner, ..set.clone() }.corners().collect::<Vec<_>>()
                })
            });
            assert!(
                points.all(|point| those.iter().any(|set| set.contains(&point, &budget).unwrap())),
                "{path}"
            );
        }
    }
}

#[test]
fn a_program_with_many_exits_has_an_exact_closure() {
    let found = parikh(&["slice", "tests/cases/grammars/program_10.ixg"], "");
    assert!(
        found
            .stdout
            .ends_with("(0, 0, 0) + ⟨(1, 1, 0)⟩\n    ∪ (1, 1, 0) + ⟨(0, 0, 1), (1, 1, 0)⟩\n")
            && found.status == 0,
        "{}",
        found.stdout
    );
}

#[test]
fn the_grammar_of_the_solutions_reads_back_to_the_same_solutions() {
    for path in ["equations", "nonquadratic", "refutations"]
        .map(|folder| inputs(&format!("tests/cases/{folder}")))
        .concat()
    {
        if path.extension().is_some_and(|ending| ending != "weq") {
            continue;
        }
        let (path, words) =
            (path.to_str().unwrap(), ["words", "--json", "--count", "12", "--max-length", "1000"]);
        let solutions = parikh(&[&words[..], &[path]].concat(), "").json();
        let joined = |solution: &Value| {
            let values = solution["solution"]
                .as_object()
                .unwrap()
                .values()
                .map(|value| value.as_array().unwrap().clone());
            json!(values.collect::<Vec<_>>().join(&json!("#")))
        };
        let read_back =
            parikh(&[&words[..], &["-"]].concat(), parikh(&["grammar", path], "").stdout).json();
        let spelled: Vec<Value> = read_back["words"]
            .as_array()
            .unwrap()
            .iter()
            .map(|word| word["word"].clone())
            .collect();
        assert_eq!(
            spelled,
            solutions["words"].as_array().unwrap().iter().map(joined).collect::<Vec<_>>(),
            "{path}"
        );
        assert_eq!(read_back["status"], solutions["status"]);
    }
}

#[test]
fn the_examples_are_formatted_and_get_the_verdicts_in_their_comments() {
    assert_eq!(parikh(&["fmt", "--check", "grammar-spec/examples"], "").stdout, "");
    for path in inputs("grammar-spec/examples") {
        let (text, found) = (
            read_to_string(&path).unwrap(),
            parikh(&["check", "--json", path.to_str().unwrap()], "").json(),
        );
        let noted: Vec<&str> = text
            .lines()
            .filter(|line| line.starts_with("assert"))
            .map(|line| line.rsplit(' ').next().unwrap())
            .collect();
        assert!(!noted.is_empty() && strings(&found["assertions"], "verdict") == noted, "{found}");
        assert!(
            strings(&found["diagnostics"], "code")
                .iter()
                .all(|code| code == "violated" || code == "unknown"),
            "{found}"
        );
    }
}

#[test]
fn solutions_of_a_graph_with_many_stages_are_listed() {
    let found =
        parikh(&["words", "--json", "--count", "3", "-"], "XYbabYZXaZ = bbaYbaXbXaXZa").json();
    assert_eq!(found["status"], "exact", "{found}");
}
