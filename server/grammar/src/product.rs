//! The product of a language with a weighted automaton.
//!
//! Its symbols are triples `(p, A, q)`: the words of `A` that lead from state `p` to `q`. An Earley-style pass that
//! ignores the stacks finds the triples that can occur at all, so most are never built. A right side is read one part
//! at a time, which keeps the product cubic in the states.

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_checker::certificate::{Phrase, Triple};
use parikh_sets::{Budget, Exhausted, Vector};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Language;
use crate::normal::{Action, Part, Production, Symbol};

/// Who waits for the words of a symbol from a state.
#[derive(Clone, Copy)]
enum Caller {
    /// A production of `head`, begun in state `from`, of which `read` parts are done. `prefix` derives those.
    Rule {
        head: Symbol,
        from: usize,
        production: usize,
        read: usize,
        prefix: Option<Symbol>,
    },
    Pop {
        head: Symbol,
        index: u32,
    },
    Start,
}

/// For a symbol and a state: the triples found, by their last state, and who waits for them.
#[derive(Default)]
struct Call {
    ends: IndexMap<usize, Symbol, FxBuildHasher>,
    callers: Vec<Caller>,
}

enum Task {
    Expand(Symbol, usize),
    /// A caller gets a triple, from one state to another.
    Resume(Caller, usize, Symbol, usize),
    Continue(Caller, usize),
}

struct Builder<'a> {
    source: &'a Language,
    automaton: &'a Weighted,
    product: Language,
    calls: FxHashMap<(Symbol, usize), Call>,
    prefixes: FxHashMap<(Symbol, usize, usize, usize, usize), Symbol>,
    tasks: Vec<Task>,
}

impl Language {
    /// The words that `automaton` accepts, with its weights added to the first `counters` counters.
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
        automaton.initial.iter().for_each(|&state| builder.call(self.start, state, Caller::Start));
        while let Some(task) = builder.tasks.pop() {
            budget.spend(40)?;
            builder.perform(task);
        }
        builder.product.symbols.iter_mut().for_each(|symbol| symbol.pops.sort_unstable());
        Ok(builder.product)
    }

    fn add_triple(&mut self, from: usize, phrase: Phrase, to: usize) -> Symbol {
        self.triples.push(Triple { from: from as u32, phrase, to: to as u32 });
        self.add_symbol([])
    }
}

impl Builder<'_> {
    fn call(&mut self, symbol: Symbol, state: usize, caller: Caller) {
        let call = self.calls.entry((symbol, state)).or_insert_with(|| {
            self.tasks.push(Task::Expand(symbol, state));
            Call::default()
        });
        call.callers.push(caller);
        self.tasks.extend(
            call.ends.iter().map(|(&end, &triple)| Task::Resume(caller, state, triple, end)),
        );
    }

    fn triple(&mut self, from: usize, symbol: Symbol, to: usize) -> usize {
        let call = self.calls.entry((symbol, from)).or_default();
        *call.ends.entry(to).or_insert_with(|| {
            let triple = self.product.add_triple(from, Phrase::Symbol(symbol), to);
            self.product.symbols[triple as usize].origin = self.source.definition(symbol).origin;
            self.tasks
                .extend(call.callers.iter().map(|&caller| Task::Resume(caller, from, triple, to)));
            triple
        }) as usize
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Expand(head, from) => {
                let definition = self.source.definition(head);
                for production in 0..definition.productions.len() {
                    self.tasks.push(Task::Continue(
                        Caller::Rule { head, from, production, read: 0, prefix: None },
                        from,
                    ));
                }
                definition
                    .pops
                    .iter()
                    .for_each(|&(index, next)| self.call(next, from, Caller::Pop { head, index }));
            }
            Task::Continue(caller @ Caller::Rule { head, production, read, .. }, state) => {
                match self.source.definition(head).productions[production].parts.get(read) {
                    None => self.extend(caller, None, &Vector::ZERO, state),
                    Some(&Part::Symbol(symbol)) => self.call(symbol, state, caller),
                    Some(&Part::Terminal(letter)) => {
                        for edge in
                            self.automaton.edges[state].iter().filter(|edge| edge.letter == letter)
                        {
                            self.extend(
                                caller,
                                Some(Part::Terminal(letter)),
                                &edge.weight,
                                edge.to,
                            );
                        }
                    }
                }
            }
            Task::Continue(..) => unreachable!("only a rule has parts to go on with"),
            Task::Resume(Caller::Start, _, triple, end) => {
                if let Some(weight) = &self.automaton.last[end] {
                    let production = self.weighted(vec![Part::Symbol(triple)], weight);
                    self.product.symbols[0].productions.push(Arc::new(production));
                }
            }
            Task::Resume(Caller::Pop { head, index }, from, next, to) => {
                let triple = self.triple(from, head, to);
                self.product.symbols[triple].pops.push((index, next));
            }
            Task::Resume(caller, _, triple, end) => {
                self.extend(caller, Some(Part::Symbol(triple)), &Vector::ZERO, end)
            }
        }
    }

    fn weighted(&self, parts: Vec<Part>, weight: &Vector) -> Production {
        let split = weight.iter().map(|(i, value)| {
            (self.source.terminals + 2 * i + usize::from(value.is_negative()), value.abs())
        });
        let helper = Production::helper(Action::Keep, parts);
        Production { counts: &helper.counts + &split.collect(), ..helper }
    }

    /// Reads one more part of a rule, which leads to the state `to`.
    fn extend(&mut self, caller: Caller, part: Option<Part>, weight: &Vector, to: usize) {
        let Caller::Rule { head, from, production: number, read, prefix } = caller else { return };
        let original = &self.source.definition(head).productions[number];
        let mut production =
            self.weighted(prefix.map(Part::Symbol).into_iter().chain(part).collect(), weight);
        let read = read + 1;
        let symbol = if read < original.parts.len() {
            *self.prefixes.entry((head, from, number, read, to)).or_insert_with(|| {
                let phrase =
                    Phrase::Prefix { head, production: number as u32, length: read as u32 };
                let prefix = self.product.add_triple(from, phrase, to);
                let caller =
                    Caller::Rule { head, from, production: number, read, prefix: Some(prefix) };
                self.tasks.push(Task::Continue(caller, to));
                prefix
            }) as usize
        } else {
            let counts = &production.counts
                + &original.counts.filter(|coordinate| coordinate >= self.source.terminals);
            production = Production { parts: production.parts, counts, ..**original };
            self.triple(from, head, to)
        };
        self.product.symbols[symbol].productions.push(Arc::new(production));
    }
}
