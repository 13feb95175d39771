//! The first words of a language, by length and then alphabetically.
//!
//! Each exit is made to vanish or to yield a letter, so a form is never longer than its words, and
//! Knuth's generalisation of Dijkstra's algorithm finds the forms in order of length. Forms of one
//! *shape*, which differ only in their terminals, give different words in the same order, so each
//! node needs only the first few of each shape.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::rc::Rc;

use parikh_automata::Letter;
use parikh_sets::{Budget, Exhausted};
use rustc_hash::FxHashMap;

use crate::normal::{Part, Symbol};
use crate::system::{Caller, NodeId, START, Way, WayId};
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
        let system = match self.split_system(budget) {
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
    forms: Vec<Form>,
    shapes: FxHashMap<Vec<u32>, BTreeSet<Form>>,
    /// The nodes that include this one.
    parents: Vec<NodeId>,
    concatenations: Vec<Concatenation>,
    callers: Vec<Caller>,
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
    fn run(&mut self) -> Result<(), Exhausted> {
        self.start()?;
        while let Some(Reverse(Candidate { length, form, node })) = self.queue.pop() {
            if length > self.level && self.nodes[START].forms.len() >= self.count {
                break;
            }
            self.level = self.level.max(length);
            self.budget.spend(24 + form.len())?;
            if self.keep(node, &form) {
                self.pass_on(node, &form)?;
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

    /// Keeps a form if it is new and among the first of its shape.
    fn keep(&mut self, node: NodeId, form: &Form) -> bool {
        let terminals = self.system.terminals as u32;
        let blank = |&symbol: &u32| if symbol < terminals { u32::MAX } else { symbol };
        let rivals = self.nodes[node].shapes.entry(form.iter().map(blank).collect()).or_default();
        let is_too_late =
            rivals.len() >= self.count && rivals.last().is_none_or(|last| last < form);
        if is_too_late || !rivals.insert(form.clone()) {
            return false;
        }
        self.nodes[node].forms.push(form.clone());
        true
    }

    /// Offers all that a new form of `node` makes.
    fn pass_on(&mut self, node: NodeId, form: &Form) -> Result<(), Exhausted> {
        for parent in self.nodes[node].parents.clone() {
            self.offer(parent, form.clone())?;
        }
        for Concatenation { node: whole, left, right } in self.nodes[node].concatenations.clone() {
            if left == node {
                self.offer_followed_by(whole, form, right)?;
            }
            if right == node {
                for at in 0..self.nodes[left].forms.len() {
                    self.offer(whole, concatenate(&self.nodes[left].forms[at], form))?;
                }
            }
        }
        for caller in self.nodes[node].callers.clone() {
            self.replace_exits(caller, form)?;
        }
        Ok(())
    }

    /// Offers `first` followed by each form of `right`.
    fn offer_followed_by(
        &mut self,
        whole: NodeId,
        first: &Form,
        right: NodeId,
    ) -> Result<(), Exhausted> {
        for at in 0..self.nodes[right].forms.len() {
            self.offer(whole, concatenate(first, &self.nodes[right].forms[at]))?;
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
        for form in self.nodes[whole].forms.clone() {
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
            self.nodes.push(Forms { forms: vec![form], ..Forms::default() });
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
        for first in self.nodes[left].forms.clone() {
            self.offer_followed_by(node, &first, right)?;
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
