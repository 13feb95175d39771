//! The product of a language with a weighted automaton.
//!
//! Its symbols are triples `(p, A, q)`: the words of `A` that lead from state `p` to `q`. An
//! Earley-style pass that ignores the stacks finds the triples that can occur at all, so most are
//! never built. A right side is read one part at a time, which keeps the product cubic in the
//! states.

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_checker::certificate::{Phrase, Triple};
use parikh_core::{Budget, Exhausted, Vector};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Action, Part, Production, Symbol};
use crate::Language;

/// A production of `head`, begun in the state `from`, of which `read` parts are done.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Dotted {
    head: Symbol,
    from: usize,
    production: usize,
    read: usize,
}

/// A dotted production, and the triple that derives the parts that are done, if any are.
#[derive(Clone, Copy)]
struct Item {
    dotted: Dotted,
    prefix: Option<Symbol>,
}

/// Who waits for the words of a symbol from a state.
#[derive(Clone, Copy)]
enum Caller {
    Item(Item),
    Pop { head: Symbol, index: u32 },
    Start,
}

/// For a symbol and a state: the triples found, by their last state, and who waits for them.
#[derive(Default)]
struct Call {
    ends: IndexMap<usize, Symbol, FxBuildHasher>,
    callers: Vec<Caller>,
}

/// The operations of Earley's algorithm.
enum Task {
    Predict {
        symbol: Symbol,
        from: usize,
    },
    /// An item that has come as far as `state` looks at its next part.
    Advance {
        item: Item,
        state: usize,
    },
    /// A caller gets a triple.
    Complete {
        caller: Caller,
        from: usize,
        triple: Symbol,
        to: usize,
    },
}

struct Builder<'a> {
    source: &'a Language,
    automaton: &'a Weighted,
    product: Language,
    calls: FxHashMap<(Symbol, usize), Call>,
    /// The triple for the parts before the dot, by the state that they lead to.
    prefixes: FxHashMap<(Dotted, usize), Symbol>,
    tasks: Vec<Task>,
}

impl Language {
    /// The words that `automaton` accepts, with its weights added to the first `counters` counters.
    ///
    /// # Panics
    /// If the automaton names a state that it does not have.
    pub fn product(
        &self,
        automaton: &Weighted,
        counters: usize,
        budget: &Budget,
    ) -> Result<Language, Exhausted> {
        let dimension = self.dimension.max(self.terminals + 2 * counters);
        let mut product = Language {
            terminals: self.terminals,
            dimension,
            start: 0,
            symbols: Vec::new(),
            triples: Vec::new(),
        };
        product.add_symbol([]);
        let (calls, prefixes, tasks) = Default::default();
        let mut builder = Builder { source: self, automaton, product, calls, prefixes, tasks };
        for &state in &automaton.initial {
            builder.call(self.start, state, Caller::Start);
        }
        while let Some(task) = builder.tasks.pop() {
            budget.spend(40)?;
            builder.perform(task);
        }
        for symbol in &mut builder.product.symbols {
            symbol.pops.sort_unstable();
        }
        Ok(builder.product)
    }

    fn add_triple(&mut self, from: usize, phrase: Phrase, to: usize) -> Symbol {
        self.triples.push(Triple { from: from as u32, phrase, to: to as u32 });
        self.add_symbol([])
    }
}

