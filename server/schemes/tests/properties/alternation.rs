//! Random alternating automata, against what they reject by the definition.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use parikh_core::Budget;
use parikh_grammar::Language;
use parikh_schemes::Paths;

use crate::random::TERMINALS;
use crate::rewriting::{Search, Tree};
use crate::{Reached, budget, each_scheme};

const STATES: usize = 3;
const DEPTH: usize = 6;

/// A disjunction of conjunctions of pairs of a child and a state.
type Formula = Vec<Vec<(usize, usize)>>;

/// By state and terminal.
struct Automaton(Vec<Vec<Formula>>);

impl Automaton {
    fn random(rng: &mut Rng, most_cases: usize) -> Self {
        let mut formula = |&(_, arity): &(&str, usize)| {
            let cases = if rng.usize(..5) == 0 { 0 } else { rng.usize(1..=most_cases) };
            let mut case = || {
                let pairs = if arity == 0 { 0 } else { rng.usize(1..=2) };
                Vec::from_iter((0..pairs).map(|_| (rng.usize(..arity), rng.usize(..STATES))))
            };
            (0..cases).map(|_| case()).collect()
        };
        Self((0..STATES).map(|_| TERMINALS.iter().map(&mut formula).collect()).collect())
    }

    fn text(&self) -> String {
        let mut text = String::from("%BEGINATA\n");
        for (state, formulas) in self.0.iter().enumerate() {
            for ((name, _), formula) in TERMINALS.iter().zip(formulas) {
                write!(text, "q{state} {name} -> false").unwrap();
                for case in formula {
                    text += " \\/ true";
                    for (child, state) in case {
                        write!(text, " /\\ ({}, q{state})", child + 1).unwrap();
                    }
                }
                text += ".\n";
            }
        }
        text + "%ENDATA\n"
    }

    /// For each tree that the choices give, the states that reject it. `unseen` is whether they
    /// reject what lies beyond the part that was rewritten.
    fn rejecting(&self, tree: &Tree, unseen: bool) -> BTreeSet<[bool; STATES]> {
        let (letter, children) = match tree {
            Tree::Unseen => return BTreeSet::from([[unseen; STATES]]),
            Tree::Stuck => return BTreeSet::from([[false; STATES]]),
            Tree::Choice(trees) => {
                return trees.iter().flat_map(|own| self.rejecting(own, unseen)).collect();
            }
            Tree::Node(letter, children) => (*letter, children),
        };
        let mut lists = vec![Vec::new()];
        for child in children {
            let own = self.rejecting(child, unseen);
            let longer =
                |list: &Vec<_>| Vec::from_iter(own.iter().map(|&it| [list, &[it][..]].concat()));
            lists = lists.iter().flat_map(longer).collect();
        }
        let at_root = |list: &Vec<[bool; STATES]>| {
            let fails = |case: &Vec<(usize, usize)>| case.iter().any(|&(at, own)| list[at][own]);
            std::array::from_fn(|state| self.0[state][letter].iter().all(fails))
        };
        lists.iter().map(at_root).collect()
    }

    fn rejects(&self, tree: &Tree, unseen: bool) -> bool {
        self.rejecting(tree, unseen).iter().any(|states| states[0])
    }
}

#[test]
fn an_alternating_automaton_is_proved_or_refuted_only_as_the_definition_says() {
    let (mut reached, mut rng) = (Reached::default(), Rng::with_seed(6));
    each_scheme(6, |sample, _, text| {
        let most_cases = 1 + rng.usize(..4).min(1);
        let automaton = Automaton::random(&mut rng, most_cases);
        let text = text.split("%BEGINA").next().unwrap().to_string() + &automaton.text();
        let scheme = parikh_schemes::read(&text, None).scheme.unwrap();
        let tree = Search::tree(sample, DEPTH);
        let (is_rejected, is_accepted) =
            (automaton.rejects(&tree, false), !automaton.rejects(&tree, true));

        let is_proved = scheme.proves_automaton(&budget()) == Ok(true);
        assert!(!(is_proved && is_rejected), "{text}");
        let has_cases = scheme.has_disjunction();
        reached.note("proved", is_proved && has_cases);
        // A search that finds nothing uses up all its steps.
        if is_proved && has_cases && rng.usize(..8) > 0 {
            return;
        }
        let grammars = scheme
            .specialise(&Budget::unlimited())
            .unwrap()
            .grammars(&scheme, Paths::Rejected, &Budget::unlimited())
            .unwrap();
        let has_words = |grammar| {
            let system = Language::of(grammar).system(&budget()).ok()?;
            system.unfinished().is_none().then(|| !system.rules().is_empty())
        };
        let is_refuted = has_words(&grammars.lower.grammar) == Some(true);
        assert!(!(is_refuted && (is_accepted || is_proved)), "{text}");
        let upper = grammars.upper.as_ref().unwrap_or(&grammars.lower.grammar);
        assert!(!(is_rejected && has_words(upper) == Some(false)), "{text}");
        let has_choice = sample.rules.iter().any(|rules| rules.len() > 1);
        assert!(is_refuted || !is_rejected || has_choice, "{text}");

        reached.note("accepted", is_accepted && has_cases);
        reached.note("path", is_refuted && !has_cases);
        reached.note("part", grammars.lower.rejected_part.is_some());
    });
    println!("{reached:?}");
    for what in ["proved", "accepted", "path", "part"] {
        reached.require(what, if what == "accepted" { 3 } else { 20 });
    }
}
