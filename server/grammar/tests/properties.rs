//! The saturation against a search by the definition, on seeded random grammars.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use parikh_automata::{Regex, Weighted};
use parikh_core::{Budget, Grammar, Int, Item, Rule, Vector};
use parikh_grammar::{Language, Witness};
use parikh_sets::{Hull, Slice};

const LONGEST: usize = 5;
type Words = BTreeSet<Vec<usize>>;

fn grammar(rng: &mut Rng) -> Grammar {
    let (terminals, nonterminals) = (rng.usize(1..4), rng.usize(1..5));
    let stack = |rng: &mut Rng| {
        (0..[0, 0, 0, 1, 1, 1, 2][rng.usize(..7)]).map(|_| rng.usize(..2)).collect()
    };
    let item = |rng: &mut Rng| match rng.bool() {
        true => Item::Terminal(rng.usize(..terminals)),
        false => Item::Call {
            target: rng.usize(..nonterminals),
            push: stack(rng),
            fresh: rng.usize(..12) == 0,
        },
    };
    let rule = |rng: &mut Rng| Rule {
        head: rng.usize(..nonterminals),
        pop: stack(rng),
        whole_stack: rng.usize(..6) == 0,
        body: (0..rng.usize(0..4)).map(|_| item(rng)).collect(),
    };
    Grammar {
        terminals,
        nonterminals,
        start: 0,
        rules: (0..rng.usize(2..5) * nonterminals).map(|_| rule(rng)).collect(),
    }
}

fn grammars(seed: u64, count: usize) -> impl Iterator<Item = Grammar> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| grammar(&mut rng))
}

/// The short words of each nonterminal and stack that derivations with low stacks reach.
fn by_definition(grammar: &Grammar) -> HashMap<(usize, Vec<usize>), Words> {
    let mut known = HashMap::from([((grammar.start, vec![]), Words::new())]);
    loop {
        let mut next = known.clone();
        for (head, stack) in known.keys() {
            for rule in grammar.rules.iter().filter(|rule| rule.head == *head) {
                let Some(rest) = stack
                    .strip_prefix(&rule.pop[..])
                    .filter(|rest| !rule.whole_stack || rest.is_empty())
                else {
                    continue;
                };
                let mut words = Words::from([vec![]]);
                for item in &rule.body {
                    let tails = match item {
                        Item::Terminal(letter) => Words::from([vec![*letter]]),
                        Item::Call { target, push, fresh } => {
                            match [&push[..], if *fresh { &[][..] } else { rest }].concat() {
                                stack if stack.len() > 4 => Words::new(),
                                stack => next.entry((*target, stack)).or_default().clone(),
                            }
                        }
                    };
                    let fitting = |word: &Vec<usize>| {
                        tails
                            .iter()
                            .filter(|tail| word.len() + tail.len() <= LONGEST)
                            .map(|tail| [&word[..], tail].concat())
                            .collect::<Vec<_>>()
                    };
                    words = words.iter().flat_map(fitting).collect();
                }
                next.get_mut(&(*head, stack.clone())).unwrap().extend(words);
            }
        }
        if next == known {
            return known;
        }
        known = next;
    }
}

fn words(grammar: &Grammar) -> Words {
    by_definition(grammar).remove(&(grammar.start, vec![])).unwrap()
}

fn counts(word: &[usize]) -> Vector {
    word.iter().map(|&letter| (letter, Int::ONE)).collect()
}

/// Replays the derivation against the rules, and returns its word.
fn replayed(grammar: &Grammar, witness: &Witness) -> Vec<usize> {
    let rules = witness.leftmost(1_000_000);
    let word =
        grammar.replay(&rules).expect("every rule applies").word.expect("the derivation finishes");
    assert_eq!(counts(&word), witness.counts().filter(|i| i < grammar.terminals));
    assert_eq!(witness.word(Some).letters.as_ref(), Some(&word));
    assert_eq!(witness.rules(), Vec::from_iter(BTreeSet::from_iter(rules)));
    word
}

#[test]
fn the_hull_holds_every_word_and_is_spanned_by_real_ones() {
    let (budget, mut inhabited) = (Budget::unlimited(), 0);
    for grammar in grammars(1, 1000) {
        let system = Language::of(&grammar).system(&budget).unwrap();
        let found = system.hull(&budget);
        assert_eq!(found.unfinished, None);
        let spanned =
            Hull::of(found.witnesses.iter().map(|w| counts(&replayed(&grammar, w))), &budget)
                .unwrap();
        assert!(spanned.same_as(&found.closure, &budget).unwrap());
        for word in words(&grammar) {
            assert!(
                found.closure.coset().unwrap().contains(&counts(&word), &budget).unwrap(),
                "{grammar:?}"
            );
        }
        inhabited += usize::from(found.witnesses.len() > 1);
    }
    assert!(inhabited > 200, "only {inhabited} grammars have several words");
}

