//! Which rules lead to which, and where a grammar without a start symbol is entered.

use crate::{Rule, Symbol};

/// For each nonterminal, those that its rules call.
pub(crate) struct Calls(Vec<Vec<usize>>);

impl Calls {
    pub(crate) fn of(rules: &[Rule], nonterminals: usize) -> Self {
        let mut calls = vec![Vec::new(); nonterminals];
        for rule in rules {
            rule.each_symbol(&mut |symbol| {
                if let Symbol::Nonterminal(called) = symbol {
                    calls[rule.head].push(called);
                }
            });
        }
        Self(calls)
    }

    /// Marks all that `first` leads to. Tells whether it was not marked yet.
    fn reach(&self, first: usize, reached: &mut [bool]) -> bool {
        let (is_new, mut pending) = (!reached[first], vec![first]);
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut reached[next], true) {
                pending.extend(&self.0[next]);
            }
        }
        is_new
    }

    /// For each nonterminal, whether it leads to a rule that has this terminal.
    pub(crate) fn leading_to(&self, terminal: usize, rules: &[Rule]) -> Vec<bool> {
        let mut callers = Self(vec![Vec::new(); self.0.len()]);
        for (caller, called) in self.0.iter().enumerate() {
            called.iter().for_each(|&target| callers.0[target].push(caller));
        }
        let mut leads = vec![false; self.0.len()];
        for rule in rules {
            rule.each_symbol(&mut |symbol| {
                if symbol == Symbol::Terminal(terminal) {
                    callers.reach(rule.head, &mut leads);
                }
            });
        }
        leads
    }

    /// The nonterminals that no other leads to. Of some that only lead to each other, the first.
    pub(crate) fn unused(&self) -> Vec<usize> {
        // One that an earlier one leads to is out. Of the rest, only a later one can lead to it.
        let mut reached = vec![false; self.0.len()];
        let mut firsts =
            Vec::from_iter((0..self.0.len()).filter(|&it| self.reach(it, &mut reached)));
        reached.fill(false);
        firsts.reverse();
        firsts.retain(|&first| self.reach(first, &mut reached));
        firsts.reverse();
        firsts
    }
}
