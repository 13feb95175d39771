//! No difference is overlooked, and each that is shown is real.

use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::Dfa;
use parikh_compare::{Stage, Table, Words, guesses, lemmas, simulation};
use parikh_core::{Budget, Grammar, Item, Letter, Rule};
use parikh_inclusion::{Guesses, Pair, Skeleton};
use parikh_kernel::{Comparison, Direction, Set};
use parikh_prover::{Claim, Half, Outcome, Prover, Reason, Runner, Subject, Verdict};

use crate::cases;
use crate::grammars::{derives, random, refactored, words};

/// It asserts that each difference is real, and that no check has failed.
fn compared(left: &Grammar, right: &Grammar, steps: u64) -> Arc<Verdict> {
    let prover = Prover::new(
        Subject::Grammar(left.clone(), None).into(),
        Arc::default(),
        &Runner::alone(steps),
    );
    let sets = [Set::Language, Set::Other(Arc::new((right.clone(), None)))];
    let claim = Claim::compared(Comparison {
        sets,
        directions: vec![Direction::NoExtra, Direction::NoMissing],
    });
    let verdict = prover.verdict(claim).finish(None).value().unwrap();
    assert!(
        !matches!(verdict.outcome, Outcome::Unknown(Reason::Rejected(_))),
        "{left:?}\n{right:?}"
    );
    for (direction, difference) in verdict.compared.iter().flat_map(|it| it.differences()) {
        let (word, [has, lacks]) =
            (difference.found.example.words()[0].letters.as_ref(), direction.order([left, right]));
        assert!(
            word.is_none_or(|it| it.len() > 80 || derives(has, it) && !derives(lacks, it)),
            "{left:?}\n{right:?}"
        );
    }
    prover.cancel();
    prover.summary().wind_up();
    verdict
}

#[test]
fn a_refactoring_is_proved_equal_and_a_slip_is_found() {
    let (mut proved, mut slips) = (0, 0);
    for seed in cases(80) {
        let rng = &mut Rng::with_seed(seed);
        let old = random(rng);
        let mut new = (0..3).fold(old.clone(), |grammar, _| refactored(grammar, rng));
        let verdict = compared(&old, &new, 30_000_000);
        assert!(matches!(verdict.outcome, Outcome::Holds(_) | Outcome::Unknown(_)), "{seed}");
        proved += usize::from(verdict.checked().is_some());
        let rule = rng.usize(..new.rules.len());
        new.rules[rule].body.push(Item::Terminal(0));
        if let Some(shortest) =
            words(&old, 6).symmetric_difference(&words(&new, 6)).map(Vec::len).min()
        {
            let verdict = compared(&old, &new, 30_000_000);
            assert_eq!(
                *verdict.compared.as_ref().unwrap().difference().unwrap().1.length(),
                shortest.into(),
                "{seed}"
            );
            slips += 1;
        }
    }
    assert!(proved > 72 && slips > 40, "{proved} {slips}");
}

/// A word of a grammar with about so many steps to its derivation.
fn long_word(grammar: &Grammar, rng: &mut Rng, mut steps: usize) -> Option<Vec<Letter>> {
    let (mut pending, mut word) = (vec![Item::call(grammar.start)], Vec::new());
    for _ in 0..400 {
        let head = match pending.pop() {
            Some(Item::Call { target, .. }) => target,
            Some(Item::Terminal(letter)) => {
                word.push(letter);
                continue;
            }
            None => return Some(word),
        };
        let calls =
            |rule: &&Rule| rule.body.iter().filter(|it| matches!(it, Item::Call { .. })).count();
        let mut own = Vec::from_iter(grammar.rules.iter().filter(|rule| rule.head == head));
        rng.shuffle(&mut own);
        steps = steps.saturating_sub(1);
        let rule = if steps > 0 { own.into_iter().find(|it| calls(it) > 0) } else { None };
        let least = || grammar.rules.iter().filter(|rule| rule.head == head).min_by_key(calls);
        pending.extend(rule.or_else(least)?.body.iter().rev().cloned());
    }
    None
}

