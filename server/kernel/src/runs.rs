//! A grammar for all that the leftmost derivations of another have written so far.

use parikh_core::{Grammar, Item, Rule};

/// A rule is cut at no more places than this, and goes on in a helper. So a long right side does
/// not cost the square of its length.
const MOST_CUTS: usize = 16;

/// Each nonterminal `A` has an *unfinished* copy, whose number is greater by that of the
/// nonterminals. It may stop on any stack. Or it takes a rule of `A` up to some symbol, finishes
/// those before that one, and leaves that one unfinished.
pub struct Runs {
    /// It has just those words.
    pub grammar: Grammar,
    /// For each rule, the one that it copies or begins.
    pub origins: Vec<Option<usize>>,
}

impl Runs {
    /// Those of the start symbol.
    pub fn of(grammar: &Grammar) -> Self {
        let unfinished = grammar.nonterminals;
        let (mut rules, mut nonterminals) = (grammar.rules.clone(), 2 * unfinished);
        let mut origins = Vec::from_iter((0..rules.len()).map(Some));
        for nonterminal in 0..unfinished {
            rules.push(Rule::plain(unfinished + nonterminal, Vec::new()));
            origins.push(None);
        }
        for (number, rule) in grammar.rules.iter().enumerate() {
            let (pop, whole_stack) = (rule.pop.clone(), rule.whole_stack);
            let mut left =
                Rule { head: unfinished + rule.head, pop, whole_stack, body: Vec::new() };
            let mut origin = Some(number);
            for (at, item) in rule.body.iter().enumerate() {
                if at > 0 && at % MOST_CUTS == 0 {
                    left.body.push(Item::call(nonterminals));
                    rules.push(std::mem::replace(&mut left, Rule::plain(nonterminals, Vec::new())));
                    origins.push(origin.take());
                    nonterminals += 1;
                }
                let mut last = item.clone();
                if let Item::Call { target, .. } = &mut last {
                    *target += unfinished;
                }
                rules.push(Rule { body: [&left.body[..], &[last]].concat(), ..left.clone() });
                origins.push(origin);
                left.body.push(item.clone());
            }
        }
        let (terminals, start) = (grammar.terminals, unfinished + grammar.start);
        Self { grammar: Grammar { terminals, nonterminals, start, rules }, origins }
    }
}
