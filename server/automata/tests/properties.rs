//! Each construction against its definition, on seeded random inputs and all short words.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_automata::{
    Blowup, Comparison, Dfa, Fault, Formula, Regex, Transducer, Transition, Weighted,
};
use parikh_core::{Budget, Int, Vector};

fn words(longest: usize) -> Vec<Vec<usize>> {
    (0..=longest)
        .flat_map(|length| {
            (0..1usize << length).map(move |bits| (0..length).map(|i| bits >> i & 1).collect())
        })
        .collect()
}

fn regex(rng: &mut Rng, depth: usize) -> Regex {
    let parts = |rng: &mut Rng| (0..rng.usize(0..4)).map(|_| regex(rng, depth - 1)).collect();
    match rng.usize(0..if depth == 0 { 3 } else { 10 }) {
        0 | 1 => Regex::Letters(vec![rng.usize(0..2)]),
        2 => Regex::Any,
        3 | 4 => Regex::Concat(parts(rng)),
        5 => Regex::Union(parts(rng)),
        6 => Regex::Intersection(parts(rng)),
        7 => Regex::Complement(Box::new(regex(rng, depth - 1))),
        _ => Regex::Repeat(
            Box::new(regex(rng, depth - 1)),
            rng.usize(0..3),
            rng.bool().then(|| rng.usize(0..3)),
        ),
    }
}

fn matches(regex: &Regex, word: &[usize]) -> bool {
    let split = |first: &Regex, rest: Regex, from| {
        (from..=word.len()).any(|i| matches(first, &word[..i]) && matches(&rest, &word[i..]))
    };
    match regex {
        Regex::Letters(letters) => word.len() == 1 && letters.contains(&word[0]),
        Regex::Any => word.len() == 1,
        Regex::Concat(parts) if parts.is_empty() => word.is_empty(),
        Regex::Concat(parts) => split(&parts[0], Regex::Concat(parts[1..].to_vec()), 0),
        Regex::Union(parts) => parts.iter().any(|part| matches(part, word)),
        Regex::Intersection(parts) => parts.iter().all(|part| matches(part, word)),
        Regex::Complement(inner) => !matches(inner, word),
        Regex::Repeat(_, 0, _) if word.is_empty() => true,
        Regex::Repeat(_, _, Some(0)) => false,
        Regex::Repeat(inner, least, most) => split(
            inner,
            Regex::Repeat(inner.clone(), least.saturating_sub(1), most.map(|n| n - 1)),
            usize::from(*least == 0),
        ),
    }
}

#[test]
fn regular_expressions_compile_to_their_language_in_one_canonical_form() {
    let (mut rng, budget, words) = (Rng::with_seed(1), Budget::unlimited(), words(5));
    for _ in 0..400 {
        let regex = regex(&mut rng, 3);
        let dfa = regex.compile(2, &budget).unwrap();
        assert!(words.iter().all(|word| dfa.accepts(word) == matches(&regex, word)), "{regex:?}");
        let some = regex.some_word(2, &budget).unwrap();
        assert_eq!(some.is_some(), dfa.shortest_word().is_some(), "{regex:?}");
        assert!(some.is_none_or(|word| dfa.accepts(&word)), "{regex:?}");
        assert_eq!(Regex::Union(vec![regex.clone(), regex]).compile(2, &budget).unwrap(), dfa);
        if let Some(shortest) = words.iter().find(|word| dfa.accepts(word)) {
            assert_eq!(
                dfa.shortest_word().filter(|word| dfa.accepts(word)).unwrap().len(),
                shortest.len()
            );
        }
    }
}

#[test]
fn an_exponential_automaton_hits_the_limit() {
    let tail = Regex::Repeat(Box::new(Regex::Any), 30, Some(30));
    let regex = Regex::Concat(vec![Regex::Any.star(), Regex::word(&[0]), tail]);
    assert_eq!(regex.compile(2, &Budget::unlimited()), Err(Blowup::States));
    let without =
        Regex::Complement(Regex::Concat(vec![Regex::Any.star(), Regex::word(&[1])]).into());
    let both = Regex::Intersection(vec![regex, without]);
    assert_eq!(both.some_word(2, &Budget::unlimited()), Ok(Some(vec![0; 31])));
}

/// `sets[v]` tells whether variable `v` is a set.
fn formula(rng: &mut Rng, sets: &mut Vec<bool>, depth: usize) -> Formula {
    let pick = |rng: &mut Rng, set: bool| {
        rng.choice((0..sets.len()).filter(|&v| sets[v] == set).collect::<Vec<_>>())
    };
    let (x, y, set) = (pick(rng, false).unwrap(), pick(rng, false).unwrap(), pick(rng, true));
    let choice = if depth == 0 { rng.usize(0..6) } else { rng.usize(4..14) };
    let mut inner = |rng: &mut Rng, bound: Option<bool>| {
        sets.extend(bound);
        let inner = formula(rng, sets, depth - 1);
        sets.truncate(sets.len() - usize::from(bound.is_some()));
        (sets.len(), Box::new(inner))
    };
    match choice {
        0 => Formula::First(x),
        1 => Formula::Last(x),
        2 | 3 if set.is_some() => Formula::Member(x, set.unwrap()),
        2..=4 => Formula::Letter(rng.usize(0..2), x),
        5 => Formula::Compare(
            x,
            if rng.bool() { Comparison::Equal } else { Comparison::AtMost },
            y,
            rng.i64(-2..3),
        ),
        6 | 7 => Formula::Not(inner(rng, None).1),
        8 => Formula::And(vec![*inner(rng, None).1, *inner(rng, None).1]),
        9 => Formula::Or(vec![*inner(rng, None).1, *inner(rng, None).1]),
        10 => Formula::Iff(inner(rng, None).1, inner(rng, None).1),
        _ => {
            let (bound, body) = inner(rng, Some(choice == 11));
            if choice == 11 {
                Formula::ExistsSet(bound, body)
            } else {
                Formula::ExistsPosition(bound, body)
            }
        }
    }
}

