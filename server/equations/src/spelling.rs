//! An indexed grammar that spells the solutions.
//!
//! Substitutions that put one variable into another compose from the root down, and definitions of letters from the
//! solved system up. No cycle has both, so a path is `F₁ B₁ F₂ … Fₖ`: *forward* stages without definitions, and
//! *backward* stages without such substitutions. The stack holds, from the top, `F₁ … Fₖ` and then the reverse of
//! `B₁ … Bₖ₋₁`. A variable pops the forward stages, and where a backward stage belongs it leaves a marker on either side.
//! The markers wait for that stage and collect the letters that the variable pops in it.

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_grammar::{Grammar, Item, Rule};
use parikh_sets::{Budget, Exhausted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::graph::{ROOT, SOLVED};
use crate::state::{End, Step};
use crate::{Graph, Symbol};

/// A part of the word that the grammar spells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot {
    Terminal(Letter),
    /// The value of a variable, with this number added to each letter.
    Value(u16, usize),
}

/// The first and last vertex of each forward stage so far.
type Stages = Vec<(usize, usize)>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Start,
    /// Pushes a backward stage, now at this vertex; the flag tells whether it has begun.
    Descend(Stages, usize, bool),
    /// Pushes the last of these forward stages from its end, now at this vertex.
    Ascend(Stages, usize),
    /// A variable or a made letter, with the offset of its terminals.
    Value(Symbol, usize),
    /// A marker at one end of a variable, with the backward stage that it still waits for.
    Marker(u16, End, usize, Option<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Index {
    Forward(usize),
    Backward(usize),
    /// Where this backward stage belongs among the forward ones.
    Gap(usize),
    Solved,
    Open(usize),
    Close,
}

struct Builder<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    incoming: Vec<Vec<(Option<usize>, usize)>>,
    /// For a vertex, all that a forward stage reaches from it.
    reached: FxHashMap<usize, IndexSet<usize, FxBuildHasher>>,
    names: IndexSet<Name, FxBuildHasher>,
    indices: IndexSet<Index, FxBuildHasher>,
    rules: Vec<Rule>,
}

impl Graph {
    /// The grammar of `pattern` under the paths.
    pub(crate) fn spelling_grammar(
        &self,
        pattern: &[Slot],
        terminals: usize,
        budget: &Budget,
    ) -> Result<Grammar, Exhausted> {
        let (reached, names, indices, rules) = Default::default();
        let mut builder = Builder { graph: self, budget, incoming: self.incoming(), reached, names, indices, rules };
        builder.names.insert(Name::Start);
        // The indices are all known once the names that push them are done.
        for pushing in [true, false] {
            let mut head = 0;
            while let Some(name) = builder.names.get_index(head).cloned() {
                match name {
                    Name::Value(..) | Name::Marker(..) if !pushing => builder.pops(head, &name)?,
                    Name::Start | Name::Descend(..) | Name::Ascend(..) if pushing => {
                        builder.pushes(head, name, pattern)?
                    }
                    _ => {}
                }
                head += 1;
            }
        }
        Ok(Grammar { terminals, nonterminals: builder.names.len(), start: 0, rules: builder.rules })
    }

    fn defines(&self, step: Option<usize>) -> bool {
        step.is_some_and(|step| matches!(self.steps[step], Step::Define(_)))
    }

    fn nests(&self, step: Option<usize>) -> bool {
        step.is_some_and(|step| matches!(&self.steps[step], Step::Substitute(x, image) if image.iter().any(|s| s.variable().is_some_and(|y| y != *x))))
    }
}