impl Builder<'_> {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Predict { symbol, from } => self.predict(symbol, from),
            Task::Advance { item, state } => self.advance(item, state),
            Task::Complete { caller, from, triple, to } => self.complete(caller, from, triple, to),
        }
    }

    fn predict(&mut self, head: Symbol, from: usize) {
        let definition = self.source.definition(head);
        for production in 0..definition.productions.len() {
            let item = Item { dotted: Dotted { head, from, production, read: 0 }, prefix: None };
            self.tasks.push(Task::Advance { item, state: from });
        }
        for &(index, popped) in &definition.pops {
            self.call(popped, from, Caller::Pop { head, index });
        }
    }

    fn advance(&mut self, item: Item, state: usize) {
        let Dotted { head, production, read, .. } = item.dotted;
        match self.source.definition(head).productions[production].parts.get(read) {
            None => self.read_part(item, None, &Vector::ZERO, state),
            Some(&Part::Symbol(symbol)) => self.call(symbol, state, Caller::Item(item)),
            Some(&Part::Terminal(letter)) => {
                for edge in &self.automaton.edges[state] {
                    if edge.letter == letter {
                        self.read_part(item, Some(Part::Terminal(letter)), &edge.weight, edge.to);
                    }
                }
            }
        }
    }

    fn complete(&mut self, caller: Caller, from: usize, triple: Symbol, to: usize) {
        match caller {
            Caller::Item(item) => {
                self.read_part(item, Some(Part::Symbol(triple)), &Vector::ZERO, to)
            }
            Caller::Pop { head, index } => {
                let popping = self.triple(from, head, to);
                self.product.symbols[popping as usize].pops.push((index, triple));
            }
            Caller::Start => {
                if let Some(weight) = &self.automaton.last[to] {
                    let production = self.weighted(vec![Part::Symbol(triple)], weight);
                    self.product.add(self.product.start, production);
                }
            }
        }
    }

    /// Has `caller` get each triple of `symbol` from a state, now and later.
    fn call(&mut self, symbol: Symbol, from: usize, caller: Caller) {
        let call = self.calls.entry((symbol, from)).or_insert_with(|| {
            self.tasks.push(Task::Predict { symbol, from });
            Call::default()
        });
        call.callers.push(caller);
        for (&to, &triple) in &call.ends {
            self.tasks.push(Task::Complete { caller, from, triple, to });
        }
    }

    /// Moves the dot over one part, which leads to the state `to`. An empty right side has none.
    fn read_part(&mut self, item: Item, part: Option<Part>, weight: &Vector, to: usize) {
        let dotted = Dotted { read: item.dotted.read + 1, ..item.dotted };
        let original = &self.source.definition(dotted.head).productions[dotted.production];
        let parts = item.prefix.map(Part::Symbol).into_iter().chain(part).collect();
        let production = self.weighted(parts, weight);
        if dotted.read < original.parts.len() {
            let prefix = self.prefix(dotted, to);
            self.product.add(prefix, production);
            return;
        }
        // The last part stands for the whole production, with its action and its counters.
        let counters = original.counts.filter(|coordinate| coordinate >= self.source.terminals);
        let counts = &production.counts + &counters;
        let triple = self.triple(dotted.from, dotted.head, to);
        self.product.add(triple, Production { parts: production.parts, counts, ..**original });
    }

    /// The triple of a whole symbol. A new one is handed to all who wait for it.
    fn triple(&mut self, from: usize, symbol: Symbol, to: usize) -> Symbol {
        let call = self.calls.entry((symbol, from)).or_default();
        *call.ends.entry(to).or_insert_with(|| {
            let triple = self.product.add_triple(from, Phrase::Symbol(symbol), to);
            self.product.symbols[triple as usize].origin = self.source.definition(symbol).origin;
            for &caller in &call.callers {
                self.tasks.push(Task::Complete { caller, from, triple, to });
            }
            triple
        })
    }

    /// The triple of the parts before the dot. A new one goes on to the next part.
    fn prefix(&mut self, dotted: Dotted, to: usize) -> Symbol {
        *self.prefixes.entry((dotted, to)).or_insert_with(|| {
            let Dotted { head, from, production, read } = dotted;
            let phrase =
                Phrase::Prefix { head, production: production as u32, length: read as u32 };
            let prefix = self.product.add_triple(from, phrase, to);
            let item = Item { dotted, prefix: Some(prefix) };
            self.tasks.push(Task::Advance { item, state: to });
            prefix
        })
    }

    /// A production that also counts what `weight` adds to each counter, and what it subtracts.
    fn weighted(&self, parts: Vec<Part>, weight: &Vector) -> Production {
        let split = weight.iter().map(|(counter, value)| {
            (self.source.terminals + 2 * counter + usize::from(value.is_negative()), value.abs())
        });
        let helper = Production::helper(Action::Keep, parts);
        Production { counts: &helper.counts + &split.collect(), ..helper }
    }
}
