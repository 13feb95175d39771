//! Every way in which a certificate is refused, with the place that the refusal names.
//!
//! A line of `tests/certificates/refusals.txt` has the name of a certificate there, and then pairs
//! of a JSON pointer and the value to put at it. Claims go by their numbers. The line below it is
//! what `parikh verify` says. `UPDATE_EXPECT=1` writes those anew.

use std::fs;

use expect_test::expect_file;
use parikh_core::{Budget, Grammar, Word};
use parikh_kernel::{Case, Certificate, Claim, Fault, Kernel, Origin, Refutation, Subject};
use parikh_prover::Formula;
use serde_json::Value;

use super::verify;
use crate::repository;

fn fixture(name: &str) -> (String, Value) {
    let path = repository().join("tests/certificates").join(name);
    let read = |ending| fs::read_to_string(path.with_extension(ending));
    (read("ixg").or(read("weq")).unwrap(), serde_json::from_str(&read("json").unwrap()).unwrap())
}

fn put(mut place: &mut Value, pointer: &str, value: Value) {
    for step in pointer.split('/').skip(1) {
        place = match (place, step.parse::<usize>()) {
            (Value::Object(fields), Ok(at)) => fields.values_mut().nth(at).unwrap(),
            (Value::Array(items), Ok(at)) => {
                items.resize(items.len().max(at + 1), Value::Null);
                &mut items[at]
            }
            (object, _) => &mut object[step],
        };
    }
    *place = value;
}

fn refusal_of(damage: &str) -> String {
    let words: Vec<&str> = damage.split(' ').collect();
    let (text, mut certificate) = fixture(words[0]);
    for edit in words[1..].chunks(2) {
        put(&mut certificate["proofs"], edit[0], serde_json::from_str(edit[1]).unwrap());
    }
    let output = verify(&text, &certificate.to_string(), &[]);
    let refusal = output.stdout.lines().find_map(|line| line.split_once("is rejected: "));
    assert_eq!(output.status, 1, "{damage}: {}", output.stderr);
    refusal.unwrap_or_else(|| panic!("{damage}: {}", output.stdout)).1.into()
}

/// Those that no certificate for a grammar in a file can cause.
fn refusals_without_a_file() -> Vec<String> {
    let certificate: Certificate =
        serde_json::from_value(fixture("hull").1["proofs"].take()).unwrap();
    let mut cases: Vec<Case> = certificate.cases("|w|_a = |w|_b").unwrap().unwrap();
    cases[0].literals.clear();
    let (budget, truth) = (Budget::unlimited(), Claim::all_of(Vec::new(), Vec::new()));
    let falsity = Claim { formula: Formula::Or(Vec::new()), ..truth.clone() };
    let kernel = |subject: Subject| Kernel::new(subject.into(), Origin::Written);
    // X = ε
    let sides = [vec![parikh_automata::Symbol::Variable(0)], Vec::new()];
    let equations = kernel(Subject::Equations(parikh_automata::Problem {
        letters: 1,
        equations: vec![parikh_automata::Equation(sides)],
        constraints: vec![None],
    }));
    let replay = |claim, value: &[usize]| {
        equations.replay(claim, Refutation::Solution(&[Word::spelled(value)]), &budget).err()
    };
    assert!(replay(&falsity, &[]).is_none());
    let without_a_start = kernel(Subject::Grammar(Grammar::default(), None));
    let rejections = [
        without_a_start.verify(&falsity, cases.clone(), &budget).err(),
        equations.verify(&falsity, cases, &budget).err(),
        replay(&falsity, &[0]),
        replay(&truth, &[]),
    ];
    rejections.iter().map(|rejection| rejection.unwrap().to_string()).collect()
}

#[test]
fn each_refusal_has_a_case_and_names_its_place() {
    let path = repository().join("tests/certificates/refusals.txt");
    let (mut table, mut refusals) = (String::new(), refusals_without_a_file());
    for damage in fs::read_to_string(&path).unwrap().lines().filter(|line| !line.starts_with('>')) {
        let refusal = refusal_of(damage);
        table += &format!("{damage}\n> {refusal}\n");
        refusals.push(refusal);
    }
    expect_file![path].assert_eq(&table);
    let places = refusals.iter().map(|refusal| refusal.split_once(", at ").unwrap());
    for (_, place) in places.clone() {
        // A case alone is too little.
        assert!(!place.is_empty() && place.split(", ").any(|part| !part.starts_with("case")));
    }
    for fault in Fault::ALL {
        assert!(places.clone().any(|own| own.0 == fault.message()), "{fault:?} has no test");
    }
}