fn holds(formula: &Formula, word: &[usize], values: &[usize]) -> bool {
    let some = |inner: &Formula, count: usize| {
        (0..count).any(|value| holds(inner, word, &[values, &[value]].concat()))
    };
    match formula {
        Formula::Letter(letter, x) => word[values[*x]] == *letter,
        Formula::First(x) => values[*x] == 0,
        Formula::Last(x) => values[*x] + 1 == word.len(),
        Formula::Member(x, set) => values[*set] >> values[*x] & 1 == 1,
        Formula::Compare(x, Comparison::Equal, y, offset) => {
            values[*x] as i64 == values[*y] as i64 + offset
        }
        Formula::Compare(x, Comparison::AtMost, y, offset) => {
            values[*x] as i64 <= values[*y] as i64 + offset
        }
        Formula::Not(inner) => !holds(inner, word, values),
        Formula::And(parts) => parts.iter().all(|part| holds(part, word, values)),
        Formula::Or(parts) => parts.iter().any(|part| holds(part, word, values)),
        Formula::Iff(left, right) => holds(left, word, values) == holds(right, word, values),
        Formula::ExistsPosition(_, inner) => some(inner, word.len()),
        Formula::ExistsSet(_, inner) => some(inner, 1 << word.len()),
    }
}

#[test]
fn formulas_count_the_positions_that_direct_evaluation_finds() {
    let (mut rng, budget, words) = (Rng::with_seed(2), Budget::unlimited(), words(4));
    for _ in 0..400 {
        let formula = formula(&mut rng, &mut vec![false], 4);
        let counter = formula.count(0, 2, &budget).unwrap();
        for word in &words {
            let count = (0..word.len()).filter(|&x| holds(&formula, word, &[x])).count();
            assert_eq!(
                counter.value(word),
                Some(Vector::dense([count])),
                "{formula:?} on {word:?}"
            );
        }
    }
}

/// The values of the runs that are not much longer than the word.
fn values(transducer: &Transducer, word: &[usize]) -> BTreeSet<Int> {
    let mut runs: BTreeSet<_> =
        transducer.initial.iter().map(|&state| (state, 0, Int::ZERO)).collect();
    for _ in 0..word.len() * 3 + 8 {
        for (state, at, sum) in runs.clone() {
            let edges = transducer
                .transitions
                .iter()
                .filter(|t| t.from == state && word[at..].starts_with(&t.word));
            runs.extend(edges.map(|t| (t.to, at + t.word.len(), &sum + &t.add)));
        }
    }
    runs.into_iter()
        .filter(|run| transducer.accepting.contains(&run.0) && run.1 == word.len())
        .map(|run| run.2)
        .collect()
}

#[test]
fn a_transducer_is_accepted_with_its_values_or_refuted_by_a_word() {
    let (mut rng, budget, words) = (Rng::with_seed(3), Budget::unlimited(), words(4));
    let mut outcomes = [0; 3];
    for _ in 0..1500 {
        let states = rng.usize(1..4);
        let transition = |rng: &mut Rng| Transition {
            from: rng.usize(..states),
            word: (0..[0, 1, 1, 1, 1, 2][rng.usize(..6)]).map(|_| rng.usize(..2)).collect(),
            add: [0, 0, 0, 1, -1][rng.usize(..5)].into(),
            to: rng.usize(..states),
        };
        let transitions = (0..rng.usize(2..8)).map(|_| transition(&mut rng)).collect();
        let transducer = Transducer {
            states,
            initial: vec![0],
            accepting: vec![0, rng.usize(..states)],
            transitions,
        };
        match transducer.function(&Dfa::universal(2), &budget) {
            Ok(function) => {
                outcomes[0] += 1;
                for word in &words {
                    assert_eq!(
                        values(&transducer, word),
                        [function.value(word).unwrap().get(0)].into()
                    );
                }
            }
            Err(Fault::TwoValues(word, a, b)) => {
                outcomes[1] += 1;
                assert!(
                    a != b && values(&transducer, &word).is_superset(&[a, b].into()),
                    "{transducer:?}"
                );
            }
            Err(Fault::NoValue(word)) => {
                outcomes[2] += 1;
                assert!(values(&transducer, &word).is_empty());
            }
            Err(Fault::Blowup(blowup)) => panic!("{blowup}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn factors_are_counted_with_overlaps() {
    for factor in &words(4)[1..] {
        let counter = Weighted::factor(factor, 2, &Budget::unlimited()).unwrap();
        for word in words(7) {
            let count = word.windows(factor.len()).filter(|window| window == factor).count();
            assert_eq!(counter.value(&word), Some(Vector::dense([count])));
        }
    }
}
