//! `parikh compare` and `parikh image`.

use std::fs;

use serde_json::{Value, json};

use crate::parikh;

#[test]
fn each_file_of_a_folder_gets_a_row_whatever_is_wrong_with_another() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("1.y", "%%\ns: %empty | 'a' t 'b';\nt: s;"),
        ("2.ixg", "S -> a S b b | ε\nassert |w|_a = 7"),
        ("3.ixg", "S -> ["),
        ("4.g4", "grammar G;\ns: A s B | | 'c';\nA: 'a';\nB: 'b';"),
        ("5.weq", "X = a"),
        ("model.ixg", "S -> a S b | ε"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let [model, class] =
        ["model.ixg", ""].map(|name| folder.path().join(name).to_str().unwrap().to_string());
    let output = parikh(&["compare", "--json", &model, &class], "");
    let brief = |line: &str| {
        let row: Value = serde_json::from_str(line).unwrap();
        json!([
            row["verdict"],
            row["checked"],
            row["extra"]["text"],
            row["missing"]["text"],
            row["suspects"][0]["line"],
            row["agree_up_to"]
        ])
    };
    let expected = json!([
        ["equal", true, null, null, null, null],
        ["differs", true, "abb", "ab", 1, null],
        ["error", false, null, null, null, null],
        ["differs", true, "c", null, 2, null],
    ]);
    assert_eq!((output.stdout.lines().map(brief).collect::<Value>(), output.status), (expected, 2));
    let status = |name: &str, model: &str| {
        parikh(&["compare", "-", &format!("{class}{name}")], model).status
    };
    assert_eq!(
        [
            status("1.y", "S -> a S b | ε"),
            status("2.ixg", "S -> ε"),
            status("5.weq", "S -> a"),
            status("1.y", "X = a")
        ],
        [0, 1, 2, 2]
    );
}

#[test]
fn agreement_on_short_words_is_only_unknown() {
    let text = "S -> a S | b S | ε\nassert L >= { u u u : |u|_a^2 = |u|_b }";
    let output = parikh(&["check", "--json", "--steps", "3000000", "-"], text);
    let assertion = &serde_json::from_str::<Value>(&output.stdout).unwrap()["assertions"][0];
    assert!(
        assertion["verdict"] == "unknown" && assertion["agree_up_to"].as_u64() >= Some(6),
        "{assertion}"
    );
}

#[test]
fn the_image_is_exact_or_says_that_it_is_not() {
    let image = |arguments: &[&str], text: &str| {
        let output = parikh(&[&["image", "--json", "-"], arguments].concat(), text);
        let object: Value = serde_json::from_str(&output.stdout).unwrap();
        (object["status"].clone(), object["components"].clone(), output.status)
    };
    let squares =
        "S -> S[f] | A Q\nA[f] -> a A\nQ[f] -> Q B B b\nB[f] -> b B\nA[] -> ε\nQ[] -> ε\nB[] -> ε";
    let all = json!([{ "base": ["0"], "periods": [["1"]] }]);
    assert_eq!(image(&["--letters", "a"], squares), (json!("exact"), all, 0));
    let (status, components, code) = image(&[], squares);
    assert_eq!(
        (status, &components[2], code),
        (json!("partial"), &json!({ "base": ["2", "4"], "periods": [] }), 3)
    );
    let diagonal = json!([{ "base": ["1", "0"], "periods": [["1", "1"]] }]);
    assert_eq!(image(&[], "S -> a S b | a"), (json!("exact"), diagonal, 0));
    assert_eq!(image(&[], "S -> a S"), (json!("empty"), json!([]), 0));
}
