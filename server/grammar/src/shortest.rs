//! The first words of a language, by length and then alphabetically.
//!
//! Each exit is made to vanish or to yield a letter, so a form is never longer than its words, and Knuth's
//! generalisation of Dijkstra's algorithm finds the forms in order of length. Forms of one *shape*, which differ only in
//! their terminals, give different words in the same order, so each node needs only the first few of each shape.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::rc::Rc;

use parikh_automata::Letter;
use parikh_sets::{Budget, Exhausted};
use rustc_hash::FxHashMap;

use crate::normal::{Part, Symbol};
use crate::{Language, System};

/// Terminals, and exits from `System::terminals` on.
type Form = Rc<[u32]>;

/// The start of a language in shortlex order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShortestWords {
    /// The words, with none left out between them.
    pub words: Vec<Vec<Letter>>,
    /// Why there are fewer than were asked for, unless the language has no more.
    pub unfinished: Option<Exhausted>,
}

impl Language {
    /// The first `count` words that have at most `longest` letters.
    pub fn shortest_words(&self, count: usize, longest: usize, budget: &Budget) -> ShortestWords {
        let system = self.split_by_emptiness(budget).and_then(|split| split.system(budget));
        let system = match system.and_then(|system| system.unfinished().map_or(Ok(system), Err)) {
            Ok(system) => system,
            Err(reason) => return ShortestWords { words: Vec::new(), unfinished: Some(reason) },
        };
        let (nodes, pairs, constants, queue) = Default::default();
        let mut search = Search {
            system: &system,
            budget,
            count,
            longest,
            level: 0,
            nodes,
            pairs,
            constants,
            queue,
        };
        let unfinished = search.run().err();
        let found = search.nodes.first().into_iter().flat_map(|root| &root.forms);
        let settled = found.filter(|form| unfinished.is_none() || form.len() < search.level);
        let mut words: Vec<Vec<Letter>> =
            settled.map(|form| form.iter().map(|&a| a as Letter).collect()).collect();
        words.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        words.truncate(count);
        ShortestWords { words, unfinished }
    }
}

enum Item {
    Terminal(u32),
    Node(usize),
}

impl Item {
    fn terminal(&self) -> Option<u32> {
        if let Item::Terminal(terminal) = self { Some(*terminal) } else { None }
    }
}

#[derive(Default)]
struct Forms {
    forms: Vec<Form>,
    shapes: FxHashMap<Vec<u32>, BTreeSet<Form>>,
    /// The nodes that include this one.
    parents: Vec<usize>,
    /// The concatenations `(node, [left, right])` that it is part of.
    pairs: Vec<(usize, [usize; 2])>,
    /// The pushes `(node, way)` that call it.
    callers: Vec<(usize, usize)>,
}

