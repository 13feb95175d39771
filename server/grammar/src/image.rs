//! A context-free grammar with the same vectors as a system whose forms hold few exits.
//!
//! Its nonterminals are the pairs of a node and the exits of one of its forms. A push becomes the
//! pair of the inner node, and then a pair of its return for each occurrence of an exit there.

mod best;
mod program;
mod sets;
mod trees;
mod usage;

use std::collections::BTreeSet;

use indexmap::IndexMap;
use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::System;
use crate::normal::Symbol;
use crate::system::{NodeId, START, Way, WayId};

/// With more exits in one form, they are taken to grow for ever.
const MOST_EXITS: usize = 256;

/// A context-free grammar for the vectors of a [`System`]. Nonterminal 0 is the start.
pub struct ParikhImage {
    system: System,
    /// What each nonterminal stands for. One that only shortens a rule has no pair.
    pairs: Vec<Option<Pair>>,
    rules: Vec<Rule>,
    /// The exits that the forms leave out.
    silent: FxHashSet<Symbol>,
}

struct Pair {
    node: NodeId,
    /// How often the form holds each exit.
    exits: Vector,
}

#[derive(Clone)]
struct Rule {
    head: usize,
    /// The way that it ends, unless it is an exit or only a part of a way.
    way: Option<WayId>,
    /// What it writes itself.
    counts: Vector,
    children: Vec<Child>,
}

#[derive(Clone, Copy)]
struct Child {
    nonterminal: usize,
    role: Role,
}

#[derive(Clone, Copy)]
enum Role {
    /// What a push calls.
    Inner,
    /// The part at this position, or the return of this exit.
    Slot(u32),
    /// The earlier children of the same way.
    Earlier,
}

/// For each node, the exits of its forms, each with its nonterminal.
type Forms = Vec<IndexMap<Vector, usize, FxBuildHasher>>;

impl System {
    /// `None` if some form holds more than 256 exits.
    pub fn parikh_image(&self, budget: &Budget) -> Result<Option<ParikhImage>, Exhausted> {
        self.image_without(FxHashSet::default(), budget)
    }

    /// Any exit of a form can finish, so one that would write nothing can be left out.
    fn image_without(
        &self,
        silent: FxHashSet<Symbol>,
        budget: &Budget,
    ) -> Result<Option<ParikhImage>, Exhausted> {
        if let Some(reason) = self.unfinished() {
            return Err(reason);
        }
        // Following only the largest form of each node shows growth long before all forms would.
        if self.exits_of_forms(true, &silent, budget)?.is_none() {
            return Ok(None);
        }
        let Some(mut forms) = self.exits_of_forms(false, &silent, budget)? else { return Ok(None) };
        let mut image =
            ParikhImage { system: self.clone(), pairs: Vec::new(), rules: Vec::new(), silent };
        forms[START].entry(Vector::ZERO).or_default();
        for (node, own) in NodeId::enumerate(&mut forms) {
            for (exits, nonterminal) in own {
                *nonterminal = image.pairs.len();
                image.pairs.push(Some(Pair { node, exits: exits.clone() }));
            }
        }
        for (node, _) in NodeId::enumerate(self.live_nodes()) {
            image.add_rules(node, &forms, budget)?;
        }
        Ok(Some(image))
    }

