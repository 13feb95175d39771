//! Indexed grammars as people write them, and derivations by the definition.

use crate::{Budget, Exhausted, Letter};

/// An indexed grammar. Terminals, nonterminals, indices and rules are each numbered from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Grammar {
    /// The number of terminals.
    pub terminals: usize,
    /// The number of nonterminals.
    pub nonterminals: usize,
    /// The start symbol, which begins with an empty stack.
    pub start: usize,
    /// The rules.
    pub rules: Vec<Rule>,
}

/// `head[pop] -> body`. Stacks are written with the top first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    /// The nonterminal that is rewritten.
    pub head: usize,
    /// The indices that are popped.
    pub pop: Vec<usize>,
    /// Whether nothing may be left on the stack after that.
    pub whole_stack: bool,
    /// The right side.
    pub body: Vec<Item>,
}

impl Rule {
    /// A rule that does not look at the stack.
    pub fn plain(head: usize, body: Vec<Item>) -> Self {
        Self { head, pop: Vec::new(), whole_stack: false, body }
    }
}

/// A symbol of a right side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// A terminal.
    Terminal(Letter),
    /// A nonterminal with its stack.
    Call {
        /// The nonterminal.
        target: usize,
        /// The indices that it gets on top.
        push: Vec<usize>,
        /// Whether it gets nothing below them, instead of the rest of the head's stack.
        fresh: bool,
    },
}

impl Item {
    /// A nonterminal that inherits the stack as it is.
    pub fn call(target: usize) -> Self {
        Self::Call { target, push: Vec::new(), fresh: false }
    }
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The rule.
    pub rule: usize,
    /// The step that produced the nonterminal; the start symbol has none.
    pub parent: Option<usize>,
    /// The stack of that nonterminal, top first.
    pub stack: Vec<usize>,
}

/// A leftmost derivation, carried out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Replay {
    /// The steps, which are the derivation tree in preorder.
    pub steps: Vec<Step>,
    /// The word, if no nonterminal is left.
    pub word: Option<Vec<Letter>>,
}

impl Grammar {
    /// A grammar of all words over so many terminals.
    pub fn of_all_words(terminals: usize) -> Self {
        let mut rules = vec![Rule::plain(0, Vec::new())];
        for letter in 0..terminals {
            rules.push(Rule::plain(0, vec![Item::Terminal(letter), Item::call(0)]));
        }
        Self { terminals, nonterminals: 1, start: 0, rules }
    }

    /// Whether the start symbol, and every symbol of every rule, is one of the grammar.
    pub fn is_well_formed(&self) -> bool {
        let exists = |item: &Item| match *item {
            Item::Terminal(letter) => letter < self.terminals,
            Item::Call { target, .. } => target < self.nonterminals,
        };
        let is_sound = |rule: &Rule| rule.head < self.nonterminals && rule.body.iter().all(exists);
        self.start < self.nonterminals && self.rules.iter().all(is_sound)
    }

    /// For each nonterminal, whether the rules lead to it from one of some others.
    pub fn reached_from(&self, mut pending: Vec<usize>) -> Vec<bool> {
        let mut targets = vec![Vec::new(); self.nonterminals];
        for rule in &self.rules {
            for item in &rule.body {
                if let Item::Call { target, .. } = item {
                    targets[rule.head].push(*target);
                }
            }
        }
        let mut reached = vec![false; self.nonterminals];
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut reached[next], true) {
                pending.extend(&targets[next]);
            }
        }
        reached
    }

    /// Whether no rule depends on the stack.
    pub fn is_context_free(&self) -> bool {
        let pushes = |item: &Item| matches!(item, Item::Call { push, .. } if !push.is_empty());
        self.rules.iter().all(|rule| rule.pop.is_empty())
            && (self.rules.iter().all(|rule| !rule.whole_stack)
                || !self.rules.iter().flat_map(|rule| &rule.body).any(pushes))
    }

    /// The word of a leftmost derivation, if this is a whole one.
    pub fn word_of(
        &self,
        rules: &[usize],
        budget: &Budget,
    ) -> Result<Option<Vec<Letter>>, Exhausted> {
        // Stacks share their cells. Each has an index, and the cell below it.
        let mut cells: Vec<(usize, Option<usize>)> = Vec::new();
        let start = Item::call(self.start);
        let (mut pending, mut rules, mut word) = (vec![(&start, None)], rules.iter(), Vec::new());
        while let Some((item, inherited)) = pending.pop() {
            budget.spend(2)?;
            let (target, push, fresh) = match item {
                Item::Terminal(letter) => {
                    word.push(*letter);
                    continue;
                }
                Item::Call { target, push, fresh } => (*target, push, *fresh),
            };
            let rule = rules.next().and_then(|&number| self.rules.get(number));
            let Some(rule) = rule.filter(|rule| rule.head == target) else { return Ok(None) };
            budget.spend(push.len() + rule.pop.len() + rule.body.len())?;
            let mut top = inherited.filter(|_| !fresh);
            for &index in push.iter().rev() {
                cells.push((index, top));
                top = Some(cells.len() - 1);
            }
            for &index in &rule.pop {
                match top.map(|cell| cells[cell]) {
                    Some((own, below)) if own == index => top = below,
                    _ => return Ok(None),
                }
            }
            if rule.whole_stack && top.is_some() {
                return Ok(None);
            }
            pending.extend(rule.body.iter().rev().map(|item| (item, top)));
        }
        Ok(rules.next().is_none().then_some(word))
    }

    /// Applies `rules` in turn, each to the leftmost nonterminal. `None` if one does not apply.
    pub fn replay(&self, rules: &[usize]) -> Option<Replay> {
        let start = Item::Call { target: self.start, push: Vec::new(), fresh: true };
        let mut steps: Vec<Step> = Vec::new();
        let mut word = Vec::new();
        // What is left of the form, last item first, each with the step that wrote it.
        let mut pending: Vec<(&Item, Option<usize>)> = vec![(&start, None)];
        while let Some((item, parent)) = pending.pop() {
            let (target, push, fresh) = match item {
                Item::Terminal(letter) => {
                    word.push(*letter);
                    continue;
                }
                Item::Call { target, push, fresh } => (*target, push, *fresh),
            };
            let Some(&number) = rules.get(steps.len()) else {
                return Some(Replay { steps, word: None });
            };
            let mut stack = push.clone();
            if let Some(parent) = parent
                && !fresh
            {
                let above = &steps[parent];
                stack.extend(&above.stack[self.rules[above.rule].pop.len()..]);
            }
            let rule = self.rules.get(number)?;
            let fits =
                if rule.whole_stack { stack == rule.pop } else { stack.starts_with(&rule.pop) };
            if rule.head != target || !fits {
                return None;
            }
            pending.extend(rule.body.iter().rev().map(|item| (item, Some(steps.len()))));
            steps.push(Step { rule: number, parent, stack });
        }
        if steps.len() < rules.len() {
            return None;
        }
        Some(Replay { steps, word: Some(word) })
    }
}