/// Two grammars that agree on short words, and a long word that only the first has.
fn planted(rng: &mut Rng) -> Option<([Grammar; 2], Vec<Letter>)> {
    let old = random(rng);
    let mut new = (0..2).fold(old.clone(), |grammar, _| refactored(grammar, rng));
    let mut word = long_word(&old, rng, 24).filter(|word| (16..60).contains(&word.len()))?;
    if rng.bool() {
        // One more word, which looks like the others at both ends and has their counts.
        let at = rng.usize(1..word.len() - 2);
        word.swap(at, at + 1);
        new.rules.push(Rule::plain(new.start, word.iter().copied().map(Item::Terminal).collect()));
        return (!derives(&old, &word)).then_some(([new, old], word));
    }
    // Derivations can only be 16 deep.
    let (size, rules) = (new.nonterminals, std::mem::take(&mut new.rules));
    for (depth, rule) in (0..16).flat_map(|depth| rules.iter().map(move |rule| (depth, rule))) {
        let deeper = |item: &Item| match item {
            Item::Call { target, .. } => Item::call(target + size * (depth + 1)),
            letter => letter.clone(),
        };
        new.rules
            .push(Rule::plain(rule.head + size * depth, rule.body.iter().map(deeper).collect()));
    }
    new.nonterminals *= 17;
    (!derives(&new, &word)).then_some(([old, new], word))
}

#[test]
fn no_planted_difference_is_called_equal() {
    let (mut inputs, mut open, mut one_way) = (0, 0, 0);
    for seed in cases(150) {
        let rng = &mut Rng::with_seed(seed);
        let ([large, small], _) = std::iter::repeat_with(|| planted(rng)).flatten().next().unwrap();
        // The search alone must not fall for it, with no sample and no checker to stop it.
        let found = lemmas(
            &Pair::of(&large, &small),
            Stage::ALL[seed as usize % 3],
            &Budget::unlimited().with_steps(400_000),
        );
        assert!(!matches!(found, Ok(Some(_))), "{seed}");
        let verdict = compared(&large, &small, 1_500_000);
        let halves = &verdict.compared.as_ref().unwrap().halves;
        assert!(
            !matches!(verdict.outcome, Outcome::Holds(_))
                && !matches!(halves[0].1, Half::Proved(..)),
            "{seed}"
        );
        inputs += 1;
        open += usize::from(matches!(halves[0].1, Half::Open));
        one_way += usize::from(matches!(halves[1].1, Half::Proved(..)));
    }
    println!("{inputs} inputs, of which {open} stay open, and {one_way} are proved the other way");
    assert!(open > 5 && one_way > 20, "{open} {one_way}");
}

#[test]
fn a_proof_does_not_fit_a_grammar_that_lacks_a_word() {
    let (budget, mut refused) = (Budget::unlimited(), 0);
    for seed in cases(120) {
        let rng = &mut Rng::with_seed(seed);
        let left = random(rng);
        let mut right = (0..2).fold(left.clone(), |grammar, _| refactored(grammar, rng));
        let Ok(Some(proof)) =
            lemmas(&Pair::of(&left, &right), Stage::ALL[1], &budget.with_steps(5_000_000))
        else {
            continue;
        };
        assert_eq!(Pair::of(&left, &right).check(&proof, &budget), Ok(()), "{seed}");
        let rule = rng.usize(..right.rules.len());
        right.rules[rule].body.insert(0, Item::Terminal(1));
        if !words(&left, 6).is_subset(&words(&right, 6)) {
            assert!(Pair::of(&left, &right).check(&proof, &budget).is_err(), "{seed}");
            refused += 1;
        }
    }
    assert!(refused > 40, "{refused}");
}