#[test]
fn a_rule_is_in_the_system_exactly_when_a_word_uses_it() {
    let budget = Budget::unlimited();
    for grammar in grammars(2, 300) {
        // A letter of its own in each rule shows in the hull whether any word uses the rule.
        let mut marked =
            Grammar { terminals: grammar.terminals + grammar.rules.len(), ..grammar.clone() };
        marked
            .rules
            .iter_mut()
            .zip(grammar.terminals..)
            .for_each(|(rule, mark)| rule.body.push(Item::Terminal(mark)));
        let found = Language::of(&marked).system(&budget).unwrap().hull(&budget);
        let used: BTreeSet<usize> = found.witnesses.iter().flat_map(Witness::rules).collect();
        assert_eq!(Language::of(&grammar).system(&budget).unwrap().rules(), Vec::from_iter(used));
    }
}

#[test]
fn a_list_of_any_size_is_the_start_of_the_whole_and_keeps_what_it_found_in_time() {
    let (mut long, mut cut) = (0, 0);
    for mut grammar in grammars(31, 60) {
        // Most random languages are thin.
        let (start, last) = (Item::call(grammar.start), Item::Terminal(grammar.terminals - 1));
        for body in [vec![start.clone(), last, start.clone()], vec![Item::Terminal(0), start]] {
            grammar.rules.push(Rule::plain(grammar.start, body));
        }
        let (language, budget) = (Language::of(&grammar), Budget::unlimited());
        let whole = language.shortest_words(usize::MAX, 7, &budget.with_steps(3_000_000));
        let (None, all) = (whole.unfinished, whole.words) else { continue };
        long += usize::from(all.len() > 20);
        for count in [0, 1, 2, 5, 20, 70] {
            let list = language.shortest_words(count, 7, &budget).words;
            assert_eq!(list, all[..all.len().min(count)], "{grammar:?}");
        }
        let counted = Budget::unlimited();
        let short = language.shortest_words(10, 7, &counted).words;
        let steps = Budget::unlimited().with_steps(2 * counted.spent() + 500);
        let partial = language.shortest_words(640, 7, &steps);
        assert!(partial.words.starts_with(&short), "{grammar:?}");
        let last = partial.words.last().map_or(0, Vec::len);
        assert!(all.iter().all(|word| word.len() >= last || partial.words.contains(word)));
        assert!(partial.words.iter().all(|word| all.contains(word)));
        cut += usize::from(partial.unfinished.is_some());
    }
    assert!(long > 5 && cut > 5, "{long} {cut}");
}

#[test]
fn the_shortest_words_are_real_and_none_is_missing() {
    let budget = Budget::unlimited();
    for grammar in grammars(3, 200) {
        let language = Language::of(&grammar);
        let all = language.shortest_words(usize::MAX, 4, &budget).words;
        assert!(
            words(&grammar).iter().all(|word| word.len() > 4 || all.contains(word)),
            "{grammar:?}"
        );
        assert_eq!(language.shortest_words(3, 4, &budget).words, all[..all.len().min(3)]);
        assert_eq!(
            Language::of(&language.grammar()).shortest_words(usize::MAX, 4, &budget).words,
            all
        );
        for word in all.iter().step_by(7) {
            let only = Weighted::accepting(
                &Regex::word(word).compile(grammar.terminals, &budget).unwrap(),
            );
            let found =
                language.product(&only, 0, &budget).unwrap().system(&budget).unwrap().hull(&budget);
            assert_eq!(&replayed(&grammar, &found.witnesses[0]), word);
        }
        let mut vectors = Vec::new();
        let none = language.search(
            &[0, 1, 2].map(Vector::unit)[..grammar.terminals],
            Some(5.into()),
            &budget,
            |witness| {
                vectors.push(counts(&replayed(&grammar, witness)));
                false
            },
        );
        assert!(none.unwrap().is_none() && vectors.is_sorted_by_key(Vector::total));
        assert_eq!(BTreeSet::from_iter(vectors), all.iter().map(|word| counts(word)).collect());
    }
}