    fn exits_of_forms(
        &self,
        only_largest: bool,
        silent: &FxHashSet<Symbol>,
        budget: &Budget,
    ) -> Result<Option<Forms>, Exhausted> {
        let mut forms: Forms = vec![IndexMap::default(); self.nodes.len()];
        let mut users = vec![Vec::new(); self.nodes.len()];
        for (user, node) in NodeId::enumerate(self.nodes.iter()) {
            for used in node.dependencies() {
                users[used].push(user);
            }
        }
        // Later nodes tend to be parts of earlier ones, so they go first.
        let mut pending: BTreeSet<NodeId> = (0..self.nodes.len()).map(NodeId::new).collect();
        while let Some(node) = pending.pop_last() {
            let mut found = Vec::from_iter(self.nodes[node].exit.map(|exit| alone(exit, silent)));
            for way in &self.nodes[node].ways {
                found.extend(exits_of_way(way, &forms, budget)?);
            }
            let own = &mut forms[node];
            let mut has_grown = false;
            for exits in found {
                if exits.total() > Int::from(MOST_EXITS) {
                    return Ok(None);
                }
                if only_largest && own.keys().any(|known| known.total() >= exits.total()) {
                    continue;
                }
                if only_largest {
                    own.clear();
                }
                has_grown |= own.insert(exits, 0).is_none();
            }
            if has_grown {
                pending.extend(&users[node]);
            }
        }
        Ok(Some(forms))
    }
}

/// The exits of the form that is just this one.
fn alone(exit: Symbol, silent: &FxHashSet<Symbol>) -> Vector {
    if silent.contains(&exit) { Vector::ZERO } else { Vector::unit(exit as usize) }
}

/// A place in a way, and the node that fills it.
struct Slot {
    number: u32,
    node: NodeId,
}

/// Each choice of an inner form, if the way is a push, with the slots that are then to be filled.
fn outlines(way: &Way, forms: &Forms) -> Vec<(Option<usize>, Vec<Slot>)> {
    if !way.is_push() {
        let slots = (0..).zip(&way.parts).map(|(number, &node)| Slot { number, node });
        return vec![(None, slots.collect())];
    }
    let mut outlines = Vec::new();
    for (exits, &inner) in &forms[way.called()] {
        let mut slots = Vec::new();
        for (exit, times) in exits.iter() {
            let node = way.return_of(exit as Symbol).expect("an exit that turns up has a return");
            let times = times.to_usize().expect("a form has few exits");
            slots.extend((0..times).map(|_| Slot { number: exit as u32, node }));
        }
        outlines.push((Some(inner), slots));
    }
    outlines
}

fn exits_of_way(way: &Way, forms: &Forms, budget: &Budget) -> Result<Vec<Vector>, Exhausted> {
    let mut all = Vec::new();
    for (_, slots) in outlines(way, forms) {
        let mut sums = vec![Vector::ZERO];
        for slot in slots {
            budget.spend(16 * sums.len() * forms[slot.node].len() + 1)?;
            sums = sums
                .iter()
                .flat_map(|sum| forms[slot.node].keys().map(move |exits| sum + exits))
                .collect();
            sums.sort_unstable();
            sums.dedup();
        }
        all.extend(sums);
    }
    Ok(all)
}

impl ParikhImage {
    fn add_rules(&mut self, node: NodeId, forms: &Forms, budget: &Budget) -> Result<(), Exhausted> {
        let system = self.system.clone();
        if let Some(exit) = system.nodes[node].exit {
            let head = forms[node][&alone(exit, &self.silent)];
            self.rules.push(Rule { head, way: None, counts: Vector::ZERO, children: Vec::new() });
        }
        for (number, way) in WayId::enumerate(&system.nodes[node].ways) {
            for (inner, slots) in outlines(way, forms) {
                let first = inner.map(|nonterminal| Child { nonterminal, role: Role::Inner });
                let mut bodies = vec![(Vector::ZERO, Vec::from_iter(first))];
                for slot in slots {
                    bodies = self.extended(bodies, &slot, forms, budget)?;
                }
                for (exits, children) in bodies {
                    let counts = way.production.counts.clone();
                    self.rules.push(Rule {
                        head: forms[node][&exits],
                        way: Some(number),
                        counts,
                        children,
                    });
                }
            }
        }
        Ok(())
    }