#[test]
fn a_guessed_automaton_is_accepted_only_if_its_words_are_derived() {
    let (budget, mut answers) = (Budget::unlimited(), [0; 2]);
    for seed in cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random(rng);
        let (skeleton, mut store, all) =
            (&Skeleton::of(&grammar), Words::default(), words(&grammar, 6));
        let mut table = Table::new(skeleton, &[skeleton.start]);
        (0..7).for_each(|_| table.grow(&mut store, &budget).unwrap());
        // The powers of one word of the language.
        let Some(word) = rng.choice(&all).filter(|word| !word.is_empty()) else { continue };
        let step = |read: &Option<usize>, letter| {
            read.filter(|it| word[it % word.len()] == letter).map(|it| it % word.len() + 1)
        };
        let powers = Dfa::explore(
            grammar.terminals,
            Some(0),
            step,
            |read| *read == Some(word.len()),
            &budget,
        )
        .unwrap();
        let found = guesses(skeleton, &table, &store, &powers, &budget.with_steps(5_000_000))
            .unwrap_or(None);
        answers[usize::from(found.is_some())] += 1;
        let mut naive = vec![None; skeleton.symbols()];
        naive[skeleton.start] = Some(powers.clone());
        let is_accepted = |automata| Guesses { skeleton, automata }.check(&powers, &budget).is_ok();
        assert!(found.clone().is_none_or(is_accepted), "{seed}");
        if found.is_some() || is_accepted(naive) {
            assert!((1..8).all(|times| derives(&grammar, &word.repeat(times))), "{seed}");
        }
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

#[test]
fn bounded_languages_are_always_decided() {
    let mut by_blocks = 0;
    for seed in cases(60) {
        let rng = &mut Rng::with_seed(seed);
        let mut grammar = |most: usize| {
            let run = |letter, length| vec![Item::Terminal(letter); length];
            let mut rules = vec![Rule::plain(0, Vec::new()), Rule::plain(0, run(0, 1))];
            for _ in 0..rng.usize(2..=most) {
                rules.push(Rule::plain(
                    0,
                    [run(0, rng.usize(..4)), vec![Item::call(0)], run(1, rng.usize(..3))].concat(),
                ));
            }
            Grammar { terminals: 2, nonterminals: 1, start: 0, rules }
        };
        let (left, right) = (grammar(2), grammar(5));
        let prover = Prover::new(
            Subject::Grammar(left.clone(), None).into(),
            Arc::default(),
            &Runner::alone(u64::MAX),
        );
        let sets = [Set::Language, Set::Other(Arc::new((right.clone(), None)))];
        let claim = Claim::compared(Comparison { sets, directions: vec![Direction::NoExtra] });
        let lies_in = words(&left, 30).is_subset(&words(&right, 30));
        match prover.verdict(claim).finish(None).value().unwrap().outcome {
            Outcome::Holds(_) => assert!(lies_in, "{seed}"),
            Outcome::Violated(_) => assert!(!lies_in, "{seed}"),
            _ => panic!("{seed}"),
        }
        // The same without the methods that come first.
        let budget = Budget::unlimited();
        let blocks =
            parikh_compare::Blocks::around(&Skeleton::of(&left), &budget).unwrap().unwrap();
        let [small, large] =
            [&left, &right].map(|it| blocks.counts(it, None, &budget).unwrap().unwrap());
        let outside =
            parikh_compare::least_outside(&small, &large, &vec![1; blocks.0.len()], &budget)
                .unwrap();
        assert_eq!(outside.is_none(), lies_in, "{seed}");
        by_blocks += usize::from(lies_in);
    }
    assert!(by_blocks > 5, "{by_blocks}");
}

#[test]
fn an_imitation_is_accepted_only_if_the_words_are_there() {
    let (budget, mut answers) = (Budget::unlimited(), [0; 2]);
    let shortest = |grammar: &Grammar| {
        parikh_grammar::Language::of(grammar).shortest_words(400, 5, &budget).words
    };
    for seed in cases(200) {
        let rng = &mut Rng::with_seed(seed);
        let mut left = random(rng);
        for rule in &mut left.rules {
            (rule.pop, rule.whole_stack) =
                (Vec::from_iter(rng.choice(0..5).filter(|&it| it < 2)), rng.u8(..6) == 0);
            for item in &mut rule.body {
                if let Item::Call { push, fresh, .. } = item {
                    (*push, *fresh) =
                        (Vec::from_iter(rng.choice(0..3).filter(|&it| it < 2)), rng.u8(..6) == 0);
                }
            }
        }
        let (mut right, rule) = (left.clone(), rng.usize(..left.rules.len()));
        let found = simulation(&left, &right, &budget).unwrap().unwrap();
        match rng.u8(..3) {
            0 => right.rules[rule].whole_stack ^= true,
            1 => right.rules[rule].pop = vec![rng.usize(..2)],
            _ => right.rules[rule].pop.clear(),
        }
        let again = simulation(&left, &right, &budget.with_steps(2_000_000)).unwrap_or(None);
        assert!(again.iter().all(|own| own.check(&left, &right, &budget).is_ok()), "{seed}");
        let is_accepted = again.is_some() || found.check(&left, &right, &budget).is_ok();
        let others = shortest(&right);
        assert!(!is_accepted || shortest(&left).iter().all(|word| others.contains(word)), "{seed}");
        answers[usize::from(is_accepted)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}
