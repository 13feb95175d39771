//! A grammar without its stacks.

use parikh_core::{Grammar, Item};

/// A terminal by its number, or a nonterminal by its number after all terminals.
pub type Symbol = usize;

/// A rule without its indices.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The left side.
    pub head: Symbol,
    /// The right side.
    pub body: Vec<Symbol>,
}

/// It has all words of its grammar, and no others if that is context-free.
#[derive(Clone, Debug)]
pub struct Skeleton {
    /// The size of the alphabet.
    pub terminals: usize,
    /// The start symbol.
    pub start: Symbol,
    /// With the numbers that they have in the grammar.
    pub rules: Vec<Production>,
    /// For each symbol, those of its rules that can finish.
    pub rules_of: Vec<Vec<usize>>,
    /// For each symbol that derives the empty word, the first rule of a lowest derivation of it.
    pub vanishing: Vec<Option<usize>>,
}

impl Skeleton {
    /// That of a well-formed grammar.
    pub fn of(grammar: &Grammar) -> Self {
        let terminals = grammar.terminals;
        let symbol = |item: &Item| match *item {
            Item::Terminal(letter) => letter,
            Item::Call { target, .. } => terminals + target,
        };
        let mut rules = Vec::new();
        for rule in &grammar.rules {
            let body = rule.body.iter().map(symbol).collect();
            rules.push(Production { head: terminals + rule.head, body });
        }
        let symbols = terminals + grammar.nonterminals;
        let mut rules_of = vec![Vec::new(); symbols];
        let mut finishing = finishing(&rules, symbols, |symbol| symbol < terminals);
        finishing.sort_unstable();
        for rule in finishing {
            rules_of[rules[rule].head].push(rule);
        }
        let mut vanishing = vec![None; symbols];
        for rule in self::finishing(&rules, symbols, |_| false) {
            vanishing[rules[rule].head].get_or_insert(rule);
        }
        Self { terminals, start: terminals + grammar.start, rules, rules_of, vanishing }
    }

    /// How many terminals and nonterminals it has.
    pub fn symbols(&self) -> usize {
        self.rules_of.len()
    }

    /// Whether a symbol is a terminal.
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol < self.terminals
    }

    /// Whether a symbol derives the empty word.
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.vanishing[symbol].is_some()
    }

    /// The right sides of a symbol that can finish.
    pub fn bodies(&self, symbol: Symbol) -> impl Iterator<Item = &[Symbol]> {
        self.rules_of[symbol].iter().map(|&rule| &self.rules[rule].body[..])
    }

    /// The nonterminals that finished derivations from `start` use, the nearest first.
    pub fn below(&self, start: Symbol) -> Vec<Symbol> {
        let (mut found, mut is_found) = (vec![start], vec![false; self.symbols()]);
        is_found[start] = true;
        let mut done = 0;
        while let Some(&next) = found.get(done) {
            for &symbol in self.bodies(next).flatten() {
                if !self.is_terminal(symbol) && !std::mem::replace(&mut is_found[symbol], true) {
                    found.push(symbol);
                }
            }
            done += 1;
        }
        found
    }

    /// The places of a right side whose symbol can yield the whole word, since the others vanish.
    pub fn sole_places(&self, body: &[Symbol]) -> Vec<usize> {
        let solid = Vec::from_iter((0..body.len()).filter(|&at| !self.is_nullable(body[at])));
        match solid.len() {
            0 => (0..body.len()).collect(),
            1 => solid,
            _ => Vec::new(),
        }
    }
}

/// The rules that can finish if the `given` symbols do, with the lowest derivations first.
fn finishing(rules: &[Production], symbols: usize, given: impl Fn(Symbol) -> bool) -> Vec<usize> {
    let (mut users, mut lacking) = (vec![Vec::new(); symbols], vec![0; rules.len()]);
    for (number, rule) in rules.iter().enumerate() {
        for &symbol in rule.body.iter().filter(|&&symbol| !given(symbol)) {
            users[symbol].push(number);
            lacking[number] += 1;
        }
    }
    let mut order = Vec::from_iter((0..rules.len()).filter(|&rule| lacking[rule] == 0));
    let mut done = 0;
    while let Some(&rule) = order.get(done) {
        for user in std::mem::take(&mut users[rules[rule].head]) {
            lacking[user] -= 1;
            if lacking[user] == 0 {
                order.push(user);
            }
        }
        done += 1;
    }
    order
}
