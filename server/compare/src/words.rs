//! Sets of words of one length, as the states of one shared acyclic automaton. Equal sets are the
//! same node.

use indexmap::IndexSet;
use parikh_automata::Dfa;
use parikh_core::{Budget, Exhausted, Letter, deep};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A set of words of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    /// No word, of whatever length.
    pub const NONE: Self = Self(0);
    /// Just the empty word.
    pub const EMPTY_WORD: Self = Self(1);
}

/// By rising letter. None leads to [`Node::NONE`].
type Edges = Box<[(u32, Node)]>;

/// The nodes, and the operations that have been done on them.
#[derive(Default)]
pub struct Words {
    /// From number 2 on.
    nodes: IndexSet<Edges, FxBuildHasher>,
    unions: FxHashMap<[Node; 2], Node>,
    products: FxHashMap<[Node; 2], Node>,
    inclusions: FxHashMap<[Node; 2], bool>,
}

impl Words {
    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    fn edges(&self, node: Node) -> &[(u32, Node)] {
        node.0.checked_sub(2).map_or(&[], |number| &self.nodes[number as usize])
    }

    fn node(&mut self, mut edges: Vec<(u32, Node)>) -> Node {
        edges.retain(|edge| edge.1 != Node::NONE);
        if edges.is_empty() {
            Node::NONE
        } else {
            Node(self.nodes.insert_full(edges.into()).0 as u32 + 2)
        }
    }

    /// What may follow a first letter.
    pub fn after(&self, node: Node, letter: Letter) -> Node {
        let edges = self.edges(node);
        edges
            .binary_search_by_key(&(letter as u32), |edge| edge.0)
            .map_or(Node::NONE, |at| edges[at].1)
    }

    /// Some words of one length.
    pub fn of(&mut self, mut words: Vec<&[Letter]>) -> Node {
        if words.first().is_some_and(|word| word.is_empty()) {
            return Node::EMPTY_WORD;
        }
        words.sort_by_key(|word| word[0]);
        let mut edges = Vec::new();
        for alike in words.chunk_by(|a, b| a[0] == b[0]) {
            edges.push((
                alike[0][0] as u32,
                deep(|| self.of(alike.iter().map(|it| &it[1..]).collect())),
            ));
        }
        self.node(edges)
    }

    /// The words of either, which have the same length.
    pub fn union(&mut self, one: Node, other: Node, budget: &Budget) -> Result<Node, Exhausted> {
        let key @ [low, high] = [one.min(other), one.max(other)];
        if low == Node::NONE || low == high {
            return Ok(high);
        }
        if let Some(&known) = self.unions.get(&key) {
            return Ok(known);
        }
        let mut both = [self.edges(low), self.edges(high)].concat();
        budget.spend(40 + 4 * both.len())?;
        both.sort();
        let mut edges = Vec::new();
        for alike in both.chunk_by(|a, b| a.0 == b.0) {
            edges.push(match *alike {
                [(letter, one), (_, other)] => (letter, deep(|| self.union(one, other, budget))?),
                _ => alike[0],
            });
        }
        let union = self.node(edges);
        self.unions.insert(key, union);
        Ok(union)
    }

    /// Each word of `first`, followed by each of `second`.
    pub fn product(
        &mut self,
        first: Node,
        second: Node,
        budget: &Budget,
    ) -> Result<Node, Exhausted> {
        match (first, second) {
            (Node::NONE, _) | (_, Node::NONE) => return Ok(Node::NONE),
            (Node::EMPTY_WORD, other) | (other, Node::EMPTY_WORD) => return Ok(other),
            _ if let Some(&known) = self.products.get(&[first, second]) => return Ok(known),
            _ => {}
        }
        let mut edges = self.edges(first).to_vec();
        budget.spend(40 + 6 * edges.len())?;
        for edge in &mut edges {
            edge.1 = deep(|| self.product(edge.1, second, budget))?;
        }
        let product = self.node(edges);
        self.products.insert([first, second], product);
        Ok(product)
    }

    /// Whether each word of `small` is one of `large`.
    pub fn lies_in(
        &mut self,
        small: Node,
        large: Node,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        if small == Node::NONE || small == large || large == Node::NONE {
            return Ok(small == Node::NONE || small == large);
        }
        if let Some(&known) = self.inclusions.get(&[small, large]) {
            return Ok(known);
        }
        let lies_in = self.leaving(small, large, budget)?.is_none();
        self.inclusions.insert([small, large], lies_in);
        Ok(lies_in)
    }

    /// The first letter of `small` after which it has more than `large`.
    fn leaving(
        &mut self,
        small: Node,
        large: Node,
        budget: &Budget,
    ) -> Result<Option<Letter>, Exhausted> {
        for at in 0..self.edges(small).len() {
            let (letter, rest) = self.edges(small)[at];
            budget.spend(8)?;
            if !deep(|| self.lies_in(rest, self.after(large, letter as Letter), budget))? {
                return Ok(Some(letter as Letter));
            }
        }
        Ok(None)
    }

    /// The first word of `small` that `large` lacks.
    pub fn outside(
        &mut self,
        mut small: Node,
        mut large: Node,
        budget: &Budget,
    ) -> Result<Option<Vec<Letter>>, Exhausted> {
        if self.lies_in(small, large, budget)? {
            return Ok(None);
        }
        let mut word = Vec::new();
        while let Some(letter) = self.leaving(small, large, budget)? {
            word.push(letter);
            (small, large) = (self.after(small, letter), self.after(large, letter));
        }
        Ok(Some(word))
    }

    /// The words that an automaton accepts.
    pub fn accepted(
        &mut self,
        node: Node,
        automaton: &Dfa,
        budget: &Budget,
    ) -> Result<Node, Exhausted> {
        self.accepted_from(node, 0, automaton, &mut FxHashMap::default(), budget)
    }

    fn accepted_from(
        &mut self,
        node: Node,
        state: usize,
        automaton: &Dfa,
        known: &mut FxHashMap<(Node, usize), Node>,
        budget: &Budget,
    ) -> Result<Node, Exhausted> {
        if node == Node::EMPTY_WORD && automaton.is_accepting(state) {
            return Ok(node);
        }
        if let Some(&found) = known.get(&(node, state)) {
            return Ok(found);
        }
        let mut edges = self.edges(node).to_vec();
        budget.spend(40 + 6 * edges.len())?;
        for (letter, rest) in &mut edges {
            let next = automaton.step(state, *letter as Letter);
            *rest = deep(|| self.accepted_from(*rest, next, automaton, known, budget))?;
        }
        let found = self.node(edges);
        known.insert((node, state), found);
        Ok(found)
    }
}
