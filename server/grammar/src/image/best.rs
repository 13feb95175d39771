//! Decides one inequality, by Bellman and Ford's method on derivations.
//!
//! Each nonterminal keeps its best tree, and takes a rule whenever that gives a better one. If the
//! kept rules ever form a cycle, going round it gains something, so any bound can be passed.

use std::collections::VecDeque;

use parikh_checker::certificate::Extremes;
use parikh_checker::{Atom, Test};
use parikh_core::{Budget, Exhausted, Int, Vector};

use super::trees::{Link, TreeId, Trees};
use super::{Edge, ParikhImage};
use crate::Extremum;

#[derive(Clone)]
struct Best {
    value: Int,
    rule: usize,
    tree: TreeId,
}

struct Search<'a> {
    image: &'a ParikhImage,
    /// What each rule adds to the form.
    weights: Vec<Int>,
    best: Vec<Option<Best>>,
    trees: Trees,
}

impl ParikhImage {
    /// Whether a word meets an inequality.
    ///
    /// # Panics
    /// If the atom is no inequality.
    pub fn extremum(&self, atom: &Atom, budget: &Budget) -> Result<Extremum, Exhausted> {
        assert!(atom.test == Test::NotNegative, "the atom is no inequality");
        budget.spend(24 * self.rules.len())?;
        let weights = self.rules.iter().map(|rule| atom.form.dot(&rule.counts)).collect();
        let mut search = Search {
            image: self,
            weights,
            best: vec![None; self.pairs.len()],
            trees: Trees::default(),
        };
        for rule in self.finishing_rules(|_| true) {
            search.try_rule(rule);
        }
        let needed = -&atom.constant;
        let users = self.users();
        let mut pending: VecDeque<usize> = (0..self.rules.len()).collect();
        let mut is_pending = vec![true; self.rules.len()];
        let mut gains = 0;
        loop {
            if let Some(start) = search.best[0].as_ref().filter(|start| start.value >= needed) {
                return Ok(Extremum::Met(search.trees.witness(self, start.tree)));
            }
            let Some(rule) = pending.pop_front() else {
                return Ok(Extremum::Excluded(search.extremes()));
            };
            is_pending[rule] = false;
            budget.spend(8 + 4 * self.rules[rule].children.len())?;
            if !search.try_rule(rule) {
                continue;
            }
            for &user in &users[self.rules[rule].head] {
                if !std::mem::replace(&mut is_pending[user], true) {
                    pending.push_back(user);
                }
            }
            // Looking for a cycle costs about as much as this many gains.
            gains += 1;
            if gains % (1 + self.pairs.len() / 4) == 0
                && let Some(tree) = search.pump_to(&needed)
            {
                return Ok(Extremum::Met(search.trees.witness(self, tree)));
            }
        }
    }
}

impl Search<'_> {
    fn best(&self, nonterminal: usize) -> &Best {
        self.best[nonterminal].as_ref().expect("a child of a rule that is used can finish")
    }

    /// Tells whether the rule gives its head a better tree.
    fn try_rule(&mut self, number: usize) -> bool {
        let rule = &self.image.rules[number];
        let value = self.value(number);
        if self.best[rule.head].as_ref().is_some_and(|best| best.value >= value) {
            return false;
        }
        let tree = self.trees.rule(number, self.children(number));
        self.best[rule.head] = Some(Best { value, rule: number, tree });
        true
    }

    fn value(&self, rule: usize) -> Int {
        let mut value = self.weights[rule].clone();
        for child in &self.image.rules[rule].children {
            value += &self.best(child.nonterminal).value;
        }
        value
    }

    fn children(&self, rule: usize) -> Vec<TreeId> {
        self.image.rules[rule]
            .children
            .iter()
            .map(|child| self.best(child.nonterminal).tree)
            .collect()
    }

    /// What a path adds to the value of the tree at its end.
    fn gain(&self, path: &[Edge]) -> Int {
        path.iter()
            .map(|&edge| &self.value(edge.rule) - &self.best(self.image.target(edge)).value)
            .sum()
    }

    /// If the kept rules have a cycle: a tree of the start symbol that goes round it until its value
    /// is what is `needed`.
    fn pump_to(&mut self, needed: &Int) -> Option<TreeId> {
        let image = self.image;
        let edges_of = |rule: usize| {
            (0..image.rules[rule].children.len()).map(move |position| Edge { rule, position })
        };
        let kept =
            self.best.iter().map(|best| best.iter().flat_map(|best| edges_of(best.rule)).collect());
        let cycle = image.cycle(&kept.collect::<Vec<_>>())?;
        let anchor = image.rules[cycle[0].rule].head;
        let path = self.path_to(anchor)?;
        let lacking = needed - &(&self.gain(&path) + &self.best(anchor).value);
        let times = lacking.div_ceil(&self.gain(&cycle)).max(Int::ZERO);
        let links =
            cycle.iter().map(|&edge| Link { edge, children: self.children(edge.rule) }).collect();
        let mut tree = self.trees.repeat(links, times, self.best(anchor).tree);
        for edge in path.iter().rev() {
            let mut children = self.children(edge.rule);
            children[edge.position] = tree;
            tree = self.trees.rule(edge.rule, children);
        }
        Some(tree)
    }

    /// A shortest path from the start symbol.
    fn path_to(&self, goal: usize) -> Option<Vec<Edge>> {
        let image = self.image;
        let mut rules_of = vec![Vec::new(); image.pairs.len()];
        for (number, rule) in image.rules.iter().enumerate() {
            rules_of[rule.head].push(number);
        }
        let mut arrival: Vec<Option<Edge>> = vec![None; image.pairs.len()];
        let mut pending = VecDeque::from([0]);
        while let Some(head) = pending.pop_front() {
            for &rule in &rules_of[head] {
                for (position, child) in image.rules[rule].children.iter().enumerate() {
                    if child.nonterminal != 0 && arrival[child.nonterminal].is_none() {
                        arrival[child.nonterminal] = Some(Edge { rule, position });
                        pending.push_back(child.nonterminal);
                    }
                }
            }
        }
        let (mut path, mut at) = (Vec::new(), goal);
        while at != 0 {
            path.push(arrival[at]?);
            at = image.rules[arrival[at]?.rule].head;
        }
        path.reverse();
        Some(path)
    }

    /// The best value of each pair, as points of its node.
    fn extremes(&self) -> Extremes {
        let system = &self.image.system;
        let mut points = vec![Vec::new(); system.live_nodes().len()];
        for (pair, best) in self.image.pairs.iter().zip(&self.best) {
            if let (Some(pair), Some(best)) = (pair, best) {
                points[pair.node]
                    .push(&Vector::dense([best.value.clone()]) + &pair.exits.shifted(1));
            }
        }
        Extremes { idle: vec![false; system.findings.reach.len()], points, limit: None }
    }
}