struct Search<'a> {
    system: &'a System,
    budget: &'a Budget,
    count: usize,
    longest: usize,
    /// All shorter words have been found.
    level: usize,
    nodes: Vec<Forms>,
    pairs: FxHashMap<[usize; 2], usize>,
    constants: FxHashMap<Form, usize>,
    queue: BinaryHeap<Reverse<(usize, Form, usize)>>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Exhausted> {
        let system = self.system;
        self.nodes.resize_with(system.nodes.len(), Forms::default);
        for (node, own) in system.nodes.iter().enumerate() {
            if let Some(exit) = own.exit {
                self.offer(
                    node,
                    (!Language::vanishes(exit))
                        .then_some(system.terminals as u32 + exit)
                        .as_slice()
                        .into(),
                )?;
            }
            for (number, way) in own.ways.iter().enumerate() {
                if way.is_push() {
                    self.nodes[way.parts[0] as usize].callers.push((node, number));
                    continue;
                }
                let mut parts = way.parts.iter();
                let item = |part: &Part| match part {
                    Part::Terminal(letter) => Some(Item::Terminal(*letter as u32)),
                    Part::Symbol(_) => parts.next().map(|&part| Item::Node(part as usize)),
                };
                self.include(node, way.production.parts.iter().filter_map(item).collect())?;
            }
        }
        while let Some(Reverse((length, form, node))) = self.queue.pop() {
            if length > self.level && self.nodes[0].forms.len() >= self.count {
                break;
            }
            self.level = self.level.max(length);
            self.keep(node, form)?;
        }
        Ok(())
    }

    fn offer(&mut self, node: usize, form: Form) -> Result<(), Exhausted> {
        self.budget.spend(24 + form.len())?;
        self.queue.extend((form.len() <= self.longest).then(|| Reverse((form.len(), form, node))));
        Ok(())
    }

    fn keep(&mut self, node: usize, form: Form) -> Result<(), Exhausted> {
        self.budget.spend(24 + form.len())?;
        let (system, terminals) = (self.system, self.system.terminals as u32);
        let shape =
            form.iter().map(|&symbol| if symbol < terminals { u32::MAX } else { symbol }).collect();
        let rivals = self.nodes[node].shapes.entry(shape).or_default();
        if rivals.len() >= self.count && rivals.last().is_none_or(|last| *last < form)
            || !rivals.insert(form.clone())
        {
            return Ok(());
        }
        self.nodes[node].forms.push(form.clone());
        for parent in self.nodes[node].parents.clone() {
            self.offer(parent, form.clone())?;
        }
        for (pair, [left, right]) in self.nodes[node].pairs.clone() {
            for (own, other, first) in [(left, right, true), (right, left, false)] {
                for at in 0..if own == node { self.nodes[other].forms.len() } else { 0 } {
                    let other = &self.nodes[other].forms[at];
                    self.offer(
                        pair,
                        if first { [&form[..], other] } else { [other, &form[..]] }.concat().into(),
                    )?;
                }
            }
        }
        for (caller, way) in self.nodes[node].callers.clone() {
            let way = &system.nodes[caller].ways[way];
            let target = |exit: Symbol| {
                way.returns[way.return_slot(exit).expect("the system is finished")].1 as usize
            };
            self.include(
                caller,
                form.iter()
                    .map(|&s| {
                        if s < terminals {
                            Item::Terminal(s)
                        } else {
                            Item::Node(target(s - terminals))
                        }
                    })
                    .collect(),
            )?;
        }
        Ok(())
    }

    /// Lets `node` include the concatenation of `items`.
    fn include(&mut self, node: usize, items: Vec<Item>) -> Result<(), Exhausted> {
        self.budget.spend(8 * items.len())?;
        let mut parts = Vec::new();
        for chunk in items.chunk_by(|a, b| a.terminal().and(b.terminal()).is_some()) {
            parts.push(match chunk[0] {
                Item::Node(node) => node,
                Item::Terminal(_) => {
                    self.constant(chunk.iter().filter_map(Item::terminal).collect())
                }
            });
        }
        while parts.len() > 1 {
            let join = |two: &[usize]| two.try_into().map_or(Ok(two[0]), |two| self.pair(two));
            parts = parts.chunks(2).map(join).collect::<Result<_, _>>()?;
        }
        let Some(&whole) = parts.first() else { return self.offer(node, Rc::new([])) };
        self.nodes[whole].parents.push(node);
        self.nodes[whole].forms.clone().into_iter().try_for_each(|form| self.offer(node, form))
    }

    fn constant(&mut self, form: Form) -> usize {
        *self.constants.entry(form.clone()).or_insert_with(|| {
            self.nodes.push(Forms { forms: vec![form], ..Forms::default() });
            self.nodes.len() - 1
        })
    }

    fn pair(&mut self, [left, right]: [usize; 2]) -> Result<usize, Exhausted> {
        let pair = *self.pairs.entry([left, right]).or_insert(self.nodes.len());
        if pair == self.nodes.len() {
            self.nodes.push(Forms::default());
            self.nodes[left].pairs.push((pair, [left, right]));
            self.nodes[right].pairs.extend((left != right).then_some((pair, [left, right])));
            for first in self.nodes[left].forms.clone() {
                for at in 0..self.nodes[right].forms.len() {
                    self.offer(pair, [&first[..], &self.nodes[right].forms[at]].concat().into())?;
                }
            }
        }
        Ok(pair)
    }
}
