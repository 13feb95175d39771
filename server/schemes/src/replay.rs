//! Follows one path by plain rewriting, to show the calls that make it.

use std::collections::BTreeSet;

use parikh_core::{Budget, Letter};

use crate::automaton::State;
use crate::scheme::INITIAL;
use crate::values::{Atom, ValueId, Values};
use crate::{Choice, Scheme};

/// The most events of a run. More shows more of a long one, in a longer list.
const MOST_EVENTS: usize = 400;
/// The most characters of a call. Written out, one can be exponentially long.
const LONGEST_CALL: usize = 56;
const STEPS: u64 = 1_000_000;

/// One step along a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A rule is applied.
    Call {
        /// The nonterminal with its arguments, perhaps cut short.
        text: String,
        /// The index of the rule in [`Reading::rules`](crate::Reading::rules).
        rule: usize,
    },
    /// The path passes a node.
    Node {
        /// Its terminal.
        letter: Letter,
        /// The number of its children.
        children: usize,
        /// The child where the path goes on, from 0, unless it ends here.
        child: Option<usize>,
    },
}

/// A path with its calls.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    /// In the order in which they happen.
    pub events: Vec<Event>,
    /// Whether they reach the end of the path.
    pub is_complete: bool,
    /// A state that the automaton needs at the last node, and that rejects it.
    pub state: Option<usize>,
    /// Whether that has a transition for the node, which is then false.
    pub has_transition: bool,
}

impl Scheme {
    /// Rewrites the start symbol as `choices` say, as far as they go. `None` if one does not fit.
    pub fn replay(&self, choices: &[Choice]) -> Option<Run> {
        if choices == [Choice::Nothing] {
            return Some(Run { is_complete: true, ..Run::default() });
        }
        let mut values = Values::new(self, Budget::unlimited().with_steps(STEPS));
        let (mut run, mut choices) = (Run::default(), choices.iter().copied());
        let mut tree = values.start();
        while run.events.len() < MOST_EVENTS {
            match values[tree].atom {
                Atom::Terminal(letter) => {
                    let child = match choices.next() {
                        None => break,
                        Some(Choice::Node(own, child)) if own == letter => child,
                        Some(_) => return None,
                    };
                    let children = &values[tree].arguments;
                    run.events.push(Event::Node { letter, children: children.len(), child });
                    let Some(child) = child else {
                        run.is_complete = true;
                        break;
                    };
                    tree = *children.get(child)?;
                }
                Atom::Nonterminal(nonterminal) => {
                    let rules = &self.nonterminals[nonterminal].rules;
                    let chosen = match (rules.len() > 1).then(|| choices.next()) {
                        None => 0,
                        Some(None) => break,
                        Some(Some(Choice::Rule(chosen))) => chosen,
                        Some(Some(_)) => return None,
                    };
                    let mut text = String::new();
                    write(&values, tree, &mut text);
                    run.events.push(Event::Call { text, rule: rules.get(chosen)?.place });
                    let Ok(successors) = values.successors(tree) else { break };
                    tree = successors[chosen];
                }
                _ => return None,
            }
        }
        if let Some((state, has_transition)) = self.rejecting_state(&run.events) {
            (run.state, run.has_transition) = (Some(state.index()), has_transition);
        }
        Some(run)
    }

    fn rejecting_state(&self, events: &[Event]) -> Option<(State, bool)> {
        let (automaton, mut states) = (self.automaton.as_ref()?, BTreeSet::from([INITIAL]));
        for event in events {
            let Event::Node { letter, child, .. } = *event else { continue };
            let Some(child) = child else {
                let state =
                    states.into_iter().find(|&own| automaton.needed(own, letter).is_none())?;
                return Some((state, automaton.transitions.contains_key(&(state, letter))));
            };
            let pairs = states.iter().filter_map(|&own| automaton.needed(own, letter)).flatten();
            states = pairs.filter(|pair| pair.0 == child).map(|pair| pair.1).collect();
        }
        None
    }
}

fn write(values: &Values, value: ValueId, text: &mut String) {
    let (scheme, value) = (values.scheme, &values[value]);
    match value.atom {
        Atom::Nonterminal(nonterminal) => *text += &scheme.nonterminals[nonterminal].name,
        Atom::Terminal(letter) => *text += &scheme.terminals[letter].name,
        Atom::Number(number) => *text += &number.to_string(),
        Atom::Pair => *text += "(",
        _ => *text += "⊥",
    }
    for (position, &argument) in value.arguments.iter().enumerate() {
        *text += match (value.atom, position) {
            (Atom::Pair, 0) => "",
            (Atom::Pair, _) => ", ",
            _ => " ",
        };
        if text.len() > LONGEST_CALL {
            *text += "…";
            break;
        }
        let own = &values[argument];
        let is_enclosed =
            value.atom != Atom::Pair && own.atom != Atom::Pair && !own.arguments.is_empty();
        *text += if is_enclosed { "(" } else { "" };
        write(values, argument, text);
        *text += if is_enclosed { ")" } else { "" };
    }
    if value.atom == Atom::Pair {
        *text += ")";
    }
}