#[test]
fn counters_and_restrictions_see_the_words_in_order() {
    let budget = Budget::unlimited();
    for grammar in grammars(4, 250).filter(|grammar| grammar.terminals > 1) {
        let even = Regex::Concat(vec![Regex::Any, Regex::Any])
            .star()
            .compile(grammar.terminals, &budget)
            .unwrap();
        let factor = Weighted::factor(&[0, 1], grammar.terminals, &budget).unwrap();
        let automaton = factor.product(&Weighted::accepting(&even), &budget).unwrap();
        let language = Language::of(&grammar).product(&automaton, 1, &budget).unwrap();
        let vector = |word: &[usize]| {
            Some(&counts(word) + &automaton.value(word)?.shifted(grammar.terminals))
        };
        let found = language.system(&budget).unwrap().hull(&budget);
        for witness in &found.witnesses {
            assert_eq!(vector(&replayed(&grammar, witness)).as_ref(), Some(witness.counts()));
        }
        for point in words(&grammar).iter().filter_map(|word| vector(word)) {
            assert!(
                found.closure.coset().unwrap().contains(&point, &budget).unwrap(),
                "{grammar:?}"
            );
        }
    }
}

#[test]
fn a_nonterminal_yields_what_brackets_around_it_enclose() {
    let budget = Budget::unlimited();
    for grammar in grammars(5, 200) {
        // Rules of the last nonterminal may also write brackets around their words; some derivation
        // has just one pair.
        let (last, open, close) =
            (grammar.nonterminals - 1, grammar.terminals, grammar.terminals + 1);
        let mut marked = Grammar { terminals: grammar.terminals + 2, ..grammar.clone() };
        let around = |rule: &Rule| Rule {
            body: [&[Item::Terminal(open)], &rule.body[..], &[Item::Terminal(close)]].concat(),
            ..rule.clone()
        };
        marked.rules.extend(grammar.rules.iter().filter(|rule| rule.head == last).map(around));
        let yields = Language::of(&grammar)
            .yields_of(last, &budget)
            .unwrap()
            .shortest_words(usize::MAX, 1, &budget)
            .words;
        let outside = Regex::Letters((0..grammar.terminals).collect()).star();
        for word in std::iter::once(vec![]).chain((0..grammar.terminals).map(|letter| vec![letter]))
        {
            let regex = Regex::Concat(vec![
                outside.clone(),
                Regex::word(&[&[open], &word[..], &[close]].concat()),
                outside.clone(),
            ]);
            let automaton = Weighted::accepting(&regex.compile(marked.terminals, &budget).unwrap());
            let system = Language::of(&marked)
                .product(&automaton, 0, &budget)
                .unwrap()
                .system(&budget)
                .unwrap();
            assert_eq!(!system.rules().is_empty(), yields.contains(&word), "{grammar:?}");
        }
    }
}

#[test]
fn the_slice_closure_agrees_with_that_of_the_short_words_and_has_the_same_hull() {
    let (budget, mut exact, mut by_hulls) = (Budget::unlimited(), 0, 0);
    for grammar in grammars(6, 250) {
        let language = Language::of(&grammar);
        let system = language.system(&budget).unwrap();
        let mut found = system.slice(&budget.with_steps(2_000_000));
        let Ok(sets) = found.closure.linear_sets(grammar.terminals, &budget.with_steps(5_000_000))
        else {
            continue;
        };
        found.witnesses.iter().for_each(|witness| _ = replayed(&grammar, witness));
        if found.unfinished.is_some() {
            continue;
        }
        exact += 1;
        // Members up to a size depend only on the words up to that size.
        let mut closure: BTreeSet<Vector> = language
            .shortest_words(usize::MAX, LONGEST, &budget)
            .words
            .iter()
            .map(|w| counts(w))
            .collect();
        for _ in 0..LONGEST {
            for u in closure.clone() {
                let above: Vec<Vector> =
                    closure.iter().filter(|v| u.is_below(v)).cloned().collect();
                let sums = above
                    .iter()
                    .flat_map(|v| above.iter().map(|w| &(v + w) - &u).collect::<Vec<_>>());
                closure.extend(sums.filter(|sum| sum.total() <= LONGEST.into()));
            }
        }
        let cube = (0..216usize)
            .map(|n| Vector::dense([n % 6, n / 6 % 6, n / 36]))
            .filter(|p| p.total() <= LONGEST.into());
        let members =
            cube.filter(|point| sets.iter().any(|set| set.contains(point, &budget).unwrap()));
        assert_eq!(members.collect::<BTreeSet<_>>(), closure, "{grammar:?}");
        let hull = Hull::of(sets.iter().flat_map(|set| set.corners()), &budget).unwrap();
        assert!(hull.same_as(&system.hull(&budget).closure, &budget).unwrap());
        let mut confirmed = Slice::default();
        if language
            .confirm_slice(&mut confirmed, grammar.terminals, &budget.with_steps(500_000))
            .is_ok()
        {
            by_hulls += 1;
            let own = confirmed.linear_sets(grammar.terminals, &budget).unwrap();
            assert!(
                confirmed.is_seen_to_hold(&sets, &budget).unwrap()
                    && found.closure.is_seen_to_hold(&own, &budget).unwrap(),
                "{grammar:?}"
            );
        }
        let least = system
            .minimize(&Vector::unit(0), &budget)
            .unwrap()
            .map(|witness| witness.counts().get(0));
        assert_eq!(least, sets.iter().map(|set| set.base.get(0)).min());
    }
    assert!(
        exact > 200 && by_hulls > 200,
        "only {exact} closures were exact, and {by_hulls} confirmed"
    );
}

