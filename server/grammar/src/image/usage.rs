//! Finds a derivation that uses each rule a given number of times.
//!
//! Cycles are taken out first, as often as they fit, while each rule keeps one use. What is left is
//! applied rule by rule, and the cycles go back in where their nonterminal first turns up.

use parikh_core::{Budget, Exhausted, Int, Vector};

use super::trees::{Link, TreeId, Trees};
use super::{Edge, ParikhImage};
use crate::Witness;

/// The most rules that are applied one by one.
const MOST_STEPS: usize = 500_000;

struct Repetition {
    cycle: Vec<Link>,
    times: Int,
}

/// One application of a rule, with the applications that rewrite its children.
struct Step {
    rule: usize,
    children: Vec<usize>,
}

impl ParikhImage {
    /// `usage` must be that of some derivation.
    pub(super) fn word_using(&self, usage: &Vector, budget: &Budget) -> Result<Witness, Exhausted> {
        let mut left = usage.to_dense(self.rules.len());
        let mut trees = Trees::default();
        let mut repetitions = self.take_out_cycles(&mut left, &mut trees, budget)?;
        if left.iter().cloned().sum::<Int>() > MOST_STEPS.into() {
            return Err(Exhausted::Size);
        }
        let left = left.iter().map(|uses| uses.to_usize().expect("it is below the sum")).collect();
        let steps = self.apply_all(left, budget)?;
        let mut made: Vec<Option<TreeId>> = vec![None; steps.len()];
        for (number, step) in steps.iter().enumerate().rev() {
            let children =
                step.children.iter().map(|&child| made[child].expect("a child comes later"));
            let mut tree = trees.rule(step.rule, children.collect());
            for Repetition { cycle, times } in
                std::mem::take(&mut repetitions[self.rules[step.rule].head])
            {
                tree = trees.repeat(cycle, times, tree);
            }
            made[number] = Some(tree);
        }
        Ok(trees.witness(self, made[0].expect("the start symbol is rewritten")))
    }

    /// The cycles at each nonterminal.
    fn take_out_cycles(
        &self,
        left: &mut [Int],
        trees: &mut Trees,
        budget: &Budget,
    ) -> Result<Vec<Vec<Repetition>>, Exhausted> {
        let mut repetitions: Vec<Vec<Repetition>> = self.pairs.iter().map(|_| Vec::new()).collect();
        let mut has_spare: Vec<bool> = left.iter().map(|uses| *uses > Int::ONE).collect();
        loop {
            budget.spend(16 * self.rules.len())?;
            // A tree of spare rules for each nonterminal that has one, and the rules that it uses.
            let mut finished: Vec<Option<(TreeId, Vector)>> = vec![None; self.pairs.len()];
            for number in self.finishing_rules(|rule| has_spare[rule]) {
                let (mut children, mut uses) = (Vec::new(), Vector::unit(number));
                for (tree, own) in self.rules[number]
                    .children
                    .iter()
                    .flat_map(|child| &finished[child.nonterminal])
                {
                    children.push(*tree);
                    uses = &uses + own;
                }
                finished[self.rules[number].head] = Some((trees.rule(number, children), uses));
            }
            let Some(cycle) = self.cycle(&self.spare_edges(&has_spare, &finished)) else {
                return Ok(repetitions);
            };
            let (mut links, mut uses) = (Vec::new(), Vector::ZERO);
            for &edge in &cycle {
                uses.add_at(edge.rule, Int::ONE);
                let unused = trees.rule(edge.rule, Vec::new());
                let mut children = vec![unused; self.rules[edge.rule].children.len()];
                for (at, child) in self.rules[edge.rule].children.iter().enumerate() {
                    if let Some((tree, own)) =
                        finished[child.nonterminal].as_ref().filter(|_| at != edge.position)
                    {
                        children[at] = *tree;
                        uses = &uses + own;
                    }
                }
                links.push(Link { edge, children });
            }
            let fits =
                uses.iter().map(|(rule, own)| ((&left[rule] - &Int::ONE).div_floor(own), rule));
            let (times, scarcest) = fits.min().expect("a cycle has a rule");
            for (rule, own) in uses.iter() {
                left[rule] -= &(own * &times);
            }
            has_spare[scarcest] = false;
            repetitions[self.rules[cycle[0].rule].head].push(Repetition { cycle: links, times });
        }
    }

    /// For each nonterminal, the edges of spare rules whose other children can be finished.
    fn spare_edges<T>(&self, has_spare: &[bool], finished: &[Option<T>]) -> Vec<Vec<Edge>> {
        let mut edges = vec![Vec::new(); self.pairs.len()];
        for (number, rule) in self.rules.iter().enumerate().filter(|entry| has_spare[entry.0]) {
            let is_open =
                |position: &usize| finished[rule.children[*position].nonterminal].is_none();
            let open: Vec<usize> = (0..rule.children.len()).filter(is_open).collect();
            for position in 0..rule.children.len() {
                if open.iter().all(|&other| other == position) {
                    edges[rule.head].push(Edge { rule: number, position });
                }
            }
        }
        edges
    }

    /// Applies each rule so often. Any rule will do, as long as the others stay within reach.
    fn apply_all(&self, mut left: Vec<usize>, budget: &Budget) -> Result<Vec<Step>, Exhausted> {
        let mut rules_of = vec![Vec::new(); self.pairs.len()];
        for number in (0..left.len()).filter(|&rule| left[rule] > 0) {
            rules_of[self.rules[number].head].push(number);
        }
        // The nonterminals of the form, each with the step that made it, and how many of each.
        let mut form: Vec<(usize, Option<usize>)> = vec![(0, None)];
        let mut open = vec![0usize; self.pairs.len()];
        open[0] = 1;
        let mut steps: Vec<Step> = Vec::new();
        while let Some((head, parent)) = form.pop() {
            open[head] -= 1;
            let mut chosen = None;
            for (place, &rule) in rules_of[head].iter().enumerate() {
                budget.spend(16)?;
                let is_safe = open[head] > 0 || rules_of[head].len() == 1 && left[rule] == 1;
                if is_safe || self.comes_back(rule, &rules_of, &open, budget)? {
                    chosen = Some(place);
                    break;
                }
            }
            let place = chosen.expect("the numbers are those of a derivation");
            let rule = rules_of[head][place];
            left[rule] -= 1;
            if left[rule] == 0 {
                rules_of[head].swap_remove(place);
            }
            let number = steps.len();
            if let Some(parent) = parent {
                steps[parent].children.push(number);
            }
            steps.push(Step { rule, children: Vec::new() });
            for child in self.rules[rule].children.iter().rev() {
                open[child.nonterminal] += 1;
                form.push((child.nonterminal, Some(number)));
            }
        }
        Ok(steps)
    }

    /// Whether the head of `rule` can be made again after it, from its children or what is `open`.
    fn comes_back(
        &self,
        rule: usize,
        rules_of: &[Vec<usize>],
        open: &[usize],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        budget.spend(open.len())?;
        let children =
            |rule: usize| self.rules[rule].children.iter().map(|child| child.nonterminal);
        let mut pending: Vec<usize> =
            (0..open.len()).filter(|&at| open[at] > 0).chain(children(rule)).collect();
        let mut seen = vec![false; open.len()];
        while let Some(nonterminal) = pending.pop() {
            if nonterminal == self.rules[rule].head {
                return Ok(true);
            }
            if !std::mem::replace(&mut seen[nonterminal], true) {
                pending.extend(rules_of[nonterminal].iter().flat_map(|&next| children(next)));
            }
        }
        Ok(false)
    }
}
