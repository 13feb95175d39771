//! The least solution of the inclusions, for just the stacks that the start asks about.
//!
//! An *entry* is a node with a set of values for each of its exits. It is worked out when it is
//! first asked for, and again whenever one that it has used has grown.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use parikh_checker::Monoid;
use parikh_core::efforts::stacks::{DEPTH_PER_PATIENCE, MANY_RIVALS, RECENT_RIVALS};
use parikh_core::{Budget, Exhausted, deep};
use rustc_hash::FxBuildHasher;

use super::derivations::{Derivations, Step, StepId};
use crate::normal::{Part, Symbol};
use crate::system::{NodeId, START, Way, WayId};
use crate::{System, Witness};

/// The elements of a monoid.
pub(super) trait Values: Ord + Clone {
    /// Whether a value stands for all lower ones. Products must then keep the order.
    const ONLY_GREATEST: bool;

    fn cost(&self) -> usize;
}

/// The number of a set for each exit of a node.
type Given = Rc<[usize]>;
/// Values, each with how it comes about.
type Found<E> = BTreeMap<E, StepId>;

struct Entry {
    node: NodeId,
    given: Given,
    /// The pushes that led to it at first.
    depth: usize,
    /// The number of its set, and a step for each member of that.
    values: usize,
    steps: Rc<[StepId]>,
    /// What it has asked when it was last worked out, by place in `calls`.
    asked: Vec<usize>,
    users: Vec<usize>,
    is_stable: bool,
    is_active: bool,
    rises: usize,
}

/// A question, and its answer.
pub(super) struct Call<'a> {
    pub(super) node: usize,
    pub(super) given: &'a [usize],
    /// The same or greater values.
    pub(super) answered_for: &'a [usize],
    pub(super) values: usize,
}

pub(super) struct Evaluation<'a, M: Monoid> {
    system: &'a System,
    exits: &'a [Vec<Symbol>],
    monoid: &'a M,
    deepest: usize,
    budget: &'a Budget,
    /// Each in rising order. The first is empty.
    sets: IndexSet<Rc<[M::Element]>, FxBuildHasher>,
    /// The entry that answers each question.
    calls: IndexMap<(NodeId, Given), usize, FxBuildHasher>,
    entries: Vec<Entry>,
    steps: Vec<Step>,
    /// For each node, its entries that a push has made.
    pushed: Vec<Vec<usize>>,
    /// For each node, how many of its entries are being worked out.
    active: Vec<usize>,
    /// The entries for which a stack was too deep, or whose value has risen too often.
    cut: Vec<usize>,
}

impl<'a, M: Monoid<Element: Values>> Evaluation<'a, M> {
    pub(super) fn of(
        system: &'a System,
        exits: &'a [Vec<Symbol>],
        monoid: &'a M,
        deepest: usize,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let (sets, calls, entries, steps) = Default::default();
        let (pushed, active) = (vec![Vec::new(); system.size()], vec![0; system.size()]);
        budget.spend(system.size())?;
        let mut own = Self {
            system,
            exits,
            monoid,
            deepest,
            budget,
            sets,
            calls,
            entries,
            steps,
            pushed,
            active,
            cut: Vec::new(),
        };
        own.sets.insert(Rc::new([]));
        let start = own.new_entry(START, Rc::new([]), 0);
        own.calls.insert((START, Rc::new([])), start);
        own.solve(start)?;
        Ok(own)
    }

    /// Goes on with deeper stacks.
    pub(super) fn deepen(&mut self, deepest: usize) -> Result<(), Exhausted> {
        self.deepest = deepest;
        let cut = std::mem::take(&mut self.cut);
        self.unsettle(cut);
        self.solve(0)
    }

    /// Whether the sets hold all values.
    pub(super) fn is_whole(&self) -> bool {
        self.cut.is_empty()
    }

    pub(super) fn live_nodes(&self) -> usize {
        self.system.live_nodes().len()
    }

    pub(super) fn set(&self, number: usize) -> &[M::Element] {
        &self.sets[number]
    }

    /// The values of the start.
    pub(super) fn words(&self) -> impl Iterator<Item = &M::Element> {
        self.set(self.entries[0].values).iter()
    }

    /// A word for such a value. Where a greater entry has answered, the word may fall short of it.
    pub(super) fn witness(
        &self,
        is_met: impl Fn(&M::Element) -> bool,
    ) -> Result<Option<Witness>, Exhausted> {
        let Some(at) = self.words().position(is_met) else { return Ok(None) };
        Derivations::new(self.system, &self.steps, self.budget).witness(self.entries[0].steps[at])
    }