#[test]
fn a_rule_that_only_long_words_use_is_not_lost_in_confirming_a_closure() {
    let (mut rng, budget) = (Rng::with_seed(11), Budget::unlimited());
    let (mut compared, mut planted) = (0, 0);
    for mut grammar in grammars(12, 150) {
        let letters = grammar.terminals;
        let before = Language::of(&grammar).system(&budget).unwrap().hull(&budget).closure;
        let long: Vec<usize> =
            (0..letters).flat_map(|letter| vec![letter; rng.usize(6..12)]).collect();
        let body = long.iter().map(|&letter| Item::Terminal(letter)).collect();
        grammar.rules.push(Rule::plain(grammar.start, body));
        let (language, mut slice) = (Language::of(&grammar), Slice::default());
        if language.confirm_slice(&mut slice, letters, &budget.with_steps(2_000_000)).is_err() {
            continue;
        }
        let Ok(sets) = slice.linear_sets(letters, &budget.with_steps(2_000_000)) else { continue };
        let found = language.system(&budget).unwrap().slice(&budget.with_steps(200_000));
        let real = found.witnesses.iter().map(|witness| witness.counts().clone());
        for word in real.chain([counts(&long)]) {
            assert!(sets.iter().any(|set| set.contains(&word, &budget).unwrap()), "{grammar:?}");
        }
        compared += 1;
        let is_new = |hull: &parikh_sets::Coset| !hull.contains(&counts(&long), &budget).unwrap();
        planted += usize::from(before.coset().is_some_and(is_new));
    }
    assert!(compared > 50 && planted > 10, "{compared} compared, {planted} with a new direction");
}

#[test]
fn reusing_summaries_across_edits_changes_no_hull_and_saves_work() {
    let (mut rng, budget) = (Rng::with_seed(7), Budget::unlimited());
    let mut saved = 0;
    for mut edited in grammars(8, 300) {
        let mut summaries = None;
        for _ in 0..5 {
            let system = Language::of(&edited).system(&budget).unwrap();
            let start = budget.spent();
            let fresh = system.hull(&budget);
            let middle = budget.spent();
            let (found, next) = system.hull_reusing(summaries.as_ref(), &budget);
            saved += usize::from(2 * (budget.spent() - middle) < middle - start);
            assert!(found.closure.same_as(&fresh.closure, &budget).unwrap(), "{edited:?}");
            found.witnesses.iter().for_each(|witness| _ = replayed(&edited, witness));
            summaries = next;
            let [from, to] = [0; 2].map(|_| rng.usize(..edited.rules.len()));
            edited.rules[to].body =
                [&edited.rules[from].body[..], &[Item::Terminal(0)][..rng.usize(..2)]].concat();
        }
    }
    assert!(saved > 100, "work was saved only {saved} times");
}

/// Spreads the terminals of a grammar over a wide alphabet, and adds rules.
fn widened(rng: &mut Rng, narrow: &Grammar) -> Grammar {
    let mut wide = Grammar { terminals: 40, ..narrow.clone() };
    let used = rng.usize(2..=wide.terminals);
    for _ in 0..rng.usize(..12) {
        wide.rules.push(narrow.rules[rng.usize(..narrow.rules.len())].clone());
    }
    for item in wide.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        if let Item::Terminal(letter) = item {
            *letter = rng.usize(..used);
        }
    }
    wide
}

