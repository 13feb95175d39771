//! The product of a language with an automaton. The certificate only lists its symbols. Their
//! productions are made here, and a symbol that they need must be on the list.

use parikh_core::{Budget, Grammar, Letter, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::certificate::{Action, NormalForm, Part, Phrase, Symbol, Triple};
use crate::language::Production;
use crate::{Fault, Language, Locate, Site, Tested, require};

/// An automaton that adds natural numbers to the vector of a word. States are numbered from 0.
pub struct Automaton {
    /// The number of coordinates, with those of the terminals.
    pub dimension: usize,
    /// The states where a run may start.
    pub initial: Vec<u32>,
    /// The transitions from a state on a letter.
    pub transitions: FxHashMap<(u32, Letter), Vec<Transition>>,
    /// What each accepting state adds at the end.
    pub accepting: FxHashMap<u32, Vector>,
}

/// A step of an [`Automaton`].
pub struct Transition {
    /// What it adds.
    pub weight: Vector,
    /// Where it leads.
    pub to: u32,
}

/// One way to read some parts: with these parts of the product and this weight, up to a state.
#[derive(Clone)]
struct Reading {
    parts: Vec<Part>,
    weight: Vector,
    to: u32,
}

struct Builder<'a> {
    source: &'a Language,
    automaton: &'a Automaton,
    product: Language,
    numbers: FxHashMap<Triple, Symbol>,
    /// The listed symbols for a phrase from a state.
    listed: FxHashMap<(Phrase, u32), Vec<Reading>>,
    /// The symbols that are read from a state, and those whose productions are still to be made.
    called: FxHashSet<(Symbol, u32)>,
    pending: Vec<(Symbol, u32)>,
}

impl Language {
    /// The accepting runs of `automaton` on the words of `grammar`. Symbol 0 is the start, and
    /// `triples` follow.
    pub fn product(
        grammar: &Grammar,
        normal: &NormalForm,
        automaton: &Automaton,
        triples: &[Triple],
        budget: &Budget,
    ) -> Tested<Self> {
        let source = &Self::of(grammar, normal, budget)?;
        let product = Self::without_rules(grammar, automaton.dimension, 0, 1 + triples.len());
        let (numbers, listed, called, pending) = Default::default();
        let mut builder = Builder { source, automaton, product, numbers, listed, called, pending };
        for (at, triple) in triples.iter().enumerate() {
            let number = 1 + at as Symbol;
            budget.spend(16)?;
            require(builder.numbers.insert(*triple, number).is_none(), Fault::TripleTwice)
                .at(Site::Triple(at))?;
            let reading =
                Reading { parts: vec![Part::Symbol(number)], weight: Vector::ZERO, to: triple.to };
            builder.listed.entry((triple.phrase, triple.from)).or_default().push(reading);
        }
        for &state in &automaton.initial {
            for reading in builder.read(Part::Symbol(source.start), state) {
                if let Some(last) = automaton.accepting.get(&reading.to) {
                    let start = Production {
                        counts: last.clone(),
                        ..Production::new(Action::Keep, reading.parts)
                    };
                    builder.product.productions[0].push(start);
                }
            }
        }
        while let Some((head, from)) = builder.pending.pop() {
            let site = Site::Symbol(head as usize);
            builder.add_pops(head, from, budget).at(site)?;
            for (number, production) in (0..).zip(&source.productions[head as usize]) {
                builder
                    .add_production(head, number, production, from, budget)
                    .at(site)
                    .by_rule(production.rule)?;
            }
        }
        Ok(builder.product)
    }
}

impl Builder<'_> {
    fn read(&mut self, part: Part, from: u32) -> Vec<Reading> {
        match part {
            Part::Terminal(letter) => {
                let steps = self.automaton.transitions.get(&(from, letter)).into_iter().flatten();
                steps
                    .map(|step| Reading {
                        parts: vec![part],
                        weight: step.weight.clone(),
                        to: step.to,
                    })
                    .collect()
            }
            Part::Symbol(symbol) => {
                if self.called.insert((symbol, from)) {
                    self.pending.push((symbol, from));
                }
                self.listed.get(&(Phrase::Symbol(symbol), from)).cloned().unwrap_or_default()
            }
        }
    }

    fn number(&self, from: u32, phrase: Phrase, to: u32) -> Tested<Symbol> {
        self.numbers.get(&Triple { from, phrase, to }).copied().ok_or(Fault::TripleMissing.into())
    }

    fn add_pops(&mut self, head: Symbol, from: u32, budget: &Budget) -> Tested {
        for (&index, &next) in &self.source.pops[head as usize] {
            budget.spend(8)?;
            for Reading { to, .. } in self.read(Part::Symbol(next), from) {
                let exit = self.number(from, Phrase::Symbol(head), to)?;
                let after = self.number(from, Phrase::Symbol(next), to)?;
                self.product.pops[exit as usize].insert(index, after);
            }
        }
        Ok(())
    }

    /// Reads the right side one part at a time: each prefix is the one before it and one more part.
    fn add_production(
        &mut self,
        head: Symbol,
        number: u32,
        whole: &Production,
        from: u32,
        budget: &Budget,
    ) -> Tested {
        let mut prefixes = vec![Reading { parts: Vec::new(), weight: Vector::ZERO, to: from }];
        for length in 1..=whole.parts.len().max(1) {
            let is_last = length >= whole.parts.len();
            let prefix = Phrase::Prefix { head, production: number, length: length as u32 };
            let phrase = if is_last { Phrase::Symbol(head) } else { prefix };
            for before in &prefixes {
                let readings = match whole.parts.get(length - 1) {
                    Some(&part) => self.read(part, before.to),
                    None => vec![before.clone()],
                };
                for Reading { parts, weight, to } in readings {
                    budget.spend(32)?;
                    let mut production =
                        Production::new(whole.action, [&before.parts[..], &parts].concat());
                    production.rule = whole.rule;
                    production.counts = &production.counts + &weight;
                    production.needs_empty_stack = is_last && whole.needs_empty_stack;
                    let symbol = self.number(from, phrase, to)?;
                    self.product.productions[symbol as usize].push(production);
                }
            }
            prefixes = self.listed.get(&(prefix, from)).cloned().unwrap_or_default();
        }
        Ok(())
    }
}
