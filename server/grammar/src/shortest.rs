//! The first words of a language, by length and then alphabetically.
//!
//! Each exit is made to vanish or to yield a letter, so a form is never longer than its words, and
//! Knuth's generalisation of Dijkstra's algorithm finds the forms in order of length. Forms of one
//! *shape*, which differ only in their terminals, give different words in the same order, so each
//! node needs only the first few of each shape. The `i`-th form of one shape followed by the `j`-th
//! of another has `i · j - 1` rivals before it, so only a few of all pairs are needed too.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::rc::Rc;

use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted};
use rustc_hash::FxHashMap;

use crate::normal::{Part, Symbol};
use crate::system::{Caller, NodeId, START, Way, WayId};
use crate::{Language, System};

/// Terminals, and exits from `System::terminals` on.
type Form = Rc<[u32]>;

/// A long list is sought in rounds, so that one that is too dear still gives what a shorter one
/// would. These are their sizes, which go through the numbers that people ask for: 10, 20, 50, 100…
fn rounds(count: usize) -> impl Iterator<Item = usize> {
    let powers = std::iter::successors(Some(10_usize), |power| power.checked_mul(10));
    let sizes = powers.flat_map(|power| [1, 2, 5].map(|digit| power.saturating_mul(digit)));
    sizes.take_while(move |&size| size < count).chain([count])
}

/// The start of a language in shortlex order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShortestWords {
    /// The words. None is left out, except in an unfinished list those of its last length.
    pub words: Vec<Vec<Letter>>,
    /// Why there are fewer than were asked for, unless the language has no more.
    pub unfinished: Option<Exhausted>,
}

impl ShortestWords {
    /// Adds the words of another list of the same language, and keeps the first `count` of all.
    pub fn merge(&mut self, words: Vec<Vec<Letter>>, count: usize) {
        self.words.extend(words);
        self.words.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        self.words.dedup();
        self.words.truncate(count);
    }
}

impl Language {
    /// The first `count` words that have at most `longest` letters.
    pub fn shortest_words(&self, count: usize, longest: usize, budget: &Budget) -> ShortestWords {
        let system = match self.split_system(budget) {
            Ok(system) => system,
            Err(reason) => return ShortestWords { words: Vec::new(), unfinished: Some(reason) },
        };
        let mut list = ShortestWords::default();
        for wanted in rounds(count) {
            // There are often enough words of the last length, and then longer forms are a waste.
            let last = list.words.last().map(Vec::len).filter(|&last| last < longest);
            for longest in last.into_iter().chain([longest]) {
                let found = Search::words(&system, wanted, longest, budget);
                // Past those that it wanted, a search may have left some out.
                list.merge(found.words, wanted);
                list.unfinished = found.unfinished;
                if list.unfinished.is_some() || list.words.len() == wanted {
                    break;
                }
            }
            if list.unfinished.is_some() || list.words.len() < wanted {
                break;
            }
        }
        list
    }

    fn split_system(&self, budget: &Budget) -> Result<System, Exhausted> {
        let system = self.split_by_emptiness(budget)?.system(budget)?;
        match system.unfinished() {
            Some(reason) => Err(reason),
            None => Ok(system),
        }
    }
}

enum Item {
    Terminal(u32),
    Node(NodeId),
}

impl Item {
    fn terminal(&self) -> Option<u32> {
        if let Item::Terminal(terminal) = self { Some(*terminal) } else { None }
    }
}

/// A helper node for the forms of one node followed by those of another.
#[derive(Clone, Copy)]
struct Concatenation {
    node: NodeId,
    left: NodeId,
    right: NodeId,
}

/// The order of the fields is that of the queue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    length: usize,
    form: Form,
    node: NodeId,
}

/// What a node has kept, and who uses that.
#[derive(Default)]
struct Forms {
    /// By *rank*: how many forms of its shape came before a form when it was kept.
    ranks: Vec<Vec<Form>>,
    kept: usize,
    shapes: FxHashMap<Vec<u32>, BTreeSet<Form>>,
    /// The nodes that include this one.
    parents: Vec<NodeId>,
    concatenations: Vec<Concatenation>,
    callers: Vec<Caller>,
}

