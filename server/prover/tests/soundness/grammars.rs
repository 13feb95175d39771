//! Claims about grammars, with a counterexample planted in half of them.

use std::collections::BTreeMap;

use fastrand::Rng;
use parikh_core::{Budget, Grammar, Int, Item, Rule, Vector};
use parikh_grammar::Language;
use parikh_prover::{Atom, Claim, Outcome, Proof, Subject, Term, Test};

use crate::definition::{self, Word};
use crate::{cases, prover, random, verdict};

/// A grammar, perhaps restricted, and its short words.
pub(crate) fn subject(rng: &mut Rng) -> (Subject, Vec<Vec<Word>>) {
    loop {
        let grammar = random::grammar(rng);
        let restriction = (rng.usize(..5) == 0).then(|| random::regular_language(rng));
        let mut words = definition::words(&grammar);
        words.retain(|word| restriction.as_ref().is_none_or(|dfa| dfa.accepts(word)));
        if !words.is_empty() {
            return (
                Subject::Grammar(grammar, restriction),
                words.into_iter().map(|word| vec![word]).collect(),
            );
        }
    }
}

#[test]
fn no_kind_of_proof_overlooks_a_planted_counterexample() {
    let (cases, mut proofs, mut refuted) = (cases(1500), BTreeMap::new(), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (subject, known) = if seed % 3 == 0 { rich_subject(rng) } else { subject(rng) };
        let (kept, broken) = random::tight_claims(rng, &known);
        assert!(
            known.iter().any(|words| !definition::holds(&broken, words)),
            "seed {seed} plants nothing"
        );
        let prover = prover(&subject);
        let on_broken = verdict(&prover, &broken);
        assert!(
            !matches!(on_broken.outcome, Outcome::Holds(_)),
            "seed {seed}: {subject:?} {broken:?}"
        );
        if let Outcome::Violated(violation) = &on_broken.outcome {
            let word = violation.example.words()[0].letters.clone();
            assert!(
                violation.replayed.is_some()
                    && word.is_none_or(|word| !definition::holds(&broken, &[word]))
            );
            refuted += 1;
        }
        // The claim next to it shows which kind of proof was within a step of going wrong.
        if let Some(on_kept) = kept.map(|kept| verdict(&prover, &kept))
            && let Outcome::Holds(proof) = on_kept.outcome
        {
            assert!(
                on_kept.checked().is_some()
                    || [Proof::ParikhImage, Proof::Closure, Proof::AllValues].contains(&proof),
                "seed {seed}"
            );
            *proofs.entry(proof).or_insert(0) += 1;
        }
    }
    println!("of {cases}: {refuted} refuted, and beside them the proofs {proofs:?}");
    assert!(refuted > cases * 98 / 100);
    for proof in [Proof::Hull, Proof::LeastWords, Proof::AllValues, Proof::BestDerivations] {
        assert!(
            proofs.get(&proof).is_some_and(|&count| count >= cases / 500),
            "{proof:?} is hardly reached"
        );
    }
}

#[test]
fn convex_invariants_prove_the_tight_bound_and_not_the_next() {
    let (cases, mut proved) = (cases(300), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::counting_grammar(rng);
        let terms = vec![Term::Count(0, 0), Term::Count(0, 1)];
        let form = Vector::dense([[-1, rng.i32(1..5)], [rng.i32(1..5), -1]][rng.usize(..2)]);
        let value = |word: Word| form.dot(&definition::values(&terms, &[word]));
        let Some(least) = definition::words(&grammar).into_iter().map(value).min() else {
            continue;
        };
        let prover = prover(&Subject::Grammar(grammar, None));
        let at_least = |bound: Int| {
            let atom = Atom { form: form.clone(), constant: -bound, test: Test::NotNegative };
            verdict(&prover, &Claim::all_of(terms.clone(), vec![atom]))
        };
        assert!(!matches!(at_least(&least + &Int::ONE).outcome, Outcome::Holds(_)), "seed {seed}");
        let tight = at_least(least);
        if let Outcome::Holds(Proof::Polyhedra) = tight.outcome {
            assert!(tight.checked().is_some(), "seed {seed}");
            proved += 1;
        }
    }
    println!("of {cases}: {proved} proved by convex invariants");
    assert!(proved > cases / 30);
}