    /// Fills one more slot in each body. Bodies with the same exits first become one nonterminal.
    fn extended(
        &mut self,
        mut bodies: Vec<(Vector, Vec<Child>)>,
        slot: &Slot,
        forms: &Forms,
        budget: &Budget,
    ) -> Result<Vec<(Vector, Vec<Child>)>, Exhausted> {
        bodies.sort_by(|a, b| a.0.cmp(&b.0));
        let mut longer = Vec::new();
        for alike in bodies.chunk_by(|a, b| a.0 == b.0) {
            let (exits, mut earlier) = alike[0].clone();
            if alike.len() > 1 {
                let head = self.pairs.len();
                self.pairs.push(None);
                for (_, children) in alike {
                    self.rules.push(Rule {
                        head,
                        way: None,
                        counts: Vector::ZERO,
                        children: children.clone(),
                    });
                }
                earlier = vec![Child { nonterminal: head, role: Role::Earlier }];
            }
            for (more, &nonterminal) in &forms[slot.node] {
                budget.spend(24 + earlier.len())?;
                let child = Child { nonterminal, role: Role::Slot(slot.number) };
                longer.push((&exits + more, [&earlier[..], &[child]].concat()));
            }
        }
        Ok(longer)
    }

    /// For each nonterminal, the rules that have it as a child, once for each occurrence.
    fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.pairs.len()];
        for (number, rule) in self.rules.iter().enumerate() {
            for child in &rule.children {
                users[child.nonterminal].push(number);
            }
        }
        users
    }

    /// The `allowed` rules in an order in which each has children that earlier ones finish, with
    /// just the first for each nonterminal. So they give the lowest derivations.
    fn finishing_rules(&self, allowed: impl Fn(usize) -> bool) -> Vec<usize> {
        let users = self.users();
        let mut unfinished: Vec<usize> =
            self.rules.iter().map(|rule| rule.children.len()).collect();
        let mut ready: std::collections::VecDeque<usize> =
            (0..self.rules.len()).filter(|&rule| unfinished[rule] == 0).collect();
        let (mut is_finished, mut order) = (vec![false; self.pairs.len()], Vec::new());
        while let Some(rule) = ready.pop_front() {
            let head = self.rules[rule].head;
            if is_finished[head] || !allowed(rule) {
                continue;
            }
            is_finished[head] = true;
            order.push(rule);
            for &user in &users[head] {
                unfinished[user] -= 1;
                if unfinished[user] == 0 {
                    ready.push_back(user);
                }
            }
        }
        order
    }

    /// A cycle of `edges`, each a rule and the position of a child, that starts at a pair.
    fn cycle(&self, edges: &[Vec<Edge>]) -> Option<Vec<Edge>> {
        // Take away what leads to no cycle. From the rest, any walk runs into one.
        let mut sources = vec![Vec::new(); edges.len()];
        for (from, own) in edges.iter().enumerate() {
            for edge in own {
                sources[self.target(*edge)].push(from);
            }
        }
        let mut left: Vec<usize> = edges.iter().map(Vec::len).collect();
        let mut ends: Vec<usize> = (0..edges.len()).filter(|&at| left[at] == 0).collect();
        while let Some(end) = ends.pop() {
            for &from in &sources[end] {
                left[from] -= 1;
                if left[from] == 0 {
                    ends.push(from);
                }
            }
        }
        let mut at = left.iter().position(|&count| count > 0)?;
        let (mut walk, mut entered) = (Vec::new(), vec![None; edges.len()]);
        while entered[at].is_none() {
            entered[at] = Some(walk.len());
            let edge = *edges[at].iter().find(|edge| left[self.target(**edge)] > 0)?;
            walk.push(edge);
            at = self.target(edge);
        }
        let mut cycle = walk.split_off(entered[at]?);
        let first =
            cycle.iter().position(|edge| self.pairs[self.rules[edge.rule].head].is_some())?;
        cycle.rotate_left(first);
        Some(cycle)
    }

    fn target(&self, edge: Edge) -> usize {
        self.rules[edge.rule].children[edge.position].nonterminal
    }
}

/// The step from the head of a rule to one of its children.
#[derive(Clone, Copy)]
struct Edge {
    rule: usize,
    position: usize,
}
