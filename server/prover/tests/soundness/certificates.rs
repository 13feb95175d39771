//! Certificates as they are written, damaged, and held against other grammars and claims.

use fastrand::Rng;
use parikh_core::Budget;
use parikh_prover::{Certificate, Claim, Outcome, Reason, Subject};
use serde_json::{Value, json};

use crate::{cases, definition, grammars, prover, random, verdict};

pub(crate) fn is_accepted(certificate: &Value, subject: &Subject, claim: &Claim) -> bool {
    let Ok(certificate) = serde_json::from_value::<Certificate>(certificate.clone()) else {
        return false;
    };
    let budget = Budget::unlimited().with_steps(20_000_000);
    match crate::verify(&certificate, subject, claim, &budget) {
        Some(Ok(())) => true,
        Some(Err(Reason::Rejected(_) | Reason::Exhausted(_))) => false,
        other => panic!("{other:?}"),
    }
}

/// The place of every list, number and truth value, as a JSON pointer.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, field)| places(field, format!("{path}/{key}"), found))
        }
        Value::Array(items) => {
            items
                .iter()
                .enumerate()
                .for_each(|(at, item)| places(item, format!("{path}/{at}"), found));
            found.push(path);
        }
        _ => found.push(path),
    }
}

pub(crate) fn damage(rng: &mut Rng, certificate: &mut Value) {
    let mut all = Vec::new();
    places(certificate, String::new(), &mut all);
    let value = certificate.pointer_mut(&all[rng.usize(..all.len())]).unwrap();
    match value {
        Value::Array(items) if !items.is_empty() => {
            let at = rng.usize(..items.len());
            if rng.bool() { drop(items.remove(at)) } else { items.push(items[at].clone()) }
        }
        Value::Number(_) | Value::Null => *value = json!([0, 1, 2, 3, 5, u32::MAX][rng.usize(..6)]),
        Value::String(_) => *value = json!(rng.i32(-3..4).to_string()),
        Value::Bool(truth) => *truth = !*truth,
        _ => {}
    }
}

/// A true claim with its certificate, and a false one of the same shape.
fn certified(rng: &mut Rng) -> (Subject, Claim, Claim, Value) {
    loop {
        let (subject, known) =
            if rng.bool() { grammars::subject(rng) } else { grammars::rich_subject(rng) };
        let (Some(kept), broken) = random::tight_claims(rng, &known) else { continue };
        let verdict = verdict(&prover(&subject), &kept);
        if matches!(verdict.outcome, Outcome::Holds(_)) && verdict.checked().is_some() {
            let mut certificate = Certificate::default();
            verdict.certify("claim", &mut certificate);
            return (subject, kept, broken, serde_json::to_value(&certificate).unwrap());
        }
    }
}

#[test]
fn no_damage_makes_a_certificate_prove_a_false_claim() {
    let (cases, mut noticed) = (cases(300), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (subject, kept, broken, mut certificate) = certified(rng);
        assert!(is_accepted(&certificate, &subject, &kept), "seed {seed}");
        for round in 0..8 {
            assert!(!is_accepted(&certificate, &subject, &broken), "seed {seed}: {certificate}");
            damage(rng, &mut certificate);
            noticed += u64::from(round == 0 && !is_accepted(&certificate, &subject, &kept));
        }
    }
    println!("of {cases}: the first damage spoiled {noticed}");
    assert!(noticed > cases / 2);
}

/// Each coset is the least that will do, so none can lose a row or move.
#[test]
fn every_coset_of_a_certificate_is_needed() {
    let (cases, mut shrunk) = (cases(150), 0);
    for seed in 0..cases {
        let (subject, kept, _, certificate) = certified(&mut Rng::with_seed(seed));
        let Some(lattices) = certificate.pointer("/hulls/0/cosets/lattices") else { continue };
        for at in 0..lattices.as_array().unwrap().len() {
            let mut damaged = certificate.clone();
            if damaged["hulls"][0]["cosets"]["lattices"][at].as_array_mut().unwrap().pop().is_some()
            {
                assert!(!is_accepted(&damaged, &subject, &kept), "seed {seed}: {damaged}");
                shrunk += 1;
            }
        }
        // Nor can the last live node be called dead. An empty language has none.
        let mut damaged = certificate.clone();
        let hulls = &mut damaged["hulls"][0];
        let Some(node) = hulls["contexts"]["live"].as_array_mut().unwrap().pop() else { continue };
        hulls["cosets"]["cosets"].as_array_mut().unwrap().pop();
        hulls["contexts"]["dead"].as_array_mut().unwrap().push(node);
        assert!(!is_accepted(&damaged, &subject, &kept), "seed {seed}: {damaged}");
    }
    assert!(shrunk > cases / 3);
}

/// The normal form is also brought up to date, so that only the sets are at fault.
#[test]
fn a_certificate_is_rejected_once_a_new_rule_makes_its_claim_false() {
    let (cases, mut falsified) = (cases(400), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (Subject::Grammar(mut grammar, restriction), kept, _, certificate) = certified(rng)
        else {
            unreachable!()
        };
        let head = rng.usize(..grammar.nonterminals);
        let mut rule = random::rule(rng, head, grammar.nonterminals);
        // Without stacks, the rule needs no helper.
        rule.pop.clear();
        let mut parts = Vec::new();
        for item in &mut rule.body {
            parts.push(match *item {
                parikh_core::Item::Terminal(letter) => json!({ "terminal": letter }),
                parikh_core::Item::Call { target, .. } => {
                    *item = parikh_core::Item::call(target);
                    json!({ "symbol": target })
                }
            });
        }
        grammar.rules.push(rule);
        let mut words = definition::words(&grammar).into_iter();
        let is_kept = |word: &Vec<usize>| restriction.as_ref().is_none_or(|dfa| dfa.accepts(word));
        if !words.any(|word| is_kept(&word) && !definition::holds(&kept, &[word])) {
            continue;
        }
        let mut updated = certificate.clone();
        for symbols in updated["symbols"].as_array_mut().unwrap() {
            let rules = symbols["normal_form"]["rules"].as_array_mut().unwrap();
            rules.push(json!([head, { "action": "keep", "parts": parts }]));
        }
        let subject = Subject::Grammar(grammar, restriction);
        assert!(
            !is_accepted(&certificate, &subject, &kept) && !is_accepted(&updated, &subject, &kept),
            "seed {seed}"
        );
        falsified += 1;
    }
    println!("of {cases}: a new rule falsified {falsified}");
    assert!(falsified > cases / 20);
}
