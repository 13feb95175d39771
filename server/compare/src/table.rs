//! The words of each nonterminal of a context-free grammar, one length after another.

use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{Skeleton, Symbol};

use crate::{Node, Words};

/// All words up to some length.
pub struct Table {
    skeleton: Skeleton,
    /// Those that the roots reach and that can finish.
    rules: Vec<usize>,
    /// For each nonterminal, the heads of the rules in which it can yield the whole word.
    heirs: Vec<Vec<Symbol>>,
    /// By length and symbol.
    sets: Vec<Vec<Node>>,
    /// By length, and then for each of the rules in turn, from the last of its suffixes on.
    suffixes: Vec<Vec<Node>>,
}

impl Table {
    /// For the nonterminals that some roots reach. It has no length yet.
    pub fn new(skeleton: &Skeleton, roots: &[Symbol]) -> Self {
        let heads = roots.iter().flat_map(|&root| skeleton.below(root));
        let mut rules = Vec::from_iter(heads.flat_map(|head| skeleton.rules_of[head].clone()));
        rules.sort_unstable();
        rules.dedup();
        let mut heirs = vec![Vec::new(); skeleton.symbols()];
        for rule in rules.iter().map(|&rule| &skeleton.rules[rule]) {
            for at in skeleton.sole_places(&rule.body) {
                heirs[rule.body[at]].push(rule.head);
            }
        }
        Self { skeleton: skeleton.clone(), rules, heirs, sets: Vec::new(), suffixes: Vec::new() }
    }

    /// It has the lengths below this.
    pub fn lengths(&self) -> usize {
        self.sets.len()
    }

    /// The words of a symbol of one of those lengths.
    pub fn set(&self, symbol: Symbol, length: usize) -> Node {
        self.sets[length][symbol]
    }

    /// The same for each length.
    pub fn sets(&self, symbol: Symbol) -> Vec<Node> {
        self.sets.iter().map(|sets| sets[symbol]).collect()
    }

    /// Adds a length, or nothing.
    pub fn grow(&mut self, words: &mut Words, budget: &Budget) -> Result<(), Exhausted> {
        let (skeleton, length) = (&self.skeleton, self.sets.len());
        budget.spend(skeleton.symbols())?;
        let mut sets = vec![Node::NONE; skeleton.symbols()];
        for (symbol, set) in sets.iter_mut().enumerate() {
            match length {
                0 if skeleton.is_nullable(symbol) => *set = Node::EMPTY_WORD,
                1 if skeleton.is_terminal(symbol) => *set = words.of(vec![&[symbol]]),
                _ => {}
            }
        }
        let shared = self.shared(words, budget)?;
        // First the words that no nonterminal of the right side yields by itself.
        let (without_heirs, mut end) = (self.whole(&shared, &sets, words, budget)?, 0);
        for rule in self.rules.iter().map(|&rule| &skeleton.rules[rule]) {
            end += rule.body.len();
            if !rule.body.is_empty() {
                sets[rule.head] = words.union(sets[rule.head], without_heirs[end - 1], budget)?;
            }
        }
        let mut pending = std::collections::VecDeque::from_iter(skeleton.terminals..sets.len());
        while let Some(symbol) = pending.pop_front() {
            for &heir in &self.heirs[symbol] {
                budget.spend(4)?;
                let union = words.union(sets[heir], sets[symbol], budget)?;
                pending
                    .extend((std::mem::replace(&mut sets[heir], union) != union).then_some(heir));
            }
        }
        self.suffixes.push(self.whole(&shared, &sets, words, budget)?);
        self.sets.push(sets);
        Ok(())
    }

    /// For each suffix, its words of the next length in which both its first symbol and the rest
    /// have a letter.
    fn shared(&self, words: &mut Words, budget: &Budget) -> Result<Vec<Node>, Exhausted> {
        let (length, mut all) = (self.sets.len(), Vec::new());
        for body in self.rules.iter().map(|&rule| &self.skeleton.rules[rule].body) {
            for (later, &symbol) in body.iter().rev().enumerate() {
                let mut set = Node::NONE;
                let most = if self.skeleton.is_terminal(symbol) { length.min(2) } else { length };
                budget.spend(2 + most)?;
                for own in (1..most).filter(|_| later > 0) {
                    let rest = self.suffixes[length - own][all.len() - 1];
                    let product = words.product(self.sets[own][symbol], rest, budget)?;
                    set = words.union(set, product, budget)?;
                }
                all.push(set);
            }
        }
        Ok(all)
    }

    /// Those, and the words in which either has all letters, if the symbols have these `sets`.
    fn whole(
        &self,
        shared: &[Node],
        sets: &[Node],
        words: &mut Words,
        budget: &Budget,
    ) -> Result<Vec<Node>, Exhausted> {
        let mut all = Vec::new();
        for body in self.rules.iter().map(|&rule| &self.skeleton.rules[rule].body) {
            let (mut rest, mut can_rest_vanish) = (Node::NONE, true);
            budget.spend(2 * body.len())?;
            for &symbol in body.iter().rev() {
                let can_vanish = self.skeleton.is_nullable(symbol);
                let mut set = shared[all.len()];
                if can_vanish {
                    set = words.union(set, rest, budget)?;
                }
                // The empty word is never asked of a suffix.
                if can_rest_vanish && !self.sets.is_empty() {
                    set = words.union(set, sets[symbol], budget)?;
                }
                all.push(set);
                (rest, can_rest_vanish) = (set, can_rest_vanish && can_vanish);
            }
        }
        Ok(all)
    }
}
