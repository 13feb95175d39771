//! The normal form: each step writes symbols, pushes one index, pops one, or starts a fresh stack.

mod derived;
mod product;

use std::sync::Arc;

use parikh_checker::certificate::Triple;
pub(crate) use parikh_checker::certificate::{Action, Part, Symbol};
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Rule, Vector};
use rustc_hash::FxHashMap;

/// Longer right sides are split. With more there are fewer helper symbols, and each candidate
/// copies more parts.
const LONGEST_BODY: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Production {
    /// The written rule that begins here. Productions without one only help.
    pub(crate) rule: Option<usize>,
    pub(crate) needs_empty_stack: bool,
    pub(crate) action: Action,
    pub(crate) parts: Vec<Part>,
    /// The counts of the terminals among the parts, and what is added to the counters.
    pub(crate) counts: Vector,
}

impl Production {
    pub(crate) fn helper(action: Action, parts: Vec<Part>) -> Self {
        let letters = parts.iter().filter_map(|part| {
            if let Part::Terminal(a) = part { Some((*a, Int::ONE)) } else { None }
        });
        Self { rule: None, needs_empty_stack: false, action, counts: letters.collect(), parts }
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.parts
            .iter()
            .filter_map(|part| if let Part::Symbol(symbol) = part { Some(*symbol) } else { None })
    }