impl Builder<'_> {
    fn call(&mut self, name: Name, push: &[Index]) -> Item {
        let push = push.iter().map(|&index| self.indices.insert_full(index).0).collect();
        Item::Call { target: self.names.insert_full(name).0, push, fresh: false }
    }

    fn go(&mut self, head: usize, name: Name, push: &[Index]) -> Result<(), Exhausted> {
        let body = vec![self.call(name, push)];
        self.rules.push(Rule::plain(head, body));
        self.budget.spend(60)
    }

    fn reach(&mut self, from: usize) -> Result<&IndexSet<usize, FxBuildHasher>, Exhausted> {
        let reached = self.reached.entry(from).or_default();
        let mut done = reached.len();
        reached.insert(from);
        while let Some(&vertex) = reached.get_index(done) {
            self.budget.spend(4 * self.graph.edges[vertex].len())?;
            reached
                .extend(self.graph.edges[vertex].iter().filter(|edge| !self.graph.defines(edge.0)).map(|edge| edge.1));
            done += 1;
        }
        Ok(reached)
    }

    /// Skips over a forward stage from `first` that passes `via`, to be pushed later.
    fn skip_stage(&mut self, head: usize, earlier: &Stages, first: usize, via: usize) -> Result<(), Exhausted> {
        let graph = self.graph;
        let open = Vec::from_iter((!earlier.is_empty()).then_some(Index::Open(earlier.len())));
        let can_end =
            |&vertex: &usize| vertex == SOLVED || graph.edges[vertex].iter().any(|edge| graph.defines(edge.0));
        for last in self.reach(via)?.iter().copied().filter(can_end).collect::<Vec<_>>() {
            let stages = [&earlier[..], &[(first, last)]].concat();
            match last {
                SOLVED => self.go(head, Name::Ascend(stages, last), &[&[Index::Solved], &open[..]].concat())?,
                _ => self.go(head, Name::Descend(stages, last, false), &[&[Index::Close], &open[..]].concat())?,
            }
        }
        Ok(())
    }

    fn pushes(&mut self, head: usize, name: Name, pattern: &[Slot]) -> Result<(), Exhausted> {
        let graph = self.graph;
        match name {
            Name::Descend(stages, SOLVED, _) => self.skip_stage(head, &stages, SOLVED, SOLVED)?,
            Name::Descend(stages, vertex, begun) => {
                for &(step, to) in graph.edges[vertex].iter().filter(|edge| begun || graph.defines(edge.0)) {
                    match graph.nests(step) {
                        true => self.skip_stage(head, &stages, vertex, to)?,
                        false => self.go(
                            head,
                            Name::Descend(stages.clone(), to, true),
                            step.map(Index::Backward).as_slice(),
                        )?,
                    }
                }
            }
            Name::Ascend(stages, vertex) => {
                let (&(first, _), earlier) = stages.split_last().expect("a stage is being pushed");
                for (step, from) in self.incoming[vertex].clone() {
                    if !graph.defines(step) && self.reach(first)?.contains(&from) {
                        self.go(head, Name::Ascend(stages.clone(), from), step.map(Index::Forward).as_slice())?;
                    }
                }
                match earlier.last().filter(|_| vertex == first) {
                    Some(&(_, last)) => {
                        self.go(head, Name::Ascend(earlier.to_vec(), last), &[Index::Gap(earlier.len())])?
                    }
                    None if vertex == first => {
                        let item = |slot: &Slot| match *slot {
                            Slot::Terminal(terminal) => Item::Terminal(terminal),
                            Slot::Value(variable, offset) => {
                                self.call(Name::Value(Symbol::Variable(variable), offset), &[])
                            }
                        };
                        let body = pattern.iter().map(item).collect();
                        self.rules.push(Rule::plain(head, body));
                    }
                    None => {}
                }
            }
            _ => self.skip_stage(head, &Vec::new(), ROOT, ROOT)?,
        }
        Ok(())
    }

    fn pops(&mut self, head: usize, name: &Name) -> Result<(), Exhausted> {
        for number in 0..self.indices.len() {
            self.budget.spend(30)?;
            if let Some(body) = self.after(name, self.indices[number]) {
                self.rules.push(Rule { pop: vec![number], ..Rule::plain(head, body) });
            }
        }
        Ok(())
    }

    fn spell(&mut self, symbols: impl IntoIterator<Item = Symbol>, offset: usize) -> Vec<Item> {
        let item = |symbol: Symbol| match symbol
            .letter()
            .map(usize::from)
            .filter(|&letter| letter < self.graph.problem.letters)
        {
            Some(letter) => Item::Terminal(offset + letter),
            None => self.call(Name::Value(symbol, offset), &[]),
        };
        symbols.into_iter().map(item).collect()
    }

    /// What a name becomes when it pops an index, if it can meet that index at all.
    fn after(&mut self, name: &Name, index: Index) -> Option<Vec<Item>> {
        let (steps, same) = (&self.graph.steps, self.call(name.clone(), &[]));
        Some(match (name.clone(), index) {
            (Name::Value(Symbol::Variable(own), offset), Index::Forward(step)) => match &steps[step] {
                Step::Substitute(variable, image) if *variable == own => self.spell(image.iter().copied(), offset),
                _ => vec![same],
            },
            (Name::Value(Symbol::Variable(own), offset), Index::Gap(stage)) => {
                let [left, right] = End::BOTH.map(|end| self.call(Name::Marker(own, end, offset, Some(stage)), &[]));
                vec![left, same, right]
            }
            (Name::Value(Symbol::Variable(_), _), Index::Solved) | (Name::Marker(.., None), Index::Close) => Vec::new(),
            (Name::Value(Symbol::Letter(own), offset), Index::Backward(step)) => match &steps[step] {
                Step::Define(meanings) if let Some((_, old)) = meanings.iter().find(|meaning| meaning.0 == own) => {
                    self.spell(old.iter().map(|&letter| Symbol::Letter(letter)), offset)
                }
                _ => vec![same],
            },
            (Name::Marker(own, end, offset, Some(stage)), Index::Open(opened)) if opened == stage => {
                vec![self.call(Name::Marker(own, end, offset, None), &[])]
            }
            (Name::Marker(own, end, offset, None), Index::Backward(step)) => match &steps[step] {
                Step::Substitute(variable, image) if *variable == own => {
                    let popped =
                        image.split(|symbol| symbol.variable().is_some()).nth(end as usize).unwrap_or_default();
                    let mut body = self.spell(popped.iter().copied(), offset);
                    body.insert(if end == End::Left { 0 } else { body.len() }, same);
                    body
                }
                _ => vec![same],
            },
            (Name::Value(Symbol::Letter(_), _) | Name::Marker(.., Some(_)), _) => vec![same],
            _ => return None,
        })
    }
}
