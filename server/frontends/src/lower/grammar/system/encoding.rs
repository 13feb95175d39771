//! An L-system as an indexed grammar, whose stack holds the tables of the steps to come.
//!
//! | Rule | For |
//! |---|---|
//! | `Q -> P[t]` | The table `t` leads the control from `P` to `Q`. The last step is pushed first. |
//! | `P -> axiom` | The control starts in `P`. |
//! | `x[t] -> word` | A rule of the table `t`, or `x[t] -> x` if that has none for `x`. |
//! | `x[] -> "x"` | No step is left, and `x` is a letter. |
//!
//! A letter that heads no rule is a terminal from the start.

use indexmap::IndexSet;
use parikh_automata::Dfa;
use parikh_core::{Grammar, Item, Rule};
use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use super::Production;
use crate::Sort;
use crate::lower::Lowering;
use crate::lower::runs::Piece;
use crate::model::{RulePlace, System};

pub(super) struct Encoded {
    pub(super) grammar: Grammar,
    pub(super) places: Vec<RulePlace>,
    pub(super) symbols: Vec<(usize, Span)>,
    pub(super) system: System,
}

impl Lowering<'_> {
    pub(super) fn encode(
        &mut self,
        symbols: &IndexSet<String>,
        heads: &[Piece],
        productions: &[Production],
        control: &Dfa,
        anchor: Span,
    ) -> Encoded {
        let mut start = String::from("axiom");
        while symbols.contains(&start) {
            start.push('\'');
        }
        self.intern(Sort::Nonterminal, &start);
        let heads = FxHashSet::from_iter(heads.iter().map(|head| &*head.name));
        for name in symbols {
            if heads.contains(&**name) || self.find(Sort::Letter, name).is_none() {
                self.intern(Sort::Nonterminal, name);
            }
        }
        let rewritten = 1..self.names[Sort::Nonterminal as usize].len();
        let is_free = control.states() == 1 && control.is_accepting(0);
        let states = Vec::from_iter((0..control.states()).map(|state| match is_free {
            true => 0,
            false => self.intern(Sort::Nonterminal, &format!("{start}·{state}")),
        }));

        let (mut rules, mut places, mut written) = (Vec::new(), Vec::new(), Vec::new());
        for Production { head, body, place } in productions {
            written.extend(body.iter().map(|piece| (rules.len(), piece.span)));
            let body = body.iter().map(|piece| self.item(&piece.name)).collect();
            rules.push(match head {
                None => Rule::plain(states[0], body),
                Some((table, head)) => {
                    let head = self.find(Sort::Nonterminal, &head.name).expect("it is a head");
                    Rule { pop: vec![*table], ..Rule::plain(head, body) }
                }
            });
            places.push(*place);
        }
        let system = System { written: rules.len() };

        let tables = 0..self.names[Sort::Index as usize].len();
        if self.has_room((rewritten.len() + states.len()) * tables.len(), anchor) {
            let has_rule =
                FxHashSet::from_iter(rules.iter().map(|it| (it.head, it.pop.first().copied())));
            for symbol in rewritten {
                let name = &self.names[Sort::Nonterminal as usize][symbol];
                for table in tables.clone().filter(|&it| !has_rule.contains(&(symbol, Some(it)))) {
                    rules.push(Rule {
                        pop: vec![table],
                        ..Rule::plain(symbol, vec![Item::call(symbol)])
                    });
                }
                if let Some(letter) = self.find(Sort::Letter, name) {
                    let body = vec![Item::Terminal(letter)];
                    rules.push(Rule { whole_stack: true, ..Rule::plain(symbol, body) });
                }
            }
            for (from, table, to) in control.live_transitions() {
                let earlier = Item::Call { target: states[from], push: vec![table], fresh: false };
                rules.push(Rule::plain(states[to], vec![earlier]));
            }
            for state in (0..states.len()).filter(|&it| control.is_accepting(it) && !is_free) {
                rules.push(Rule::plain(0, vec![Item::call(states[state])]));
            }
        }
        places.resize(
            rules.len(),
            RulePlace { head: anchor, body: anchor, span: anchor, parent: None },
        );
        let nonterminals = self.names[Sort::Nonterminal as usize].len();
        let grammar = Grammar { terminals: self.letters(), nonterminals, start: 0, rules };
        Encoded { grammar, places, symbols: written, system }
    }

    fn item(&self, name: &str) -> Item {
        let letter = || Item::Terminal(self.find(Sort::Letter, name).expect("it is a symbol"));
        self.find(Sort::Nonterminal, name).map_or_else(letter, Item::call)
    }
}