    /// The same production with `rename(position among the symbols, symbol)` for each symbol.
    pub(crate) fn renamed(&self, mut rename: impl FnMut(usize, Symbol) -> Symbol) -> Self {
        let mut copy = self.clone();
        let symbols = copy
            .parts
            .iter_mut()
            .filter_map(|part| if let Part::Symbol(symbol) = part { Some(symbol) } else { None });
        symbols.enumerate().for_each(|(at, symbol)| *symbol = rename(at, *symbol));
        copy
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Definition {
    /// The written nonterminal that this symbol is a copy of.
    pub(crate) origin: Option<usize>,
    pub(crate) productions: Vec<Arc<Production>>,
    /// By rising index: the one symbol that follows a pop. A symbol that has any is an *exit*.
    pub(crate) pops: Vec<(u32, Symbol)>,
}

impl Definition {
    pub(crate) fn after_pop(&self, index: u32) -> Option<Symbol> {
        self.pops.binary_search_by_key(&index, |pop| pop.0).ok().map(|at| self.pops[at].1)
    }
}

/// An indexed language whose words carry a vector: first the count of each terminal, then two
/// entries for each counter, what was added to it and what was subtracted. So no entry is ever
/// negative.
#[derive(Clone, Debug)]
pub struct Language {
    pub(crate) terminals: usize,
    pub(crate) dimension: usize,
    pub(crate) start: Symbol,
    pub(crate) symbols: Vec<Definition>,
    /// For a product: what each symbol after the start stands for.
    pub(crate) triples: Vec<Triple>,
}

impl Language {
    /// The language of `grammar`, without counters. A grammar without nonterminals has no word.
    ///
    /// # Panics
    /// If it has nonterminals, but is not [well formed](Grammar::is_well_formed).
    pub fn of(grammar: &Grammar) -> Self {
        Self::with_budget(grammar, &Budget::unlimited()).expect("the budget has no limit")
    }

    /// The same for a grammar that was computed, and so can be far larger than any file.
    pub fn with_budget(grammar: &Grammar, budget: &Budget) -> Result<Self, Exhausted> {
        if grammar.nonterminals == 0 && grammar.rules.is_empty() {
            return Self::with_budget(
                &Grammar { nonterminals: 1, start: 0, ..grammar.clone() },
                budget,
            );
        }
        assert!(grammar.is_well_formed(), "the grammar uses a symbol that it does not have");
        let symbols = (0..grammar.nonterminals)
            .map(|origin| Definition { origin: Some(origin), ..Definition::default() });
        let (terminals, start) = (grammar.terminals, grammar.start as Symbol);
        let language = Self {
            terminals,
            dimension: terminals,
            start,
            symbols: symbols.collect(),
            triples: Vec::new(),
        };
        let mut builder =
            Builder { language, pops: FxHashMap::default(), calls: FxHashMap::default() };
        for (number, rule) in grammar.rules.iter().enumerate() {
            budget.spend(16 + 4 * (rule.pop.len() + rule.body.len()))?;
            builder.rule(number, rule);
        }
        for symbol in &mut builder.language.symbols {
            budget.spend(symbol.pops.len())?;
            symbol.pops.sort_unstable();
        }
        Ok(builder.language)
    }

    /// The number of entries in the vector of a word.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The linear form that gives the value of a counter.
    pub fn counter(&self, counter: usize) -> Vector {
        Vector::dense([1, -1]).shifted(self.terminals + 2 * counter)
    }

    /// A grammar for the same words.
    pub fn grammar(&self) -> Grammar {
        let mut rules = Vec::new();
        for (head, definition) in self.symbols.iter().enumerate() {
            for production in &definition.productions {
                let item = |part: &Part| match *part {
                    Part::Terminal(letter) => Item::Terminal(letter),
                    Part::Symbol(target) => Item::Call {
                        target: target as usize,
                        push: if let Action::Push(index) = production.action {
                            vec![index as usize]
                        } else {
                            vec![]
                        },
                        fresh: production.action == Action::Reset,
                    },
                };
                let rule = Rule::plain(head, production.parts.iter().map(item).collect());
                rules.push(Rule { whole_stack: production.needs_empty_stack, ..rule });
            }
            for &(index, next) in &definition.pops {
                rules.push(Rule {
                    pop: vec![index as usize],
                    ..Rule::plain(head, vec![Item::call(next as usize)])
                });
            }
        }
        Grammar {
            terminals: self.terminals,
            nonterminals: self.symbols.len(),
            start: self.start as usize,
            rules,
        }
    }

    pub(crate) fn add_symbol(
        &mut self,
        productions: impl IntoIterator<Item = Production>,
    ) -> Symbol {
        self.symbols.push(Definition {
            productions: productions.into_iter().map(Arc::new).collect(),
            ..Definition::default()
        });
        self.symbols.len() as Symbol - 1
    }

    pub(crate) fn add(&mut self, symbol: Symbol, production: Production) {
        self.symbols[symbol as usize].productions.push(Arc::new(production));
    }

    pub(crate) fn definition(&self, symbol: Symbol) -> &Definition {
        &self.symbols[symbol as usize]
    }
}

struct Builder {
    language: Language,
    pops: FxHashMap<(Symbol, u32), Symbol>,
    calls: FxHashMap<(Action, Symbol), Symbol>,
}

impl Builder {
    fn rule(&mut self, number: usize, rule: &Rule) {
        let head = rule
            .pop
            .iter()
            .fold(rule.head as Symbol, |symbol, &index| self.pop(symbol, index as u32));
        let production = match rule.body.as_slice() {
            [Item::Call { target, push, fresh }] => {
                let (action, symbol) = self.call(*target, push, *fresh);
                Production::helper(action, vec![Part::Symbol(symbol)])
            }
            items => {
                let mut parts: Vec<Part> = items.iter().map(|item| self.part(item)).collect();
                while parts.len() > LONGEST_BODY {
                    let chunks = parts
                        .chunks(LONGEST_BODY)
                        .map(|chunk| Production::helper(Action::Keep, chunk.to_vec()));
                    parts = chunks
                        .map(|chunk| Part::Symbol(self.language.add_symbol([chunk])))
                        .collect();
                }
                Production::helper(Action::Keep, parts)
            }
        };
        let production =
            Production { rule: Some(number), needs_empty_stack: rule.whole_stack, ..production };
        self.language.symbols[head as usize].productions.push(Arc::new(production));
    }

    fn pop(&mut self, symbol: Symbol, index: u32) -> Symbol {
        *self.pops.entry((symbol, index)).or_insert_with(|| {
            let next = self.language.add_symbol([]);
            self.language.symbols[symbol as usize].pops.push((index, next));
            next
        })
    }

    fn part(&mut self, item: &Item) -> Part {
        match item {
            Item::Terminal(letter) => Part::Terminal(*letter),
            Item::Call { target, push, fresh } => {
                let call = self.call(*target, push, *fresh);
                Part::Symbol(self.wrap(call))
            }
        }
    }

    /// The first thing that a call does to the stack, and the symbol that does the rest.
    fn call(&mut self, target: usize, push: &[usize], fresh: bool) -> (Action, Symbol) {
        let actions = push
            .iter()
            .map(|&index| Action::Push(index as u32))
            .chain(fresh.then_some(Action::Reset));
        actions.fold((Action::Keep, target as Symbol), |rest, action| (action, self.wrap(rest)))
    }

    fn wrap(&mut self, (action, symbol): (Action, Symbol)) -> Symbol {
        if action == Action::Keep {
            return symbol;
        }
        let add =
            || self.language.add_symbol([Production::helper(action, vec![Part::Symbol(symbol)])]);
        *self.calls.entry((action, symbol)).or_insert_with(add)
    }
}
