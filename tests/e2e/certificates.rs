//! `checked`, `--certificate` and `parikh verify`.

mod refusals;

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{Output, inputs, parikh};

const BALANCED: &str = "S -> a S b | ε\nassert |w|_a = |w|_b\nassert |w|_{ba} = 0\n";

fn certificate_of(text: &str) -> String {
    let out = tempfile::NamedTempFile::new().unwrap();
    parikh(&["check", "-", "--certificate", out.path().to_str().unwrap()], text);
    fs::read_to_string(out).unwrap()
}

fn verify(text: &str, certificate: &str, options: &[&str]) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, certificate).unwrap();
    parikh(&[&["verify", "-", file.path().to_str().unwrap()], options].concat(), text)
}

fn column(object: &Value, key: &str) -> Value {
    object["assertions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|assertion| assertion[key].clone())
        .collect()
}

/// Requires that each verdict on a file is checked and each proof verifies. Gives what `verify` says.
fn checked_and_verified(path: &Path) -> Value {
    let text = fs::read_to_string(path).unwrap();
    let found = parikh(&["check", "--json", "-"], &text).json();
    let verdicts = column(&found, "verdict");
    let verdicts = verdicts.as_array().unwrap();
    assert_eq!(column(&found, "checked"), json!(vec![true; verdicts.len()]), "{path:?}");
    let proved: Value = verdicts.iter().map(|verdict| verdict == "holds").collect();
    let verified = verify(&text, &certificate_of(&text), &["--json"]);
    assert_eq!(column(&verified.json(), "certified"), proved, "{path:?}");
    assert_eq!(verified.status, i32::from(verdicts.contains(&json!("violated"))), "{path:?}");
    verified.json()
}

#[test]
fn every_verdict_on_the_textbook_grammars_is_checked_and_each_proof_verifies() {
    for path in inputs("tests/cases/grammars") {
        checked_and_verified(&path);
    }
}

#[test]
fn added_claims_are_certified_beside_their_own_grammar_only() {
    let folder = tempfile::tempdir().unwrap();
    let [claims, out] =
        ["x.claims", "x.json"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&claims, "assert |w|_a = |w|_b\n").unwrap();
    parikh(&["check", "-", "--claims", &claims, "--certificate", &out], "S -> a S b | ε");
    for (text, is_certified) in [("S -> a S b | ε", true), ("S -> a S b | a", false)] {
        let verified = parikh(&["verify", "-", &out, "--claims", &claims, "--json"], text).json();
        assert_eq!(column(&verified, "certified"), json!([is_certified]));
    }
}

#[test]
fn a_certificate_outlasts_comments_but_not_a_rule_that_breaks_its_claim() {
    let certificate = certificate_of(BALANCED);
    let moved = verify(&format!("// A comment.\n{BALANCED}"), &certificate, &[]);
    assert_eq!(
        moved.stdout,
        "-:3: |w|_a = |w|_b is certified\n-:4: |w|_{ba} = 0 is certified\n2 of 2 certified\n"
    );
    assert_eq!(moved.status, 0);
    for edited in [format!("{BALANCED}S -> b a a\n"), BALANCED.replace("a S b", "a S b a")] {
        let output = verify(&edited, &certificate, &["--json"]);
        assert_eq!(
            (column(&output.json(), "certified"), output.status),
            (json!([false, false]), 1)
        );
    }
}

#[test]
fn a_proof_does_not_pass_for_that_of_another_claim() {
    let certificate = certificate_of(BALANCED).replace("|w|_a = |w|_b", "|w|_a = 2|w|_b");
    let output = verify(&BALANCED.replace("= |w|_b", "= 2|w|_b"), &certificate, &[]);
    assert!(output.stdout.contains(
        "is not certified: its certificate is rejected: the hull does not prove the claim"
    ));
    assert_eq!(output.status, 1);
}

/// `C`, `CC` and `CCC` span the form without `C`, and an empty return replaces none of the three.
#[test]
fn spans_cannot_hide_the_only_way_out_behind_an_empty_return() {
    let grammar = "S -> B[f]\nB -> C | ε\nC[f] -> a S\n";
    let (kept, broken) = ("|w|^2 + 1 > 0", "|w|^2 = -1");
    let certificate = certificate_of(&format!("{grammar}assert {kept}\n")).replace(kept, broken);
    let mut forged: Value = serde_json::from_str(&certificate).unwrap();
    let spans = &mut forged["proofs"]["claims"][broken][0]["evidence"]["spans"]["spans"];
    let exit = &spans["points"][3][0][0][0];
    let multiples = json!([[[exit, "1"]], [[exit, "2"]], [[exit, "3"]]]);
    spans["points"] = json!([[], multiples, [], spans["points"][3]]);
    spans["vanishing"] = json!({ "product": { "atoms": [0] } });
    let output = verify(&format!("{grammar}assert {broken}\n"), &forged.to_string(), &[]);
    assert!(output.stdout.contains("rejected: a live node has no point"), "{}", output.stdout);
    assert_eq!(output.status, 1);
}

/// These files were written by the release that brought their kind. They must never be written anew.
#[test]
fn certificates_of_version_1_still_verify() {
    let mut all = String::new();
    for path in inputs("tests/certificates") {
        let certificate = fs::read_to_string(path.with_extension("json")).unwrap();
        let output = verify(&fs::read_to_string(&path).unwrap(), &certificate, &[]);
        assert_eq!(output.status, 0, "{path:?}: {}", output.stdout);
        all += &certificate;
    }
    for kind in [
        "hull",
        "inferences",
        "extremes",
        "bounds",
        "spans",
        "derivation",
        "lemmas",
        "simulation",
        "guesses",
        "remainders",
        "systems",
        "cosets",
        "grammar",
        "levi",
        "instance",
    ] {
        assert!(all.contains(&format!("{{\"{kind}\":")), "{kind}");
    }
}

#[test]
fn a_proof_that_is_not_checked_is_called_so_and_the_certificate_is_said_to_lack_it() {
    let out = tempfile::NamedTempFile::new().unwrap();
    let check = |text| parikh(&["check", "-", "--certificate", out.path().to_str().unwrap()], text);
    let unchecked = check("S -> a S b S | b S a S | ε\nassert L >= { a^n b^(2n) a^n }\n");
    assert!(unchecked.stdout.contains("; the proof is not checked\n"), "{}", unchecked.stdout);
    assert_eq!(
        unchecked.stderr,
        "warning: -:2: the certificate lacks the proof of L >= { a^n b^(2n) a^n }, which is not checked\n"
    );
    let checked = check(BALANCED);
    assert!(!checked.stdout.contains("not checked") && checked.stderr.is_empty());
}

#[test]
fn a_check_says_what_it_has_trusted() {
    let scheme = "%BEGING\nS -> a c.\n%ENDG\n/* assert |w|_a = 1 */\n";
    for (name, text, trusted) in [
        ("balanced.ixg", BALANCED, json!([null, ["automata"]])),
        ("scheme.hrs", scheme, json!([["translation"]])),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let [file, out] =
            [name, "out.json"].map(|name| folder.path().join(name).to_str().unwrap().to_string());
        fs::write(&file, text).unwrap();
        let found = parikh(&["check", "--json", &file, "--certificate", &out], "").json();
        let verified = parikh(&["verify", "--json", &file, &out], "").json();
        assert_eq!(
            [column(&found, "trusted"), column(&verified, "trusted")],
            [trusted.clone(), trusted]
        );
    }
}

#[test]
fn every_verdict_and_hull_of_the_cases_about_equations_is_checked_and_each_proof_verifies() {
    let folders = ["equations", "nonquadratic", "constraints", "counters", "claims", "polynomials"];
    let paths = folders.iter().flat_map(|folder| inputs(&format!("tests/cases/{folder}")));
    for path in paths.filter(|path| path.extension().is_some_and(|own| own == "weq")) {
        let verified = checked_and_verified(&path);
        if !path.parent().unwrap().ends_with("constraints") {
            assert_eq!(verified["relations"]["certified"], true, "{path:?}");
        }
    }
}

#[test]
fn the_hull_and_the_families_are_certified_for_their_own_equation_only() {
    let certificate = certificate_of("abX = Xba\n");
    assert_eq!(
        verify("abX = Xba\n", &certificate, &[]).stdout,
        "-: these relations are certified:\n    |X|_a = |X|_b + 1\n\
         -: these solutions are certified:\n    X = (ab)^n a\n0 of 0 certified\n"
    );
    let other = verify("abX = Xab\n", &certificate, &["--json"]);
    let certified = ["relations", "solutions"].map(|key| other.json()[key]["certified"].clone());
    assert_eq!((other.status, certified), (1, [json!(false), json!(false)]));
}

#[test]
fn an_unsat_is_checked_if_it_rests_on_equations_and_memberships_alone() {
    let script = r#"(declare-const x String) (assert (= (str.++ "ab" x) (str.++ x "ab"))) (check-sat)
        (push) (assert (= (str.len x) 3)) (check-sat) (pop)
        (assert (str.in_re x (re.++ re.all (str.to_re "a")))) (check-sat)"#;
    let found = parikh(&["solve", "--json", "-"], script).json();
    assert_eq!(
        (&found["answers"], &found["checked"]),
        (&json!(["sat", "unsat", "unsat"]), &json!([true, false, true]))
    );
}

#[test]
fn a_file_at_fault_is_named() {
    let certificate = certificate_of(BALANCED);
    for (text, certificate, message) in [
        (BALANCED, &certificate[..40], "is not a certificate"),
        (BALANCED, "{}", "is not a certificate"),
        (BALANCED, &certificate.replace("\"version\":1", "\"version\":9"), "of version 9"),
        ("S -> a T", &certificate, "`T` heads no rule"),
    ] {
        let output = verify(text, certificate, &[]);
        assert!(
            output.status == 2 && (output.stderr + &output.stdout).contains(message),
            "{message}"
        );
    }
}

#[test]
fn a_certificate_overwrites_no_input_and_is_for_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] =
        ["a.ixg", "b.ixg"].map(|name| folder.path().join(name).to_str().unwrap().to_string());
    for path in [&first, &second] {
        fs::write(path, BALANCED).unwrap();
    }
    assert_eq!(parikh(&["check", &first, "--certificate", &first], "").status, 2);
    assert_eq!(
        parikh(&["check", folder.path().to_str().unwrap(), "--certificate", &second], "").status,
        2
    );
    assert_eq!([&first, &second].map(|path| fs::read_to_string(path).unwrap()), [BALANCED; 2]);
}