#[test]
fn with_many_terminals_the_lifted_hull_is_exact_and_passes_the_checker() {
    let (mut rng, budget) = (Rng::with_seed(9), Budget::unlimited());
    let cases = std::env::var("PARIKH_CASES").map_or(1000, |cases| cases.parse().unwrap());
    let (mut lifted, mut with_moving_exits) = (0, 0);
    for narrow in grammars(10, cases) {
        let grammar = widened(&mut rng, &narrow);
        let language = Language::of(&grammar);
        let system = language.system(&budget).unwrap();
        let (found, summaries) = system.hull_reusing(None, &budget);
        let cosets = summaries.unwrap().cosets();
        if cosets.shared.is_none() {
            continue;
        }
        lifted += 1;
        with_moving_exits += usize::from(cosets.lattices.iter().any(|rows| !rows.is_empty()));
        assert!(found.closure.same_as(&system.hull(&budget).closure, &budget).unwrap());
        let real = found.witnesses.iter().map(|witness| counts(&replayed(&grammar, witness)));
        assert!(Hull::of(real, &budget).unwrap().same_as(&found.closure, &budget).unwrap());
        let coset = found.closure.coset().unwrap();
        if lifted % 16 == 0 {
            assert!(
                words(&grammar).iter().all(|word| coset.contains(&counts(word), &budget).unwrap())
            );
        }

        let checker =
            parikh_checker::Language::of(&grammar, &language.normal_form(), &budget).unwrap();
        let contexts = system.contexts();
        let checked = checker.hull(&contexts, &cosets, &budget).unwrap();
        assert_eq!(checked.coset(), Some(&(coset.base.clone(), coset.lattice.basis().to_vec())));
        let is_rejected = |damage: &dyn Fn(&mut Vec<Vector>)| {
            let mut damaged = cosets.clone();
            damage(damaged.shared.as_mut().unwrap());
            checker.hull(&contexts, &damaged, &budget).is_err()
        };
        assert!(is_rejected(&|rows| rows.push(Vector::unit(grammar.terminals))));
        for at in 0..coset.lattice.basis().len() {
            assert!(is_rejected(&|rows| _ = rows.remove(at)), "{grammar:?}");
            assert!(is_rejected(&|rows| rows[at] = &rows[at] + &rows[at]), "{grammar:?}");
        }
    }
    assert!(lifted > cases / 3 && with_moving_exits > cases / 20, "{lifted}, {with_moving_exits}");
}

/// Both spell a word in their own way. A cycle is only marked once it repeats a few thousand times.
#[test]
fn the_checker_spells_the_word_of_a_witness() {
    use parikh_checker::certificate::Form;
    use parikh_checker::{Atom, Test};
    let (budget, mut pumped, mut with_exits) = (Budget::unlimited(), 0, 0);
    for grammar in grammars(21, 600) {
        let language = Language::of(&grammar);
        let checker =
            parikh_checker::Language::of(&grammar, &language.normal_form(), &budget).unwrap();
        let system = language.system(&budget).unwrap();
        let mut witnesses = system.hull(&budget).witnesses;
        // The search tells exits that vanish from those that do not.
        let is_long = |word: &Witness| word.length() > 3.into();
        let found = language.search(
            &[Vector::unit(0), Vector::unit(1)],
            None,
            &budget.with_steps(100_000),
            is_long,
        );
        witnesses.extend(found.ok().flatten());
        let far = Atom {
            form: Vector::dense([1, 1]),
            constant: (-9_000).into(),
            test: Test::NotNegative,
        };
        let allowance = budget.with_steps(1_000_000);
        if let Ok(Some(image)) = system.parikh_image(&allowance)
            && let Ok(parikh_grammar::Extremum::Met(witness)) = image.extremum(&far, &allowance)
        {
            witnesses.push(witness);
        }
        for witness in witnesses {
            let derivations = Witness::derivations([&witness]);
            let (word, vector) = checker.spell(&derivations, &budget).unwrap();
            assert_eq!(
                (word.letters, &vector),
                (witness.word(Some).letters, witness.counts()),
                "{grammar:?}"
            );
            let has = |kind: fn(&Form) -> bool| derivations.forms.iter().any(kind);
            if vector.support() > 1 && has(|form| matches!(form, Form::Pumped { .. })) {
                pumped += 1;
                with_exits += usize::from(has(|form| matches!(form, Form::Exit { .. })));
            }
        }
    }
    assert!(pumped > 30 && with_exits > 5, "{pumped}, {with_exits}");
}
