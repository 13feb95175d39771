//! Finds where the paths through each part of a scheme can end, and by which ways.
//!
//! A function parameter is taken to be any argument that is passed for it anywhere, so there may be
//! too many ends but never too few. The stacks of the grammar tell the calls apart.

use std::collections::VecDeque;

use parikh_core::{Budget, Exhausted, Letter, id};
use rustc_hash::FxHashSet;

use crate::automaton::State;
use crate::order_two::{Callee, CopyId, OrderTwo, PlainId, START_COPY};
use crate::scheme::INITIAL;
use crate::{Choice, Paths, Scheme, Set};

id!(
    /// A part, with the state in which the automaton enters it.
    EntryId
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Term(PlainId),
    /// Any of its bodies.
    Copy(CopyId),
    /// What the caller has passed for a parameter.
    Function(CopyId, usize),
}

/// How a path leaves a part.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum End {
    /// The word ends in it.
    Stop,
    /// It goes on in one of the trees that the part still takes.
    Argument(usize, State),
    /// It goes on in a tree parameter of the enclosing rule.
    Tree(usize, State),
    /// It enters a function parameter of the enclosing rule in this state, and leaves that for a
    /// parameter of the caller.
    Function(usize, State),
}

impl End {
    fn is_parameter(self) -> bool {
        matches!(self, Self::Tree(..) | Self::Function(..))
    }
}

/// The paths from an entry to an end.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    entry: EntryId,
    pub(super) end: End,
}

/// A call that passes functions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Index {
    pub(super) site: PlainId,
    /// The caller's parameter where the path goes on, if it leaves through one of the functions.
    pub(super) escape: Option<End>,
}

/// Paths that make a choice, pass through `first` with an index pushed, and then through `then`.
#[derive(Clone, Copy)]
pub(super) struct Way {
    end: End,
    pub(super) choice: Option<Choice>,
    pub(super) push: Option<Index>,
    pub(super) first: Option<Goal>,
    pub(super) then: Option<Goal>,
}

impl Way {
    fn to(end: End) -> Self {
        Self { end, choice: None, push: None, first: None, then: None }
    }

    fn through(goal: Goal) -> Self {
        Self { first: Some(goal), ..Self::to(goal.end) }
    }
}

#[derive(Default)]
struct Known {
    /// In rising order.
    ends: Vec<End>,
    /// By rising end.
    ways: Vec<Way>,
    /// The entries to look at again when this one has more ends.
    readers: Vec<EntryId>,
    is_queued: bool,
}

pub(super) struct Ends<'a> {
    scheme: &'a Scheme,
    copies: &'a OrderTwo,
    paths: Paths,
    budget: &'a Budget,
    /// The calls of each copy.
    sites: Vec<Vec<PlainId>>,
    entries: Set<(Part, State)>,
    known: Vec<Known>,
    reads: FxHashSet<(EntryId, EntryId)>,
    /// New entries come first, so that an entry is seldom looked at before its parts are done.
    queue: VecDeque<EntryId>,
}

impl<'a> Ends<'a> {
    pub(super) fn of(
        scheme: &'a Scheme,
        copies: &'a OrderTwo,
        paths: Paths,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let mut sites = vec![Vec::new(); copies.copies.len()];
        for (site, term) in PlainId::enumerate(&copies.terms) {
            if let Callee::Copy(copy, _) = term.callee {
                sites[copy].push(site);
            }
        }
        let (entries, known, reads, queue) = Default::default();
        let mut ends = Self { scheme, copies, paths, budget, sites, entries, known, reads, queue };
        ends.entry(Part::Copy(START_COPY), INITIAL);
        while let Some(entry) = ends.queue.pop_front() {
            ends.update(entry)?;
        }
        Ok(ends)
    }

    /// All the paths that are words, unless there is none.
    pub(super) fn start(&self) -> Option<Goal> {
        self.goal(Part::Copy(START_COPY), INITIAL, End::Stop)
    }

    pub(super) fn part(&self, goal: Goal) -> Part {
        self.entries[goal.entry.index()].0
    }

    /// There are none through a [`Part::Function`], whose paths depend on the caller.
    pub(super) fn ways(&self, goal: Goal) -> &[Way] {
        let ways = &self.known[goal.entry].ways;
        let first = ways.partition_point(|way| way.end < goal.end);
        &ways[first..ways.partition_point(|way| way.end <= goal.end)]
    }

    /// The paths to `end` through the function that `site` passes for `exit`, if there can be any.
    pub(super) fn argument(&self, site: PlainId, exit: Goal, end: End) -> Option<Goal> {
        let (Part::Function(_, parameter), state) = self.entries[exit.entry.index()] else {
            return None;
        };
        self.goal(Part::Term(self.call(site).1[parameter]), state, end)
    }

    pub(super) fn callee(&self, site: PlainId) -> CopyId {
        self.call(site).0
    }

    fn call(&self, site: PlainId) -> (CopyId, &'a [PlainId]) {
        match &self.copies.terms[site].callee {
            Callee::Copy(copy, functions) => (*copy, functions),
            _ => unreachable!("a site calls a copy"),
        }
    }

    fn goal(&self, part: Part, state: State, end: End) -> Option<Goal> {
        let entry = EntryId::new(self.entries.get_index_of(&(part, state))?);
        self.known[entry].ends.binary_search(&end).ok().map(|_| Goal { entry, end })
    }

    fn entry(&mut self, part: Part, state: State) -> EntryId {
        let (number, is_new) = self.entries.insert_full((part, state));
        if is_new {
            self.known.push(Known { is_queued: true, ..Known::default() });
            self.queue.push_front(EntryId::new(number));
        }
        EntryId::new(number)
    }

