//! Real paths that lie deeper than the lower bound reaches, by rewriting in a random order.

use fastrand::Rng;
use parikh_core::efforts::walks::{REJECTING_STEPS, SHORTEST_WALK, STEPS};
use parikh_core::{Budget, Draw, Exhausted, Letter};

use crate::automaton::State;
use crate::scheme::INITIAL;
use crate::values::{Atom, ValueId, Values};
use crate::{Choice, Paths, Scheme, Set};

/// The beginning of a path, which shares its choices with others.
#[derive(Clone, Copy, Default)]
struct Trail {
    /// The index of its last choice in [`Walker::choices`].
    last: Option<usize>,
    length: usize,
}

/// Where a path can go on.
struct Fork {
    trail: Trail,
    tree: ValueId,
    state: State,
}

struct Walker<'a> {
    values: Values<'a>,
    paths: Paths,
    rng: Rng,
    /// Each with what comes before it.
    choices: Vec<(Trail, Choice)>,
    /// The longest word of the walk at hand.
    longest: Trail,
}

/// The choices of a few words. Each has a new terminal, or is twice as long as those before it.
pub(crate) fn walks(scheme: &Scheme, paths: Paths, budget: &Budget) -> Vec<Vec<Choice>> {
    let steps = if paths == Paths::Rejected { REJECTING_STEPS } else { STEPS };
    let budget = budget.with_steps(steps);
    let mut walker = Walker {
        values: Values::new(scheme, budget.clone()),
        paths,
        rng: Rng::with_seed(0),
        choices: Vec::new(),
        longest: Trail::default(),
    };
    let (mut kept, mut seen, mut longest) = (Vec::new(), Set::<Letter>::default(), 0);
    for round in 1_u64.. {
        walker.values.budget = budget.with_steps(SHORTEST_WALK << round.trailing_zeros());
        let has_seen_all = walker.walk().is_ok();
        let word = walker.take_longest();
        let known = seen.len();
        for choice in &word {
            if let Choice::Node(letter, _) = choice {
                seen.insert(*letter);
            }
        }
        if seen.len() > known || word.len() > 2 * longest {
            longest = longest.max(word.len());
            kept.push(word);
        }
        let is_refuted = paths == Paths::Rejected && !kept.is_empty();
        if has_seen_all || is_refuted || budget.check().is_err() {
            break;
        }
    }
    kept
}

impl Walker<'_> {
    /// Searches the tree depth first, and takes the children of each node in a random order.
    fn walk(&mut self) -> Result<(), Exhausted> {
        let start = Fork { trail: Trail::default(), tree: self.values.start(), state: INITIAL };
        let mut pending = vec![start];
        while let Some(fork) = pending.pop() {
            let mut next = match self.values[fork.tree].atom {
                Atom::Terminal(letter) => self.children(&fork, letter),
                _ => self.bodies(&fork)?,
            };
            self.values.budget.spend(1 + next.len())?;
            self.rng.mix(&mut next);
            pending.extend(next);
        }
        Ok(())
    }

    fn bodies(&mut self, fork: &Fork) -> Result<Vec<Fork>, Exhausted> {
        let bodies = self.values.successors(fork.tree)?;
        let mut forks = Vec::new();
        for (rule, &tree) in bodies.iter().enumerate() {
            let trail = match bodies.len() {
                1 => fork.trail,
                _ => self.extended(fork.trail, Choice::Rule(rule)),
            };
            forks.push(Fork { trail, tree, state: fork.state });
        }
        Ok(forks)
    }

    /// It also takes note of the word that ends at this node, if one does.
    fn children(&mut self, fork: &Fork, letter: Letter) -> Vec<Fork> {
        let node = self.values.scheme.node(self.paths, letter, fork.state);
        if node.ends_word && fork.trail.length >= self.longest.length {
            self.longest = self.extended(fork.trail, Choice::Node(letter, None));
        }
        let mut forks = Vec::new();
        for (child, state) in node.children {
            let trail = self.extended(fork.trail, Choice::Node(letter, Some(child)));
            forks.push(Fork { trail, tree: self.values[fork.tree].arguments[child], state });
        }
        forks
    }

    fn extended(&mut self, trail: Trail, choice: Choice) -> Trail {
        self.choices.push((trail, choice));
        Trail { last: Some(self.choices.len() - 1), length: trail.length + 1 }
    }

    /// Ends a walk. The result is empty if it has met no word.
    fn take_longest(&mut self) -> Vec<Choice> {
        let (mut word, mut trail) = (Vec::new(), std::mem::take(&mut self.longest));
        while let Some(last) = trail.last {
            word.push(self.choices[last].1);
            trail = self.choices[last].0;
        }
        self.choices.clear();
        word.reverse();
        word
    }
}
