//! Boolean claims with every kind of fact and scope, held against a search by the definition.

use std::collections::BTreeMap;

use fastrand::Rng;
use parikh_core::{Budget, Grammar, Item};
use parikh_prover::{Certificate, Claim, Fact, Formula, Outcome, Proof, Scope, Subject, Verdict};

use crate::definition::{self, Word};
use crate::random::{self, Facts};
use crate::{STEPS, cases, equations, grammars, prover, prover_with, verdict};

#[derive(Default, Debug)]
struct Tally {
    /// Claims that a known word breaks, and how many of those were refuted.
    planted: u64,
    refuted: u64,
    unknown: u64,
    proofs: BTreeMap<Proof, u64>,
}

impl Tally {
    fn judge(&mut self, subject: &Subject, claim: &Claim, known: &[Vec<Word>], verdict: &Verdict) {
        let is_planted = known.iter().any(|words| !definition::holds(claim, words));
        self.planted += u64::from(is_planted);
        match &verdict.outcome {
            Outcome::Holds(proof) => {
                assert!(!is_planted, "{proof:?}: {subject:?} {claim:?}");
                *self.proofs.entry(*proof).or_default() += 1;
                if verdict.checked().is_some() {
                    assert_eq!(
                        verify(subject, claim, verdict),
                        Some(Ok(())),
                        "{subject:?} {claim:?}"
                    );
                }
            }
            Outcome::Violated(violation) => {
                let words = violation.example.words().iter().map(|word| word.letters.clone());
                if let Some(words) =
                    words.collect::<Option<Vec<Word>>>().filter(|own| own[0].len() < 100)
                {
                    assert!(
                        violation.replayed.is_some() && !definition::holds(claim, &words),
                        "{subject:?} {claim:?}"
                    );
                }
                self.refuted += u64::from(is_planted);
            }
            _ => self.unknown += 1,
        }
    }

    fn of(
        cases: u64,
        subject: impl Fn(&mut Rng) -> (Subject, Vec<Vec<Word>>),
        facts: Facts,
        steps: u64,
    ) -> Self {
        let mut tally = Self::default();
        for seed in 0..cases {
            let rng = &mut Rng::with_seed(seed);
            let (subject, known) = subject(rng);
            let prover = prover_with(&subject, steps);
            for claim in random::close_claims(rng, &known, facts) {
                tally.judge(&subject, &claim, &known, &verdict(&prover, &claim));
            }
        }
        println!("of {cases} subjects: {tally:?}");
        tally
    }

    fn assert_reaches(&self, proofs: &[Proof]) {
        for proof in proofs {
            assert!(self.proofs.contains_key(proof), "{proof:?} is not reached");
        }
    }
}

/// By way of its text, as `parikh verify` does.
pub(crate) fn verify(
    subject: &Subject,
    claim: &Claim,
    verdict: &Verdict,
) -> Option<Result<(), parikh_prover::Reason>> {
    let mut certificate = Certificate::default();
    verdict.certify("claim", &mut certificate);
    let certificate: Certificate =
        serde_json::from_str(&serde_json::to_string(&certificate).unwrap()).unwrap();
    crate::verify(&certificate, subject, claim, &Budget::unlimited())
}

fn context_free(rng: &mut Rng) -> (Subject, Vec<Vec<Word>>) {
    loop {
        let mut grammar: Grammar = random::grammar(rng);
        for rule in &mut grammar.rules {
            rule.pop.clear();
            for item in &mut rule.body {
                if let Item::Call { target, .. } = *item {
                    *item = Item::call(target);
                }
            }
        }
        let known: Vec<Vec<Word>> =
            definition::words(&grammar).into_iter().map(|word| vec![word]).collect();
        if known.len() > 2 {
            return (Subject::Grammar(grammar, None), known);
        }
    }
}

