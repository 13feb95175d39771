//! A grammar for what one nonterminal yields within the derivations of another.

use parikh_core::{Grammar, Item, Rule};
use parikh_inclusion::Skeleton;

/// Each nonterminal has two more copies. A *silent* one derives as it does, but writes nothing. A
/// *leading* one is silent but for one child, and the leading copy of the nonterminal that is asked
/// about may become that nonterminal itself.
pub struct Yields {
    /// It has just those words.
    pub grammar: Grammar,
    /// For each rule, the one that it copies. `None` if only the start symbol has changed.
    pub origins: Option<Vec<Option<usize>>>,
}

impl Yields {
    /// Those of one nonterminal.
    pub fn of(grammar: &Grammar, nonterminal: usize) -> Self {
        let skeleton = Skeleton::of(grammar);
        let is_used = skeleton.below(skeleton.start).contains(&(grammar.terminals + nonterminal));
        if is_used && grammar.is_context_free() {
            return Self {
                grammar: Grammar { start: nonterminal, ..grammar.clone() },
                origins: None,
            };
        }
        let (silent, leading) = (grammar.nonterminals, 2 * grammar.nonterminals);
        let mut rules = grammar.rules.clone();
        let mut origins = Vec::from_iter((0..rules.len()).map(Some));
        for (number, rule) in grammar.rules.iter().enumerate() {
            let calls = Vec::from_iter(rule.body.iter().filter_map(|item| match item {
                Item::Call { target, push, fresh } => Some((*target, push, *fresh)),
                Item::Terminal(_) => None,
            }));
            for leader in (0..calls.len()).map(Some).chain([None]) {
                let mut body = Vec::new();
                for (at, &(target, push, fresh)) in calls.iter().enumerate() {
                    let target = target + if leader == Some(at) { leading } else { silent };
                    body.push(Item::Call { target, push: push.clone(), fresh });
                }
                let head = rule.head + if leader.is_some() { leading } else { silent };
                rules.push(Rule { head, body, ..rule.clone() });
                origins.push(Some(number));
            }
        }
        rules.push(Rule::plain(leading + nonterminal, vec![Item::call(nonterminal)]));
        origins.push(None);
        let (nonterminals, start) = (3 * grammar.nonterminals, leading + grammar.start);
        let grammar = Grammar { terminals: grammar.terminals, nonterminals, start, rules };
        Self { grammar, origins: Some(origins) }
    }
}