impl Forms {
    fn all(&self) -> impl Iterator<Item = &Form> {
        self.ranks.iter().flatten()
    }
}

struct Search<'a> {
    system: &'a System,
    budget: &'a Budget,
    count: usize,
    longest: usize,
    /// All shorter words have been found.
    level: usize,
    nodes: Vec<Forms>,
    pairs: FxHashMap<[NodeId; 2], NodeId>,
    constants: FxHashMap<Form, NodeId>,
    queue: BinaryHeap<Reverse<Candidate>>,
}

impl Search<'_> {
    /// The words that one search finds, in no order.
    fn words(system: &System, count: usize, longest: usize, budget: &Budget) -> ShortestWords {
        let (nodes, pairs, constants, queue) = Default::default();
        let mut search =
            Search { system, budget, count, longest, level: 0, nodes, pairs, constants, queue };
        let unfinished = search.run().err();
        let found = search.nodes.first().into_iter().flat_map(Forms::all);
        let words = found.map(|form| form.iter().map(|&a| a as Letter).collect()).collect();
        ShortestWords { words, unfinished }
    }

    fn run(&mut self) -> Result<(), Exhausted> {
        self.start()?;
        while let Some(Reverse(Candidate { length, form, node })) = self.queue.pop() {
            if length > self.level && self.nodes[START].kept >= self.count {
                break;
            }
            self.level = self.level.max(length);
            self.budget.spend(24 + form.len())?;
            if let Some(rank) = self.keep(node, &form) {
                self.pass_on(node, &form, rank)?;
            }
        }
        Ok(())
    }

    fn start(&mut self) -> Result<(), Exhausted> {
        let system = self.system;
        self.nodes.resize_with(system.nodes.len(), Forms::default);
        for (node, own) in NodeId::enumerate(system.nodes.iter()) {
            if let Some(exit) = own.exit {
                self.offer(node, self.form_of_exit(exit))?;
            }
            for (way_id, way) in WayId::enumerate(&own.ways) {
                if way.is_push() {
                    self.nodes[way.called()].callers.push(Caller { node, way: way_id });
                } else {
                    self.include(node, &right_side(way))?;
                }
            }
        }
        Ok(())
    }

    fn form_of_exit(&self, exit: Symbol) -> Form {
        if Language::vanishes(exit) {
            return Rc::new([]);
        }
        Rc::new([self.system.terminals as u32 + exit])
    }

    fn offer(&mut self, node: NodeId, form: Form) -> Result<(), Exhausted> {
        self.budget.spend(24 + form.len())?;
        if form.len() <= self.longest {
            self.queue.push(Reverse(Candidate { length: form.len(), form, node }));
        }
        Ok(())
    }

    /// Keeps a form if it is new and among the first of its shape, and gives its rank.
    fn keep(&mut self, node: NodeId, form: &Form) -> Option<usize> {
        let terminals = self.system.terminals as u32;
        let blank = |&symbol: &u32| if symbol < terminals { u32::MAX } else { symbol };
        let own = &mut self.nodes[node];
        let rivals = own.shapes.entry(form.iter().map(blank).collect()).or_default();
        if rivals.contains(form) {
            return None;
        }
        // Forms mostly come in order, so few rivals come after this one.
        let rank = rivals.len() - rivals.range(form.clone()..).count();
        if rank >= self.count {
            return None;
        }
        rivals.insert(form.clone());
        own.ranks.resize_with(own.ranks.len().max(rank + 1), Vec::new);
        own.ranks[rank].push(form.clone());
        own.kept += 1;
        Some(rank)
    }

    /// Offers all that a new form of `node` makes.
    fn pass_on(&mut self, node: NodeId, form: &Form, rank: usize) -> Result<(), Exhausted> {
        for parent in self.nodes[node].parents.clone() {
            self.offer(parent, form.clone())?;
        }
        for Concatenation { node: whole, left, right } in self.nodes[node].concatenations.clone() {
            if left == node {
                self.offer_pairs(whole, form, rank, right, |second| concatenate(form, second))?;
            }
            if right == node {
                self.offer_pairs(whole, form, rank, left, |first| concatenate(first, form))?;
            }
        }
        for caller in self.nodes[node].callers.clone() {
            self.replace_exits(caller, form)?;
        }
        Ok(())
    }

    /// Offers what `join` makes of a form of this rank and those of `other` that are early enough.
    fn offer_pairs(
        &mut self,
        whole: NodeId,
        form: &Form,
        rank: usize,
        other: NodeId,
        join: impl Fn(&Form) -> Form,
    ) -> Result<(), Exhausted> {
        for own in 0..self.nodes[other].ranks.len().min(self.count / (rank + 1)) {
            self.budget.spend(self.nodes[other].ranks[own].len())?;
            for at in 0..self.nodes[other].ranks[own].len() {
                let partner = &self.nodes[other].ranks[own][at];
                if form.len() + partner.len() <= self.longest {
                    self.offer(whole, join(partner))?;
                }
            }
        }
        Ok(())
    }

    /// Lets a push include a form of the node that it calls, with a return for each exit.
    fn replace_exits(&mut self, caller: Caller, form: &Form) -> Result<(), Exhausted> {
        let way = &self.system.nodes[caller.node].ways[caller.way];
        let item = |&symbol: &u32| match symbol.checked_sub(self.system.terminals as u32) {
            Some(exit) => Item::Node(way.return_of(exit).expect("the system is finished")),
            None => Item::Terminal(symbol),
        };
        let items: Vec<Item> = form.iter().map(item).collect();
        self.include(caller.node, &items)
    }

    /// Lets `node` include the concatenation of `items`.
    fn include(&mut self, node: NodeId, items: &[Item]) -> Result<(), Exhausted> {
        self.budget.spend(8 * items.len())?;
        let mut parts = Vec::new();
        for chunk in items.chunk_by(|a, b| a.terminal().is_some() && b.terminal().is_some()) {
            parts.push(match chunk[0] {
                Item::Node(node) => node,
                Item::Terminal(_) => {
                    self.constant(chunk.iter().filter_map(Item::terminal).collect())
                }
            });
        }
        while parts.len() > 1 {
            parts = self.join_neighbours(&parts)?;
        }
        let Some(&whole) = parts.first() else { return self.offer(node, Rc::new([])) };
        self.nodes[whole].parents.push(node);
        for form in Vec::from_iter(self.nodes[whole].all().cloned()) {
            self.offer(node, form)?;
        }
        Ok(())
    }

    fn join_neighbours(&mut self, parts: &[NodeId]) -> Result<Vec<NodeId>, Exhausted> {
        let mut joined = Vec::new();
        for chunk in parts.chunks(2) {
            joined.push(match *chunk {
                [left, right] => self.pair(left, right)?,
                _ => chunk[0],
            });
        }
        Ok(joined)
    }

    /// The helper node with just this form.
    fn constant(&mut self, form: Form) -> NodeId {
        *self.constants.entry(form.clone()).or_insert_with(|| {
            self.nodes.push(Forms { ranks: vec![vec![form]], ..Forms::default() });
            NodeId::new(self.nodes.len() - 1)
        })
    }

    /// The helper node for a concatenation.
    fn pair(&mut self, left: NodeId, right: NodeId) -> Result<NodeId, Exhausted> {
        let unused = NodeId::new(self.nodes.len());
        let node = *self.pairs.entry([left, right]).or_insert(unused);
        if node != unused {
            return Ok(node);
        }
        self.nodes.push(Forms::default());
        let concatenation = Concatenation { node, left, right };
        self.nodes[left].concatenations.push(concatenation);
        if left != right {
            self.nodes[right].concatenations.push(concatenation);
        }
        for (rank, forms) in self.nodes[left].ranks.clone().iter().enumerate() {
            for first in forms {
                self.offer_pairs(node, first, rank, right, |second| concatenate(first, second))?;
            }
        }
        Ok(node)
    }
}

fn right_side(way: &Way) -> Vec<Item> {
    let mut nodes = way.parts.iter();
    let item = |part: &Part| match *part {
        Part::Terminal(letter) => Item::Terminal(letter as u32),
        Part::Symbol(_) => Item::Node(*nodes.next().expect("each symbol of a way has a node")),
    };
    way.production.parts.iter().map(item).collect()
}

fn concatenate(first: &[u32], second: &[u32]) -> Form {
    [first, second].concat().into()
}
