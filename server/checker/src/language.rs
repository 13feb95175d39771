//! A grammar in normal form. The certificate proposes one, and it is accepted if writing out its
//! helpers gives back each rule exactly.

use parikh_core::{Budget, Grammar, Int, Item, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Action, Helper, NormalForm, Part, RightSide, Symbol};
use crate::{Checked, Rejection, item, require};

pub(crate) struct Production {
    pub(crate) needs_empty_stack: bool,
    pub(crate) action: Action,
    pub(crate) parts: Vec<Part>,
    /// Its terminals, and what it adds to the counters.
    pub(crate) counts: Vector,
}

impl Production {
    pub(crate) fn new(action: Action, parts: Vec<Part>) -> Self {
        let terminal = |part: &Part| match *part {
            Part::Terminal(letter) => Some((letter, Int::ONE)),
            Part::Symbol(_) => None,
        };
        Self {
            needs_empty_stack: false,
            action,
            counts: parts.iter().filter_map(terminal).collect(),
            parts,
        }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.parts.iter().filter_map(|part| match *part {
            Part::Symbol(symbol) => Some(symbol),
            Part::Terminal(_) => None,
        })
    }
}

/// A language whose words carry vectors of natural numbers, and that is known to be the one asked
/// about. In the vector of a form, exit `e` is counted in coordinate `dimension + e`.
pub struct Language {
    pub(crate) dimension: usize,
    pub(crate) start: Symbol,
    pub(crate) productions: Vec<Vec<Production>>,
    /// What a symbol becomes by popping an index. A symbol that can pop is an *exit*.
    pub(crate) pops: Vec<FxHashMap<u32, Symbol>>,
}

impl Language {
    /// The language of `grammar`, whose vectors count the terminals.
    pub fn of(grammar: &Grammar, normal: &NormalForm, budget: &Budget) -> Checked<Self> {
        require(grammar.is_well_formed(), "the grammar is malformed")?;
        require(normal.rules.len() == grammar.rules.len(), "it is for another number of rules")?;
        let symbols = grammar.nonterminals + normal.helpers.len();
        let mut language = Self::without_rules(grammar.terminals, grammar.start as Symbol, symbols);
        for (own, helper) in (grammar.nonterminals as Symbol..).zip(&normal.helpers) {
            budget.spend(8)?;
            match helper {
                &Helper::Popped { symbol, index } => {
                    require(symbol < own, "a helper refers to a later one")?;
                    require(
                        language.pops[symbol as usize].insert(index, own).is_none(),
                        "a pop is listed twice",
                    )?;
                }
                Helper::Abbreviation(right) => {
                    let production = production(right, grammar.terminals, own)?;
                    language.productions[own as usize].push(production);
                }
            }
        }
        for (rule, (head, right)) in grammar.rules.iter().zip(&normal.rules) {
            let mut popped = Some(rule.head as Symbol);
            for &index in &rule.pop {
                popped = popped
                    .and_then(|symbol| language.after_pop(symbol, u32::try_from(index).ok()?));
            }
            let mut production = production(right, grammar.terminals, symbols as Symbol)?;
            let is_same = popped == Some(*head)
                && is_written_out(right, &rule.body, grammar, normal, budget)?;
            require(is_same, "it is for other rules")?;
            production.needs_empty_stack = rule.whole_stack;
            language.productions[*head as usize].push(production);
        }
        Ok(language)
    }

    pub(crate) fn without_rules(dimension: usize, start: Symbol, symbols: usize) -> Self {
        let productions = (0..symbols).map(|_| Vec::new()).collect();
        Self { dimension, start, productions, pops: vec![FxHashMap::default(); symbols] }
    }

    pub(crate) fn after_pop(&self, symbol: Symbol, index: u32) -> Option<Symbol> {
        self.pops.get(symbol as usize)?.get(&index).copied()
    }
}

fn production(right: &RightSide, terminals: usize, symbols: Symbol) -> Checked<Production> {
    let exists = |part: &Part| match *part {
        Part::Terminal(letter) => letter < terminals,
        Part::Symbol(symbol) => symbol < symbols,
    };
    require(right.parts.iter().all(exists), "a right side has an unknown part")?;
    require(
        right.action == Action::Keep || matches!(right.parts[..], [Part::Symbol(_)]),
        "a push has no one target",
    )?;
    Ok(Production::new(right.action, right.parts.clone()))
}

/// Whether replacing the abbreviations in `right` by what they stand for gives `body`.
fn is_written_out(
    right: &RightSide,
    body: &[Item],
    grammar: &Grammar,
    normal: &NormalForm,
    budget: &Budget,
) -> Checked<bool> {
    let mut expected = body.iter();
    // The parts to come, last first, and the actions that lead to the next one, first first.
    let mut pending: Vec<Part> = right.parts.iter().rev().copied().collect();
    let mut actions = Vec::from_iter(Some(right.action).filter(|&action| action != Action::Keep));
    while let Some(part) = pending.pop() {
        budget.spend(8)?;
        let found = match part {
            Part::Terminal(letter) => Item::Terminal(letter),
            Part::Symbol(symbol) if (symbol as usize) < grammar.nonterminals => {
                call(symbol, &actions)
            }
            Part::Symbol(symbol) => {
                let Helper::Abbreviation(inner) =
                    item(&normal.helpers, symbol as usize - grammar.nonterminals)?
                else {
                    return Err(Rejection::Invalid("a right side has a popped symbol"));
                };
                match inner.action {
                    Action::Keep => require(actions.is_empty(), "a push leads to several parts")?,
                    action => actions.push(action),
                }
                pending.extend(inner.parts.iter().rev());
                continue;
            }
        };
        actions.clear();
        if expected.next() != Some(&found) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}

/// The nonterminal with the stack that `actions` give it.
fn call(target: Symbol, actions: &[Action]) -> Item {
    let mut push = Vec::new();
    for action in actions.iter().rev() {
        let Action::Push(index) = action else { break };
        push.push(*index as usize);
    }
    Item::Call { target: target as usize, push, fresh: actions.contains(&Action::Reset) }
}
