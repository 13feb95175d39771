//! Holds the grammars of random schemes against plain rewriting. `PARIKH_CASES` sets how many
//! there are of each order.

mod alternation;
mod random;
mod rewriting;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use parikh_core::{Budget, Grammar};
use parikh_grammar::Language;
use parikh_schemes::{Event, Paths, Scheme, Specialisation, Translation};

use random::Sample;
use rewriting::Search;

const LONGEST: usize = 5;

fn budget() -> Budget {
    Budget::unlimited().with_steps(2_000_000)
}

/// How often each path of the code has been reached.
#[derive(Debug, Default)]
struct Reached(BTreeMap<String, usize>);

impl Reached {
    fn note(&mut self, what: &str, is_reached: bool) {
        *self.0.entry(what.into()).or_default() += usize::from(is_reached);
    }

    fn require(&self, what: &str, least: usize) {
        assert!(self.0.get(what).is_some_and(|&count| count >= least), "{what} in {self:?}");
    }
}

fn each_scheme(seed: u64, mut test: impl FnMut(&Sample, &Scheme, &str)) {
    let count = std::env::var("PARIKH_CASES").map_or(100, |count| count.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    for order in 1..=4 {
        for _ in 0..count {
            let sample = Sample::random(&mut rng, order);
            let text = sample.text();
            let reading = parikh_schemes::read(&text, None);
            let Some(scheme) = reading.scheme else { panic!("{:?} in\n{text}", reading.problems) };
            test(&sample, &scheme, &text);
        }
    }
}

fn short_words(grammar: &Grammar) -> Option<BTreeSet<Vec<usize>>> {
    let found = Language::of(grammar).shortest_words(usize::MAX, LONGEST, &budget());
    found.unfinished.is_none().then(|| found.words.into_iter().collect())
}

/// Returns the number of words that were compared in both directions.
fn compare(
    sample: &Sample,
    scheme: &Scheme,
    specialisation: &Specialisation,
    paths: Paths,
    text: &str,
) -> usize {
    let real = Search::of(sample, paths, LONGEST);
    let grammars = specialisation.grammars(scheme, paths, &Budget::unlimited()).unwrap();
    let lower = short_words(&grammars.lower.grammar);
    let upper = grammars.upper.as_ref().map_or_else(|| lower.clone(), short_words);
    if let Some(upper) = &upper {
        let lost: Vec<_> = real.words.difference(upper).collect();
        assert!(lost.is_empty(), "{paths:?} lacks {lost:?} in\n{text}");
    }
    let Some(lower) = lower.filter(|_| real.is_complete) else { return 0 };
    let made_up: Vec<_> = lower.difference(&real.words).collect();
    assert!(made_up.is_empty(), "{paths:?} has {made_up:?} in\n{text}");
    if upper.is_some() { lower.len() } else { 0 }
}

#[test]
fn the_grammars_have_the_paths_of_plain_rewriting() {
    let mut reached = Reached::default();
    each_scheme(1, |sample, scheme, text| {
        let specialisation = scheme.specialise(&Budget::unlimited()).unwrap();
        let has_data = text.contains("_case") || text.contains(',');
        assert!(specialisation.is_exact() || scheme.order() > 2 || has_data, "{text}");
        let compared = [Paths::ToLeaves, Paths::Prefixes, Paths::Rejected]
            .map(|paths| compare(sample, scheme, &specialisation, paths, text));
        if compared[1] < 4 {
            return;
        }
        let grammar = specialisation
            .grammars(scheme, Paths::Prefixes, &Budget::unlimited())
            .unwrap()
            .lower
            .grammar;
        let stacks = grammar.rules.iter().any(|rule| !rule.pop.is_empty());
        reached.note(&format!("order {}", scheme.order()), specialisation.is_exact());
        reached.note("unsafe", sample.is_unsafe && stacks);
        reached.note("tables", specialisation.has_tables);
        reached.note("bounds", !specialisation.is_exact());
        reached.note("stuck", !specialisation.stuck.is_empty());
        reached.note("pairs", text.contains("_dcons"));
        reached.note("leaves", compared[0] > 1);
        reached.note("rejected", compared[2] > 1);
    });
    println!("{reached:?}");
    for what in ["order 1", "order 2", "order 3", "order 4", "unsafe", "leaves", "rejected"] {
        reached.require(what, 10);
    }
    for what in ["tables", "bounds", "stuck", "pairs"] {
        reached.require(what, 3);
    }
}

#[test]
fn the_bounds_enclose_the_paths() {
    let mut reached = Reached::default();
    each_scheme(2, |sample, scheme, text| {
        let bounds = scheme.bounds(&Budget::unlimited());
        compare(sample, scheme, &bounds, Paths::ToLeaves, text);
        if compare(sample, scheme, &bounds, Paths::Prefixes, text) > 3 {
            let grammars = bounds.grammars(scheme, Paths::Prefixes, &Budget::unlimited()).unwrap();
            reached.note("widened", grammars.upper != Some(grammars.lower.grammar));
        }
    });
    println!("{reached:?}");
    reached.require("widened", 10);
}

#[test]
fn the_finite_model_proves_just_the_automata_that_reject_no_path() {
    let mut reached = Reached::default();
    each_scheme(3, |sample, scheme, text| {
        let Ok(is_proved) = scheme.proves_automaton(&budget()) else { return };
        if !Search::of(sample, Paths::Rejected, 2 * LONGEST).words.is_empty() {
            assert!(!is_proved, "{text}");
            reached.note("refuted", true);
            return;
        }
        let grammars = scheme
            .specialise(&Budget::unlimited())
            .unwrap()
            .grammars(scheme, Paths::Rejected, &Budget::unlimited())
            .unwrap();
        if let Ok(system) = Language::of(&grammars.lower.grammar).system(&budget())
            && system.unfinished().is_none()
        {
            let is_empty = system.rules().is_empty();
            assert!(is_empty == is_proved || is_empty && grammars.upper.is_some(), "{text}");
            reached.note("proved", is_proved && scheme.order() > 2);
        }
    });
    println!("{reached:?}");
    reached.require("refuted", 50);
    reached.require("proved", 10);
}

#[test]
fn the_choices_of_a_derivation_rewrite_to_its_word() {
    let mut reached = Reached::default();
    each_scheme(4, |_, scheme, text| {
        let specialisation = scheme.specialise(&Budget::unlimited()).unwrap();
        let Translation { grammar, choices, .. } =
            specialisation.grammars(scheme, Paths::Prefixes, &Budget::unlimited()).unwrap().lower;
        let Ok(system) = Language::of(&grammar).system(&budget()) else { return };
        for witness in system.hull(&budget()).witnesses {
            let rules = witness.leftmost(400);
            let own: Vec<_> = rules.iter().filter_map(|&rule| choices[rule]).collect();
            let run = scheme.replay(&own).unwrap_or_else(|| panic!("{own:?} in\n{text}"));
            let mut letters = Vec::new();
            for event in &run.events {
                if let Event::Node { letter, .. } = event {
                    letters.push(*letter);
                }
            }
            if run.is_complete {
                assert_eq!(grammar.replay(&rules).unwrap().word, Some(letters), "{text}");
            }
            reached.note("long", run.is_complete && run.events.len() > 10);
            reached.note("tables", run.is_complete && specialisation.has_tables);
        }
    });
    println!("{reached:?}");
    reached.require("long", 50);
    reached.require("tables", 3);
}

#[test]
fn a_damaged_text_gets_a_scheme_or_an_error_inside_it() {
    let mut rng = Rng::with_seed(5);
    let pieces =
        ["(", ")", ".", ",", "->", "/*", "*/", "%ENDG", "_fun", "_case 1", "x0", "N1", "é"];
    let mut reached = Reached::default();
    each_scheme(5, |_, _, text| {
        for _ in 0..10 {
            let mut words: Vec<&str> = text.split(' ').collect();
            let at = rng.usize(..words.len());
            words[at] = if rng.bool() {
                pieces[rng.usize(..pieces.len())]
            } else {
                words[rng.usize(..words.len())]
            };
            let text = words.join(" ");
            let reading = parikh_schemes::read(&text, None);
            assert!(reading.scheme.is_some() || !reading.problems.is_empty(), "{text}");
            for problem in &reading.problems {
                assert!(text.get(problem.span.start..problem.span.end).is_some(), "{text}");
                reached.note(&format!("{:?}", problem.kind), true);
            }
        }
    });
    reached.require("Syntax", 100);
    reached.require("Type", 100);
}