    /// What is known so far of a part. `reader` is looked at again when that grows.
    fn read(&mut self, reader: EntryId, part: Part, state: State) -> Result<Vec<Goal>, Exhausted> {
        let entry = self.entry(part, state);
        if self.reads.insert((reader, entry)) {
            self.known[entry].readers.push(reader);
        }
        let ends = &self.known[entry].ends;
        self.budget.spend(1 + ends.len())?;
        Ok(ends.iter().map(|&end| Goal { entry, end }).collect())
    }

    fn update(&mut self, entry: EntryId) -> Result<(), Exhausted> {
        self.known[entry].is_queued = false;
        let (part, state) = self.entries[entry.index()];
        let mut ways = match part {
            Part::Term(term) => self.ways_of_term(entry, term, state)?,
            Part::Copy(copy) => self.ways_of_copy(entry, copy, state)?,
            Part::Function(..) => Vec::new(),
        };
        ways.sort_by_key(|way| way.end);
        let mut ends = match part {
            Part::Function(copy, parameter) => {
                self.ends_of_function(entry, copy, parameter, state)?
            }
            _ => ways.iter().map(|way| way.end).collect(),
        };
        ends.sort_unstable();
        ends.dedup();
        self.known[entry].ways = ways;
        if ends.len() > self.known[entry].ends.len() {
            self.known[entry].ends = ends;
            for reader in self.known[entry].readers.clone() {
                if !std::mem::replace(&mut self.known[reader].is_queued, true) {
                    self.queue.push_back(reader);
                }
            }
        }
        Ok(())
    }

    fn ends_of_function(
        &mut self,
        reader: EntryId,
        copy: CopyId,
        parameter: usize,
        state: State,
    ) -> Result<Vec<End>, Exhausted> {
        let mut ends = Vec::new();
        for site in self.sites[copy].clone() {
            let argument = Part::Term(self.call(site).1[parameter]);
            for Goal { end, .. } in self.read(reader, argument, state)? {
                ends.push(if end.is_parameter() { End::Function(parameter, state) } else { end });
            }
        }
        Ok(ends)
    }

    fn ways_of_copy(
        &mut self,
        reader: EntryId,
        copy: CopyId,
        state: State,
    ) -> Result<Vec<Way>, Exhausted> {
        let rules = &self.copies.copies[copy];
        let mut ways = Vec::new();
        for (number, &body) in rules.bodies.iter().enumerate() {
            let choice = rules.is_choice.then_some(Choice::Rule(number));
            for goal in self.read(reader, Part::Term(body), state)? {
                ways.push(Way { choice, ..Way::through(goal) });
            }
        }
        Ok(ways)
    }

    /// The ways through the head, each of which goes on in a tree if it ends at one that is there.
    fn ways_of_term(
        &mut self,
        reader: EntryId,
        id: PlainId,
        state: State,
    ) -> Result<Vec<Way>, Exhausted> {
        let term = &self.copies.terms[id];
        let through_head = match term.callee {
            Callee::Terminal(letter) => self.ways_of_terminal(letter, state),
            Callee::Tree(parameter) => vec![Way::to(End::Tree(parameter, state))],
            Callee::Function(parameter) => {
                let goals = self.read(reader, Part::Function(term.owner, parameter), state)?;
                goals.into_iter().map(Way::through).collect()
            }
            Callee::Copy(..) => self.ways_of_call(reader, id, state)?,
        };
        self.budget.spend(1 + through_head.len())?;
        let mut ways = Vec::new();
        for way in through_head {
            let End::Argument(position, state) = way.end else {
                ways.push(way);
                continue;
            };
            let Some(&tree) = term.trees.get(position) else {
                ways.push(Way { end: End::Argument(position - term.trees.len(), state), ..way });
                continue;
            };
            for goal in self.read(reader, Part::Term(tree), state)? {
                ways.push(Way { end: goal.end, then: Some(goal), ..way });
            }
        }
        Ok(ways)
    }

    fn ways_of_call(
        &mut self,
        reader: EntryId,
        site: PlainId,
        state: State,
    ) -> Result<Vec<Way>, Exhausted> {
        let (copy, functions) = self.call(site);
        let mut ways = Vec::new();
        for goal in self.read(reader, Part::Copy(copy), state)? {
            let way = |end, escape| {
                let push = (!functions.is_empty()).then_some(Index { site, escape });
                Way { end, push, ..Way::through(goal) }
            };
            match goal.end {
                End::Stop => ways.push(way(End::Stop, None)),
                End::Tree(parameter, state) => {
                    ways.push(way(End::Argument(parameter, state), None))
                }
                End::Function(parameter, state) => {
                    for inner in self.read(reader, Part::Term(functions[parameter]), state)? {
                        if inner.end.is_parameter() {
                            ways.push(way(inner.end, Some(inner.end)));
                        }
                    }
                }
                End::Argument(..) => unreachable!("a body is a tree"),
            }
        }
        Ok(ways)
    }

    fn ways_of_terminal(&self, letter: Letter, state: State) -> Vec<Way> {
        let node = self.scheme.node(self.paths, letter, state);
        let way = |child, end| Way { choice: Some(Choice::Node(letter, child)), ..Way::to(end) };
        let mut ways = Vec::new();
        for (child, state) in node.children {
            ways.push(way(Some(child), End::Argument(child, state)));
        }
        if node.ends_word {
            ways.push(way(None, End::Stop));
        }
        ways
    }
}
