//! Looks for a finite part of the tree that the automaton rejects, where one path may not be enough.
//!
//! A *goal* is a term and a state. Goals are unfolded breadth first, and one is marked as rejected
//! only for goals that were marked before it, so the reasons of a marked goal end. Each term that has
//! a choice of rules makes it once, so that all states look at the same tree.

use fastrand::Rng;
use parikh_core::efforts::rejected_part::{SHORTEST_TRY, STEPS};
use parikh_core::{Budget, Draw, Exhausted};
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Pair, State};
use crate::scheme::INITIAL;
use crate::values::{Atom, ValueId, Values};
use crate::{Choice, Scheme, Set};

/// The most bytes of a part that are written out.
const LONGEST_TEXT: usize = 200;

type Goal = (ValueId, State);

pub(crate) struct RejectedPart {
    /// As a term, with `_` for each subtree that does not matter.
    pub(crate) text: String,
    /// One of its paths.
    pub(crate) path: Vec<Choice>,
}

/// The rule that a term is rewritten by, if it has a choice, and what it becomes.
type Step = (Option<Choice>, ValueId);

struct Search<'a> {
    automaton: &'a Automaton,
    values: Values<'a>,
    steps: FxHashMap<ValueId, Step>,
    /// The first is the start symbol in the initial state.
    goals: Set<Goal>,
    /// The unfolded goals that depend on a goal.
    readers: FxHashMap<Goal, Vec<Goal>>,
    /// The rejected goals, each with its rejected pairs if it starts with a terminal.
    reasons: FxHashMap<Goal, Vec<Pair>>,
}

pub(crate) fn find(
    scheme: &Scheme,
    automaton: &Automaton,
    budget: &Budget,
) -> Option<RejectedPart> {
    let (budget, mut rng) = (budget.with_steps(STEPS), Rng::with_seed(0));
    let has_choice = scheme.nonterminals.iter().any(|own| own.rules.len() > 1);
    for round in 1_u64.. {
        let steps = if has_choice { SHORTEST_TRY << round.trailing_zeros() } else { STEPS };
        let values = Values::new(scheme, budget.with_steps(steps));
        let (steps, goals, readers, reasons) = Default::default();
        let mut search = Search { automaton, values, steps, goals, readers, reasons };
        if search.run(&mut rng) == Ok(true) {
            let (tree, mut text) = (search.goals[0].0, String::new());
            search.write(tree, &[INITIAL], false, &mut text);
            return Some(RejectedPart { text, path: search.path() });
        }
        if !has_choice || budget.spend(scheme.terms.len()).is_err() {
            break;
        }
    }
    None
}

impl Search<'_> {
    /// Tells whether the first goal is rejected.
    fn run(&mut self, rng: &mut Rng) -> Result<bool, Exhausted> {
        let start = (self.values.start(), INITIAL);
        self.goals.insert(start);
        let mut unfolded = 0;
        while let Some(&goal) = self.goals.get_index(unfolded) {
            unfolded += 1;
            for part in self.unfold(goal, rng)? {
                self.goals.insert(part);
                self.readers.entry(part).or_default().push(goal);
            }
            let mut pending = vec![goal];
            while let Some(next) = pending.pop() {
                if !self.reasons.contains_key(&next)
                    && let Some(reason) = self.reason(next)?
                {
                    self.reasons.insert(next, reason);
                    pending.extend(self.readers.remove(&next).unwrap_or_default());
                }
            }
            if self.reasons.contains_key(&start) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The goals that a goal depends on.
    fn unfold(&mut self, (tree, state): Goal, rng: &mut Rng) -> Result<Vec<Goal>, Exhausted> {
        if let Atom::Terminal(letter) = self.values[tree].atom {
            let transition = self.automaton.transitions.get(&(state, letter));
            let pairs = transition.into_iter().flat_map(|own| own.formula.pairs());
            return Ok(pairs.map(|pair| self.child(tree, pair)).collect());
        }
        if !self.steps.contains_key(&tree) {
            let bodies = self.values.successors(tree)?;
            let Some(rule) = rng.one_of(0..bodies.len()) else { return Ok(Vec::new()) };
            let choice = (bodies.len() > 1).then_some(Choice::Rule(rule));
            self.steps.insert(tree, (choice, bodies[rule]));
        }
        Ok(vec![(self.steps[&tree].1, state)])
    }

    fn child(&self, tree: ValueId, (child, state): Pair) -> Goal {
        (self.values[tree].arguments[child], state)
    }

    /// Why an unfolded goal is rejected, if that follows from those that are.
    fn reason(&self, (tree, state): Goal) -> Result<Option<Vec<Pair>>, Exhausted> {
        self.values.budget.spend(1)?;
        let is_rejected = |goal: Goal| self.reasons.contains_key(&goal);
        let Atom::Terminal(letter) = self.values[tree].atom else {
            let step = self.steps.get(&tree);
            return Ok(step.is_some_and(|&(_, body)| is_rejected((body, state))).then(Vec::new));
        };
        let Some(transition) = self.automaton.transitions.get(&(state, letter)) else {
            return Ok(Some(Vec::new()));
        };
        self.values.budget.spend(transition.formula.0.len())?;
        Ok(transition.formula.why_false(|pair| is_rejected(self.child(tree, pair))))
    }

    /// Follows the first reason of each goal.
    fn path(&self) -> Vec<Choice> {
        let (mut path, mut goal) = (Vec::new(), self.goals[0]);
        loop {
            let Atom::Terminal(letter) = self.values[goal.0].atom else {
                let (choice, body) = self.steps[&goal.0];
                path.extend(choice);
                goal.0 = body;
                continue;
            };
            let pair = self.reasons[&goal].iter().min().copied();
            path.push(Choice::Node(letter, pair.map(|(child, _)| child)));
            let Some(pair) = pair else { return path };
            goal = self.child(goal.0, pair);
        }
    }

    /// Writes as much of a tree as makes these states reject it.
    fn write(&self, mut tree: ValueId, states: &[State], is_argument: bool, text: &mut String) {
        if states.is_empty() {
            return text.push('_');
        }
        let letter = loop {
            match self.values[tree].atom {
                Atom::Terminal(letter) => break letter,
                _ => tree = self.steps[&tree].1,
            }
        };
        let children = &self.values[tree].arguments;
        let mut wanted = vec![Vec::new(); children.len()];
        for &(child, state) in states.iter().flat_map(|&own| &self.reasons[&(tree, own)]) {
            wanted[child].push(state);
        }
        let is_enclosed = is_argument && !children.is_empty();
        *text += if is_enclosed { "(" } else { "" };
        *text += &self.values.scheme.terminals[letter].name;
        for (&child, mut states) in children.iter().zip(wanted) {
            if text.len() > LONGEST_TEXT {
                *text += " …";
                break;
            }
            states.sort_unstable();
            states.dedup();
            text.push(' ');
            self.write(child, &states, true, text);
        }
        *text += if is_enclosed { ")" } else { "" };
    }
}