/// Whether a nonterminal that both pops and derives the empty word is used, with a pop that pushes.
fn has_vanishing_exit(grammar: &Grammar) -> bool {
    let used = Language::of(grammar).system(&Budget::unlimited()).unwrap().rules();
    let rules = || used.iter().map(|&rule| &grammar.rules[rule]);
    rules().any(|pop| {
        random::pushes_again(pop)
            && rules().any(|rule| rule.head == pop.head && rule.body.is_empty())
    })
}

#[test]
fn the_search_by_length_misses_no_value() {
    let (cases, mut hard, mut finished) = (cases(4000), 0, 0);
    for seed in 0..cases {
        let grammar = random::grammar(&mut Rng::with_seed(seed));
        let (forms, mut seen) = ([0, 1].map(Vector::unit), Vec::new());
        let budget = Budget::unlimited().with_steps(2_000_000);
        let outcome = Language::of(&grammar).search(&forms, Some(7.into()), &budget, |witness| {
            seen.push(witness.counts().clone());
            false
        });
        if outcome.is_err() {
            continue;
        }
        for word in definition::words(&grammar) {
            let counts: Vector = word.iter().map(|&letter| (letter, 1.into())).collect();
            assert!(seen.contains(&counts), "seed {seed}: {grammar:?} has {word:?}");
        }
        finished += 1;
        hard += u64::from(has_vanishing_exit(&grammar));
    }
    println!(
        "of {cases}: {finished} finished, {hard} with exits that vanish and pops that push again"
    );
    assert!(finished > cases * 9 / 10 && hard > cases / 25);
}

/// A grammar with several short words, which often counts on its stack.
pub(crate) fn rich_subject(rng: &mut Rng) -> (Subject, Vec<Vec<Word>>) {
    loop {
        let grammar =
            if rng.usize(..3) == 0 { random::grammar(rng) } else { random::counting_grammar(rng) };
        let known: Vec<Vec<Word>> =
            definition::words(&grammar).into_iter().map(|word| vec![word]).collect();
        if known.len() > 2 {
            return (Subject::Grammar(grammar, None), known);
        }
    }
}

/// `T` derives `A`, `A A` and, by a detour, nothing. The third lies in the hull of the first two,
/// but is the only way for `S` to finish.
#[test]
fn a_form_in_the_hull_may_be_the_only_way_out() {
    let push = |target, index| vec![Item::Call { target, push: vec![index], fresh: false }];
    let [s, t, u, a, b] = [0, 1, 2, 3, 4];
    let rules = vec![
        Rule::plain(s, push(t, 0)),
        Rule::plain(t, vec![Item::call(a)]),
        Rule::plain(t, vec![Item::call(a); 2]),
        Rule::plain(t, push(u, 1)),
        Rule::plain(u, vec![Item::call(b); 3]),
        Rule { pop: vec![1], ..Rule::plain(b, vec![]) },
        Rule { pop: vec![0], ..Rule::plain(a, vec![Item::Terminal(0), Item::call(s)]) },
    ];
    let subject =
        Subject::Grammar(Grammar { terminals: 1, nonterminals: 5, start: s, rules }, None);
    let prover = prover(&subject);
    let summary = prover.summary().finish(None).value().unwrap();
    assert_eq!(summary.upper.as_ref().unwrap().coset().unwrap().lattice.basis(), [Vector::unit(0)]);
    let invariants = prover.invariants(1).finish(None).value().unwrap();
    assert_eq!((invariants.unfinished, invariants.examples.len()), (None, 2));
}
