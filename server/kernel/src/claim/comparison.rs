//! Claims about a whole language: that it lies in a set, holds one, or is one.

use std::sync::Arc;

use parikh_automata::Dfa;
use parikh_checker::{Atom, Test};
use parikh_core::efforts::comparison::TRANSLATION_STEPS;
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Letter, Rule, Vector};
use parikh_inclusion::Brackets;

use super::{Claim, Description, Scope, Term};
use crate::Subject;

/// A set of words over the terminals of the subject.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    /// The language of the subject.
    Language,
    /// What this nonterminal derives from the empty stack.
    Derived(usize),
    /// The language of another grammar, and what that is restricted to.
    Other(Arc<(Grammar, Option<Dfa>)>),
    /// A regular language.
    Regular(Arc<Dfa>),
    /// The values of a pattern.
    Described(Arc<Description>),
    /// The words that are well bracketed once their other terminals are erased.
    Nested(Brackets),
}

/// One half of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The left set has no extra word.
    NoExtra,
    /// The left set misses no word of the right one.
    NoMissing,
}

impl Direction {
    /// Of the left and the right one: that which must be the smaller, and then the other.
    pub fn order<T>(self, [left, right]: [T; 2]) -> [T; 2] {
        if self == Self::NoExtra { [left, right] } else { [right, left] }
    }
}

/// What is claimed of two sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    /// The left one and the right one.
    pub sets: [Set; 2],
    /// One, or both.
    pub directions: Vec<Direction>,
}

/// A set, with a grammar for it if one is known.
pub struct Side {
    /// The set.
    pub set: Set,
    /// It has just the words of the set.
    pub subject: Option<Arc<Subject>>,
}

impl Side {
    /// A set within a grammar's `subject`. `is_mirrored` asks for the other of two grammars, where
    /// a description has two.
    pub fn of(
        set: &Set,
        subject: &Arc<Subject>,
        is_mirrored: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let plain = |grammar| Some(Arc::new(Subject::Grammar(grammar, None)));
        let subject = match (set, &**subject) {
            (_, Subject::Equations(_)) => None,
            (Set::Language, _) => Some(subject.clone()),
            (&Set::Derived(start), Subject::Grammar(own, _)) => {
                plain(Grammar { start, ..own.clone() })
            }
            (Set::Other(other), _) => {
                Some(Arc::new(Subject::Grammar(other.0.clone(), other.1.clone())))
            }
            (Set::Regular(automaton), _) => plain(right_linear(automaton)),
            (Set::Nested(brackets), _) => plain(nested(brackets, subject.letters())),
            (Set::Described(own), _) => {
                match budget.attempt(TRANSLATION_STEPS, |turn| own.subject(is_mirrored, turn)) {
                    Err(Exhausted::Size) => None,
                    made => made?.flatten().map(Arc::new),
                }
            }
        };
        Ok(Self { set: set.clone(), subject })
    }

    /// The grammar of its subject, which may still be restricted.
    pub fn grammar(&self) -> Option<&Grammar> {
        match self.subject.as_deref()? {
            Subject::Grammar(grammar, _) => Some(grammar),
            Subject::Equations(_) => None,
        }
    }

    /// What that is restricted to.
    pub fn restriction(&self) -> Option<&Dfa> {
        self.subject.as_ref()?.restriction()
    }
}

impl Set {
    /// Whether it has a word, if its definition tells that without a grammar.
    pub fn contains(&self, word: &[Letter], budget: &Budget) -> Result<Option<bool>, Exhausted> {
        Ok(match self {
            Self::Language | Self::Derived(_) | Self::Other(_) => None,
            Self::Regular(automaton) => Some(automaton.accepts(word)),
            Self::Nested(brackets) => Some(brackets.nest(word)),
            Self::Described(description) => description.contains(word, budget)?,
        })
    }

    /// Claims that a language obeys just if it lies in this set, if there are such.
    pub fn claims(&self, budget: &Budget) -> Result<Option<Vec<Claim>>, Exhausted> {
        Ok(match self {
            Self::Regular(automaton) => Some(vec![Claim::within(automaton.clone())]),
            Self::Described(description) => description.claims(budget)?,
            Self::Nested(Brackets(pairs)) if let [[opener, closer]] = pairs[..] => {
                let of_depth = |test| {
                    let atom = Atom { form: Vector::dense([1, -1]), constant: Int::ZERO, test };
                    Claim::all_of(vec![Term::Count(0, opener), Term::Count(0, closer)], vec![atom])
                };
                let stays_up = Claim { scope: Scope::Prefixes, ..of_depth(Test::NotNegative) };
                Some(vec![of_depth(Test::Zero(None)), stays_up])
            }
            _ => None,
        })
    }
}

/// A nonterminal for each state.
fn right_linear(automaton: &Dfa) -> Grammar {
    let mut rules = Vec::new();
    for (from, letter, to) in automaton.live_transitions() {
        rules.push(Rule::plain(from, vec![Item::Terminal(letter), Item::call(to)]));
    }
    let accepting = (0..automaton.states()).filter(|&state| automaton.is_accepting(state));
    rules.extend(accepting.map(|state| Rule::plain(state, Vec::new())));
    Grammar { terminals: automaton.letters(), nonterminals: automaton.states(), start: 0, rules }
}

fn nested(Brackets(pairs): &Brackets, terminals: usize) -> Grammar {
    let mut rules = vec![Rule::plain(0, Vec::new())];
    for letter in (0..terminals).filter(|letter| !pairs.as_flattened().contains(letter)) {
        rules.push(Rule::plain(0, vec![Item::Terminal(letter), Item::call(0)]));
    }
    for pair in pairs {
        let [opener, closer] = pair.map(Item::Terminal);
        rules.push(Rule::plain(0, vec![opener, Item::call(0), closer, Item::call(0)]));
    }
    Grammar { terminals, nonterminals: 1, start: 0, rules }
}