#[test]
fn claims_about_context_free_grammars_are_always_decided() {
    let tally = Tally::of(cases(250), context_free, Facts::Linear, 100 * STEPS);
    assert!(tally.unknown <= tally.planted / 1000 && tally.planted > cases(250) / 2);
    tally.assert_reaches(&[Proof::BestDerivations, Proof::Automaton, Proof::ParikhImage]);
}

#[test]
fn claims_about_indexed_grammars_agree_with_the_definition() {
    let tally = Tally::of(cases(300), grammars::rich_subject, Facts::Linear, STEPS);
    assert!(tally.refuted > tally.planted * 95 / 100 && tally.planted > cases(300) / 2);
    tally.assert_reaches(&[
        Proof::BestDerivations,
        Proof::Automaton,
        Proof::Polyhedra,
        Proof::WithinLimit,
    ]);
}

#[test]
fn polynomial_claims_agree_with_the_definition() {
    let tally = Tally::of(cases(200), grammars::rich_subject, Facts::Polynomial, STEPS);
    assert!(tally.refuted > tally.planted * 95 / 100 && tally.planted > cases(200) / 2);
    tally.assert_reaches(&[Proof::Span, Proof::Automaton]);
}

#[test]
fn claims_about_solutions_agree_with_the_definition() {
    let tally = Tally::of(cases(60), equations::quadratic_subject, Facts::Identities, STEPS);
    assert!(tally.refuted > tally.planted * 95 / 100 && tally.planted > cases(60) / 2);
    tally.assert_reaches(&[Proof::NoSolution]);
}

#[test]
fn a_word_is_derived_or_its_longest_prefix_is_named() {
    let (cases, mut derived, mut underivable) = (cases(300), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (subject, known) = grammars::subject(rng);
        let mut word = known[rng.usize(..known.len())][0].clone();
        if rng.bool() {
            word.insert(rng.usize(..=word.len()), rng.usize(..2));
        }
        let claim = Claim::derivable(word.clone());
        let verdict = verdict(&prover(&subject), &claim);
        match &verdict.outcome {
            Outcome::Derived(found) => {
                assert_eq!(found.example.words()[0].letters.as_ref(), Some(&word), "seed {seed}");
                assert_eq!(verify(&subject, &claim, &verdict), Some(Ok(())), "seed {seed}");
                let other = Claim::derivable([&word[..], &[0]].concat());
                assert!(verify(&subject, &other, &verdict).unwrap().is_err(), "seed {seed}");
                derived += 1;
            }
            Outcome::Underivable(Some(prefix)) => {
                let shared =
                    |own: &Word| own.iter().zip(&word).take_while(|pair| pair.0 == pair.1).count();
                assert!(
                    known.iter().all(|own| own[0] != word && shared(&own[0]) <= *prefix),
                    "seed {seed}"
                );
                assert!(
                    verdict.checked().is_some() && verify(&subject, &claim, &verdict).is_none()
                );
                underivable += 1;
            }
            _ => {}
        }
    }
    println!("of {cases}: {derived} derived, {underivable} not");
    assert!(
        derived > cases / 2 && underivable > cases / 6 && derived + underivable > cases * 9 / 10
    );
}

/// The prover reads the factors off each word that it shows, so a misspelled cycle fails there.
#[test]
fn far_counterexamples_are_real() {
    let (cases, mut far) = (cases(150), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (subject, _) = grammars::rich_subject(rng);
        let (terms, atom) = random::far_claim(rng);
        let claim = Claim::new(terms, vec![Fact::Linear(atom)], Formula::Fact(0), Scope::Whole);
        if let Outcome::Violated(violation) = &verdict(&prover(&subject), &claim).outcome {
            let word = &violation.example.words()[0];
            assert!(violation.replayed.is_some(), "seed {seed}");
            if let Some(letters) = &word.letters {
                assert_eq!(
                    definition::values(&claim.terms, std::slice::from_ref(letters)).to_dense(3),
                    violation.values,
                    "seed {seed}"
                );
                far += u64::from(violation.example.counts.support() == 2);
            }
        }
    }
    println!("of {cases}: {far} far words with both letters");
    assert!(far > cases / 5);
}