    /// The questions that the start leads to, with the values that all entries have in the end.
    pub(super) fn needed_calls(&self) -> Vec<Call<'_>> {
        let mut needed: IndexSet<usize, FxBuildHasher> = (0..self.live_nodes().min(1)).collect();
        let mut calls = Vec::new();
        while let Some(&number) = needed.get_index(calls.len()) {
            let ((node, given), &entry) = self.calls.get_index(number).expect("it has been asked");
            let Entry { given: answered_for, values, asked, .. } = &self.entries[entry];
            needed.extend(asked);
            calls.push(Call { node: node.0 as usize, given, answered_for, values: *values });
        }
        calls
    }

    fn new_entry(&mut self, node: NodeId, given: Given, depth: usize) -> usize {
        let (values, steps, asked, users, is_stable, is_active, rises) = Default::default();
        let entry =
            Entry { node, given, depth, values, steps, asked, users, is_stable, is_active, rises };
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn solve(&mut self, entry: usize) -> Result<(), Exhausted> {
        if self.entries[entry].is_stable || self.entries[entry].is_active {
            return Ok(());
        }
        let node = self.entries[entry].node;
        self.entries[entry].is_active = true;
        self.active[node] += 1;
        while !std::mem::replace(&mut self.entries[entry].is_stable, true) {
            let found = deep(|| self.derived(entry))?;
            self.update(entry, found);
        }
        self.entries[entry].is_active = false;
        self.active[node] -= 1;
        Ok(())
    }

    fn update(&mut self, entry: usize, found: Found<M::Element>) {
        let own = &mut self.entries[entry];
        if found.keys().eq(self.sets[own.values].iter()) {
            return;
        }
        own.rises += 1;
        if M::Element::ONLY_GREATEST && own.rises > self.deepest {
            self.cut.push(entry);
            return;
        }
        own.steps = found.values().copied().collect();
        own.values = self.sets.insert_full(found.into_keys().collect()).0;
        let users = std::mem::take(&mut own.users);
        self.unsettle(users);
    }

    /// These are to be worked out again, and so are all that have used them.
    fn unsettle(&mut self, mut users: Vec<usize>) {
        while let Some(user) = users.pop() {
            self.entries[user].is_stable = false;
            users.append(&mut self.entries[user].users);
        }
    }

    /// The entry that answers a question of `user`. `None` if the stack is too deep.
    fn ask(
        &mut self,
        user: usize,
        node: NodeId,
        given: Given,
        is_push: bool,
    ) -> Result<Option<usize>, Exhausted> {
        self.budget.spend(16 + given.len())?;
        let key = (node, given);
        let (call, entry) = match self.calls.get_full(&key) {
            Some((call, _, &entry)) => (call, entry),
            None => {
                let depth = self.entries[user].depth + usize::from(is_push);
                let entry = match is_push.then(|| self.rival(node, &key.1)).transpose()?.flatten() {
                    Some(rival) => rival,
                    None if depth > self.deepest => {
                        self.cut.push(user);
                        return Ok(None);
                    }
                    None => {
                        self.pushed[node].extend(is_push.then_some(self.entries.len()));
                        self.new_entry(node, key.1.clone(), depth)
                    }
                };
                (self.calls.insert_full(key, entry).0, entry)
            }
        };
        self.solve(entry)?;
        self.entries[entry].users.push(user);
        self.entries[user].asked.push(call);
        Ok(Some(entry))
    }

    /// Within a recursion, an entry whose exits are worth at least as much may answer instead. That
    /// ends a chain of pushes on which the values fall or repeat.
    fn rival(&self, node: NodeId, given: &[usize]) -> Result<Option<usize>, Exhausted> {
        if !M::Element::ONLY_GREATEST || self.active[node] <= self.deepest / DEPTH_PER_PATIENCE {
            return Ok(None);
        }
        let all = &self.pushed[node];
        let rivals = if all.len() > MANY_RIVALS { &all[all.len() - RECENT_RIVALS..] } else { all };
        self.budget.spend(rivals.len() * (1 + given.len() / 4))?;
        let is_greater = |&rival: &usize| {
            let mut pairs = given.iter().zip(&*self.entries[rival].given);
            pairs.all(|(&own, &other)| self.sets[own].first() <= self.sets[other].first())
        };
        Ok(rivals.iter().copied().rfind(is_greater))
    }

    /// Asks about a node on the stack of `user`.
    fn ask_beside(&mut self, user: usize, node: NodeId) -> Result<usize, Exhausted> {
        let Entry { node: head, given, .. } = &self.entries[user];
        let place = |exit| self.exits[*head].binary_search(exit).expect("a head has all exits");
        let given = self.exits[node].iter().map(|exit| given[place(exit)]).collect();
        Ok(self.ask(user, node, given, false)?.expect("only a push goes deeper"))
    }

    fn offer(&mut self, found: &mut Found<M::Element>, value: M::Element, step: impl Fn() -> Step) {
        if M::Element::ONLY_GREATEST {
            if found.last_key_value().is_some_and(|best| *best.0 >= value) {
                return;
            }
            found.clear();
        }
        found.entry(value).or_insert_with(|| {
            self.steps.push(step());
            self.steps.len() - 1
        });
    }

    /// What an entry has, and what its inclusions add.
    fn derived(&mut self, entry: usize) -> Result<Found<M::Element>, Exhausted> {
        self.entries[entry].asked.clear();
        let Entry { node, given, values, steps, .. } = &self.entries[entry];
        let (node, given, system) = (*node, given.clone(), self.system);
        self.budget.spend(16 + 4 * steps.len())?;
        let mut found = self.sets[*values].iter().cloned().zip(steps.iter().copied()).collect();
        if let Some(exit) = system.nodes[node].exit {
            let place = self.exits[node].binary_search(&exit).expect("a node has its own exit");
            for (member, value) in self.sets[given[place]].clone().iter().enumerate() {
                self.offer(&mut found, value.clone(), || Step::Exit { exit, member });
            }
        }
        for (id, way) in WayId::enumerate(&system.nodes[node].ways) {
            let values = match way.is_push() {
                true => self.pushed_values(entry, (node, id), way)?,
                false => self.products(entry, (node, id), way)?,
            };
            for (value, step) in values {
                found.entry(value).or_insert(step);
            }
            while M::Element::ONLY_GREATEST && found.len() > 1 {
                found.pop_first();
            }
        }
        Ok(found)
    }

    fn pushed_values(
        &mut self,
        entry: usize,
        place: (NodeId, WayId),
        way: &Way,
    ) -> Result<Found<M::Element>, Exhausted> {
        let (mut given, mut returns, mut found) = (Vec::new(), Vec::new(), Found::new());
        for target in &way.returns {
            let returned = self.ask_beside(entry, target.node)?;
            given.push(self.entries[returned].values);
            returns.push(self.entries[returned].steps.clone());
        }
        let returns: Rc<[Rc<[StepId]>]> = returns.into();
        let inner = self.ask(entry, way.called(), given.into(), true)?;
        let (Some(inner), Some(written)) = (inner, self.monoid.counted(&way.production.counts))
        else {
            return Ok(found);
        };
        let Entry { values, steps, .. } = &self.entries[inner];
        for (value, &inner) in self.sets[*values].clone().iter().zip(&*steps.clone()) {
            self.budget.spend(8 + 2 * value.cost())?;
            if let Some(value) = self.monoid.times(&written, value) {
                let step = || Step::Push { place, inner, returns: returns.clone() };
                self.offer(&mut found, value, step);
            }
        }
        Ok(found)
    }

    fn products(
        &mut self,
        entry: usize,
        place: (NodeId, WayId),
        way: &Way,
    ) -> Result<Found<M::Element>, Exhausted> {
        let (mut so_far, mut nodes) = (Found::new(), way.parts.iter());
        if let Some(written) = self.monoid.counted(&way.production.counts) {
            self.offer(&mut so_far, written, || Step::Begin { place });
        }
        for part in &way.production.parts {
            let lefts = std::mem::take(&mut so_far);
            if let Part::Terminal(letter) = *part {
                let right = self.monoid.letter(letter);
                for (left, step) in lefts {
                    self.budget.spend(8 + 2 * left.cost())?;
                    let value = right.as_ref().and_then(|right| self.monoid.times(&left, right));
                    so_far.extend(value.map(|value| (value, step)));
                }
                continue;
            }
            let next = self.ask_beside(entry, *nodes.next().expect("each symbol has a node"))?;
            let Entry { values, steps, .. } = &self.entries[next];
            let (rights, steps) = (self.sets[*values].clone(), steps.clone());
            for (left, before) in lefts {
                self.budget.spend(rights.len() * (8 + 2 * left.cost()))?;
                for (right, &part) in rights.iter().zip(&*steps) {
                    if let Some(value) = self.monoid.times(&left, right) {
                        self.offer(&mut so_far, value, || Step::Then { before, part });
                    }
                }
            }
        }
        Ok(so_far)
    }
}
